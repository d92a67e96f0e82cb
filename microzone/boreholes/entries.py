"""The rows of every table of a file, each under the borehole that it belongs to."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from microzone.boreholes.blocks import Block, Roles
from microzone.boreholes.cells import LogColumns
from microzone.boreholes.descriptions import soil_kind
from microzone.boreholes.headings import DEPTHS, PLACES, unit_of
from microzone.boreholes.places import read_places
from microzone.errors import InputError
from microzone.readers import soil_columns as shared
from microzone.readers.table import Table
from microzone.readers.table.ledger import Ledger
from microzone.site.curves import Curves
from microzone.site.soils import UNKNOWN

TESTS = ("blows", "vs_m_s")
LABORATORY = ("fines_pct", "plasticity_index", "unit_weight_kn_m3", "cohesion_kpa", "friction_deg")


@dataclass(slots=True, eq=False)
class Entry:
    """One row. A depth that it does not give is NaN, and a value that it does not give has no key."""

    owner: str
    table: Table
    row: int
    roles: frozenset[str]  # of its table. Tables with the same roles continue one another.
    top: float
    bottom: float
    depth: float
    thickness: float
    values: dict[str, Any]  # of a layer: TESTS, LABORATORY, energy_pct, text and curve
    of_log: dict[str, Any]  # place, water_table_m and rock_depth_m

    @property
    def has_depth(self) -> bool:
        return not all(map(math.isnan, (self.top, self.bottom, self.depth, self.thickness)))

    @property
    def is_test(self) -> bool:
        return any(key in self.values for key in TESTS)

    @property
    def number(self) -> int:
        return self.table.row_numbers[self.row]

    def error(self, message: str, role: str = "") -> InputError:
        use = self.table.ledger.roles.get(role)
        return self.table.error(message, self.row, use.column if use else None)


@dataclass(frozen=True, eq=False)
class EntryReader:
    word: str  # the role that names a log: "borehole" or "unit"
    curves: Mapping[str, Curves]
    crs: str | None  # of eastings and northings, as the study states it
    local_crs: str | None  # to assume for them otherwise

    def of_sheet(self, blocks: list[Block]) -> list[Entry]:
        """A table with no names is that of the borehole named last on its sheet, or of the sheet's name."""
        entries: list[Entry] = []
        for block in blocks:
            stated = next((value for _, (role, _, value) in block.details if role == "borehole"), "")
            sheet = block.table.ledger.sheet
            if stated.isdecimal() and name_of(sheet)[-1:] == (int(stated),):
                stated = sheet
            name = stated or (entries[-1].owner if entries else "")
            owners = self._owners(block, name, sheet or block.table.path.stem)
            units = (
                unit_of(block.table.columns[at]) for role in DEPTHS for _, at in block.roles.get(role, ())
            )
            unit = "ft" if set(filter(None, units)) == {"ft"} else "m"
            if details := _details(block):
                for owner in dict.fromkeys(owners):
                    entries += self._read(*details, [owner], unit)
            entries += _without_repeats(self._read(block.table, block.roles, owners, unit), block.merged)
        return entries

    def _owners(self, block: Block, above: str, otherwise: str) -> list[str]:
        columns = LogColumns(block.table, block.roles)
        column = columns.column(self.word)
        if column is None and self.word == "unit":
            block.table.column("unit", "soil_unit")
        # Under a borehole's own name, a column of ids or sites is that of its samples or its project.
        if column is None or (above and block.details and block.roles[self.word][0][0] > 0):
            return [above or otherwise] * len(block.table)
        has_first = bool(block.table.text(column)[0])
        table = block.table if has_first or not above else block.table.with_cells(column, {0: above})
        return shared.carried_down(table, column)

    def _read(self, plain: Table, roles: Roles, owners: list[str], unit: str) -> list[Entry]:
        table = shared.OwnedTable.of(plain, [f"{self.word} {name[:60]}" for name in owners])
        columns = LogColumns(table, roles, unit)
        depths = [each.tolist() for each in columns.depths()]
        of_log: dict[str, Any] = {
            "water_table_m": columns.water_depths().tolist(),
            "rock_depth_m": columns.length("rock_depth_m", 2000).tolist(),
        }
        if self.word == "borehole":
            of_log["place"] = read_places(columns, owners, self.crs, self.local_crs)
        is_layered = any(role in roles for role in DEPTHS)
        blows, energy = columns.blows()
        by_layer: dict[str, Any] = {}
        (by_layer if is_layered else of_log)["energy_pct"] = energy.tolist()
        if is_layered:
            texts = columns.descriptions()
            numbers = (
                blows,
                columns.velocities(),
                columns.fines_pct(texts),
                columns.plasticity(),
                columns.unit_weights(),
                *columns.strengths(),
            )
            by_layer |= dict(zip((*TESTS, *LABORATORY), (each.tolist() for each in numbers), strict=True))
            by_layer |= {"text": texts, "curve": shared.curve_names(table, self.curves)}
        kind = frozenset(roles) - {self.word, *PLACES, "water_table_m"}
        entries = [
            Entry(
                owner,
                table,
                row,
                kind,
                top,
                bottom,
                depth,
                thickness,
                _given(by_layer, row),
                _given(of_log, row),
            )
            for row, (owner, top, bottom, depth, thickness) in enumerate(zip(owners, *depths, strict=True))
        ]
        _join_descriptions(entries)
        return entries


