"""A layer as a map on paper, with the landmarks, wards and places over it."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from PIL import Image

from microzone.outputs.canvas import INK, Box, Pen, Type
from microzone.outputs.report.frame import Frame, draw_frame
from microzone.outputs.report.landmarks import draw_landmarks, draw_paths, path_of, write_names
from microzone.outputs.report.paper import Paper
from microzone.outputs.styles import style_of
from microzone.outputs.symbols import LANDMARKS, MM_PER_PX, Symbol, vector_style
from microzone.outputs.vectors import projected
from microzone.results.layer import Layer
from microzone.results.result import MapResult
from microzone.results.wards import has_order

MARKED_WARDS = 10

_PIXELS = 1400  # across a map: 200 to the inch
_BACKGROUND = "#eef1f4"
_MOST_SHAPES = 3000
_RANK = Type(6.5, True, spacing=1)

Key = tuple[Symbol, int, str]  # a row of the legend: symbol, the dimension of its shapes, and label


def draw_map(paper: Paper, frame: Frame, result: MapResult, layer: Layer) -> list[Key]:
    """Returns what fell on the map, for its legend."""
    paper.box(frame.x, frame.y, frame.width, frame.height, _BACKGROUND)
    with (
        paper.rect_clip(frame.x, frame.y, frame.width, frame.height),
        paper.local_context(stroke_join_style="round"),
    ):
        _cells(paper, frame, layer)
        marks: list[complex] = []
        drawn = draw_landmarks(paper, frame, result)
        drawn += _overlays(paper, frame, result, layer, marks)
        marks += _mark_ranks(paper, frame, result)
        write_names(paper, frame, result, marks)
    draw_frame(paper, frame)
    return drawn


def _cells(paper: Paper, frame: Frame, layer: Layer) -> None:
    style, step = style_of(layer), math.ceil(max(frame.grid.shape) / _PIXELS)
    grid = frame.grid.coarsened(step)
    palette = np.array(
        [list(bytes.fromhex(colour[1:])) for colour in (*style.colours, _BACKGROUND)], np.uint8
    )
    classes = style.classify(layer.data.read(step=step)) % len(palette)
    picture = Image.fromarray(classes.astype(np.uint8) if len(palette) <= 256 else palette[classes])
    if picture.mode == "L":
        picture.putpalette(palette.tobytes())
    # Viewers blur a small picture as they stretch it, which would show colours that are in no class.
    times = max(_PIXELS // max(grid.shape), 1)
    picture = picture.resize((grid.cols * times, grid.rows * times), Image.Resampling.NEAREST)
    x, y = frame.on_page((grid.west_m, grid.north_m))
    cell_mm = grid.cell_size_m * frame.mm_per_m
    paper.picture(picture, Box(x, y, grid.cols * cell_mm, grid.rows * cell_mm), f"Map: {layer.spec.title}")


def _overlays(paper: Paper, frame: Frame, result: MapResult, layer: Layer, marks: list[complex]) -> list[Key]:
    """Adds each point's place on the page to `marks`. Survey sites go on one map alone."""
    drawn = []
    for name, features in result.record.vectors.items():
        if name in ("zones", "facilities", *LANDMARKS) or not len(features):
            continue
        if name == "survey_sites" and layer.spec.name != "top_zones_chance":
            continue
        style = vector_style(name, features)
        if style.best and len(features) > style.best:
            features, style = features[: style.best], replace(style, title=style.best_title)
        shapes = np.asarray(projected(features, frame.grid).geometry.values)
        shapes = np.where(shapely.get_dimensions(shapes) == 2, shapely.boundary(shapes), shapes)
        seen = shapely.intersects(shapes, shapely.box(*frame.bounds))
        if seen.sum() > _MOST_SHAPES:
            result.record.warn(
                f"The report's maps leave out the {seen.sum():,} {name}, which would hide them."
            )
            continue
        kinds = np.array(features[style.column] if style.by_value else [""] * len(shapes), str)
        points = shapely.get_dimensions(shapes) == 0
        for kind, is_point in dict.fromkeys(zip(kinds[seen].tolist(), points[seen].tolist(), strict=True)):
            symbol, alike = (
                style.by_value.get(kind, style.symbol),
                seen & (kinds == kind) & (points == is_point),
            )
            if symbol.dashed:  # the edge of a source zone would be taken for a fault
                continue
            if is_point:
                for x, y in frame.on_page(shapely.get_coordinates(shapes[alike])):
                    draw_point(paper, x, y, symbol)
                    marks.append(complex(x, y))
            else:
                lines = shapely.simplify(
                    shapely.clip_by_rect(shapes[alike], *frame.bounds), 0.08 / frame.mm_per_m
                )
                draw_paths(paper, frame, path_of(lines, frame.grid), symbol)
            drawn.append((symbol, int(not is_point), style.label(kind, is_point)))
    return drawn


