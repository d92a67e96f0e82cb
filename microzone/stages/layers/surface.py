"""Surface shaking: the rock's, times the soil's amplification."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from microzone.arrays import Bools, Floats
from microzone.engine.stage import Computed
from microzone.engine.tiles import Tiles
from microzone.grid.cells import Cells
from microzone.imt import unit
from microzone.provenance import Provenance, derived
from microzone.results.layer import LayerSpec
from microzone.site.amplification import CITATIONS, factors, out_of_range
from microzone.stages.layers.names import amplification_layer, motion_layer

_GROUP = "Surface shaking"
_AMPLIFICATION = (
    "How many times harder the ground shakes than rock would. Soft soil amplifies less in strong shaking."
)


@dataclass(frozen=True)
class SurfaceStage:
    method: str | None  # None when the ground is unknown
    motions: tuple[tuple[str, str], ...]  # measure and case
    layers: tuple[LayerSpec, ...]

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        values: dict[str, Floats] = {}
        flagged: dict[str, Bools] = {}
        for imt, case in self.motions:
            rock = known[motion_layer(imt, "rock", case)]
            factor = np.ones_like(rock)
            if self.method:
                factor = factors(
                    self.method, imt, known["vs30"], rock, known[motion_layer("PGA", "rock", case)]
                )
                for words, where in out_of_range(self.method, imt, known["vs30"], rock).items():
                    flagged[words] = flagged.get(words, False) | where
            values[amplification_layer(imt, case)] = factor
            values[motion_layer(imt, "surface", case)] = rock * factor
        return Computed(values, {words: int(where.sum()) for words, where in flagged.items()})


def surface_stage(tiles: Tiles, imts: Sequence[str], cases: Sequence[str]) -> SurfaceStage:
    method = tiles.job.study.site.amplification if "vs30" in tiles.layers else None
    if method:
        ground = tiles.layers["vs30"].spec.provenance
        soil = derived(f"Factors of {CITATIONS[method]}, from Vs30", ground)
    else:
        soil = Provenance("No Vs30 was given, so the ground is taken as rock", "assumed")
        tiles.job.record.warn(
            "The study has no Vs30, so surface shaking is that of bare rock. Soft soil may shake two or "
            "three times as hard. Add [layers.vs30]."
        )
    motions = [
        (imt, case) for case in cases for imt in imts if motion_layer(imt, "rock", case) in tiles.layers
    ]
    layers = []
    for imt, case in motions:
        rock = tiles.layers[motion_layer(imt, "rock", case)].spec
        provenance = derived(f"Rock shaking times amplification. {soil.source}", rock.provenance, soil)
        name, title = motion_layer(imt, "surface", case), rock.case.titled(f"Surface {imt}")
        surface = LayerSpec(name, title, unit(imt), _GROUP, "shaking", provenance, meaning_of(imt))
        name, title = amplification_layer(imt, case), rock.case.titled(f"Amplification of {imt}")
        # Every measure's factor for every case would bury the maps that people come for.
        listed = imt == "PGA" or case == cases[0]
        factor = LayerSpec(name, title, "", _GROUP, "amplification", soil, _AMPLIFICATION, listed=listed)
        layers += [replace(spec, case=rock.case) for spec in (surface, factor)]
    return SurfaceStage(method, tuple(motions), tuple(layers))


def meaning_of(imt: str) -> str:
    return {
        "PGA": "The peak acceleration of the ground, as a fraction of gravity.",
        "PGV": "The peak velocity of the ground, which follows damage most closely.",
        "SA(0.2)": "The shaking that a building of one to three storeys feels.",
        "SA(1.0)": "The shaking that a building of about ten storeys feels.",
    }.get(imt, f"The shaking that a building feels when its own period is {imt[3:-1]} s.")
