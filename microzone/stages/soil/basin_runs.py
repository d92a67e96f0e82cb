"""A basin's runs: planned, refused if they cannot fit, solved here or on a cluster, and kept."""

import math
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from microzone.basin.layers import Ground
from microzone.basin.plan import WavePlan, highest_that_fits, plan_waves
from microzone.basin.response import (
    AT_REST,
    BareRock,
    BasinResponse,
    SurfaceRecord,
    amplification,
    compare_with_columns,
    record_surface,
    resolves,
)
from microzone.basin.sources import DoubleCouple, PlaneWave, Source
from microzone.engine.job import QUIET_S, Job
from microzone.engine.runner import Runner
from microzone.errors import InputError
from microzone.imt import period_s
from microzone.inputs.soil.basin import BasinGround
from microzone.results.numbers import percent
from microzone.study.basin import BasinSettings

_PERIODS_S = (0.1, 0.2, 0.3, 0.5, 1.0, 2.0, 3.0, 5.0)
_ROOM_M_HZ = 400.0  # around a point source, times the highest frequency: about three cells of rock
_UNKNOWN_MEMORY_BYTES = 8e9

_Run = tuple[Ground, WavePlan, Source]


@dataclass(frozen=True, eq=False)
class SolvedBasin:
    ground: BasinGround
    settings: BasinSettings
    plan: WavePlan
    response: BasinResponse
    first_run: SurfaceRecord


def solve_basin(job: Job, ground: BasinGround, settings: BasinSettings) -> SolvedBasin:
    plan = _plan(job, ground, settings, settings.max_frequency_hz)
    sources = _sources(job, ground, settings, plan)
    grounds: list[Ground] = [ground.basin, *([BareRock(ground.basin)] if settings.sources else [])]
    runs = [(each, plan, source) for each in grounds for source in sources]
    if pending := [run for run in runs if not job.cache.knows("basin", run)]:
        _check_fits(job, ground, settings, plan, len(pending))
        mesh = plan.mesh
        job.progress(
            f"Sending waves through the basin up to {plan.max_freq_hz:g} Hz: {mesh.cells:,} cells, "
            f"{mesh.x.spacing_m:.0f} m apart. Each of the {len(runs)} runs needs about "
            f"{plan.memory_bytes / 1e9:.1f} GB and up to {_in_words(plan.seconds(job.runner.cores))}"
        )
    records = _records(job, runs, pending)
    if (left := max(record.left for record in records)) > AT_REST:
        job.record.warn(
            f"The basin still had {percent(left)} of its peak velocity when the run ended, so the factors "
            "at its resonance are less exact."
        )
    asked = {period_s(imt) for imt in job.study.hazard.imts if imt.startswith("SA(")}
    periods = sorted(period for period in {*_PERIODS_S, *asked} if resolves(plan.max_freq_hz, period))

    def compare() -> BasinResponse:
        gain = amplification(records[: len(sources)], records[len(sources) :])
        return compare_with_columns(ground.basin, plan, gain, periods)

    response = job.cache.remember("basin factors", (runs, periods), compare)
    return SolvedBasin(ground, settings, plan, response, records[0])


def _plan(job: Job, ground: BasinGround, settings: BasinSettings, max_freq_hz: float) -> WavePlan:
    west, south, east, north = job.city.grid.bounds
    room_m = _ROOM_M_HZ / max_freq_hz
    for source in settings.sources:
        x_m, y_m = _place(job, source.lon, source.lat)
        if not math.hypot(x_m - (west + east) / 2, y_m - (south + north) / 2) < 200_000:
            raise InputError(
                f"soil.basin.sources has a source at longitude {source.lon:g}, latitude {source.lat:g}, over "
                "200 km from the city. Check the coordinates; for a distant earthquake leave the sources out."
            )
        west, east = min(west, x_m - room_m), max(east, x_m + room_m)
        south, north = min(south, y_m - room_m), max(north, y_m + room_m)
    deepest_m = 1000 * max((source.depth_km for source in settings.sources), default=0)
    return plan_waves(ground.basin, (west, south, east, north), max_freq_hz, deepest_m)


