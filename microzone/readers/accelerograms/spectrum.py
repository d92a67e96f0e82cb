"""A response spectrum, given in place of a record."""

import re
from pathlib import Path

import numpy as np

from microzone.arrays import Floats
from microzone.motion.spectra import MAX_PERIOD_S
from microzone.readers.accelerograms.formats import motion_text
from microzone.readers.table import read_table
from microzone.readers.text import AnyPath
from microzone.results.reading import Reading

_PERIOD = ("period_s", "period")
_MAX_PERIODS = 500


def read_spectrum(path: AnyPath, notes: list[str], readings: list[Reading]) -> tuple[Floats, Floats] | None:
    """Rising periods and their accelerations in g; or None, if the file has no column of periods."""
    heading = r"(?im)(^|[,;\t])\W*period\W*_?s?\W*([,;\t]|$)"
    if (text := motion_text(Path(path))) is not None and not re.search(heading, text[:2000]):
        return None
    table = read_table(path, expect=_PERIOD)
    if not (column := table.find(*_PERIOD)):
        return None
    if len(table) > _MAX_PERIODS:
        raise table.error(
            f"The spectrum has {len(table):,} periods; the limit is {_MAX_PERIODS}. Keep fewer."
        )
    periods_s = table.numbers(column, low=0, high=MAX_PERIOD_S, unit="s")
    accelerations = table.column("sa_g", "psa_g", "value_g")
    psa_g = table.numbers(accelerations, low=1e-6, high=10, unit="g")
    table.require(np.diff(periods_s, prepend=-1) > 0, column, "each period must be longer than the last.")
    table.use("period_s", column)
    table.use("sa_g", accelerations)
    notes += table.notes
    extent = f"periods from {periods_s[0]:g} to {periods_s[-1]:g} s, with a peak of {psa_g.max():.3g} g"
    readings.append(table.reading("spectrum", total=len(table), total_unit=extent))
    return periods_s, psa_g
