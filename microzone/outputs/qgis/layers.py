"""The layers that QGIS is given: where each one's data is, and how it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element

import shapely

from microzone.outputs.geopackage import has_cells
from microzone.outputs.qgis.renderers import filled_renderer, name_labels, raster_renderer, vector_renderer
from microzone.outputs.styles import style_of, zone_style
from microzone.outputs.symbols import LANDMARKS, LETTERING, vector_style
from microzone.outputs.texts import credit, titled
from microzone.outputs.vectors import vector_layers
from microzone.results.result import MapResult

_OVERLAYS, _LANDMARKS, _POLYGONS = "Wards and places", "Water, roads and names", "As polygons"
_PARTS = {("water", 0): "Names of rivers", ("water", 1): "Rivers and canals", ("railways", 0): "Stations"}
# The lettering of each layer's names, their priority from 0 to 10, and the smallest scale that shows them.
_NAMES = {
    "localities": ("minor", 8, 400_000),
    "water": ("water", 9, 400_000),
    "wards": ("ward", 5, 400_000),
    "railways": ("minor", 4, 60_000),
    "roads": ("road", 2, 40_000),
    "survey_sites": ("major", 10, 400_000),
}


@dataclass(frozen=True, eq=False)
class GisLayer:
    name: str  # a GeoTIFF's stem, or a layer of the GeoPackage
    title: str
    group: str
    style: Sequence[Element]
    shown: bool
    dimension: int | None = None  # of its geometry; None for a raster
    about: str = ""


def gis_rasters(result: MapResult) -> list[GisLayer]:
    layers = []
    for layer in result.listed:
        spec, style = layer.spec, style_of(layer)
        about = " ".join(
            filter(None, (spec.description, style.note, credit(spec.provenance), result.caution))
        )
        shown = spec.name == result.key_layers[0]
        renderer = raster_renderer(style, layer.minimum, layer.maximum)
        layers.append(GisLayer(spec.name, titled(spec), spec.group, [renderer], shown, None, about))
    return layers


def gis_vectors(result: MapResult) -> list[GisLayer]:
    """In the order of drawing, topmost first."""
    layers = []
    for name, features in vector_layers(result).items():
        dimension = int(shapely.get_dimensions(features.geometry.values[0]))
        if name == "zones":
            fills = filled_renderer(zone_style(result), "zone")
            layers.append(GisLayer(name, "Zones", _POLYGONS, [fills], False, dimension))
            continue
        whole = name if name in result.record.vectors else name.removesuffix("_points").removesuffix("_lines")
        style = vector_style(whole, features)
        title = style.title + (f" ({name.rpartition('_')[2]})" if whole != name else "")
        if whole == "wards":
            title = result.areas_title
        if whole in ("water", "railways"):
            title = _PARTS.get((whole, dimension), style.title)
        elements = [vector_renderer(style, dimension)]
        if whole in _NAMES and not (whole == "railways" and dimension):
            lettering, priority, scale = _NAMES[whole]
            text = '"priority"' if whole == "survey_sites" else "name"
            marked = whole != "localities"
            elements.append(name_labels(LETTERING[lettering], dimension, priority, scale, text, marked))
        group = _LANDMARKS if whole in LANDMARKS else _OVERLAYS
        layers.append(
            GisLayer(name, title, group, elements, name not in ("facilities", "survey_sites"), dimension)
        )
    if has_cells(result):
        first = result.layers[result.key_layers[0]]
        fills = filled_renderer(style_of(first), first.spec.name)
        layers.append(GisLayer("cells", "Cells, with every value", _POLYGONS, [fills], False, 2))
    return sorted(layers, key=_depth)


def _depth(layer: GisLayer) -> tuple[int, int]:
    whole = layer.name.partition("_")[0]
    if layer.group == _LANDMARKS:
        return -LANDMARKS.index(whole), -(layer.dimension or 3)
    return 1, layer.dimension or 0


def in_groups(layers: Sequence[GisLayer]) -> dict[str, list[GisLayer]]:
    groups: dict[str, list[GisLayer]] = {_OVERLAYS: [], _LANDMARKS: []}
    for layer in sorted(layers, key=lambda layer: layer.group == _POLYGONS):
        groups.setdefault(layer.group, []).append(layer)
    return {group: members for group, members in groups.items() if members}
