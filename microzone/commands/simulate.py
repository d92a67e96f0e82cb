"""`microzone simulate`: motions from a plan, a sweep of records, or a recorded motion measured alike."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

from microzone.commands.deliver import deliver
from microzone.engine.runner import Runner
from microzone.errors import InputError
from microzone.motion.analysed import BANDS_HZ, AnalysedMotion, SiteMotions
from microzone.motion.spectra import PERIODS_S
from microzone.outputs.earlier import Identity
from microzone.outputs.motions import write_series
from microzone.readers.accelerograms.files import read_accelerogram
from microzone.reporting.readings import with_readings
from microzone.reporting.simulation import recorded_result, simulation_result, sweep_result
from microzone.results.reading import Reading
from microzone.results.result import Result
from microzone.simulation import (
    finite_fault_motion,
    fourier_spectrum,
    point_source_motion,
    point_source_peaks,
)
from microzone.simulation.sweep import sweep_records
from microzone.study.simulation import SimulationPlan

_WORTH_WORKERS = 3000  # sub-fault motions: about as long as other processes take to start
_MAX_SAMPLES_IN_ALL = 100_000_000  # 800 MB


def run_simulation(plan: SimulationPlan, out: Path | None, workers: int | None = None) -> Result:
    def work() -> Result:
        if plan.sweep:
            return sweep_result(plan, sweep_records(plan.region, plan.sweep, plan.seed, plan.duration_model))
        sites = simulate(plan, workers)
        return _with_series(simulation_result(plan, sites), sites)

    return deliver(work, out, identity=Identity("simulate"))


def measure_record(path: Path, options: dict[str, Any], out: Path | None) -> Result:
    if not isinstance(options.get("dt_s", 0.0), float):
        raise InputError(f"dt_s is {options['dt_s']!r}; it must be a number of seconds.")
    options = dict(options)
    for key in options.keys() - {"dt_s"}:  # these are names, even if they were typed as numbers
        options[key] = f"{options[key]:g}" if isinstance(options[key], float) else str(options[key])
    readings: list[Reading] = []
    site = SiteMotions([AnalysedMotion.of(read_accelerogram(path, **options, readings=readings))])
    result = recorded_result(site)
    result.record.readings += readings
    return deliver(lambda: _with_series(with_readings(result), [site]), out)


def _with_series(result: Result, sites: Sequence[SiteMotions]) -> Result:
    """The first motion is always motion.csv and motion.at2. Where there are more, motions/ holds them all."""
    every = {
        f"motions/site{s}_{r:03}": one
        for s, site in enumerate(sites, 1)
        for r, one in enumerate(site.motions, 1)
    }
    motions = {"motion": sites[0].motions[0], **(every if len(every) > 1 else {})}
    series = {f"{stem}.csv": partial(write_series, one.motion, result.name) for stem, one in motions.items()}
    return replace(result, files={**result.files, **series})


def simulate(plan: SimulationPlan, workers: int | None = None) -> list[SiteMotions]:
    tasks = list(product(range(len(plan.distances_km)), range(plan.realisations)))
    first = _one(plan, tasks[0])
    if first.motion.acc_g.size * len(tasks) > _MAX_SAMPLES_IN_ALL:
        raise InputError(
            f"{len(tasks):,} motions of {first.motion.acc_g.size:,} samples would not fit in memory. "
            "Ask for fewer realisations or sites at a time."
        )
    pieces = plan.fault.counts[0] * plan.fault.counts[1] if plan.fault else 1
    runner = Runner(1 if workers is None and len(tasks) * (pieces + 30) < _WORTH_WORKERS else workers)
    motions = [first, *runner.map(partial(_one, plan), tasks[1:])]
    return [
        _site(plan, distance_km, motions[number * plan.realisations :][: plan.realisations])
        for number, distance_km in enumerate(plan.distances_km)
    ]


def _one(plan: SimulationPlan, task: tuple[int, int]) -> AnalysedMotion:
    site, realisation = task
    draw: dict[str, Any] = {"seed": plan.seed, "realisation": realisation, "dt_s": plan.dt_s}
    if plan.fault:
        return AnalysedMotion.of(
            finite_fault_motion(plan.region, plan.fault, plan.sites_km[site], site_number=site, **draw)
        )
    return AnalysedMotion.of(
        point_source_motion(plan.region, plan.magnitude, plan.distances_km[site], **draw)
    )


def _site(plan: SimulationPlan, distance_km: float, motions: Sequence[AnalysedMotion]) -> SiteMotions:
    if plan.fault:
        return SiteMotions(motions, distance_km)
    case = plan.region, plan.magnitude, distance_km
    expected = point_source_peaks(*case, [f"SA({period})" for period in PERIODS_S], plan.duration_model)
    return SiteMotions(motions, distance_km, fourier_spectrum(*case, BANDS_HZ), expected)
