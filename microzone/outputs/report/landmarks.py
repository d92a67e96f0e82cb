"""Water, roads, railways, ward borders and names on paper.

Every sheet has the same tens of thousands of corners. So they are put in PDF's own words once, in metres, and
each sheet only states its scale.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely

from microzone.grid.cells import Grid
from microzone.outputs.canvas import Type
from microzone.outputs.landmarks import MapName, Stroke, map_names, strokes
from microzone.outputs.report.frame import Frame
from microzone.outputs.report.paper import WIDTH, Paper, pdf_colour
from microzone.outputs.symbols import CASING_PX, LETTERING, MM_PER_PX, Symbol, vector_style
from microzone.outputs.texts import printable
from microzone.results.result import MapResult

SHARPER = 0.55  # paper shows a thinner line than a screen does

_DETAIL_MM = 0.08
_MOST_CORNERS = 60_000
_PT_PER_PX = 0.56
_MARGIN_MM = (2.4, 1.5)  # around a name
_SAME_NAME_MM = 70
_MOST_NAMES = 110


def path_of(shapes: np.ndarray, grid: Grid) -> str:
    """Lines or outlines, in whole metres from the grid's north-west corner."""
    lines = shapely.get_parts(shapes)
    if len(lines) and shapely.get_dimensions(lines[0]) == 2:
        lines = shapely.get_rings(lines)
    xy_m, line = shapely.get_coordinates(lines, return_index=True)
    words = np.where(np.diff(line, prepend=-1), "%d %d m", "%d %d l")
    return " ".join(words.tolist()) % tuple(np.rint(xy_m - (grid.west_m, grid.north_m)).ravel().tolist())


def draw_paths(paper: Paper, frame: Frame, path: str, symbol: Symbol, filled: bool = False) -> None:
    x, y = frame.on_page((frame.grid.west_m, frame.grid.north_m))
    scale, px_m = frame.mm_per_m * paper.k, SHARPER * MM_PER_PX / frame.mm_per_m
    pens = [(symbol.casing, symbol.width_px + CASING_PX)] if symbol.casing else []
    dashes = f"[{6 * px_m:.1f} {4 * px_m:.1f}]" if symbol.dashed else "[]"
    for colour, width_px in [*pens, (symbol.colour, 0.6 if filled else symbol.width_px)]:
        with paper.local_context(stroke_opacity=symbol.opacity):
            paper._out(
                f"{scale:.7f} 0 0 {scale:.7f} {x * paper.k:.2f} {(paper.h - y) * paper.k:.2f} cm "
                f"{pdf_colour(colour)} RG {pdf_colour(symbol.fill or colour)} rg {width_px * px_m:.2f} w "
                f"1 j {dashes} 0 d {path} {'B*' if filled else 'S'}"
            )


@lru_cache(maxsize=1)
def _prepared(result: MapResult) -> tuple[list[tuple[Stroke, str]], list[MapName]]:
    grid, style = result.grid, vector_style("wards")
    detail_m = _DETAIL_MM * max(grid.shape) * grid.cell_size_m / WIDTH
    borders = shapely.simplify(
        shapely.boundary(np.asarray(result.wards.geometry.values)), detail_m, preserve_topology=False
    )
    drawn = [
        *strokes(result, detail_m, _MOST_CORNERS),
        Stroke("wards", style.symbol, 1, borders),
    ]
    return [(each, path_of(each.shapes, grid)) for each in drawn if each.dimension], map_names(result)


def draw_landmarks(paper: Paper, frame: Frame, result: MapResult) -> list[tuple[Symbol, int, str]]:
    """Returns the rows of the legend."""
    rows = {}
    for stroke, path in _prepared(result)[0]:
        draw_paths(paper, frame, path, stroke.symbol, stroke.dimension == 2)
        title = result.areas_title if stroke.layer == "wards" else vector_style(stroke.layer).title
        rows[stroke.layer] = stroke.symbol, stroke.dimension, title
    return list(rows.values())


def write_names(paper: Paper, frame: Frame, result: MapResult, marks: Sequence[complex]) -> None:
    """Each where there is room for it, clear of the marks, the scale bar, the arrow and the other names."""
    taken = np.zeros((int(2 * frame.height), int(2 * frame.width)), bool)  # half millimetres
    taken[-20:, : taken.shape[1] // 3] = taken[:28, -22:] = True
    corner = complex(frame.x, frame.y)
    for mark in marks:
        if (box := _box(taken, mark - corner, 1.2, 1.4)) is not None:
            box[:] = True
    names = _prepared(result)[1]
    spots = frame.on_page([(name.x_m, name.y_m) for name in names]) @ [1, 1j]
    said: dict[str, list[complex]] = {}
    for name, spot in zip(names, spots.tolist(), strict=True):
        key = name.text.casefold()
        if name.room_m * frame.mm_per_m < 0.8 * len(name.text) or len(said) >= _MOST_NAMES:
            continue
        under = _box(taken, spot - corner, 0.5, 0.5)
        if under is None or any(abs(spot - other) < _SAME_NAME_MM for other in said.get(key, ())):
            continue
        lettering, text = LETTERING[name.lettering], printable(name.text)
        face = Type(_PT_PER_PX * lettering.size_px, lettering.bold, lettering.colour, 1)
        width = paper.measure(text, face)
        if width > min(name.room_m * frame.mm_per_m, 45):
            continue
        for at in [spot] if name.angle_deg else [spot, spot - 3j, spot + 3j]:
            boxes = [_box(taken, *each) for each in _boxes(at - corner, width, face.line_mm, name.angle_deg)]
            free = [box for box in boxes if box is not None and not box.any()]
            if len(free) == len(boxes):
                for box in free:
                    box[:] = True
                said.setdefault(key, []).append(spot)
                paper.haloed(at.real, at.imag, text, face, name.angle_deg, lettering.italic)
                break


def _boxes(
    middle: complex, width: float, height: float, angle_deg: float
) -> list[tuple[complex, float, float]]:
    """A slanting name is a row of small squares."""
    if not angle_deg:
        return [(middle, width / 2 + _MARGIN_MM[0], height / 2 + _MARGIN_MM[1])]
    along = (
        width * np.linspace(-0.5, 0.5, math.ceil(width / height) + 1) * np.exp(-1j * np.radians(angle_deg))
    )
    return [(middle + step, 0.8 * height, 0.8 * height) for step in along]


def _box(taken: np.ndarray, middle: complex, across: float, up: float) -> np.ndarray | None:
    """None if it reaches past the frame."""
    left, right = int(2 * (middle.real - across)), int(2 * (middle.real + across)) + 1
    top, bottom = int(2 * (middle.imag - up)), int(2 * (middle.imag + up)) + 1
    if min(left, top) < 0 or bottom > taken.shape[0] or right > taken.shape[1]:
        return None
    return taken[top:bottom, left:right]
