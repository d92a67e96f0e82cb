"""Which earthquakes make a site's hazard: Bazzurro & Cornell (1999), BSSA 89."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from microzone.arrays import Floats
from microzone.hazard import tables
from microzone.hazard.model import Family, HazardModel, families
from microzone.hazard.psha import shares_of
from microzone.sources.ruptures import Pairs

MAGNITUDE_EDGES = np.arange(0, 10.6, 0.5)
EPSILON_EDGES = np.array([-math.inf, -1, 0, 1, 2, math.inf])
_DISTANCE_EDGES_KM = np.array([0, 10, 20, 30, 50, 75, 100, 150, 200, 300, 400, 500, 700, math.inf])


@dataclass(frozen=True, eq=False)
class Disaggregation:
    """Of one level at one site. Distance is to the rupture. Epsilon is that of the shaking that exceeds the
    level, so one rupture adds to every bin from its own threshold up."""

    level: float
    annual_rates: Floats  # by magnitude, by distance, by epsilon
    distance_edges_km: Floats
    by_source: Mapping[str, float]  # yearly rates, largest first
    outside: Mapping[str, float]  # by model: the rate that comes from beyond its range
    mean_magnitude: float
    mean_distance_km: float
    mean_epsilon: float  # of the thresholds

    @property
    def annual_rate(self) -> float:
        return float(self.annual_rates.sum())


def disaggregate(
    model: HazardModel, lon: float, lat: float, levels: Mapping[str, Floats]
) -> dict[str, list[Disaggregation]]:
    """For each measure, at each of its levels."""
    edges_km = _DISTANCE_EDGES_KM[: np.searchsorted(_DISTANCE_EDGES_KM, model.method.reach.farthest_km) + 1]
    edges_km = np.minimum(edges_km, model.method.reach.farthest_km)
    shape = len(MAGNITUDE_EDGES) - 1, len(edges_km) - 1
    sums = {imt: _Sums(values, shape) for imt, values in levels.items()}
    for family in families(model.sources, model.method):
        source = family.template
        weights = model.weights(source.region, list(levels))
        for pairs, shares in _seen_from(model, family, lon, lat):
            distance = pairs.distances_km["rrup_km"]
            ring = np.searchsorted(edges_km[1:-1], distance, "right")
            for binned, models in model.binned(pairs, list(weights)):
                rates = binned.by_row(ring, shape[1], shares)
                moments = binned.by_row(np.zeros_like(ring), 1, shares * distance)[0]
                for one in models:
                    for imt, weight in weights[one].items():
                        z = tables.deviates(one, imt, binned.context, levels[imt])
                        beyond = np.maximum(z[..., None], np.clip(EPSILON_EDGES, -99, 99).astype(np.float32))
                        above = model.method.scatter.chance_above(beyond) * weight
                        added = sums[imt].add(rates, moments, binned.context.magnitude, z, above)
                        sums[imt].by_source[source.name] += added.sum(axis=0)
                        sums[imt].outside[one.name] += added[one.outside(binned.context)].sum(axis=0)
    return {imt: list(found.finished(edges_km)) for imt, found in sums.items()}


class _Sums:
    def __init__(self, levels: Floats, shape: tuple[int, int]) -> None:
        self.levels = levels
        self.rates = np.zeros((*shape, len(levels), len(EPSILON_EDGES) - 1))
        self.moments = np.zeros((3, len(levels)))
        self.by_source: dict[str, Floats] = defaultdict(lambda: np.zeros(len(levels)))
        self.outside: dict[str, Floats] = defaultdict(lambda: np.zeros(len(levels)))

    def add(self, rates: Floats, rate_km: Floats, magnitude: Floats, z: Floats, above: Floats) -> Floats:
        """`rates` is by range of distance, by bin of ruptures; `above` by bin, level and epsilon edge. Gives
        what each bin adds to each level."""
        within = -np.diff(above).reshape(len(above), -1)
        group = np.searchsorted(MAGNITUDE_EDGES, magnitude + 1e-9) - 1
        for start, end in itertools.pairwise([0, *(np.flatnonzero(np.diff(group)) + 1), len(group)]):
            self.rates[group[start]] += (rates[:, start:end] @ within[start:end]).reshape(
                self.rates.shape[1:]
            )
        added = rates.sum(axis=0)[:, None] * above[..., 0]
        self.moments += magnitude @ added, rate_km @ above[..., 0], (added * z).sum(axis=0)
        return added

    def finished(self, edges_km: Floats) -> Iterator[Disaggregation]:
        def at(found: Mapping[str, Floats], place: int) -> dict[str, float]:
            ranked = sorted(found.items(), key=lambda item: -item[1][place])
            return {name: float(rates[place]) for name, rates in ranked if rates[place] > 0}

        for place, level in enumerate(self.levels):
            rates = self.rates[:, :, place]
            means = (self.moments[:, place] / (rates.sum() or math.nan)).tolist()
            yield Disaggregation(
                float(level), rates, edges_km, at(self.by_source, place), at(self.outside, place), *means
            )


def _seen_from(model: HazardModel, family: Family, lon: float, lat: float) -> Iterator[tuple[Pairs, Floats]]:
    """The same ruptures as the curves are made of, each with a factor on its rate."""
    site, source = (np.array([lon]), np.array([lat])), family.template
    for plane in source.planes:
        if stencil := model.stencil(source, plane):
            for _, shares in shares_of(family, stencil, *site):
                cells = np.flatnonzero(shares.any(axis=(0, 1)))
                for some, pairs in model.in_cells(source, plane, stencil, cells):
                    factors = shares[:, 0, cells[some]].T @ family.annual_rates(pairs.shapes.magnitude)
                    yield pairs, factors[pairs.place, pairs.shape]
        else:
            for _, pairs in model.one_by_one(source, plane, *site):
                yield pairs, family.annual_rates(pairs.shapes.magnitude).sum(axis=0)[pairs.shape]
