"""Many columns of soil under many motions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from microzone.arrays import Bools, Floats
from microzone.errors import InputError
from microzone.imt import period_s
from microzone.motion.accelerogram import Accelerogram
from microzone.motion.inverse import fit_fourier_spectrum
from microzone.motion.matching import MatchedMotion, match_spectrum
from microzone.motion.spectra import fast_length
from microzone.site.borehole import Borehole, LogRules, to_column
from microzone.site.column import Column
from microzone.site.nonlinear import respond_nonlinear
from microzone.site.response import Analysis, respond
from microzone.site.shaking import RandomVibration, Shaking, TimeSeries, pgv_cm_s
from microzone.site.waves import fundamental_frequency_hz

_SHAPE_STEP = 0.05  # in natural logs: spectra this alike share one fitted time series
_SLIVER_S = 0.002  # for a wave to cross a layer


@dataclass(frozen=True, eq=False)
class ColumnSettings:
    """What every column has in common."""

    rules: LogRules
    analysis: Analysis
    imts: tuple[str, ...]  # PGA first
    durations_s: Floats  # by case
    as_time_series: bool
    records: Sequence[Accelerogram]
    seed: int
    nonlinear: Literal["never", "past the limit", "always"] = "never"

    @property
    def title(self) -> str:
        method = "nonlinear" if self.nonlinear == "always" else self.analysis.method
        return f"{method.capitalize()} wave propagation"

    @property
    def spectral(self) -> list[str]:
        return [imt for imt in self.imts if imt != "PGV"]

    @property
    def periods_s(self) -> Floats:
        return np.array([period_s(imt) for imt in self.spectral])


class SolvedColumns(NamedTuple):
    ln_amplification: Floats  # column x case x measure
    strain_pct: Floats  # column x case
    converged: Bools  # column x case
    misfit: Floats  # column x case: of the motion to the rock spectrum
    frequency_hz: Floats  # by column


def solve_columns(
    plan: ColumnSettings, logs: Sequence[Borehole], rock_g: Floats, compiled: bool
) -> SolvedColumns:
    """`rock_g` is column x case x period, over `plan.periods_s`."""
    shape = rock_g.shape[:2]
    ln_amplification, strain_pct = np.zeros((*shape, len(plan.imts))), np.zeros(shape)
    converged, misfit, frequency_hz = np.ones(shape, bool), np.zeros(shape), np.empty(len(logs))
    for at, log in enumerate(logs):
        column = to_column(log, plan.rules)
        frequency_hz[at] = fundamental_frequency_hz(column)
        if not column.depth_m:
            continue
        for case, (motions, miss) in enumerate(_motions(plan, column, rock_g[at])):
            misfit[at, case] = miss
            responses = [respond(column, shaking, plan.analysis, compiled=compiled) for shaking in motions]
            ratios = [_peaks(plan, r.shaking, r.transfer) / _peaks(plan, r.shaking, 1.0) for r in responses]
            ln_amplification[at, case] = np.log(ratios).mean(axis=0)
            strain_pct[at, case] = max(response.max_strain_pct for response in responses)
            converged[at, case] = all(response.converged for response in responses)
    return SolvedColumns(ln_amplification, strain_pct, converged, misfit, frequency_hz)


class NonlinearColumns(NamedTuple):
    """NaN where a column was not solved."""

    ln_amplification: Floats  # column x case x measure
    strain_pct: Floats  # column x case
    misfit: Floats  # column x case


def solve_nonlinear(
    plan: ColumnSettings, logs: Sequence[Borehole], rock_g: Floats, wanted: Bools
) -> NonlinearColumns:
    """`wanted` is column x case. A column too large for the method is refused only if it is to be mapped."""
    found = NonlinearColumns(
        np.full((*wanted.shape, len(plan.imts)), np.nan),
        np.full(wanted.shape, np.nan),
        np.zeros(wanted.shape),
    )
    for at in np.flatnonzero(wanted.any(axis=1)).tolist():
        column, cases = _without_sliver(to_column(logs[at], plan.rules)), np.flatnonzero(wanted[at])
        if not column.depth_m:
            found.ln_amplification[at], found.strain_pct[at] = 0, 0
            continue
        for case in cases:
            motions, miss = _time_series(plan, column, rock_g[at, case], plan.durations_s[case])
            try:
                responses = [respond_nonlinear(column, rock.motion) for rock in motions]
            except InputError as error:
                if plan.nonlinear == "always":
                    raise InputError(f"Log {logs[at].name}: {error}") from None
                continue
            tops = [TimeSeries(r.surface, fast_length(r.surface.acc_g.size)) for r in responses]
            ratios = [
                _peaks(plan, top, 1.0) / _peaks(plan, rock, 1.0)
                for top, rock in zip(tops, motions, strict=True)
            ]
            found.ln_amplification[at, case], found.misfit[at, case] = np.log(ratios).mean(axis=0), miss
            found.strain_pct[at, case] = max(response.max_strain_pct for response in responses)
    return found


def _without_sliver(column: Column) -> Column:
    """What is left over above the rock may be very thin, and would set the time step. It joins the layer
    above it."""
    if len(column.vs_m_s) < 3 or column.thickness_m[-2] > _SLIVER_S * column.vs_m_s[-2]:
        return column
    thickness = np.r_[column.thickness_m[:-3], column.thickness_m[-3:].sum(), 0]
    vs, weight, damping = (
        np.delete(x, -2) for x in (column.vs_m_s, column.unit_weight_kn_m3, column.damping)
    )
    return Column.of(thickness, vs, weight, damping, (*column.curves[:-2], None))


def combined(plan: ColumnSettings, first: SolvedColumns, second: NonlinearColumns) -> SolvedColumns:
    """The nonlinear answer if it was asked for; otherwise the higher of the two, measure by measure."""
    misfit = np.maximum(first.misfit, second.misfit)
    if plan.nonlinear == "always":
        converged = np.ones_like(first.converged)
        return SolvedColumns(
            second.ln_amplification, second.strain_pct, converged, second.misfit, first.frequency_hz
        )
    return first._replace(
        ln_amplification=np.fmax(first.ln_amplification, second.ln_amplification), misfit=misfit
    )


def _motions(plan: ColumnSettings, column: Column, rock_g: Floats) -> list[tuple[Sequence[Shaking], float]]:
    """For each case: its motions, and how far they miss the rock spectrum."""
    if not (plan.records or plan.as_time_series):
        fit = fit_fourier_spectrum(plan.periods_s, rock_g, plan.durations_s)
        cases = zip(fit.fas_g_s, plan.durations_s, fit.misfit, strict=True)
        return [([RandomVibration(fit.freq_hz, fas, duration)], miss) for fas, duration, miss in cases]
    return [_time_series(plan, column, *case) for case in zip(rock_g, plan.durations_s, strict=True)]


def _time_series(
    plan: ColumnSettings, column: Column, spectrum_g: Floats, duration_s: float
) -> tuple[list[TimeSeries], float]:
    records = plan.records
    if not records:
        steps = np.round(np.log(spectrum_g / spectrum_g[0]) / _SHAPE_STEP)
        records = [_matched(tuple(plan.periods_s), tuple(steps), float(duration_s), plan.seed).motion]
    motions = [TimeSeries.under(column, record.scaled_to(spectrum_g[0])) for record in records]
    mean_g = np.exp(np.mean([np.log(motion.psa_g(plan.periods_s)) for motion in motions], axis=0))
    return motions, float(np.abs(mean_g / spectrum_g - 1).max())


@lru_cache(maxsize=64)
def _matched(
    periods_s: tuple[float, ...], steps: tuple[float, ...], duration_s: float, seed: int
) -> MatchedMotion:
    return match_spectrum(periods_s, np.exp(np.multiply(steps, _SHAPE_STEP)), duration_s, seed)


def _peaks(plan: ColumnSettings, shaking: Shaking, transfer: np.ndarray | float) -> Floats:
    spectral = dict(zip(plan.spectral, shaking.psa_g(plan.periods_s, transfer), strict=True))
    return np.array([pgv_cm_s(shaking, transfer) if imt == "PGV" else spectral[imt] for imt in plan.imts])
