"""Where a borehole is: degrees, or eastings and northings."""

import re

import numpy as np
from pyproj import CRS

from microzone.boreholes.cells import LogColumns
from microzone.readers.crs import WGS84, choose_crs, transformer
from microzone.readers.table import Table
from microzone.readers.table.degrees import degrees

Place = tuple[float, float]


def read_places(
    columns: LogColumns, owners: list[str], crs: str | None, local_crs: str | None
) -> list[Place | None]:
    """The longitude and latitude of each row that gives them. A borehole's degrees outrank its grid."""
    table = columns.table
    places: list[Place | None] = [None] * len(table)
    for roles in (("lon", "lat"), ("easting", "northing")):
        placed = {owner for owner, place in zip(owners, places, strict=True) if place}
        if placed == set(owners):
            break
        east, north = map(columns.column, roles)
        if not (east and north):
            continue
        cells = zip(owners, table.text(east), table.text(north), strict=True)
        given = np.flatnonzero([owner not in placed and any(pair) for owner, *pair in cells])
        if not given.size:
            continue
        rows = table.take(given)
        angles = [degrees(cell, "EW") for cell in rows.text(east)]
        if roles[0] == "lon" or all(angle is not None and abs(angle) <= 180 for angle in angles):
            lon, lat = rows.lonlat(east, north)
        else:
            lon, lat = _from_grid(rows, east, north, crs or _stated_zone(columns), local_crs)
        for row, place in zip(given, zip(lon.tolist(), lat.tolist(), strict=True), strict=True):
            places[row] = place
    return places


def _stated_zone(columns: LogColumns) -> str | None:
    column = columns.column("utm_zone")
    if column is None:
        return None
    cells = [cell for cell in columns.table.text(column) if cell]
    zones = {int(found[0]) if (found := re.search(r"\d\d?", cell)) else 0 for cell in cells}
    if len(zones) > 1 or not 1 <= min(zones) <= 60:
        raise columns.table.error("There must be one UTM zone, such as 46N. Or give degrees.", 0, column)
    return f"EPSG:{32600 + min(zones)}"


def _from_grid(
    table: Table, east: str, north: str, crs: str | None, local_crs: str | None
) -> tuple[np.ndarray, np.ndarray]:
    metres = []
    for column in (east, north):
        cells = enumerate(table.text(column))
        bare = {row: found[1] for row, cell in cells if (found := re.fullmatch(r"([\d.,]+) ?m? ?[EN]", cell))}
        metres.append(table.with_cells(column, bare).numbers(column, low=-1e8, high=1e8, unit="m"))
    if crs is None and local_crs:
        note = (
            f"{table.path.name}: eastings and northings are taken to be in the city's own system, "
            f"{CRS(local_crs).name}. If they are in another, set crs in the study."
        )
        table.notes.append(note)
    extent = metres[0].min(), metres[1].min(), metres[0].max(), metres[1].max()
    system = choose_crs(local_crs, crs, extent, table.path, "Give longitude and latitude", table.notes)
    lon, lat = transformer(system, WGS84).transform(metres[0], metres[1])
    table.require(np.isfinite(lon) & np.isfinite(lat), east, f"it is no place in {system.name}. Check crs.")
    return lon, lat
