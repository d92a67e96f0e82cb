"""Where a source's epicentres may lie."""

from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from microzone.arrays import Bools, Floats, batches
from microzone.sources.earth import KM_PER_DEGREE, densified, distance_km, distance_to_path_km, offsets_km

Bounds = tuple[float, float, float, float]  # west, south, east, north, in degrees
EDGE_KM = 150.0  # an edge no longer than this is straight on a local map
_PAIRS_AT_ONCE = 1_000_000  # of an edge and a point


@dataclass(frozen=True, eq=False)
class Points:
    lon: Floats
    lat: Floats
    shares: Floats  # of the source's earthquakes
    cell_deg: float = 0.0  # each point of a grid stands for a square of this side

    @classmethod
    def single(cls, lon: float, lat: float) -> "Points":
        return cls(np.array([lon]), np.array([lat]), np.ones(1))

    def nearest_km(self, lon: Floats, lat: Floats) -> Floats:
        if len(lon) < len(self.lon):
            return np.array(
                [distance_km(*site, self.lon, self.lat).min() for site in zip(lon, lat, strict=True)]
            )
        return reduce(
            np.minimum, (distance_km(*own, lon, lat) for own in zip(self.lon, self.lat, strict=True))
        )

    def merged(self, side_deg: float) -> "Points":
        """Those in each square of this side, as one point at their centre of gravity."""
        _, square = np.unique(self.lon // side_deg * 1e4 + self.lat // side_deg, return_inverse=True)
        weights = np.maximum(self.shares, 1e-300)
        shares = np.bincount(square, weights).astype(float)
        lon, lat = (np.bincount(square, weights * at) / shares for at in (self.lon, self.lat))
        return Points(lon, lat, shares, self.cell_deg)

    @cached_property
    def bounds(self) -> Bounds:
        return _bounds(self.lon, self.lat)

    @property
    def cell_km(self) -> float:
        return self.cell_deg * KM_PER_DEGREE


@dataclass(frozen=True, eq=False)
class Line:
    """Epicentres equally likely anywhere along a path."""

    lon: Floats
    lat: Floats

    def points(self, step_km: float) -> Points:
        """The middles of pieces no longer than `step_km`."""
        lon, lat = densified(self.lon, self.lat, step_km)
        lengths = distance_km(lon[:-1], lat[:-1], lon[1:], lat[1:])
        return Points((lon[:-1] + lon[1:]) / 2, (lat[:-1] + lat[1:]) / 2, lengths / lengths.sum())

    def nearest_km(self, lon: Floats, lat: Floats) -> Floats:
        origin = float(self.lon.mean()), float(self.lat.mean())
        return distance_to_path_km(*offsets_km(*origin, lon, lat), *offsets_km(*origin, self.lon, self.lat))


@dataclass(frozen=True, eq=False)
class Area:
    """Epicentres equally likely anywhere in a polygon whose edges are great circles."""

    rings: tuple[Floats, ...]  # closed, as rows of lon, lat: outlines anticlockwise and holes clockwise

    @classmethod
    def of(cls, *outlines: Floats, holes: tuple[Floats, ...] = ()) -> "Area":
        """Rings may be open or closed, and wound either way."""
        return cls((*(_wound(ring, 1) for ring in outlines), *(_wound(ring, -1) for ring in holes)))

    @cached_property
    def outlines(self) -> tuple[Line, ...]:
        """The rings, with corners added so that no edge is longer than `EDGE_KM`."""
        return tuple(Line(*densified(ring[:, 0], ring[:, 1], EDGE_KM)) for ring in self.rings)

    @cached_property
    def edges(self) -> Floats:
        """Start and end, by edge, by lon and lat."""
        rings = [np.column_stack([line.lon, line.lat]) for line in self.outlines]
        return np.concatenate([np.stack([ring[:-1], ring[1:]]) for ring in rings], axis=1)

    @cached_property
    def bounds(self) -> Bounds:
        return _bounds(*self.edges[0].T)

    @cached_property
    def area_km2(self) -> float:
        lon, lat = np.moveaxis(self.edges, -1, 0)
        # On the sinusoidal map, which keeps areas.
        x = (lon - lon.mean()) * np.cos(np.radians(lat))
        return float((x[0] * lat[1] - x[1] * lat[0]).sum() / 2 * KM_PER_DEGREE**2)

    @property
    def crosses_itself(self) -> bool:
        import shapely

        return not all(shapely.is_simple(shapely.linestrings(ring)) for ring in self.rings)

    def contains(self, lon: Floats, lat: Floats) -> Bools:
        inside = np.zeros(len(lon), bool)
        for some in batches(len(lon), _PAIRS_AT_ONCE // self.edges.shape[1]):
            inside[some] = self._winding(lon[some], lat[some]) > 0
        return inside

    def _winding(self, lon: Floats, lat: Floats) -> Floats:
        (x0, y0), (x1, y1) = self.edges.transpose(0, 2, 1)
        edge, point = np.nonzero((y0[:, None] <= lat) != (y1[:, None] <= lat))
        x0, y0, x1, y1 = x0[edge], y0[edge], x1[edge], y1[edge]
        crossed = lon[point] < x0 + (lat[point] - y0) * (x1 - x0) / (y1 - y0)
        return np.bincount(point[crossed], np.sign(y1 - y0)[crossed], len(lon)).astype(float)

    def gap_km(self, lon: float, lat: float) -> float:
        """`nearest_km` for one place, with all the edges at once."""
        x, y = offsets_km(lon, lat, self.edges[..., 0], self.edges[..., 1])
        turns = np.arctan2(x[0] * y[1] - x[1] * y[0], x[0] * x[1] + y[0] * y[1])
        if turns.sum() > np.pi:  # the edges wind round it
            return 0.0
        dx, dy = x[1] - x[0], y[1] - y[0]
        share = np.clip(-(x[0] * dx + y[0] * dy) / np.maximum(dx**2 + dy**2, 1e-12), 0, 1)
        return float(np.hypot(x[0] + share * dx, y[0] + share * dy).min())

    def gridded(self, spacing_km: float) -> tuple[Floats, Floats]:
        """The points inside its first outline, of a grid that starts at the north-west, as in OpenQuake."""
        import shapely

        outline = densified(self.rings[0][:, 0], self.rings[0][:, 1], 100)
        (west, south), (east, north) = np.min(outline, axis=1), np.max(outline, axis=1)
        step_deg, middle = spacing_km / KM_PER_DEGREE, ((west + east) / 2, (south + north) / 2)
        rows = np.arange(north, south, -step_deg)
        columns = [np.arange(west, east, step_deg / np.cos(np.radians(row)))[1:] for row in rows]
        lon, lat = np.concatenate([[], *columns]), np.repeat(rows, [len(row) for row in columns])
        shape = shapely.polygons(np.column_stack(offsets_km(*middle, *outline)))
        # A point within a metre of the outline is on it, and so not inside.
        inside = shapely.contains_xy(shape.buffer(-0.001), *offsets_km(*middle, lon, lat))
        return lon[inside], lat[inside]

    def nearest_km(self, lon: Floats, lat: Floats) -> Floats:
        """Zero inside."""
        return np.where(self.contains(lon, lat), 0.0, self.to_outline_km(lon, lat))

    def to_outline_km(self, lon: Floats, lat: Floats) -> Floats:
        return np.min([outline.nearest_km(lon, lat) for outline in self.outlines], axis=0)


def _bounds(lon: Floats, lat: Floats) -> Bounds:
    return float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max())


def _wound(ring: Floats, sign: int) -> Floats:
    ring = np.asarray(ring, float)[:, :2]
    if (ring[0] != ring[-1]).any():
        ring = np.vstack([ring, ring[:1]])
    twice_area = (ring[:-1, 0] * ring[1:, 1] - ring[1:, 0] * ring[:-1, 1]).sum()
    return ring if twice_area * sign > 0 else ring[::-1]
