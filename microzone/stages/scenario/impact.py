"""A city, or a set of districts, made ready once and then shaken by any number of earthquakes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from microzone.arrays import Bools, Floats
from microzone.engine.job import Job
from microzone.gmpe import Tree
from microzone.inputs.city import read_city
from microzone.inputs.districts import DistrictData
from microzone.inputs.layers.construction import read_homes
from microzone.inputs.rock.ground_motion import read_tree
from microzone.readers.shakemap_grid import ShakeMap
from microzone.risk.construction import URBAN_INDIA
from microzone.risk.uncertainty import OBSERVED, Uncertainty
from microzone.sources.earthquake import Earthquake
from microzone.stages.city import GriddedCity, add_liquefaction, add_surface, grid_city
from microzone.stages.layers.construction import add_construction
from microzone.stages.scenario import intensity, losses, shaking
from microzone.stages.scenario.beyond import shaking_beyond
from microzone.stages.scenario.districts import add_district_people
from microzone.stages.scenario.ranges import Ranges, loss_ranges
from microzone.stages.scenario.residents import CityInhabitants, Inhabitants, add_growth
from microzone.stages.soil.basin import apply_basin_factors
from microzone.stages.soil.liquefaction import LoggedLiquefaction
from microzone.stages.soil.waves import SolvedWaves
from microzone.study.layers import Construction


@dataclass(frozen=True, eq=False)
class Losses:
    """The estimate. The last axis is the wards."""

    totals: Mapping[str, Floats]
    towns: Mapping[str, Floats]  # the same figures, by town
    people_by_degree: Floats  # degrees of intensity x wards
    homes: Floats  # construction classes x damage grades x wards
    ranges: Ranges | None

    def city(self, name: str) -> float:
        return float(np.nansum(self.totals[name]))

    def rankable(self) -> Bools:
        """The wards whose losses are known for nine in ten of their people. The rest would rank too low."""
        return self.totals["people_not_assessed"] <= self.people_by_degree.sum(axis=0) / 9


@dataclass(frozen=True, eq=False)
class Scenario:
    city: GriddedCity
    event: Earthquake
    models: list[str]
    models_outside: list[str]
    losses: Losses | None  # None when the study has no people
    waves: SolvedWaves | None
    liquefaction: LoggedLiquefaction | None
    shakemap: ShakeMap | None = None
    partly_predicted: bool = False  # the ShakeMap does not cover every cell
    districts: DistrictData | None = None
    beyond: Mapping[str, float] = field(default_factory=dict)  # the highest intensity on land left out


@dataclass(frozen=True, eq=False)
class ExposedCity:
    city: GriddedCity
    tree: Tree
    inhabitants: Inhabitants | None
    districts: DistrictData | None = None

    def run_earthquake(self, event: Earthquake, shakemap: ShakeMap | None = None) -> Scenario:
        city, event = self.city.branch(), shaking.with_known_region(event, self.tree)
        tiles, job = city.tiles, city.tiles.job
        imts = tuple(dict.fromkeys((*job.study.hazard.imts, "PGV")))
        job.progress(f"Working out the shaking: {event.name}")
        earlier_warnings = len(job.record.warnings)
        outside = shaking.add_rock(tiles, event, self.tree, imts)
        waves = add_surface(city, imts, {"": event.magnitude})
        apply_basin_factors(tiles, imts, [""])
        tiles.apply(intensity.intensity_stage(tiles, event))
        covered = shakemap is not None and all(tiles.gather(partial(intensity.covers, shakemap.grid)))
        if covered:  # the prediction is not used, so its warnings do not apply
            del job.record.warnings[earlier_warnings:]
            outside = []
        if shakemap:
            intensity.add_shakemap(tiles, shakemap, imts)
        liquefaction = add_liquefaction(city, "", event.magnitude)
        observed = covered and shakemap is not None and not shakemap.is_scenario
        counted = self._count(city, self.inhabitants, observed) if self.inhabitants else None
        models = shaking.model_names(event, self.tree)
        scenario = Scenario(city, event, models, outside, counted, waves, liquefaction, shakemap, not covered)
        if not self.districts:
            return scenario
        beyond = shaking_beyond(self.districts, event, self.tree, job.study.impact.intensity, shakemap)
        return replace(scenario, districts=self.districts, beyond=beyond)

    def _count(self, city: GriddedCity, inhabitants: Inhabitants, observed: bool) -> Losses:
        tiles, impact = city.tiles, city.tiles.job.study.impact
        tiles.job.progress("Counting the losses")
        tiles.apply(losses.loss_stage(tiles, inhabitants))
        rules, towns = losses.casualty_rules(impact), len(self.districts.towns) if self.districts else 0
        parts = tiles.gather(partial(losses.tally, inhabitants, rules, towns))
        harms, by_degree, homes = (
            np.sum([getattr(part, name) for part in parts], axis=0)
            for name in ("harms", "people_by_degree", "homes")
        )
        of_shaking = OBSERVED if observed else Uncertainty()
        uncertainty = replace(
            of_shaking, buildings=impact.buildings_sigma, correlation_km=impact.correlation_km
        )
        return Losses(
            _totals([part.wards for part in parts], False if city.density is None else city.density == 0),
            _totals([part.towns for part in parts], False),
            by_degree,
            homes,
            loss_ranges(tiles, inhabitants, harms, rules, uncertainty),
        )


def _totals(parts: list[Mapping[str, Floats]], empty: Bools | bool) -> dict[str, Floats]:
    """Unknown where no value is known, unless nobody lives there."""
    sums = {name: np.sum([part[name] for part in parts], axis=0) for name in parts[0]}
    return {name: np.where((known > 0) | empty, total, np.nan) for name, (total, known) in sums.items()}


def exposed_city(job: Job, districts: DistrictData | None = None) -> ExposedCity:
    inputs, tree = read_city(job), read_tree(job, deterministic=True)
    city = grid_city(job, inputs)
    tiles = city.tiles
    if districts:
        inhabitants = add_district_people(tiles, districts)
        add_growth(tiles)
        return ExposedCity(city, tree, inhabitants.grown(job.study.impact.growth), districts)
    if "population" not in tiles.layers:
        job.record.warn(
            "The study has no population, so there is shaking but no losses. Add [layers.population]."
        )
        return ExposedCity(city, tree, None)
    add_growth(tiles)
    if inputs["construction"] is None:
        source = "The mean of urban India in the USGS PAGER inventory"
        job.record.warn("The study has no construction, so homes are taken to be the mean of urban India's.")
        add_construction(
            tiles, read_homes(job, Construction(shares=URBAN_INDIA, source=source, grade="assumed"))
        )
    return ExposedCity(city, tree, CityInhabitants(city.density))
