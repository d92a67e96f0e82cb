"""A4 pages that take text in any script, as typed. Lengths are in millimetres."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from fpdf import FPDF
from fpdf.drawing import DeviceRGB
from fpdf.image_parsing import SETTINGS
from fpdf.syntax import PDFContentStream
from PIL.Image import Image

from microzone.arrays import Floats
from microzone.outputs.canvas import MM_PER_PT, MUTED, Box, Canvas, Pen, Type
from microzone.outputs.fonts import base_font, font_for, script_runs
from microzone.outputs.texts import printable

LEFT, WIDTH, TOP, BOTTOM = 18.0, 174.0, 18.0, 277.0
RIGHT = LEFT + WIDTH
RULE, WASH, ACCENT = "#cfd6dd", "#f3f5f7", "#9c1c28"

_NARROWING = 0.9  # DejaVu Sans is wide; this is its condensed cut

TITLE = Type(24, True, spacing=1.25)
HEADING = Type(14, True)
SUBHEADING = Type(9, True)
BODY = Type(9.5)
SMALL = Type(8)
FINE = Type(7, colour=MUTED)


@cache
def pdf_colour(colour: str) -> str:
    return " ".join(f"{channel / 255:.3f}" for channel in bytes.fromhex(colour[1:]))


@cache
def _device_colour(colour: str) -> DeviceRGB:
    return DeviceRGB(*(channel / 255 for channel in bytes.fromhex(colour[1:])))


@contextmanager
def _packing_fast() -> Iterator[None]:
    """Flat colours and lines pack almost as small at zlib's fast level. All users of fpdf2 share it."""
    usual = SETTINGS.compression_level, PDFContentStream._COMPRESSION_LEVEL
    SETTINGS.compression_level = PDFContentStream._COMPRESSION_LEVEL = 2
    try:
        yield
    finally:
        SETTINGS.compression_level, PDFContentStream._COMPRESSION_LEVEL = usual


