"""The places for the next boreholes, chosen among the cells."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from microzone.arrays import Floats
from microzone.grid.cells import Cells
from microzone.stages.city import GriddedCity
from microzone.stages.layers.cover import on_water
from microzone.zonation.survey import plan_survey

CORRELATION_M = 2000.0  # an assumption, for a city whose own measurements cannot tell

_BLOCKS = 700
_MOST_DRILLED = 1500
_LEAST_MEASURED = 30  # to trust the range of a variogram
_LEAST_VARIANCE = 0.01  # a place that is sure of its zone still counts, a 25th as much as the least sure


@dataclass(frozen=True, eq=False)
class SurveySites:
    places_m: Floats  # in the order of drilling
    variance_removed: Floats
    correlation_m: float


def choose_sites(city: GriddedCity) -> SurveySites | None:
    """A place matters by its people, by the uncertainty of its Vs30, and by how near it is to changing zone.
    The city is taken in blocks, each of which offers one cell of dry land."""
    job = city.tiles.job
    if not (count := job.study.index.survey.boreholes):
        return None
    krigings = [each for each in (city.borehole_kriging, *city.vs30_krigings) if each]
    drilled_m = np.concatenate([np.empty((0, 2)), *(each.residuals.points_m for each in krigings)])
    ranges_m = [each.variogram.range_m / 3 for each in krigings if len(each.ln_trend) >= _LEAST_MEASURED]
    side_m = math.sqrt(job.city.outline.area / max(_BLOCKS, 4 * count))
    candidates = _best_of_blocks(
        np.concatenate(city.tiles.gather(partial(_candidates, side_m, not krigings)))
    )
    if not len(candidates):
        return None
    correlation_m = max([*ranges_m, CORRELATION_M][0], side_m)
    thinned_m = drilled_m[:: len(drilled_m) // _MOST_DRILLED + 1]
    plan = plan_survey(candidates[:, 1:3], candidates[:, 4], count, correlation_m, thinned_m)
    if not len(plan.places):
        return None
    return SurveySites(candidates[plan.places, 1:3], plan.variance_removed, correlation_m)


def _candidates(side_m: float, by_sigma: bool, cells: Cells, known: Mapping[str, Floats]) -> Floats:
    """Rows of block, east, north, distance from the block's middle, and weight."""
    weights = np.nan_to_num(known["population"]) if "population" in known else np.ones(len(cells))
    if by_sigma and "vs30_sigma" in known:  # otherwise the plan itself allows for what is measured
        weights = weights * np.nan_to_num(known["vs30_sigma"], nan=0.35) ** 2
    if "top_zones_chance" in known:
        chance = np.nan_to_num(known["top_zones_chance"], nan=0.5)
        weights = weights * (chance * (1 - chance) + _LEAST_VARIANCE)
    (col, across), (row, up) = (np.divmod(metres, side_m) for metres in cells.xy_m)
    off_m = np.hypot(across - side_m / 2, up - side_m / 2).round(3)
    candidates = np.column_stack([col * 1e7 + row, *cells.xy_m, off_m, weights])
    return _best_of_blocks(candidates[~on_water(cells, known)])


def _best_of_blocks(candidates: Floats) -> Floats:
    """Each block's cell nearest to its middle, with the weight of them all."""
    candidates = candidates[np.lexsort(candidates.T[[1, 2, 3, 0]])]
    _, first, block = np.unique(candidates[:, 0], return_index=True, return_inverse=True)
    return np.column_stack([candidates[first, :4], np.bincount(block, candidates[:, 4])])
