"""A chart's legend: in a corner where it hides nothing, or in columns below."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from microzone.arrays import Floats
from microzone.outputs.canvas import Box, Canvas, Type
from microzone.outputs.charts.marks import Mark

_FACE = Type(6.3, spacing=1.4)
_CLEAR_MM = 0.7
_SAMPLE_MM, _INDENT_MM, _GAP_MM, _INSET_MM = 3.6, 5.0, 3.0, 1.5


@dataclass(frozen=True, eq=False)
class Legend:
    columns: Sequence[Sequence[tuple[list[Mark], list[str]]]]  # the marks of each label, and its lines
    widths: Sequence[float]

    @classmethod
    def of(
        cls, canvas: Canvas, marks: Sequence[Mark], width: float, most_columns: int, most_lines: int = 3
    ) -> "Legend":
        """In as many columns as fit. A label shows its first mark of each kind, such as a line and a dot."""
        first: dict[str, dict[str, Mark]] = {}
        for mark in marks:
            if mark.label:
                first.setdefault(mark.label, {}).setdefault(mark.kind, mark)
        entries = [
            ([*kinds.values()], canvas.cut_short(label, width - _INDENT_MM, _FACE, most_lines))
            for label, kinds in first.items()
        ]
        sizes = [_INDENT_MM + max(canvas.measure(line, _FACE) for line in lines) for _, lines in entries]
        legend = cls([], [])
        for count in range(min(most_columns, len(entries)), 0, -1):
            rows = math.ceil(len(entries) / count)
            parts = [slice(start, start + rows) for start in range(0, len(entries), rows)]
            legend = cls([entries[part] for part in parts], [max(sizes[part]) for part in parts])
            if legend.width <= width:
                break
        return legend

    @property
    def width(self) -> float:
        return sum(self.widths) + _GAP_MM * max(len(self.widths) - 1, 0)

    @property
    def height(self) -> float:
        return _FACE.line_mm * max((sum(len(lines) for _, lines in each) for each in self.columns), default=0)

    def draw(self, canvas: Canvas, left: float, top: float) -> None:
        for column, width in zip(self.columns, self.widths, strict=True):
            y = top
            for marks, lines in column:
                for mark in marks:
                    mark.sample(left, y + _FACE.line_mm / 2, _SAMPLE_MM).draw(canvas)
                for line in lines:
                    canvas.words(left + _INDENT_MM, y, line, _FACE)
                    y += _FACE.line_mm
            left += width + _GAP_MM

    def free_corner(self, plot: Box, marks: Sequence[Mark], taken: Sequence[Box]) -> Box | None:
        """The marks are in millimetres, and `taken` holds the words that are on the plot."""
        if self.width + 2 * _INSET_MM > plot.width or self.height > 0.6 * plot.height:
            return None
        lefts = plot.right - _INSET_MM - self.width, plot.left + _INSET_MM
        tops = plot.top + _INSET_MM, plot.bottom - _INSET_MM - self.height
        return first_free(
            [Box(left, top, self.width, self.height) for top in tops for left in lefts], marks, taken
        )


def first_free(places: Sequence[Box], marks: Sequence[Mark], taken: Sequence[Box] = ()) -> Box | None:
    """The first place that is clear of the marks and of the boxes that are taken."""
    boxes = np.reshape([(box.left, box.top, box.right, box.bottom) for box in taken], (-1, 4))
    spans = np.concatenate([boxes, *(_spans(mark) for mark in marks)])
    for box in places:
        before = (spans[:, 2:] < (box.left - _CLEAR_MM, box.top - _CLEAR_MM)).any(axis=1)
        after = (spans[:, :2] > (box.right + _CLEAR_MM, box.bottom + _CLEAR_MM)).any(axis=1)
        if (before | after).all():
            return box
    return None


def _spans(mark: Mark) -> Floats:
    """Rectangles that together cover a mark: left, top, right and bottom."""
    if mark.kind == "dots":
        return np.tile(mark.points, 2)
    spans = [np.empty((0, 4))]
    for shape in mark.shapes:
        if mark.kind == "areas":
            # An outline runs out along its foot and back along its top.
            half = len(shape) // 2
            start, end = _in_steps(shape[:half]), _in_steps(shape[half:][::-1])
        else:
            points = _in_steps(shape)
            start, end = points[:-1], points[1:]
        spans.append(np.hstack([np.minimum(start, end), np.maximum(start, end)]))
    return np.concatenate(spans)


def _in_steps(line: Floats) -> Floats:
    """With more points between the corners of a line that has few."""
    count = len(line)
    along = np.linspace(0, count - 1, (count - 1) * max(400 // count, 1) + 1)
    return np.column_stack([np.interp(along, np.arange(count), values) for values in line.T])
