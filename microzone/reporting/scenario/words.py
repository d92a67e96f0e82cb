"""What a scenario says in plain words. Some will read nothing else, so what is missing comes first."""

from collections.abc import Mapping

import geopandas
import numpy as np

from microzone.hazard.event_region import mechanism_of
from microzone.inputs.events import distance_km
from microzone.reporting.scenario import districts
from microzone.reporting.scenario.figures import DESTROYED, Estimate, death_chances
from microzone.results.layer import Layer
from microzone.results.numbers import degree, listing, rough_count, span
from microzone.results.result import Alert, Headline
from microzone.risk import skill
from microzone.risk.alert import alert_level
from microzone.stages.scenario.impact import Losses, Scenario
from microzone.stages.scenario.intensity import INTENSITY_WORDS
from microzone.stages.scenario.losses import MAIN_LOSSES

SKILL = (
    f"The method was tested on {skill.DEADLY_EARTHQUAKES} deadly earthquakes in India and Nepal. Its deaths "
    f"were right within a factor of 3 for {skill.WITHIN_3_TIMES} of them, and a factor of 10 for "
    f"{skill.WITHIN_10_TIMES}. Its range held the real toll for {skill.WITHIN_RANGE}."
)
_LIQUEFIES, _GROUND_FAILS = 5, 15  # the potential index (Iwasaki and others 1982)


def _degrees(layer: Layer) -> str:
    return " to ".join(dict.fromkeys((degree(layer.minimum), degree(layer.maximum))))


def alert(scenario: Scenario, losses: Losses) -> Alert:
    """The level is that of an earthquake at night, which kills more."""
    night, day = (alert_level(losses.city(name)) for name in ("deaths", "deaths_day"))
    meaning = night.meaning if night == day else f"{night.meaning} By day the level is {day.name}."
    if scenario.beyond:
        meaning += " Some strongly shaken land is not counted."
    chances = death_chances(losses)
    odds = [f"{label}, {chance:.0%}" for label, chance in chances.items() if chance >= 0.005]
    finding = f"{night.name.capitalize()} alert. {meaning}"
    if odds:
        finding += f" The chance of each number of deaths at night: {'; '.join(odds)}."
    headline = Headline("Alert level", night.name.capitalize())
    return Alert(night.name, meaning, list(chances.items()), headline, finding)


def headlines(scenario: Scenario, found: Mapping[str, Estimate]) -> list[Headline]:
    layers = scenario.city.tiles.layers
    pga = layers["pga_surface"]
    shaking = [
        Headline("Intensity", _degrees(layers["intensity"])),
        Headline("Surface PGA", span(pga.minimum, pga.maximum, "g")),
    ]
    if not scenario.losses:
        return shaking
    titles = {name: title for name, title in MAIN_LOSSES.items() if name != "injuries_day"}
    titles["hospital_cases"] = "Hospital cases at night"
    per, unit = found["relief_inr"].rupee_unit()
    lines = [
        alert(scenario, scenario.losses).headline,
        *(Headline(title, found[name].text()) for name, title in titles.items()),
        Headline(f"Relief (Rs {unit})", found["relief_inr"].text(per)),
        *shaking,
    ]
    if found["people_not_assessed"].value >= 0.5:
        lines.append(Headline("People not assessed", found["people_not_assessed"].text()))
    return lines


def gaps(people_not_assessed: float, wards: geopandas.GeoDataFrame) -> list[str]:
    lacking = []
    if people_not_assessed >= 0.5:
        share = people_not_assessed / wards["population"].sum()
        lacking.append(
            f"{rough_count(people_not_assessed)} people ({share:.0%}) who live where soil or construction "
            "is unknown"
        )
    if "population" in wards and len(uncounted := wards["name"][wards["population"].isna()]):
        lacking.append(f"the people of {listing(list(uncounted), 3)}, who were not counted")
    return [f"The losses are incomplete. They leave out {', and '.join(lacking)}."] if lacking else []


def findings(
    scenario: Scenario, wards: geopandas.GeoDataFrame, towns: geopandas.GeoDataFrame | None
) -> list[str]:
    tiles, losses = scenario.city.tiles, scenario.losses
    found = [*gaps(losses.city("people_not_assessed") if losses else 0, wards), *districts.left_out(scenario)]
    if losses:
        found.append(alert(scenario, losses).finding)
    found.append(f"{_earthquake(scenario)} {_worst_places(wards, towns, tiles.job.study.area_word)}")
    found.append(_shaking(scenario))
    if losses:
        found.append(_reading(scenario, losses))
    if scenario.districts:
        found.append(districts.sources(tiles, scenario.districts))
    if "liquefaction_index" in wards:
        found.append(_liquefaction(wards))
    return found


