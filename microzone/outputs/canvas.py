"""What the report's pages and the pictures of charts have in common. Lengths are in millimetres, from the top
left corner."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import NamedTuple

from microzone.arrays import Floats
from microzone.outputs.texts import printable

INK, MUTED = "#1f2933", "#56626e"
MM_PER_PT = 25.4 / 72

_UNIT = re.compile(r"(?<=\d) (?=(g|km|m)\b)")  # stays on the line of its number


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height


@dataclass(frozen=True)
class Type:
    size_pt: float
    bold: bool = False
    colour: str = INK
    spacing: float = 1.42

    @property
    def line_mm(self) -> float:
        return self.size_pt * MM_PER_PT * self.spacing

    @property
    def baseline_mm(self) -> float:
        """Below the top of the line."""
        return self.line_mm / 2 + 0.3 * self.size_pt * MM_PER_PT


@dataclass(frozen=True)
class Pen:
    colour: str
    width_mm: float = 0
    dashes_mm: tuple[float, float] | None = None  # drawn, and left blank
    opacity: float = 1


class Canvas(ABC):
    """Text is drawn as it was typed. Shapes are arrays of points, each an x and a y."""

    @abstractmethod
    def measure(self, text: str, face: Type) -> float:
        """The width of one line."""

    @abstractmethod
    def words(
        self, x: float, y: float, text: str, face: Type, align: float = 0, angle_deg: float = 0
    ) -> None:
        """One line, with its top at `y`, turned anticlockwise about `x` and `y`. `align` is 0 for text that
        starts at `x`, and 1 for text that ends there."""

    @abstractmethod
    def lines(self, shapes: Sequence[Floats], pen: Pen) -> None: ...

    @abstractmethod
    def areas(self, shapes: Sequence[Floats], pen: Pen) -> None: ...

    @abstractmethod
    def dots(self, points: Floats, pen: Pen) -> None:
        """Each is as wide as the pen."""

    @abstractmethod
    def clipped(self, box: Box) -> AbstractContextManager[object]:
        """Shapes that are drawn in the block show only inside the box."""

    def wrap(self, text: str, width: float, face: Type) -> list[str]:
        lines, used, space = [""], 0.0, self.measure(" ", face)
        for word in re.findall(r"[^ \t\n]+", _UNIT.sub("\u00a0", printable(text))):
            for piece, size in self._pieces(word, width, face):
                if lines[-1] and used + space + size > width + 1e-6:
                    lines.append("")
                used = used + space + size if lines[-1] else size
                lines[-1] += f" {piece}" if lines[-1] else piece
        return [line.replace("\u00a0", " ") for line in lines]

    def cut_short(self, text: str, width: float, face: Type, most_lines: int = 1) -> list[str]:
        """Wrapped, and ended with an ellipsis where it would need more lines."""
        lines = self.wrap(text, width, face)
        if len(lines) <= most_lines:
            return lines
        last = self.wrap(" ".join(lines[most_lines - 1 :]), width - self.measure("…", face), face)[0]
        return [*lines[: most_lines - 1], f"{last}…"]

    def height(self, text: str, width: float, face: Type) -> float:
        return len(self.wrap(text, width, face)) * face.line_mm

    def block(self, x: float, y: float, text: str, width: float, face: Type, align: float = 0) -> float:
        """Wrapped text at a fixed place. Returns the y of its foot."""
        for line in self.wrap(text, width, face):
            self.words(x + align * width, y, line, face, align)
            y += face.line_mm
        return y

    def _pieces(self, word: str, width: float, face: Type) -> list[tuple[str, float]]:
        """With their widths. A word too long for a line is cut, at a joint if it has one."""
        size = self.measure(word, face)
        if len(word) < 2 or size <= width + 1e-6:
            return [(word, size)]
        joints = [found.end() for found in re.finditer(r"[_:/-](?=.)", word)] or [len(word) // 2]
        half = min(joints, key=lambda at: abs(at - len(word) / 2))
        return self._pieces(word[:half], width, face) + self._pieces(word[half:], width, face)
