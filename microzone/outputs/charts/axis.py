"""The range of a chart's axis, and its ticks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from microzone.arrays import Floats

_MARGIN = 0.05  # of the values' range, at each end
_FAR = 50.0  # in lengths of the axis: well off the chart, yet a number that every PDF viewer can draw
_MOST_LOG_TICKS = 10


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    log: bool = False
    names: Sequence[str] = ()  # of the values 0, 1, 2 and so on
    whole: bool = False  # it counts things, so it has no ticks between whole numbers

    @classmethod
    def around(cls, values: Floats, log: bool = False, from_zero: bool = False) -> "Axis":
        """With a margin, except at the zero on which bars stand.

        >>> Axis.around(np.array([0, 10, np.nan])), Axis.around(np.array([0, 10]), from_zero=True).low
        (Axis(low=-0.5, high=10.5, log=False, names=(), whole=False), 0.0)
        """
        values = values[np.isfinite(values)]
        values = np.log10(values[values > 0]) if log else values
        low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
        margin = _MARGIN * (high - low)
        if high - low <= 1e-9 * max(abs(low), abs(high)):
            margin = 0.5 if log or not high else _MARGIN * abs(high)
        if log:
            return cls(10 ** (low - margin), 10 ** (high + margin), log)
        return cls(0.0 if from_zero and low == 0 else low - margin, high + margin)

    def share(self, values: ArrayLike) -> Floats:
        """0 at the low end and 1 at the high. On a logarithmic axis, zero lies far below the low end."""
        at = np.concatenate([(self.low, self.high), np.ravel(values)]).astype(float)
        if self.log:
            at = np.log10(np.maximum(at, np.finfo(float).tiny))
        return np.clip((at[2:] - at[0]) / (at[1] - at[0]), -_FAR, _FAR)

    def ticks(self, most: int) -> list[tuple[float, str]]:
        """Round values, with their labels.

        >>> [label for _, label in Axis(-0.1, 0.62).ticks(5)]
        ['0', '0.2', '0.4', '0.6']
        >>> [label for _, label in Axis(0.08, 6, log=True).ticks(5)]
        ['0.1', '0.2', '0.5', '1', '2', '5']
        """
        if self.names:
            return list(enumerate(self.names))
        low, high = sorted((self.low, self.high))
        wide = self.log and math.log10(high / low) >= 0.8
        values = _powers(low, high) if wide else _multiples(low, high, max(most, 3))
        if self.whole and not self.log:
            values = [value for value in values if abs(value - round(value)) < 1e-9]
        slack = 1e-9 * (low if self.log else high - low)
        return [(value, tick_label(value)) for value in values if low - slack <= value <= high + slack]

    def minor_ticks(self) -> list[float]:
        """From 2 to 9 times each power of ten, on a logarithmic axis that has room for them."""
        low, high = sorted((self.low, self.high))
        if not self.log or high / low > 1e7:
            return []
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
        return [
            at for power in powers for digit in range(2, 10) if low <= (at := digit * 10.0**power) <= high
        ]


def _multiples(low: float, high: float, most: int) -> list[float]:
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(size * power for size in (1, 2, 2.5, 5, 10) if (high - low) / (size * power) <= most + 1e-9)
    return [count * step for count in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _powers(low: float, high: float) -> list[float]:
    decades = math.log10(high / low)
    stride = math.ceil(decades / _MOST_LOG_TICKS)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    digits = (1, 2, 5) if decades < 2.7 else (1,)
    return [float(f"{digit}e{power}") for power in powers if power % stride == 0 for digit in digits]


def tick_label(value: float) -> str:
    """Plain numbers: 0.001 reads more easily than a power of ten.

    >>> [tick_label(value) for value in (0.0002, 1e-06, 2000.0, 250000.0, 0.30000000000000004)]
    ['0.0002', '1e-6', '2000', '250,000', '0.3']
    """
    if 1e4 <= abs(value) < 1e9 and abs(value - round(value)) < 1e-6:
        return f"{value:,.0f}"
    return f"{value:.10g}".replace("e-0", "e-")
