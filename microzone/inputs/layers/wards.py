"""A ward file as sound polygons in metres."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from microzone.errors import InputError
from microzone.grid.cells import Grid, utm_epsg
from microzone.grid.repair import Repaired, repair
from microzone.grid.schematic import schematic_wards
from microzone.inputs.census.numbering import name_columns, number_columns
from microzone.inputs.layers.ward_doubts import check_near, check_strays
from microzone.provenance import Provenance
from microzone.readers.places import Bounds
from microzone.readers.table import Table, id_order
from microzone.readers.table.ids import UNNUMBERED, area_ids
from microzone.readers.vector import Vector, read_rows_or_shapes
from microzone.results.numbers import listing
from microzone.results.result import Record
from microzone.study.layers import Wards

MOST_WARDS = 50_000
MOST_SCHEMATIC_WARDS = 2_000
WIDEST_DEG = 14  # at its edges a UTM zone stretches lengths by 0.7%


@dataclass(frozen=True, eq=False)
class WardMap:
    """In the order of the ids, whatever the order of the file."""

    ids: list[str]
    names: list[str]
    polygons: np.ndarray
    outline: shapely.Geometry
    epsg: int
    provenance: Provenance
    schematic: bool


def open_wards(settings: Wards) -> Table | Vector:
    """Outlines, or a table of centres and areas."""
    if settings.path is None:
        raise InputError("A study needs its wards. Give [layers.wards] a path.")
    expect = [settings.id, "area_km2"]
    file = read_rows_or_shapes(
        settings.path, ["polygon"], expect, settings.sheet, settings.layer, settings.crs
    )
    if isinstance(file, Table) and not (file.has_lonlat and file.find("area_km2")):
        raise file.error(
            "A table has no outlines. Give the wards as a GIS file (GeoPackage, Shapefile, GeoJSON or "
            "KML), or add the columns lon, lat and area_km2 to have them drawn schematically."
        )
    return file


def read_wards(settings: Wards, record: Record, epsg: int | None = None, role: str = "wards") -> WardMap:
    """Left out, the CRS is the UTM zone of the wards' middle."""
    file = open_wards(settings)
    path, schematic = file.path, isinstance(file, Table)
    table = file if isinstance(file, Table) else file.table
    _check_count(table, MOST_SCHEMATIC_WARDS if schematic else 10 * MOST_WARDS)
    numbering, naming = list(number_columns(table)), name_columns(table)
    table.use("id", settings.id, [*numbering, *naming])
    table.use("name", settings.name, naming)
    provenance = settings.provenance(path)
    if isinstance(file, Table):
        table, polygons, epsg = _drawn(settings, file, epsg)
        source = f"Schematic outlines, drawn from each ward's centre and area. {provenance.source}"
        provenance = Provenance(source, "proxy", provenance.licence)
    else:
        check_strays(file)
        vector = file.merged(settings.id, same=[settings.name]) if settings.id else file
        _check_count(vector.table, MOST_WARDS)
        epsg = epsg or _zone(vector.lonlat_bounds, path)
        table, polygons = vector.table, vector.to(epsg)
    if settings.near and role == "wards" and table.ledger.bounds:
        check_near(table, table.ledger.bounds, settings.near)
    ids, names = _labels(settings, table, numbering, schematic)
    # To the millimetre and in one winding, so that a file gives the same cells however it was saved.
    polygons = shapely.normalize(shapely.transform(polygons, lambda xy: xy.round(3)))
    mended = repair(polygons, 0) if schematic else repair(polygons)  # drawn wards keep their true areas
    empty = shapely.area(mended.polygons) < 1
    _check_ground(table, ids, polygons, empty)
    if not schematic and (repairs := _repairs(mended, ids)):
        table.notes.append(f"{path.name}: {'; '.join(repairs)}.")
    table = table.without(empty, "unnumbered, and under the wards")
    record.warn(*table.notes)
    record.read(table.reading(role, total=round(mended.outline.area / 1e6, 3), total_unit="km²"))
    ids, names = ([each for each, lost in zip(part, empty, strict=True) if not lost] for part in (ids, names))
    return WardMap(ids, names, mended.polygons[~empty], mended.outline, epsg, provenance, schematic)


