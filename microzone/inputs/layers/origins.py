"""Opens a layer's file, which is a raster, a GIS file or a table, and reads its values."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from microzone.arrays import Floats
from microzone.engine.job import Job
from microzone.grid.cells import Cells, overlay
from microzone.grid.shares import Shares
from microzone.readers.formats import format_of
from microzone.readers.places import bounds_of, check_meets
from microzone.readers.raster import Raster, open_raster
from microzone.readers.raster.doubts import as_cover, survey, without_fillers
from microzone.readers.table import Table
from microzone.readers.vector import Vector, read_rows_or_shapes
from microzone.results.numbers import listing
from microzone.study.layers import BuiltUp, Elevation, FileLayer


@dataclass(frozen=True)
class Quantity:
    title: str
    unit: str = ""
    low: float = -np.inf
    high: float = np.inf
    columns: tuple[str, ...] = ()  # where to look when the study names no column
    classes: tuple[str, ...] = ()  # the words that stand for the codes 1, 2, ...


@dataclass(frozen=True, eq=False)
class Areas:
    """Polygons in the grid's CRS. None stands for the city's wards, whose shares the cells already know."""

    polygons: np.ndarray | None

    def shares(self, cells: Cells) -> Shares:
        return (
            cells.wards if self.polygons is None else overlay(self.polygons, cells.grid).within(cells.inside)
        )


def is_raster(path: Path) -> bool:
    return format_of(path).family == "raster"


def raster_of(job: Job, settings: FileLayer, path: Path, quantity: Quantity) -> Raster:
    raster = open_raster(
        path,
        band=settings.band,
        crs=settings.crs,
        low=quantity.low,
        high=quantity.high,
        unit=quantity.unit,
        missing=getattr(settings, "no_data", ()),
        layer=settings.layer,
    )
    raster.check_meets(city := job.city.grid.lonlat_bounds)
    if isinstance(settings, BuiltUp) and settings.classes:
        raster = replace(raster, full_cover=settings.classes)
    elif not quantity.classes:
        found = survey(raster, city, heights=isinstance(settings, Elevation))
        raster = without_fillers(raster, found)
        if isinstance(settings, BuiltUp) and "unit" not in settings.model_fields_set:
            raster = as_cover(raster, found, "layers.built_up")
    job.record.warn(*raster.notes)
    job.record.read(raster.reading(quantity.title.lower()))
    return raster


def open_file(settings: FileLayer, path: Path, columns: Sequence[str | None]) -> Table | Vector:
    return read_rows_or_shapes(
        path, ["point", "polygon"], columns, settings.sheet, settings.layer, settings.crs
    )


def account(job: Job, key: str, table: Table, **more: Any) -> None:
    """Hands in a table's warnings and its reading, once all of it has been read."""
    job.record.warn(*table.notes)
    job.record.read(table.reading(key.rpartition(".")[2].replace("_", " "), **more))


def table_of(file: Table | Vector) -> Table:
    return file.table if isinstance(file, Vector) else file


def shapes_of(job: Job, file: Table | Vector) -> np.ndarray:
    """A table's points or a GIS file's shapes, in the grid's CRS."""
    grid = job.city.grid
    if isinstance(file, Vector):
        file.check_meets(grid.lonlat_bounds)
        return file.to(grid.epsg)
    lon, lat = file.lonlat()
    check_meets(bounds_of(lon, lat), grid.lonlat_bounds, file.path)
    return shapely.points(*grid.from_lonlat(lon, lat))


def value_column(table: Table, key: str, named: str | None, quantity: Quantity) -> str:
    if found := table.use("value", named or table.find(*quantity.columns)):
        return found
    raise table.error(
        f"Name its column with value under [{key}]. It has: {listing(list(table.columns), 20)}."
    )


def numbers_in(
    table: Table, column: str, quantity: Quantity, no_data: Sequence[float], count: bool = False
) -> Floats:
    """An empty cell, or one of `no_data`, is NaN."""
    present, rows = np.ones(len(table), bool), table
    if no_data:
        present = ~np.isin(table.numbers(column, blank=True, whole=count), no_data)
        rows = table.take(present)
    values = np.full(len(table), np.nan)
    values[present] = rows.numbers(
        column, low=quantity.low, high=quantity.high, unit=quantity.unit, blank=True, count=count
    )
    if np.isnan(values).all():
        raise table.error("The column holds no numbers. Fill it in, or name another.", column=column)
    return values
