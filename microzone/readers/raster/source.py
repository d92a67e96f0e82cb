"""A raster file, and its pixels under a grid."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from affine import Affine

from microzone.arrays import Floats
from microzone.errors import InputError
from microzone.grid.cells import Grid, overlay
from microzone.readers import limits
from microzone.readers.crs import WGS84, choose_crs, in_degrees, transformer
from microzone.readers.formats import format_of
from microzone.readers.places import Bounds, check_meets, place_in_words
from microzone.readers.ranges import range_rule
from microzone.readers.raster.dataset import choose_variable, opened
from microzone.readers.raster.resample import Footprints, bilinear
from microzone.readers.text import AnyPath, check_file
from microzone.results.reading import Reading

_SELDOM_WITH_CRS = ("netCDF", "GSAG", "GSBG", "GS7BG", "XYZ")
_BLOCK_CELLS = 64
_BLOCK_PIXELS = 512

Resampler = Callable[[Floats, Floats, Floats], Floats]  # pixels, and the corners of the cells on them


@dataclass(frozen=True)
class Raster:
    """Holds no open file, so it can be sent to a worker. Each method gives an array of the grid's shape, with
    NaN for no data. A cell's value does not depend on the tile that it is asked for in."""

    path: Path
    band: int
    crs: str
    transform: Affine
    shape: tuple[int, int]
    lonlat_bounds: Bounds
    pixel_size_m: float
    low: float = -np.inf
    high: float = np.inf
    unit: str = ""
    missing: tuple[float, ...] = ()
    variable: str = ""  # of a NetCDF file that has several
    full_cover: tuple[float, ...] = ()  # for a map of classes: these are read as `high`, and the rest as 0
    notes: tuple[str, ...] = ()

    def reading(self, role: str, **more: Any) -> Reading:
        size = f"{format_of(self.path).name}, pixels of {float(f'{self.pixel_size_m:.2g}'):,g} m"
        where: dict[str, Any] = {"bounds": self.lonlat_bounds, "place": place_in_words(self.lonlat_bounds)}
        sheet = self.variable or f"band {self.band}"
        return Reading(
            role, self.path.name, size, sheet, rows=math.prod(self.shape), row_word="pixel", **where | more
        )

    def stored(self, bounds: Bounds) -> Iterator[tuple[int, int, Floats]]:
        """The pixels within longitudes and latitudes as they are stored, in blocks, each with its corner."""
        west, south, east, north = bounds
        u, v = self.position(WGS84, np.array([west, west, east, east]), np.array([south, north] * 2))
        if not np.isfinite(u + v).all():
            return
        top, bottom = max(0, math.floor(v.min()) - 1), min(self.shape[0], math.ceil(v.max()) + 1)
        left, right = max(0, math.floor(u.min()) - 1), min(self.shape[1], math.ceil(u.max()) + 1)
        with opened(self.path, self.variable) as dataset:
            for row in range(top, bottom, _BLOCK_PIXELS):
                for col in range(left, right, _BLOCK_PIXELS):
                    rows, cols = (
                        (row, min(row + _BLOCK_PIXELS, bottom)),
                        (col, min(col + _BLOCK_PIXELS, right)),
                    )
                    yield row, col, self._stored(dataset, rows, cols)

    def check_meets(self, city: Bounds) -> None:
        """Refuses a raster that misses the city's longitudes and latitudes, and says why."""
        check_meets(self.lonlat_bounds, city, self.path)

    def values(self, grid: Grid) -> Floats:
        """The mean over each cell of finer pixels, or the bilinear value at its centre among coarser ones."""

        def resample(pixels: Floats, u: Floats, v: Floats) -> Floats:
            if self.pixel_size_m < 0.9 * grid.cell_size_m:
                return Footprints(u, v).means(pixels)
            return bilinear(pixels, (u[1:, 1:] + u[:-1, :-1]) / 2, (v[1:, 1:] + v[:-1, :-1]) / 2)

        # Single precision drops the rounding that would move a value of 360 across a class boundary.
        return self._onto(grid, resample).astype(np.float32).astype(float)

    def counts(self, grid: Grid) -> Floats:
        """Each pixel's count is shared among the cells by area, so the total is conserved."""
        return self._onto(grid, lambda pixels, u, v: Footprints(u, v).counts(pixels))

    def classes(self, grid: Grid) -> Floats:
        """The value that covers most of each cell."""

        def resample(pixels: Floats, u: Floats, v: Floats) -> Floats:
            classes = np.unique(pixels[~np.isnan(pixels)])
            if len(classes) > limits.RASTER_CLASSES:
                raise InputError(
                    f"It has more than {limits.RASTER_CLASSES} different values, so they are not classes. "
                    "Use a classified raster.",
                    file=self.path,
                )
            return Footprints(u, v).largest(pixels, classes)

        return self._onto(grid, resample)

    def sums(self, polygons: np.ndarray, crs: str) -> Floats:
        """The count within each polygon, a pixel on its edge by the part inside. NaN where none has data."""
        import shapely

        in_pixels = shapely.transform(
            polygons, lambda xy: np.column_stack(self.position(crs, *xy.T)) * (1, -1)
        )
        grid = Grid.covering(tuple(shapely.total_bounds(in_pixels)), 0, 1)
        found = np.zeros((2, len(polygons)))
        with opened(self.path, self.variable) as dataset:
            for part in map(grid.part, grid.windows(_BLOCK_PIXELS)):
                top, left = round(-part.north_m), round(part.west_m)
                pixels = self._read(dataset, top, top + part.rows, left, left + part.cols)
                found += overlay(in_pixels, part).onto_polygons(pixels.ravel())
        return np.where(found[1] > 1e-6, found[0], np.nan)

    def position(self, crs: str, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Where points lie, in pixels across and down from the raster's corner."""
        x, y = transformer(crs, self.crs).transform(x, y)
        to = ~self.transform
        with np.errstate(invalid="ignore"):
            # Rounded, so that an edge shared with the grid leaves no sliver.
            return np.round(to.a * x + to.b * y + to.c, 8), np.round(to.d * x + to.e * y + to.f, 8)

    def _onto(self, grid: Grid, resample: Resampler) -> Floats:
        size = grid.cell_size_m
        if size > limits.PIXELS_ACROSS_CELL * self.pixel_size_m:
            raise InputError(
                f"Its pixels are {self.pixel_size_m:.2g} m across, and the limit is "
                f"{limits.PIXELS_ACROSS_CELL:,} along a cell of {size:g} m. Check its CRS, or resample it.",
                file=self.path,
            )
        side = int(np.clip(_BLOCK_PIXELS * self.pixel_size_m / size, 1, _BLOCK_CELLS))
        # Blocks are fixed on the ground, not on the tile, so even the rounding is the same in any tiling.
        col0, row0 = math.floor(grid.west_m / size + 1e-6), math.floor(-grid.north_m / size + 1e-6)
        east_m, south_m = round(grid.west_m - col0 * size, 5), round(-grid.north_m - row0 * size, 5)
        top, left = row0 - row0 % side, col0 - col0 % side
        steps = np.arange(side + 1)

        def block(dataset: Any, row: int, col: int) -> Floats:
            x, y = np.meshgrid((col + steps) * size + east_m, -(row + steps) * size - south_m)
            u, v = self.position(grid.crs, x, y)
            height, width = self.shape
            if (
                not np.isfinite(u + v).all()
                or u.max() < 0
                or v.max() < 0
                or u.min() > width
                or v.min() > height
            ):
                return np.full((side, side), np.nan)
            v0, u0 = math.floor(v.min()) - 1, math.floor(u.min()) - 1
            pixels = self._read(dataset, v0, math.ceil(v.max()) + 2, u0, math.ceil(u.max()) + 2)
            return resample(pixels, u - u0, v - v0)

        with opened(self.path, self.variable) as dataset:
            rows, cols = range(top, row0 + grid.rows, side), range(left, col0 + grid.cols, side)
            whole = np.block([[block(dataset, row, col) for col in cols] for row in rows])
        return whole[row0 - top :, col0 - left :][: grid.rows, : grid.cols].copy()

    def _stored(self, dataset: Any, rows: tuple[int, int], cols: tuple[int, int]) -> Floats:
        stored = dataset.read(self.band, window=(rows, cols)).astype(float)
        masked = dataset.read_masks(self.band, window=(rows, cols)) == 0
        stored[masked | np.isin(stored, self.missing) | (np.abs(stored) > 1e37)] = np.nan
        return stored

    def _read(self, dataset: Any, top: int, bottom: int, left: int, right: int) -> Floats:
        """A window that may reach past the edges."""
        pixels = np.full((bottom - top, right - left), np.nan)
        r0, r1, c0, c1 = max(top, 0), min(bottom, self.shape[0]), max(left, 0), min(right, self.shape[1])
        if r0 >= r1 or c0 >= c1:
            return pixels
        stored = self._stored(dataset, (r0, r1), (c0, c1))
        found = stored * dataset.scales[self.band - 1] + dataset.offsets[self.band - 1]
        if self.full_cover:
            found = np.where(np.isnan(stored), np.nan, self.high * np.isin(stored, self.full_cover))
        if (wrong := (found < self.low) | (found > self.high)).any():
            row, col = np.argwhere(wrong)[0]
            rule = range_rule(found[wrong], self.low, self.high, self.unit)
            raise InputError(
                f"The value is {found[row, col]:g}; {rule} "
                f"If it stands for no data, add no_data = [{stored[row, col]:.10g}] to it in the study.",
                file=self.path,
                place=f"pixel row {r0 + row + 1}, column {c0 + col + 1}",
            )
        pixels[r0 - top : r1 - top, c0 - left : c1 - left] = found
        return pixels


def open_raster(
    path: AnyPath,
    *,
    band: int | None = None,
    crs: str | None = None,
    low: float = -np.inf,
    high: float = np.inf,
    unit: str = "",
    missing: tuple[float, ...] = (),
    layer: str | None = None,
) -> Raster:
    """Checks the file and reads no pixel. Later a pixel outside `low` to `high` is refused, and those in
    `missing` are no data. `crs` replaces what the file declares."""
    path = check_file(path)
    variable = choose_variable(path, layer)
    with opened(path, variable) as dataset:
        driver = dataset.driver
        transform, shape, declared = dataset.transform, dataset.shape, dataset.crs
        bands = sum(meaning.name != "alpha" for meaning in dataset.colorinterp)
    if (band is None and bands != 1) or not 1 <= (band or 1) <= bands:
        raise InputError(
            f"It has {bands} bands. Name one with `band` in the study. A coloured picture "
            "of a map holds no values: ask for the data behind it.",
            file=path,
        )
    if transform.is_identity or transform.is_degenerate:
        raise InputError("It has no position on the ground and no CRS. Georeference it in QGIS.", file=path)
    cols, rows = np.array([0, shape[1], 0, shape[1]]), np.array([0, 0, shape[0], shape[0]])
    x, y = (
        transform.a * cols + transform.b * rows + transform.c,
        transform.d * cols + transform.e * rows + transform.f,
    )
    bounds = (float(x.min()), float(y.min()), float(x.max()), float(y.max()))
    notes = []
    declared = declared.to_wkt() if declared else None
    if not (declared or crs) and driver in _SELDOM_WITH_CRS and in_degrees(bounds):
        declared = WGS84
        notes.append(
            f"{path.name} states no coordinate system, and is taken to be in longitude and latitude."
        )
    system = choose_crs(declared, crs, bounds, path, 'Run "Assign projection" in QGIS', notes)
    lonlat = transformer(system.to_wkt(), WGS84).transform_bounds(*bounds)
    if (
        not np.isfinite(lonlat).all()
        or lonlat[0] > lonlat[2]
        or (not system.is_geographic and np.ptp(x) > 2e7)
    ):
        lonlat = (-180.0, -90.0, 180.0, 90.0)  # a world map's corners are off the Earth
    unit_m = system.axis_info[0].unit_conversion_factor * (6_371_000 if system.is_geographic else 1)
    size_m = math.sqrt(abs(transform.determinant)) * unit_m
    placed = Raster(path, band or 1, system.to_wkt(), transform, shape, lonlat, size_m)
    return replace(
        placed, low=low, high=high, unit=unit, missing=missing, variable=variable, notes=tuple(notes)
    )
