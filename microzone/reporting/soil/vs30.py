"""What is said of Vs30 that was kriged from points or from boreholes."""

import numpy as np

from microzone.engine.job import Job
from microzone.inputs.soil.logs import BoreholeSurvey, SoilInputs
from microzone.reporting.soil.boreholes import add_borehole_columns
from microzone.results.content import Chart, Section, Series
from microzone.results.numbers import percent
from microzone.site.borehole import depth_to_rock, reaches_rock, vs30_m_s
from microzone.site.kriging import Kriging
from microzone.site.variogram import semivariances


def describe_borehole_vs30(job: Job, soil: SoilInputs, survey: BoreholeSurvey, kriging: Kriging) -> None:
    measured = np.array([vs30_m_s(log, soil.rules) for log in survey.logs])
    extended = [log.depth_m < 30 and not reaches_rock(log) for log in survey.logs]
    if any(extended):
        job.record.warn(
            f"{sum(extended):,} of {len(extended):,} logs end in soil at less than 30 m, and were extended "
            "for Vs30. boreholes.csv marks them as vs30_extended."
        )
    if soil.rock_depth:
        job.record.warn(
            "The map of the depth to rock acts only at the logs. Between them, Vs30 and the waves through "
            "single columns do not follow it, so shallow or deep ground with no log is missed."
        )
    from_blows = [bool((np.isnan(log.vs_m_s) & ~np.isnan(log.blows)).any()) for log in survey.logs]
    check = kriging.leave_one_out()
    rock_m, rock_from = zip(*(depth_to_rock(log, soil.rules) for log in survey.logs), strict=True)
    add_borehole_columns(
        job,
        survey,
        depth_m=[log.depth_m for log in survey.logs],
        reaches_rock=[reaches_rock(log) for log in survey.logs],
        vs30_m_s=measured,
        vs30_extended=extended,
        vs_from_blow_count=from_blows,
        vs30_from_others_m_s=check.predicted if check else np.full(len(measured), np.nan),
        rock_depth_m=rock_m,
        rock_depth_from=rock_from,
    )
    job.record.figures["boreholes"] = {
        "count": len(measured),
        "extended_to_30_m": sum(extended),
        "vs30_leave_one_out_rms_ln": round(check.rms_ln, 4) if check else None,
    }
    job.record.sections.append(
        kriging_section(kriging, "Vs30 from the boreholes", _method(soil, sum(from_blows)))
    )


def _method(soil: SoilInputs, from_blows: int) -> str:
    relation, rules = soil.rules.correlation, soil.rules
    blows = (
        f"In {from_blows:,} logs Vs comes from the blow count, as {relation.a:g} N^{relation.b:g} m/s "
        f"({relation.source}). Such relations differ by 30% or more, which the uncertainty map does not "
        "include. "
    )
    return (
        f"Vs30 is 30 m over the travel time of a shear wave. {blows if from_blows else ''}Under a log that "
        f"ends in soil, Vs is assumed to rise by {rules.gradient_m_s_per_m:g} m/s for each metre, until it "
        "meets rock of known depth or reaches 760 m/s."
    )


def kriging_section(
    kriging: Kriging, title: str = "Vs30 between the measurements", lead: str = ""
) -> Section:
    variogram, count = kriging.variogram, len(kriging.ln_trend)
    around = "around the mapped estimate" if kriging.uses_trend else "around their mean"
    method = (
        f"{lead} The logarithm of Vs30 at {count:,} places is kriged {around}. The fitted variogram is "
        f"exponential, with a range of {variogram.range_m:,.0f} m, a standard deviation of "
        f"{kriging.sill**0.5:.2f} and a nugget of {variogram.nugget_share:.0%}. The map vs30_sigma shows "
        "the uncertainty that is left."
    ).strip()
    check = kriging.leave_one_out()
    if check is None:
        return Section(title, [method, "So few places cannot test the map, and its variogram is assumed."])
    errors = (
        f"Leave-one-out cross-validation: each place, estimated from the others, is off by "
        f"{percent(np.expm1(check.rms_ln))} (root mean square of ln: {check.rms_ln:.3f}), against "
        f"{percent(np.expm1(check.trend_rms_ln))} with no kriging. "
        f"{check.share_within_two_sigma:.0%} of the errors are within two standard deviations, "
        "where 95% is expected. The variogram and the trend are not refitted, so the test is optimistic for "
        "a small survey."
    )
    ends = [
        min(check.measured.min(), check.predicted.min()),
        max(check.measured.max(), check.predicted.max()),
    ]
    scatter = [
        Series(check.measured, check.predicted, mark="points"),
        Series(ends, ends, mark="dashed", colour=-1),
    ]
    reach_m = np.clip(0.6 * np.ptp(kriging.residuals.points_m, axis=0).max(), 100, 2 * variogram.range_m)
    apart_m = np.linspace(0, reach_m, 60)
    measured = semivariances(kriging.residuals.points_m, kriging.residuals.values[:, 0], reach_m)
    fitted = kriging.sill * (1 - variogram.correlation(apart_m))
    curves = [Series(*measured, "Measured", "points"), Series(apart_m, fitted, "Fitted")]
    charts = (
        Chart("Leave-one-out cross-validation", "Measured Vs30 (m/s)", "Predicted Vs30 (m/s)", scatter),
        Chart("Variogram", "Distance (m)", "Semivariance of ln Vs30", curves),
    )
    return Section(title, [method, errors, *charts])
