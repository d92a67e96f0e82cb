"""GeoJSON, whole or a feature to a line, with the `crs` of its older standard; TopoJSON and Esri's JSON."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from microzone.errors import InputError
from microzone.readers.crs import WGS84
from microzone.readers.vector.features import Found, Kind, by_field, described


def read_json(text: str, path: Path, notes: list[str], layer: str | None, kinds: Sequence[Kind]) -> Found:
    try:
        document = _document(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"This is not valid JSON: {error.msg}. Mend it, or export it again.",
            file=path,
            place=f"line {error.lineno}, character {error.colno}",
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            "Its JSON nests too deep or has an endless number. Export it again.", file=path
        ) from None
    kind = document.get("type")
    if (kind == "Topology" and "objects" in document) or "geometryType" in document:
        return _through_gdal(document, path, layer, kinds)
    features = document.get("features")
    if kind == "Feature" or "coordinates" in document:
        features = [document if kind == "Feature" else {"geometry": document}]
    if not isinstance(features, list):
        raise InputError("This is JSON but not GeoJSON. Export it from QGIS as GeoJSON.", file=path)
    shapes, records = [], []
    for number, feature in enumerate(features, 1):
        try:
            shapes.append(_shape(feature.get("geometry")))
            record = dict(feature.get("properties") or {})
        except (ShapelyError, ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
            raise InputError(
                f"The feature is malformed ({error}). Draw it again.", file=path, place=f"feature {number}"
            ) from None
        own = {name.lower() for name in record}
        inner = described(record.get("description") or record.get("Description"))
        record |= {name: value for name, value in inner.items() if name.lower() not in own}
        if "id" in feature and not any(name.lower() == "id" for name in record):
            record["id"] = feature["id"]
        records.append(record)
    return Found(shapes, by_field(records), _crs(document.get("crs")), notes, "GeoJSON")


def _document(text: str) -> dict[str, Any]:
    """Features in a list, or one after another, make one collection."""
    decoder, gap, parts = json.JSONDecoder(strict=False), re.compile(r"[\s\x1e,]*"), []
    at = len(text) - len(text.lstrip())
    while at < len(text):
        part, at = decoder.raw_decode(text, at)
        parts += part if isinstance(part, list) else [part]
        at = found.end() if (found := gap.match(text, at)) else at
    if len(parts) == 1 and isinstance(parts[0], dict):
        return parts[0]
    collections = [part for part in parts if isinstance(part, dict) and "features" in part]
    return {"features": None if collections else parts}


def _through_gdal(document: dict[str, Any], path: Path, layer: str | None, kinds: Sequence[Kind]) -> Found:
    """GDAL is given only the members that hold shapes, for it would follow a link in the others."""
    from microzone.readers.vector.gdal import read_text_with_gdal

    if document.get("exceededTransferLimit"):
        raise InputError(
            "The server sent only part of this layer (exceededTransferLimit). Export the whole of it.",
            file=path,
        )
    if document.get("type") == "Topology":
        name, keys, crs = "TopoJSON", ("type", "transform", "objects", "arcs"), _crs(document.get("crs"))
    else:
        stated = document.get("spatialReference")
        stated = stated if isinstance(stated, dict) else {}
        code = str(stated.get("latestWkid") or stated.get("wkid") or "").replace("102100", "3857")
        name, keys = "Esri JSON", ("geometryType", "fields", "hasZ", "features")
        crs = f"EPSG:{code}" if code else stated.get("wkt")
    text = json.dumps({key: document[key] for key in keys if key in document}, ensure_ascii=False)
    return replace(read_text_with_gdal(text, ".json", path, layer, kinds), crs=crs, format=name)


def _shape(geometry: Any) -> shapely.Geometry | None:
    if not geometry:
        return None
    if geometry["type"] == "GeometryCollection":
        return shapely.GeometryCollection([_shape(part) for part in geometry["geometries"]])
    if polygons := _plain_polygons(geometry):
        return polygons
    try:
        return shape(geometry)
    except ValueError:  # heights on only some of the points
        return shape({"type": geometry["type"], "coordinates": _flat(geometry["coordinates"])})


def _plain_polygons(geometry: Any) -> shapely.Geometry | None:
    """Whole rings at once, which is several times as fast as `shape`. None leaves anything odd to that."""
    if geometry["type"] not in ("Polygon", "MultiPolygon"):
        return None
    single = geometry["type"] == "Polygon"
    try:
        parts = [
            [np.array(ring, float) for ring in part]
            for part in ([geometry["coordinates"]] if single else geometry["coordinates"])
        ]
        if not all(ring.ndim == 2 and np.isfinite(ring).all() for part in parts for ring in part):
            return None
        polygons = [shapely.Polygon(shell, holes) for shell, *holes in parts]
    except (ValueError, TypeError, LookupError):
        return None
    return polygons[0] if single else shapely.MultiPolygon(polygons)


def _flat(coordinates: list[Any]) -> list[Any]:
    return [_flat(part) for part in coordinates] if isinstance(coordinates[0], list) else coordinates[:2]


def _crs(member: Any) -> str | None:
    """A link to a CRS is not followed, and so counts as none."""
    if not member:
        return WGS84
    properties = member.get("properties") if isinstance(member, dict) else {"name": member}
    if not isinstance(properties, dict):
        return None
    return f"EPSG:{properties['code']}" if "code" in properties else str(properties.get("name", ""))
