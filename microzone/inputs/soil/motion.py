"""The rock motion under one column: a record, or a motion fitted to a spectrum."""

from pathlib import Path

import numpy as np

from microzone.arrays import Floats
from microzone.errors import InputError
from microzone.readers.accelerograms.files import read_accelerogram
from microzone.readers.accelerograms.spectrum import read_spectrum
from microzone.results.result import Record
from microzone.site.column import Column
from microzone.site.shaking import RandomVibration, Shaking, TimeSeries, duration_s, fitted_shaking


def read_shaking(
    path: Path,
    column: Column,
    channel: int | None,
    pga_g: float | None,
    magnitude: float,
    rvt: bool,
    record: Record,
) -> Shaking:
    if not 3 <= magnitude <= 9.5:
        raise InputError(f"--magnitude is {magnitude:g}; it must be from 3 to 9.5.")
    if pga_g is not None and not 1e-6 <= pga_g <= 5:
        raise InputError(f"--pga is {pga_g:g}; it must be in g, above 0 and at most 5.")
    if spectrum := read_spectrum(path, record.warnings, record.readings):
        periods_s, psa_g = spectrum
        scale = pga_g / psa_g[0] if pga_g else 1
        if pga_g and periods_s[0] > 0.02:
            raise InputError("--pga needs the spectrum's own PGA. Add a row for period 0.", file=path)
        shaking, misfit = fitted_shaking(column, periods_s, scale * psa_g, duration_s(magnitude), rvt)
        if misfit > 0.1:
            record.warn(f"The motion that was fitted to {path.name} misses it by up to {misfit:.0%}.")
        _warn_of_sag(shaking, periods_s, scale * psa_g, path, record)
        return shaking
    motion = read_accelerogram(path, channel=channel, readings=record.readings)
    record.warn(*motion.notes)
    motion = motion.scaled_to(pga_g) if pga_g else motion
    return RandomVibration.like(motion) if rvt else TimeSeries.under(column, motion)


def _warn_of_sag(shaking: Shaking, periods_s: Floats, psa_g: Floats, path: Path, record: Record) -> None:
    """Only the listed periods are fitted, but a code's spectrum means straight lines between them."""
    periods_s, psa_g = periods_s[periods_s > 0], psa_g[periods_s > 0]
    if periods_s.size < 2:
        return
    between_s = np.geomspace(periods_s[0], periods_s[-1], 60)
    line_g = np.exp(np.interp(np.log(between_s), np.log(periods_s), np.log(psa_g)))
    short = 1 - shaking.psa_g(between_s) / line_g
    if short.max() > 0.2:
        record.warn(
            f"At {between_s[short.argmax()]:.2g} s the fitted motion is {short.max():.0%} under the line "
            f"between the rows of {path.name}. Only the listed periods are fitted, so add rows there."
        )
