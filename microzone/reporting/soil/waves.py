"""What a user is told of the wave propagation: its method, its limits, and each borehole's answer."""

from typing import Any

import numpy as np

from microzone.arrays import Floats
from microzone.engine.job import Job
from microzone.engine.tiles import Tiles
from microzone.inputs.soil.logs import BoreholeSurvey
from microzone.reporting.soil.boreholes import add_borehole_columns
from microzone.reporting.soil.both_ways import describe_both_ways
from microzone.results.content import Chart, ResultTable, Section, Series
from microzone.results.numbers import listing, percent, span
from microzone.site.amplification import factors
from microzone.site.batch import ColumnSettings
from microzone.site.borehole import reaches_rock, vs30_m_s
from microzone.site.response import STRAIN_LIMIT_PCT
from microzone.site.trend import Vs30Trend
from microzone.stages.layers.names import amplification_layer, motion_layer
from microzone.stages.soil.wave_layers import strain_layer
from microzone.stages.soil.waves import SolvedWaves

_POOR_FIT = 0.25


def describe_waves(tiles: Tiles, survey: BoreholeSurvey | None, waves: SolvedWaves) -> None:
    """Warns of what is doubtful, and adds the report's section."""
    plan, cases, logs, rock_g, solved = waves.plan, waves.cases, waves.logs, waves.rock_g, waves.solved
    rows: list[list[str | int]] = []
    record, count = tiles.job.record, len({log.name for log in logs})

    def named(which: Any) -> list[str]:
        return list(dict.fromkeys(log.name for log, chosen in zip(logs, which, strict=True) if chosen))

    for at, case in enumerate(cases):
        label = tiles.layers[motion_layer("PGA", "rock", case)].spec.case.title or "this earthquake"
        gain = np.exp(solved.ln_amplification[:, at, 0])
        strained = named(solved.strain_pct[:, at] > STRAIN_LIMIT_PCT)
        unconverged = named(~solved.converged[:, at])
        rock = span(rock_g[:, at, 0].min(), rock_g[:, at, 0].max())
        rows.append([label, rock, span(gain.min(), gain.max()), len(strained), len(unconverged)])
    strained = named((solved.strain_pct > STRAIN_LIMIT_PCT).any(axis=1))
    if strained and plan.nonlinear != "always":
        counts = "; ".join(f"{row[0]}: {row[3]:,}" for row in rows if row[3])
        effect = "too high" if plan.analysis.method == "linear" else "too low, and liquefaction with it"
        effect = f"Surface PGA there may be {effect}."
        if waves.both:
            effect = "They were solved by the nonlinear method too, and the higher answer is mapped."
        record.warn(
            f"The strain exceeds {STRAIN_LIMIT_PCT}%, the limit of the method, in {len(strained):,} of "
            f"{count:,} columns ({counts}), such as {listing(strained, 3)}. {effect}"
        )
    if unconverged := named(~solved.converged.all(axis=1)):
        record.warn(f"The equivalent-linear analysis did not converge in {listing(unconverged)}.")
    if solved.misfit.max() > _POOR_FIT:
        record.warn(f"The input motions differ from the rock spectrum by up to {solved.misfit.max():.0%}.")
    if len(plan.spectral) == 1 and not plan.records:
        record.warn(
            "The motions are fitted to PGA alone. Add SA(0.2) and SA(1.0) to hazard.imts to shape them."
        )
    if short := named(np.array([not reaches_rock(log) for log in logs])):
        record.limits.append(
            f"{len(short):,} of {count:,} logs end in soil, and are continued to rock by rule. Their "
            "fundamental frequency and long-period shaking rest on that rule."
        )
    record.limits.append(
        "Waves are taken to travel vertically through flat layers, with no excess pore pressure. Valley "
        "edges can shake harder: `microzone section` shows where."
    )
    record.figures["columns"] = {
        "count": count,
        "past_strain_limit": len(strained),
        "unconverged": len(unconverged),
    }
    strain = f"Strain over {STRAIN_LIMIT_PCT}%"
    headings = "Case", "Rock PGA (g)", "Amplification of PGA", strain, "Not converged"
    vs30 = np.array([vs30_m_s(log, plan.rules) for log in logs])
    charts = _against_factors(plan, vs30, rock_g[:, 0], solved.ln_amplification[:, 0], str(rows[0][0]))
    table = ResultTable(headings, rows, f"The {count:,} columns")
    between = [_at_boreholes(tiles.job, survey, waves, waves.trend)] if survey and waves.trend else []
    content = [_method(plan), *between, table, *charts, *describe_both_ways(record, waves)]
    record.sections.append(Section("Waves through the soil", content))


