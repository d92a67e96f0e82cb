"""Water, roads, railways and names, made ready for the web map and the report to draw."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from microzone.outputs.symbols import LANDMARKS, Symbol, vector_style
from microzone.outputs.vectors import projected
from microzone.results.result import MapResult

_NAME_EVERY_M = 4000  # along a road or a river
_MOST_NAMES = 2500  # of each sort
_GREAT_WATER_M = 3000


@dataclass(frozen=True, eq=False)
class Stroke:
    """Shapes that are drawn alike, in the grid's CRS."""

    layer: str
    symbol: Symbol
    dimension: int
    shapes: np.ndarray  # single points, lines or polygons


@dataclass(frozen=True)
class MapName:
    text: str
    lettering: str  # a key of LETTERING
    layer: str
    x_m: float
    y_m: float
    room_m: float = math.inf  # it is written only at a scale at which it is no longer than this
    angle_deg: float = 0  # anticlockwise


def strokes(result: MapResult, detail_m: float, most_corners: int) -> list[Stroke]:
    """The lowest first. Detail is given up until the corners are few enough."""
    groups = []
    for name in LANDMARKS:
        if (features := result.record.vectors.get(name)) is None:
            continue
        style = vector_style(name)
        parts, row = shapely.get_parts(projected(features, result.grid).geometry.values, return_index=True)
        kinds = features[style.column].to_numpy(str)[row] if style.column else np.full(len(row), "")
        dimensions = shapely.get_dimensions(parts)
        kinds = np.where(np.isin(kinds, list(style.by_value)) & (dimensions == 1), kinds, "")
        for dimension in (1, 2, 0):
            for kind in ("", *reversed(list(style.by_value))):
                symbol = style.by_value.get(kind, style.symbol)
                shapes = parts[(dimensions == dimension) & (kinds == kind)]
                if dimension == 1:
                    shapes = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(shapes)))
                if len(shapes) and (dimension or symbol.size_px):
                    groups.append((name, symbol, dimension, shapes))
    while True:
        drawn = [Stroke(*group[:-1], _simplified(group[-1], detail_m)) for group in groups]
        if (
            sum(shapely.get_num_coordinates(each.shapes).sum() for each in drawn if each.dimension)
            <= most_corners
        ):
            return [each for each in drawn if len(each.shapes)]
        detail_m *= 1.6


def _simplified(shapes: np.ndarray, detail_m: float) -> np.ndarray:
    length_m = shapely.length(shapes)
    seen = (length_m == 0) | (length_m > np.where(shapely.get_dimensions(shapes) == 2, 12, 1) * detail_m)
    parts = shapely.get_parts(shapely.simplify(shapes[seen], detail_m, preserve_topology=False))
    return parts[~shapely.is_empty(parts)]


def map_names(result: MapResult) -> list[MapName]:
    """In the order of their claim to room on the map."""
    water, places = _names_of(result, "water", "water"), list(_localities(result))
    great = [name for name in water if name.lettering == "river"]
    wards, stations = list(_wards(result)), list(_stations(result))
    return [
        *great,
        *(name for name in places if name.lettering == "major"),
        *(name for name in water if name.lettering != "river"),
        *(name for name in wards if not name.text[-1:].isdigit()),
        *(name for name in places if name.lettering == "minor"),
        *(name for name in stations if name.lettering == "minor"),
        *(name for name in wards if name.text[-1:].isdigit()),
        *(name for name in (*places, *stations) if name.lettering == "outside"),
        *_names_of(result, "roads", "road"),
    ]


def _wards(result: MapResult) -> Iterator[MapName]:
    """A ward that has a name of its own may lend it to the ground around it."""
    wards = result.wards
    middles = shapely.get_coordinates(wards.geometry.representative_point().values).tolist()
    for text, (x_m, y_m), side_m in zip(map(str, wards["name"]), middles, np.sqrt(wards.area), strict=True):
        yield MapName(text, "ward", "wards", x_m, y_m, side_m * (1.1 if text[-1:].isdigit() else 3))


