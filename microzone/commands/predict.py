"""`microzone gmpe predict`: one model, for one earthquake and site."""

import math
from collections.abc import Mapping

from microzone.gmpe.cases import one_case
from microzone.gmpe.measures import parse_measure
from microzone.inputs.rock.models import open_model
from microzone.results.content import ResultTable
from microzone.results.result import Record, Result


def predict(
    name: str,
    variant: str | None,
    imt: str | None,
    magnitude: float,
    distance_km: float,
    figures: Mapping[str, float | None],
) -> Result:
    """`figures` are the other inputs of the model, with None for one that was not given."""
    model = open_model(name, variant)
    measure = parse_measure(imt) if imt else (model.imts or ("PGA",))[0]
    given = {key: value for key, value in figures.items() if value is not None}
    context, assumed = one_case(model, magnitude, distance_km, given)
    found = model.predict(measure, context)
    median, sigma, unit = float(found.median), float(found.sigma), model.unit(measure)
    inputs = {key: float(context[key]) for key in model.needs if context.has(key)}
    summary = {
        "model": model.id,
        "variant": model.variant,
        "imt": measure,
        "median": median,
        "unit": unit,
        "sigma_ln": None if math.isnan(sigma) else sigma,
        "tau_ln": None if found.tau is None else float(found.tau),
        "phi_ln": None if found.phi is None else float(found.phi),
        "inputs": inputs,
        "in_range": not model.outside(context),
    }
    case = ", ".join(f"{key} {value:g}" for key, value in inputs.items())
    rows = [("Median", f"{median:.4g} {unit}"), *_spread(median, sigma, unit), ("For", case)]
    table = ResultTable(("", ""), rows, f"{measure} by {model.name} ({model.component})")
    record = Record([*assumed, *model.warnings(measure, context)])
    return Result("gmpe predict", model.id, record, summary, overview=[table])


def _spread(median: float, sigma: float, unit: str) -> list[tuple[str, str]]:
    if math.isnan(sigma):
        return [("Sigma", "none published")]
    low, high = median / math.exp(sigma), median * math.exp(sigma)
    return [("Sigma (ln)", f"{sigma:.3f}"), ("16th to 84th percentile", f"{low:.4g} to {high:.4g} {unit}")]
