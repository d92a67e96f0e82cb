"""Hazard curves on a lattice over a city."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from microzone.arrays import Bools, Floats
from microzone.engine.job import City
from microzone.errors import InputError
from microzone.hazard.curves import level_at, levels_for, rate_at
from microzone.hazard.lattice import Lattice, build_lattice
from microzone.hazard.model import HazardModel
from microzone.hazard.poisson import chance_of_at_least_one
from microzone.hazard.psha import Calculator
from microzone.hazard.site import by_measure
from microzone.imt import unit
from microzone.study.hazard import Hazard

MOST_NODES = 30_000
_LEAST_CHANCE = 1e-9


@dataclass(frozen=True, eq=False)
class HazardField:
    lattice: Lattice
    annual_rates: Mapping[str, Floats]  # by measure: by node, by level

    def ln_levels(self, imt: str, annual_rates: Sequence[float] | Floats) -> Floats:
        """By node, by rate."""
        return _ln_levels(imt, self.annual_rates[imt], np.array(annual_rates))


def mapped_logs(annual_rates: Mapping[str, Floats], settings: Hazard) -> Floats:
    """By site: the log of each measure at each return period, and then that of the chance of exceedance."""
    targets = 1 / np.array(settings.return_periods_yr)
    logs = [_ln_levels(imt, annual_rates[imt], targets) for imt in settings.imts]
    for imt in settings.imts:
        if (annual_rates[imt][:, -1] > targets.min()).any():
            raise InputError(
                f"{imt} exceeds {levels_for(imt)[-1]:.0f} {unit(imt)} more often than once in "
                f"{1 / targets.min():g} years. No ground shakes so hard: check the sources' rates and depths."
            )
    if settings.exceedance_pga_g:
        rate = rate_at(levels_for("PGA"), annual_rates["PGA"], settings.exceedance_pga_g)
        logs.append(
            np.log(np.maximum(chance_of_at_least_one(rate, settings.exposure_yr), _LEAST_CHANCE))[:, None]
        )
    return np.hstack(logs)


def compute_field(model: HazardModel, city: City, settings: Hazard) -> HazardField:
    calculator = Calculator(model, {imt: levels_for(imt) for imt in settings.imts})
    # A cell's centre can lie outside the outline, but never by as much as a cell.
    size_m = city.grid.cell_size_m
    widened = city.outline.simplify(size_m).buffer(2.5 * size_m, quad_segs=2).segmentize(2000)
    outline = shapely.transform(widened, lambda xy: np.column_stack(city.grid.to_lonlat(*xy.T)))
    shapely.prepare(outline)

    def wanted(*bounds: Floats) -> Bools:
        return shapely.intersects(outline, shapely.box(*bounds))

    def judged(rates: Floats) -> Floats:
        logs = mapped_logs(by_measure(rates, calculator), settings)
        # Shaking under a thousandth of g, or a chance under 0.1%, need not be right to 1% of itself.
        logs = np.log(np.exp(logs) + 1e-3)
        # A rate changes about three times as fast as a level.
        return np.column_stack([logs[:, :-1], logs[:, -1] / (3 if settings.exceedance_pga_g else 1)])

    lattice, rates = build_lattice(outline.bounds, wanted, calculator.mean, judged, MOST_NODES)
    return HazardField(lattice, by_measure(rates.astype(np.float32), calculator))


def _ln_levels(imt: str, rates: Floats, targets: Floats) -> Floats:
    levels = levels_for(imt)
    return np.log(np.clip(level_at(levels, rates, targets), levels[0], levels[-1]))