class Paper(FPDF, Canvas):
    """`y` is how far down the page the content has come. Text is measured here, and shapes are written in
    PDF's own operators, because fpdf2 takes many times as long over a table of wards or a long curve."""

    def __init__(self, running_title: str) -> None:
        super().__init__(format="A4")
        self.running_title = running_title
        self.missing_fonts: dict[str, str] = {}  # an example of each script that could not be drawn
        self._widths: dict[tuple[str, float, bool], float] = {}
        self.set_auto_page_break(False)
        self.set_margins(LEFT, TOP)
        self.c_margin = 0
        self.alias_nb_pages(None)  # type: ignore[arg-type]
        self.add_font("base", "", base_font())
        self.add_font("base", "B", base_font(bold=True))
        self.set_stretching(100 * _NARROWING)

    def footer(self) -> None:
        self.box(LEFT, BOTTOM + 4, WIDTH, 0.15, RULE)
        self.words(LEFT, BOTTOM + 5.5, self.wrap(self.running_title, WIDTH - 15, FINE)[0], FINE)
        self.words(RIGHT, BOTTOM + 5.5, str(self.page_no()), FINE, align=1)

    @property
    def room_mm(self) -> float:
        return BOTTOM - self.y

    def need(self, height_mm: float) -> None:
        """Starts a new page unless this much is left."""
        if height_mm > self.room_mm and self.y > TOP:
            self.add_page()

    def pen(self, colour: str, width_mm: float) -> None:
        self.set_draw_color(colour)
        self.set_line_width(width_mm)

    def box(self, x: float, y: float, width: float, height: float, colour: str, style: str = "F") -> None:
        self.set_fill_color(colour)
        self.rect(x, y, width, height, style)

    def picture(self, image: Image, box: Box, description: str) -> None:
        with _packing_fast():
            self.image(image, *box, alt_text=description)

    def save(self, path: Path) -> None:
        with _packing_fast():
            self.output(str(path))

    def measure(self, text: str, face: Type) -> float:
        if (key := (text, face.size_pt, face.bold)) not in self._widths:
            self._widths[key] = sum(self._width(family, run, face) for family, run in self._runs(text))
        return self._widths[key]

    def words(
        self, x: float, y: float, text: str, face: Type, align: float = 0, angle_deg: float = 0
    ) -> None:
        with self.rotation(angle_deg, x, y) if angle_deg else nullcontext():
            x -= align * self.measure(text, face) if align else 0
            self.text_color = _device_colour(face.colour)
            for family, run in self._runs(text):
                self._choose(family, face)
                if family == "base":
                    self.text(x, y + face.baseline_mm, run)
                else:
                    self._shaped(x, y, run, face)
                x += self._width(family, run, face) if run != text else 0

    def haloed(self, x: float, y: float, text: str, face: Type, angle_deg: float, slanted: bool) -> None:
        """A name on a map, about its middle, with a white rim."""
        cos, sin = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
        slant, x_pt, y_pt = 0.2 * slanted, x * self.k, (self.h - y) * self.k
        a, b, c, d = cos, sin, slant * cos - sin, slant * sin + cos
        turn = " ".join(
            f"{n:.4f}" for n in (a, b, c, d, x_pt - a * x_pt - c * y_pt, y_pt - b * x_pt - d * y_pt)
        )
        # The rim is marked as decoration with no text, so that a search or a copy finds the name once.
        for start, end in (("/Span <</ActualText ()>> BDC 1 G 1.5 w 1 j 1 Tr", "EMC"), ("", "")):
            with self.local_context():
                self._out(f"{turn} cm {start}")
                self.words(x, y - face.line_mm / 2, text, face, align=0.5)
                self._out(end)

    def lines(self, shapes: Sequence[Floats], pen: Pen) -> None:
        dashes = " ".join(f"{size * self.k:.2f}" for size in pen.dashes_mm or ())
        self._paint(pen, f"1 j 0 J [{dashes}] 0 d {self._outlines(shapes)} S")

    def areas(self, shapes: Sequence[Floats], pen: Pen) -> None:
        self._paint(pen, f"{self._outlines(shapes)} f")

    def dots(self, points: Floats, pen: Pen) -> None:
        """A dot is a line of almost no length with round ends."""
        ends = np.tile(self._in_points(points), 2) + np.array([0, 0, 0.01, 0])
        self._paint(pen, "1 J " + "%.2f %.2f m %.2f %.2f l S " * len(points) % tuple(ends.ravel().tolist()))

    def clipped(self, box: Box) -> AbstractContextManager[object]:
        return self.rect_clip(*box)

    def paragraph(self, text: str, face: Type = BODY, bullet: bool = False, after_mm: float = 2) -> None:
        indent = 4 if bullet else 0
        lines = self.wrap(text, WIDTH - indent, face)
        self.need(min(len(lines), 3) * face.line_mm)
        if bullet:
            self.words(LEFT, self.y, "•", face)
        for line in lines:
            self.need(face.line_mm)
            self.words(LEFT + indent, self.y, line, face)
            self.y += face.line_mm
        self.y += after_mm

    def heading(self, text: str, follows_mm: float = 25) -> None:
        """With a bookmark, and never alone at the foot of a page."""
        self.need(16 + follows_mm)
        self.y += 5 if self.y > TOP else 0
        self.start_section(printable(text))
        self.paragraph(text, HEADING)

    def _shaped(self, x: float, y: float, run: str, face: Type) -> None:
        """fpdf2 joins the letters of an Indian script only in a cell, which moves the page's place."""
        flow = self.x, self.y
        self.set_xy(x, y)
        self.cell(h=face.line_mm, text=run)
        self.set_text_shaping(False)
        self.set_xy(*flow)

    def _in_points(self, points: Floats) -> Floats:
        return points * (self.k, -self.k) + (0, self.h * self.k)

    def _outlines(self, shapes: Sequence[Floats]) -> str:
        return " ".join(
            ("%.2f %.2f m" + " %.2f %.2f l" * (len(shape) - 1))
            % tuple(self._in_points(shape).ravel().tolist())
            for shape in shapes
        )

    def _paint(self, pen: Pen, operators: str) -> None:
        colour, see_through = (
            pdf_colour(pen.colour),
            {"fill_opacity": pen.opacity, "stroke_opacity": pen.opacity},
        )
        with self.local_context(**see_through) if pen.opacity < 1 else nullcontext():
            self._out(f"q {colour} RG {colour} rg {pen.width_mm * self.k:.2f} w {operators} Q")

    def _runs(self, text: str) -> list[tuple[str, str]]:
        runs = []
        for script, run in script_runs(text):
            font = font_for(script, run) if script else None
            family = re.sub(r"\W", "", font.stem.lower()) if font else "base"
            if font and family not in self.fonts:
                self.add_font(family, "", font)
            if script and not font:
                self.missing_fonts.setdefault(script, run)
                run = re.sub(r"\S", "□", run)
            runs.append((family, run))
        return runs

    def _choose(self, family: str, face: Type) -> None:
        style = "B" if face.bold and family == "base" else ""
        if (family, style, face.size_pt) != (self.font_family, self.font_style, self.font_size_pt):
            self.set_font(family, style, face.size_pt)
        self.set_stretching(100 * _NARROWING if family == "base" else 100)
        self.set_text_shaping(family != "base")

    def _width(self, family: str, run: str, face: Type) -> float:
        if family == "base":
            widths: Any = self.fonts["baseB" if face.bold else "base"].cw
            return sum(widths[ord(c)] for c in run) * face.size_pt * MM_PER_PT * _NARROWING / 1000
        self._choose(family, face)
        return self.get_string_width(run)
