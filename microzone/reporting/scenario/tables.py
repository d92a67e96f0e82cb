"""A scenario's losses as tables: by ward, by intensity and by construction."""

from collections.abc import Mapping

import geopandas
import numpy as np

from microzone.reporting.maps import assemble
from microzone.reporting.scenario.figures import DESTROYED, Estimate, consequences, rounded_percentiles
from microzone.results.content import ResultTable, Section
from microzone.results.numbers import ROMAN, rough_count, whole_counts
from microzone.results.result import Record
from microzone.risk.construction import CLASSES
from microzone.risk.damage import GRADES
from microzone.risk.losses import INJURIES
from microzone.risk.uncertainty import PERCENTILES
from microzone.stages.layers.names import motion_layer
from microzone.stages.scenario.impact import Losses, Scenario
from microzone.stages.scenario.losses import DEGREES, HOMES, MAIN_LOSSES
from microzone.zonation.sensitivity import ranks

INTENSITIES = ("intensity", "intensity_szeliga", "intensity_ground_motion")
_NEEDS = ("shelter_m2", "water_litres_per_day", "food_kg_per_day", "toilets", "relief_inr")


def ward_table(scenario: Scenario) -> geopandas.GeoDataFrame:
    """Ranked by deaths at night, or by intensity where none are expected."""
    tiles, losses = scenario.city.tiles, scenario.losses
    surface = [
        motion_layer(imt, "surface", "") for imt in dict.fromkeys((*tiles.job.study.hazard.imts, "PGV"))
    ]
    means = [
        name for name in (*surface, *INTENSITIES) if tiles.layers.get(name) and tiles.layers[name].spec.listed
    ]
    people = losses.totals["population"] if losses else None
    wards = assemble.ward_frame(scenario.city, [*means, "liquefaction_index"], people)
    order = wards["intensity"].to_numpy()
    if losses:
        totals = {**losses.totals, **consequences(losses.totals, tiles.job.study.impact)}
        for name in (*MAIN_LOSSES, *HOMES, *INJURIES, "hospital_cases", *_NEEDS):
            wards[name] = assemble.whole_column(totals[name])
        for name, rows in losses.ranges.wards.items() if losses.ranges else ():
            rounded = rounded_percentiles(rows, wards[name].to_numpy())
            for percentile, row in zip(PERCENTILES, rounded, strict=True):
                known = np.where(np.isnan(totals[name]), np.nan, row)
                wards[f"{name}_p{percentile}"] = assemble.whole_column(known)
        for degree, shaken in zip(DEGREES, losses.people_by_degree, strict=True):
            if shaken.any():
                counted = np.where(wards["population"].isna(), np.nan, shaken)
                wards[f"people_at_intensity_{degree}"] = assemble.whole_column(counted)
        if losses.city("people_not_assessed") >= 0.5:
            wards["people_not_assessed"] = assemble.whole_column(losses.totals["people_not_assessed"])
        if losses.city("deaths") >= 0.5:
            order = losses.totals["deaths"] + 1e-3 * order
        order = np.where(losses.rankable(), order, np.nan)
    wards["rank"] = assemble.whole_column(ranks(order))
    return assemble.by_rank(wards)


def losses_section(found: Mapping[str, Estimate]) -> Section:
    titles = {
        **MAIN_LOSSES,
        "injuries_minor": "Minor injuries at night (first aid)",
        "injuries_serious": "Serious injuries at night (hospital)",
        "injuries_critical": "Critical injuries at night (life in danger)",
    }
    columns = ["", "Estimate"]
    rows = [[title, rough_count(found[name].value)] for name, title in titles.items()]
    words = f"The maps and the tables of places add up to the estimate. {DESTROYED}"
    if found["deaths"].percentiles is not None:
        columns += ["Low (10th percentile)", "Median (50th)", "High (90th)"]
        for row, name in zip(rows, titles, strict=True):
            row += map(rough_count, np.asarray(found[name].percentiles))
        words += (
            " The percentiles allow for uncertainty in the shaking, the buildings and the casualty rates: "
            "one such earthquake in ten should cause less than the low figure, and one in ten more than the "
            "high."
        )
    check = (
        f"For comparison, the USGS PAGER curve for India gives {rough_count(found['deaths_pager'].value)} "
        "deaths on the same shaking. It does not allow for the buildings or the time of day."
    )
    return Section("Losses", [words, ResultTable(columns, rows, "Losses in all"), check])


def damage_section(losses: Losses, wards: geopandas.GeoDataFrame, record: Record) -> Section:
    """Also adds damage.csv. `wards` are in the city's order."""
    people, homes = losses.people_by_degree.sum(axis=1), losses.homes.sum(axis=2)
    by_degree = {
        ROMAN[degree - 1]: count for degree, count in zip(DEGREES, whole_counts(people), strict=True) if count
    }
    record.figures["people_by_intensity"] = {degree: int(count) for degree, count in by_degree.items()}
    built = [(place, name) for place, name in enumerate(CLASSES) if homes[place].any()]
    whole = whole_counts(losses.homes.ravel()).reshape(losses.homes.shape).astype(int)
    record.tables["damage"] = ResultTable(
        ["ward", "name", "construction", *HOMES],
        [
            [id_, title, name, *whole[place, :, ward].tolist()]
            for ward, (id_, title) in enumerate(zip(wards["ward"], wards["name"], strict=True))
            for place, name in built
        ],
    )
    words = (
        "The grades are those of the European Macroseismic Scale (EMS-98), and damage.csv has them for each "
        "place."
    )
    shaken = [[degree, rough_count(count)] for degree, count in by_degree.items()]
    damaged = [[CLASSES[name].title, *map(rough_count, homes[place])] for place, name in built]
    by_intensity = ResultTable(["Intensity", "People"], shaken, "People at each intensity")
    by_class = ResultTable(["Construction", *GRADES], damaged, "Homes in each grade of damage")
    return Section("People and homes", [words, by_intensity, by_class])
