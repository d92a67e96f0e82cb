"""What covers each cell: buildings, open water, and the fill of former lakes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from microzone.arrays import Bools, Floats
from microzone.engine.stage import Computed
from microzone.engine.tiles import Tiles
from microzone.errors import InputError
from microzone.grid.cells import Cells
from microzone.inputs.layers.fields import Link
from microzone.inputs.layers.filled import covered_share
from microzone.inputs.layers.landmarks import GroundCover
from microzone.provenance import Provenance
from microzone.readers.raster.cover import LandCover
from microzone.results.layer import LayerSpec
from microzone.stages.layers.fields import link_stage

OPEN_WATER, WATER_SHARE, BUILT_SHARE, FILLED = "open_water", "water_share", "built_share", "filled_ground"


@dataclass(frozen=True, eq=False)
class WaterStage:
    polygons: np.ndarray
    layers: tuple[LayerSpec, ...]

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        share = covered_share(self.polygons, cells)
        return Computed({WATER_SHARE: share, OPEN_WATER: (share > 0.5).astype(float)})


@dataclass(frozen=True, eq=False)
class BuiltStage:
    land_cover: LandCover
    layers: tuple[LayerSpec, ...]

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        share = self.land_cover.built_share(cells.grid)[cells.inside]
        gaps = "have no land cover, and are given people as the city's mean cover would"
        return Computed({BUILT_SHARE: share}, {gaps: int(np.isnan(share).sum())})


def _working(name: str) -> LayerSpec:
    return LayerSpec(name, name, "", "Ground", "value", Provenance("", "published"), listed=False)


def add_cover(tiles: Tiles, cover: GroundCover) -> None:
    if len(cover.open_water):
        tiles.apply(WaterStage(cover.open_water, (_working(WATER_SHARE), _working(OPEN_WATER))))
    if cover.land_cover:
        tiles.apply(BuiltStage(cover.land_cover, (_working(BUILT_SHARE),)))
        if not tiles.layers[BUILT_SHARE].maximum > 0:
            raise InputError(
                f"No pixel in the city has a built-up class ({', '.join(map(str, cover.land_cover.built))}). "
                "Give the raster's own codes with built_classes and water_classes under [layers.land_cover].",
                file=cover.land_cover.raster.path,
            )


def mean_of(tiles: Tiles, name: str) -> tuple[float, float]:
    """A layer's mean over the cells that have it, and their share of the city."""
    total, count = np.sum(tiles.gather(partial(_total, name)), axis=0)
    return float(total / max(count, 1)), float(count / tiles.cell_count)


def _total(name: str, cells: Cells, known: Mapping[str, Floats]) -> tuple[float, int]:
    return float(np.nansum(known[name])), int(np.isfinite(known[name]).sum())


def on_water(cells: Cells, known: Mapping[str, Floats]) -> Bools:
    """The cells that get no zone. One in which people were counted at a point keeps its zone."""
    if OPEN_WATER not in known:
        return np.zeros(len(cells), bool)
    water = known[OPEN_WATER] == 1
    return water & ~(known["population"] > 0) if "population" in known else water


def add_filled_ground(tiles: Tiles, links: list[Link]) -> None:
    if not links:
        return
    link, job = links[0], tiles.job
    words = (
        "The share of each cell that was once a lake or a tank. The depth and stiffness of the fill are "
        "unknown."
    )
    spec = LayerSpec(FILLED, "Filled ground", "%", "Ground", "value", link.provenance, words)
    tiles.apply(link_stage([link], link, replace(spec, by_ward=True, map_sheet=True)))
    job.credit("filled ground", link.provenance, link.path)
    mapped = mean_of(tiles, FILLED)[1]
    job.record.figures["filled_ground_mapped_share"] = round(mapped, 3)
    if mapped < 1:
        unmapped = (
            f"{1 - mapped:.0%} of the city ({(1 - mapped) * job.city.outline.area / 1e6:,.0f} km²) was never "
            "mapped for former lakes and tanks. That does not mean that it has none: the index gives it the "
            "mean of the mapped part."
        )
        tiles.describe(FILLED, description=f"{words} {unmapped}")
        job.record.warn(unmapped)
