"""Each ward's worst earthquake of a batch, as maps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from microzone.arrays import Floats
from microzone.engine.stage import Computed
from microzone.grid.cells import Cells
from microzone.provenance import Provenance
from microzone.results.layer import LayerSpec
from microzone.sources.earthquake import Earthquake


@dataclass(frozen=True, eq=False)
class WardStage:
    values: tuple[Floats, ...]  # by layer, by ward
    layers: tuple[LayerSpec, ...]

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        ward = cells.wards.main_polygon()
        return Computed(
            {spec.name: values[ward] for spec, values in zip(self.layers, self.values, strict=True)}
        )


def worst_stage(
    events: Sequence[Earthquake],
    worst: np.ndarray,
    at_worst: Mapping[str, Floats],
    provenance: Provenance,
    word: str,
) -> WardStage:
    places, codes = np.unique(worst, return_inverse=True)
    title = f"Intensity in each {word}'s worst earthquake"
    spec = LayerSpec(
        "worst_intensity", title, "", "Impact", "intensity", provenance, f"The mean over the {word}."
    )
    names = {code: events[place].name for code, place in enumerate(places, 1)}
    title = f"Each {word}'s worst earthquake"
    which = LayerSpec("worst_event", title, "", "Impact", "category", provenance, categories=names)
    values, layers = [at_worst["intensity"], codes + 1.0], [spec, which]
    if "deaths" in at_worst:
        title = f"Deaths at night in each {word}'s worst earthquake"
        words = f"The {word}'s total."
        values.append(at_worst["deaths"])
        layers.append(
            LayerSpec("worst_deaths", title, f"people per {word}", "Impact", "loss", provenance, words)
        )
    return WardStage(tuple(values), tuple(layers))
