"""`microzone gmpe rank`"""

from typing import Annotated

import typer

from microzone.cli.gmpe.options import CityOption, DepthOption, RakeOption, RecordsArgument, RegionOption
from microzone.cli.terminal import JsonOption, OutOption, show


def command(
    path: RecordsArgument,
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[ID]...", help="Models to try. Default: all that can be.")
    ] = None,
    region: RegionOption = None,
    city: CityOption = None,
    imt: Annotated[str | None, typer.Option(help="Default: PGA, or else the table's first measure.")] = None,
    magnitude: Annotated[
        float | None, typer.Option(help="The magnitude, for a table of one earthquake.")
    ] = None,
    depth: DepthOption = None,
    rake: RakeOption = None,
    max_distance: Annotated[
        float | None, typer.Option(help="Leave out records beyond this distance, in km.")
    ] = None,
    sigma: Annotated[
        float | None, typer.Option(help="A sigma in ln units, for the models that have none.")
    ] = None,
    out: OutOption = None,
    json: JsonOption = False,
) -> None:
    """Score models against recorded motions, and give the weights that follow."""
    from microzone.commands.gmpe import rank_on_records

    event = {"magnitude": magnitude, "depth_km": depth, "rake_deg": rake}
    result = rank_on_records(path, out, names or (), region, city, imt, event, max_distance, sigma)
    show(result, f"Residuals and plots: {out}" if out else "For residuals and plots, add --out FOLDER.", json)
