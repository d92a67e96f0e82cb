"""`microzone basin`"""

from typing import Annotated

import typer

from microzone.cli import terminal
from microzone.cli.overview import print_result


def command(
    study: Annotated[
        str, typer.Argument(metavar="STUDY", help="A study file with the depth to rock, or kalpanapur.")
    ],
    max_frequency: Annotated[
        float | None,
        typer.Option(metavar="HZ", help="The highest frequency to resolve. Default: the study's, or 1."),
    ] = None,
    out: terminal.OutOption = None,
    cell_size: terminal.CellSizeOption = None,
    data_dir: terminal.DataDirOption = None,
    outputs: terminal.OutputsOption = None,
    workers: terminal.WorkersOption = None,
    scheduler: terminal.SchedulerOption = None,
    json: terminal.JsonOption = False,
) -> None:
    """Simulate waves in a basin in 3D, and map their amplification over that of 1D."""
    from microzone.commands.basin import run_basin

    result = run_basin(
        study,
        out,
        max_frequency_hz=max_frequency,
        cell_size_m=cell_size,
        data_dir=data_dir,
        outputs=outputs,
        workers=workers,
        scheduler=scheduler,
        progress=terminal.progress,
    )
    if json:
        terminal.warn(result.summary["warnings"])
        terminal.print_json(result.summary)
    else:
        print_result(result)
