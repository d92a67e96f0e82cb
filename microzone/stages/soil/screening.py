"""A screening map of liquefaction from rain, water and Vs30 (Zhu and others 2017)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from microzone.arrays import Floats
from microzone.engine.stage import Computed
from microzone.engine.tiles import Tiles
from microzone.errors import InputError
from microzone.gmpe.measures import PGV_PER_SA1
from microzone.grid.cells import Cells
from microzone.inputs.layers.fields import Link
from microzone.inputs.soil.screening import SCREENING_INPUTS
from microzone.provenance import Provenance, derived
from microzone.results.layer import LayerSpec
from microzone.site import zhu_2017
from microzone.stages.layers.fields import add_field
from microzone.stages.layers.names import motion_layer

CHANCE, AREA = "liquefaction_screening", "liquefaction_screening_area"
_WETTEST_MM = 2500.0  # as the USGS holds it, for the model has no data from wetter places


@dataclass(frozen=True)
class ScreeningStage:
    motion: str
    cm_s_per_unit: float
    layers: tuple[LayerSpec, LayerSpec]

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        rain_mm, distance_km, water_m = (known[name] for name in SCREENING_INPUTS)
        pgv_cm_s = self.cm_s_per_unit * known[self.motion]
        chance = zhu_2017.probability(
            pgv_cm_s, known["vs30"], np.minimum(rain_mm, _WETTEST_MM), distance_km, water_m
        )
        words = (
            f"have more rain than the screening of liquefaction allows for, and are given {_WETTEST_MM:,g} mm"
        )
        return Computed(
            {CHANCE: chance, AREA: zhu_2017.extent_pct(chance)}, {words: int((rain_mm > _WETTEST_MM).sum())}
        )


def add_screening_inputs(tiles: Tiles, links: Mapping[str, list[Link]]) -> None:
    for name, chained in links.items():
        title, unit = SCREENING_INPUTS[name].title, SCREENING_INPUTS[name].unit
        add_field(
            tiles,
            chained,
            LayerSpec(name, title, unit, "Ground", "value", chained[0].provenance, listed=False),
        )


def add_screening(tiles: Tiles, case: str) -> None:
    if not all(name in tiles.layers for name in SCREENING_INPUTS):
        return
    velocity, spectral = (motion_layer(imt, "surface", case) for imt in ("PGV", "SA(1.0)"))
    if velocity not in tiles.layers and spectral not in tiles.layers:
        words = "The screening of liquefaction needs PGV or SA(1.0). Add one to hazard.imts."
        if (soil := tiles.job.study.soil) and soil.screening:
            raise InputError(words)
        tiles.job.record.warn(words)
        return
    motion = tiles.layers[velocity if velocity in tiles.layers else spectral].spec
    parents = [
        Provenance("", "proxy"),
        *(tiles.layers[name].spec.provenance for name in (*SCREENING_INPUTS, motion.name)),
    ]
    provenance = derived("Screening estimate of Zhu and others (2017), made without logs", *parents)
    chance = (
        "A screening estimate, from 0 to 1, to rank places for drilling. Where there are logs, trust the "
        "logs."
    )
    area = "A screening estimate of the share of the ground that liquefies."
    spec = LayerSpec(CHANCE, "", "", "Ground", "probability", provenance, chance, case=motion.case)
    title = motion.case.titled("Liquefied area by screening")
    layers = (
        replace(spec, title=motion.case.titled("Liquefaction screening"), by_ward=True, map_sheet=True),
        replace(spec, name=AREA, title=title, unit="%", quantity="value", description=area),
    )
    tiles.apply(ScreeningStage(motion.name, 1.0 if motion.name == velocity else PGV_PER_SA1, layers))
    tiles.job.record.limits.append(
        "The screening map of liquefaction does not know sand from clay, and is not in the index."
    )
