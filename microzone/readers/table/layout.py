"""Finds the data among a sheet's titles, blank rows, totals and footnotes."""

import re
from collections.abc import Sequence
from pathlib import Path

from microzone.errors import InputError
from microzone.readers import limits
from microzone.readers.table.columns import Table
from microzone.readers.table.header import Line, filled, find_header
from microzone.readers.table.ledger import Ledger
from microzone.readers.table.numbers import is_number, reading
from microzone.readers.table.units import is_unit_row
from microzone.results.numbers import listing

_LONGEST_GROUP = 1000  # rows under one subtotal
_TOTAL = re.compile(
    r"((grand|g\.|sub|city)[ -]?)?totals?( ?\(.*\))? ?[:=-]*|sum|all wards"
    r"|कुल( योग)?|(महा)?योग|एकूण|মোট|ಒಟ್ಟು|மொத்தம்|మొత్తం|કુલ|ആകെ",
    re.I,
)
_MAYBE_TOTAL = re.compile(r"total|कुल|योग|एकूण", re.I)
_FOOTNOTE = re.compile(r"(sources?|notes?|n\.?b)\b|स्रोत|नोट|[*#†©]", re.I)


def _adds_up(cells: list[str], above: list[Line]) -> bool:
    """Whether some number in a row is the sum of those above it."""
    for at, cell in enumerate(cells if len(above) > 1 else ()):
        for mark in (".", ","):
            if stated := reading(cell, mark):
                found = sum(reading(row[at], mark) or 0 for _, row in above)
                if abs(found - stated) <= 1e-9 * abs(stated):
                    return True
    return False


def _is_total(cells: list[str], above: list[Line], since: int, last: bool) -> bool:
    """A row that only mentions a total, as "Total Care Hospital" does, must prove it by its sums."""
    first = next(cell for cell in cells if cell)
    if _TOTAL.fullmatch(first) and not any(cell and cell[0].isalpha() for cell in cells if cell != first):
        return True
    if last or (_MAYBE_TOTAL.search(first) and len(above) - since <= _LONGEST_GROUP):
        words = [cell for cell in cells if cell and not is_number(cell)]
        unlabelled = not words and not cells[0] and all(row[0] for _, row in above)
        if unlabelled or any(_MAYBE_TOTAL.search(word) for word in words):
            return _adds_up(cells, above[since:]) or (last and _adds_up(cells, above))
    return False


def _without_footnotes(lines: list[Line]) -> list[Line]:
    end = len(lines)
    while end > 1 and filled(lines[end - 1][1]) == 1 and not is_number("".join(lines[end - 1][1])):
        end -= 1
    for at in range(end, len(lines)):
        text = "".join(lines[at][1])
        apart = lines[at][0] > lines[at - 1][0] + 1 and len(text.split()) > 2
        if _FOOTNOTE.match(text) or apart or any(map(_TOTAL.fullmatch, lines[at - 1][1][:2])):
            return lines[:at]
    return lines


def arrange(
    lines: list[Line], path: Path, expect: Sequence[str], separator: str, notes: list[str], ledger: Ledger
) -> Table:
    """`lines` holds no blank row."""
    if not lines:
        raise InputError("The table is empty. Fill it in and save it again.", file=path)
    header = find_header(lines, expect, path)
    width = len(header.columns)
    check_extent(len(lines), width, path)
    ledger.header_rows = tuple(number for number, _ in lines[header.start : header.end])
    ledger.title = " ".join(cell for _, cells in lines[: header.start] for cell in cells if cell)
    ledger.drop("a title", (number for number, _ in lines[: header.start]))
    ledger.drop("the columns' numbers", (number for number, _ in lines[header.end : header.data]))
    repeated = [cells for _, cells in lines[header.start : header.end]]
    numbering = [cells for _, cells in lines[header.end : header.data]]
    lines = lines[header.data - 1 :]
    if filled(repeated[0]) > 1 or repeated[1:]:
        kept = _without_footnotes(lines)
        ledger.drop("a footnote", (number for number, _ in lines[len(kept) :]))
        lines = kept
    if len(lines) > 2 and all(re.fullmatch(r":?[-=]{3,}:?|", cell) for cell in lines[1][1]):
        ledger.drop("a line of dashes", [lines.pop(1)[0]])
    units = lines.pop(1)[1] if len(lines) > 2 and is_unit_row(lines[1][1], lines[2][1]) else []
    data: list[Line] = []
    totals: list[Line] = []
    since = 0
    for number, cells in lines[1:]:
        if cells in repeated or cells in numbering:
            ledger.drop("the header again", [number])
            continue
        if cells[0].startswith("#") and filled(cells) == 1 < width:
            ledger.drop("a comment", [number])
            continue
        if any(cells[width:]):
            raise InputError(
                f"The row has {len(cells)} values but the header names {width}. A value that holds "
                f"{separator!r} needs quotes around it, and every column needs a name.",
                file=path,
                place=f"row {number}",
            )
        if len(cells) != width:
            cells = cells[:width] + [""] * (width - len(cells))
        if _is_total(cells, data, since, number == lines[-1][0]):
            totals.append((number, cells))
            since = len(data)
        else:
            data.append((number, cells))
    if not data:
        raise InputError("The table has a header but no rows. Fill it in and save it again.", file=path)
    if totals:
        ledger.drop("a total", (number for number, _ in totals))
        numbers = listing([str(number) for number, _ in totals], 10)
        notes.append(f"{path.name}: left out as a total: row {numbers}.")
    # One total is the whole table's. So is the last of several, if it follows another.
    whole = len(totals) == 1 or (len(totals) > 1 and totals[-2][0] > data[-1][0])
    rows, row_numbers = [cells for _, cells in data], [number for number, _ in data]
    total = totals[-1][1] if whole else None
    return Table(
        path, header.columns, rows, row_numbers, "row", separator, total, notes, units, ledger, header.aliases
    )


def check_extent(rows: int, columns: int, path: Path) -> None:
    if rows > limits.TABLE_ROWS or columns > limits.TABLE_COLUMNS or rows * columns > limits.TABLE_CELLS:
        raise too_large(path)


def too_large(path: Path) -> InputError:
    return InputError(
        f"The table is past the limit of {limits.TABLE_ROWS:,} rows, {limits.TABLE_COLUMNS:,} columns or "
        f"{limits.TABLE_CELLS:,} cells. Keep only the rows and columns in use, or give a dense grid of "
        "points as a raster.",
        file=path,
    )