def _localities(result: MapResult) -> Iterator[MapName]:
    if (places := result.record.vectors.get("localities")) is None:
        return
    # Every ward's first name comes before any ward's second.
    turns = np.argsort(places.groupby("ward").cumcount().to_numpy(), kind="stable")
    places = projected(places.iloc[turns], result.grid)
    xy_m = shapely.get_coordinates(places.geometry.values).tolist()
    for text, kind, ward, (x_m, y_m) in zip(
        places["name"], places["kind"], places["ward"], xy_m, strict=True
    ):
        yield MapName(
            text, "outside" if not ward else "major" if kind == "major" else "minor", "localities", x_m, y_m
        )


def _stations(result: MapResult) -> Iterator[MapName]:
    for name in _names_of(result, "railways", "minor"):
        if name.room_m == math.inf:
            inside = len(result.wards.sindex.query(shapely.Point(name.x_m, name.y_m), predicate="within"))
            text = name.text.title() if name.text.isupper() else name.text
            yield replace(name, text=text, lettering="minor" if inside else "outside")


def _names_of(result: MapResult, layer: str, lettering: str) -> list[MapName]:
    if (features := result.record.vectors.get(layer)) is None:
        return []
    features = projected(features[features["name"] != ""], result.grid)
    shapes, rows = np.asarray(features.geometry.values), features.groupby("name", sort=False).indices
    view, names = shapely.box(*result.grid.bounds), []
    for text, same in rows.items():
        parts = shapely.get_parts(shapes[same])
        dimensions = shapely.get_dimensions(parts)
        for point in parts[dimensions == 0]:
            names.append(MapName(text, "river" if layer == "water" else lettering, layer, point.x, point.y))
        for area in parts[dimensions == 2]:
            middle, room_m = area.point_on_surface(), 4 * math.sqrt(area.area)
            names.append(MapName(text, lettering, layer, middle.x, middle.y, room_m))
        if 1 in dimensions:
            lines = shapely.line_merge(shapely.multilinestrings(parts[dimensions == 1]))
            great = layer == "water" and "river" in features["kind"].to_numpy()[same]
            for line in shapely.get_parts(shapely.clip_by_rect(lines, *view.bounds)):
                long = great and line.length > _GREAT_WATER_M
                names += _along(line, text, "river" if long else lettering, layer)
    return sorted(names, key=lambda name: -name.room_m)[:_MOST_NAMES]


def _along(line: shapely.Geometry, text: str, lettering: str, layer: str) -> Iterator[MapName]:
    """A name needs a stretch that is nearly straight."""
    length_m = line.length
    if length_m < 200:
        return
    count = math.ceil(length_m / _NAME_EVERY_M)
    halves_m = length_m / count / 2 * 0.7 ** np.arange(8)
    along_m = (np.arange(count)[:, None] + 0.5) * length_m / count + np.r_[0, -halves_m, halves_m]
    corners = shapely.get_coordinates(line) @ [1, 1j]
    for places in np.interp(along_m, np.r_[0, np.abs(np.diff(corners)).cumsum()], corners):
        middle, chords = places[0], places[9:] - places[1:9]
        straight = int(np.argmax(np.r_[np.abs(chords[:-1]) > 0.96 * 2 * halves_m[:-1], True]))
        angle_deg = (np.angle(chords[straight], deg=True) + 90) % 180 - 90
        room_m = abs(chords[straight]) * (2 if lettering == "river" else 1)
        yield MapName(text, lettering, layer, middle.real, middle.imag, room_m, angle_deg)


def landmark_credit(result: MapResult) -> str:
    sources = dict.fromkeys(used.provenance.source for used in result.record.inputs if used.role in LANDMARKS)
    return f"Water, roads and names: {'; '.join(sources)}." if sources else ""
