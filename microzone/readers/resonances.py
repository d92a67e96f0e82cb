"""A table of measured resonances: the peak of the H/V spectral ratio at each place."""

from dataclasses import dataclass

import numpy as np

from microzone.arrays import Floats
from microzone.readers.table import read_table
from microzone.readers.table.degrees import LAT_NAMES, LON_NAMES
from microzone.readers.table.ids import name_key
from microzone.readers.text import AnyPath
from microzone.results.reading import Reading

_ADJECTIVES = ("fundamental", "resonance", "resonant", "predominant", "natural", "dominant")
_FREQUENCY_WORDS = (
    *("frequency", "f0", "fo", "f", "freq", "peak_frequency", "hvsr_frequency"),
    *(f"{word}_frequency" for word in _ADJECTIVES),
)
_FREQUENCY = tuple(word + unit for word in _FREQUENCY_WORDS for unit in ("_hz", ""))
_PERIOD = tuple(
    w + unit for w in ("period", "t0", "site_period", "predominant_period") for unit in ("_s", "_sec", "")
)
_NAME = ("name", "site", "station", "point", "id", "site_id", "station_id", "location")
_NO_PEAK = ("flat", "nopeak", "nil", "nd")


@dataclass(frozen=True, eq=False)
class Resonances:
    names: tuple[str, ...]
    lon: Floats
    lat: Floats
    frequency_hz: Floats
    notes: list[str]
    reading: Reading


def read_resonances(path: AnyPath, sheet: str | None = None) -> Resonances:
    table = read_table(path, expect=(*_FREQUENCY, *_PERIOD, *LON_NAMES, *LAT_NAMES), sheet=sheet)
    is_period = not table.find(*_FREQUENCY) and bool(table.find(*_PERIOD))
    column = table.column(*(_PERIOD if is_period else _FREQUENCY))
    table.use("period_s" if is_period else "frequency_hz", column)
    table = table.without([name_key(cell) in _NO_PEAK for cell in table.text(column)], "having no peak")
    low, high, unit = (0.02, 20, "s") if is_period else (0.05, 50, "Hz")
    values = table.numbers(column, low=low, high=high, unit=unit, blank=True)
    table, values = table.without(np.isnan(values), "having no peak"), values[~np.isnan(values)]
    if not len(table):
        raise table.error("No row has a peak. Fill the column in.", column=column)
    name = table.find(*_NAME)
    names = table.text(name) if name else [""] * len(table)
    names = [name or f"row {number}" for name, number in zip(names, table.row_numbers, strict=True)]
    lon, lat = table.lonlat()
    reading = table.reading("resonance", total=len(table), total_unit="peaks")
    return Resonances(tuple(names), lon, lat, 1 / values if is_period else values, table.notes, reading)
