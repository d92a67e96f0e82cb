"""`microzone gmpe predict`"""

import math
from typing import Annotated

import typer

from microzone.cli.assignments import parse_assignments
from microzone.cli.gmpe.options import (
    DepthOption,
    ImtOption,
    ModelArgument,
    RakeOption,
    VariantOption,
    Vs30Option,
)
from microzone.cli.terminal import JsonOption, print_json, print_table, warn
from microzone.gmpe.cases import REFERENCE_VS30, one_case
from microzone.gmpe.measures import parse_measure
from microzone.inputs.rock.models import open_model


def command(
    name: ModelArgument,
    magnitude: Annotated[float, typer.Option(help="The magnitude, on the model's own scale.")],
    distance: Annotated[float, typer.Option(help="The distance in km, by the model's own measure.")],
    variant: VariantOption = None,
    imt: ImtOption = None,
    vs30: Vs30Option = REFERENCE_VS30,
    depth: DepthOption = None,
    rake: RakeOption = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="rjb_km, dip_deg, ztor_km or z2p5_km."),
    ] = None,
    json: JsonOption = False,
) -> None:
    """Give one model's median and sigma for one earthquake and site."""
    model = open_model(name, variant)
    measure = parse_measure(imt) if imt else (model.imts or ("PGA",))[0]
    given = {"vs30": vs30, "depth_km": depth, "rake_deg": rake} | parse_assignments(assignments)
    context, assumed = one_case(model, magnitude, distance, {k: v for k, v in given.items() if v is not None})
    found = model.predict(measure, context)
    median, sigma, unit = float(found.median), float(found.sigma), model.unit(measure)
    warnings = [*assumed, *model.warnings(measure, context)]
    inputs = {key: float(context[key]) for key in model.needs if context.has(key)}
    warn(warnings)
    if json:
        parts = {"tau_ln": found.tau, "phi_ln": found.phi}
        return print_json(
            {"model": model.id, "variant": model.variant, "imt": measure, "median": median, "unit": unit}
            | {"sigma_ln": None if math.isnan(sigma) else sigma}
            | {key: None if value is None else float(value) for key, value in parts.items()}
            | {"inputs": inputs, "in_range": not model.outside(context), "warnings": warnings}
        )
    rows = [("Median", f"{median:.4g} {unit}")]
    if math.isnan(sigma):
        rows.append(("Sigma", "none published"))
    else:
        rows.append(("Sigma (ln)", f"{sigma:.3f}"))
        rows.append(
            (
                "16th to 84th percentile",
                f"{median / math.exp(sigma):.4g} to {median * math.exp(sigma):.4g} {unit}",
            )
        )
    rows.append(("For", ", ".join(f"{key} {value:g}" for key, value in inputs.items())))
    return print_table(("", ""), rows, f"{measure} by {model.name} ({model.component})")
