"""People and homes on the cells. Whatever the source, nobody is lost or counted twice."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely

from microzone.arrays import Floats
from microzone.engine.stage import Computed
from microzone.engine.tiles import Tiles
from microzone.grid.cells import Cells
from microzone.grid.shares import Shares
from microzone.inputs.layers.fields import Link
from microzone.inputs.layers.origins import Areas
from microzone.inputs.layers.people import Census
from microzone.provenance import Provenance
from microzone.readers.raster import Raster
from microzone.results.layer import LayerSpec
from microzone.stages.layers.cover import BUILT_SHARE, OPEN_WATER, WATER_SHARE, mean_of
from microzone.stages.layers.fields import add_field
from microzone.study.layers import Population

_UNBUILT = 1e-8  # keeps the people of an area in which nothing is mapped as built

BUILT_UP = LayerSpec(
    "built_up",
    "Built-up cover",
    "%",
    "People and buildings",
    "value",
    Provenance("", "assumed"),
    "How much of the ground is built on.",
)


def add_built_up(tiles: Tiles, links: list[Link]) -> None:
    if settings := tiles.job.study.layers.built_up:
        add_field(tiles, links, BUILT_UP, 1 if settings.unit == "percent" else 100)
        if tiles.layers["built_up"].maximum <= 1:
            tiles.job.record.warn(
                'Built-up cover is nowhere above 1%. If 1 means full cover, set unit = "fraction".'
            )
    elif BUILT_SHARE in tiles.layers:
        source = next(used.provenance for used in tiles.job.record.inputs if used.role == "land cover")
        tiles.apply(BuiltUpStage((replace(BUILT_UP, provenance=source),)))


@dataclass(frozen=True)
class BuiltUpStage:
    layers: tuple[LayerSpec]

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        return Computed({"built_up": 100 * known[BUILT_SHARE]})


def _mean_land_cover(tiles: Tiles) -> float | None:
    """None where there is none, or the study has its own map of built-up cover that is finer than wards."""
    own = tiles.job.study.layers.built_up
    if BUILT_SHARE not in tiles.layers or (own and own.path and not own.id):
        return None
    return mean_of(tiles, BUILT_SHARE)[0]


@dataclass(frozen=True, eq=False)
class Spread:
    """How strongly each cell draws its area's people."""

    areas: Areas
    raster: Raster | None
    mean_land_cover: float | None  # with it the land cover is used, and this fills its gaps

    def shares(self, cells: Cells) -> Shares:
        """A cell on the edge is as dense as those within, or it would make a zone of its own."""
        return self.areas.shares(cells).whole()

    def weights(self, cells: Cells, known: Mapping[str, Floats]) -> Floats:
        dry = 1 - known[WATER_SHARE] if WATER_SHARE in known else np.ones(len(cells))
        if self.raster:  # it has allowed for the buildings already
            weights = self.raster.counts(cells.grid)[cells.inside] + 1e-12
        elif self.mean_land_cover is not None:
            weights = np.minimum(np.nan_to_num(known[BUILT_SHARE], nan=self.mean_land_cover), dry) + _UNBUILT
        else:
            weights = dry * (np.nan_to_num(known["built_up"]) + _UNBUILT if "built_up" in known else 1)
        return weights * (1 - known[OPEN_WATER]) if OPEN_WATER in known else weights


def _area_weights(spread: Spread, cells: Cells, known: Mapping[str, Floats]) -> Floats:
    return spread.shares(cells).onto_polygons(spread.weights(cells, known))[0]


@dataclass(frozen=True, eq=False)
class PeopleStage:
    spread: Spread | None
    rates: Floats  # people and homes for each unit of weight, by area
    points: Floats  # rows of east, north, people and homes, each at the centre of a cell in the city
    layers: tuple[LayerSpec, ...]

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        counts = np.zeros((2, len(cells)))
        if self.spread:
            shares, weights = self.spread.shares(cells), self.spread.weights(cells, known)
            counts = np.array([shares.onto_cells(rates) * weights for rates in self.rates])
        here, cell = cells.holding(self.points[0], self.points[1])
        counts[:, cell] = np.nan_to_num(counts[:, cell])
        np.add.at(counts.T, cell, self.points[2:, here].T)
        people, homes = counts
        density = people / (cells.grid.cell_size_m / 1000) ** 2
        values = {"population": people, "population_density": density, "households": homes}
        return Computed(values, {"have no count of people": int(np.isnan(people).sum())})


def add_people(tiles: Tiles, census: Census | None) -> Floats | None:
    """Returns the wards' `density` for `Tiles.ward_totals`, when the people were counted by ward."""
    settings = tiles.job.study.layers.population
    if census is None or settings is None:
        return None
    spread, rates, places_m, loose = None, np.empty((2, 0)), census.points_m, census.counts[0] > 0
    if census.areas:
        spread = Spread(census.areas, census.raster, _mean_land_cover(tiles))
        weights = np.sum(tiles.gather(partial(_area_weights, spread)), axis=0)
        rates = census.counts / np.where(weights > 0, weights, np.inf)
        # An area that reaches no cell of the city leaves its people in the nearest one.
        loose &= weights == 0
        polygons = (
            tiles.job.city.wards.geometry.values if census.areas.polygons is None else census.areas.polygons
        )
        places_m = np.full((len(loose), 2), np.nan)
        places_m[loose] = shapely.get_coordinates(shapely.point_on_surface(np.asarray(polygons)[loose]))
    points = np.empty((4, 0))
    if places_m is not None and loose.any():
        centres = tiles.at(places_m[loose, 0], places_m[loose, 1], ["x_m", "y_m"])
        points = np.vstack([centres["x_m"], centres["y_m"], census.counts[:, loose]])
    tiles.apply(PeopleStage(spread, rates, points, _specs(settings, census, "built_up" in tiles.layers)))
    if not settings.households:
        tiles.job.record.figures["assumed_household_size"] = settings.household_size
    return rates[0] if census.areas and census.areas.polygons is None and not loose.any() else None


def _specs(settings: Population, census: Census, by_cover: bool) -> tuple[LayerSpec, ...]:
    how = "spread by built-up cover" if by_cover else "spread evenly over each area"
    meaning = f"Counted by area, and {how}." if census.areas and not census.raster else "Where people live."
    return people_specs(settings.provenance(settings.path), meaning)


def people_specs(provenance: Provenance, meaning: str) -> tuple[LayerSpec, ...]:
    spec = LayerSpec("", "", "people per km²", "People and buildings", "people", provenance, meaning)
    people = replace(spec, name="population", title="Population", unit="people per cell", is_count=True)
    density = replace(spec, name="population_density", title="Population density", map_sheet=True)
    homes = replace(people, name="households", title="Homes", unit="homes per cell", listed=False)
    return density, people, homes
