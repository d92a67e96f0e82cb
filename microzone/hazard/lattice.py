"""Hazard at a few nodes, carried to every site between them.

A square has nine nodes. The five that are not corners are held out: where the corners predict them well,
the square is done, and its four quarters interpolate between all nine. Elsewhere it is split.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from microzone.arrays import Bools, Floats, Ints
from microzone.sources.earth import KM_PER_DEGREE
from microzone.sources.geometry import Bounds

Wanted = Callable[[Floats, Floats, Floats, Floats], Bools]  # which boxes, given by their bounds, hold sites

TOLERANCE = 0.01  # at held-out nodes; the nodes in use are twice as close, so the error left is smaller
WIDEST_KM = 32.0
_SPLITS = 9  # at most, which leaves nodes 30 m apart
_FINEST = 2 ** (_SPLITS + 1)  # steps of the finest nodes across a first square
_ROW = 2**31
_NINE = np.array([(east, north) for north in range(3) for east in range(3)])
_FROM_CORNERS = np.array([[(2 - e) * (2 - n), e * (2 - n), (2 - e) * n, e * n] for e, n in _NINE]) / 4


@dataclass(frozen=True, eq=False)
class Lattice:
    origin: tuple[float, float]
    side_deg: tuple[float, float]  # of the first squares
    counts: tuple[int, int]
    squares: tuple[Ints, ...]  # by number of splits: the sorted keys of the finished squares
    nodes: tuple[Ints, ...]  # the same: each square's nine nodes
    lon: Floats
    lat: Floats
    unsettled: float = 0.0  # the worst held-out error in squares that could be split no more

    def interpolate(self, values: Floats, lon: Floats, lat: Floats) -> Floats:
        """`values` is by node, by anything. Sites that no square holds get NaN."""
        x, y = (
            np.clip((at - start) / side, 0, count - 1e-9)
            for at, start, side, count in zip(
                (lon, lat), self.origin, self.side_deg, self.counts, strict=True
            )
        )
        result = np.full((len(lon), values.shape[1]), np.nan, values.dtype)
        left = np.arange(len(lon))
        for splits, (squares, nodes) in enumerate(zip(self.squares, self.nodes, strict=True)):
            if not len(squares):
                continue
            east, north = x[left] * 2**splits, y[left] * 2**splits
            key = north.astype(np.int64) * _ROW + east.astype(np.int64)
            square = np.minimum(np.searchsorted(squares, key), len(squares) - 1)
            here = squares[square] == key
            east, north = east[here] % 1 * 2, north[here] % 1 * 2
            corner = square[here] * 9 + north.astype(int) * 3 + east.astype(int)
            east, north = (east % 1).astype(values.dtype)[:, None], (north % 1).astype(values.dtype)[:, None]
            a, b, c, d = (values[nodes.ravel()[corner + step]] for step in (0, 1, 3, 4))
            result[left[here]] = (a + (b - a) * east) * (1 - north) + (c + (d - c) * east) * north
            left = left[~here]
        return result


def build_lattice(
    bounds: Bounds,
    wanted: Wanted,
    evaluate: Callable[[Floats, Floats], Floats],
    judged: Callable[[Floats], Floats],
    most_nodes: int,
) -> tuple[Lattice, Floats]:
    """The lattice, and what `evaluate` gave at its nodes. `judged` turns that into the logs that must
    interpolate well. Splitting stops before it would pass `most_nodes`."""
    origin = np.array(bounds[:2])
    extent = np.maximum(np.array(bounds[2:]) - origin, 1e-4)
    km = extent * KM_PER_DEGREE * [math.cos(math.radians(origin[1] + extent[1] / 2)), 1]
    counts = np.ceil(km / WIDEST_KM).astype(int)
    side = extent / counts
    open_ = np.array([(east, north) for north in range(counts[1]) for east in range(counts[0])])
    known: dict[tuple[int, int], int] = {}
    values: list[Floats] = []
    logs: list[Floats] = []
    squares, nodes, unsettled = [], [], 0.0
    for splits in range(_SPLITS + 1):
        low, high = (origin + (open_ + edge) * side / 2**splits for edge in (-1e-3, 1 + 1e-3))
        open_ = open_[wanted(*low.T, *high.T)]
        if not len(open_):
            break
        before = len(known)
        places = (open_[:, None] * 2 + _NINE).reshape(-1, 2) * (_FINEST >> (splits + 1))
        nine = np.array([known.setdefault((e, n), len(known)) for e, n in places.tolist()]).reshape(-1, 9)
        lon, lat = (origin + np.array(list(known)) * side / _FINEST).T
        values.append(evaluate(lon[before:], lat[before:]))
        logs.append(judged(values[-1]))
        found = np.concatenate(logs)[nine]
        error = np.abs(_FROM_CORNERS @ found[:, [0, 2, 6, 8]] - found).max(axis=(1, 2))
        rough = error > TOLERANCE
        if splits == _SPLITS or len(known) + 16 * rough.sum() > most_nodes:
            unsettled, rough = float(error[rough].max(initial=0)), np.zeros_like(rough)
        keys = open_[~rough] @ [1, _ROW]
        squares.append(np.sort(keys))
        nodes.append(nine[~rough][np.argsort(keys)])
        open_ = (open_[rough, None] * 2 + _NINE[[0, 1, 3, 4]]).reshape(-1, 2)
    frame = [tuple(pair.tolist()) for pair in (origin, side, counts)]
    lattice = Lattice(frame[0], frame[1], frame[2], tuple(squares), tuple(nodes), lon, lat, unsettled)
    return lattice, np.concatenate(values)


def holding(lon: Floats, lat: Floats) -> Wanted:
    """For a list of sites."""

    def wanted(west: Floats, south: Floats, east: Floats, north: Floats) -> Bools:
        boxes = zip(west, south, east, north, strict=True)
        return np.array(
            [((lon >= w) & (lon <= e) & (lat >= s) & (lat <= n)).any() for w, s, e, n in boxes], bool
        )

    return wanted
