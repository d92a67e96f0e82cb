"""How often each magnitude occurs."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from microzone.arrays import Bools, Floats

RIGIDITY_PA = 3e10
BRANCHES = ((-1, 0.32), (0, 0.36), (1, 0.32))  # standard deviations and weights: Nath & Thingbaijam (2012)


def moment_nm(magnitude: Floats | float) -> Floats:
    """Hanks & Kanamori (1979)."""
    return 10 ** (1.5 * np.asarray(magnitude, float) + 9.05)


def slip_moment_rate_nm(area_km2: float, slip_rate_mm_yr: float) -> float:
    """
    >>> f"{slip_moment_rate_nm(25 * 12, 2):.2g}"
    '1.8e+16'
    """
    return RIGIDITY_PA * area_km2 * 1e6 * slip_rate_mm_yr / 1000


@dataclass(frozen=True, eq=False)
class Recurrence:
    magnitudes: Floats  # Mw, rising; the middles of bins
    annual_rates: Floats  # of each, not cumulative

    @property
    def annual_rate(self) -> float:
        return float(self.annual_rates.sum())

    @property
    def moment_rate_nm(self) -> float:
        return float(self.annual_rates @ moment_nm(self.magnitudes))

    def scaled(self, factor: float) -> "Recurrence":
        return Recurrence(self.magnitudes, self.annual_rates * factor)

    def only(self, chosen: Bools) -> "Recurrence":
        return Recurrence(self.magnitudes[chosen], self.annual_rates[chosen])


def tabulated(magnitudes: Sequence[float] | Floats, annual_rates: Sequence[float] | Floats) -> Recurrence:
    """Rates of the same magnitude add. One magnitude alone is a table of one row."""
    distinct, index = np.unique(np.round(magnitudes, 6), return_inverse=True)
    rates = np.bincount(index, annual_rates).astype(float)
    return Recurrence(distinct[rates > 0], rates[rates > 0])


def mixture(parts: Iterable[Recurrence]) -> Recurrence:
    listed = list(parts)
    return tabulated(
        np.concatenate([p.magnitudes for p in listed]), np.concatenate([p.annual_rates for p in listed])
    )


def gutenberg_richter(a: float, b: float, m_min: float, m_max: float, step: float = 0.1) -> Recurrence:
    """10^(a - b M) earthquakes a year at or above M, less those above `m_max`.

    >>> gutenberg_richter(4, 1, 5, 7, step=1).annual_rates.round(4).tolist()
    [0.09, 0.009]
    """
    return _binned(lambda m: -(10.0 ** (a - b * m)), m_min, m_max, step)


@dataclass(frozen=True)
class Exponential:
    """A truncated Gutenberg-Richter law, whose uncertain parameters can be moved."""

    a: float
    b: float
    m_min: float
    m_max: float

    @property
    def moment_rate_nm(self) -> float:
        power = (1.5 - self.b) or 1e-9
        span = 10 ** (power * self.m_max) - 10 ** (power * self.m_min)
        return self.b / power * 10 ** (self.a + 9.05) * span

    def with_same_moment(self, b: float, m_max: float) -> "Exponential":
        ratio = self.moment_rate_nm / Exponential(self.a, b, self.m_min, m_max).moment_rate_nm
        return Exponential(self.a + math.log10(ratio), b, self.m_min, m_max)

    def binned(self, step: float = 0.1) -> Recurrence:
        return gutenberg_richter(self.a, self.b, self.m_min, self.m_max, step)

    def averaged(self, b_sd: float, m_max_sd: float, step: float = 0.1) -> Recurrence:
        """The mean over three values of Mmax and three of b. Moving Mmax leaves a alone; moving b keeps
        the moment rate (Ackerley's reading of the published tree). Right for the mean hazard only."""
        parts = []
        for shift, weight in BRANCHES:
            law = Exponential(self.a, self.b, self.m_min, self.m_max + shift * m_max_sd)
            tilted = [law.with_same_moment(self.b + tilt * b_sd, law.m_max) for tilt, _ in BRANCHES]
            parts.append(_weighted_sum(tilted, [weight * share for _, share in BRANCHES], step))
        return mixture(parts)


def _weighted_sum(laws: Sequence[Exponential], weights: Sequence[float], step: float) -> Recurrence:
    """Of laws that span the same magnitudes."""
    a, b = np.array([(law.a, law.b) for law in laws]).T
    return _binned(lambda m: -(10.0 ** (a - b * m[:, None])) @ weights, laws[0].m_min, laws[0].m_max, step)


def characteristic(b: float, m_min: float, m_max: float, step: float = 0.1) -> Recurrence:
    """Youngs & Coppersmith (1985), in proportion only: exponential up to half a unit below `m_max`, then
    level at the density that the exponential has one unit lower still."""
    corner = m_max - 0.5
    level = b * math.log(10) * 10 ** (-b * (corner - 1))
    return _binned(
        lambda m: level * np.maximum(m - corner, 0) - 10.0 ** (-b * np.minimum(m, corner)), m_min, m_max, step
    )


def normal(mean: float, sd: float, m_min: float, m_max: float, step: float = 0.1) -> Recurrence:
    """A bell about one magnitude, in proportion only."""
    erf = np.vectorize(math.erf)
    return _binned(lambda m: erf((m - mean) / (sd * math.sqrt(2))), m_min, m_max, step)


def balanced(
    law: Callable[[float, float], Recurrence], m_min: float, step: float, rate_nm: float
) -> Recurrence:
    """`law(m_min, step)`, scaled so that all its earthquakes from magnitude 0 up release a moment rate."""
    return law(m_min, step).scaled(rate_nm / law(0.0, 0.01).moment_rate_nm)


def _binned(cumulative: Callable[[Floats], Floats], m_min: float, m_max: float, step: float) -> Recurrence:
    """The last bin is narrower when the range is not a whole number of steps."""
    edges = np.append(m_min + step * np.arange(max(math.ceil((m_max - m_min) / step - 1e-6), 1)), m_max)
    below = cumulative(edges)
    bins = Recurrence(((edges[:-1] + edges[1:]) / 2).round(6), below[1:] - below[:-1])
    return bins.only(bins.annual_rates > 0)
