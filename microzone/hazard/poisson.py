"""From yearly rates to chances in a span of years, for events that come at random."""

import math

import numpy as np

from microzone.arrays import Floats


def chance_of_at_least_one(annual_rate: Floats | float, years: float) -> Floats:
    """
    >>> round(float(chance_of_at_least_one(0.02, 30)), 5)
    0.45119
    """
    return -np.expm1(-np.asarray(annual_rate) * years)


def chance_of_exactly(count: int, annual_rate: float, years: float) -> float:
    """
    >>> round(chance_of_exactly(1, 0.02, 30), 5)
    0.32929
    """
    expected = annual_rate * years
    if expected == 0:
        return float(count == 0)
    return math.exp(count * math.log(expected) - expected - math.lgamma(count + 1))


def gumbel_exceedance(a: float, b: float, mw: Floats | float, years: float) -> Floats:
    """The chance that the largest earthquake of `years` is above `mw`: Gumbel's first distribution, which
    follows from a yearly Gutenberg-Richter law with no upper limit.

    Args:
        a: The log10 of the yearly number of earthquakes above magnitude 0.
        b: The slope of the law.
        mw: The moment magnitude.
        years: The span of time.

    >>> round(float(gumbel_exceedance(4, 1, 6, 50)), 5)
    0.39347
    """
    return chance_of_at_least_one(10 ** (a - b * np.asarray(mw, float)), years)


def power_law_rate(level: Floats | float, c: float, p: float) -> Floats:
    """Yearly exceedances of a level, (level / c)^-p. The level `c` is exceeded once a year.

    Args:
        level: The level of shaking, in the unit of `c`.
        c: The level that is exceeded once a year.
        p: The slope of the curve in logarithms.

    >>> round(float(power_law_rate(0.1, c=0.01, p=2)), 6)
    0.01
    """
    return (np.asarray(level) / c) ** -p


def fit_power_law(levels: Floats, annual_rates: Floats) -> tuple[float, float]:
    """`c` and `p` by least squares in logs. A hazard curve bends, so the fit holds only among its points.

    Args:
        levels: Levels of shaking on a hazard curve.
        annual_rates: How often each is exceeded in a year.

    >>> np.round(fit_power_law(np.array([0.1, 0.2]), np.array([0.01, 0.0025])), 6).tolist()
    [0.01, 2.0]
    """
    slope, intercept = np.polyfit(np.log(levels), np.log(annual_rates), 1)
    return math.exp(-intercept / slope), float(-slope)
