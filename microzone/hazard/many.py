"""Curves at a long list of sites, from a lattice where that is less work."""

from collections.abc import Sequence

import numpy as np

from microzone.arrays import Floats, batches
from microzone.hazard.branches import HazardCurves, Paths
from microzone.hazard.curves import level_at
from microzone.hazard.lattice import WIDEST_KM, build_lattice, holding
from microzone.sources.earth import KM_PER_DEGREE

_SITES_A_SQUARE = 30  # fewer do not repay a square's nodes
_AT_ONCE = 250
_NEVER = 1e-12  # keeps the log of a rate of zero finite


def many_curves(
    paths: Paths, lon: Floats, lat: Floats, return_periods_yr: Sequence[float]
) -> tuple[HazardCurves, int]:
    """The mean and the fractiles, and how many nodes they were interpolated from: 0 if they were not."""
    calculator, targets = paths.calculator, 1 / np.array(return_periods_yr or (475, 2475))

    def evaluate(lon: Floats, lat: Floats) -> Floats:
        found = (paths.curves(lon[some], lat[some]) for some in batches(len(lon), _AT_ONCE))
        return np.concatenate([np.stack([one.mean, *one.fractiles.values()], axis=1) for one in found])

    def judged(rates: Floats) -> Floats:
        values = [
            np.clip(level_at(levels, rates[..., calculator.columns[imt]], targets), levels[0], levels[-1])
            for imt, levels in calculator.levels.items()
        ]
        return np.log(np.hstack(values)).reshape(len(rates), -1)

    def curves(rates: Floats) -> HazardCurves:
        return HazardCurves(
            rates[:, 0], {}, dict(zip(paths.fractiles, rates.swapaxes(0, 1)[1:], strict=True))
        )

    squares = np.unique(
        np.floor(np.column_stack([lon - lon.min(), lat - lat.min()]) * KM_PER_DEGREE / WIDEST_KM), axis=0
    )
    if len(lon) >= _SITES_A_SQUARE * len(squares):
        bounds = lon.min(), lat.min(), lon.max(), lat.max()
        lattice, rates = build_lattice(bounds, holding(lon, lat), evaluate, judged, len(lon) // 2)
        if not lattice.unsettled:
            logs = lattice.interpolate(np.log(rates + _NEVER).reshape(len(rates), -1), lon, lat)
            found = np.exp(logs).reshape(len(lon), *rates.shape[1:]) - _NEVER
            return curves(np.where(found > _NEVER, found, 0)), len(rates)
    return curves(evaluate(lon, lat)), 0
