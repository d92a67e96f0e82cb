"""Each series of a chart as the lines, dots or areas that show it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from microzone.arrays import Floats
from microzone.outputs.canvas import INK, MUTED, Canvas, Pen
from microzone.results.content import PALETTE, Chart, Series

_CROWDED_POINTS, _LONG_LINE_POINTS = 200, 1000


@dataclass(frozen=True, eq=False)
class Mark:
    kind: Literal["areas", "lines", "dots"]
    shapes: Sequence[Floats]
    pen: Pen
    label: str = ""

    @property
    def points(self) -> Floats:
        return np.concatenate([np.empty((0, 2)), *self.shapes])

    def draw(self, canvas: Canvas) -> None:
        if not self.shapes:
            return
        if self.kind == "dots":
            canvas.dots(self.points, self.pen)
        elif self.kind == "lines":
            canvas.lines(self.shapes, self.pen)
        else:
            canvas.areas(self.shapes, self.pen)

    def sample(self, left: float, middle: float, width: float) -> "Mark":
        """The small one that stands for it in a legend."""
        x, y = left + width * np.array([0, 1, 1, 0]), middle + 0.7 * np.array([-1, -1, 1, 1])
        shape = {
            "areas": np.column_stack([x, y]),
            "lines": np.array([(left, middle), (left + width, middle)]),
            "dots": np.array([(left + width / 2, middle)]),
        }[self.kind]
        return replace(self, shapes=[shape])


def x_names(chart: Chart) -> list[str]:
    """The names along the foot of a chart of named bars."""
    return list(dict.fromkeys(str(x) for each in chart.series if _named(each) for x in np.ravel(each.x)))


def marks_of(chart: Chart) -> list[Mark]:
    """In the order of the series, and in the chart's own units."""
    names, tops = x_names(chart), dict[float, float]()
    marks = []
    for series, colour in zip(chart.series, _colours(chart.series), strict=True):
        given = [names.index(str(name)) for name in np.ravel(series.x)] if _named(series) else series.x
        x, y = np.ravel(given).astype(float), np.ravel(series.y).astype(float)
        if chart.x_log:
            x = np.where(x > 0, x, np.nan)
        mark = _bars(x, y, colour, tops) if series.mark == "bars" else _curve(series, x, y, colour)
        marks.append(replace(mark, label=series.label))
    return marks


def _named(series: Series) -> bool:
    return np.asarray(series.x).dtype.kind in "US"


def _colours(all_series: Sequence[Series]) -> list[str]:
    """Series without a place in the palette take the next one; faint ones are grey."""
    colours, free = [], 0
    for series in all_series:
        if series.colour is not None:
            colours.append(INK if series.colour < 0 else PALETTE[series.colour % len(PALETTE)])
        elif series.mark == "faint":
            colours.append(MUTED)
        else:
            colours.append(PALETTE[free % len(PALETTE)])
            free += 1
    return colours


def _bars(x: Floats, y: Floats, colour: str, tops: dict[float, float]) -> Mark:
    """Each stands on the earlier ones at its place, whose `tops` it raises."""
    gaps = np.diff(np.unique(x[np.isfinite(x)]))
    half = 0.4 * (gaps.min() if gaps.size else 1)
    shapes = []
    for at, size in zip(x.tolist(), y.tolist(), strict=True):
        if np.isfinite(at + size):
            foot = tops.get(at, 0.0)
            tops[at] = top = foot + size
            shapes.append(
                np.array([(at - half, foot), (at + half, foot), (at + half, top), (at - half, top)])
            )
    return Mark("areas", shapes, Pen(colour))


def _curve(series: Series, x: Floats, y: Floats, colour: str) -> Mark:
    if series.mark == "band":
        upper = y if series.y_upper is None else np.ravel(series.y_upper).astype(float)
        outlines = [np.concatenate([run[:, :2], run[::-1, ::2]]) for run in _unbroken(x, y, upper)]
        return Mark("areas", outlines, Pen(colour, opacity=0.18))
    if series.mark == "points":
        crowded = x.size > _CROWDED_POINTS
        return Mark("dots", _unbroken(x, y), Pen(colour, 0.7, None, 0.5) if crowded else Pen(colour, 1.4))
    pen = Pen(colour, 0.45 if x.size < _LONG_LINE_POINTS else 0.2)
    if series.mark == "steps":
        x, y = np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]
    elif series.mark == "dashed":
        pen = Pen(colour, 0.37, (1.5, 0.75))
    elif series.mark == "faint":
        pen = Pen(colour, 0.17, opacity=0.4)
    return Mark("lines", _unbroken(x, y), pen)


def _unbroken(*columns: Floats) -> list[Floats]:
    """The runs of rows that have every value. A missing one leaves a gap."""
    rows = np.column_stack(columns)
    ends = np.flatnonzero(np.diff(np.isfinite(rows).all(axis=1), prepend=False, append=False))
    return [rows[start:stop] for start, stop in ends.reshape(-1, 2)]
