"""Curves at sites from every path through the logic trees: their mean, its parts and their fractiles."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from microzone.arrays import Floats
from microzone.hazard.model import HazardModel
from microzone.hazard.psha import Calculator
from microzone.sources.source import Source

Alternatives = Sequence[tuple[float, Sequence[Source]]]  # source models, each with its weight
_MOST_PATHS = 1000  # more are gathered into this many of equal weight


@dataclass(frozen=True, eq=False)
class HazardCurves:
    """Yearly rates by site, with the levels of every measure in turn."""

    mean: Floats
    by_source: Mapping[str, Floats]  # they add to the mean of the rates
    fractiles: Mapping[float, Floats]


class Paths:
    """Each tectonic region takes one of its models, whatever the others take.

    With `mean_over_yr`, the mean is that of the chances in so many years, as OpenQuake's is by default.
    The measures of `mean_only` come after those of `levels`, and their fractiles are NaN.
    """

    def __init__(
        self,
        model: HazardModel,
        levels: Mapping[str, Floats],
        fractiles: Sequence[float] = (),
        alternatives: Alternatives | None = None,
        mean_over_yr: float | None = None,
        mean_only: Mapping[str, Floats] | None = None,
    ) -> None:
        self.alternatives = alternatives or [(1.0, model.sources)]
        self.fractiles, self.mean_over_yr = fractiles, mean_over_yr
        every = list(dict.fromkeys(source for _, sources in self.alternatives for source in sources))
        self.calculator = Calculator(
            replace(model, sources=every), {**levels, **(mean_only or {})}, bool(fractiles or mean_over_yr)
        )
        self._ranked = sum(map(len, levels.values()))  # the columns that get fractiles

    def curves(self, lon: Floats, lat: Floats) -> HazardCurves:
        users: dict[Source, list[int]] = defaultdict(list)
        for number, (_, sources) in enumerate(self.alternatives):
            for source in sources:
                users[source].append(number)
        by_source: dict[str, Floats] = {}
        by_region: list[dict[str, Floats]] = [{} for _ in self.alternatives]
        for source, rates in self._of_sources(lon, lat):
            numbers = users[source]
            weight = sum(self.alternatives[number][0] for number in numbers)
            by_source[source.name] = by_source.get(source.name, 0) + weight * rates.sum(axis=1)
            for regions in (by_region[number] for number in numbers):
                regions[source.region.casefold()] = regions.get(source.region.casefold(), 0) + rates
        mean = sum(by_source.values(), np.zeros((len(lon), self.calculator.width)))
        useful = {name: rates for name, rates in by_source.items() if rates.any()}
        if not self.calculator.by_branch or not useful:
            return HazardCurves(mean, useful, dict.fromkeys(self.fractiles, mean))
        choices = [[self._choice(*item) for item in regions.items()] for regions in by_region]
        if self.mean_over_yr:
            mean = self._mean_of_chances(choices, self.mean_over_yr)
        found = np.array([self._fractiles(choices, site) for site in range(len(lon)) if self.fractiles])
        return HazardCurves(
            mean, useful, {level: found[:, place] for place, level in enumerate(self.fractiles)}
        )

    def _of_sources(self, lon: Floats, lat: Floats) -> Iterator[tuple[Source, Floats]]:
        for family in self.calculator.families:
            yield from zip(family.members, self.calculator.of_family(family, lon, lat), strict=True)

    def _choice(self, region: str, weighted: Floats) -> tuple[Floats, Floats]:
        """A region's rates by site, by branch, and its branches' weights."""
        weights = np.zeros(weighted.shape[1:])
        for row, by_imt in zip(weights, self.calculator.weights(region).values(), strict=True):
            for imt, weight in by_imt.items():
                row[self.calculator.columns[imt]] = weight
        return weighted / np.where(weights > 0, weights, 1), weights

    def _mean_of_chances(self, choices: list[list[tuple[Floats, Floats]]], years: float) -> Floats:
        """Worked in logs, so that neither a certainty nor a tiny chance is lost to rounding."""
        with np.errstate(divide="ignore"):
            ln_none = [
                sum(_ln_mean_exp(-rates * years, weights) for rates, weights in regions)
                for regions in choices
            ]
            weights = np.array([[weight] for weight, _ in self.alternatives])
            mean = _ln_mean_exp(np.stack(np.broadcast_arrays(*ln_none), axis=1), weights / weights.sum())
            return np.abs(mean) / years

    def _fractiles(self, choices: list[list[tuple[Floats, Floats]]], site: int) -> Floats:
        width = self._ranked
        all_rates, all_weights = [], []
        for (weight, _), regions in zip(self.alternatives, choices, strict=True):
            rates: Floats = np.zeros((width, 1))
            weights: Floats = np.ones((width, 1))
            for by_site, by_branch in regions:
                more, shares = by_site[site, :, :width], by_branch[:, :width]
                if more.any():
                    if rates.shape[1] > _MOST_PATHS:
                        rates = _quantiles(rates, weights, (np.arange(_MOST_PATHS) + 0.5) / _MOST_PATHS)
                        weights = np.full(rates.shape, 1 / _MOST_PATHS)
                    rates = (rates[:, :, None] + more.T[:, None]).reshape(width, -1)
                    weights = (weights[:, :, None] * shares.T[:, None]).reshape(width, -1)
            all_rates.append(rates)
            all_weights.append(weights * weight)
        found = _quantiles(np.hstack(all_rates), np.hstack(all_weights), np.array(self.fractiles)).T
        return np.pad(found, ((0, 0), (0, self.calculator.width - width)), constant_values=np.nan)


def _ln_mean_exp(logs: Floats, weights: Floats) -> Floats:
    """Over axis 1."""
    top = np.where(weights > 0, logs, -np.inf).max(axis=1)
    return top + np.log1p((weights * np.expm1(np.minimum(logs - top[:, None], 0))).sum(axis=1))


def _quantiles(values: Floats, weights: Floats, wanted: Floats) -> Floats:
    """Of each row: straight lines between the values, each set at the weight of it and all below it."""
    found = []
    for row, shares in zip(values, weights, strict=True):
        order = np.argsort(row)
        order = order[shares[order] > 0]
        found.append(np.interp(wanted, np.cumsum(shares[order]), row[order]))
    return np.array(found)
