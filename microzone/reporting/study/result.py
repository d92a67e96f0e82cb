"""A study's result: its index and zones, its ward table, and what they say in plain words."""

from collections.abc import Mapping
from dataclasses import replace

import geopandas
import numpy as np

from microzone.arrays import Bools
from microzone.engine.tiles import Tiles
from microzone.reporting.maps import assemble
from microzone.reporting.soil.design import describe_design_spectra
from microzone.reporting.study.actions import actions_section, ward_advice
from microzone.reporting.study.survey import survey_section
from microzone.reporting.study.themes import explain_index
from microzone.results.content import ResultTable, Section
from microzone.results.numbers import listing, rough_count, significant, span
from microzone.results.result import Headline, MapResult, ThemeShare
from microzone.results.wards import NO_ORDER, ward_labels
from microzone.stages.city import GriddedCity
from microzone.stages.index.build import CityIndex, surface_motions
from microzone.stages.index.scores import score_layer
from microzone.stages.index.sensitivity import IndexSensitivity
from microzone.stages.index.survey import choose_sites
from microzone.stages.index.zones import cells_and_people_by_zone, zone_areas_by_ward, zone_polygons
from microzone.stages.layers.names import motion_layer
from microzone.stages.rock.prepare import AnyRock, main_case
from microzone.zonation.sensitivity import ranks

_LIMITS = (
    "This is a screening-grade map. It shows where to look first. It is not a site investigation, and must "
    "not be used to design, approve, refuse or value a building.",
    "Zones and ranks compare places within this study. The lowest zone is not safe, and one city's zones "
    "cannot be compared with another's.",
    "A cell is no more detailed than its data: a figure known by ward or district is the same in all its "
    "cells.",
)


def ward_means(city: GriddedCity, rock: AnyRock) -> geopandas.GeoDataFrame:
    shown = [name for name, layer in assemble.ordered_layers(city.tiles).items() if layer.spec.by_ward]
    rock_pga = motion_layer("PGA", "rock", main_case(rock))
    return assemble.ward_frame(city, [rock_pga, *surface_motions(rock), *shown])


_PARTIAL = "Shaking may be far too low, because the national model's smoothed seismicity is left out."


def study_result(
    city: GriddedCity, rock: AnyRock, index: CityIndex, wards: geopandas.GeoDataFrame
) -> MapResult:
    tiles = city.tiles
    job, case, themes, sensitivity = tiles.job, main_case(rock), index.themes, index.sensitivity
    rock_pga, surface_pga = (motion_layer("PGA", place, case) for place in ("rock", "surface"))
    job.record.vectors["zones"] = zone_polygons(tiles)
    job.record.limits[:0] = _LIMITS

    wards = wards.assign(**ward_advice(tiles, index))
    wards = _ranked(tiles, wards, np.isnan(index.scores.ward_scores[0]), sensitivity)
    assemble.layer_figures(tiles, [rock_pga, *surface_motions(rock), "vs30", "ground_index", "hazard_index"])
    explained, by_zone = explain_index(tiles, themes, sensitivity), _zone_table(tiles)
    job.record.sections.insert(1, actions_section(tiles, index, wards))
    if sites := choose_sites(city):
        job.record.sections.insert(2, survey_section(job, sites))
    describe_design_spectra(tiles, rock.imts, rock.magnitudes)
    job.record.sections.append(_method(tiles, case))
    sa1 = motion_layer("SA(1.0)", "surface", case)
    key_layers = list(dict.fromkeys(["hazard_zone", "ground_zone", surface_pga, sa1, "pga_surface_dsha"]))
    key_layers += [name for name, layer in assemble.ordered_layers(tiles).items() if layer.spec.map_sheet]
    columns = assemble.WARD_HEADINGS | {f"{surface_pga}_g": "Surface PGA (g)"}
    columns |= {"hazard_index": "Hazard index", "hazard_zone": "Zone", "rank_range": "Likely rank"}
    findings = [
        *_shaking_words(tiles, rock),
        *_zone_words(tiles, wards, by_zone, sensitivity.unordered),
        *explained,
    ]
    headlines, subtitle = _headlines(tiles, rock, by_zone), "Seismic microzonation"
    result = assemble.result(
        tiles,
        "study",
        subtitle,
        key_layers,
        wards,
        columns,
        headlines,
        findings,
        _caution(tiles, sensitivity),
    )
    return replace(
        result, themes=[ThemeShare(t.name, t.title, t.weight, score_layer(t), t.physical) for t in themes]
    )


