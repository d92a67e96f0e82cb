"""Surface shaking by wave propagation, in place of Vs30 factors."""

import math
import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from microzone.arrays import Floats
from microzone.engine.job import Job
from microzone.engine.tiles import Tiles
from microzone.grid.cells import Cells
from microzone.inputs.soil.logs import BoreholeSurvey, SoilInputs, UnitMap
from microzone.provenance import Provenance, derived
from microzone.results.layer import LayerSpec
from microzone.site.batch import (
    ColumnSettings,
    NonlinearColumns,
    SolvedColumns,
    combined,
    solve_columns,
    solve_nonlinear,
)
from microzone.site.borehole import Borehole, vs30_m_s
from microzone.site.nonlinear import FAILURE_STRAIN_PCT
from microzone.site.response import STRAIN_LIMIT_PCT, Analysis
from microzone.site.shaking import duration_s
from microzone.site.trend import Vs30Trend
from microzone.stages.layers.names import amplification_layer, motion_layer
from microzone.stages.layers.surface import surface_stage
from microzone.stages.soil.wave_layers import FREQUENCY, BetweenBoreholes, WithinUnits, strain_layer

_LEVEL_STEP = 0.2  # in ln rock PGA, between the levels at which a unit's column is solved
_FAINTEST_G = 1e-7
# Fewer columns are solved here with NumPy, before the compiler or another process could have started.
_WORTH_COMPILING, _WORTH_A_PROCESS = 30, 400
_TIME_SERIES_COST = 8  # of one column, against random vibration
_NONLINEAR_IN_A_PIECE = 40  # solutions, which take a few seconds together

BothWays = tuple[SolvedColumns, NonlinearColumns]


@dataclass(frozen=True, eq=False)
class SolvedWaves:
    plan: ColumnSettings
    cases: tuple[str, ...]
    logs: Sequence[Borehole]
    rock_g: Floats  # column x case x period
    solved: SolvedColumns  # what is mapped
    both: BothWays | None
    trend: Vs30Trend | None = None  # of the amplification between boreholes; None for soil units


def add_waves(
    tiles: Tiles, soil: SoilInputs, imts: Sequence[str], magnitudes: Mapping[str, float]
) -> SolvedWaves:
    settings, cases = soil.settings.waves, tuple(magnitudes)
    assert settings
    on_rock = [imt for imt in ("PGA", *imts) if motion_layer(imt, "rock", cases[0]) in tiles.layers]
    plan = ColumnSettings(
        soil.rules,
        Analysis(
            "linear" if settings.method == "linear" else "equivalent-linear",
            strain_ratio=settings.strain_ratio,
        ),
        tuple(dict.fromkeys(on_rock)),
        np.array([settings.duration_s or duration_s(magnitude) for magnitude in magnitudes.values()]),
        settings.motion == "time-series",
        soil.records,
        tiles.job.study.seed,
    )
    if settings.method == "nonlinear":
        plan = replace(plan, nonlinear="always")
    elif settings.method == "equivalent-linear" and settings.past_limit == "higher":
        plan = replace(plan, nonlinear="past the limit")
    if soil.survey and settings.columns != "units":
        return _between_boreholes(tiles, plan, cases, soil.survey)
    assert soil.units
    return _within_units(tiles, plan, cases, soil.units)


def _solve(
    job: Job, plan: ColumnSettings, logs: Sequence[Borehole], rock_g: Floats
) -> tuple[SolvedColumns, BothWays | None]:
    """What is to be mapped; and each method's answer, if any column was solved by both."""
    first = _solve_first(job, plan, logs, rock_g)
    wanted = (first.strain_pct > STRAIN_LIMIT_PCT) | (plan.nonlinear == "always")
    if plan.nonlinear == "never" or not wanted.any():
        return first, None
    job.progress(f"Stepping {wanted.any(axis=1).sum():,} columns through time, by the nonlinear method")
    work = wanted.sum(axis=1) * max(len(plan.records), 1)
    piece_of = (np.cumsum(work) - work) // _NONLINEAR_IN_A_PIECE
    tasks = [
        partial(solve_nonlinear, plan, [logs[at] for at in piece], rock_g[piece], wanted[piece])
        for piece in np.split(np.arange(len(logs)), np.flatnonzero(np.diff(piece_of)) + 1)
    ]
    run = partial(job.runner.map, operator.call, tasks, job.ticker("groups of columns"))
    parts = job.cache.remember("nonlinear columns", tasks, run)
    second = NonlinearColumns(*(np.concatenate(field) for field in zip(*parts, strict=True)))
    return combined(plan, first, second), (first, second)


def _solve_first(job: Job, plan: ColumnSettings, logs: Sequence[Borehole], rock_g: Floats) -> SolvedColumns:
    """Shared among the cores."""
    each = _TIME_SERIES_COST * max(len(plan.records), 1) if plan.records or plan.as_time_series else 1
    work = len(logs) * len(plan.durations_s) * each
    pieces = np.array_split(np.arange(len(logs)), min(math.ceil(work / _WORTH_A_PROCESS), len(logs)))
    tasks = [
        partial(solve_columns, plan, [logs[at] for at in piece], rock_g[piece], work > _WORTH_COMPILING)
        for piece in pieces
    ]
    parts = job.cache.remember("columns", tasks, lambda: job.runner.map(operator.call, tasks))
    return SolvedColumns(*(np.concatenate(field) for field in zip(*parts, strict=True)))


