"""Water, main roads, railways and localities from OpenStreetMap, as GeoJSON."""

import json
from collections.abc import Sequence

import shapely

from microzone.errors import DownloadError
from microzone.readers.downloads.client import Client
from microzone.readers.downloads.overpass import NOT_AN_ANSWER, search, tagged
from microzone.readers.osm import TAGS, Landmark, landmarks_in
from microzone.readers.places import Bounds

_ELEMENTS = {"water": ("way", "relation"), "roads": ("way",), "railways": ("way",), "localities": ("node",)}
_DETAIL_DEG = 3e-5  # about 3 m


class LandmarkSearch:
    """Several layers share one search, and its failure: Overpass blocks those who ask too often."""

    def __init__(self, client: Client, layers: Sequence[str]) -> None:
        self.client, self._layers = client, layers
        self._found: dict[str, str] | DownloadError | None = None

    def text(self, layer: str, url: str, bounds: Bounds) -> str:
        if self._found is None:
            try:
                self._found = fetch_landmarks(self.client, url, bounds, self._layers)
            except DownloadError as error:
                self._found = error
        if isinstance(self._found, DownloadError):
            raise self._found
        return self._found[layer]


def fetch_landmarks(client: Client, url: str, bounds: Bounds, layers: Sequence[str]) -> dict[str, str]:
    """The text of each layer's file, from one search. A town may rightly have no railway or no water."""
    filters = [
        tagged(element, key, values)
        for layer in layers
        for key, values in TAGS[layer].items()
        for element in _ELEMENTS[layer]
    ]
    elements = search(client, url, filters, bounds, out="geom")
    try:
        return {layer: _geojson(landmarks_in(elements, layer), bounds) for layer in layers}
    except (LookupError, TypeError, ValueError, AttributeError, shapely.errors.GEOSException):
        raise DownloadError(NOT_AN_ANSWER) from None


def _geojson(landmarks: Sequence[Landmark], bounds: Bounds) -> str:
    """A river arrives whole, and is cut to the area. The many ways of one road become one feature."""
    area, features = shapely.box(*bounds), []
    groups: dict[tuple[str, str, int], list[shapely.Geometry]] = {}
    for place, each in enumerate(landmarks):
        is_line = shapely.get_dimensions(each.shape) == 1
        groups.setdefault((each.name, each.kind, -1 if is_line else place), []).append(each.shape)
    for (name, kind, place), shapes in groups.items():
        whole = (
            shapes[0]
            if place >= 0
            else shapely.line_merge(shapely.multilinestrings(shapely.get_parts(shapes)))
        )
        shape = whole if area.covers(whole) else shapely.clip_by_rect(whole, *bounds)
        if not shape.is_empty:
            shape = shapely.transform(shape.simplify(_DETAIL_DEG), lambda xy: xy.round(6))
            properties = {"name": name, "kind": kind}
            features.append(
                {"type": "Feature", "properties": properties, "geometry": shape.__geo_interface__}
            )
    return json.dumps({"type": "FeatureCollection", "features": features}, separators=(",", ":"))