def _ranked(
    tiles: Tiles, wards: geopandas.GeoDataFrame, unknown: Bools, sensitivity: IndexSensitivity
) -> geopandas.GeoDataFrame:
    """A ward's zone is the one that covers most of it on the map."""
    names = [name for name in ("top_zones_chance", "ground_index", "hazard_index") if name in tiles.layers]
    means = tiles.ward_means(names)
    if unknown.any():
        means = {
            name: x if name == "ground_index" else np.where(unknown, np.nan, x) for name, x in means.items()
        }
        unranked = listing(ward_labels(wards[unknown], 1))
        tiles.job.record.warn(f"Wards with no index over half their area are not ranked: {unranked}.")
    wards = wards.assign(**{name: significant(x, 4) for name, x in means.items()})
    zones = np.sum(tiles.gather(zone_areas_by_ward), axis=0).round(6).argmax(axis=0) + 1
    wards["hazard_zone"] = assemble.whole_column(np.where(unknown, np.nan, zones))
    wards["rank"] = assemble.whole_column(ranks(means["hazard_index"]))
    ends = sensitivity.rank_range
    if sensitivity.unordered:
        ends = np.array([np.where(unknown, np.nan, rank) for rank in (1, (~unknown).sum())])
    if ends is not None:
        best, worst = ends
        wards["rank_from"], wards["rank_to"] = assemble.whole_column(best), assemble.whole_column(worst)
        wards["rank_range"] = [
            "" if np.isnan(a) else f"{a:.0f} to {b:.0f}" for a, b in zip(best, worst, strict=True)
        ]
    return assemble.by_rank(wards)


def _method(tiles: Tiles, case: str) -> Section:
    grid, layers = tiles.job.city.grid, tiles.layers
    rock = layers[motion_layer("PGA", "rock", case)].spec
    if rock.case.return_period_yr:
        how = (
            "comes from a probabilistic seismic hazard analysis (PSHA), which counts every earthquake of the "
            "sources by how often it happens and how strongly it would shake the cell"
        )
    else:
        how = (
            "comes from a deterministic seismic hazard analysis (DSHA), which takes the strongest shaking "
            "that any listed earthquake would give the cell"
        )
    steps = [
        f"The city is divided into {tiles.cell_count:,} square cells of {grid.cell_size_m:g} m, in "
        f"{grid.crs} (UTM).",
        f"Rock shaking {how}. {rock.provenance.source}.",
        "Surface shaking: "
        f"{layers[motion_layer('PGA', 'surface', case)].spec.provenance.source.rstrip('.')}. Soft soil "
        "stops amplifying PGA in strong shaking but still amplifies long periods, which sway tall buildings. "
        "So read the SA(1.0) map beside the PGA map.",
    ]
    steps += [
        f"{layers[name].spec.title}: {layers[name].spec.provenance.source}. {layers[name].spec.description}"
        for name in ("vs30", "population", "construction_vulnerability")
        if name in layers
    ]
    return Section("Method", steps)


def _zone_table(tiles: Tiles) -> list[tuple[str, float, float]]:
    """The label, square kilometres and people of each zone that has cells, the highest first."""
    cells, people = np.sum(tiles.gather(cells_and_people_by_zone), axis=0)
    area_km2 = cells * (tiles.job.city.grid.cell_size_m / 1000) ** 2
    labels = reversed(list((tiles.layers["hazard_zone"].spec.categories or {}).items()))
    found = [(label, area_km2[code - 1], people[code - 1]) for code, label in labels if cells[code - 1]]
    counted = "population" in tiles.layers
    rows = [
        [label, f"{km2:,.1f}", rough_count(count) if counted else "not known"] for label, km2, count in found
    ]
    tiles.job.record.sections.insert(
        0, Section("The zones", [ResultTable(["Hazard zone", "Area (km²)", "People"], rows)])
    )
    tiles.job.record.figures["zones"] = [
        {"zone": label, "area_km2": round(km2, 2), "population": round(count) if counted else None}
        for label, km2, count in found
    ]
    return found


