"""The distance to the nearest of many points.

It is about as fast as SciPy's k-d tree, which takes longer to import than this takes for a whole city."""

import numpy as np

from microzone.arrays import Floats

_PAIRS_AT_ONCE = 40_000


def nearest_distance(x: Floats, y: Floats, to_x: Floats, to_y: Floats) -> Floats:
    """From each point (x, y) to the nearest (to_x, to_y). It is exact.

    >>> nearest_distance(np.array([0.0, 9.0]), np.zeros(2), np.array([3.0, 9.0]), np.array([4.0, 1.0]))
    array([5., 1.])
    """
    if len(x) < 2 or len(x) * len(to_x) <= _PAIRS_AT_ONCE:
        return np.sqrt(((to_x[:, None] - x) ** 2 + (to_y[:, None] - y) ** 2).min(axis=0))
    west, east, south, north = x.min(), x.max(), y.min(), y.max()
    # A target cannot be the nearest if the box's nearest side is farther from it than its farthest corner
    # is from another target.
    off_x, off_y = np.abs(to_x - (west + east) / 2), np.abs(to_y - (south + north) / 2)
    half_x, half_y = (east - west) / 2, (north - south) / 2
    least = np.maximum(off_x - half_x, 0) ** 2 + np.maximum(off_y - half_y, 0) ** 2
    near = least <= ((off_x + half_x) ** 2 + (off_y + half_y) ** 2).min()
    order = np.argpartition(x if half_x > half_y else y, len(x) // 2)
    distance = np.empty(len(x))
    for half in (order[: len(x) // 2], order[len(x) // 2 :]):
        distance[half] = nearest_distance(x[half], y[half], to_x[near], to_y[near])
    return distance
