"""Charts as a picture in a file of its own, which matplotlib renders."""

import math
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.textpath import TextToPath
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox

from microzone.arrays import Floats
from microzone.errors import InputError, OutputError
from microzone.outputs.canvas import MM_PER_PT, Box, Canvas, Pen, Type
from microzone.outputs.charts.layout import draw_chart
from microzone.outputs.charts.legend import Legend
from microzone.outputs.charts.marks import marks_of
from microzone.outputs.fonts import font_for, script_runs
from microzone.results.content import Panels

_FORMATS = (".png", ".svg", ".pdf")
_PANEL_MM, _MARGIN_MM, _DPI = (96.0, 74.0), 2.0, 200


def save_charts(panels: Panels, path: Path) -> None:
    """As one picture, in the format of the path's suffix. It grows to hold a legend that the charts share."""
    charts = panels.charts
    columns = panels.columns or (2 if len(charts) == 4 else min(len(charts), 3))
    width, height = columns * _PANEL_MM[0], math.ceil(len(charts) / columns) * _PANEL_MM[1]
    shared = marks_of(charts[0]) if panels.one_legend else []
    legend = Legend.of(Picture(width, height), shared, width - 2 * _MARGIN_MM, columns + 1)
    picture = Picture(width, height + legend.height + _MARGIN_MM)
    for place, chart in enumerate(charts):
        draw_chart(picture, chart, _panel(*divmod(place, columns)), with_legend=not panels.one_legend)
    legend.draw(picture, (width - legend.width) / 2, height)
    picture.save(path)


def save_named(panels: Panels, path: Path) -> None:
    """In a file of the user's naming. An earlier picture is replaced only by a whole one."""
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"The figure's name must end in {', '.join(_FORMATS)}.", file=path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=path.parent) as folder:
            save_charts(panels, Path(folder, path.name))
            Path(folder, path.name).replace(path)
    except OSError as error:
        reason = os.strerror(error.errno or 0)
        raise OutputError(f"{path} could not be written: {reason}. Name another file with --out.") from None


def _panel(row: int, column: int) -> Box:
    width, height = _PANEL_MM
    left, top = column * width + _MARGIN_MM, row * height + _MARGIN_MM
    return Box(left, top, width - 2 * _MARGIN_MM, height - 2 * _MARGIN_MM)


class Picture(Canvas):
    """It touches none of matplotlib's global settings, so threads may draw at once."""

    def __init__(self, width_mm: float, height_mm: float) -> None:
        self._figure = Figure(figsize=(width_mm / 25.4, height_mm / 25.4))
        FigureCanvasAgg(self._figure)
        self._from_mm = (
            Affine2D().scale(1 / width_mm, -1 / height_mm).translate(0, 1) + self._figure.transFigure
        )
        self._clip: TransformedBbox | None = None
        self._ruler = TextToPath()
        self._widths: dict[tuple[str, Type], float] = {}

    def save(self, path: Path) -> None:
        self._figure.savefig(path, dpi=_DPI)

    def measure(self, text: str, face: Type) -> float:
        def ink(some: str) -> float:
            return self._ruler.get_text_width_height_descent(some, _font(some, face), False)[0] * MM_PER_PT

        if (text, face) not in self._widths:  # a space has no ink, but it moves the bar that follows it
            self._widths[text, face] = ink(f"|{text}|") - ink("||")
        return self._widths[text, face]

    def words(
        self, x: float, y: float, text: str, face: Type, align: float = 0, angle_deg: float = 0
    ) -> None:
        start = complex(-align * self.measure(text, face) if align else 0, face.baseline_mm)
        start = complex(x, y) + start * np.exp(-1j * math.radians(angle_deg))
        self._figure.text(
            start.real,
            start.imag,
            text,
            transform=self._from_mm,
            fontproperties=_font(text, face),
            color=face.colour,
            rotation=angle_deg,
            rotation_mode="anchor",
            parse_math=False,  # a "$" in a user's name is a dollar sign
        )

    def lines(self, shapes: Sequence[Floats], pen: Pen) -> None:
        # matplotlib counts dashes in widths of the line.
        dashes = (0, [size / pen.width_mm for size in pen.dashes_mm]) if pen.dashes_mm else "solid"
        width_pt = pen.width_mm / MM_PER_PT
        self._add(LineCollection(shapes, colors=pen.colour, linewidths=width_pt, linestyles=[dashes]), pen)

    def areas(self, shapes: Sequence[Floats], pen: Pen) -> None:
        self._add(PolyCollection(shapes, facecolors=pen.colour, linewidths=0), pen)

    def dots(self, points: Floats, pen: Pen) -> None:
        look: dict[str, Any] = {"marker": "o", "markersize": pen.width_mm / MM_PER_PT, "markeredgewidth": 0}
        self._add(Line2D(points[:, 0], points[:, 1], linestyle="", color=pen.colour, **look), pen)

    @contextmanager
    def clipped(self, box: Box) -> Iterator[None]:
        corners = Bbox.from_extents(box.left, box.bottom, box.right, box.top)
        self._clip = TransformedBbox(corners, self._from_mm)
        try:
            yield
        finally:
            self._clip = None

    def _add(self, artist: Any, pen: Pen) -> None:
        artist.set(transform=self._from_mm, alpha=pen.opacity, zorder=1)
        self._figure.add_artist(artist).set_clip_box(self._clip)


def _font(text: str, face: Type) -> font_manager.FontProperties:
    """Text in an Indian script gets a font that has it."""
    fonts = [font_for(script, run) for script, run in script_runs(text) if script]
    families = ["DejaVu Sans", *(_family(font) for font in fonts if font)]
    weight = "bold" if face.bold else "normal"
    return font_manager.FontProperties(family=families, weight=weight, size=face.size_pt)


@cache
def _family(font: Path) -> str:
    font_manager.fontManager.addfont(font)
    return font_manager.get_font(font).family_name
