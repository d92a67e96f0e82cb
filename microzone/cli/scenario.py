"""`microzone scenario`"""

from pathlib import Path
from typing import Annotated, Any

import typer

from microzone.cli import terminal
from microzone.cli.overview import print_result
from microzone.errors import InputError


def _option(name: str, words: str, metavar: str | None = None) -> Any:
    return typer.Option(name, help=words, metavar=metavar, rich_help_panel="The earthquake")


def command(
    study: Annotated[
        str | None,
        typer.Argument(metavar="CITY|STUDY", help="india, kolkata, guwahati, bangalore, or a study file."),
    ] = None,
    event: Annotated[
        str | None,
        _option("--event", "An id from --list, a USGS GeoJSON file, or a table of events to run as a batch."),
    ] = None,
    magnitude: Annotated[float | None, _option("--magnitude", "In place of --event: its Mw.", "M")] = None,
    lon: Annotated[float | None, _option("--lon", "The epicentre's longitude.", "X")] = None,
    lat: Annotated[float | None, _option("--lat", "The epicentre's latitude.", "Y")] = None,
    depth: Annotated[float | None, _option("--depth", "The hypocentre's depth.", "KM")] = None,
    mechanism: Annotated[str | None, _option("--mechanism", "reverse, normal or strike-slip.")] = None,
    strike: Annotated[
        float | None, _option("--strike", "The strike of a rupture plane, which dips to its right.", "DEG")
    ] = None,
    dip: Annotated[float | None, _option("--dip", "The rupture plane's dip.", "DEG")] = None,
    rake: Annotated[float | None, _option("--rake", "The rake, in place of --mechanism.", "DEG")] = None,
    length: Annotated[
        float | None, _option("--length", "The plane's length. Default: from Mw.", "KM")
    ] = None,
    region: Annotated[
        str | None,
        _option("--region", "The tectonic region. Default: from the place, depth, size and mechanism."),
    ] = None,
    shakemap: Annotated[
        Path | None,
        _option("--shakemap", "A ShakeMap grid.xml: observed shaking in place of predicted.", "FILE"),
    ] = None,
    list_: Annotated[bool, _option("--list", "List the earthquakes that --event can name.")] = False,
    growth: Annotated[
        float | None,
        typer.Option("--growth", help="Multiplies the people and homes, for growth since the census."),
    ] = None,
    out: terminal.OutOption = None,
    cell_size: terminal.CellSizeOption = None,
    data_dir: terminal.DataDirOption = None,
    outputs: terminal.OutputsOption = None,
    workers: terminal.WorkersOption = None,
    scheduler: terminal.SchedulerOption = None,
) -> None:
    """Estimate one earthquake's shaking and losses, or compare many."""
    if list_:
        return _list(study, data_dir)
    needed = {"magnitude": magnitude, "lon": lon, "lat": lat, "depth_km": depth}
    plane = {"strike_deg": strike, "dip_deg": dip, "rake_deg": rake, "length_km": length}
    described = needed | plane | {"mechanism": mechanism, "region": region}
    if study is None:
        raise InputError("Name a city or a study, as in: microzone scenario guwahati --event shillong-1897")
    is_described = any(value is not None for value in described.values())
    if event is not None and is_described:
        raise InputError(
            "--event is a whole earthquake, so it cannot go with --magnitude and the like. Keep one."
        )
    missing = [f"--{key.removesuffix('_km')}" for key, x in needed.items() if x is None]
    if event is None and missing and (is_described or shakemap is None):
        raise InputError(
            f"The earthquake lacks {', '.join(missing)}. Give --magnitude, --lon, --lat and --depth, or "
            "name one with --event. --list shows the names."
        )
    from microzone import run_scenario

    result = run_scenario(
        study,
        described if is_described else event,
        out,
        shakemap=shakemap,
        growth=growth,
        cell_size_m=cell_size,
        data_dir=data_dir,
        outputs=outputs,
        workers=workers,
        scheduler=scheduler,
        progress=terminal.progress,
    )
    return print_result(result)


def _list(study: str | None, data_dir: Path | None) -> None:
    from microzone.inputs.rock.earthquakes import bundled_earthquakes, known_earthquakes
    from microzone.study.load import load_study

    events = known_earthquakes(load_study(study, data_dir)) if study else bundled_earthquakes()
    rows = [(id_, each.name, f"{each.magnitude:g}", each.assumed) for id_, each in events.items()]
    terminal.print_table(["--event", "Earthquake", "Mw", "Assumed"], rows)
