"""A scenario's result."""

from dataclasses import replace

import geopandas

from microzone.engine.tiles import Tiles
from microzone.inputs.events import distance_km
from microzone.reporting.common import earthquake_basis
from microzone.reporting.maps import assemble
from microzone.reporting.maps.assemble import shape_of
from microzone.reporting.scenario import districts, tables, words
from microzone.reporting.scenario.figures import DESTROYED, death_chances, estimates, loss_figures
from microzone.reporting.scenario.needs import needs_section
from microzone.reporting.scenario.places import rank_facilities, rank_relief_sites
from microzone.reporting.soil.city import describe_ground, describe_soil_effects
from microzone.results.content import Section
from microzone.results.numbers import listing
from microzone.results.result import MapResult
from microzone.stages.scenario.impact import Scenario
from microzone.stages.scenario.intensity import INTENSITY_WORDS

LIMITS = (
    "This is a model's estimate for planning, not a report from the ground. After a real earthquake, trust "
    "field reports over this estimate.",
    "Losses are those of shaking to homes. Fire, landslides, floods, liquefaction, aftershocks, workplaces "
    "and schools are not counted.",
    "Losses can be wrong tenfold, too low or too high. The casualty rates are fitted to earthquakes across "
    "India and Nepal, not to this place.",
)
_KEY_LAYERS = ("intensity", "pga_surface", "deaths", "displaced", "liquefaction_index")


def scenario_result(scenario: Scenario) -> MapResult:
    tiles, job, losses = scenario.city.tiles, scenario.city.tiles.job, scenario.losses
    describe_ground(scenario.city)
    describe_soil_effects(scenario.city, scenario.waves, scenario.liquefaction)
    record, impact, facilities = job.record, job.study.impact, scenario.city.facilities
    wards, found = tables.ward_table(scenario), estimates(losses, impact) if losses else {}
    sections, towns = [], None
    if losses and scenario.districts and len(scenario.districts.towns):
        towns = districts.town_table(tiles, scenario.districts, losses)
        sections.append(districts.towns_section(towns))
    if losses:
        record.figures |= loss_figures(losses, impact)
        record.figures |= {"death_chances": death_chances(losses), "homes_destroyed_definition": DESTROYED}
        sections.append(needs_section(found, impact.relief))
    if facilities is not None:
        sections.append(rank_facilities(tiles, facilities))
    if losses:
        sections += [
            rank_relief_sites(tiles, facilities, towns),
            tables.losses_section(found),
            tables.damage_section(losses, job.city.wards, record),
        ]
    record.sections[:0] = [*sections, _method(scenario)]
    record.limits[:0] = LIMITS
    record.warn(*districts.left_out(scenario))
    _record_event(scenario)
    shown = ["pga_rock", "pga_surface", "pgv_surface", *tables.INTENSITIES]
    assemble.layer_figures(tiles, [n for n in shown if n in tiles.layers and tiles.layers[n].spec.listed])
    result = assemble.result(
        tiles,
        "scenario",
        f"Scenario: {scenario.event.name}{districts.whereabouts(scenario)}",
        _KEY_LAYERS,
        wards,
        _ward_columns(tiles),
        words.headlines(scenario, found),
        words.findings(scenario, wards, towns),
        caution(tiles, soil_matters=scenario.partly_predicted),
    )
    alert = words.alert(scenario, losses) if losses else None
    return replace(result, alert=alert, focus_m=districts.hardest_hit(scenario))


def _ward_columns(tiles: Tiles) -> dict[str, str]:
    """A table of districts is wide, so its losses come first."""
    losses = {"deaths": "Deaths at night", "displaced": "Displaced", "homes_destroyed": "Homes destroyed"}
    if tiles.job.study.districts:
        columns = {"name": "District", **losses, "intensity": "Mean intensity", "population": "People"}
        columns["state"] = "State"
    else:
        columns = {"ward": "Ward", "name": "Name", "population": "People", "intensity": "Intensity", **losses}
    return {"rank": "Rank", **columns, "people_not_assessed": "Not assessed"}


def caution(tiles: Tiles, soil_matters: bool = True) -> str:
    sentences = [
        "A modelled estimate for planning.",
        words.SKILL if "population" in tiles.layers else "",
        assemble.data_caution(tiles, soil_matters),
        "District outlines are not official borders." if tiles.job.study.districts else "",
    ]
    return " ".join(filter(None, sentences))


def _record_event(scenario: Scenario) -> None:
    event, job = scenario.event, scenario.city.tiles.job
    lon, lat = event.epicentre or (None, None)
    own = ("id", "name", "magnitude", "depth_km", "rake_deg", "dip_deg", "region", "assumed")
    job.record.figures["event"] = {key: getattr(event, key) for key in own} | {
        "lon": lon,
        "lat": lat,
        "distance_km": round(distance_km(job, event), 1),
        "source": event.citation,
        "models": scenario.models,
        "models_outside_range": scenario.models_outside,
        "intensity_for_losses": "shakemap" if scenario.shakemap else job.study.impact.intensity,
    }
    if scenario.districts:
        job.record.figures |= {
            "reach_km": scenario.districts.reach_km,
            "not_counted": {k: round(v, 1) for k, v in scenario.beyond.items()},
        }
    if event.place is not None:
        places = (event.place, *event.other_planes)
        rows = [(event.name, "earthquake", event.magnitude, shape_of(place)) for place in places]
        job.record.vectors["sources"] = geopandas.GeoDataFrame(
            rows, columns=["name", "kind", "magnitude", "geometry"], crs=4326
        )


def _method(scenario: Scenario) -> Section:
    event, impact = scenario.event, scenario.city.tiles.job.study.impact
    earthquake = (
        f"The earthquake has Mw {event.magnitude:g}, and its hypocentre is {event.depth_km:g} km deep."
    )
    if basis := earthquake_basis(event):
        earthquake += f" {basis}."
    observed = f"{scenario.shakemap.title} replaces both where it reaches. " if scenario.shakemap else ""
    injuries = "Injuries follow them at the rates of Hazus."
    if impact.injuries_per_death is not None:
        injuries = f"The study has {impact.injuries_per_death:g} injured for each one killed."
    return Section(
        "Method",
        [
            earthquake,
            f"Predicted rock shaking is the weighted median of the models for {event.region}: "
            f"{listing(scenario.models, 10)}. It is amplified for the soil. The predicted intensity is from "
            f"{INTENSITY_WORDS[impact.intensity]}. {observed}Modified Mercalli and EMS-98 degrees are taken "
            "as equal.",
            "Damage follows each construction class's vulnerability index (Lagomarsino and Giovinazzi "
            f"2006). Deaths follow the damage grades, at {impact.lethality:g} times the rates of Hazus. "
            f"{injuries} It is assumed that {impact.indoors_night:.0%} of people are indoors at night and "
            f"{impact.indoors_day:.0%} by day, where they live. {words.SKILL} Each of those earthquakes was "
            "left out of the fit that it tests, and its shaking was predicted.",
        ],
    )
