"""Opens a GIS file by what it holds, and checks what is found."""

import codecs
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
import shapely

from microzone.errors import InputError
from microzone.readers import limits
from microzone.readers.crs import WGS84, choose_crs
from microzone.readers.formats import format_of, is_geodatabase
from microzone.readers.opened import note_input
from microzone.readers.places import looks_swapped
from microzone.readers.table import Table, read_table
from microzone.readers.table.ledger import Ledger
from microzone.readers.table.numbers import as_cell
from microzone.readers.text import AnyPath, check_file
from microzone.readers.vector.features import KINDS, Found, Kind, Vector
from microzone.readers.vector.opening import open_shapes, shapes_in_table, wkt_column
from microzone.results.numbers import listing

_TO_LATIN_1 = {
    ord(sign): byte for byte in range(128, 160) for sign in bytes([byte]).decode("cp1252", "ignore")
}


def read_vector(
    path: AnyPath, *, kinds: Sequence[Kind] = KINDS, layer: str | None = None, crs: str | None = None
) -> Vector:
    """Keeps the highest of the `kinds` that the file has, so the labels among a KML's wards are left out.

    `layer` picks one of several in a file; `crs` replaces what the file declares.
    """
    path = _file_or_geodatabase(path)
    return _checked(open_shapes(path, path, layer, kinds), path, kinds, crs)


def read_vectors(path: AnyPath, *, kinds: Sequence[Kind], layer: str | None, crs: str | None) -> list[Vector]:
    """One for each of the `kinds` that the file has, such as its lakes and its rivers."""
    path = _file_or_geodatabase(path)
    found = open_shapes(path, path, layer, kinds)
    dimensions = shapely.get_dimensions(np.array(found.shapes, object))
    present = [kind for kind in kinds if KINDS.index(kind) in dimensions]
    vectors = [_checked(found, path, each, crs) for each in [[kind] for kind in present] or [list(kinds)]]
    found.notes[:] = [
        note for note in found.notes if len(present) < 2 or "left out for having no" not in note
    ]
    return vectors


def read_rows_or_shapes(
    path: Path,
    kinds: Sequence[Kind],
    expect: Sequence[str | None] = (),
    sheet: str | None = None,
    layer: str | None = None,
    crs: str | None = None,
) -> Table | Vector:
    """A table or a GIS file, whichever the content is."""
    if format_of(path).family != "table":
        return read_vector(path, kinds=kinds, layer=layer, crs=crs)
    table = read_table(path, expect=expect, sheet=sheet or layer)
    column = wkt_column(table)
    return _checked(shapes_in_table(table, column), path, kinds, crs) if column else table


def _file_or_geodatabase(path: AnyPath) -> Path:
    if not is_geodatabase(folder := Path(path)):
        return check_file(path, limits.VECTOR_BYTES)
    note_input(folder)
    return folder


def _checked(found: Found, path: Path, kinds: Sequence[Kind], crs: str | None) -> Vector:
    shapes = shapely.force_2d(np.array(found.shapes, object))
    dimensions = np.where(shapely.is_empty(shapes), -1, shapely.get_dimensions(shapes))
    present = [kind for dimension, kind in enumerate(KINDS) if dimension in dimensions]
    usable = [kind for kind in present if kind in kinds]
    if not usable:
        holds = " and ".join(f"{kind}s" for kind in present) or "no shapes"
        needed = " or ".join(f"{kind}s" for kind in kinds)
        raise InputError(f"It holds {holds}, but {needed} are needed. Export those from your GIS.", file=path)

    columns = _mended(found.fields, path, found.notes)
    names, *rows = zip(*columns, strict=True) if columns else [()] * (len(shapes) + 1)
    ledger = Ledger(found.format, found.layer, found.layers)
    table = Table(path, names, rows, range(1, len(shapes) + 1), "feature", notes=found.notes, ledger=ledger)
    kept = dimensions == KINDS.index(usable[-1])
    if not kept.all():
        others = np.flatnonzero(~kept) + 1
        listed = listing([str(number) for number in others], 10)
        table.notes.append(f"{path.name}: left out for having no {usable[-1]}: feature {listed}.")
        ledger.drop(f"having no {usable[-1]}", others)
    shapes, table = shapes[kept], table.take(kept)
    xy, owner = shapely.get_coordinates(shapes, return_index=True)
    if not (finite := np.isfinite(xy).all(axis=1)).all():
        raise table.error("A coordinate is not a number. Draw the shape again.", owner[finite.argmin()])
    remedy = "Put its .prj file beside it" if "Shapefile" in found.format else "Set it in QGIS"
    system = choose_crs(found.crs, crs, tuple(shapely.total_bounds(shapes)), path, remedy, table.notes)
    vector = Vector(shapes, system, usable[-1], table)
    _check_place(vector, xy, owner)
    if np.isfinite(bounds := vector.lonlat_bounds).all():
        ledger.bounds = bounds
    return vector


def _check_place(vector: Vector, xy: np.ndarray, owner: np.ndarray) -> None:
    west, south, east, north = shapely.total_bounds(vector.geometry)
    if vector.crs.is_geographic:
        wrong = looks_swapped(*xy.T) | (np.abs(xy[:, 1]) > 90)
        if wrong.any():
            lon, lat = xy[wrong.argmax()]
            raise vector.table.error(
                f"It lies at longitude {lon:.4f}, latitude {lat:.4f}: the two look swapped. Longitude comes "
                'first. In QGIS, run "Swap X and Y coordinates".',
                owner[wrong.argmax()],
            )
    elif max(abs(west), abs(east)) <= 180 and max(abs(south), abs(north)) <= 90:
        raise vector.table.error(
            f"Its coordinates, such as {west:.4f}, {south:.4f}, look like degrees, but its CRS is "
            f'{vector.crs.name}. State crs = "{WGS84}" in the study.'
        )


def _mended(fields: Mapping[str, Sequence[object]], path: Path, notes: list[str]) -> list[list[str]]:
    """Each column's cells, under a first cell that is its name. UTF-8 that was labelled as a Western code
    page, and so reads as "à¤˜à¤¾à¤Ÿ", is put right."""
    columns = [[name, *map(as_cell, values)] for name, values in fields.items()]
    mended = False
    for cells in columns:
        for at in (at for at, cell in enumerate(cells) if not cell.isascii()):
            with suppress(UnicodeError):
                raw = cells[at].translate(_TO_LATIN_1).encode("latin-1")
                cells[at], mended = _whole_letters(raw), True
    if mended:
        notes.append(
            f"{path.name} says that its text is in a Western code page, but it is UTF-8 and was read so."
        )
    return columns


def _whole_letters(raw: bytes) -> str:
    """A field of fixed width may cut its last letter short."""
    text = codecs.getincrementaldecoder("utf-8")().decode(raw)
    return raw.decode() if text.isascii() else text
