"""Each borehole's liquefaction by depth, as a table and in the report."""

from dataclasses import replace

import numpy as np

from microzone.arrays import Floats
from microzone.engine.job import Job
from microzone.inputs.soil.logs import BoreholeSurvey, SoilInputs
from microzone.reporting.soil.boreholes import add_borehole_columns
from microzone.results.content import Chart, ResultTable, Section, Series
from microzone.results.numbers import listing, significant
from microzone.site.borehole import reaches_rock
from microzone.site.liquefaction import INDEX_DEPTH_M, SOURCES, assess
from microzone.site.zhu_2017 import STIFFEST_VS30_M_S
from microzone.stages.soil.liquefaction import LoggedLiquefaction

_CLASSES = ("0", "0 to 5", "5 to 15", "over 15")
_CLASS_LIMITS = (0, 5, 15)
_SAFEST_SHOWN = 2.0


def describe_liquefaction(job: Job, soil: SoilInputs, found: LoggedLiquefaction) -> None:
    procedure, magnitude = found.procedure, found.magnitude
    method = (
        f"Each layer of saturated sand or silt is assessed by {SOURCES[procedure]}, for the mapped surface "
        f"PGA and magnitude {magnitude:.1f}, with a hammer energy of {soil.settings.hammer_energy_pct:g}%. "
        "The index sums how far the factor of safety falls below 1 in the top 20 m. Between boreholes it is "
        f"kriged, which smooths the worst of them. Ground with a Vs30 over {STIFFEST_VS30_M_S:g} m/s is "
        "given 0. The settlement sums the compaction of the same layers (Ishihara and Yoshimine 1992)."
    )
    job.record.limits.append(
        "The liquefaction index leaves out lateral spreading, and the softening of clay."
    )
    details = _by_depth(job, soil, soil.survey, found) if soil.survey and found.logged else []
    job.record.sections.append(Section("Liquefaction", [method, *details]))


def _differ(indices: Floats) -> bool:
    return len(set(np.searchsorted(_CLASS_LIMITS[1:], indices))) > 1


def _by_depth(job: Job, soil: SoilInputs, survey: BoreholeSurvey, mapped: LoggedLiquefaction) -> list[Chart]:
    """Writes the tables, with both procedures side by side."""
    magnitude, logged, pga_g = mapped.magnitude, mapped.logged, mapped.pga_g
    index = np.full((len(SOURCES), len(survey.logs)), np.nan)
    rows, points, guessed, shallow = [], [], [], []
    for (at, chosen), pga in zip(logged.items(), pga_g, strict=True):
        log, wet = survey.logs[at], ~np.isnan(chosen.n60)
        numbers = [chosen.depth_m, np.full(len(wet), pga), chosen.effective_kpa, chosen.n60]
        for place, name in enumerate(SOURCES):
            found = assess(
                log, magnitude, soil.rules.water_table_of(log), name, soil.settings.hammer_energy_pct
            )
            index[place, at] = found.index(pga)
            numbers += [found.n1_60cs, found.csr(pga), found.factor_of_safety(pga)]
        for row in significant(np.column_stack(numbers)[wet], 4).tolist():
            rows.append([log.name, *("too dense" if value == np.inf else value for value in row)])
        points.append(np.column_stack([chosen.factor_of_safety(pga), chosen.depth_m])[wet])
        if np.isnan(log.fines_pct[wet]).any():
            guessed.append(log.name)
        if log.depth_m < INDEX_DEPTH_M and not reaches_rock(log):
            shallow.append(log.name)
    keys = [name.replace("-", "_") for name in SOURCES]
    terms = [f"{term}_{key}" for key in keys for term in ("n1_60cs", "csr", "safety")]
    job.record.tables["liquefaction"] = ResultTable(
        ["borehole", "depth_m", "pga_g", "effective_stress_kpa", "n60", *terms], rows
    )
    own = index[list(SOURCES).index(mapped.procedure)]
    both = {f"liquefaction_index_{key}": values for key, values in zip(keys, index, strict=True)}
    settlement_cm = np.full(len(survey.logs), np.nan)
    settlement_cm[list(logged)] = [
        each.settlement_cm(pga) for each, pga in zip(logged.values(), pga_g, strict=True)
    ]
    add_borehole_columns(job, survey, liquefaction_index=own, **both, settlement_cm=settlement_cm)
    if disputed := [log.name for log, pair in zip(survey.logs, index.T, strict=True) if _differ(pair)]:
        job.record.warn(
            "The two liquefaction procedures put these logs in different classes of the index (up to 5, 5 to "
            f"15, over 15): {listing(disputed)}. Below magnitude 7 the usual cause is their magnitude "
            f"scaling factors. The map follows {SOURCES[mapped.procedure]}, and boreholes.csv has both."
        )
    if guessed:
        job.record.warn(
            f"A low fines content is assumed where a log gives none for sand or silt: {listing(guessed)}."
        )
    if shallow:
        job.record.warn(
            f"Logs that end in soil at less than 20 m may understate liquefaction: {listing(shallow)}."
        )

    safety, depth_m = np.concatenate(points).T
    counts = np.bincount(np.searchsorted(_CLASS_LIMITS, own[~np.isnan(own)]), minlength=len(_CLASSES))
    label = f"Factor of safety (those over {_SAFEST_SHOWN:g} are drawn at {_SAFEST_SHOWN:g})"
    tests, bars = (
        Series(np.minimum(safety, _SAFEST_SHOWN), depth_m, mark="points"),
        Series(_CLASSES, counts, mark="bars"),
    )
    foot_m = 1.05 * float(depth_m.max(initial=1))
    by_depth = Chart("Every test: below 1, the soil liquefies", label, "Depth (m)", [tests], y_down=True)
    return [
        replace(by_depth, x_limits=(0, 1.03 * _SAFEST_SHOWN), y_limits=(0, foot_m), x_marks=[(1, "")]),
        Chart("Boreholes by liquefaction index", "Index", "Boreholes", [bars]),
    ]
