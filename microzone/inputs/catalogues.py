"""The catalogues that a command names."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from microzone.errors import InputError
from microzone.grid.repair import areal
from microzone.readers.catalogue import catalogue_from, read_catalogue
from microzone.readers.downloads.listing import read_listing
from microzone.readers.table import table_from_text
from microzone.readers.vector.files import read_vector
from microzone.results.result import Record
from microzone.sources.catalogue.areas import DEEPEST_KM, CatalogueZone
from microzone.sources.catalogue.events import Catalogue, joined
from microzone.sources.earth import distance_km

USGS_FILE = "usgs.csv"
MOST_ZONES = 200

_USGS_SINCE_YR = 1900
_USGS_MARGIN_KM = 100  # for the mainshocks of aftershocks in the zones


def read_catalogues(
    names: Sequence[str], zones: Sequence[CatalogueZone], data_dir: Path, record: Record
) -> tuple[Catalogue, dict[str, str]]:
    """Each name is a file, "india" or "usgs". What the USGS sends is returned too, by file name."""
    parts, downloaded = [], {}
    for name in dict.fromkeys(names):
        if Path(name).is_file() or name.lower() not in ("india", "usgs"):
            parts.append(read_catalogue(name, record.readings))
        elif name.lower() == "india":
            parts += [read_catalogue(path, record.readings) for path in _india(data_dir)]
        else:
            text = downloaded[USGS_FILE] = _usgs(zones)
            parts.append(catalogue_from(table_from_text(text, Path(USGS_FILE)), record.readings))
    record.warn(*(note for _, told in parts for note in told))
    return joined([catalogue for catalogue, _ in parts]), downloaded


def _india(data_dir: Path) -> list[Path]:
    listed = (file.path for group in read_listing().sets for file in group.files)
    paths = [data_dir / path for path in listed if path.startswith("india/catalogue/")]
    for path in paths:
        if not path.exists():
            raise InputError(
                "The India catalogue is not in the data folder. Get it with `microzone data fetch CITY`, "
                "or name a catalogue file of your own.",
                file=path,
            )
    return paths


def _usgs(zones: Sequence[CatalogueZone]) -> str:
    from microzone.readers.downloads.client import Client
    from microzone.readers.downloads.earthquakes import fetch_earthquakes

    if not zones:
        raise InputError("The USGS service needs an area. Add --near, or --lon and --lat, or --zones.")
    corners = shapely.get_coordinates([zone.outline for zone in zones])
    lon, lat = (corners.min(axis=0) + corners.max(axis=0)) / 2
    radius_km = float(np.max(distance_km(lon, lat, *corners.T))) + _USGS_MARGIN_KM
    with Client() as client:
        text = fetch_earthquakes(client, read_listing().earthquakes_url, lon, lat, radius_km, _USGS_SINCE_YR)
    if text.count("\n") < 2:
        raise InputError("The USGS lists no earthquake in this area. Use a larger one.")
    return text


def read_zones(path: Path, like: CatalogueZone, record: Record) -> list[CatalogueZone]:
    """The columns name, top_km, bottom_km, m_max and region replace what `like` has."""
    vector = read_vector(path, kinds=["polygon"])
    table = vector.table
    if len(table) > MOST_ZONES:
        raise InputError(
            f"It has {len(table):,} zones; the limit is {MOST_ZONES}. Keep the near ones.", file=path
        )
    stated: list[dict[str, Any]] = [
        {"name": f"Zone {row + 1}", "outline": shape} for row, shape in enumerate(areal(vector.to(4326)))
    ]
    for key, names in (("name", ("name", "zone", "id")), ("region", ("region",))):
        if column := table.find(*names):
            for keys, text in zip(stated, table.text(column), strict=True):
                if text:
                    keys[key] = text
    for key, low, high in (("top_km", 0, DEEPEST_KM), ("bottom_km", 1, DEEPEST_KM), ("m_max", 4.6, 10)):
        if table.find(key):
            for keys, value in zip(stated, table.numbers(key, low=low, high=high, blank=True), strict=True):
                if not np.isnan(value):
                    keys[key] = float(value)
    zones = [replace(like, **keys) for keys in stated]
    for row, zone in enumerate(zones):
        if zone.top_km >= zone.bottom_km:
            raise table.error(f"top_km is {zone.top_km:g}; it must be less than bottom_km.", row)
    record.warn(*table.notes)
    record.read(table.reading("zones"))
    return zones
