"""Water, roads, railways or place names, from a GIS file, a table of points, or a reply of Overpass."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely

from microzone.errors import InputError
from microzone.readers import limits
from microzone.readers.crs import WGS84
from microzone.readers.formats import format_of, is_geodatabase
from microzone.readers.osm import TAGS, landmarks_in
from microzone.readers.table import Table, read_table
from microzone.readers.text import check_file
from microzone.readers.vector import read_vectors
from microzone.readers.vector.features import Kind
from microzone.results.reading import Reading

_SHAPES: dict[str, Sequence[Kind]] = {
    "water": ("polygon", "line", "point"),
    "roads": ("line",),
    "railways": ("line", "point"),
    "localities": ("polygon", "point"),
}
_KINDS = {
    "water": ("river", "canal", "lake", "coast"),
    "roads": ("major", "minor"),
    "localities": ("major", "minor"),
}
_NAME_COLUMNS = ("name:en", "name", "locality", "place_name", "road_name", "label", "title")
_EMPTY = re.compile(rb'"features"\s*:\s*\[\s*\]')


@dataclass(frozen=True, eq=False)
class Landmarks:
    names: np.ndarray
    kinds: np.ndarray
    shapes: np.ndarray
    notes: Sequence[str] = ()
    reading: Reading | None = None  # of the file that they have just come from

    @classmethod
    def none(cls) -> "Landmarks":
        return cls(np.empty(0, str), np.empty(0, str), np.empty(0, object))

    def take(self, rows: np.ndarray) -> "Landmarks":
        return Landmarks(self.names[rows], self.kinds[rows], self.shapes[rows], self.notes)

    def __add__(self, other: "Landmarks") -> "Landmarks":
        names, kinds = np.append(self.names, other.names), np.append(self.kinds, other.kinds)
        return Landmarks(names, kinds, np.append(self.shapes, other.shapes), [*self.notes, *other.notes])


def read_landmarks(
    path: Path, role: str, name: str | None = None, layer: str | None = None, crs: str | None = None
) -> Landmarks:
    """In longitude and latitude. `role` is a key of `osm.TAGS`, and `name` the column of names."""
    start = b""
    if not is_geodatabase(path):
        with check_file(path, limits.VECTOR_BYTES).open("rb") as file:
            start = file.read(2048)
    if _EMPTY.search(start):
        return Landmarks.none()
    if re.search(rb'"elements"\s*:\s*\[', start) and b'"features"' not in start:
        return _from_overpass(path, role)
    if format_of(path).family == "table" and role != "roads":
        table = read_table(path, expect=[name or "name"], sheet=layer)
        parts = [(table, shapely.points(*table.lonlat()))]
    else:
        vectors = read_vectors(path, kinds=_SHAPES[role], layer=layer, crs=crs)
        parts = [(vector.table, vector.to(WGS84)) for vector in vectors]
    found = Landmarks.none()
    for table, shapes in parts:
        names = _names(table, name, needed=role == "localities")
        found += Landmarks(names, _kinds(table, role, shapes), shapes, table.notes)
    if role == "localities":
        found = found.take(found.names != "")
        found = replace(found, shapes=shapely.point_on_surface(found.shapes))
    reading = replace(parts[0][0].reading(role), rows=len(found.shapes))
    # What one kind of shape left out, another has taken.
    return replace(found, reading=replace(reading, dropped=()) if parts[1:] else reading)


def _from_overpass(path: Path, role: str) -> Landmarks:
    limits.check_size(path.stat().st_size, limits.GEOJSON_BYTES, path)
    try:
        found = landmarks_in(json.loads(path.read_bytes())["elements"], role)
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError, shapely.errors.GEOSException):
        raise InputError("It is not a whole reply of Overpass. Download it again.", file=path) from None
    names, kinds = (np.array([getattr(each, key) for each in found], str) for key in ("name", "kind"))
    notes = [] if found else [f"{path.name} has no {role} of the kinds that the maps show."]
    reading = Reading(role, path.name, "a reply of Overpass", rows=len(found), row_word="feature")
    return Landmarks(names, kinds, np.array([each.shape for each in found], object), notes, reading)


def _names(table: Table, named: str | None, needed: bool) -> np.ndarray:
    columns = [named] if named else list(dict.fromkeys(filter(None, map(table.find, _NAME_COLUMNS))))
    if needed and not columns:
        raise table.error(
            "Give the column of names with name under [layers.localities]. It has: "
            f"{', '.join(table.columns)}."
        )
    choices = zip(*(table.text(column) for column in columns), [""] * len(table), strict=True)
    # A semicolon parts the localities of a ward, and OpenStreetMap's second names.
    return np.array([" ".join(next(filter(None, row), "").split(";")[0].split()) for row in choices], str)


def _kinds(table: Table, role: str, shapes: np.ndarray) -> np.ndarray:
    """By our own `kind` or by OpenStreetMap's tags. Else a road is major, and a line of water a river."""
    plain = {"roads": "major", "localities": "minor", "railways": "railway"}.get(role, "lake")
    kinds = np.where((role == "water") & (shapely.get_dimensions(shapes) == 1), "river", plain).astype(object)
    if role == "railways":
        return np.where(shapely.get_dimensions(shapes) == 0, "station", "railway")
    meanings = {kind: kind for kind in _KINDS[role]} | {
        tag: kind for values in TAGS[role].values() for tag, kind in values.items()
    }
    for column in filter(None, map(table.find, (*TAGS[role], "fclass", "kind"))):
        for row, word in enumerate(table.text(column)):
            if word:
                kinds[row] = meanings.get(word.casefold(), word if role == "water" else "minor")
    return kinds.astype(str)