def _earthquake(scenario: Scenario) -> str:
    event, tiles = scenario.event, scenario.city.tiles
    size = f"earthquake of Mw {event.magnitude:g}, {event.depth_km:g} km deep"
    if scenario.shakemap:
        subject = f"An {size},"
    elif event.rake_assumed:
        subject = f"An {size}, with {mechanism_of(event.rake_deg)} faulting assumed,"
    else:
        subject = f"A {mechanism_of(event.rake_deg)} {size},"
    assumed = f" Assumed: {event.assumed}." if event.citation and event.assumed else ""
    if scenario.districts:
        strongest = degree(tiles.layers["intensity"].maximum)
        return f"{subject} shakes the districts at up to intensity {strongest}.{assumed}"
    verb, where = (
        ("is assumed to rupture", "every part of the city")
        if event.place is None
        else ("ruptures", "the city's centre")
    )
    return (
        f"{subject} {verb} {distance_km(tiles.job, event):.0f} km from {where}, and shakes it at intensity "
        f"{_degrees(tiles.layers['intensity'])}.{assumed}"
    )


def _worst_places(wards: geopandas.GeoDataFrame, towns: geopandas.GeoDataFrame | None, word: str) -> str:
    ranked = wards[wards["rank"].notna()]
    if "deaths" in wards and (deadly := ranked[ranked["deaths"] > 0]).size:
        words = f"Deaths are highest in {listing(list(deadly['name'].head(3)))}"
        if towns is not None and (names := list(towns["name"][towns["deaths"] > 0].head(3))):
            return f"{words}, and among the towns in {listing(names)}."
        return f"{words}."
    if len(ranked) and np.ptp(ranked["intensity"]) >= 0.5 and ranked["intensity"].max() >= 4.5:
        return f"Shaking is strongest in {listing(list(ranked['name'].head(3)))}."
    return f"No {word} stands out, so their order means little."


def _shaking(scenario: Scenario) -> str:
    tiles = scenario.city.tiles
    if shakemap := scenario.shakemap:
        kind = "which is itself a prediction" if shakemap.is_scenario else "which rests on observations"
        outside = " Outside it, the shaking is predicted." if scenario.partly_predicted else ""
        return f"The shaking is that of {shakemap.title}, {kind}.{outside}"
    driver = tiles.job.study.impact.intensity
    others = {"ground_motion": "ground velocity", "szeliga": "the Indian intensity equation"}
    gives = [
        f"{_degrees(tiles.layers[f'intensity_{name}'])} by {words}"
        for name, words in others.items()
        if f"intensity_{name}" in tiles.layers
    ]
    if driver == "combined":
        words = f"The intensity is the mean of two estimates: {listing(gives)}."
    else:
        words = f"Losses follow the intensity from {INTENSITY_WORDS[driver]}. It is {gives[0]}."
    if scenario.models_outside:
        words += (
            f" Some places are outside the range of {len(scenario.models_outside)} of the "
            f"{len(scenario.models)} ground-motion models, so their shaking is an extrapolation."
        )
    return words


def _reading(scenario: Scenario, losses: Losses) -> str:
    job = scenario.city.tiles.job
    growth = job.study.impact.growth
    grown = f"with growth of {growth:g} times" if growth != 1 else "with no growth since the count"
    ranged = "Brackets cover the 10th to 90th percentiles. " if losses.ranges else ""
    return f"{ranged}Losses are for {job.record.figures['population']:,} people, {grown}. {DESTROYED}"


def _liquefaction(wards: geopandas.GeoDataFrame) -> str:
    index = wards["liquefaction_index"]
    unknown = (
        f" It is unknown in {index.isna().sum():,}, which are far from any borehole."
        if index.isna().any()
        else ""
    )
    worst = wards[index > _LIQUEFIES].sort_values("liquefaction_index", ascending=False)
    if worst.empty:
        return (
            f"Widespread liquefaction is unlikely in the {index.notna().sum():,} wards where it is "
            f"known.{unknown}"
        )
    return (
        f"Liquefaction is likely in {len(worst):,} of the {len(wards):,} wards, most in "
        f"{listing(list(worst['name'].head(3)))}, and the ground may fail in "
        f"{(index > _GROUND_FAILS).sum():,}. Its damage is not in the losses.{unknown}"
    )
