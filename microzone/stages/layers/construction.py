"""What the homes in each cell are made of."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from microzone.arrays import Floats
from microzone.engine.stage import Computed
from microzone.engine.tiles import Tiles
from microzone.grid.cells import Cells
from microzone.inputs.layers.construction import AreaStock, Homes
from microzone.inputs.layers.footprints import Buildings
from microzone.provenance import Provenance, derived
from microzone.results.layer import LayerSpec
from microzone.risk.construction import CLASSES, Stock
from microzone.stages.layers.people import BUILT_UP

_WORKING = (*(f"share_{name}" for name in CLASSES), "construction_modifier")
_MEANING = (
    "How easily the homes are damaged: about 0.45 for an engineered frame, 0.85 for mud or loose stone."
)


@dataclass(frozen=True, eq=False)
class ConstructionStage:
    source: AreaStock | Buildings
    layers: tuple[LayerSpec, ...]

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        stock, guessed = self.source.stock_on(cells)
        values = dict(zip(_WORKING, stock.T, strict=True))
        values["construction_vulnerability"] = stock_in(values).vulnerability
        if isinstance(self.source, Buildings) and self.layers[-1].name == "built_up":
            values["built_up"] = self.source.cover_on(cells)
        flagged = {
            "hold no surveyed building, and take the city's mean construction": guessed,
            "have no construction data": int(np.isnan(stock[:, 0]).sum()),
        }
        return Computed(values, flagged)


def vulnerability_spec(homes: Provenance) -> LayerSpec:
    made = derived(f"RISK-UE vulnerability indices, weighted by: {homes.source}", homes)
    name, title = "construction_vulnerability", "Vulnerability of construction"
    return LayerSpec(name, title, "", "People and buildings", "vulnerability", made, _MEANING)


def add_construction(tiles: Tiles, homes: Homes | None) -> None:
    if homes is None:
        return
    spec = vulnerability_spec(homes.provenance)
    layers = [replace(spec, by_ward=True), *(replace(spec, name=name, listed=False) for name in _WORKING)]
    complete = isinstance(homes.source, Buildings) and homes.source.covered_m2 is not None
    if complete and "built_up" not in tiles.layers:
        layers.append(replace(BUILT_UP, provenance=homes.provenance))
    tiles.apply(ConstructionStage(homes.source, tuple(layers)))


def stock_in(known: Mapping[str, Floats]) -> Stock:
    return Stock(np.column_stack([known[name] for name in _WORKING[:-1]]), known[_WORKING[-1]])
