"""`microzone simulate`"""

from pathlib import Path
from typing import Annotated

import typer

from microzone.cli.assignments import parse_assignments
from microzone.cli.terminal import JsonOption, OutOption, WorkersOption, show
from microzone.errors import InputError


def command(
    path: Annotated[
        Path | None,
        typer.Argument(metavar="[PLAN.toml]", help="A fault, sites or a sweep. Flags override it."),
    ] = None,
    magnitude: Annotated[float | None, typer.Option(help="Moment magnitude.")] = None,
    distance: Annotated[float | None, typer.Option(help="The distance from the rupture, in km.")] = None,
    region: Annotated[str | None, typer.Option(help="peninsular, northeast, bengal or himalaya.")] = None,
    method: Annotated[
        str | None, typer.Option(help="point (the default), exsim, exsim-static or finsim.")
    ] = None,
    seed: Annotated[int | None, typer.Option(help="The same seed gives the same motion. Default: 0.")] = None,
    realisations: Annotated[
        int | None, typer.Option(help="How many motions to simulate. Default: 1.")
    ] = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Any key of a plan, as in stress_bar=150."),
    ] = None,
    motion: Annotated[Path | None, typer.Option(help="Measure this recorded motion instead.")] = None,
    workers: WorkersOption = None,
    out: OutOption = None,
    json: JsonOption = False,
) -> None:
    """Make synthetic ground motions from a point source or a finite fault."""
    from microzone.commands.simulate import measure_record, run_simulation
    from microzone.study.simulation import read_plan

    flags = {"magnitude": magnitude, "distance_km": distance, "region": region, "method": method}
    flags |= {"seed": seed, "realisations": realisations}
    changes = {key: value for key, value in flags.items() if value is not None} | parse_assignments(
        assignments
    )
    if motion and (path or changes.keys() - {"dt_s", "unit", "channel"}):
        raise InputError(
            "--motion measures a record, and simulates nothing. Beside it --set takes dt_s, unit and channel."
        )
    closing = (
        f"Motions, spectra and a figure: {out}"
        if out
        else "For the motions, spectra and a figure, add --out FOLDER."
    )
    if motion:
        return show(measure_record(motion, changes, out), closing, json)
    plan = read_plan(path, **changes)
    if not plan.sweep:
        return show(run_simulation(plan, out, workers), closing, json)
    out = out or Path("sweep")
    result = run_simulation(plan, out)
    fit = f"microzone gmpe fit {out / 'records.csv'} --form ndma"
    return show(result, f"Wrote {result.summary['records']:,} records. Fit a model to them with: {fit}", json)
