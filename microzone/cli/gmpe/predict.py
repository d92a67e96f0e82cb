"""`microzone gmpe predict`"""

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
from microzone.cli.terminal import JsonOption, print_json, show, warn
from microzone.commands.predict import predict
from microzone.gmpe.cases import REFERENCE_VS30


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
    given = {"vs30": vs30, "depth_km": depth, "rake_deg": rake} | parse_assignments(assignments)
    result = predict(name, variant, imt, magnitude, distance, given)
    if json:
        warn(result.record.warnings)
        print_json({**result.summary, "warnings": result.record.warnings})
    else:
        show(result)
