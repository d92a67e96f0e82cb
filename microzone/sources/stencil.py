"""Cells laid about a site in the frame of a strike: small near the site and larger far from it.

The ruptures of an area or grid are alike everywhere, so what an earthquake in one of these cells does to the
site is the same for every site. Only the share of the source that lies in each cell changes. A rupture is
centred on its epicentre, so the cells ahead of the site and behind it are folded together.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from microzone.arrays import Bools, Floats
from microzone.sources.earth import along_and_across, distance_km, offsets_km
from microzone.sources.geometry import Area, Points

_NEAR_KM, _GROWTH = 8.0, 0.2
_RULER_KM = np.sinh(np.linspace(0, 9, 2000))
_SPLIT = (np.arange(5) - 2) / 5


@dataclass(frozen=True)
class Stencil:
    strike_deg: float
    along_km: float  # how far it must reach
    across_km: float
    refinement: float = 1.0
    widest_km: float = 14.0  # with this, cells are 1.4 km wide at the site and 10 km at 200 km

    @cached_property
    def shape(self) -> tuple[int, int]:
        """Rows across the strike, and columns along it."""
        return 2 * math.ceil(self._cells_to(self.across_km)), math.ceil(self._cells_to(self.along_km))

    @cached_property
    def middles_km(self) -> tuple[Floats, Floats]:
        """The offsets of the site from each cell, along and across the strike."""
        rows, cols = self.shape
        along, across = self._km_to(np.arange(cols) + 0.5), self._km_to(np.arange(rows) + 0.5 - rows // 2)
        return np.tile(along, rows), np.repeat(across, cols)

    def meets(self, geometry: Area | Points, lon: Floats, lat: Floats) -> Bools:
        """False for sites whose cells surely hold none of the source, judged by a box around it."""
        west, south, east, north = geometry.bounds
        nearest = lon.clip(west, east), lat.clip(south, north)
        return distance_km(lon, lat, *nearest) < 1.05 * math.hypot(self.along_km, self.across_km)

    def shares(self, geometry: Area | Points, lon: Floats, lat: Floats) -> Floats:
        """The share of the source's earthquakes in each cell, by site."""
        if isinstance(geometry, Area):
            return self._of_area(geometry, lon, lat)
        return self._of_points(geometry, lon, lat)

    def _cells_to(self, km: Floats | float) -> Floats:
        return (
            np.arcsinh(np.divide(km, _NEAR_KM)) / _GROWTH + np.divide(km, self.widest_km)
        ) * self.refinement

    def _km_to(self, cells: Floats) -> Floats:
        return np.sign(cells) * np.interp(np.abs(cells), self._cells_at_ruler, _RULER_KM)

    @cached_property
    def _cells_at_ruler(self) -> Floats:
        return self._cells_to(_RULER_KM)

    def _seen(self, site_lon: Floats, site_lat: Floats, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        return along_and_across(*offsets_km(site_lon, site_lat, lon, lat), self.strike_deg + 180)

    def _of_area(self, area: Area, lon: Floats, lat: Floats) -> Floats:
        """Exact. The outline is cut at the cells' borders; each piece covers all of its row to one side."""
        rows, cols = self.shape
        x_lines = self._km_to(np.arange(-cols, cols + 1.0))
        y_lines = self._km_to(np.arange(rows + 1.0) - rows // 2)
        x, y = self._seen(lon[:, None], lat[:, None], area.edges[:, None, :, 0], area.edges[:, None, :, 1])
        matters = (
            (y.max(0) > y_lines[0]) & (y.min(0) < y_lines[-1]) & (x.min(0) < x_lines[-1]) & (y[0] != y[1])
        )
        site, x, y = np.nonzero(matters)[0], x[:, matters], y[:, matters]
        edge, start, end = _pieces(x, y, x_lines, y_lines)
        middle, rise = (start + end) / 2, (end - start) * (y[1] - y[0])[edge]
        x, y = (ends[0, edge] + middle * (ends[1] - ends[0])[edge] for ends in (x, y))
        inside = (y > y_lines[0]) & (y < y_lines[-1]) & (x < x_lines[-1])
        x, rise = np.maximum(x[inside], x_lines[0]), rise[inside]
        col = np.searchsorted(x_lines, x, "right") - 1
        row = site[edge[inside]] * rows + np.searchsorted(y_lines, y[inside]) - 1
        cell, shape = row * 2 * cols + col, (len(lon), rows, 2 * cols)
        covered = np.bincount(cell, rise, math.prod(shape)).reshape(shape).cumsum(axis=2) * np.diff(x_lines)
        covered -= np.bincount(cell, rise * (x - x_lines[col]), math.prod(shape)).reshape(shape)
        folded = (covered[..., cols:] + covered[..., cols - 1 :: -1]).reshape(len(lon), -1)
        return np.where(folded > 1e-7, folded, 0) / area.area_km2

    def _of_points(self, points: Points, lon: Floats, lat: Floats) -> Floats:
        # Single precision places a point to a metre, and its sines are several times as fast.
        x, y = self._seen(
            *(at.astype(np.float32) for at in (lon[:, None], lat[:, None], points.lon, points.lat))
        )
        site, point = np.nonzero((np.abs(x) < self.along_km) & (np.abs(y) < self.across_km))
        x, y, share = x[site, point], y[site, point], points.shares[point]
        # Near the site a grid's square is spread over 25 points, or the map would show the grid.
        near = np.hypot(x, y) < 4 * points.cell_km
        east, north = np.meshgrid(_SPLIT * math.cos(math.radians(points.lat.mean())), _SPLIT)
        dx, dy = along_and_across(east.ravel(), north.ravel(), self.strike_deg)
        x = np.append(x[~near], x[near, None] + dx * points.cell_km)
        y = np.append(y[~near], y[near, None] + dy * points.cell_km)
        site = np.append(site[~near], np.repeat(site[near], dx.size))
        share = np.append(share[~near], np.repeat(share[near] / dx.size, dx.size))
        rows, cols = self.shape
        col = np.clip(self._cells_to(np.abs(x)) - 0.5, 0, cols - 1.001)
        row = np.clip(self._cells_to(y) + rows // 2 - 0.5, 0, rows - 1.001)
        cell = (site * rows + row.astype(int)) * cols + col.astype(int)
        col, row = col - np.floor(col), row - np.floor(row)
        cells = np.concatenate([cell + step for step in (0, 1, cols, cols + 1)])
        parts = np.concatenate([share * down * side for down in (1 - row, row) for side in (1 - col, col)])
        return np.asarray(np.bincount(cells, parts, len(lon) * rows * cols), float).reshape(len(lon), -1)


def _pieces(x: Floats, y: Floats, x_lines: Floats, y_lines: Floats) -> tuple[np.ndarray, Floats, Floats]:
    """Edges cut where they cross the lines: each piece's edge, and its ends as shares of that edge."""
    every = np.arange(x.shape[1])
    cuts = [2.0 * every, 2.0 * every + 1]  # twice the edge's number plus the share, so one sort orders both
    for ends, lines in ((x, x_lines), (y, y_lines)):
        first = np.searchsorted(lines, ends.min(0), "right")
        counts = np.maximum(np.searchsorted(lines, ends.max(0)) - first, 0)
        edge = np.repeat(every, counts)
        line = lines[np.arange(len(edge)) - (np.cumsum(counts) - counts - first)[edge]]
        cuts.append(2 * edge + (line - ends[0, edge]) / (ends[1] - ends[0])[edge])
    ordered = np.sort(np.concatenate(cuts))
    edge = (ordered // 2).astype(int)
    same = edge[1:] == edge[:-1]
    share = ordered - 2 * edge
    return edge[1:][same], share[:-1][same], share[1:][same]
