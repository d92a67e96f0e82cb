"""`microzone site-response`: one soil column under one motion."""

from functools import partial
from pathlib import Path
from typing import Literal

from microzone.commands.deliver import deliver
from microzone.errors import InputError
from microzone.inputs.soil.motion import read_shaking
from microzone.readers.profiles import read_curves, read_profile
from microzone.reporting.readings import with_readings
from microzone.reporting.soil.column import response_result
from microzone.reporting.soil.response import AnyResponse
from microzone.results.result import Record, Result
from microzone.site.nonlinear import NonlinearResponse, respond_nonlinear
from microzone.site.response import STRAIN_LIMIT_PCT, Analysis, respond
from microzone.site.shaking import TimeSeries


def run_site_response(
    profile: Path,
    motion: Path,
    out: Path | None,
    method: Literal["linear", "equivalent-linear", "nonlinear"] | None,
    curves: Path | None,
    pga_g: float | None,
    magnitude: float,
    channel: int | None,
    within: bool,
    rvt: bool,
    strain_ratio: float,
    strength: bool = True,
) -> Result:
    record = Record()
    layers = read_profile(profile, read_curves(curves, record.readings) if curves else None)
    record.read(layers.reading)
    method = method or ("equivalent-linear" if layers.describes_softening else "linear")
    if rvt and method == "nonlinear":
        raise InputError("The nonlinear method needs a time series. Leave out --rvt.")
    analysis = Analysis(
        "linear" if method == "linear" else "equivalent-linear",
        "within" if within else "outcrop",
        strain_ratio,
    )
    column, assumed = (layers.column, []) if method == "linear" else layers.softening(strength)
    record.warn(*layers.notes, *assumed)
    read = partial(read_shaking, motion, column, channel, pga_g, magnitude)
    shaking = read(rvt, record)

    def nonlinear() -> NonlinearResponse:
        series = read(False, record) if rvt else shaking
        assert isinstance(series, TimeSeries)
        return respond_nonlinear(column, series.motion, analysis.given)

    def work() -> Result:
        """Past the equivalent-linear limit, the method that was not asked for is set beside the other."""
        first: AnyResponse = nonlinear() if method == "nonlinear" else respond(column, shaking, analysis)
        second: AnyResponse | None = None
        if method != "linear" and first.max_strain_pct > STRAIN_LIMIT_PCT:
            try:
                second = respond(column, shaking, analysis) if method == "nonlinear" else nonlinear()
            except InputError as error:
                record.warn(f"The column could not be solved by the other method. {error}")
        return with_readings(response_result(profile.stem, first, record, second))

    return deliver(work, out)
