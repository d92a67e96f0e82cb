"""`microzone hazard`"""

from pathlib import Path
from typing import Annotated

import typer

from microzone.cli.terminal import DataDirOption, OutOption, progress, show


def command(
    study: Annotated[
        str, typer.Argument(metavar="CITY|STUDY|job.ini", help="A bundled city, a study or an OpenQuake job.")
    ],
    sites: Annotated[
        Path | None,
        typer.Option("--sites", help="A table with lon, lat and site, or a GIS layer. Default: the centre."),
    ] = None,
    out: OutOption = None,
    data_dir: DataDirOption = None,
) -> None:
    """Compute rock hazard curves, spectra and disaggregation at points."""
    from microzone.commands.hazard.run import compute_hazard, default_hazard_folder

    out = out or default_hazard_folder(study)
    show(compute_hazard(study, out, sites, data_dir, progress), f"Tables and figures are in {out}")
