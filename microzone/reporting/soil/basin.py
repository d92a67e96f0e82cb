"""What is said of a basin: on its own, and in a study that applies its factors."""

from dataclasses import replace

import numpy as np

from microzone.engine.tiles import Tiles
from microzone.reporting.maps import assemble
from microzone.results.content import Chart, ResultTable, Section, Series
from microzone.results.numbers import listing, percent, significant, span
from microzone.results.result import Headline, MapResult
from microzone.stages.soil.basin import FREQUENCY, ROCK_DEPTH, cells_by_source, factor_layer, resolved_imts
from microzone.stages.soil.basin_runs import SolvedBasin
from microzone.zonation.sensitivity import ranks

_SLIGHT = 0.05  # the solver itself is verified to this on flat ground


def basin_result(tiles: Tiles, solved: SolvedBasin) -> MapResult:
    imts = resolved_imts(solved)
    factors, main = [factor_layer(imt) for imt in imts], factor_layer(imts[0])
    _describe_basin(tiles, solved)
    means = tiles.ward_means([*factors, ROCK_DEPTH])
    wards = tiles.job.city.wards.assign(
        **{name: significant(means[name], 4) for name in factors},
        basin_rock_depth_m=significant(means[ROCK_DEPTH], 3),
        rank=assemble.whole_column(ranks(means[main])),
    )
    columns = assemble.WARD_HEADINGS | {
        main: f"Mean factor, {imts[0]}",
        "basin_rock_depth_m": "Mean depth (m)",
    }
    shown = [main, FREQUENCY, ROCK_DEPTH]
    headlines = [Headline(tiles.layers[name].spec.title, _range(tiles, name)) for name in shown]
    layer = tiles.layers[main]
    findings = [
        f"The basin's shape multiplies {imts[0]} by {_range(tiles, main)}, compared with flat layers."
        if max(layer.maximum - 1, 1 - layer.minimum) > _SLIGHT
        else f"The basin's shape changes {imts[0]} by under {_SLIGHT:.0%}.",
        "Wards are ranked by their mean factor, which is not a ranking of hazard. A narrow strip along an "
        "edge can have a much larger factor than its ward."
        if np.ptp(means[main]) > _SLIGHT
        else f"The wards' mean factors are within {_SLIGHT:.0%} of each other, so their order means nothing.",
        *_of_point_sources(solved),
        _unresolved(solved),
        *_above_band(tiles, solved),
    ]
    assumed = (
        " Some of the ground is assumed, not measured." if layer.spec.provenance.grade == "assumed" else ""
    )
    caution = (
        f"Screening grade: not for the design of buildings. The soil is linear and the ground level.{assumed}"
    )
    key_layers = [*shown, *factors[1:3]]
    result = assemble.result(
        tiles,
        "basin",
        "Waves through the basin",
        key_layers,
        assemble.by_rank(wards),
        columns,
        headlines,
        findings,
        caution,
    )
    return replace(result, summary={"basin": tiles.job.record.figures["basin"]})


def describe_applied_basin(tiles: Tiles, solved: SolvedBasin) -> None:
    _describe_basin(tiles, solved)
    record, asked = tiles.job.record, tiles.job.study.hazard.imts
    applied = [imt for imt in asked if imt in resolved_imts(solved)]
    kept = [imt for imt in dict.fromkeys((*asked, "PGV")) if imt not in applied]
    record.figures["basin"]["applied_to"] = applied
    record.limits += _above_band(tiles, solved)
    record.warn(
        f"The basin's factors multiply the predicted surface {listing(applied, 20)}. {listing(kept, 21)} "
        "keep their 1D values, as do liquefaction, intensity, losses and the tables of boreholes."
        if applied
        else f"The basin's factors change no map, because hazard.imts has no period of "
        f"{1 / solved.plan.max_freq_hz:.3g} s or more. Add one, or raise soil.basin.max_frequency_hz."
    )


