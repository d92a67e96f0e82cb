"""A table's columns as text, numbers, ids or coordinates."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any
from unicodedata import normalize

import numpy as np

from microzone.arrays import Floats
from microzone.errors import InputError, suggest
from microzone.readers.places import bounds_of, looks_swapped, place_in_words
from microzone.readers.ranges import range_rule
from microzone.readers.table.degrees import LAT_NAMES, LON_NAMES, degrees
from microzone.readers.table.ids import name_key, ward_id
from microzone.readers.table.ledger import Ledger
from microzone.readers.table.numbers import MISSING, Mark, Stored, column_readings, marks_shown, reading
from microzone.readers.table.units import misleading_heading, unit_agrees
from microzone.results.numbers import listing
from microzone.results.reading import ColumnUse, Reading

_SHAPEFILE_NAME_LENGTH = 10
_CONTROLS = dict.fromkeys([*range(32), *range(127, 160)], " ")


def _one_line(cell: str) -> str:
    return " ".join(normalize("NFC", cell).translate(_CONTROLS).split())


@dataclass(frozen=True, eq=False)
class Table:
    """Columns are found whatever their case, spaces and punctuation. Rows are counted from 0 in calls,
    and as the user sees them in messages. `notes` holds what the user should be told of the reading."""

    path: Path
    columns: tuple[str, ...]
    rows: Sequence[Sequence[str]]
    row_numbers: Sequence[int]
    row_word: str = "row"
    separator: str = ""
    total: Sequence[str] | None = None  # the closing total row, which is not among the rows
    notes: list[str] = field(default_factory=list)
    units: Sequence[str] = ()  # from a row under the header
    ledger: Ledger = field(default_factory=Ledger)
    aliases: Mapping[str, str] = field(default_factory=dict)  # short names under a header of several rows

    def __len__(self) -> int:
        return len(self.rows)

    def find(self, *names: str) -> str | None:
        """The file's spelling of the first of these columns that it has."""
        for name in names:
            key = name_key(name)
            found = [c for c in self.columns if c == name] or [c for c in self.columns if name_key(c) == key]
            if not found and self.row_word == "feature":
                found = [c for c in self.columns if c.lower() == name[:_SHAPEFILE_NAME_LENGTH].lower()]
            if len(found) > 1:
                raise self.error(
                    f"{len(found)} columns are named {name!r}. If one list runs on in them, move all its "
                    "rows into one set of columns. Rename all but one if they hold different things."
                )
            if found:
                return found[0]
        return next((self.aliases[key] for key in map(name_key, names) if key in self.aliases), None)

    def column(self, *names: str) -> str:
        """As `find`, but the column must be there."""
        found = self.find(*names)
        if found is None:
            others = f" (or {', '.join(map(repr, names[1:4]))})" if names[1:] else ""
            raise self.error(f"There is no column {names[0]!r}{others}. {suggest(names[0], self.columns)}")
        return found

    def error(self, message: str, row: int | None = None, column: str | None = None) -> InputError:
        """An error to raise, which names the file and the place."""
        places = [f"{self.row_word} {self.row_numbers[row]}"] if row is not None else []
        places += [f"column {self.find(column) or column!r}"] if column else []
        return InputError(message, file=self.path, place=", ".join(places))

    def require(self, valid: Iterable[object], column: str, rule: str) -> None:
        """Refuses the first row that is not valid: "The value is '0.24'; <rule>"."""
        bad = [row for row, good in enumerate(valid) if not good]
        if bad:
            cell = self._cells(column)[bad[0]]
            what = f"The value is {cell[:60]!r}" if cell else "The cell is empty"
            more = f" The same goes for {len(bad) - 1} more." if bad[1:] else ""
            raise self.error(f"{what}; {rule}{more}", bad[0], column)

    def take(self, rows: Iterable[int] | np.ndarray) -> "Table":
        """Some of the rows, by position or by a mask."""
        chosen = np.asarray(rows if isinstance(rows, np.ndarray) else list(rows))
        kept = (np.flatnonzero(chosen) if chosen.dtype == bool else chosen.astype(int)).tolist()
        numbers = [self.row_numbers[row] for row in kept]
        return replace(self, rows=[self.rows[row] for row in kept], row_numbers=numbers, total=None)

    def without(self, unwanted: Sequence[bool] | np.ndarray, reason: str) -> "Table":
        """The other rows. The account lists these as left out, for being `reason`: "a total"."""
        mask = np.asarray(unwanted, bool)
        self.ledger.drop(reason, (self.row_numbers[row] for row in np.flatnonzero(mask).tolist()))
        return self.take(~mask) if mask.any() else self

    def with_cells(self, column: str, changed: Mapping[int, str]) -> "Table":
        """The table with some cells of a column replaced, so that words can be read apart from numbers."""
        if not changed:
            return self
        at = self.columns.index(column)
        rows = [
            [*cells[:at], changed[row], *cells[at + 1 :]] if row in changed else cells
            for row, cells in enumerate(self.rows)
        ]
        return replace(self, rows=rows)

    def use(self, role: str, column: str | None, candidates: Iterable[str] = ()) -> str | None:
        """Notes in the account what a column is taken for, and returns the file's spelling of it."""
        column = self.column(column) if column else None
        offered = tuple(dict.fromkeys(filter(None, [column, *candidates])))
        self.ledger.roles[role] = ColumnUse(role, column, offered)
        return column

    @property
    def unread(self) -> list[str]:
        """The columns that hold something and have not been used so far."""
        used = {use.column for use in self.ledger.uses}
        others = [(at, name) for at, name in enumerate(self.columns) if name not in used]
        return [name for at, name in others if any(row[at] for row in self.rows)]

    def assumed(self, what: str, remedy: str, like: str = "") -> None:
        """Warns of unread columns that may hold what had to be assumed. Call it after the others are read.
        `like` is a pattern to look for in their `name_key`; with none, every unread column is named."""
        if suspects := [repr(name) for name in self.unread if re.search(like, name_key(name))]:
            were = "column {} was" if len(suspects) == 1 else "columns {} were"
            self.notes.append(
                f"{self.path.name}: {what}, and the {were.format(listing(suspects))} not read. {remedy}"
            )

    def reading(self, role: str, **more: Any) -> Reading:
        """The account of this table so far. `more` gives other fields of it, such as the total."""
        ledger, last = self.ledger, len(self) - 1
        used = {use.column for use in ledger.uses}
        shown = {name: at for at, name in enumerate(self.columns) if name in used}
        rows = [self.rows[row] for row in sorted({0, last // 2, last})] if len(self) and shown else []
        account = Reading(
            role,
            self.path.name,
            ledger.format,
            ledger.sheet,
            ledger.sheets,
            ledger.header_rows,
            len(self),
            self.row_word,
            ledger.uses,
            tuple(self.unread),
            ledger.drops,
            bounds=ledger.bounds,
            place=place_in_words(ledger.bounds) if ledger.bounds else "",
            sample=tuple({name: _one_line(row[at])[:80] for name, at in shown.items()} for row in rows),
            wards_without_row=ledger.wards_without_row,
            rows_without_ward=ledger.rows_without_ward,
        )
        return replace(account, **more)

    def peek(self, column: str) -> list[str]:
        """A column's cells as typed, without counting it as used."""
        at = self.columns.index(self.column(column))
        return [row[at] for row in self.rows]

    def _cells(self, column: str) -> list[str]:
        self.ledger.read[self.column(column)] = None
        return self.peek(column)

    def text(self, column: str, *, blank: bool = True) -> list[str]:
        """Each cell on one line, with no space at its ends."""
        cells = [_one_line(cell) for cell in self._cells(column)]
        if not blank:
            self.require(cells, column, "it must be filled in.")
        return cells

    def choices(
        self, column: str, options: Iterable[str] | Mapping[str, str], *, blank: bool = False
    ) -> list[str]:
        """Each cell as the option that it spells. A mapping gives the option for each spelling."""
        spelt = options if isinstance(options, Mapping) else {option: option for option in options}
        known = {name_key(word): option for word, option in spelt.items()} | ({"": ""} if blank else {})
        cells = self.text(column)
        keys = {cell: name_key(cell) for cell in set(cells)}
        if wrong := [cell for cell in cells if keys[cell] not in known]:
            rule = f"it is not a known choice. {suggest(wrong[0], spelt)}"
            self.require((keys[cell] in known for cell in cells), column, rule)
        return [known[keys[cell]] for cell in cells]

    def ids(self, column: str, *, unique: bool = False) -> list[str]:
        """Ids in the form of `ward_id`."""
        ids = [ward_id(cell) for cell in self._cells(column)]
        self.require(
            (id_.lower() not in MISSING for id_ in ids),
            column,
            f"every {self.row_word} needs an id. Fill it in.",
        )
        first: dict[str, int] = {}
        for row, id_ in enumerate(ids if unique else ()):
            if first.setdefault(id_, row) != row:
                earlier = f"{self.row_word} {self.row_numbers[first[id_]]}"
                same = self.rows[row] == self.rows[first[id_]]
                remedy = "Delete one of the two." if same else "Correct the id, or make one row of the two."
                message = f"The id {self._cells(column)[row]!r} is a duplicate of {earlier}. {remedy}"
                raise self.error(message, row, column)
        return ids

    def numbers(
        self,
        column: str,
        *,
        low: float = -np.inf,
        high: float = np.inf,
        unit: str = "",
        blank: bool = False,
        whole: bool = False,
        count: bool = False,
    ) -> Floats:
        """Numbers from `low` to `high`, which may be typed with their `unit`. With `blank`, an empty cell or
        "NA" is NaN. With `whole`, a value in doubt is read as a whole number. So is a `count`, which also
        is not negative, and is checked against the total."""
        low = max(low, 0) if count else low
        cells = self._cells(column)
        stated = dict(zip(self.columns, self.units, strict=False)).get(self.column(column), "")
        if not (count or unit_agrees(stated, self.column(column), unit)):
            remedy = (
                f"Convert it to {unit}."
                if unit
                else "Convert it to the unit that is asked for, and delete that row."
            )
            raise self.error(f"The row of units says {stated!r}. {remedy}", column=column)
        if mend := misleading_heading(self.column(column), unit, count):
            raise self.error(
                f"Its heading names a unit that is not read. {mend} Then rename it.", column=column
            )
        if unit:
            typed = re.compile(rf"(?<=\d)\s?{re.escape(unit)}$", re.IGNORECASE)
            cells = [cell if isinstance(cell, Stored) else typed.sub("", cell) for cell in cells]
        absent = np.array([cell.lower() in MISSING for cell in cells], bool)
        if not blank:
            self.require(~absent, column, "a number is needed. Fill it in.")
        mark, values = self._read(column, cells, absent, low, high, whole or count)
        rule = range_rule(values, low, high, unit)
        self.require(absent | ((values >= low) & (values <= high)), column, rule)
        if count and self.total is not None:
            self._check_total(self.column(column), self.total, float(np.nansum(values)), mark)
        return values

    def _read(
        self, column: str, cells: list[str], absent: np.ndarray, low: float, high: float, whole: bool
    ) -> tuple[Mark, Floats]:
        point = column_readings(cells, ".")
        by_point = absent | ~np.isnan(point)
        if by_point.all() and "." in marks_shown(cells[:20]):
            return ".", point
        comma = column_readings(cells, ",")
        by_comma = absent | ~np.isnan(comma)
        self.require(by_point | by_comma, column, "it must be a number, with no words or unit.")
        if not by_point.all() and not by_comma.all():
            usual = by_point if by_point.sum() >= by_comma.sum() else by_comma
            self.require(
                usual, column, "other rows use the comma or point differently. Write them all one way."
            )
        same = absent | (point == comma)
        if not by_comma.all() or same.all():
            return ".", point
        if not by_point.all():
            return ",", comma

        # Every cell in doubt is like 1,234 or 1.234.
        readings: dict[Mark, Floats] = {".": point, ",": comma}
        marks = self._marks
        if len(marks) != 1:
            marks = {m for m, v in readings.items() if np.all(absent | ((v >= low) & (v <= high)))}
            if whole:
                marks = {m for m in marks if np.all(absent | (readings[m] % 1 == 0))}
            if self.separator != ";" and not any("," in cell for cell in cells):
                marks = set() if whole and marks == {","} else {"."}
            elif (
                whole and len(marks) == 2 and self.separator != ";" and not any("." in cell for cell in cells)
            ):
                # Nobody writes five people as 5,000, unless semicolons show that the file has decimal commas.
                marks, row = {"."}, int(np.argmin(same))
                self._note(
                    f"{self.path.name}: the commas in {self.column(column)!r} are taken to separate "
                    f"thousands, so {cells[row]} is read as {point[row]:.0f}."
                )
        if len(marks) != 1:
            row = int(np.argmin(same))
            rule = (
                f"it is ambiguous, and may be {point[row]:g} or {comma[row]:g}. Save the column with no "
                "thousands separator, and with more or fewer than three decimals."
            )
            self.require(same, column, rule)
        (mark,) = marks
        return mark, readings[mark]

    @cached_property
    def _marks(self) -> set[Mark]:
        return marks_shown(cell for row in (*self.rows[:2000], self.total or ()) for cell in row)

    def _check_total(self, column: str, total: Sequence[str], found: float, mark: Mark) -> None:
        stated = reading(total[self.columns.index(column)], mark)
        if stated is not None and abs(stated - found) > max(1, 1e-6 * found):
            self._note(
                f"{self.path.name}: the rows of {column!r} add to {found:,.0f}, but its total row says "
                f"{stated:,.0f}. The rows were used; check for one that is missing or mistyped."
            )

    def _note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    @property
    def has_lonlat(self) -> bool:
        return bool(self.find(*LON_NAMES) and self.find(*LAT_NAMES))

    def lonlat(
        self, lon: str | None = None, lat: str | None = None, *, worldwide: bool = False
    ) -> tuple[Floats, Floats]:
        """Degrees east and north, from the columns named or from those with the usual names.
        In a `worldwide` list a few points may truly lie where swapped Indian ones would."""
        lon = self.column(lon) if lon else self.column(*LON_NAMES)
        lat = self.column(lat) if lat else self.column(*LAT_NAMES)
        east, north = self._degrees(lon, "EW"), self._degrees(lat, "NS")
        rule = "longitude and latitude look swapped, for in India longitude is 68 to 98. Swap them."
        swapped = looks_swapped(east, north)
        if not worldwide or 2 * swapped.sum() > len(swapped):
            self.require(~swapped, lon, rule)
        for column, values, limit in ((lon, east, 180), (lat, north, 90)):
            rule = f"it must be in degrees, from -{limit} to {limit}. Points in metres need a GIS file."
            self.require(np.abs(values) <= limit, column, rule)
        self.use("lon", lon)
        self.use("lat", lat)
        self.ledger.bounds = bounds_of(east, north) if len(self) else None
        return east, north

    def _degrees(self, column: str, hemispheres: str) -> Floats:
        cells = self._cells(column)
        plain = [reading(cell, ".") if "," not in cell else None for cell in cells]
        values = [degrees(c, hemispheres) if v is None else v for c, v in zip(cells, plain, strict=True)]
        example = "91.75 or 91°45'00\"E" if hemispheres == "EW" else "26.15 or 26°09'00\"N"
        rule = (
            f"it must be degrees, such as {example}. Mend it, or see if longitude and latitude are swapped."
        )
        self.require((value is not None for value in values), column, rule)
        return np.array(values, float)
