"""The indices cut into zones, as rasters and as polygons."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from itertools import chain
from operator import itemgetter

import geopandas
import numpy as np
import shapely
from rasterio import features

from microzone.arrays import Floats, Ints
from microzone.engine.stage import Computed
from microzone.engine.tiles import TILE_SIDE, Tiles
from microzone.grid.cells import Cells, Grid
from microzone.results.layer import LayerSpec
from microzone.zonation.zones import classify, histogram, zone_labels, zone_limits

MOST_POLYGON_CELLS = 500_000
_TITLES = {"hazard": "Hazard zones", "ground": "Ground zones"}


@dataclass(frozen=True, eq=False)
class Zoning:
    kind: str  # "hazard" or "ground"
    limits: list[float]
    moved: Ints  # the cells of patches too small to map, as rising positions in the whole grid
    moved_to: Ints


@dataclass(frozen=True, eq=False)
class ZoneStage:
    grid: Grid
    zonings: tuple[Zoning, ...]
    layers: tuple[LayerSpec, ...]

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        values, flagged = {}, {}
        for zoning in self.zonings:
            zones = classify(known[f"{zoning.kind}_index"], zoning.limits)
            if len(zoning.moved):
                position = np.ravel_multi_index(self.grid.row_col(*cells.xy_m), self.grid.shape)
                _, here, which = np.intersect1d(position, zoning.moved, True, return_indices=True)
                zones[here] = zoning.moved_to[which]
                flagged[f"lie in patches too small to map, and take a neighbour's {zoning.kind} zone"] = len(
                    here
                )
            values[f"{zoning.kind}_zone"] = zones
        return Computed(values, flagged)


def add_zones(tiles: Tiles) -> list[float]:
    """Returns the limits of the hazard zones."""
    settings, record = tiles.job.study.index.zones, tiles.job.record
    kinds = tuple(kind for kind in _TITLES if f"{kind}_index" in tiles.layers)
    zonings, layers = [], []
    for kind, counts in zip(kinds, np.sum(tiles.gather(partial(_histograms, kinds)), axis=0), strict=True):
        limits = settings.limits or zone_limits(counts, settings.method, settings.count)
        zonings.append(Zoning(kind, limits, *_small_patches(tiles, kind, limits)))
        index, labels = tiles.layers[f"{kind}_index"].spec.provenance, zone_labels(limits)
        words = f"The {kind} index in classes. Zones compare places in this city: the lowest is not safe."
        layers.append(LayerSpec(f"{kind}_zone", _TITLES[kind], "", "Index", "zone", index, words, labels))
        record.figures[f"{kind}_zone_limits"] = limits
    tiles.apply(ZoneStage(tiles.job.city.grid, tuple(zonings), tuple(layers)))
    return zonings[0].limits


def zone_polygons(tiles: Tiles) -> geopandas.GeoDataFrame:
    """One feature for each hazard zone. They follow the cells' edges, so they meet with no gap or overlap."""
    layer, step = tiles.layers["hazard_zone"], math.ceil(math.sqrt(tiles.cell_count / MOST_POLYGON_CELLS))
    grid, labels = tiles.job.city.grid.coarsened(step), layer.spec.categories or {}
    if step > 1:
        tiles.job.record.warn(
            f"The zone polygons are drawn on cells of {grid.cell_size_m:g} m. hazard_zone.tif has every cell."
        )
    zones = np.nan_to_num(layer.data.read(step=step)).astype(np.uint8)
    codes, polygons = _outlines(zones, grid)
    columns = {
        "zone": codes,
        "name": [labels[code] for code in codes],
        "area_km2": shapely.area(polygons) / 1e6,
    }
    return geopandas.GeoDataFrame(columns, geometry=polygons, crs=grid.crs)


def _outlines(zones: Ints, grid: Grid) -> tuple[list[int], np.ndarray]:
    """The zones that are present, and a multipolygon for each. A city has some 10,000 patches, so they are
    built in one call."""
    patches = sorted(features.shapes(zones, mask=zones > 0, transform=grid.transform), key=itemgetter(1))
    if not patches:
        return [], np.empty(0, object)
    codes, counts = np.unique([int(code) for _, code in patches], return_counts=True)
    polygons = [shape["coordinates"] for shape, _ in patches]
    rings = list(chain.from_iterable(polygons))
    corners = np.fromiter(chain.from_iterable(chain.from_iterable(rings)), float).reshape(-1, 2)
    offsets = tuple(np.cumsum([0, *sizes]) for sizes in (map(len, rings), map(len, polygons), counts))
    return codes.tolist(), shapely.from_ragged_array(shapely.GeometryType.MULTIPOLYGON, corners, offsets)


def _histograms(kinds: tuple[str, ...], cells: Cells, known: Mapping[str, Floats]) -> Ints:
    return np.array([histogram(known[f"{kind}_index"]) for kind in kinds])


def _small_patches(tiles: Tiles, kind: str, limits: list[float]) -> tuple[Ints, Ints]:
    """A patch can cross tiles, so this one step holds the whole grid, at a byte a cell."""
    grid = tiles.job.city.grid
    least = math.ceil(tiles.job.study.index.zones.min_area_km2 * 1e6 / grid.cell_size_m**2 - 1e-9)
    least = min(least, grid.rows * grid.cols - 1)
    if least < 2 or not limits:
        return np.empty(0, int), np.empty(0, int)
    zones = np.zeros(grid.shape, np.uint8)
    for window in grid.windows(TILE_SIDE):
        zones[window] = np.nan_to_num(classify(tiles.layers[f"{kind}_index"].data.read(window), limits))
    sieved = zones
    # Small patches that touch only each other are joined first, and may then still be too small.
    for size in sorted({min(2**power, least) for power in range(1, least.bit_length() + 1)}):
        sieved = features.sieve(sieved, size, mask=zones > 0)
    moved = np.flatnonzero((sieved != zones) & (zones > 0))
    return moved, sieved.ravel()[moved]


def zone_areas_by_ward(cells: Cells, known: Mapping[str, Floats]) -> Floats:
    shares, zones = cells.wards, np.nan_to_num(known["hazard_zone"]).astype(int)
    pairs = zones[shares.cell] * shares.polygons + shares.polygon
    return np.bincount(pairs, shares.share, 6 * shares.polygons).reshape(6, -1)[1:].astype(float)


def cells_and_people_by_zone(cells: Cells, known: Mapping[str, Floats]) -> Floats:
    zones = np.nan_to_num(known["hazard_zone"]).astype(int)
    people = np.nan_to_num(known["population"]) if "population" in known else np.zeros(len(cells))
    return np.array([np.bincount(zones, minlength=6), np.bincount(zones, people, 6)], float)[:, 1:]
