"""`microzone gmpe plot`"""

from pathlib import Path
from typing import Annotated

import typer

from microzone.cli.gmpe.options import (
    CityOption,
    DepthOption,
    ImtOption,
    RakeOption,
    RegionOption,
    VariantOption,
    Vs30Option,
)
from microzone.cli.terminal import show
from microzone.gmpe.cases import REFERENCE_VS30


def command(
    names: Annotated[list[str] | None, typer.Argument(metavar="[ID]...", help="Models to compare.")] = None,
    variant: VariantOption = None,
    region: RegionOption = None,
    city: CityOption = None,
    imt: ImtOption = None,
    magnitude: Annotated[float | None, typer.Option(help="The magnitude. Default: 6.5.")] = None,
    distance: Annotated[
        float | None, typer.Option(help="The epicentral distance, in km. Default: 50.")
    ] = None,
    vs30: Vs30Option = REFERENCE_VS30,
    depth: DepthOption = None,
    rake: RakeOption = None,
    out: Annotated[Path, typer.Option(help="The figure to write: .png, .svg or .pdf.")] = Path("gmpe.png"),
) -> None:
    """Draw models against distance, magnitude and period. Lines are dashed beyond a model's range."""
    from microzone.commands.gmpe import plot_models

    case = {"magnitude": magnitude, "repi_km": distance, "depth_km": depth, "rake_deg": rake, "vs30": vs30}
    show(plot_models(out, names or (), variant, region, city, imt, case))
    print(out)