def _labels(
    settings: Wards, table: Table, numbering: list[str], schematic: bool
) -> tuple[list[str], list[str]]:
    """Each area's id and name. Its place in the file is never called a ward's number."""
    names = table.text(settings.name) if settings.name else [""] * len(table)
    if not settings.id:
        if len(table) > 1 and (numbering or not schematic):
            remedy = f"Set id = {numbering[0]!r}" if numbering else "If a column holds them, name it with id"
            table.notes.append(
                f"{table.path.name}: no ward numbers are read, so the areas are counted in the file's order. "
                f"These are not ward numbers. {remedy} under [layers.wards]."
            )
        return [str(n + 1) for n in range(len(table))], [
            name or f"Area {n + 1}" for n, name in enumerate(names)
        ]
    typed = table.text(settings.id)
    ids = area_ids(typed)
    if rows := [row for row, id_ in enumerate(ids) if id_.startswith(UNNUMBERED)]:
        which = listing([f"{table.row_word} {table.row_numbers[row]} {names[row]}".strip() for row in rows])
        table.notes.append(
            f"{table.path.name}: {settings.id!r} is blank or 0 for {which}. Such an area is mapped, but "
            "has no ward number, and no row of a table is joined to it."
        )
    called = [id_.capitalize() if id_.startswith(UNNUMBERED) else f"Ward {id_}" for id_ in ids]
    return ids, [name or plain for name, plain in zip(names, called, strict=True)]


def _check_ground(table: Table, ids: list[str], polygons: np.ndarray, empty: np.ndarray) -> None:
    for row in np.flatnonzero(empty):
        if ids[row].startswith(UNNUMBERED) and not empty.all():
            continue
        centre = polygons[row].centroid
        over = [ids[other] for other in range(row) if shapely.make_valid(polygons[other]).covers(centre)]
        cause = f"it lies wholly under ward {listing(over)}" if over else "it has no area"
        raise table.error(
            f"Ward {ids[row]} has no ground of its own: {cause}. Delete whichever is not a real ward, such "
            "as the outline of the whole city.",
            int(row),
        )


def _repairs(mended: Repaired, ids: list[str]) -> list[str]:
    repairs = []
    if mended.invalid:
        repairs.append(
            f"invalid polygons were repaired (ward {listing([ids[row] for row in mended.invalid])})"
        )
    if mended.slivers:
        repairs.append(
            f"slivers between wards were filled ({mended.slivers:,}, {mended.sliver_m2:,.0f} m² in all)"
        )
    if mended.overlap_m2.sum() > 100:
        repairs.append(
            f"{mended.overlap_m2.sum():,.0f} m² that two wards claim went to the one with the lower id"
        )
    return repairs


def _drawn(settings: Wards, table: Table, epsg: int | None) -> tuple[Table, np.ndarray, int]:
    if settings.id:
        table.ids(settings.id, unique=True)
        ids = area_ids(table.text(settings.id))
        table = table.take(sorted(range(len(ids)), key=lambda row: id_order(ids[row])))
    lon, lat = table.lonlat()
    first_row: dict[tuple[float, float], int] = {}
    for row, place in enumerate(zip(lon, lat, strict=True)):
        if first_row.setdefault(place, row) != row:
            raise table.error("This ward has the same centre as another. Give each its own.", row)
    epsg = epsg or _zone((lon.min(), lat.min(), lon.max(), lat.max()), table.path)
    x_m, y_m = Grid(epsg, 0, 0, 1, 1, 1).from_lonlat(lon, lat)
    area_m2, shape = 1e6 * table.numbers("area_km2", low=0.001, high=1e5), []
    if table.find("elongation"):
        shape = [table.numbers("elongation", low=1, high=20), table.numbers("direction_deg", low=0, high=360)]
    polygons = schematic_wards(x_m, y_m, area_m2, *shape)
    if off := int((np.abs(shapely.area(polygons) / area_m2 - 1) > 0.02).sum()):
        table.notes.append(f"{table.path.name}: {off} wards are too crowded to draw with their true areas.")
    return table, polygons, epsg


def _check_count(table: Table, most: int) -> None:
    if len(table) > most:
        limit = min(most, MOST_WARDS)
        raise table.error(
            f"It has {len(table):,} wards; the limit is {limit:,}. Merge them, or split the study."
        )


def _zone(bounds: Bounds, path: Path) -> int:
    west, south, east, north = bounds
    for span, word in ((east - west, "longitude"), (north - south, "latitude")):
        if span > WIDEST_DEG:
            raise InputError(
                f"The wards span {span:.0f} degrees of {word}, and one grid holds up to {WIDEST_DEG}. "
                "Look for a stray feature, or split the study.",
                file=path,
            )
    return utm_epsg((west + east) / 2, (south + north) / 2)
