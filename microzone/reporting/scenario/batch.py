"""Many earthquakes on one city: a comparison, and the worst case for each ward."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import geopandas
import numpy as np

from microzone.arrays import Floats
from microzone.engine.tiles import Tiles
from microzone.inputs.districts import DistrictData
from microzone.inputs.events import distance_km
from microzone.provenance import Provenance, derived
from microzone.reporting.maps import assemble
from microzone.reporting.maps.assemble import shape_of
from microzone.reporting.scenario.districts import left_out, sources
from microzone.reporting.scenario.figures import loss_figures
from microzone.reporting.scenario.result import LIMITS, caution
from microzone.reporting.scenario.words import gaps
from microzone.reporting.soil.city import describe_ground, describe_soil_effects
from microzone.results.content import ResultTable, Section
from microzone.results.numbers import degree, listing, rough_count, significant
from microzone.results.result import Headline, MapResult
from microzone.sources.earthquake import Earthquake
from microzone.stages.city import GriddedCity
from microzone.stages.scenario.impact import Scenario
from microzone.stages.scenario.losses import MAIN_LOSSES
from microzone.stages.scenario.worst import worst_stage
from microzone.zonation.sensitivity import ranks

_SHOWN = 25


@dataclass(frozen=True, eq=False)
class Outcome:
    """What is kept of one earthquake."""

    city: dict[str, Any]
    wards: dict[str, Floats]
    models_outside: list[str]
    warnings: list[str]
    provenance: Provenance
    rock_pga_g: Floats  # by ward


def batch_result(
    city: GriddedCity, events: Sequence[Earthquake], found: Sequence[Outcome], districts: DistrictData | None
) -> MapResult:
    tiles, job = city.tiles, city.tiles.job
    describe_ground(city)
    counted = "deaths" in found[0].wards
    by_ward = {name: np.array([each.wards[name] for each in found]) for name in found[0].wards}
    harm = by_ward["deaths"] + 1e-3 * by_ward["intensity"] if counted else by_ward["intensity"]
    # Where deaths are unknown the intensity decides, and where that is unknown too, the rock's shaking.
    known = np.where(np.isnan(harm), by_ward["intensity"], harm)
    worst = np.where(np.isnan(known), [each.rock_pga_g for each in found], known).argmax(axis=0)
    at_worst = {name: values[worst, np.arange(len(worst))] for name, values in by_ward.items()}
    people = districts.counts[0].sum(axis=1) * job.study.impact.growth if districts else None
    wards = assemble.ward_frame(city, [], people)
    wards["worst_event"] = [events[place].id for place in worst]
    wards["worst_event_name"] = [events[place].name for place in worst]
    for name, values in at_worst.items():
        wards[name] = assemble.whole_column(values.round()) if name in MAIN_LOSSES else significant(values, 3)
    wards["rank"] = assemble.whole_column(ranks(harm.max(axis=0)))
    provenance = derived("The worst of the earthquakes", *(each.provenance for each in found))
    tiles.apply(worst_stage(events, worst, at_worst, provenance, job.study.area_word))

    order = sorted(
        range(len(events)), key=lambda e: (-found[e].city.get("deaths", 0), -found[e].city["intensity_max"])
    )
    _tabulate(tiles, [(events[e], found[e], int((worst == e).sum())) for e in order])
    job.record.limits[:0] = LIMITS
    first, toll = events[order[0]], found[order[0]].city
    headlines = [Headline("Earthquakes", f"{len(events):,}"), Headline("The worst", first.name)]
    headlines.append(Headline("Its highest intensity", degree(toll["intensity_max"])))
    headlines += [
        Headline(f"Its {MAIN_LOSSES[n].lower()}", rough_count(toll[n]))
        for n in ("deaths", "displaced")
        if counted
    ]
    if counted:
        headlines.insert(0, Headline("Highest alert level", toll["alert"].capitalize()))
    word = job.study.area_word
    findings = [
        *gaps(toll.get("people_not_assessed", 0), wards),
        f"The worst earthquake of all is {first.name}. It is also the worst for "
        f"{(worst == order[0]).sum():,} of the {len(wards):,} {word}s.",
        f"Each {word} shows the estimate for its own worst earthquake, so the {word}s do not add up to any "
        "one event. events.csv compares the earthquakes, with ranges. Run one alone for its maps and needs.",
        *([sources(tiles, districts)] if districts else []),
    ]
    columns = {
        "rank": "Rank",
        "ward": word.capitalize(),
        "name": "Name",
        "worst_event_name": "Worst earthquake",
    }
    columns |= {"intensity": "Intensity", "deaths": "Deaths at night", "displaced": "Displaced"}
    subtitle = f"The worst of {len(events):,} earthquakes" if events[1:] else first.name
    shown = "worst_intensity", "worst_event", "worst_deaths"
    wards = assemble.by_rank(wards)
    return assemble.result(
        tiles, "scenario", subtitle, shown, wards, columns, headlines, findings, caution(tiles)
    )


def outcome_of(scenario: Scenario, city_warnings: Sequence[str]) -> Outcome:
    tiles, losses = scenario.city.tiles, scenario.losses
    describe_soil_effects(scenario.city, scenario.waves, scenario.liquefaction)
    tiles.job.record.warn(*left_out(scenario))
    means, intensity = tiles.ward_means(["intensity", "pga_surface", "pga_rock"]), tiles.layers["intensity"]
    city: dict[str, Any] = {
        "intensity_max": round(intensity.maximum, 2),
        "pga_surface_max_g": round(tiles.layers["pga_surface"].maximum, 4),
    }
    wards = {"intensity": means["intensity"], "pga_surface_g": means["pga_surface"]}
    if losses:
        city |= loss_figures(losses, tiles.job.study.impact)
        wards |= {name: np.where(losses.rankable(), losses.totals[name], np.nan) for name in MAIN_LOSSES}
    warnings = [each for each in tiles.job.record.warnings if each not in city_warnings]
    return Outcome(
        city, wards, scenario.models_outside, warnings, intensity.spec.provenance, means["pga_rock"]
    )


def _tabulate(tiles: Tiles, ranked: Sequence[tuple[Earthquake, Outcome, int]]) -> None:
    job, record = tiles.job, tiles.job.record
    rows = []
    for event, outcome, wards in ranked:
        row = {"event": event.id, "name": event.name, "magnitude": event.magnitude}
        row |= {"distance_km": round(distance_km(job, event)), "worst_for_wards": wards}
        rows.append(row | outcome.city | {"warnings": " ".join(outcome.warnings)})
    columns = list(dict.fromkeys(key for row in rows for key in row))
    record.tables["events"] = ResultTable(columns, [[row.get(key) for key in columns] for row in rows])  # type: ignore[misc]
    if outside := [event.id for event, outcome, _ in ranked if outcome.models_outside]:
        record.warn(f"These are outside the range of some of their ground-motion models: {listing(outside)}.")
    if any(outcome.warnings for _, outcome, _ in ranked):
        record.warn("Each earthquake's own warnings are in events.csv.")
    shown = []
    for event, outcome, _ in ranked[:_SHOWN]:
        city, far_km = outcome.city, f"{distance_km(job, event):,.0f}"
        tolls = [rough_count(city[name]) if name in city else "not known" for name in ("deaths", "displaced")]
        shown.append([event.name, f"{event.magnitude:g}", far_km, degree(city["intensity_max"]), *tolls])
    headings = ["Earthquake", "Mw", "Distance (km)", "Highest intensity", "Deaths at night", "Displaced"]
    record.sections.insert(
        0,
        Section("The earthquakes", [ResultTable(headings, shown, "The estimates, the worst first")]),
    )
    places = [
        (event, place) for event, _, _ in ranked for place in (event.place, *event.other_planes) if place
    ]
    if placed := [(event.name, "earthquake", shape_of(place)) for event, place in places]:
        record.vectors["sources"] = geopandas.GeoDataFrame(
            placed, columns=["name", "kind", "geometry"], crs=4326
        )
