"""`microzone section`: SH waves through a cross-section, beside the answer for flat layers."""

from pathlib import Path
from typing import Annotated

import typer

from microzone.cli.terminal import JsonOption, OutOption, progress, show


def command(
    source: Annotated[
        str,
        typer.Argument(
            metavar="LAYERS|BOREHOLES|STUDY",
            help="A table of layers by distance_m; or, with --through, a table of boreholes or a study.",
        ),
    ],
    through: Annotated[
        str | None, typer.Option(help="The boreholes to draw the section between, in order: BH1,BH7,BH4.")
    ] = None,
    max_frequency: Annotated[
        float, typer.Option(help="The highest frequency, in Hz. Three octaves are solved.")
    ] = 4.0,
    out: OutOption = None,
    json: JsonOption = False,
) -> None:
    """Compute a valley's 2D amplification along a cross-section, beside that of 1D."""
    from microzone.commands.section import run_section

    out = out or Path(f"{Path(source).stem}-section")
    show(run_section(source, through, max_frequency, out, progress), f"The plot and table are in {out}", json)
