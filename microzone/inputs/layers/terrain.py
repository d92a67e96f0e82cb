"""Slope, and Vs30 by proxy, from an elevation raster."""

from dataclasses import dataclass

import numpy as np

from microzone.arrays import Floats
from microzone.grid.cells import Cells, Grid
from microzone.readers.raster import Raster
from microzone.readers.raster.resample import Footprints, bilinear
from microzone.site.vs30 import PROXY_SPACING_M, gradient_of, vs30_from_slope

_SLOPE_SPACING_M, _AT_ONCE_M = 100.0, 60_000.0


def _widened(grid: Grid) -> Grid:
    return grid.part((slice(-1, grid.rows + 1), slice(-1, grid.cols + 1)))


def _gradient(elevation: Raster, grid: Grid) -> Floats:
    return gradient_of(elevation.values(_widened(grid)), grid.cell_size_m)


@dataclass(frozen=True)
class TerrainSlope:
    elevation: Raster

    def on(self, cells: Cells) -> Floats:
        """Measured at one spacing, whatever the cells, and then averaged over each."""
        slope = np.empty(cells.grid.shape)
        for window in cells.grid.windows(max(1, int(_AT_ONCE_M / cells.grid.cell_size_m))):
            part = cells.grid.part(window)
            fine = _widened(Grid.covering(part.bounds, part.epsg, _SLOPE_SPACING_M))
            degrees = np.degrees(np.arctan(_gradient(self.elevation, fine)))
            if fine == _widened(part):
                slope[window] = degrees[1:-1, 1:-1]
                continue
            v, u = np.mgrid[: part.rows + 1, : part.cols + 1] * part.cell_size_m
            u, v = u + part.west_m - fine.west_m, v + fine.north_m - part.north_m
            slope[window] = Footprints(u / _SLOPE_SPACING_M, v / _SLOPE_SPACING_M).means(degrees)
        return slope[cells.inside]


@dataclass(frozen=True)
class TerrainVs30:
    elevation: Raster
    crust: str
    lowland_below_m: float | None
    lowland_vs30: float | None

    def on(self, cells: Cells) -> Floats:
        coarse = _widened(Grid.covering(cells.grid.bounds, cells.grid.epsg, PROXY_SPACING_M))
        ln_vs30 = np.log(vs30_from_slope(_gradient(self.elevation, coarse), self.crust))
        x_m, y_m = cells.xy_m
        across, down = (x_m - coarse.west_m) / PROXY_SPACING_M, (coarse.north_m - y_m) / PROXY_SPACING_M
        vs30 = np.exp(bilinear(ln_vs30, across, down))
        if self.lowland_below_m is None or self.lowland_vs30 is None:
            return vs30
        height_m = self.elevation.values(cells.grid)[cells.inside]
        # A hilltop looks flat on the proxy's coarse grid, but is no softer than the plain below it.
        hills = np.where(np.isnan(height_m), np.nan, np.maximum(vs30, self.lowland_vs30))
        return np.where(height_m <= self.lowland_below_m, self.lowland_vs30, hills)
