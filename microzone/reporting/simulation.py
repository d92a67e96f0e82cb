"""What is said of simulated or recorded motions."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from microzone.gmpe.records import Records
from microzone.motion.analysed import SiteMotions
from microzone.motion.spectra import PERIODS_S
from microzone.reporting.motions import motion_charts, motion_tables, records_table
from microzone.results.content import Panels, ResultTable
from microzone.results.numbers import number_text
from microzone.results.result import Record, Result
from microzone.simulation import point_source_peaks
from microzone.sources.relations import WELLS_COPPERSMITH_1994
from microzone.study.simulation import SimulationPlan

_ROWS = {
    "distance_km": "Distance (km)",
    "pga_g": "PGA (g)",
    "pgv_cm_s": "PGV (cm/s)",
    "arias_m_s": "Arias intensity (m/s)",
    "significant_duration_s": "5-95% duration (s)",
    "bracketed_duration_s": "Bracketed duration (s)",
}


def simulation_result(plan: SimulationPlan, sites: Sequence[SiteMotions]) -> Result:
    method = plan.fault.method if plan.fault else "point"
    summary = _plan_summary(plan)
    summary |= {"method": method, "magnitude": plan.magnitude, "realisations": plan.realisations}
    if plan.fault:
        summary |= {"fault": asdict(plan.fault) | {"subfaults": plan.fault.counts}, "sites_km": plan.sites_km}
    else:
        peaks = point_source_peaks(plan.region, plan.magnitude, plan.distances_km[0], ("PGA", "PGV"))
        summary |= {"rvt_pga_g": float(peaks[0]), "rvt_pgv_cm_s": float(peaks[1])}
    title = f"Simulated M {plan.magnitude:g}, {plan.region_name}, {method}"
    return _result(title, sites, summary, list(_warnings(plan)))


def recorded_result(site: SiteMotions) -> Result:
    motion = site.motions[0].motion
    warnings = [
        *motion.notes,
        "Velocity and displacement are integrated with no filter or baseline correction.",
    ]
    return _result(motion.name or "Recorded motion", [site], {"method": "recorded"}, warnings)


def sweep_result(plan: SimulationPlan, records: Records) -> Result:
    assert plan.sweep
    caution = "These records are simulated. A sigma fitted to them is the scatter that the sweep was given."
    record = Record([*_assumptions(plan), caution], tables={"records": records_table(records)})
    summary = {"records": len(records), "sweep": asdict(plan.sweep), **_plan_summary(plan)}
    return Result("sweep", plan.region_name, record, summary=summary)


def _result(title: str, sites: Sequence[SiteMotions], own: dict[str, Any], warnings: list[str]) -> Result:
    """The measures at the summary's top level are those of the first site."""
    each: list[Any] = [
        {"distance_km": site.distance_km, **site.measures, "sa_g": site.sa_g.tolist()} for site in sites
    ]
    summary = each[0] | {"periods_s": PERIODS_S, "dt_s": sites[0].motions[0].motion.dt_s, "sites": each} | own
    keys, count = [key for key in _ROWS if summary[key] is not None], len(sites[0].motions)
    rows = [[number_text(site[key]) for key in keys] for site in each]
    caption = f"{title}: means of {count} motions" if count > 1 else title
    overview: list[str | ResultTable] = [ResultTable([_ROWS[key] for key in keys], rows, caption)]
    if "rvt_pga_g" in own:
        overview.append(
            f"Random vibration theory expects {own['rvt_pga_g']:.3g} g and {own['rvt_pgv_cm_s']:.3g} cm/s."
        )
    record = Record(warnings, tables=motion_tables(sites))
    files = {"motion.png": Panels(motion_charts(title, sites))}
    return Result("simulate", title, record, summary=summary, files=files, overview=overview)


def _plan_summary(plan: SimulationPlan) -> dict[str, Any]:
    parameters = {name: asdict(value) for name, value in plan.origins.items()}
    return {
        "region": plan.region_name,
        "seed": plan.seed,
        "duration_model": plan.duration_model,
        "parameters": parameters,
    }


def _assumptions(plan: SimulationPlan) -> Iterator[str]:
    influential = ("stress_bar", "q0", "q_exponent", "spreading", "kappa_s")
    if assumed := [key for key in influential if plan.origins[key].origin.startswith("assumed")]:
        yield (
            f"These parameters of {plan.region_name} are assumptions: {', '.join(assumed)}. Stress and kappa "
            "alone can each double or halve PGA. Put your own in with --set, as in --set stress_bar=150."
        )


def _warnings(plan: SimulationPlan) -> Iterator[str]:
    yield from _assumptions(plan)
    length_km = float(WELLS_COPPERSMITH_1994["all", "subsurface_length"].size(plan.magnitude))
    if not plan.fault and plan.distances_km[0] < length_km:
        yield (
            f"A rupture of M {plan.magnitude:g} is about {length_km:.0f} km long, so a point source is a "
            f"rough approximation at {plan.distances_km[0]:g} km. Try --method exsim."
        )
    if plan.fault and (plan.fault.method == "exsim-static" or plan.fault.strength):
        yield "With a fixed corner frequency the motion depends on the size of the sub-faults."
    if plan.fault and plan.fault.method == "finsim":
        yield (
            "The finsim method has not been checked against FINSIM itself, and is weak at periods of "
            "several seconds."
        )
    if plan.fault and plan.fault.method == "exsim":
        percent = 200 * plan.fault.pulse_rings / plan.fault.counts[0]
        if not 0.8 < percent / plan.fault.pulsing_percent < 1.25:
            yield (
                f"The pulse is rounded to whole sub-faults, here {percent:.0f}% of the fault, which can "
                "move PGA by a tenth. Use smaller ones."
            )
    if plan.fault and min(plan.distances_km) < plan.fault.subfault_km / 2:
        yield (
            "A site is within half a sub-fault of the rupture, so one of them dominates its motion. "
            "Use smaller ones."
        )
