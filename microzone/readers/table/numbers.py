"""What a cell can mean as a number, under each way of writing numbers."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Literal

import numpy as np

from microzone.arrays import Floats

Mark = Literal[".", ","]  # the decimal mark

MISSING = frozenset(["", "-", "--", "–", "—", "na", "n/a", "n.a.", "n.a", "#n/a", "nan", "null", "none"])

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"))


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    western = rf"[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+"
    indian = rf"[1-9]\d?(?:[{group} ]\d\d)+[{group} ]\d{{3}}"
    return re.compile(
        rf"[+-]?(?:(?:{western}|{indian}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?"
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}


class Stored(str):
    """A cell that its file holds as a number, so that its point is surely a decimal point."""

    __slots__ = ()


def as_cell(value: object) -> str:
    """A value from a workbook or a GIS file as a table's cell."""
    if value is None or value != value:  # NaN and NaT are unequal to themselves
        return ""
    if isinstance(value, float):
        return Stored(repr(float(value)).removesuffix(".0"))
    if isinstance(value, int) and not isinstance(value, bool):
        return Stored(value)
    return str(value).strip()


def plain(cell: str) -> str:
    """ASCII digits, signs and spaces, without the marks that keep Excel from reading text as a number."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.translate(_INVISIBLE)).replace("−", "-")
        cell = "".join(str(unicodedata.decimal(c, c)) for c in cell)
    cell = cell.strip().removeprefix("'")
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def reading(cell: str, mark: Mark) -> float | None:
    """The number that a cell is, if `mark` is the decimal mark.

    >>> reading("1,23,456", "."), reading("1,23,456", ","), reading("1.234,5", ","), reading("0,240", ".")
    (123456.0, None, 1234.5, None)
    """
    if isinstance(cell, Stored):
        value = float(cell)
    else:
        text = plain(cell)
        if len(text) > 400 or not _PATTERNS[mark].fullmatch(text):
            return None
        value = float(text.translate(_TO_PYTHON[mark]))
    return value if math.isfinite(value) else None


def column_readings(cells: Sequence[str], mark: Mark) -> Floats:
    """As `reading`, with NaN for None. A long column repeats its values, so each is read once."""
    typed = {cell: reading(cell, mark) for cell in {cell for cell in cells if not isinstance(cell, Stored)}}
    return np.array([reading(c, mark) if isinstance(c, Stored) else typed[c] for c in cells], float)


def is_number(cell: str) -> bool:
    return reading(cell, ".") is not None or reading(cell, ",") is not None


def marks_shown(cells: Iterable[str]) -> set[Mark]:
    """The decimal marks that are proved by cells which can be read in only one way."""
    shown: set[Mark] = set()
    for cell in cells:
        if "." in cell or "," in cell:
            point, comma = reading(cell, "."), reading(cell, ",")
            if (point is None) != (comma is None):
                shown.add("." if comma is None else ",")
    return shown
