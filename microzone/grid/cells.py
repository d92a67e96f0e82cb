"""Square cells in a UTM zone, and the tiles that a run works in."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from affine import Affine
from pyproj import Transformer

from microzone.arrays import Bools, Floats, Ints
from microzone.grid.shares import Shares

Bounds = tuple[float, float, float, float]  # west, south, east, north
Window = tuple[slice, slice]  # rows, columns


def utm_epsg(lon: float, lat: float) -> int:
    """The WGS 84 UTM zone of a place.

    >>> utm_epsg(91.74, 26.14)
    32646
    """
    return (32600 if lat >= 0 else 32700) + int((lon + 180) // 6) % 60 + 1


@cache
def _transformer(source_epsg: int, target_epsg: int) -> Transformer:
    return Transformer.from_crs(source_epsg, target_epsg, always_xy=True)


@dataclass(frozen=True)
class Grid:
    """Row 0 is the northern edge. A tile of a grid is a grid too."""

    epsg: int
    west_m: float
    north_m: float
    cell_size_m: float
    rows: int
    cols: int

    @classmethod
    def covering(cls, bounds: Bounds, epsg: int, cell_size_m: float) -> "Grid":
        """Edges fall on multiples of the cell size, so that runs of one city line up."""
        west, south = (math.floor(edge / cell_size_m + 1e-6) for edge in bounds[:2])
        east, north = (math.ceil(edge / cell_size_m - 1e-6) for edge in bounds[2:])
        rows, cols = max(north - south, 1), max(east - west, 1)
        return cls(epsg, west * cell_size_m, north * cell_size_m, cell_size_m, rows, cols)

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.cols

    @property
    def crs(self) -> str:
        return f"EPSG:{self.epsg}"

    @property
    def transform(self) -> Affine:
        return Affine(self.cell_size_m, 0, self.west_m, 0, -self.cell_size_m, self.north_m)

    @property
    def bounds(self) -> Bounds:
        size = self.cell_size_m
        return self.west_m, self.north_m - self.rows * size, self.west_m + self.cols * size, self.north_m

    @property
    def lonlat_bounds(self) -> Bounds:
        return _transformer(self.epsg, 4326).transform_bounds(*self.bounds)

    def to_lonlat(self, x_m: Floats, y_m: Floats) -> tuple[Floats, Floats]:
        return _transformer(self.epsg, 4326).transform(x_m, y_m)

    def from_lonlat(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        return _transformer(4326, self.epsg).transform(lon, lat)

    def row_col(self, x_m: Floats, y_m: Floats) -> tuple[Ints, Ints]:
        """The cells that hold some points. A point off the grid gets a row or column off it too."""
        size = self.cell_size_m
        down, across = (self.north_m - y_m) / size, (x_m - self.west_m) / size
        return np.floor(down).astype(int), np.floor(across).astype(int)

    def part(self, window: Window) -> "Grid":
        """The cells of a window, which may reach past the edges."""
        rows, cols = window
        size = self.cell_size_m
        west, north = self.west_m + cols.start * size, self.north_m - rows.start * size
        return Grid(self.epsg, west, north, size, rows.stop - rows.start, cols.stop - cols.start)

    def windows(self, side: int) -> Iterator[Window]:
        """Squares of at most `side` cells that cover the grid, row by row."""
        for row in range(0, self.rows, side):
            for col in range(0, self.cols, side):
                yield slice(row, min(row + side, self.rows)), slice(col, min(col + side, self.cols))

    def coarsened(self, step: int) -> "Grid":
        """The grid whose cells are `step` of these on a side, from the same north-west corner."""
        rows, cols = -(-self.rows // step), -(-self.cols // step)
        return Grid(self.epsg, self.west_m, self.north_m, self.cell_size_m * step, rows, cols)


def overlay(polygons: np.ndarray, grid: Grid) -> Shares:
    """The exact shares of shapely polygons, in the grid's CRS, over all its cells in row order."""
    import shapely

    from microzone.grid.coverage import coverage

    near = np.flatnonzero(shapely.intersects(shapely.box(*grid.bounds), shapely.envelope(polygons)))
    polygon, cell, share = coverage(polygons[near], grid.west_m, grid.north_m, grid.cell_size_m, *grid.shape)
    return Shares(near[polygon], cell, share, len(polygons), grid.rows * grid.cols)


@dataclass(frozen=True, eq=False)
class Cells:
    """The cells of one tile that are in the city. Arrays over them are flat, in row order."""

    grid: Grid
    inside: Bools
    ward_shares: Shares | None = None

    @classmethod
    def of_wards(cls, grid: Grid, wards: np.ndarray, anchors_m: tuple[Floats, Floats]) -> "Cells":
        """A cell is in when the wards cover half of it, so the cells have the city's area. So is the cell
        at each anchor, a point inside a ward, so that no ward is too small or thin to have one."""
        shares = overlay(wards, grid)
        inside = (np.bincount(shares.cell, shares.share, shares.cells) > 0.499).reshape(grid.shape)
        inside.ravel()[cls(grid, np.ones_like(inside)).holding(*anchors_m)[1]] = True
        return cls(grid, inside, shares.within(inside).whole())

    @property
    def wards(self) -> Shares:
        """How each cell is shared among the wards. A cell's shares add to 1."""
        if self.ward_shares is None:
            raise ValueError("These cells were made without wards.")
        return self.ward_shares

    def __len__(self) -> int:
        return int(self.inside.sum())

    @cached_property
    def xy_m(self) -> tuple[Floats, Floats]:
        rows, cols = np.nonzero(self.inside)
        size = self.grid.cell_size_m
        return self.grid.west_m + (cols + 0.5) * size, self.grid.north_m - (rows + 0.5) * size

    @cached_property
    def lonlat(self) -> tuple[Floats, Floats]:
        return self.grid.to_lonlat(*self.xy_m)

    def holding(self, x_m: Floats, y_m: Floats) -> tuple[Ints, Ints]:
        """Which of some points fall in these cells, and in which."""
        rows, cols = self.grid.row_col(x_m, y_m)
        here = np.flatnonzero((rows >= 0) & (rows < self.grid.rows) & (cols >= 0) & (cols < self.grid.cols))
        here = here[self.inside[rows[here], cols[here]]]
        return here, (np.cumsum(self.inside) - 1)[rows[here] * self.grid.cols + cols[here]]
