"""`microzone gmpe fit`"""

from pathlib import Path
from typing import Annotated

import typer

from microzone.cli.gmpe.options import DepthOption, RecordsArgument
from microzone.cli.terminal import JsonOption, show


def command(
    path: RecordsArgument,
    imt: Annotated[str | None, typer.Option(help="One measure. Default: all in the table.")] = None,
    form: Annotated[str, typer.Option(help="srinivasan or ndma.")] = "srinivasan",
    free_b: Annotated[
        bool, typer.Option("--free-b", help="Fit the distance term b again in the second step.")
    ] = False,
    depth: DepthOption = None,
    out: Annotated[Path, typer.Option(help="The folder for model.toml and the residuals.")] = Path(
        "fitted-model"
    ),
    json: JsonOption = False,
) -> None:
    """Fit a model to recorded or simulated motions, and write it as a file that a study can use."""
    from microzone.commands.gmpe import fit_records

    closing = (
        f"Residuals and plots: {out}\nTo use the model, add this to a study in this folder, with the region "
        f'that it serves:\n\n[[ground_motion.models]]\npath = "{(out / "model.toml").as_posix()}"\n'
        'region = "stable shallow crust"'
    )
    show(fit_records(path, out, imt, form, free_b, depth), closing, json)