def _method(plan: ColumnSettings) -> str:
    if plan.records:
        motion = (
            f"the records {listing([record.name for record in plan.records])}, each scaled to the rock's PGA"
        )
    else:
        kind = "a Fourier spectrum (random vibration theory)"
        kind = "an artificial time series" if plan.as_time_series or plan.nonlinear == "always" else kind
        lasting = span(plan.durations_s.min(), plan.durations_s.max(), "s")
        motion = f"{kind} fitted to the rock's {listing(plan.spectral, 9)} at that place, lasting {lasting}"
    strength = "The curves are not adjusted to the soil's strength, so strong shaking may be underestimated."
    if plan.rules.with_strength:
        strength = (
            "At large strain the curves are adjusted to the shear strength (Yee and others 2013). Where a "
            "log gives none, it is estimated from the blow count (Hatanaka and Uchida 1996) or, in clay, "
            "from Vs (Dickenson 1994)."
        )
    return (
        f"{plan.title} replaces the Vs30 factors. Each log stands on rock of 760 m/s, the rock of the "
        f"hazard maps, and is shaken by {motion}. Soil with no curves of its own follows Darendeli (2001); "
        "where a log gives no plasticity or unit weight, a typical value for its kind of soil is assumed. "
        f"{strength}"
    )


def _against_factors(
    plan: ColumnSettings, vs30: Floats, rock_g: Floats, ln_gain: Floats, label: str
) -> list[Chart]:
    """The shortest and the longest period, each beside what Vs30 alone would have given."""
    order = np.argsort(vs30)
    charts = []
    for at in dict.fromkeys((0, int(plan.periods_s.argmax()))):
        imt, typical = plan.spectral[at], np.median(rock_g, axis=0)
        usual = factors("seyhan-stewart", imt, vs30[order], typical[at], typical[0])
        series = [
            Series(vs30, np.exp(ln_gain[:, plan.imts.index(imt)]), "Wave propagation", "points"),
            Series(vs30[order], usual, "Seyhan and Stewart (2014)", "dashed", colour=-1),
        ]
        charts.append(
            Chart(f"Amplification of {imt}, {label}", "Vs30 (m/s)", "Amplification (surface / rock)", series)
        )
    return charts


def _at_boreholes(job: Job, survey: BoreholeSurvey, waves: SolvedWaves, trend: Vs30Trend) -> str:
    plan, cases, rock_g, solved = waves.plan, waves.cases, waves.rock_g, waves.solved
    columns: dict[str, np.ndarray] = {"fundamental_frequency_hz": solved.frequency_hz}
    for at, case in enumerate(cases):
        gains = np.exp(solved.ln_amplification[:, at])
        columns[f"{motion_layer('PGA', 'surface', case)}_g"] = rock_g[:, at, 0] * gains[:, 0]
        columns |= {
            amplification_layer(imt, case): gain for imt, gain in zip(plan.imts, gains.T, strict=True)
        }
        columns[f"{strain_layer(case)}_pct"] = solved.strain_pct[:, at]
        columns[f"converged_{case}".rstrip("_")] = solved.converged[:, at]
    add_borehole_columns(job, survey, **columns)
    words = "Between boreholes each result follows its trend on Vs30, and the residuals are kriged."
    if len(survey.logs) >= 3:
        residuals = trend.residuals
        errors = residuals.values[:, 0] - residuals.at(*survey.points_m.T, leave_out=True)[0][:, 0]
        words += (
            " Given its Vs30, a borehole's amplification of PGA is estimated from the others to within "
            f"{percent(np.expm1(np.sqrt(np.mean(errors**2))))} (root mean square)."
        )
    return words
