"""The smoothed seismicity of Nath & Thingbaijam (2012), as the journal's supplement has it."""

from contextlib import suppress
from pathlib import Path

import numpy as np

from microzone.arrays import Floats
from microzone.errors import InputError
from microzone.readers import limits
from microzone.readers.places import looks_swapped
from microzone.readers.table import read_table
from microzone.readers.text import check_file
from microzone.sources.zones import Smoothed

# A file counts the events of a whole catalogue. By layer and least magnitude: its years, after Ackerley.
_YEARS = {4.5: (45, 45, 45, 39), 5.5: (106, 107, 95, 97)}
_TOPS_KM = (0.0, 25.0, 70.0, 180.0)
_HEADERS = ("lon,lat,", "longitude,latitude,")
FILES = {f"lay{layer + 1}smooth{m_min}.txt": (layer, m_min) for m_min in _YEARS for layer in range(4)}


def read_smoothed(path: Path) -> Smoothed:
    layer, m_min = FILES[path.name]
    lon, lat, counts = _as_published(check_file(path, limits.TEXT_BYTES)) or _as_saved_again(path)
    return Smoothed(lon, lat, counts / _YEARS[m_min][layer], m_min, _TOPS_KM[layer])


def _as_published(path: Path) -> tuple[Floats, Floats, Floats] | None:
    """Many times as fast as the reader of tables, and every run reads eight of these."""
    import pandas

    with suppress(ValueError), path.open(encoding="ascii") as file:
        if file.readline().startswith(_HEADERS):
            lon, lat, counts = rows = pandas.read_csv(file, header=None, dtype=float).to_numpy().T
            if np.isfinite(rows).all() and (counts >= 0).all() and not looks_swapped(lon, lat).any():
                return lon, lat, counts
    return None


def _as_saved_again(path: Path) -> tuple[Floats, Floats, Floats]:
    try:
        table = read_table(path, expect=("lon", "lat"))
        lon, lat = table.lonlat()
        counts = [name for name in table.unread if name.lower().startswith("nu")] or table.unread
        if len(counts) != 1:
            raise table.error("It is not a list of longitude, latitude and count.")
        return lon, lat, table.numbers(counts[0], low=0)
    except InputError as error:
        raise InputError(
            f"{error} To get the published file, delete this one and run: microzone data fetch"
        ) from None
