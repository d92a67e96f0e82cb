"""The smoothed seismicity of Nath & Thingbaijam (2012), as the journal's supplement has it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from microzone.arrays import Floats
from microzone.errors import InputError
from microzone.readers import limits
from microzone.readers.places import bounds_of, looks_swapped, place_in_words
from microzone.readers.table import read_table
from microzone.readers.text import check_file
from microzone.results.numbers import listing
from microzone.results.reading import ColumnUse, Reading
from microzone.sources.zones import Smoothed

# A file counts the events of a whole catalogue. By layer and least magnitude: its years, after Ackerley.
_YEARS = {4.5: (45, 45, 45, 39), 5.5: (106, 107, 95, 97)}
_TOPS_KM = (0.0, 25.0, 70.0, 180.0)
_ROLE = "smoothed seismicity"
_HEADERS = ("lon,lat,", "longitude,latitude,")
FILES = {f"lay{layer + 1}smooth{m_min}.txt": (layer, m_min) for m_min in _YEARS for layer in range(4)}


def read_smoothed(paths: Sequence[Path], notes: list[str], readings: list[Reading]) -> list[Smoothed]:
    """The files that are as published share one account. One that was saved again has its own."""
    grids, published = [], {}
    for path in paths:
        layer, m_min = FILES[path.name]
        columns = _as_published(check_file(path, limits.TEXT_BYTES))
        lon, lat, counts = columns or _as_saved_again(path, notes, readings)
        grids.append(Smoothed(lon, lat, counts / _YEARS[m_min][layer], m_min, _TOPS_KM[layer]))
        if columns:
            published[path.name] = grids[-1]
    if published:
        readings.append(_account(published))
    return grids


def _account(grids: Mapping[str, Smoothed]) -> Reading:
    lon = np.concatenate([grid.lon for grid in grids.values()])
    bounds = bounds_of(lon, np.concatenate([grid.lat for grid in grids.values()]))
    return Reading(
        _ROLE,
        listing(list(grids), 1),
        "CSV",
        header_rows=(1,),
        rows=len(lon),
        used=tuple(ColumnUse(role, f"column {at}") for at, role in enumerate(("lon", "lat", "count"), 1)),
        bounds=bounds,
        place=place_in_words(bounds),
    )


def _as_published(path: Path) -> tuple[Floats, Floats, Floats] | None:
    """Many times as fast as the reader of tables, and every run reads eight of these."""
    import pandas

    with suppress(ValueError), path.open(encoding="ascii") as file:
        if file.readline().startswith(_HEADERS):
            lon, lat, counts = rows = pandas.read_csv(file, header=None, dtype=float).to_numpy().T
            if np.isfinite(rows).all() and (counts >= 0).all() and not looks_swapped(lon, lat).any():
                return lon, lat, counts
    return None


def _as_saved_again(path: Path, notes: list[str], readings: list[Reading]) -> tuple[Floats, Floats, Floats]:
    try:
        table = read_table(path, expect=("lon", "lat"))
        lon, lat = table.lonlat()
        counts = [name for name in table.unread if name.lower().startswith("nu")] or table.unread
        if len(counts) != 1:
            raise table.error("It is not a list of longitude, latitude and count.")
        values = table.numbers(counts[0], low=0)
    except InputError as error:
        raise InputError(
            f"{error} To get the published file, delete this one and run: microzone data fetch"
        ) from None
    table.use("count", counts[0])
    notes += table.notes
    readings.append(table.reading(_ROLE))
    return lon, lat, values
