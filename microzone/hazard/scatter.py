"""The chance that shaking is more than z standard deviations above its median."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from microzone.arrays import Floats

_ENTRIES = 2**15
_NO_LIMIT = 9.0  # the chance beyond is 1e-19


@dataclass(frozen=True)
class Scatter:
    """A normal distribution, cut off and scaled back to a total of 1. Cut at 0, only the median is left.

    >>> [round(float(p), 3) for p in Scatter(3).chance_above(np.array([-4.0, 1.0, 3.0]))]
    [1.0, 0.158, 0.0]
    """

    cut: float = 3.0
    both_tails: bool = True

    @property
    def limits(self) -> tuple[float, float]:
        high = min(self.cut, _NO_LIMIT)
        return -high if self.both_tails else -_NO_LIMIT, high

    def chance_above(self, z: Floats) -> Floats:
        """From a table, which is five times as fast as the error function and within 0.1% to 3 sigma."""
        if self.cut == 0:
            return (z < 0).astype(np.float32)
        low, high = self.limits
        scale = (_ENTRIES - 1) / (high - low)
        place = z * scale
        place += 0.5 - low * scale
        return _table(low, high).take(place.astype(np.intp), mode="clip")


@cache
def _table(low: float, high: float) -> Floats:
    tail = np.fromiter(map(math.erfc, (np.linspace(low, high, _ENTRIES) / math.sqrt(2)).tolist()), float)
    return ((tail - tail[-1]) / (tail[0] - tail[-1])).astype(np.float32)
