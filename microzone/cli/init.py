"""`microzone init`"""

from pathlib import Path
from typing import Annotated

import typer

from microzone.cli.terminal import show
from microzone.errors import InputError


def command(
    start: Annotated[
        str | None,
        typer.Argument(metavar="[WARDS|CITY]", help="Your ward file, or a bundled city to start from."),
    ] = None,
    population: Annotated[
        Path | None, typer.Option(help="A table of each ward's population, or the ward file if it has them.")
    ] = None,
    name: Annotated[str | None, typer.Option(help="The city, as it should stand on the maps.")] = None,
    id_: Annotated[
        str | None, typer.Option("--id", metavar="COLUMN", help="The column of ward numbers.")
    ] = None,
    layer: Annotated[
        str | None, typer.Option(help="The layer or folder of a ward file that has several.")
    ] = None,
    crs: Annotated[
        str | None, typer.Option(help="For a ward file that states none, such as EPSG:32646.")
    ] = None,
    sheet: Annotated[
        str | None, typer.Option(help="The sheet of a population workbook that has several.")
    ] = None,
    town: Annotated[
        str | None, typer.Option(help="The town's name or code, in a table of several towns.")
    ] = None,
    value: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="The column that counts all the people.")
    ] = None,
    out: Annotated[Path, typer.Option("--out", help="The study file to write, or its folder.")] = Path(
        "study.toml"
    ),
) -> None:
    """Write a commented study file to start from, and show how your files are read."""
    from microzone.commands.init import init_study
    from microzone.inputs.proposals import InitOptions

    path = out if out.suffix.lower() == ".toml" else out / "study.toml"
    options = InitOptions(
        name=name, crs=crs, layer=layer, id=id_, population=population, sheet=sheet, town=town, value=value
    )
    result = init_study(start, path, options)
    if problems := result.summary["problems"]:
        show(result)
        raise InputError(f"The study is written, but it is not ready to run.\n{problems[0]}")
    shown = f'"{path}"' if " " in str(path) else path
    show(result, f"Next:\n  microzone check {shown}\n  microzone run {shown} --fetch")
