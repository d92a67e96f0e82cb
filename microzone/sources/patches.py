"""A fault that no single dip describes, as a grid of flat patches."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from microzone.arrays import Floats, Ints, batches
from microzone.sources.earth import distance_km, offsets_km
from microzone.sources.surface import Surface, squared_to_patch

_PATCHES, _SMALLEST_KM = 4000, 0.1


@dataclass(frozen=True, eq=False)
class Patches:
    corners: Floats  # by place along the strike, by place down the dip, by corner, by lon, lat and depth
    # The corners run: top start, top end, bottom start, bottom end.

    @classmethod
    def between(cls, edges: Sequence[Floats]) -> "Patches":
        """From the top edge, any edges below it and the bottom edge, each as rows of lon, lat and depth.
        Points at equal shares of the edges' lengths are joined. The edges must all run one way."""
        ribs = np.stack([_spaced(edge, 20) for edge in edges], axis=1)
        length_km = np.mean([_run_km(edge)[-1] for edge in edges])
        width_km = np.mean([_run_km(rib)[-1] for rib in ribs])
        side_km = max(math.sqrt(length_km * width_km / _PATCHES), _SMALLEST_KM)
        along, down = (max(round(km / side_km), 1) for km in (length_km, width_km))
        ribs = np.stack([_spaced(edge, along) for edge in edges], axis=1)
        nodes = np.array([_spaced(rib, down) for rib in ribs])
        return cls(np.stack([nodes[:-1, :-1], nodes[1:, :-1], nodes[:-1, 1:], nodes[1:, 1:]], axis=2))

    @property
    def shape(self) -> tuple[int, int]:
        return self.corners.shape[0], self.corners.shape[1]

    @cached_property
    def length_km(self) -> float:
        return float(_apart_km(self.corners[:, :, 0::2], self.corners[:, :, 1::2]).mean() * self.shape[0])

    @cached_property
    def width_km(self) -> float:
        return float(_apart_km(self.corners[:, :, :2], self.corners[:, :, 2:]).mean() * self.shape[1])

    @cached_property
    def depths_km(self) -> tuple[Floats, Floats]:
        """The mean top and bottom of each row."""
        depth = self.corners[..., 2]
        return depth[..., :2].mean(axis=(0, 2)), depth[..., 2:].mean(axis=(0, 2))

    @cached_property
    def surface(self) -> Surface:
        """The nearest thing with one dip: the same top edge, and the same mean depths and width."""
        edge = np.vstack([self.corners[:, 0, 0], self.corners[-1:, 0, 1]])
        edge = edge[np.unique(np.linspace(0, len(edge) - 1, 30).round().astype(int))]
        top_km, bottom_km = float(self.depths_km[0][0]), float(self.depths_km[1][-1])
        dip_deg = math.degrees(math.asin(min(max((bottom_km - top_km) / self.width_km, 0.01), 1)))
        east, north = offsets_km(*self.corners[:, 0, 0, :2].T, *self.corners[:, -1, 2, :2].T)
        surface = Surface(edge[:, 0], edge[:, 1], dip_deg, top_km, bottom_km)
        towards = math.degrees(math.atan2(east.mean(), north.mean()))
        return surface if dip_deg > 89.9 else surface.dipping_towards(towards)

    def facing_right(self) -> "Patches":
        """The same patches, in the order that makes them dip to the right, as `surface` does."""
        if (self.surface.lon[0], self.surface.lat[0]) == tuple(self.corners[0, 0, 0, :2]):
            return self
        return Patches(self.corners[::-1, :, [1, 0, 3, 2]])

    def distances_km(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Rrup and Rjb by site and patch, from places in the frame of `surface`."""
        sites = np.stack([x, y, np.zeros(len(x))], axis=-1)[:, None, None]
        return _to_patches_km(self._local, sites), _to_patches_km(self._local[..., :2], sites[..., :2])

    def whole_distances_km(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        x, y = self.surface.local(lon, lat)
        found = np.zeros((2, len(x)))
        for some in batches(len(x), 100):
            found[:, some] = np.min(self.distances_km(x[some], y[some]), axis=(2, 3))
        return found[0], found[1]

    def nearest_km(self, lon: Floats, lat: Floats) -> Floats:
        return self.whole_distances_km(lon, lat)[1]

    def middles_km(self, along: Ints, down: Ints, block: Ints) -> tuple[Floats, Floats]:
        """Of the blocks that start at these patches, in the frame of `surface`."""
        rows, cols = (
            first[:, None] + [(n - 1) // 2, n // 2] for first, n in zip((along, down), block, strict=True)
        )
        middles = self._local.mean(axis=2)[rows[:, None, :, None], cols[:, None]].mean(axis=(2, 3))
        return middles[..., 0], middles[..., 1]

    @cached_property
    def _local(self) -> Floats:
        lon, lat, depth = np.moveaxis(self.corners, -1, 0)
        return np.stack([*self.surface.local(lon, lat), depth], axis=-1)


def _to_patches_km(corners: Floats, sites: Floats) -> Floats:
    """Each patch is taken as the parallelogram of its mean sides."""
    a, b, c, d = np.moveaxis(corners, 2, 0)
    along, down = (b - a + d - c) / 2, (c - a + d - b) / 2
    offset = sites - (corners.mean(axis=2) - (along + down) / 2)
    length, width = (np.maximum(np.linalg.norm(side, axis=-1), 1e-9) for side in (along, down))
    u, v = along / length[..., None], down / width[..., None]
    dots = (np.einsum("...i,...i", *two) for two in ((offset, offset), (offset, u), (offset, v), (u, v)))
    squared = squared_to_patch(*dots, (0 * length, length), (0 * width, width))  # type: ignore[call-arg]
    return np.sqrt(np.where(squared < 1e-8, 0, squared))


def _apart_km(one: Floats, other: Floats) -> Floats:
    level = distance_km(one[..., 0], one[..., 1], other[..., 0], other[..., 1])
    return np.hypot(level, other[..., 2] - one[..., 2])


def _run_km(line: Floats) -> Floats:
    return np.append(0, np.cumsum(_apart_km(line[:-1], line[1:])))


def _spaced(line: Floats, parts: int) -> Floats:
    run = _run_km(line)
    return np.column_stack([np.interp(np.linspace(0, run[-1], parts + 1), run, values) for values in line.T])
