"""A raster of land cover classes: how much of each cell is built up, and the water's outlines.

A city has some ten million pixels of 10 m. They are counted as whole numbers, at points spread evenly over
each cell, which takes a tenth of the time of exact overlaps.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from affine import Affine

from microzone.arrays import Floats
from microzone.grid.cells import Grid
from microzone.readers.crs import transformer
from microzone.readers.raster.dataset import opened
from microzone.readers.raster.source import Raster

_MOST_POINTS = 16  # along the side of a cell
_BLOCK_PIXELS = 1024
_TRACED_PIXELS = 1200  # along the side of the area
_LEAST_WATER_M2 = 10_000


@dataclass(frozen=True)
class LandCover:
    raster: Raster
    built: Sequence[int]
    water: Sequence[int]

    def built_share(self, grid: Grid) -> Floats:
        """From 0 to 1, in the grid's shape. NaN where a cell has no pixel."""
        size = grid.cell_size_m
        points = int(np.clip(round(size / self.raster.pixel_size_m), 2, _MOST_POINTS))
        side = int(np.clip(_BLOCK_PIXELS * self.raster.pixel_size_m / size, 1, 128))
        offsets = (np.arange(points) + 0.5) / points
        counter = np.min_scalar_type(points**2)
        built, known = np.zeros((2, *grid.shape))
        with opened(self.raster.path, self.raster.variable) as dataset:
            for window in grid.windows(side):
                part = grid.part(window)
                x_m = part.west_m + size * np.arange(part.cols + 1)
                y_m = part.north_m - size * np.arange(part.rows + 1)
                u, v = self.raster.position(grid.crs, *np.meshgrid(x_m, y_m))
                if not np.isfinite(u + v).all():
                    continue
                left, top = math.floor(u.min()) - 1, math.floor(v.min()) - 1
                kinds = self._kinds(dataset, top, math.ceil(v.max()) + 1, left, math.ceil(u.max()) + 1)
                cols, rows = _points_in(u, offsets) - left, _points_in(v, offsets) - top
                found = kinds.ravel()[rows * kinds.shape[1] + cols]
                built[window] = (found >> 1).sum(axis=0, dtype=counter)
                known[window] = (found & 1).sum(axis=0, dtype=counter)
        return built / np.where(known > 0, known, np.nan)

    def water_outlines(self, bounds_m: tuple[float, float, float, float], crs: str) -> np.ndarray:
        """Bodies of a hectare or more."""
        from rasterio import features

        raster, (west, south, east, north) = self.raster, bounds_m
        u, v = raster.position(crs, np.array([west, west, east, east]), np.array([south, north] * 2))
        left, right = np.clip([u.min(), u.max() + 1], 0, raster.shape[1]).astype(int)
        top, bottom = np.clip([v.min(), v.max() + 1], 0, raster.shape[0]).astype(int)
        step = max(math.ceil(max(right - left, bottom - top) / _TRACED_PIXELS), 1)
        shape = (bottom - top) // step, (right - left) // step
        if not all(shape):
            return np.empty(0, object)
        window = (top, top + step * shape[0]), (left, left + step * shape[1])
        with opened(raster.path, raster.variable) as dataset:
            pixels = dataset.read(raster.band, window=window, out_shape=shape)
        wet = np.isin(pixels, self.water).view(np.uint8)
        pixel_m = step * raster.pixel_size_m
        if 1 < (least := int(_LEAST_WATER_M2 / pixel_m**2)) < wet.size:
            wet = features.sieve(wet, least)
        # Written out, because affine 2 composes only with * and affine 3 deprecates that for @.
        a, b, c, d, e, f = raster.transform[:6]
        at = Affine(a * step, b * step, a * left + b * top + c, d * step, e * step, d * left + e * top + f)
        bodies = [shapely.geometry.shape(body) for body, _ in features.shapes(wet, wet > 0, transform=at)]
        move = transformer(raster.crs, crs).transform
        bodies = shapely.transform(np.array(bodies, object), lambda xy: np.column_stack(move(*xy.T)))
        return shapely.simplify(bodies, 0.9 * pixel_m)

    def _kinds(self, dataset: Any, top: int, bottom: int, left: int, right: int) -> np.ndarray:
        """A window that may reach past the edges. The low bit is set for a class, and the next for built."""
        kinds = np.zeros((bottom - top, right - left), np.uint8)
        height, width = self.raster.shape
        r0, r1, c0, c1 = max(top, 0), min(bottom, height), max(left, 0), min(right, width)
        if r0 < r1 and c0 < c1:
            pixels = dataset.read(self.raster.band, window=((r0, r1), (c0, c1)))
            known = (pixels > 0) & (pixels != dataset.nodata)  # 0 is no data, whatever the file says
            built = np.logical_or.reduce([pixels == code for code in self.built])
            window = np.s_[r0 - top : r1 - top, c0 - left : c1 - left]
            kinds[window] = known.view(np.uint8) + 2 * built.view(np.uint8)
        return kinds


def _points_in(corners: Floats, offsets: Floats) -> np.ndarray:
    """The pixel under each point, as points x rows x columns, from the positions of the cells' corners."""
    start = corners[:-1, :-1]
    whole = np.floor(start)
    along, down, rest = (
        (x - y).astype(np.float32)
        for x, y in ((corners[:-1, 1:], start), (corners[1:, :-1], start), (start, whole))
    )
    steps = offsets.astype(np.float32)[:, None, None]
    within = np.floor((rest + steps * down)[:, None] + steps * along).astype(np.int32)
    return within.reshape(-1, *start.shape) + whole.astype(np.int32)