def ranks(result: MapResult) -> list[int]:
    """Of the wards that are marked. Equal wards share a rank, and an order that means nothing has none."""
    if not has_order(result.wards):
        return []
    return [int(rank) for rank in result.wards["rank"].dropna()[:MARKED_WARDS]]


def _mark_ranks(paper: Paper, frame: Frame, result: MapResult) -> list[complex]:
    """A number that would cover another moves aside, and keeps a line to its ward."""
    radius = 1.8 if frame.height > 130 else 1.5
    turns = np.exp(2j * np.pi * np.arange(8) / 8)
    moves = np.concatenate([[0], *(turns * radius * reach for reach in (1, 2.4, 4, 6))])
    marked = ranks(result)
    inner = result.wards.geometry[: len(marked)].representative_point().values
    # Relief sites can stand at the very middles of the wards, and must not be hidden.
    sites = result.record.vectors.get("relief_sites", result.wards[:0]).geometry.values[:MARKED_WARDS]
    places = [complex(x, y) for x, y in frame.on_page(shapely.get_coordinates(sites))]
    for x, y in frame.on_page(shapely.get_coordinates(inner)):
        tries = complex(x, y) + moves
        places.append(
            next((at for at in tries if all(abs(at - other) > 2 * radius for other in places)), tries[0])
        )
        draw_lines(paper, [[(x, y), (places[-1].real, places[-1].imag)]], Symbol("#ffffff", 1.2))
    for rank, at in zip(marked, places[len(sites) :], strict=True):
        draw_rank(paper, at.real, at.imag, rank, radius)
    return places


def draw_lines(paper: Paper, lines: Any, symbol: Symbol) -> None:
    paper.lines([np.array(line) for line in lines], Pen(symbol.colour, symbol.width_px * MM_PER_PX))


def draw_point(paper: Paper, x: float, y: float, symbol: Symbol) -> None:
    count = {"circle": 16, "square": 4, "diamond": 4, "triangle": 3, "star": 10}[symbol.shape]
    angles = 2 * np.pi * (np.arange(count) + 0.5 * (symbol.shape == "square")) / count
    radii = 0.5 * symbol.size_px * MM_PER_PX * np.resize([1, 0.45 if symbol.shape == "star" else 1], count)
    paper.pen("#ffffff", 0.15)
    paper.set_fill_color(symbol.colour)
    paper.polygon(list(zip(x + radii * np.sin(angles), y - radii * np.cos(angles), strict=True)), style="DF")


def draw_rank(paper: Paper, x: float, y: float, rank: int, radius: float = 1.8) -> None:
    face = Type(_RANK.size_pt * radius / 1.8, True, spacing=1)
    paper.pen(INK, 0.15)
    paper.set_fill_color("#ffffff")
    paper.ellipse(x - radius, y - radius, 2 * radius, 2 * radius, "DF")
    paper.words(x, y - 0.44 * face.line_mm, str(rank), face, align=0.5)
