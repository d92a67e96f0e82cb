"""Where the next boreholes would reduce the uncertainty of the ground most.

The error of the mapped ground is a Gaussian field. Sites are chosen one at a time: each is the one whose
measurement most lowers the kriging variance, summed over all places by how much each matters (the integrated
variance criterion). That needs no measured values, so a whole survey can be planned at once.
"""

from dataclasses import dataclass

import numpy as np

from microzone.arrays import Floats, Ints

# Shares of the error's variance, by assumption. The rest varies smoothly from place to place.
CITY_WIDE, LOCAL = 0.2, 0.15


@dataclass(frozen=True, eq=False)
class SurveyPlan:
    places: Ints  # in the order of drilling
    variance_removed: Floats  # the share of the weighted variance that is gone after each


def plan_survey(
    places_m: Floats,
    weights: Floats,
    count: int,
    correlation_m: float,
    drilled_m: Floats | None = None,
) -> SurveyPlan:
    """`weights` multiply each place's variance. `correlation_m` is the distance at which the smooth part's
    correlation has fallen to 1/e. The plan ends early when no place is left that would tell anything.

    >>> line = np.column_stack([np.arange(9) * 1000.0, np.zeros(9)])
    >>> plan_survey(line, np.ones(9), 1, 3000).places.tolist()
    [4]
    """

    def covariance(first: Floats, second: Floats) -> Floats:
        apart_m = np.abs((first @ [1, 1j])[:, None] - second @ [1, 1j])
        return CITY_WIDE + (1 - CITY_WIDE - LOCAL) * np.exp(-apart_m / correlation_m)

    left = covariance(places_m, places_m)
    if drilled_m is not None and len(drilled_m):
        towards = covariance(drilled_m, places_m)
        among = covariance(drilled_m, drilled_m) + LOCAL * np.eye(len(drilled_m))
        left -= towards.T @ np.linalg.solve(among, towards)
    at_first = weights @ (np.diag(left) + LOCAL)
    free = np.ones(len(weights), bool)
    places, gains = [], []
    for _ in range(count):
        variance = np.diag(left) + LOCAL
        gain = np.where(free, np.einsum("i,ij,ij->j", weights, left, left) / variance, 0)
        if not gain.max(initial=0) > 0:
            break
        best = int(np.argmax((gain / gain.max()).round(9)))
        places.append(best)
        gains.append(gain[best] / at_first)
        free[best] = False
        left -= np.outer(left[best], left[best] / variance[best])
    return SurveyPlan(np.array(places, int), np.cumsum(gains))
