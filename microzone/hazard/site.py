"""All that is worked out about the rock hazard at single sites."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from microzone.arrays import Floats
from microzone.hazard.branches import HazardCurves, Paths
from microzone.hazard.curves import level_at, levels_for
from microzone.hazard.disaggregation import Disaggregation, disaggregate
from microzone.hazard.model import HazardModel
from microzone.hazard.psha import Calculator


@dataclass(frozen=True, eq=False)
class SiteHazard:
    """Curves are yearly rates at `levels`, by measure. Values are by return period: 0 or infinite where the
    curve does not reach it."""

    levels: Mapping[str, Floats]
    return_periods_yr: Sequence[float]
    mean: Mapping[str, Floats]
    by_source: Mapping[str, Mapping[str, Floats]]
    fractiles: Mapping[float, Mapping[str, Floats]]
    disaggregation: Mapping[str, Sequence[Disaggregation]]

    def values(self, imt: str, fractile: float | None = None) -> Floats:
        rates = (self.mean if fractile is None else self.fractiles[fractile])[imt]
        return level_at(self.levels[imt], rates, 1 / np.array(self.return_periods_yr))


def by_measure(rates: Floats, calculator: Calculator) -> dict[str, Floats]:
    """Also removes the rises of one part in ten million that rounding leaves on a curve's flat top."""
    return {
        imt: np.minimum.accumulate(rates[..., columns], axis=-1)
        for imt, columns in calculator.columns.items()
    }


def one_site(
    curves: HazardCurves, site: int, calculator: Calculator, return_periods_yr: Sequence[float]
) -> SiteHazard:
    return SiteHazard(
        calculator.levels,
        return_periods_yr,
        by_measure(curves.mean[site], calculator),
        {name: by_measure(r[site], calculator) for name, r in curves.by_source.items() if r[site].any()},
        {level: by_measure(rates[site], calculator) for level, rates in curves.fractiles.items()},
        {},
    )


def site_hazards(
    model: HazardModel,
    lon: Floats,
    lat: Floats,
    imts: Sequence[str],
    return_periods_yr: Sequence[float],
    fractiles: Sequence[float] = (),
    spectrum_periods_s: Sequence[float] = (),
    disaggregated: Sequence[str] = ("PGA",),
) -> list[SiteHazard]:
    """The spectrum's periods get a mean curve only."""
    others = [imt for period in spectrum_periods_s if (imt := f"SA({float(period)})") not in imts]
    levels, mean_only = ({imt: levels_for(imt) for imt in names} for names in (imts, others))
    paths = Paths(model, levels, fractiles, mean_only=mean_only)
    curves = paths.curves(lon, lat)

    def without_spectrum(rates: Mapping[str, Floats]) -> dict[str, Floats]:
        return {imt: rates[imt] for imt in imts}

    found = []
    for site in range(len(lon)):
        one = one_site(curves, site, paths.calculator, return_periods_yr)
        by_source = {name: without_spectrum(rates) for name, rates in one.by_source.items()}
        targets = {imt: np.clip(one.values(imt), *one.levels[imt][[0, -1]]) for imt in disaggregated}
        found.append(
            replace(
                one,
                by_source={name: own for name, own in by_source.items() if np.any(list(own.values()))},
                fractiles={level: without_spectrum(rates) for level, rates in one.fractiles.items()},
                disaggregation=disaggregate(model, float(lon[site]), float(lat[site]), targets),
            )
        )
    return found
