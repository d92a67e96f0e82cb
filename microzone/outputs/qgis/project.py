"""project.qgz. Its paths are relative, so the folder can be moved or sent."""

import zipfile
from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

import pyproj

from microzone.outputs.elements import node
from microzone.outputs.geopackage import GEOPACKAGE
from microzone.outputs.qgis.layers import GisLayer, in_groups
from microzone.outputs.qgis.layout import print_layout
from microzone.outputs.qgis.renderers import document
from microzone.results.result import MapResult

_GEOMETRIES = ("Point", "Line", "Polygon")
_CHECKED = {True: "Qt::Checked", False: "Qt::Unchecked"}


def write_project(result: MapResult, layers: Sequence[GisLayer], path: Path) -> None:
    title, crs = f"{result.name}: {result.subtitle}", _crs(result.grid.epsg)
    groups = [
        node(
            "layer-tree-group",
            *map(_tree_layer, members),
            name=group,
            checked=_CHECKED[True],
            expanded=int(any(member.shown for member in members)),
        )
        for group, members in in_groups(layers).items()
    ]
    west, south, east, north = result.grid.bounds
    margin = 0.03 * max(east - west, north - south)
    view = {"xmin": west - margin, "ymin": south - margin, "xmax": east + margin, "ymax": north + margin}
    extent = node("extent", *(node(edge, str(value)) for edge, value in view.items()))
    properties = node(
        "properties",
        node("SpatialRefSys", node("ProjectionsEnabled", "1", type="int")),
        node("Paths", node("Absolute", "false", type="bool")),
    )
    text = document(
        node("title", title),
        node("projectCrs", crs),
        node("layer-tree-group", *groups),
        node("mapcanvas", node("units", "meters"), extent, node("destinationsrs", crs), name="theMapCanvas"),
        node("projectlayers", *(_map_layer(layer, crs) for layer in layers)),
        properties,
        node("projectMetadata", node("title", title), node("abstract", result.caution)),
        node("ProjectViewSettings", node("DefaultViewExtent", crs, **view)),
        node("Layouts", print_layout(result, crs)),
        projectname=title,
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(zipfile.ZipInfo("project.qgs"), text, zipfile.ZIP_DEFLATED)


def _crs(epsg: int) -> Element:
    crs = pyproj.CRS.from_epsg(epsg)
    parts = {"wkt": crs.to_wkt(), "srid": str(epsg), "authid": f"EPSG:{epsg}", "description": crs.name}
    return node("spatialrefsys", *(node(tag, text) for tag, text in parts.items()))


def _id_source_provider(layer: GisLayer) -> tuple[str, str, str]:
    # QGIS replaces an id of ten letters or fewer.
    if layer.dimension is None:
        return f"microzone_raster_{layer.name}", f"./rasters/{layer.name}.tif", "gdal"
    return f"microzone_vector_{layer.name}", f"./{GEOPACKAGE}|layername={layer.name}", "ogr"


def _tree_layer(layer: GisLayer) -> Element:
    key, source, provider = _id_source_provider(layer)
    # A raster's legend opens with a line such as "Band 1 (Gray)", which means nothing on a printed sheet.
    unbanded = node("customproperties", node("property", key="legend/label-0", value=" "))
    return node(
        "layer-tree-layer",
        *([unbanded] if layer.dimension is None else []),
        id=key,
        name=layer.title,
        source=source,
        providerKey=provider,
        checked=_CHECKED[layer.shown],
        expanded=int(layer.shown and layer.dimension is None),
    )


def _map_layer(layer: GisLayer, crs: Element) -> Element:
    """A project reads neither sidecar styles nor the GeoPackage's, so each layer carries its own."""
    key, source, provider = _id_source_provider(layer)
    kind: dict[str, object] = {"type": "raster"}
    if layer.dimension is not None:
        kind = {"type": "vector", "geometry": _GEOMETRIES[layer.dimension], "labelsEnabled": 1}
    return node(
        "maplayer",
        node("id", key),
        node("datasource", source),
        node("layername", layer.title),
        node("abstract", layer.about),
        node("srs", crs),
        node("provider", provider),
        *layer.style,
        **kind,
    )
