"""One chart in a box: its title, axes, marks and legend."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from microzone.arrays import Floats
from microzone.outputs.canvas import MUTED, Box, Canvas, Pen, Type
from microzone.outputs.charts.axis import Axis
from microzone.outputs.charts.legend import Legend, first_free
from microzone.outputs.charts.marks import Mark, marks_of, x_names
from microzone.outputs.texts import printable
from microzone.results.content import Chart

_TITLE, _LABEL = Type(8, True, spacing=1.3), Type(7.2, spacing=1.3)
_TICK, _GUIDE = Type(6.5, spacing=1.3), Type(6, colour=MUTED, spacing=1.3)
_GRID, _EDGE, _GUIDE_LINE = Pen("#e3e7eb", 0.17), Pen(MUTED, 0.22), Pen(MUTED, 0.2, (0.5, 0.5))
_TICK_MM, _GAP_MM, _RIGHT_MM = 0.9, 1.0, 4.0
_TITLE_LINES, _LEGEND_SHARE = 3, 0.35  # of the chart's height, for a legend below it
_SLANT_DEG, _LONGEST_NAME_MM = 35, 30.0


@dataclass(frozen=True)
class _Plot:
    """The part of a chart inside its axes."""

    box: Box
    x: Axis
    y: Axis
    y_down: bool

    def across(self, values: Sequence[float] | Floats) -> Floats:
        return self.box.left + self.box.width * self.x.share(values)

    def down(self, values: Sequence[float] | Floats) -> Floats:
        share = self.y.share(values)
        return self.box.top + self.box.height * (share if self.y_down else 1 - share)

    def placed(self, mark: Mark) -> Mark:
        shapes = [np.column_stack([self.across(each[:, 0]), self.down(each[:, 1])]) for each in mark.shapes]
        return replace(mark, shapes=shapes)


def draw_chart(canvas: Canvas, chart: Chart, box: Box, with_legend: bool = True) -> None:
    marks = marks_of(chart)
    x, y = _axes(chart, marks)
    y_ticks = y.ticks(int(box.height / 8))
    y_label = canvas.wrap(chart.y_label, box.height - 22, _LABEL) if chart.y_label else []
    indent = len(y_label) * _LABEL.line_mm + _widest(canvas, y_ticks) + _TICK_MM + 2.5 * _GAP_MM
    left, width = box.left + indent, box.width - indent - _RIGHT_MM
    title = canvas.cut_short(chart.title, width + _RIGHT_MM, _TITLE, _TITLE_LINES)
    for number, line in enumerate(title):
        canvas.words(left, box.top + number * _TITLE.line_mm, line, _TITLE)
    top = box.top + len(title) * _TITLE.line_mm + _GAP_MM
    x_ticks, slanted = _x_ticks(canvas, x, width)
    ticks_mm = _TICK_MM + _TICK.line_mm + 0.5 * _GAP_MM
    if slanted:
        ticks_mm += _widest(canvas, x_ticks) * math.sin(math.radians(_SLANT_DEG))
    foot_mm = ticks_mm + canvas.height(chart.x_label, width, _LABEL) + _GAP_MM
    plot = _Plot(Box(left, top, width, box.bottom - foot_mm - top), x, y, chart.y_down)

    legend = Legend.of(canvas, marks if with_legend else [], width - 4, 1)
    taken = [place for place, _, _ in _guide_labels(canvas, chart, plot, marks)]
    corner = legend.free_corner(plot.box, [*map(plot.placed, marks)], taken) if legend.columns else None
    if legend.columns and corner is None:
        for most_lines in (3, 2, 1):
            legend = Legend.of(canvas, marks, width + _RIGHT_MM, 4, most_lines)
            if legend.height <= _LEGEND_SHARE * box.height:
                break
        corner = Box(left, box.bottom - legend.height, legend.width, legend.height)
        plot = replace(plot, box=plot.box._replace(height=plot.box.height - legend.height))

    _draw_axes(canvas, plot, x_ticks, y_ticks, slanted)
    canvas.block(left, plot.box.bottom + ticks_mm, chart.x_label, width, _LABEL, 0.5)
    for number, line in enumerate(y_label):
        canvas.words(box.left + number * _LABEL.line_mm, top + plot.box.height / 2, line, _LABEL, 0.5, 90)
    _draw_marks(canvas, chart, plot, marks)
    if corner:
        canvas.areas([_corners(corner)], Pen("#ffffff"))
        legend.draw(canvas, corner.left, corner.top)


def _axes(chart: Chart, marks: Sequence[Mark]) -> tuple[Axis, Axis]:
    """A range that the chart does not give holds its marks and its guide lines."""
    x, y = np.concatenate([np.empty((0, 2)), *(mark.points for mark in marks)]).T
    bars = any(series.mark == "bars" for series in chart.series)
    across = Axis.around(np.append(x, [at for at, _ in chart.x_marks]), chart.x_log)
    up = Axis.around(np.append(y, [at for at, _ in chart.y_marks]), chart.y_log, bars)
    across, up = _within(across, chart.x_limits), _within(up, chart.y_limits)
    return replace(across, names=x_names(chart)), replace(up, whole=bars and bool((y % 1 == 0).all()))


def _within(axis: Axis, limits: tuple[float, float] | None) -> Axis:
    """Limits that span nothing, as those of a motion that is all zero, leave the axis as it is."""
    if limits is None or not math.isfinite(sum(limits)) or limits[0] == limits[1]:
        return axis
    return axis if axis.log and min(limits) <= 0 else Axis(float(limits[0]), float(limits[1]), axis.log)


def _widest(canvas: Canvas, ticks: Sequence[tuple[float, str]]) -> float:
    return max((canvas.measure(label, _TICK) for _, label in ticks), default=0)


def _x_ticks(canvas: Canvas, axis: Axis, width: float) -> tuple[list[tuple[float, str]], bool]:
    """Numbers that would touch are thinned. Names are cut short, and slanted, which the second value says."""
    ticks = axis.ticks(int(width / 9))
    if axis.names:
        ticks = [(at, canvas.cut_short(name, _LONGEST_NAME_MM, _TICK)[0]) for at, name in ticks]

    def crowded() -> bool:
        places = width * axis.share([at for at, _ in ticks])
        sizes = [canvas.measure(label, _TICK) for _, label in ticks]
        neighbours = pairwise(zip(places, sizes, strict=True))
        return any(abs(b - a) < (one + other) / 2 + _GAP_MM for (a, one), (b, other) in neighbours)

    while not axis.names and crowded():
        powers = [(at, label) for at, label in ticks if axis.log and f"{at:e}".startswith("1.000000")]
        ticks = powers if 2 <= len(powers) < len(ticks) else ticks[::2]
    return ticks, crowded()


def _draw_axes(
    canvas: Canvas,
    plot: _Plot,
    x_ticks: Sequence[tuple[float, str]],
    y_ticks: Sequence[tuple[float, str]],
    slanted: bool,
) -> None:
    box = plot.box
    xs, ys = plot.across([at for at, _ in x_ticks]), plot.down([at for at, _ in y_ticks])
    upright = [] if plot.x.names else _upright(xs, box.top, box.bottom)
    canvas.lines([*upright, *_level(ys, box.left, box.right)], _GRID)
    edge = np.array([(box.left, box.top), (box.left, box.bottom), (box.right, box.bottom)])
    ticks = [*_upright(xs, box.bottom, box.bottom + _TICK_MM), *_level(ys, box.left - _TICK_MM, box.left)]
    ticks += _upright(plot.across(plot.x.minor_ticks()), box.bottom, box.bottom + _TICK_MM / 2)
    ticks += _level(plot.down(plot.y.minor_ticks()), box.left - _TICK_MM / 2, box.left)
    canvas.lines([edge, *ticks], _EDGE)
    for x, (_, label) in zip(xs, x_ticks, strict=True):
        align, angle_deg = (1.0, _SLANT_DEG) if slanted else (0.5, 0)
        canvas.words(x - (0.7 if slanted else 0), box.bottom + _TICK_MM + 0.2, label, _TICK, align, angle_deg)
    for y, (_, label) in zip(ys, y_ticks, strict=True):
        canvas.words(box.left - _TICK_MM - 0.7, y - _TICK.line_mm / 2, label, _TICK, 1)


def _draw_marks(canvas: Canvas, chart: Chart, plot: _Plot, marks: Sequence[Mark]) -> None:
    box = plot.box
    guides = [
        *_upright(plot.across([at for at, _ in chart.x_marks]), box.top, box.bottom),
        *_level(plot.down([at for at, _ in chart.y_marks]), box.left, box.right),
    ]
    # Areas lie under the guide lines, and faint lines under the others.
    behind = [
        mark for mark in marks if mark.kind == "areas" or (mark.kind == "lines" and mark.pen.opacity < 1)
    ]
    with canvas.clipped(box):
        for mark in behind:
            plot.placed(mark).draw(canvas)
        Mark("lines", guides, _GUIDE_LINE).draw(canvas)
        for mark in marks:
            if mark not in behind:
                plot.placed(mark).draw(canvas)
    for place, label, upright in _guide_labels(canvas, chart, plot, marks):
        canvas.words(place.left, place.top, label, _GUIDE, int(upright), 90 if upright else 0)


def _guide_labels(
    canvas: Canvas, chart: Chart, plot: _Plot, marks: Sequence[Mark]
) -> list[tuple[Box, str, bool]]:
    """Of the guide lines that fall on the plot: where each one's label stands, and whether it is upright. A
    level one takes whichever end is clear of the curves."""
    box, line, labels = plot.box, _GUIDE.line_mm, []
    for at, label in chart.x_marks:
        if label and box.left <= (x := plot.across([at])[0]) <= box.right:
            left = x - line if x - line > box.left else x
            labels.append((Box(left, box.top + 0.8, line, canvas.measure(label, _GUIDE)), label, True))
    for at, label in chart.y_marks:
        if label and box.top <= (y := plot.down([at])[0]) <= box.bottom:
            width = canvas.measure(label, _GUIDE)
            ends = [Box(left, y - line, width, line) for left in (box.right - 0.8 - width, box.left + 0.8)]
            labels.append((first_free(ends, [*map(plot.placed, marks)]) or ends[0], label, False))
    return [(place, printable(label), upright) for place, label, upright in labels]


def _upright(xs: Floats, top: float, bottom: float) -> list[Floats]:
    return [np.array([(x, top), (x, bottom)]) for x in xs]


def _level(ys: Floats, left: float, right: float) -> list[Floats]:
    return [np.array([(left, y), (right, y)]) for y in ys]


def _corners(box: Box) -> Floats:
    return np.array(
        [(box.left, box.top), (box.right, box.top), (box.right, box.bottom), (box.left, box.bottom)]
    )
