"""Which model fits the records best: the log-likelihood score of Scherbaum, Delavaud & Riggelsen (2009)."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from microzone.arrays import Floats
from microzone.errors import InputError
from microzone.gmpe.context import DISTANCES, Context
from microzone.gmpe.model import Model
from microzone.gmpe.records import Records

MIN_RECORDS = 5
_FEW_EVENTS = 5
# What a point source would make equal
_STAND_INS = {"rrup_km": "rhyp_km", "rhyp_km": "rrup_km", "rjb_km": "repi_km", "repi_km": "rjb_km"}


@dataclass(frozen=True, eq=False)
class Score:
    model: Model
    residuals: Floats  # ln recorded less ln median
    llh: float | None  # lower is better; None for a model with no sigma
    outside: int  # records beyond its range

    @property
    def bias(self) -> float:
        return float(self.residuals.mean())

    @property
    def scatter(self) -> float:
        return float(self.residuals.std(ddof=1))


@dataclass(frozen=True, eq=False)
class Ranking:
    imt: str
    records: Records
    scores: Sequence[Score]  # the best first, and those with no sigma last
    left_out: Sequence[str]  # why, for each model that could not be tried
    warnings: Sequence[str]

    @property
    def weights(self) -> dict[str, float]:
        """In proportion to 2 to the power of -LLH."""
        scored = {score.model.name: score.llh for score in self.scores if score.llh is not None}
        support = {name: 2 ** (min(scored.values()) - llh) for name, llh in scored.items()}
        return {name: value / sum(support.values()) for name, value in support.items()}


def llh(residuals: Floats, sigma: Floats | float) -> float:
    """The mean of -log2 of the model's density at the records' natural logs.

    >>> round(llh(np.array([-1.0, 1.0]), 1.0), 3)
    2.047
    """
    return float(
        np.mean(0.5 * (residuals / sigma) ** 2 + np.log(sigma * math.sqrt(2 * math.pi))) / math.log(2)
    )


def rank_models(records: Records, models: Iterable[Model], imt: str = "PGA") -> Ranking:
    """Every model is scored on all the records, even beyond its range, so that the scores compare."""
    used = records.having(imt)
    if len(used) < MIN_RECORDS:
        raise InputError(
            f"There are {len(used)} records of {imt}; ranking needs at least {MIN_RECORDS}. Add more."
        )
    context, stood_in = _with_stand_ins(used.context)
    scores, left_out = [], []
    for model in {model.name: model for model in models}.values():
        try:
            found = model.predict(imt, context)
        except InputError as error:
            left_out.append(str(error))
            continue
        residuals = np.log(used.motions[imt]) - found.ln_median
        score = llh(residuals, found.sigma) if model.has_sigma else None
        scores.append(Score(model, residuals, score, int(model.outside(context).sum())))
    if not any(score.llh is not None for score in scores):
        reason = left_out[0] if left_out and not scores else "Choose models that have a sigma, or give one."
        raise InputError(f"No model could be scored on {imt}. {reason}")
    scores.sort(key=lambda s: (s.llh is None, float(np.mean(s.residuals**2)) if s.llh is None else s.llh))
    warnings = _warnings(used, [score.model for score in scores], stood_in)
    if stretched := [s.model.name for s in scores if s.llh is not None and 2 * s.outside > len(used)]:
        warnings.append(f"Most of the records are beyond the range of {', '.join(stretched)}.")
    return Ranking(imt, used, scores, left_out, warnings)


def _with_stand_ins(context: Context) -> tuple[Context, list[str]]:
    names = [name for name, other in _STAND_INS.items() if not context.has(name) and context.has(other)]
    return context.replace(**{name: context[_STAND_INS[name]] for name in names}), names


def _warnings(records: Records, models: Sequence[Model], stood_in: Sequence[str]) -> list[str]:
    needed = {name for model in models for name in model.needs}
    found = [
        f"The records have no {name}, so the {DISTANCES[_STAND_INS[name]]} stands in. That holds only "
        "for small earthquakes."
        for name in stood_in
        if name in needed
    ]
    if "vs30" in needed and not records.context.vs30.ndim:
        found.append(f"The records have no vs30, so every station is taken as {records.context.vs30:g} m/s.")
    if "rake_deg" in needed and not records.context.has("rake_deg"):
        found.append("The records have no rake_deg. Models take the mechanism as unknown, or as strike-slip.")
    if other := [
        f"{model.name} ({model.magnitude_type})"
        for model in models
        if model.magnitude_type != "Mw" and model.status != "fitted"
    ]:
        found.append(f"The magnitudes were not converted for models on another scale: {', '.join(other)}.")
    if (events := np.unique(records.events).size) < _FEW_EVENTS:
        noun = "earthquake" if events == 1 else "earthquakes"
        found.append(
            f"The records come from {events} {noun}. Any one earthquake is stronger or weaker than usual, "
            f"so weights from fewer than {_FEW_EVENTS} are no basis for a hazard map."
        )
    return found
