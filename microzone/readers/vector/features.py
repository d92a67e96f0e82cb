"""Shapes with their attributes."""

import html
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np
import shapely
from pyproj import CRS

from microzone.arrays import Floats
from microzone.errors import suggest
from microzone.readers.choice import ChoiceError
from microzone.readers.crs import WGS84, transformer
from microzone.readers.places import Bounds, check_meets
from microzone.readers.table import Table, id_order
from microzone.readers.table.ids import area_ids
from microzone.results.numbers import listing

Kind = Literal["point", "line", "polygon"]
KINDS: tuple[Kind, ...] = ("point", "line", "polygon")  # by their number of dimensions


@dataclass(frozen=True, eq=False)
class Found:
    """What one format's reader finds, before it is checked."""

    shapes: Sequence[shapely.Geometry | None] | np.ndarray
    fields: Mapping[str, Sequence[object]]
    crs: str | None
    notes: list[str] = field(default_factory=list)
    format: str = ""
    layer: str = ""
    layers: tuple[str, ...] = ()


def choose_layer(named: str | None, layers: Sequence[str], fitting: Sequence[str], file: Path) -> str:
    """The layer that is named, or else the only one that fits."""
    if named is not None:
        for name in layers:
            if name.casefold() == named.strip().casefold():
                return name
        raise ChoiceError(f"There is no layer {named!r}. {suggest(named, layers)}", "layer", layers, file)
    if fitting[1:]:
        message = f"It holds {len(layers)} layers of shapes. Name one with `layer`. {suggest('', layers)}"
        raise ChoiceError(message, "layer", fitting, file)
    return fitting[0]


def described(description: object) -> dict[str, object]:
    """ArcGIS writes a KML's attributes only as a table in the description, where converters leave them."""
    row = r"(?i)<tr[^<>]*>\s*<t[dh][^<>]*>([^<]*)</t[dh]>\s*<td[^<>]*>([^<]*)</td>\s*</tr>"
    rows = re.findall(row, description) if isinstance(description, str) else []
    return {html.unescape(name).strip(): html.unescape(value) for name, value in rows}


def by_field(records: Sequence[Mapping[str, object]]) -> dict[str, list[object]]:
    names = dict.fromkeys(name for record in records for name in record)
    return {name: [record.get(name) for record in records] for name in names}


@dataclass(frozen=True, eq=False)
class Vector:
    """Flat shapes of one kind, none empty, in the file's CRS. Row i of the table describes shape i."""

    geometry: np.ndarray
    crs: CRS
    kind: Kind
    table: Table

    def __len__(self) -> int:
        return len(self.geometry)

    @property
    def path(self) -> Path:
        return self.table.path

    @property
    def notes(self) -> list[str]:
        return self.table.notes

    def to(self, crs: int | str) -> np.ndarray:
        """The shapes in another CRS, x before y."""
        if self.crs.equals(crs, ignore_axis_order=True):
            return self.geometry.copy()
        move = transformer(self.crs, crs)
        moved = shapely.transform(self.geometry, lambda xy: np.column_stack(move.transform(*xy.T)))
        lost = np.flatnonzero(~np.isfinite(shapely.bounds(moved)).all(axis=1))
        if len(lost):
            message = f"The shape has no place in {crs}. Check its coordinates and the file's CRS."
            raise self.table.error(message, int(lost[0]))
        return moved

    def lonlat(self) -> tuple[Floats, Floats]:
        """Each point, or each shape's centre."""
        centres = shapely.centroid(self.to(WGS84))
        return shapely.get_x(centres), shapely.get_y(centres)

    @property
    def lonlat_bounds(self) -> Bounds:
        bounds = shapely.total_bounds(self.geometry)
        return transformer(self.crs, WGS84).transform_bounds(*bounds)

    def check_meets(self, city: Bounds) -> None:
        """Refuses a layer that misses the city's longitudes and latitudes, and says why."""
        check_meets(self.lonlat_bounds, city, self.path)

    def take(self, rows: Sequence[int] | np.ndarray) -> "Vector":
        return Vector(self.geometry[np.asarray(rows)], self.crs, self.kind, self.table.take(rows))

    def merged(self, id_column: str, same: Sequence[str | None] = ()) -> "Vector":
        """One feature for each id, in the order of the ids. The parts of a ward must agree in the columns
        `same`: otherwise they are two wards with one id, or a count that may or may not be shared."""
        parts: dict[str, list[int]] = {}
        for row, id_ in enumerate(area_ids(self.table.text(id_column))):
            parts.setdefault(id_, []).append(row)
        ids = sorted(parts, key=id_order)
        groups = [parts[id_] for id_ in ids]
        for column in filter(None, same):
            self._check_agree(groups, column)
        # A part is often left without the name or the count that stands on another.
        filled = np.sum([list(map(bool, self.table.peek(c))) for c in same if c] or [[True] * len(self)], 0)
        first = self.take([max(rows, key=filled.__getitem__) for rows in groups])
        split = [at for at, rows in enumerate(groups) if rows[1:]]
        for at in split:
            shapes = shapely.make_valid(self.geometry[groups[at]], method="structure", keep_collapsed=False)
            first.geometry[at] = shapely.union_all(shapes)
        if split:
            listed = listing([ids[at] for at in split], 10)
            self.notes.append(f"{self.path.name}: features that share an id were joined: {listed}.")
        return first

    def _check_agree(self, groups: list[list[int]], column: str) -> None:
        cells = self.table.text(column)
        for first, *others in filter(None, ([row for row in rows if cells[row]] for rows in groups)):
            for row in others:
                if cells[row].casefold() != cells[first].casefold():
                    raise self.table.error(
                        f"The value is {cells[row]!r}, but feature {self.table.row_numbers[first]} has a "
                        f"duplicate id and {cells[first]!r}. Give two wards two ids, and the parts of "
                        "one ward the same value.",
                        row,
                        column,
                    )
