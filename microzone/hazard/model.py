"""Sources, ground-motion models and a method: all that a probabilistic analysis rests on."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from microzone.arrays import Floats, Ints, batches
from microzone.gmpe import Model, Tree
from microzone.gmpe.tree import DISTANT, MEGATHRUST_MAGNITUDE
from microzone.hazard import tables
from microzone.hazard.scatter import Scatter
from microzone.sources import ruptures
from microzone.sources.floating import Steps, floating
from microzone.sources.geometry import Area, Line, Points
from microzone.sources.nearby import Circle, cut_to_reach
from microzone.sources.reach import Reach
from microzone.sources.recurrence import Recurrence
from microzone.sources.ruptures import Pairs
from microzone.sources.source import Geometry, Plane, Source
from microzone.sources.stencil import Stencil

CELLS_AT_ONCE = 300_000
_DISTANT_CELL_KM, _DISTANT_SQUARE_DEG = 80.0, 0.3
_MEDIAN_STEP_KM = 0.1


@dataclass(frozen=True)
class Method:
    reach: Reach = field(default_factory=Reach)
    scatter: Scatter = field(default_factory=Scatter)
    refinement: float = 1.0  # divides every step in space
    distant_km: float = math.inf  # ruptures beyond this take the tree's distant models
    fault_step_km: float = math.inf  # ruptures near a site float by no more than this
    exact_points: int = 50  # in a source of up to this many points, each is taken where it is

    @property
    def bin_step(self) -> float:
        """With no scatter, exceedance is a step in distance, and only close bins can place it."""
        return tables.STEP / self.refinement if self.scatter.cut else 0.001

    @property
    def steps(self) -> Steps:
        """The same holds for the places of ruptures on a fault."""
        return Steps(
            self.refinement, min(self.fault_step_km, math.inf if self.scatter.cut else _MEDIAN_STEP_KM)
        )

    def uses_stencil(self, place: Geometry) -> bool:
        many = isinstance(place, Points) and (place.cell_deg > 0 or len(place.lon) > self.exact_points)
        return many or isinstance(place, Area)

    def reach_of(self, region: str) -> Reach:
        ring_km = (self.distant_km, math.inf) if region.endswith(DISTANT) else (-1, self.distant_km)
        return replace(self.reach.of(region.removesuffix(DISTANT)), ring_km=ring_km)


@dataclass(frozen=True, eq=False)
class Family:
    """Sources whose ruptures are alike, and differ only in how often and where they happen: a zone and its
    smoothed seismicity, or the branches of a logic tree. Distances and models are worked out once for all."""

    members: tuple[Source, ...]

    @cached_property
    def template(self) -> Source:
        """It has every member's magnitudes, each once a year."""
        magnitudes = np.unique(np.concatenate([one.recurrence.magnitudes for one in self.members]))
        return replace(self.members[0], recurrence=Recurrence(magnitudes, np.ones(len(magnitudes))))

    def annual_rates(self, magnitudes: Floats) -> Floats:
        """By member, at some of the template's magnitudes."""
        known = self.template.recurrence.magnitudes
        rates = np.zeros((len(self.members), len(known)), np.float32)
        for row, one in zip(rates, self.members, strict=True):
            np.add.at(row, np.searchsorted(known, one.recurrence.magnitudes), one.recurrence.annual_rates)
        return rates[:, np.searchsorted(known, magnitudes)]


def families(sources: Iterable[Source], method: Method) -> list[Family]:
    groups: dict[tuple[object, ...], list[Source]] = {}
    for source in sources:
        place = None if method.uses_stencil(source.geometry) else source.geometry
        groups.setdefault((source.name, place, *source.rupture_traits), []).append(source)
    return [Family(tuple(members)) for members in groups.values()]


