"""The people of districts on the cells: rural people evenly, and urban people at the towns."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import shapely

from microzone.arrays import Floats, Ints
from microzone.engine.stage import Computed
from microzone.engine.tiles import Tiles
from microzone.grid.cells import Cells
from microzone.inputs.districts import DistrictData
from microzone.provenance import derived
from microzone.results.layer import LayerSpec
from microzone.risk.losses import Residents
from microzone.risk.towns import town_points
from microzone.stages.layers.construction import vulnerability_spec
from microzone.stages.layers.people import people_specs

_RURAL, _URBAN = 0, 1


@dataclass(frozen=True, eq=False)
class DistrictInhabitants:
    """Counts have two rows, people and homes."""

    stock: Floats  # districts x rural and urban x the classes' shares and then the modifier
    spread: Floats  # counts in a whole cell x districts x rural and urban
    points_m: Floats  # east and north: the centres of the cells that towns cover
    point_district: Ints
    point_town: Ints
    point_counts: Floats

    def grown(self, growth: float) -> "DistrictInhabitants":
        return replace(self, spread=growth * self.spread, point_counts=growth * self.point_counts)

    def on(self, cells: Cells, known: Mapping[str, Floats]) -> Residents:
        here, cell = cells.holding(*self.points_m)
        found = self._groups(
            cell, self.point_district[here], self.point_town[here], self.point_counts[:, here], _URBAN
        )
        parts = cells.wards
        for kind in (_RURAL, _URBAN):
            counts = self.spread[:, parts.polygon, kind] * parts.share
            some = counts[0] > 0
            no_town = np.full(some.sum(), -1)
            found += self._groups(parts.cell[some], parts.polygon[some], no_town, counts[:, some], kind)
        return found

    def _groups(self, cell: Ints, district: Ints, town: Ints, counts: Floats, kind: int) -> Residents:
        stock = self.stock[district, kind]
        return Residents(cell, district, town, counts[0], counts[1], stock[:, :-1], stock[:, -1])


@dataclass(frozen=True, eq=False)
class DistrictPeopleStage:
    inhabitants: DistrictInhabitants
    layers: tuple[LayerSpec, ...]

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        found = self.inhabitants.on(cells, known)
        people, homes, summed = (
            np.bincount(found.cell, each, len(cells)).astype(float)
            for each in (found.people, found.homes, found.homes * found.vulnerability)
        )
        return Computed(
            {
                "population": people,
                "population_density": people / (cells.grid.cell_size_m / 1000) ** 2,
                "households": homes,
                "construction_vulnerability": summed / np.where(homes > 0, homes, np.nan),
            }
        )


def add_district_people(tiles: Tiles, districts: DistrictData) -> DistrictInhabitants:
    towns, spread = districts.towns, districts.counts.copy()
    home = towns["district"].to_numpy()
    spread[:, home, _URBAN] = 0
    cell_count = np.sum(tiles.gather(_cell_counts), axis=0)
    town, x_m, y_m = _town_points(tiles, districts)
    people = towns["people"].to_numpy()[town] / np.bincount(town)[town]
    urban_people, urban_homes = districts.counts[:, home[town], _URBAN]
    centres = tiles.at(x_m, y_m, ["x_m", "y_m"])
    inhabitants = DistrictInhabitants(
        districts.stock,
        spread / cell_count[:, None],
        np.array([centres["x_m"], centres["y_m"]]),
        home[town],
        town,
        np.array([people, people * urban_homes / urban_people]),
    )
    meaning = "Rural people are spread evenly over each district, and urban people put at its towns."
    provenance = derived(f"{districts.people.source}, with urban people at the towns", districts.people)
    layers = (*people_specs(provenance, meaning), vulnerability_spec(districts.housing))
    tiles.apply(DistrictPeopleStage(inhabitants, layers))
    return inhabitants


def _cell_counts(cells: Cells, known: Mapping[str, Floats]) -> Floats:
    return cells.wards.onto_polygons(np.ones(len(cells)))[0]


def _town_points(tiles: Tiles, districts: DistrictData) -> tuple[Ints, Floats, Floats]:
    """A town is cut off at the edge of its district, whose people it holds."""
    towns, polygons = districts.towns, np.asarray(tiles.job.city.wards.geometry.values)
    town, east_m, north_m = town_points(towns["people"].to_numpy())
    x_m, y_m = shapely.get_coordinates(towns.geometry.values)[town].T + np.array([east_m, north_m])
    shapely.prepare(polygons)
    kept = shapely.intersects_xy(polygons[towns["district"].to_numpy()[town]], x_m, y_m)
    kept[np.unique(town, return_index=True)[1]] = True
    return town[kept], x_m[kept], y_m[kept]
