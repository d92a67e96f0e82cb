"""A result's wards, zones, sources and places, in the CRS of its grid."""

from typing import TYPE_CHECKING

import shapely

from microzone.grid.cells import Grid
from microzone.results.result import MapResult

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


def vector_layers(result: MapResult) -> dict[str, "GeoDataFrame"]:
    """The wards and the record's vectors, in the grid's CRS. A GIS layer has one kind of geometry, so
    mixed sources become `sources` (the areas), `sources_lines` and `sources_points`."""
    layers = {}
    for name, features in {"wards": result.wards, **result.record.vectors}.items():
        features = projected(features, result.grid)
        dimensions = shapely.get_dimensions(features.geometry.values)
        for place, dimension in enumerate(sorted(set(dimensions) - {-1}, reverse=True)):
            suffix = ("_points", "_lines")[dimension] if place else ""
            layers[name + suffix] = features[dimensions == dimension]
    return layers


def projected(features: "GeoDataFrame", grid: Grid) -> "GeoDataFrame":
    if features.crs.is_geographic:
        # The edge of a source zone is straight in degrees, and hundreds of kilometres long.
        features = features.set_geometry(features.geometry.values.segmentize(0.25))
    return features.to_crs(grid.crs)
