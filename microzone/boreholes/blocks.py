"""Finds each table on a sheet, with its header of one or more rows and the details around it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from microzone.boreholes.details import Detail, details_in, is_label, names_a_detail
from microzone.boreholes.headings import DEPTHS, INCREMENTS, PLACES, role_of, roles_of
from microzone.boreholes.sheets import Sheet
from microzone.errors import InputError
from microzone.readers.table import Table
from microzone.readers.table.header import Line
from microzone.readers.table.ids import name_key
from microzone.readers.table.ledger import Ledger
from microzone.readers.table.numbers import plain

Roles = dict[str, list[tuple[int, int]]]  # the rank and the place of each column that could have a role

_HEADER_ROWS = 5
_TESTS = ("spt_n", "vs_m_s", INCREMENTS)
_VALUE = re.compile(
    r"([+-]?[.,]?\d[\d.,]*(e[+-]?\d+)?|[en]?gl)\s*(m|ft|')?(\s*(-|–|to)\s*\d[\d.,]*\s*(m|ft|')?)?|\d+[°:].*",
    re.I,
)
_INCREMENTS_ROW = re.compile(
    r"(0 )?(15 (15 )?(15|30) (30 )?(15|45)|150 (150 )?(150|300) (300 )?(150|450))( 45 60)?"
)


@dataclass(frozen=True, eq=False)
class Block:
    table: Table
    roles: Roles
    details: list[tuple[int, Detail]] = field(default_factory=list)  # with their rows
    merged: frozenset[int] = frozenset()  # the numbers of the rows that continue a merged cell


@dataclass(frozen=True)
class _Header:
    numbers: tuple[int, ...]
    columns: tuple[str, ...]
    roles: Roles
    width: int  # as typed

    def cells(self, roles: tuple[str, ...], row: list[str]) -> list[str]:
        places = (at for role in roles for _, at in self.roles.get(role, ()))
        return [row[at] for at in places if at < len(row) and row[at]]


def is_value(cell: str) -> bool:
    return bool(cell) and len(cell) < 40 and _VALUE.fullmatch(plain(cell)) is not None


def find_blocks(sheet: Sheet, chosen: Mapping[str, str], notes: list[str]) -> list[Block]:
    """`chosen` gives the study's own heading for a role."""
    found: list[tuple[_Header, list[Line], list[tuple[int, Detail]]]] = []
    waiting: list[tuple[int, Detail]] = []
    headers, header, is_open = _headers(sheet.lines, chosen), None, False
    skipped = {number for each in headers.values() for number in each.numbers}
    for number, cells in sheet.lines:
        if number in skipped:
            header, is_open = headers.get(number, header), False
        elif header is None or (
            _is_outside(header, cells) and not (is_open and _continues(header, found[-1][1], cells))
        ):
            details = details_in(cells)
            if (
                header
                and is_open
                and not details
                and all(any(map(is_value, header.cells(each, cells))) for each in (DEPTHS, _TESTS))
            ):
                notes.append(f"{sheet.source}: row {number} begins as a note does, and was left out.")
            is_open = is_open and all(role != "borehole" for role, _, _ in details)
            for detail in details:
                # The water table is often noted under its log.
                mine = (
                    is_open
                    and detail[0] == "water_table_m"
                    and all(d[0] != detail[0] for _, d in found[-1][2])
                )
                (found[-1][2] if mine else waiting).append((number, detail))
        else:
            if sheet.separator and any(cells[header.width :]):
                raise InputError(
                    f"The row has {len(cells)} values but the header names {header.width}. A value that "
                    f"holds {sheet.separator!r} needs quotes around it, and every column needs a name.",
                    file=sheet.path,
                    place=f"row {number}",
                )
            if not is_open:
                found.append((header, [], []))
            found[-1][1].append((number, (cells + [""] * len(header.columns))[: len(header.columns)]))
            found[-1][2].extend(waiting)
            waiting, is_open = [], True
    if found:
        found[-1][2].extend(waiting)
    return [_block(sheet, *each, notes) for each in found]


def _block(
    sheet: Sheet, header: _Header, lines: list[Line], details: list[tuple[int, Detail]], notes: list[str]
) -> Block:
    numbers, rows = [number for number, _ in lines], [cells for _, cells in lines]
    ledger = Ledger(sheet.format, sheet.name, sheet.names, header.numbers)
    table = Table(
        sheet.path, header.columns, rows, numbers, separator=sheet.separator, notes=notes, ledger=ledger
    )
    return Block(table, header.roles, details, sheet.merged_rows)


def _is_outside(header: _Header, cells: list[str]) -> bool:
    filled = [(at, cell) for at, cell in enumerate(cells) if cell]
    at, first = filled[0]
    depths = header.cells(DEPTHS, cells)
    is_named = any(
        at == place for role in ("borehole", "unit", "soil") for _, place in header.roles.get(role, ())
    )
    if any(map(is_value, depths)):  # a borehole may well be called X, or Site 1
        is_detail = len(first) > 2 and names_a_detail(first)
        return is_detail or (is_label(first) and not (is_named and len(filled) > 2))
    if is_label(first):
        return True
    if len(filled) == 1:  # a title or a footnote, unless it is a description or a borehole's name
        return not is_named or (len(first.split()) > 3 and not header.cells(("soil",), cells))
    return not header.cells(tuple(header.roles), cells)


