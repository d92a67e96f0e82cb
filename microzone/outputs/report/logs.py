"""Borehole logs, drawn side by side on the page."""

from collections.abc import Sequence
from itertools import groupby

from microzone.outputs.canvas import INK, Type
from microzone.outputs.report.paper import LEFT, SMALL, WIDTH, Paper
from microzone.results.content import LogDrawing

MOST_LOGS = 1000

_ACROSS, _HEIGHT_MM, _SCALE_MM, _STRIP_MM = 5, 62.0, 5.5, 17.0
_NAME, _TINY = Type(8, True), Type(5.5, spacing=1.15)
_WATER, _OTHER = "#0072b2", "#f4c7d5"
_COLOURS = {
    "gravel": "#f0b070",
    "sand": "#fbe7a1",
    "sand with fines": "#e9d48c",
    "silt": "#cfe0b0",
    "clay": "#b9d3e8",
    "clay of high plasticity": "#9db9dc",
    "peat": "#b79c86",
    "fill": "#dccbe4",
    "weathered rock": "#d9d9d9",
    "rock": "#b0b0b0",
}


def set_logs(paper: Paper, logs: Sequence[LogDrawing]) -> None:
    """Each has its own scale of depth, in metres."""
    for start in range(0, min(len(logs), MOST_LOGS), _ACROSS):
        paper.need(_HEIGHT_MM + 15)
        for place, log in enumerate(logs[start : start + _ACROSS]):
            _draw(paper, log, LEFT + place * WIDTH / _ACROSS, paper.y)
        paper.y += _HEIGHT_MM + 15
    if len(logs) > MOST_LOGS:
        paper.paragraph(f"These are the first {MOST_LOGS:,} of {len(logs):,} logs.", SMALL)


def _draw(paper: Paper, log: LogDrawing, left: float, head: float) -> None:
    width, line, strip = WIDTH / _ACROSS - 2, _TINY.line_mm, left + _SCALE_MM
    paper.words(left, head, paper.wrap(log.name, width, _NAME)[0], _NAME)

    def y(depth_m: float) -> float:
        return head + 5.5 + _HEIGHT_MM * depth_m / log.bottom_m[-1]

    top = labelled = y(0)
    paper.words(strip - 0.8, top - line / 2, "0 m", _TINY, align=1)
    for soil, layers in groupby(zip(log.soils, log.bottom_m, strict=True), lambda layer: layer[0]):
        bottom_m = list(layers)[-1][1]
        foot, words = y(bottom_m), paper.wrap(soil, _STRIP_MM - 1, _TINY)
        paper.box(strip, top, _STRIP_MM, foot - top, _COLOURS.get(soil, _OTHER))
        paper.box(strip, foot - 0.12, _STRIP_MM, 0.12, INK)
        if foot - top >= line * len(words):
            paper.block(strip + 0.6, (top + foot - line * len(words)) / 2, soil, _STRIP_MM - 1, _TINY)
        if foot - labelled >= line:
            paper.words(strip - 0.8, foot - line / 2, f"{bottom_m:.3g}", _TINY, align=1)
            labelled = foot
        top = foot
    labelled = head
    for depth_m, text in log.tests:
        paper.box(strip + _STRIP_MM, y(depth_m), 0.8, 0.15, INK)
        if y(depth_m) - labelled >= line:  # a test too close to the one above has only its tick
            paper.words(strip + _STRIP_MM + 1.2, y(depth_m) - line / 2, text, _TINY)
            labelled = y(depth_m)
    for dash in range(9) if log.water_table_m <= log.bottom_m[-1] else ():
        paper.box(strip + 2 * dash, y(log.water_table_m) - 0.15, 1, 0.3, _WATER)
    paper.block(left, top + 1.5, log.note, width, _TINY)