@dataclass(frozen=True, eq=False)
class HazardModel:
    sources: Sequence[Source]
    tree: Tree
    method: Method = field(default_factory=Method)

    def weights(self, region: str, imts: Sequence[str]) -> dict[Model, dict[str, float]]:
        """Each model of a region, with its weight for each measure that it gives."""
        found: dict[Model, dict[str, float]] = {}
        for imt in imts:
            for branch in self.tree.branches(region, imt):
                own = found.setdefault(branch.model, {})
                own[imt] = own.get(imt, 0) + branch.weight
        return found

    def binned(self, pairs: Pairs, models: Sequence[Model]) -> Iterator[tuple[tables.Binned, list[Model]]]:
        for names in dict.fromkeys(map(tables.reads, models)) if len(pairs.place) else ():
            alike = [model for model in models if tables.reads(model) == names]
            yield tables.bin_ruptures(pairs, alike, self.tree, self.method.bin_step), alike

    def one_by_one(
        self, source: Source, plane: Plane, lon: Floats, lat: Floats
    ) -> Iterator[tuple[Ints, Pairs]]:
        """The ruptures of a source that `stencil` does not serve."""
        place, method = source.geometry, self.method
        reach, wanted = method.reach_of(source.region), self._distances(source)
        if not isinstance(place, Line | Points):
            return floating(source, plane, lon, lat, reach, method.steps, wanted)
        points = place.points(source.step_km or 1 / method.refinement) if isinstance(place, Line) else place
        return ruptures.around_points(source, points, plane, lon, lat, reach, wanted)

    def stencil(self, source: Source, plane: Plane) -> Stencil | None:
        if not self.method.uses_stencil(source.geometry):
            return None
        reach_km = ruptures.epicentres_km(
            self.method.reach_of(source.region), ruptures.shapes_of(source, plane)
        )
        stencil = Stencil(plane.strike_deg, *reach_km, self.method.refinement)
        return replace(stencil, widest_km=_DISTANT_CELL_KM) if source.region.endswith(DISTANT) else stencil

    def in_cells(
        self, source: Source, plane: Plane, stencil: Stencil, cells: Ints
    ) -> Iterator[tuple[slice, Pairs]]:
        """The source's ruptures as if all of them were in each of some cells of its stencil."""
        shapes, reach = ruptures.shapes_of(source, plane), self.method.reach_of(source.region)
        for some in batches(len(cells), CELLS_AT_ONCE // len(shapes)):
            along, across = (offset[cells[some], None] for offset in stencil.middles_km)
            yield some, ruptures.at_offsets(shapes, along, across, np.ones(1), reach, self._distances(source))

    def _distances(self, source: Source) -> set[str]:
        models = self.tree.models(source.region)
        return {"rrup_km", *(name for model in models for name in tables.reads(model))}


def model_for(sites: Circle, sources: Iterable[Source], tree: Tree, method: Method) -> HazardModel:
    """Of the sources, the parts that can reach the sites."""
    parts = []
    for part in (part for source in sources for part in split_by_region(source, tree, method)):
        if (near := cut_to_reach(part, sites, method.reach_of(part.region))) is None:
            continue
        if isinstance(near.geometry, Points) and near.geometry.cell_deg and near.region.endswith(DISTANT):
            near = replace(near, geometry=near.geometry.merged(_DISTANT_SQUARE_DEG / method.refinement))
        parts.append(near)
    return HazardModel(parts, tree, method)


def split_by_region(source: Source, tree: Tree, method: Method) -> list[Source]:
    """An interface source's great earthquakes have models of their own, and so have distant ruptures."""
    magnitudes = source.recurrence.magnitudes
    lesser, greater = (tree.region_for(source.region, m) for m in (0, MEGATHRUST_MAGNITUDE))
    great = magnitudes >= MEGATHRUST_MAGNITUDE
    parts = [(lesser, magnitudes > -math.inf)] if lesser == greater else [(lesser, ~great), (greater, great)]
    parts += [
        (region + DISTANT, on & (method.reach.of(region).limit_km(magnitudes) > method.distant_km))
        for region, on in parts
    ]
    return [replace(source, region=r, recurrence=source.recurrence.only(on)) for r, on in parts if on.any()]