def _continues(header: _Header, above: list[Line], cells: list[str]) -> bool:
    """A half-space has no depth, and its log's name, such as Site 1, may begin as a note does."""
    names = header.cells(("borehole", "unit"), cells)
    is_same_log = bool(names) and names == header.cells(("borehole", "unit"), above[-1][1])
    return is_same_log and any(map(is_value, header.cells(("vs_m_s",), cells)))


def _headers(lines: list[Line], chosen: Mapping[str, str]) -> dict[int, _Header]:
    """By first row. A header is the rows of words, just above a row of values, that name the most roles."""
    found, words = {}, []
    for at, (number, cells) in enumerate(lines):
        if _is_words(cells):
            words.append((number, cells))
            continue
        if words:
            near, below = words[-2 * _HEADER_ROWS :], [row for _, row in lines[at : at + 20]]
            stacks = (
                near[start:end]
                for start in range(len(near))
                for end in range(start + 1, min(start + _HEADER_ROWS, len(near)) + 1)
            )
            tried = [header for stack in stacks if (header := _header(stack, below, chosen))]
            if tried:
                best = max(tried, key=lambda header: (len(header.roles), len(header.numbers)))
                found[best.numbers[0]] = best
        words = []
    return found


def _is_words(cells: list[str]) -> bool:
    values = [cell for cell in cells if is_value(cell)]
    if len(values) < 3:
        return not values
    return _numbers_columns(cells) or bool(
        _INCREMENTS_ROW.fullmatch(" ".join(re.findall(r"\d+", " ".join(values))))
    )


def _numbers_columns(cells: list[str]) -> bool:
    numbers = [cell.strip("()") for cell in cells if cell]
    return len(numbers) >= 5 and numbers == [str(n + 1) for n in range(len(numbers))]


def _header(stack: list[Line], below: list[list[str]], chosen: Mapping[str, str]) -> _Header | None:
    rows = [cells for _, cells in stack if not _numbers_columns(cells)]
    if not rows or (len(stack) > 1 and any(map(_is_title, rows[:-1] or rows))):
        return None
    width = max(map(len, (*rows, *below)))
    columns = _headings([cells + [""] * (width - len(cells)) for cells in rows], below)
    roles = roles_of(columns)
    for role, heading in chosen.items():
        if places := [at for at, column in enumerate(columns) if name_key(column) == name_key(heading)]:
            roles = {
                other: kept
                for other, each in roles.items()
                if (kept := [c for c in each if c[1] != places[0]])
            }
            roles[role] = [(-1, places[0])]
    header = _Header(tuple(number for number, _ in stack), columns, roles, max(map(len, rows)))
    has_depth = any(is_value(cell) for row in below[:3] for cell in header.cells(DEPTHS, row))
    lists_places = sum(map(is_value, header.cells(PLACES, below[0]))) >= 2 or (
        "borehole" in roles and any(map(is_value, header.cells(("water_table_m",), below[0])))
    )
    is_table = (has_depth and bool(set(roles) - set(DEPTHS))) or lists_places
    return header if is_table and not (details_in(below[0]) and _is_outside(header, below[0])) else None


def _is_title(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return any(":" in cell for cell in filled) or (
        len(filled) == 1 and bool(cells[0]) and not role_of(cells[0])
    )


def _headings(rows: list[list[str]], below: list[list[str]]) -> tuple[str, ...]:
    """One heading for each column. A heading over several columns stands in only the first of them."""
    rows = [list(cells) for cells in rows]
    for level in range(len(rows) - 2, -1, -1):
        for at in range(1, len(rows[level])):
            starts_group = any(upper[at] for upper in rows[: level + 1])
            if not starts_group and rows[level + 1][at] and rows[level + 1][at - 1]:
                rows[level][at] = rows[level][at - 1]
    headings = []
    for stack in zip(*rows, strict=True):
        parts = list(dict.fromkeys(" ".join(cell.split()) for cell in stack if cell))
        endings = [" ".join(parts[start:]) for start in range(len(parts))] or [""]
        headings.append(next((ending for ending in endings if role_of(ending)), endings[0]))
    for at in range(1, len(headings)):
        if not headings[at] and any(is_value(row[at]) for row in below if at < len(row)):
            role = (role_of(headings[at - 1]) or [""])[0]
            if role == "depth_m":
                headings[at - 1 : at + 1] = f"{headings[at - 1]} from", f"{headings[at - 1]} to"
            elif role == "spt_n" and not any(headings[at : at + 2]):
                headings[at - 1 : at + 2] = [f"{headings[at - 1]}: blows {part}" for part in (1, 2, 3)]
    named = [heading or f"column {at + 1}" for at, heading in enumerate(headings)]
    return tuple(
        f"{name} ({named[:at].count(name) + 1})" if name in named[:at] else name
        for at, name in enumerate(named)
    )
