"""What a scenario says of districts: their towns, and whom it leaves out."""

from collections.abc import Mapping
from functools import partial

import geopandas
import numpy as np
import shapely

from microzone.arrays import Floats
from microzone.engine.tiles import Tiles
from microzone.grid.cells import Cells
from microzone.inputs.districts import DistrictData
from microzone.reporting.maps.assemble import whole_column
from microzone.reporting.scenario.places import add_places
from microzone.results.content import ResultTable, Section
from microzone.results.numbers import degree, listing, rough_count
from microzone.stages.scenario.beyond import NO_CENSUS, OUT_OF_REACH
from microzone.stages.scenario.impact import Losses, Scenario
from microzone.stages.scenario.intensity import DAMAGING
from microzone.stages.scenario.losses import MAIN_LOSSES

_SHOWN = 15
_MARGIN_M = 10_000
_COLUMNS = {"deaths": "Deaths at night", "displaced": "Displaced", "homes_destroyed": "Homes destroyed"}


def town_table(tiles: Tiles, districts: DistrictData, losses: Losses) -> geopandas.GeoDataFrame:
    """The worst first. Each town's figures are a part of its district's."""
    found, wards = losses.towns, tiles.job.city.wards.iloc[districts.towns["district"]]
    towns = districts.towns[["name", "geometry"]].assign(
        district=wards["name"].to_numpy(),
        state=wards["state"].to_numpy(),
        population=whole_column(found["population"]),
        intensity=(found["person_degrees"] / found["population"]).round(2),
        **{name: whole_column(found[name]) for name in (*MAIN_LOSSES, "hospital_cases")},
    )
    harm = found["deaths"] + 1e-3 * towns["intensity"].to_numpy()
    towns = towns.iloc[np.argsort(-harm, kind="stable")].reset_index(drop=True)
    towns.insert(0, "rank", np.arange(1, len(towns) + 1))
    add_places(tiles, "towns", towns)
    return towns


def towns_section(towns: geopandas.GeoDataFrame) -> Section:
    rows = [
        [
            town["name"],
            town["district"],
            rough_count(town["population"]),
            f"{town['intensity']:.1f}",
            *(rough_count(town[name]) for name in _COLUMNS),
        ]
        for _, town in towns.head(_SHOWN).iterrows()
    ]
    words = (
        "A district's urban people are shared among its listed towns by their size, so a town also stands "
        "for those near it that are not listed. Villages are in their district's figures. towns.csv has "
        "every town."
    )
    columns = ["Town", "District", "People", "Intensity", *_COLUMNS.values()]
    caption = "Towns hit hardest, each with a share of its district's unlisted towns"
    return Section("Towns", [words, ResultTable(columns, rows, caption)])


def left_out(scenario: Scenario) -> list[str]:
    """Where damaging shaking reaches people who are in no figure."""
    if not scenario.beyond:
        return []
    places = {name: f"{name} (up to {degree(top)})" for name, top in scenario.beyond.items()}
    inland = [places.pop(name) for name in (NO_CENSUS, OUT_OF_REACH) if name in places]
    parts = [f"reaches {listing(inland)}"] if inland else []
    if places:
        parts.append(f"crosses the border into {listing(list(places.values()), 6)}")
    return [f"Strong shaking {', and '.join(parts)}. Losses there are not counted."]


def whereabouts(scenario: Scenario) -> str:
    """The district of the epicentre, as words to follow the earthquake's name."""
    if not scenario.districts or not scenario.event.epicentre:
        return ""
    outlines = scenario.districts.outlines
    holding = outlines.names[shapely.intersects_xy(outlines.polygons, *scenario.event.epicentre)]
    return f", in {holding[0]} district" if len(holding) else ""


def hardest_hit(scenario: Scenario) -> tuple[float, float, float, float] | None:
    """The bounds of the damaging shaking, or of the strongest where there is little damage. Districts are
    counted whole, so a map of them all would show that part small."""
    if not scenario.districts:
        return None
    tiles = scenario.city.tiles
    least = min(DAMAGING, tiles.layers["intensity"].maximum - 1)
    corners_m = np.concatenate(tiles.gather(partial(_corners_above, least)))
    if not len(corners_m):
        return None
    (west, south), (east, north) = corners_m.min(axis=0), corners_m.max(axis=0)
    return west - _MARGIN_M, south - _MARGIN_M, east + _MARGIN_M, north + _MARGIN_M


def _corners_above(intensity: float, cells: Cells, known: Mapping[str, Floats]) -> Floats:
    places_m = np.column_stack(cells.xy_m)[known["intensity"] >= intensity]
    return np.array([places_m.min(axis=0), places_m.max(axis=0)]) if len(places_m) else places_m


def sources(tiles: Tiles, districts: DistrictData) -> str:
    """What the districts and their ground rest on."""
    job = tiles.job
    words = (
        f"The {len(job.city.wards):,} districts within {districts.reach_km:g} km of the rupture are counted, "
        "with the names and states that they had at the census. "
        f"Their outlines are not official borders (source: {job.city.provenance.source})."
    )
    vs30 = job.study.layers.vs30
    if vs30 and vs30.constant is not None:
        return f"{words} There is no Vs30 map, so {vs30.constant:g} m/s is assumed everywhere."
    return words
