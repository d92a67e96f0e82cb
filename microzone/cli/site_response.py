"""`microzone site-response`: one soil column under one motion."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from microzone.cli.terminal import JsonOption, OutOption, show


def command(
    profile: Annotated[
        Path,
        typer.Argument(
            help="A table of thickness_m, vs_m_s, unit_weight_kn_m3 and damping, ending with the half-space."
        ),
    ],
    motion: Annotated[
        Path,
        typer.Option(help="A record of rock motion, or a spectrum to fit: a table of period_s and sa_g."),
    ],
    method: Annotated[
        Literal["linear", "equivalent-linear", "nonlinear"] | None,
        typer.Option(help="Default: equivalent-linear if the profile has a plasticity_index or a curve."),
    ] = None,
    curves: Annotated[
        Path | None, typer.Option(help="A table of your own modulus and damping curves.")
    ] = None,
    pga: Annotated[float | None, typer.Option(help="Scale the motion to this peak, in g.")] = None,
    magnitude: Annotated[
        float, typer.Option(help="Sets the duration of a motion that is matched to a spectrum.")
    ] = 6.5,
    channel: Annotated[
        int | None, typer.Option(help="The record's channel. Default: the first horizontal one.")
    ] = None,
    within: Annotated[
        bool, typer.Option("--within", help="The motion was recorded under the soil, not on an outcrop.")
    ] = False,
    rvt: Annotated[
        bool, typer.Option("--rvt", help="Use random vibration theory, not a time series.")
    ] = False,
    strain_ratio: Annotated[float, typer.Option(help="The ratio of effective to peak strain.")] = 0.65,
    strength: Annotated[
        bool, typer.Option(help="Adjust the modulus curves to the shear strength at large strain.")
    ] = True,
    out: OutOption = None,
    json: JsonOption = False,
) -> None:
    """Run a 1D site response analysis of one soil column, and plot the result."""
    from microzone.commands.site_response import run_site_response

    out = out or (None if json else Path(f"{profile.stem}-response"))
    result = run_site_response(
        profile, motion, out, method, curves, pga, magnitude, channel, within, rvt, strain_ratio, strength
    )
    show(result, f"The plot and tables are in {out}", json)
