"""Ranking places for relief camps and stores. The scores are our judgement."""

import numpy as np

from microzone.arrays import Floats, Ints
from microzone.risk.construction import CLASSES
from microzone.risk.damage import DESTROYED_FROM_GRADE, grade_shares

STORE_REACH = 3  # times a camp's: a store is reached by lorry


def ground_safety(intensity: Floats, liquefaction_index: Floats, slope_deg: Floats) -> Floats:
    """From 0 to 1: the chance that an ordinary concrete building stays usable, reduced for liquefaction and
    for steep ground. A place where either is not known (NaN) takes the mean of the others."""
    grades = grade_shares(intensity, np.array(CLASSES["concrete_low_code"].vulnerability))
    usable = grades[:DESTROYED_FROM_GRADE].sum(axis=0)
    firm = 1 - 0.9 * np.clip(_filled(liquefaction_index) / 15, 0, 1)
    level = 1 - 0.9 * np.clip((_filled(slope_deg) - 5) / 25, 0, 1)
    return usable * firm * level


def _filled(values: Floats) -> Floats:
    return np.nan_to_num(values, nan=0 if np.isnan(values).all() else float(np.nanmean(values)))


def within_reach(places_m: Floats, people_m: Floats, people: Floats, reach_m: float) -> Floats:
    """The people within a straight-line distance of each place. Both sets of points are n x 2."""
    order = np.argsort(people_m[:, 0], kind="stable")
    east_m, north_m, people = people_m[order, 0], people_m[order, 1], people[order]
    totals = []
    for east, north in places_m:
        strip = slice(
            np.searchsorted(east_m, east - reach_m), np.searchsorted(east_m, east + reach_m, "right")
        )
        totals.append(
            people[strip] @ ((east_m[strip] - east) ** 2 + (north_m[strip] - north) ** 2 <= reach_m**2)
        )
    return np.array(totals)


def spread_ranks(places_m: Floats, score: Floats, reach_m: float) -> Ints:
    """Best first, but spread out: a site near a better one is ranked after all the others.

    >>> spread_ranks(np.array([[0, 0], [100, 0], [5000, 0]]), np.array([9.0, 8, 1]), 2000).tolist()
    [1, 3, 2]
    """
    order = np.argsort(-np.nan_to_num(score), kind="stable")
    deferred = ~(score > 0)
    first = []
    for place in order:
        if not deferred[place]:
            first.append(place)
            deferred |= ((places_m - places_m[place]) ** 2).sum(axis=1) <= reach_m**2
    ranks = np.empty(len(score), int)
    ranks[np.r_[first, order[~np.isin(order, first)]].astype(int)] = np.arange(1, len(score) + 1)
    return ranks


def rank_sites(
    places_m: Floats, safety: Floats, people_m: Floats, displaced: Floats, reach_m: float
) -> tuple[Ints, Ints, Floats]:
    """Each place's rank as a camp and as a store, and the displaced people within a camp's reach."""
    near, far = (within_reach(places_m, people_m, displaced, times * reach_m) for times in (1, STORE_REACH))
    # One more person keeps the safety in the order when nobody is displaced.
    camps = spread_ranks(places_m, safety * (near + 1), reach_m)
    return camps, spread_ranks(places_m, safety**2 * (far + 1), STORE_REACH * reach_m), near
