"""A solved basin on the cells, and its factors applied to the surface shaking."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from microzone.arrays import Floats
from microzone.basin.model import Lattice
from microzone.basin.response import HIGHEST_RESONANCE_HZ
from microzone.engine.stage import Computed
from microzone.engine.tiles import Tiles
from microzone.grid.cells import Cells
from microzone.imt import slug
from microzone.provenance import derived
from microzone.results.layer import LayerSpec
from microzone.stages.layers.names import amplification_layer, motion_layer
from microzone.stages.soil.basin_runs import SolvedBasin
from microzone.stages.soil.vs30 import count_far

FREQUENCY, FREQUENCY_SOURCE, ROCK_DEPTH = "basin_frequency", "basin_frequency_source", "basin_rock_depth"

_GROUP = "Basin"


def factor_layer(imt: str) -> str:
    """
    >>> factor_layer("SA(1.0)")
    'basin_factor_sa1p0'
    """
    return f"basin_factor_{slug(imt)}"


def resolved_imts(solved: SolvedBasin) -> list[str]:
    return [f"SA({period})" for period in solved.response.periods_s]


@dataclass(frozen=True, eq=False)
class BasinStage:
    factors: Lattice  # [y, x, period]
    frequency: Lattice  # [y, x, (Hz, whether found in 3D)]
    rock_depth_m: Lattice
    points_m: Floats
    reach_m: float
    layers: tuple[LayerSpec, ...]  # the factors, the frequency, its source and the depth

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        frequency_hz, in_3d = self.frequency.nearest(*cells.xy_m).T
        source = np.where(np.isnan(frequency_hz), np.nan, 2 - in_3d)
        found = [*self.factors.at(*cells.xy_m).T, frequency_hz, source, self.rock_depth_m.at(*cells.xy_m)]
        flagged = {}
        if len(self.points_m):
            words = (
                f"are over {self.reach_m:,.0f} m from any known depth of rock, so the basin is a guess there"
            )
            flagged[words] = count_far(self.points_m, self.reach_m, cells, known)
        return Computed({spec.name: each for spec, each in zip(self.layers, found, strict=True)}, flagged)


def add_basin(tiles: Tiles, solved: SolvedBasin, reach_m: float) -> None:
    ground, response, top_hz = solved.ground, solved.response, solved.plan.max_freq_hz
    depth = derived(f"The rock surface from {ground.provenance.source}", ground.provenance)
    waves = derived(
        f"Linear waves in 3D up to {top_hz:g} Hz, with the basin from {ground.provenance.source}", depth
    )
    layers = []
    for imt in resolved_imts(solved):
        words = (
            f"{imt} in three dimensions over that of flat layers. Above 1, the basin's shape adds shaking."
        )
        title = f"Basin factor, {imt}"
        layers.append(LayerSpec(factor_layer(imt), title, "", _GROUP, "ratio", waves, words, by_ward=True))
    words = (
        f"The lowest resonance. Above {top_hz:g} Hz it is that of the column alone. Rock has none, and none "
        f"above {HIGHEST_RESONANCE_HZ:g} Hz is shown."
    )
    layers.append(LayerSpec(FREQUENCY, "Basin resonance", "Hz", _GROUP, "frequency", waves, words))
    words, sources = "Which model gives each cell's resonance.", {1: "Waves in 3D", 2: "The column, in 1D"}
    layers.append(
        LayerSpec(FREQUENCY_SOURCE, "Source of the resonance", "", _GROUP, "category", waves, words, sources)
    )
    words = "The depth of the rock surface in the model of the basin."
    layers.append(
        LayerSpec(ROCK_DEPTH, "Depth of the basin", "m", _GROUP, "value", depth, words, by_ward=True)
    )
    bounds_m = solved.plan.recorded_m
    factors = Lattice(bounds_m, response.factors)
    frequency = Lattice(bounds_m, np.dstack([response.frequency_hz, response.frequency_in_3d]))
    rock = ground.basin.rock_depth_m
    tiles.apply(BasinStage(factors, frequency, rock, ground.points_m, reach_m, tuple(layers)))


def cells_by_source(cells: Cells, known: Mapping[str, Floats]) -> list[int]:
    """How many have their resonance from waves in 3D, and how many from the column."""
    return [int((known[FREQUENCY_SOURCE] == code).sum()) for code in (1, 2)]


@dataclass(frozen=True)
class FactoredStage:
    factors: tuple[str, ...]  # the layer that multiplies each
    layers: tuple[LayerSpec, ...]

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        pairs = zip(self.layers, self.factors, strict=True)
        return Computed({spec.name: known[spec.name] * known[factor] for spec, factor in pairs})


def apply_basin_factors(tiles: Tiles, imts: Sequence[str], cases: Iterable[str]) -> None:
    """Multiplies the surface shaking and its amplification, at the periods that have a factor."""
    factors, layers = [], []
    for case in cases:
        for imt in (imt for imt in imts if factor_layer(imt) in tiles.layers):
            basin = tiles.layers[factor_layer(imt)].spec.provenance
            for name in (motion_layer(imt, "surface", case), amplification_layer(imt, case)):
                if name in tiles.layers:
                    spec = tiles.layers[name].spec
                    source = f"{spec.provenance.source.rstrip('.')}, times the basin's factor of 3D over 1D"
                    layers.append(replace(spec, provenance=derived(source, spec.provenance, basin)))
                    factors.append(factor_layer(imt))
    if layers:
        tiles.apply(FactoredStage(tuple(factors), tuple(layers)))