def _place(job: Job, lon: float, lat: float) -> tuple[float, float]:
    x_m, y_m = job.city.grid.from_lonlat(np.array([lon]), np.array([lat]))
    return float(x_m[0]), float(y_m[0])


def _sources(job: Job, ground: BasinGround, settings: BasinSettings, plan: WavePlan) -> list[Source]:
    found: list[Source] = []
    for each in settings.sources:
        x_m, y_m = _place(job, each.lon, each.lat)
        rock_m = float(ground.basin.rock_depth_m.at(np.array([x_m]), np.array([y_m]))[0])
        if 1000 * each.depth_km <= rock_m:
            raise InputError(
                f"soil.basin.sources has a depth_km of {each.depth_km:g}, which is in the soil. Rock begins "
                f"{rock_m / 1000:.2f} km down there; give a greater depth."
            )
        found.append(
            DoubleCouple(x_m, y_m, 1000 * each.depth_km, each.strike, each.dip, each.rake, plan.pulse)
        )
    return found or [PlaneWave(axis, plan.pulse) for axis in (0, 1)]


def _check_fits(job: Job, ground: BasinGround, settings: BasinSettings, plan: WavePlan, runs: int) -> None:
    most_bytes = 1e9 * settings.max_memory_gb if settings.max_memory_gb else 0.8 * _machine_bytes()
    cores = job.runner.cores

    def fits(each: WavePlan) -> bool:
        return each.memory_bytes <= most_bytes and runs * each.seconds(cores) <= 3600 * settings.max_hours

    if fits(plan):
        return
    lower_hz = highest_that_fits(partial(_plan, job, ground, settings), fits, plan.max_freq_hz)
    remedy = (
        f"{lower_hz:g} Hz would fit: give --max-frequency {lower_hz:g}, or set soil.basin.max_frequency_hz."
        if lower_hz
        else "No lower frequency would fit: study a smaller area, or use a larger machine."
    )
    raise InputError(
        f"At {plan.max_freq_hz:g} Hz the basin needs {plan.memory_bytes / 1e9:,.1f} GB and up to "
        f"{_in_words(runs * plan.seconds(cores))}. The limits are {most_bytes / 1e9:,.1f} GB "
        f"(soil.basin.max_memory_gb) and {settings.max_hours:g} hours (soil.basin.max_hours). {remedy}"
    )


def _machine_bytes() -> float:
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):  # Windows does not say
        return _UNKNOWN_MEMORY_BYTES


def _records(job: Job, runs: list[_Run], pending: list[_Run]) -> list[SurfaceRecord]:
    """Here the runs take turns, each on every core, so that only one is in memory."""
    solve = partial(_solve, job.runner.workers)
    if job.runner.scheduler:
        done = job.runner.map(solve, pending, job.ticker("runs"))
        for run in pending:
            job.cache.remember("basin", run, partial(done.pop, 0))
    return [
        job.cache.remember(
            "basin", run, partial(solve, run, _progress_of(job, f"Run {n} of {len(runs)}", run[1]))
        )
        for n, run in enumerate(runs, 1)
    ]


def _solve(workers: int | None, run: _Run, progress: Callable[[float], None] | None = None) -> SurfaceRecord:
    return record_surface(*run, Runner(workers).cores, progress)


def _progress_of(job: Job, name: str, plan: WavePlan) -> Callable[[float], None]:
    told, told_s = time.monotonic(), 0.0

    def tell(time_s: float) -> None:
        nonlocal told, told_s
        quiet_s = time.monotonic() - told
        if quiet_s >= QUIET_S and (time_s - told_s >= plan.duration_s / 10 or quiet_s >= 60):
            told, told_s = time.monotonic(), time_s
            job.progress(f"  {name}: {time_s:.1f} s of shaking, of at most {plan.duration_s:.0f} s")

    return tell


def _in_words(seconds: float) -> str:
    """
    >>> _in_words(4), _in_words(400), _in_words(40_000)
    ('a minute', '7 minutes', '12 hours')
    """
    if seconds <= 60:
        return "a minute"
    return f"{math.ceil(seconds / 60)} minutes" if seconds <= 7200 else f"{math.ceil(seconds / 3600):,} hours"
