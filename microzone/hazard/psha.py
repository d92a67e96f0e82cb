"""Probabilistic hazard: how often each level of shaking is exceeded at sites (Cornell 1968)."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from microzone.arrays import Floats, Ints, batches
from microzone.gmpe import Model
from microzone.hazard import tables
from microzone.hazard.model import CELLS_AT_ONCE, Family, HazardModel, families
from microzone.sources.geometry import Area, Points
from microzone.sources.ruptures import Pairs
from microzone.sources.source import Plane
from microzone.sources.stencil import Stencil

_KEPT_BYTES = 150_000_000
_FEW_SITES = 6  # up to here, it does not pay to work out what each cell would do


class Calculator:
    """Yearly rates of exceedance. The last axis of each result holds the levels of every measure in turn.
    What one call works out about the sources serves the next."""

    def __init__(self, model: HazardModel, levels: Mapping[str, Floats], by_branch: bool = False) -> None:
        self.model, self.levels, self.by_branch = model, levels, by_branch
        ends = np.cumsum([len(values) for values in levels.values()])
        self.columns = {
            imt: slice(end - len(levels[imt]), end) for imt, end in zip(levels, ends, strict=True)
        }
        self.width = int(ends[-1])
        self.families = families(model.sources, model.method)
        self._kernels: dict[tuple[Family, Plane], _Kernel] = {}
        self._weights: dict[str, dict[Model, dict[str, float]]] = {}

    def weights(self, region: str) -> dict[Model, dict[str, float]]:
        if region not in self._weights:
            self._weights[region] = self.model.weights(region, list(self.levels))
        return self._weights[region]

    def mean(self, lon: Floats, lat: Floats) -> Floats:
        """By site, from all the sources."""
        total = np.zeros((len(lon), self.width))
        for family in self.families:
            total += self.of_family(family, lon, lat).sum(axis=(0, 2))
        return total

    def of_family(self, family: Family, lon: Floats, lat: Floats) -> Floats:
        """By member, site and branch, each already times its weight. Unless `by_branch`, there is one."""
        source = family.template
        branches = len(self.weights(source.region)) if self.by_branch else 1
        total = np.zeros((len(family.members), len(lon), branches, self.width))
        for plane in source.planes:
            if stencil := self.model.stencil(source, plane):
                kernel = self._kernels.pop((family, plane), None) or _Kernel(stencil, total.shape)
                self._spread(family, plane, kernel, lon, lat, total)
                if sum(kept.values.nbytes for kept in self._kernels.values()) < _KEPT_BYTES:
                    self._kernels[family, plane] = kernel
                continue
            for sites, pairs in self.model.one_by_one(source, plane, lon, lat):
                total[:, sites] += self._rates(family, pairs, len(sites))
        return total

    def _spread(
        self, family: Family, plane: Plane, kernel: "_Kernel", lon: Floats, lat: Floats, total: Floats
    ) -> None:
        stencil = kernel.stencil
        for sites, shares in shares_of(family, stencil, lon, lat):
            new = np.flatnonzero(shares.any(axis=(0, 1)) & ~kernel.met)
            few = len(lon) <= _FEW_SITES
            values = np.zeros((len(total), 0 if few else len(new), *total.shape[2:]), np.float32)
            for some, pairs in self.model.in_cells(family.template, plane, stencil, new):
                if few:
                    total[:, sites] += self._rates(family, pairs, len(new[some]), shares[..., new[some]])
                else:
                    values[:, some] = self._rates(family, pairs, len(new[some]))
            if len(new) and not few:
                kernel.extend(new, values)
            if len(kernel.cells):
                found = shares[..., kernel.cells] @ kernel.values.reshape(len(total), len(kernel.cells), -1)
                total[:, sites] += found.reshape(len(total), len(sites), *total.shape[2:])

    def _rates(self, family: Family, pairs: Pairs, places: int, shares: Floats | None = None) -> Floats:
        """By member, place, branch and level. With `shares`, by member, site and place, the places are
        summed for each site."""
        weights, chance = self.weights(family.template.region), self.model.method.scatter.chance_above
        rows, branches = places if shares is None else shares.shape[1], len(weights) if self.by_branch else 1
        total = np.zeros((len(family.members), rows, branches, self.width), np.float32)
        for binned, models in self.model.binned(pairs, list(weights)):
            matrix = tables.RateMatrix(binned, pairs.place, places)
            rates = family.annual_rates(binned.context.magnitude)
            if shares is not None:
                rates = rates[:, None] * matrix.over_places(shares)
            for group in [[model] for model in models] if self.by_branch else [models]:
                table = np.zeros((rates.shape[-1], self.width), np.float32)
                for model in group:
                    for imt, weight in weights[model].items():
                        z = tables.deviates(model, imt, binned.context, self.levels[imt])
                        table[:, self.columns[imt]] += weight * chance(z)
                branch = list(weights).index(group[0]) if self.by_branch else 0
                total[:, :, branch] += matrix.over_bins(rates, table) if shares is None else rates @ table
        return total


def shares_of(family: Family, stencil: Stencil, lon: Floats, lat: Floats) -> Iterator[tuple[Ints, Floats]]:
    """Some of the sites, and the share of each member in each cell about them: by member, site and cell."""
    places = [one.geometry for one in family.members if isinstance(one.geometry, Area | Points)]
    distinct = list(dict.fromkeys(places))
    size = max(len(place.lon) if isinstance(place, Points) else place.edges.size for place in distinct)
    near = np.flatnonzero(np.any([stencil.meets(place, lon, lat) for place in distinct], axis=0))
    for some in batches(len(near), max(CELLS_AT_ONCE // max(size, math.prod(stencil.shape)), _FEW_SITES)):
        found = {place: stencil.shares(place, lon[near[some]], lat[near[some]]) for place in distinct}
        yield near[some], np.array([found[place] for place in places], np.float32)


class _Kernel:
    """What each member of a family would do to a site from each cell of a stencil that was met so far."""

    def __init__(self, stencil: Stencil, shape: tuple[int, ...]) -> None:
        self.stencil = stencil
        self.met = np.zeros(math.prod(stencil.shape), bool)
        self.cells = np.zeros(0, int)
        self.values: Floats = np.zeros((shape[0], 0, *shape[2:]), np.float32)

    def extend(self, cells: Ints, values: Floats) -> None:
        self.met[cells] = True
        useful = values.any(axis=(0, 2, 3))
        self.cells = np.append(self.cells, cells[useful])
        self.values = np.concatenate([self.values, values[:, useful]], axis=1)
