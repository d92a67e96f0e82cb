"""Hospitals, schools, stations and open grounds from OpenStreetMap."""

from collections.abc import Mapping

from microzone.errors import DownloadError
from microzone.readers.downloads.client import Client
from microzone.readers.downloads.overpass import NOT_AN_ANSWER, search, tagged
from microzone.readers.places import Bounds

COLUMNS = ("name", "lat", "lng", "type")

_TYPES = {
    "amenity": {
        "hospital": "hospital",
        "school": "school",
        "college": "school",
        "university": "school",
        "fire_station": "fire_station",
        "police": "police",
    },
    "healthcare": {"hospital": "hospital"},
    "landuse": dict.fromkeys(("recreation_ground", "village_green"), "open_ground"),
    "leisure": dict.fromkeys(("park", "stadium", "recreation_ground", "pitch"), "open_ground"),
}
# A pitch for any other sport is a court, too small to gather on.
_FIELD_SPORTS = {"", "cricket", "soccer", "football", "field_hockey", "athletics", "rugby_union", "multi"}


def fetch_facilities(client: Client, url: str, bounds: Bounds) -> list[tuple[str, float, float, str]]:
    """A building or a ground is given by its centre."""
    elements = search(client, url, [tagged("nwr", key, values) for key, values in _TYPES.items()], bounds)
    rows = []
    try:
        for element in elements:
            tags, place = element.get("tags", {}), element.get("center", element)
            if (kind := _kind(tags)) and "lat" in place:
                name = str(tags.get("name:en") or tags.get("name", ""))
                rows.append((name, float(place["lat"]), float(place["lon"]), kind))
    except (ValueError, LookupError, TypeError, AttributeError):
        raise DownloadError(NOT_AN_ANSWER) from None
    if not rows:
        raise DownloadError("OpenStreetMap lists none in this area")
    return rows


def _kind(tags: Mapping[str, str]) -> str | None:
    kind = next((kinds[tags[key]] for key, kinds in _TYPES.items() if tags.get(key) in kinds), None)
    is_court = tags.get("leisure") == "pitch" and _FIELD_SPORTS.isdisjoint(tags.get("sport", "").split(";"))
    is_roofed = any(tags.get(key, "no") != "no" for key in ("indoor", "covered"))
    return None if kind == "open_ground" and (is_court or is_roofed) else kind
