"""The depth to rock that a measured resonance (the peak of an H/V spectral ratio) implies."""

import math
from dataclasses import replace

from microzone.site.borehole import Borehole, LogRules, linear_column
from microzone.site.waves import fundamental_frequency_hz

DEEPEST_ROCK_M = 2000.0
_TOLERANCE = 0.01  # in ln depth


def resonance_hz(log: Borehole, rules: LogRules) -> float:
    """Of the log, continued to rock. Soil that grades into rock has no peak, and gives its quarter wave."""
    column = linear_column(log, rules)
    peak_hz = fundamental_frequency_hz(column)
    return 1 / (4 * column.travel_time_s) if math.isnan(peak_hz) and column.depth_m else peak_hz


def rock_depth_m(log: Borehole, rules: LogRules, frequency_hz: float) -> float:
    """Where rock must lie for this log, continued by the rules, to resonate at that frequency.

    It is NaN if the log alone resonates lower than that, or if rock at 2 km is not deep enough.
    """
    from scipy.optimize import brentq

    def miss(ln_depth: float) -> float:
        return math.log(resonance_hz(replace(log, rock_depth_m=math.exp(ln_depth)), rules) / frequency_hz)

    # Doubling finds the shallowest answer, should the lowest clear peak jump from one mode to another.
    above = math.log(log.depth_m) + 1e-9
    if not miss(above) >= 0:
        return math.nan
    while above < math.log(DEEPEST_ROCK_M):
        below = min(above + math.log(2), math.log(DEEPEST_ROCK_M))
        if miss(below) <= 0:
            return math.exp(brentq(miss, above, below, xtol=_TOLERANCE))
        above = below
    return math.nan