def _describe_basin(tiles: Tiles, solved: SolvedBasin) -> None:
    record, plan, imts = tiles.job.record, solved.plan, resolved_imts(solved)
    mesh, soil, count = plan.mesh, solved.ground.basin.soil, len(solved.settings.sources)
    assemble.layer_figures(tiles, [*map(factor_layer, imts), FREQUENCY, ROCK_DEPTH])
    record.figures["basin"] = {
        "max_frequency_hz": plan.max_freq_hz,
        "periods_s": list(solved.response.periods_s),
        "input": "point sources" if count else "plane waves",
        "cells": mesh.cells,
        "spacing_m": round(mesh.x.spacing_m, 1),
        "duration_s": round(solved.first_run.duration_s, 1),
    }
    record.limits += [
        *_of_point_sources(solved),
        _unresolved(solved),
        "In the basin's model the soil is linear and the ground level. Strong shaking damps trapped waves "
        "and lowers the resonance, and hills change the shaking on their own slopes.",
        f"The basin's soil is assumed to be saturated, with {soil.damping:.0%} damping, on uniform rock of "
        f"{soil.rock_vs_m_s:g} m/s. Harder rock would trap more waves. Beyond the map the ground is taken to "
        "continue unchanged, so an edge outside the map is missed.",
    ]
    shaken = (
        f"The basin was shaken by point sources ({count}), and each was also run on bare rock."
        if count
        else "The basin was shaken by a vertical plane S wave, polarised once east-west and once north-south."
    )
    method = (
        f"{shaken} The elastic equations were solved on {mesh.cells:,} cells, {mesh.x.spacing_m:.0f} m apart "
        "across the ground. A factor is the response of an oscillator with 5% damping in three "
        "dimensions, over its response on the flat layers under the same place."
    )
    rows = [[imt, *(f"{x:.2f}" for x in _ends(tiles, factor_layer(imt)))] for imt in imts]
    table = ResultTable(["Measure", "Minimum factor", "Maximum factor"], rows)
    record.sections.append(Section("Waves through the basin", [method, table, *_profile(tiles, solved)]))


def _unresolved(solved: SolvedBasin) -> str:
    return (
        f"The basin is resolved up to {solved.plan.max_freq_hz:g} Hz. PGA, PGV and periods under "
        f"{1 / solved.plan.max_freq_hz:.3g} s have no factor, and keep their 1D values."
    )


def _of_point_sources(solved: SolvedBasin) -> list[str]:
    if not solved.settings.sources:
        return []
    return [
        "These factors hold only for the study's point sources. In a direction in which a source radiates "
        "little, a factor can be far from 1 even on flat ground. Use several sources, with different places "
        "and mechanisms."
    ]


def _above_band(tiles: Tiles, solved: SolvedBasin) -> list[str]:
    in_3d, in_1d = np.sum(tiles.gather(cells_by_source), axis=0)
    if not in_1d:
        return []
    return [
        f"{percent(in_1d / (in_3d + in_1d)).capitalize()} of the soil resonates above "
        f"{solved.plan.max_freq_hz:g} Hz. A basin acts most near and above its resonance, so a factor near 1 "
        "there does not show that it has no effect."
    ]


def _ends(tiles: Tiles, name: str) -> tuple[float, float]:
    return tiles.layers[name].minimum, tiles.layers[name].maximum


def _range(tiles: Tiles, name: str) -> str:
    low, high = _ends(tiles, name)
    unit = tiles.layers[name].spec.unit
    return span(low, high, unit, 2 if unit else 3) if np.isfinite(low) else "none"


def _profile(tiles: Tiles, solved: SolvedBasin) -> list[Chart]:
    """The factors and the rock along a line through the middle of the map, across its shorter side."""
    west, south, east, north = tiles.job.city.grid.bounds
    x_m, y_m = np.meshgrid(*solved.plan.places_m)
    northward = north - south <= east - west
    if northward:
        line = np.s_[:, np.abs(x_m[0] - (west + east) / 2).argmin()]
    else:
        line = np.s_[np.abs(y_m[:, 0] - (south + north) / 2).argmin(), :]
    km = (y_m[line] - south if northward else x_m[line] - west) / 1000
    along = f"Distance from the {'south' if northward else 'west'} of the map (km)"
    factors = solved.response.factors[line].T
    series = [Series(km, each, imt) for imt, each in zip(resolved_imts(solved)[:3], factors, strict=False)]
    rock = Series(km, solved.ground.basin.rock_depth_m.at(x_m[line], y_m[line]))
    return [
        Chart("Factors through the middle of the map", along, "Factor (3D / 1D)", series, y_marks=[(1, "")]),
        Chart("The rock surface on the same line", along, "Depth (m)", [rock], y_down=True),
    ]