def name_of(name: str) -> tuple[str | int, ...]:
    """What tells boreholes apart.

    >>> name_of("BH-01") == name_of("bh 1") != name_of("BH 1-1") != name_of("BH11")
    True
    """
    parts = re.findall(r"\d{1,18}|[^\d\s_.#:/()-]+", name.casefold())
    return tuple(int(part) if part.isdecimal() else part for part in parts) or (name,)


def _given(columns: dict[str, Any], row: int) -> dict[str, Any]:
    return {
        key: value
        for key, each in columns.items()
        if (value := each[row]) == value and value not in ("", None)
    }


def _details(block: Block) -> tuple[Table, Roles] | None:
    """As a table of one row. A column of the log itself outranks a detail."""
    own = {*block.roles, "borehole", *(PLACES if any(role in block.roles for role in PLACES) else ())}
    found = {
        role: (number, label, value)
        for number, (role, label, value) in block.details[::-1]
        if role not in own
    }
    if not found:
        return None
    numbers, labels, values = zip(*list(found.values())[::-1], strict=True)
    was = block.table.ledger
    table = replace(
        block.table,
        columns=labels,
        rows=[values],
        row_numbers=[min(numbers)],
        ledger=Ledger(was.format, was.sheet, was.sheets),
    )
    return table, {role: [(0, at)] for at, role in enumerate(list(found)[::-1])}


def _join_descriptions(entries: list[Entry]) -> None:
    """Words on a row with no depth run on from the row above, or else begin the stratum below."""
    above: Entry | None = None
    waiting = ""
    for entry in entries:
        if entry.has_depth or entry.is_test:
            above = entry
            if waiting:
                entry.values["text"], waiting = f"{waiting} {entry.values.get('text', '')}".strip(), ""
        elif text := entry.values.pop("text", ""):
            before = above.values.get("text", "") if above and above.owner == entry.owner else ""
            if (
                above
                and before
                and not waiting
                and (text[0].islower() or UNKNOWN in map(soil_kind, (before, text)))
            ):
                above.values["text"] = before if text in before else f"{before} {text}"
            else:
                waiting = f"{waiting} {text}".strip()


def _without_repeats(entries: list[Entry], merged: frozenset[int]) -> list[Entry]:
    """A test whose cells are merged over several rows is one test."""
    kept = entries[:1]
    for entry in entries[1:]:
        last = kept[-1]
        depths = [(each.top, each.bottom, each.depth) for each in (last, entry)]
        agree = all(last.values.get(key, value) == value for key, value in entry.values.items())
        if (
            entry.number in merged
            and last.owner == entry.owner
            and agree
            and not np.isnan(depths).all()
            and np.array_equal(depths[0], depths[1], equal_nan=True)
        ):
            last.values |= entry.values
        else:
            kept.append(entry)
    return kept
