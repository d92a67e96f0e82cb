"""`microzone catalogue`: rates and sources from lists of earthquakes."""

import re
from pathlib import Path
from typing import Annotated

import typer

from microzone.cli.terminal import DataDirOption, JsonOption, OutOption, show
from microzone.errors import InputError


def command(
    catalogues: Annotated[
        list[str] | None,
        typer.Argument(
            help="Files of earthquakes; india (the default) for the download; usgs for that service."
        ),
    ] = None,
    near: Annotated[
        str | None, typer.Option(metavar="CITY|STUDY", help="The city that the sources are for.")
    ] = None,
    lon: Annotated[float | None, typer.Option(help="With --lat: a centre, in place of a city.")] = None,
    lat: Annotated[float | None, typer.Option(help="The centre's latitude.")] = None,
    radius: Annotated[float, typer.Option(help="The radius of the source zone, in km.")] = 300,
    zones: Annotated[
        Path | None, typer.Option(help="A GIS file of zones to fit, in place of that circle.")
    ] = None,
    min_depth: Annotated[float, typer.Option(help="Leave out shallower events, in km.")] = 0,
    max_depth: Annotated[float, typer.Option(help="Leave out deeper events, in km.")] = 700,
    min_magnitude: Annotated[
        float | None, typer.Option(help="The smallest Mw to fit. Default: estimated.")
    ] = None,
    max_magnitude: Annotated[
        float | None, typer.Option(help="The sources' Mmax. Default: estimated.")
    ] = None,
    complete: Annotated[
        str | None,
        typer.Option(help="The completeness years by Mw, as 4.5:1964,6:1900. Default: estimated."),
    ] = None,
    decluster: Annotated[bool, typer.Option(help="Remove foreshocks, aftershocks and duplicates.")] = True,
    smoothing: Annotated[float, typer.Option(help="The smoothing distance, in km.")] = 50,
    years: Annotated[float, typer.Option(help="The exposure time, in years, for each Mw's chance.")] = 50,
    out: OutOption = None,
    data_dir: DataDirOption = None,
    json: JsonOption = False,
) -> None:
    """Fit earthquake rates to a catalogue, and write sources that a study can use."""
    for flag, value, low, high in (
        ("lon", lon, -160, 160),
        ("lat", lat, -60, 60),
        ("radius", radius, 10, 2000),
        ("min-depth", min_depth, 0, 699),
        ("max-depth", max_depth, min_depth + 1, 700),
        ("min-magnitude", min_magnitude, 0, 8),
        ("max-magnitude", max_magnitude, 4.6, 10),
        ("smoothing", smoothing, 5, 300),
        ("years", years, 1, 10_000),
    ):
        if value is not None and not low <= value <= high:
            swap = " Are --lon and --lat swapped?" if flag == "lat" else ""
            raise InputError(f"--{flag} is {value:g}; it must be from {low:g} to {high:g}.{swap}")
    if (lon is None) != (lat is None) or (lon is not None and (near or zones)):
        raise InputError(
            "--lon and --lat go together, in place of --near and --zones. Give one kind of area."
        )
    from microzone.commands.catalogue import run_catalogue

    out = out or (None if json else Path("catalogue-results"))
    result = run_catalogue(
        catalogues or ["india"],
        out,
        near=near or (None if lon is None or lat is None else (lon, lat)),
        radius_km=radius,
        zones=zones,
        depths_km=(min_depth, max_depth),
        m_max=max_magnitude,
        min_mw=min_magnitude,
        complete_since=_complete_since(complete),
        decluster=decluster,
        smoothing_km=smoothing,
        years=years,
        data_dir=data_dir,
    )
    show(result, f"The plots, tables and sources (zones.toml, smoothed.toml) are in {out}", json)


def _complete_since(text: str | None) -> dict[float, int] | None:
    if text is None:
        return None
    pairs = [re.fullmatch(r"\s*(\d(?:\.\d)?)\s*:\s*(\d{3,4})\s*", pair) for pair in text.split(",")]
    if not all(pairs):
        raise InputError(f"--complete is {text!r}; it must pair magnitudes and years, as 4.5:1964,6:1900.")
    return {float(pair[1]): int(pair[2]) for pair in pairs if pair}
