"""India's towns, from the GeoNames list of the world's."""

from pathlib import Path

from microzone.errors import DownloadError
from microzone.readers.archive import members, open_zip
from microzone.readers.downloads.client import Client

COLUMNS = ("geonameid", "name", "lon", "lat", "population")

_ID, _NAME, _LAT, _LON, _KIND, _COUNTRY, _POPULATION = 0, 1, 4, 5, 7, 8, 14
_NOT_TOWNS = ("PPLX", "PPLH", "PPLQ", "PPLW")  # a part of a city, and places where nobody lives now


def fetch_towns(client: Client, url: str, scratch: Path) -> list[tuple[str, str, float, float, int]]:
    """The list changes daily, so it is checked by what it holds. `scratch` is a file to download into."""
    with scratch.open("wb") as sink:
        client.save(url, sink)
    try:
        with open_zip(scratch) as archive, archive.open(members(archive, ".txt")[0]) as lines:
            places = (line.decode("utf-8").split("\t") for line in lines if b"\tIN\t" in line)
            rows = [
                (place[_ID], place[_NAME], float(place[_LON]), float(place[_LAT]), int(place[_POPULATION]))
                for place in places
                if place[_COUNTRY] == "IN" and place[_KIND] not in _NOT_TOWNS
            ]
    except (ValueError, IndexError):
        rows = []
    if not rows:
        raise DownloadError("what arrived is not the GeoNames list of towns")
    return rows