def _range(tiles: Tiles, name: str) -> str:
    layer = tiles.layers[name]
    return span(layer.minimum, layer.maximum, layer.spec.unit)


def _headlines(tiles: Tiles, rock: AnyRock, by_zone: list[tuple[str, float, float]]) -> list[Headline]:
    names = [motion_layer("PGA", place, main_case(rock)) for place in ("rock", "surface")]
    names += [motion_layer("SA(1.0)", "surface", main_case(rock)), "pga_surface_dsha", "vs30"]
    names = [name for name in dict.fromkeys(names) if name in tiles.layers]
    headlines = [Headline(tiles.layers[name].spec.title, _range(tiles, name)) for name in names]
    if "population" in tiles.layers:
        people = f"{tiles.job.record.figures['population']:,}"
        headlines.append(Headline("People", people))
        if len(by_zone) > 1:
            headlines.append(Headline("People in the highest zone", rough_count(by_zone[0][2])))
    return headlines


def _shaking_words(tiles: Tiles, rock: AnyRock) -> list[str]:
    years = tiles.layers[motion_layer("PGA", "rock", main_case(rock))].spec.case.return_period_yr
    on_rock, on_top = (
        _range(tiles, motion_layer("PGA", place, main_case(rock))) for place in ("rock", "surface")
    )
    if not years:
        return [
            "The worst of the study's earthquakes gives a median peak ground acceleration (PGA) of "
            f"{on_rock} on rock, and {on_top} at the surface. The study has no sources, so it cannot say "
            "how often that happens."
        ]
    return [
        f"Shaking with a {-np.expm1(-50 / years):.0%} chance of being exceeded in 50 years has a peak ground "
        f"acceleration (PGA) of {on_rock} on rock, and {on_top} at the surface.",
        _comparison(tiles.job.record.figures["rock"]["pga_475yr_g"]),
    ]


def _comparison(pga_g: Mapping[str, float]) -> str:
    (ours, value), *others = pga_g.items()
    beside = "; ".join(f"{name}, {other:g} g" for name, other in others)
    return f"Rock PGA at 475 years is {value:.2g} g ({ours[0].lower()}{ours[1:]}). " + (
        f"Other estimates: {beside}."
        if others
        else "Set seismic_zone in the study to compare it with IS 1893."
    )


def _zone_words(
    tiles: Tiles, wards: geopandas.GeoDataFrame, by_zone: list[tuple[str, float, float]], unordered: str
) -> list[str]:
    if unordered:
        return [f"{unordered}, so the wards' order means nothing."]
    ranked = ward_labels(wards[wards["rank"].notna()], 1)
    top = f" The wards that rank highest are {listing(ranked[:3])}." if len(ranked) > 3 else ""
    if len(by_zone) < 2:
        return [f"With these settings for the zones, the whole city falls in one.{top}"]
    _, area_km2, people = by_zone[0]
    holds = f" and holds about {rough_count(people)} people" if "population" in tiles.layers else ""
    share = area_km2 / sum(zone[1] for zone in by_zone)
    return [f"The highest zone covers {area_km2:,.1f} km² ({share:.0%} of the area){holds}.{top}"]


def _caution(tiles: Tiles, sensitivity: IndexSensitivity) -> str:
    ground, hazard = tiles.layers.get("ground_zone"), tiles.layers["hazard_zone"]
    flat = ground is not None and ground.minimum == ground.maximum and hazard.minimum < hazard.maximum
    words = [
        "Screening grade: not for the design or approval of buildings.",
        _PARTIAL if tiles.job.record.figures.get("rock", {}).get("part_of_model_missing") else "",
        assemble.data_caution(tiles),
        "The ground is all one zone, so the hazard zones rank people and buildings." if flat else "",
        NO_ORDER if sensitivity.unordered else "",
    ]
    return " ".join(filter(None, words))