def _between_boreholes(
    tiles: Tiles, plan: ColumnSettings, cases: tuple[str, ...], survey: BoreholeSurvey
) -> SolvedWaves:
    tiles.job.progress(f"Sending waves up through {len(survey.logs):,} boreholes")
    x_m, y_m = survey.points_m.T
    names = _rock_layers(plan, cases)
    at_logs = tiles.at(x_m, y_m, names)
    rock_g = np.column_stack([at_logs[name] for name in names]).reshape(len(x_m), len(cases), -1)
    rock_g = np.maximum(rock_g, _FAINTEST_G)
    solved, both = _solve(tiles.job, plan, survey.logs, rock_g)
    vs30 = np.array([vs30_m_s(log, plan.rules) for log in survey.logs])

    def of_soil(values: Floats) -> Vs30Trend | None:
        has = (values > 0).all(axis=1)
        if not has.any():
            return None
        return Vs30Trend.fitted(x_m[has], y_m[has], vs30[has], np.log(values[has]), zero_on_rock=False)

    flat = solved.ln_amplification.reshape(len(x_m), -1)
    amplification = Vs30Trend.fitted(x_m, y_m, vs30, flat, zero_on_rock=True)
    strain, frequency = of_soil(solved.strain_pct), of_soil(solved.frequency_hz[:, None])
    source = f"{plan.title} at {len(x_m):,} boreholes{_which(plan, both)}, interpolated"
    provenance = derived(source, survey.provenance, tiles.layers["vs30"].spec.provenance)
    absent = [*([] if strain else map(strain_layer, cases)), *([] if frequency else [FREQUENCY])]
    layers = tuple(spec for spec in _layers(tiles, plan, cases, provenance) if spec.name not in absent)
    tiles.apply(BetweenBoreholes(plan.imts, cases, amplification, strain, frequency, layers))
    return SolvedWaves(plan, cases, survey.logs, rock_g, solved, both, amplification)


def _within_units(tiles: Tiles, plan: ColumnSettings, cases: tuple[str, ...], units: UnitMap) -> SolvedWaves:
    tiles.job.progress(f"Sending waves up through {len(units.logs):,} soil units")
    ends = np.concatenate(tiles.gather(partial(_extremes, _rock_layers(plan, cases), len(cases))))
    weakest, strongest = _by_pga(ends)
    count = 1 + math.ceil(np.max(strongest[:, 0] - weakest[:, 0]) / _LEVEL_STEP)
    ln_rock = np.linspace(weakest, strongest, count)  # level x case x period
    logs = [log for log in units.logs for _ in range(count)]
    rock_g = np.exp(np.tile(ln_rock, (len(units.logs), 1, 1)))
    solved, both = _solve(tiles.job, plan, logs, rock_g)
    shape = (len(units.logs), count, len(cases))
    provenance = derived(
        f"{plan.title} in each soil unit's typical log{_which(plan, both)}", units.link.provenance
    )
    stage = WithinUnits(
        plan.imts,
        cases,
        ln_rock[..., 0],
        solved.ln_amplification.reshape(*shape, -1),
        solved.strain_pct.reshape(shape),
        solved.frequency_hz[::count],
        surface_stage(tiles, plan.imts, cases),
        _layers(tiles, plan, cases, provenance),
    )
    tiles.apply(stage)
    return SolvedWaves(plan, cases, logs, rock_g, solved, both)


def _which(plan: ColumnSettings, both: BothWays | None) -> str:
    if both and plan.nonlinear == "past the limit":
        return f" (past {STRAIN_LIMIT_PCT}% strain, the higher of that and the nonlinear method)"
    return ""


def _rock_layers(plan: ColumnSettings, cases: Sequence[str]) -> list[str]:
    return [motion_layer(imt, "rock", case) for case in cases for imt in plan.spectral]


def _extremes(names: Sequence[str], cases: int, cells: Cells, known: Mapping[str, Floats]) -> Floats:
    rock_g = np.maximum(np.column_stack([known[name] for name in names]), _FAINTEST_G)
    return _by_pga(np.log(rock_g, dtype=float).reshape(len(cells), cases, -1))


def _by_pga(spectra: Floats) -> Floats:
    """Of places x cases x periods: for each case, the spectra with the least and the greatest PGA."""
    pga = spectra[..., 0]
    return spectra[[pga.argmin(axis=0), pga.argmax(axis=0)], np.arange(pga.shape[1])]


def _layers(
    tiles: Tiles, plan: ColumnSettings, cases: tuple[str, ...], soil: Provenance
) -> tuple[LayerSpec, ...]:
    usual = {spec.name: spec for spec in surface_stage(tiles, plan.imts, cases).layers}
    words = "The frequency at which the ground resonates. A building of N storeys is tuned to about 10/N Hz."
    layers = [
        LayerSpec(FREQUENCY, "Fundamental frequency", "Hz", "Ground", "value", soil, words, by_ward=True)
    ]
    for case in cases:
        rock = tiles.layers[motion_layer("PGA", "rock", case)].spec
        shaken = derived(soil.source, soil, rock.provenance)
        for imt in plan.imts:
            names = motion_layer(imt, "surface", case), amplification_layer(imt, case)
            layers += [replace(usual[name], provenance=shaken) for name in names]
        title = rock.case.titled("Peak strain in the soil")
        limit_pct = FAILURE_STRAIN_PCT if plan.nonlinear == "always" else STRAIN_LIMIT_PCT
        words = f"The largest shear strain at any depth. Above {limit_pct:g}%, surface PGA may be too low."
        layers.append(
            LayerSpec(
                strain_layer(case), title, "%", "Surface shaking", "value", shaken, words, case=rock.case
            )
        )
    return tuple(layers)
