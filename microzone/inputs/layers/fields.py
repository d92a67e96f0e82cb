"""A layer of values or classes, read from any kind of source."""

from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, TypeVar, cast

import numpy as np
import shapely

from microzone.arrays import Floats
from microzone.engine.job import Job
from microzone.errors import InputError, suggest
from microzone.grid.cells import Cells
from microzone.inputs.layers import joins, origins
from microzone.inputs.layers.origins import Areas, Quantity
from microzone.provenance import Provenance
from microzone.readers.ranges import range_rule
from microzone.readers.raster import Raster
from microzone.results.numbers import listing
from microzone.study.layers import FileLayer, ValueLayer

Layer = TypeVar("Layer", bound=FileLayer)

_NEIGHBOURS = 8
_FARTHEST_KM = 20


class SpatialField(Protocol):
    def on(self, cells: Cells) -> Floats: ...


@dataclass(frozen=True)
class Constant:
    value: float

    def on(self, cells: Cells) -> Floats:
        return np.full(len(cells), self.value)


@dataclass(frozen=True, eq=False)
class RasterField:
    raster: Raster
    codes: tuple[float, ...] = ()  # the pixel values of the classes 1, 2, ...

    def on(self, cells: Cells) -> Floats:
        if not self.codes:
            return self.raster.values(cells.grid)[cells.inside]
        pixels = self.raster.classes(cells.grid)[cells.inside]
        if len(unscored := np.setdiff1d(pixels[~np.isnan(pixels)], self.codes)):
            raise InputError(
                f"Class {unscored[0]:g} has no score. Add it to scores, or to no_data.", file=self.raster.path
            )
        return np.select([pixels == code for code in self.codes], np.arange(len(self.codes)) + 1.0, np.nan)


@dataclass(frozen=True, eq=False)
class AreaField:
    areas: Areas
    values: Floats
    are_classes: bool

    def on(self, cells: Cells) -> Floats:
        shares = self.areas.shares(cells)
        return shares.largest(self.values) if self.are_classes else shares.cell_means(self.values)


@dataclass(frozen=True, eq=False)
class PointField:
    """Values are weighted by inverse squared distance. A class is that of the nearest point."""

    points_m: Floats
    values: Floats
    are_classes: bool

    def on(self, cells: Cells) -> Floats:
        from scipy.spatial import KDTree

        count = 1 if self.are_classes else min(_NEIGHBOURS, len(self.values))
        apart_m, nearest = KDTree(self.points_m).query(np.column_stack(cells.xy_m), range(1, count + 1))
        if self.are_classes:
            return self.values[nearest[:, 0]]
        return np.average(self.values[nearest], axis=1, weights=np.maximum(apart_m, 0.01) ** -2)


@dataclass(frozen=True, eq=False)
class Link:
    """One table in a layer's chain of `otherwise`."""

    field: SpatialField
    provenance: Provenance
    path: Path | None = None


def chain(settings: Layer | None) -> list[Layer]:
    """A table and those under its `otherwise`, up to the first that has `use = false`."""
    if not (settings and settings.use):
        return []
    return [settings, *chain(cast("Layer | None", settings.otherwise))]


def read_link(job: Job, key: str, settings: ValueLayer, quantity: Quantity) -> Link:
    path, provenance, classes = settings.path, settings.provenance(settings.path), quantity.classes
    if path is None and classes:
        word = settings.constant if isinstance(settings.constant, str) else f"{settings.constant:g}"
        folded = [each.casefold() for each in classes]
        if word.casefold() not in folded:
            raise InputError(
                f"{key} has the constant {word!r}, which is not a class in scores. {suggest(word, classes)}"
            )
        return Link(Constant(folded.index(word.casefold()) + 1), provenance)
    if isinstance(settings.constant, str):
        raise InputError(f"{key}.constant is {settings.constant!r}; it must be a number, with no quotes.")
    if path is None:
        value = np.array([settings.constant], float)
        if not quantity.low <= value[0] <= quantity.high:
            rule = range_rule(value, quantity.low, quantity.high, quantity.unit)
            raise InputError(f"{key}.constant is {value[0]:g}; {rule}")
        return Link(Constant(float(value[0])), provenance)
    if origins.is_raster(path):
        try:
            codes = tuple(float(word) for word in classes)
        except ValueError:
            message = f"A raster's classes are numbers, so write {key}.scores as {{ 1 = 0.2, 2 = 1 }}."
            raise InputError(message, file=path) from None
        return Link(RasterField(origins.raster_of(job, settings, path, quantity), codes), provenance, path)

    file = origins.open_file(settings, path, [settings.id, settings.value, *quantity.columns])
    column = origins.value_column(origins.table_of(file), key, settings.value, quantity)
    rows = joins.place_rows(job, key, settings, file, [column])
    if classes:
        words = rows.table.choices(column, classes, blank=True)
        values = rows.placed(np.array([classes.index(word) + 1 if word else np.nan for word in words]))
    else:
        values = rows.placed(origins.numbers_in(rows.table, column, quantity, settings.no_data))
    origins.account(job, key, rows.table)
    if rows.points_m is None:
        return Link(AreaField(rows.areas or Areas(None), values, bool(classes)), provenance, path)
    given = np.flatnonzero(~np.isnan(values))
    if not len(given):
        raise rows.table.error("The column is empty. Fill it in, or name another.", column=column)
    if len(given) < len(values):
        job.record.warn(
            f"{path.name}: points with no {column!r} are left out ({len(values) - len(given):,})."
        )
    far = (
        shapely.distance(job.city.outline.convex_hull, shapely.points(rows.points_m[given]))
        > 1000 * _FARTHEST_KM
    )
    if far.any() and not far.all():
        places = listing([str(rows.table.row_numbers[row]) for row in given[far]])
        job.record.warn(
            f"{path.name}: points over {_FARTHEST_KM} km from the wards are left out ({rows.table.row_word} "
            f"{places}). Check their coordinates."
        )
        given = given[~far]
    given = given[np.lexsort((values[given], *rows.points_m[given].round(2).T))]
    return Link(PointField(rows.points_m[given], values[given], bool(classes)), provenance, path)


def read_layer(name: str, quantity: Quantity, job: Job) -> list[Link]:
    return [
        read_link(job, f"layers.{name}", each, quantity) for each in chain(getattr(job.study.layers, name))
    ]
