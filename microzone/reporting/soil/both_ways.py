"""Columns that were solved by both the equivalent-linear and the nonlinear method, and which is mapped."""

import numpy as np

from microzone.results.content import Chart, ResultTable, Series
from microzone.results.numbers import listing, significant
from microzone.results.result import Record
from microzone.site.nonlinear import FAILURE_STRAIN_PCT
from microzone.site.response import STRAIN_LIMIT_PCT
from microzone.stages.soil.waves import SolvedWaves

_HEADINGS = (
    "log",
    "case",
    "measure",
    "mapped",
    "rock_pga_g",
    "amplification_equivalent_linear",
    "amplification_nonlinear",
    "strain_equivalent_linear_pct",
    "strain_nonlinear_pct",
)


def describe_both_ways(record: Record, waves: SolvedWaves) -> list[str | Chart]:
    """Writes both_methods.csv and the warnings, and returns what the report says."""
    if not waves.both:
        return []
    plan, (first, second) = waves.plan, waves.both
    solved, always = ~np.isnan(second.strain_pct), plan.nonlinear == "always"
    higher = second.ln_amplification > first.ln_amplification
    amplification = np.exp([first.ln_amplification, second.ln_amplification])
    rows = []
    for at, case in np.argwhere(solved):
        strains = first.strain_pct[at, case], second.strain_pct[at, case]
        for measure, imt in enumerate(plan.imts):
            numbers = np.r_[waves.rock_g[at, case, 0], amplification[:, at, case, measure], strains]
            method = "nonlinear" if always or higher[at, case, measure] else "equivalent-linear"
            rows.append(
                [waves.logs[at].name, waves.cases[case], imt, method, *significant(numbers, 4).tolist()]
            )
    record.tables["both_methods"] = ResultTable(_HEADINGS, rows)

    def named(which: np.ndarray) -> list[str]:
        return list(dict.fromkeys(waves.logs[at].name for at in np.flatnonzero(which.any(axis=1)).tolist()))

    if left := named((first.strain_pct > STRAIN_LIMIT_PCT) & ~solved):
        record.warn(
            "These columns are too deep or too thinly layered for the nonlinear method, so they have only "
            f"the equivalent-linear answer: {listing(left)}."
        )
    if failed := named(second.strain_pct > FAILURE_STRAIN_PCT):
        record.warn(
            f"By the nonlinear method the strain exceeds {FAILURE_STRAIN_PCT:g}%, so the soil fails, in "
            f"{listing(failed)}. The surface motion there rests on the soil's strength: have it measured."
        )
    which = "the nonlinear answer" if always else "the higher of the two, for each measure"
    record.figures["columns"] |= {"solved_both_ways": len(named(solved)), "mapped": which}
    if not solved.any():
        return []
    words = (
        f"{len(named(solved)):,} columns were solved by both the equivalent-linear and the nonlinear method. "
        f"The maps show {which}. The nonlinear method gave the higher PGA in {higher[..., 0].sum():,} of "
        f"{solved.sum():,} solutions. both_methods.csv gives each answer, and names the one that is mapped."
    )
    charts = []
    for imt in dict.fromkeys((plan.spectral[0], plan.spectral[int(plan.periods_s.argmax())])):
        pairs = amplification[..., plan.imts.index(imt)][:, solved]
        ends = [pairs.min(), pairs.max()]
        series = [Series(pairs[0], pairs[1], mark="points"), Series(ends, ends, mark="dashed", colour=-1)]
        charts.append(
            Chart(f"Amplification of {imt} by each method", "Equivalent-linear", "Nonlinear", series)
        )
    return [words, *charts]
