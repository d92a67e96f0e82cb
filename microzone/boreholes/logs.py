"""SPT logs and shear-wave profiles, from tables, workbooks and AGS files as consultants deliver them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from microzone.boreholes.ags import ags_blocks, is_ags
from microzone.boreholes.assembly import LogBuilder, check_shared_places
from microzone.boreholes.blocks import Block, find_blocks, is_value
from microzone.boreholes.entries import Entry, EntryReader, name_of
from microzone.boreholes.headings import ROLES
from microzone.boreholes.sheets import read_sheets
from microzone.errors import InputError, suggest
from microzone.readers.places import bounds_of, place_in_words
from microzone.readers.table.ids import name_key
from microzone.readers.text import AnyPath, check_file, read_text
from microzone.results.numbers import listing
from microzone.results.reading import Reading
from microzone.site.borehole import Borehole
from microzone.site.curves import Curves
from microzone.site.soils import SoilKind

MAX_BOREHOLES = 20_000
MAX_LOG_ROWS = 500


@dataclass(frozen=True, eq=False)
class Logs:
    boreholes: list[Borehole]
    notes: list[str]
    readings: list[Reading]  # one for each layout of table


def read_boreholes(
    path: AnyPath,
    curves: Mapping[str, Curves] | None = None,
    sheet: str | None = None,
    *,
    more: Sequence[AnyPath] = (),
    columns: Mapping[str, str] | None = None,
    soils: Mapping[str, SoilKind] | None = None,
    crs: str | None = None,
    local_crs: str | None = None,
) -> Logs:
    """`more` are other files of the same survey. `columns` gives the heading for a role, and `soils` the kind
    for a description. Eastings and northings are in `crs`, or else are assumed to be in `local_crs`."""
    notes: list[str] = []
    for role in columns or {}:
        if role not in ROLES:
            raise InputError(f"`columns` has {role!r}, which a log does not hold. {suggest(role, ROLES)}")
    sheets = _blocks(Path(path), sheet, columns or {}, notes)
    for other in more:
        sheets += _blocks(Path(other), None, columns or {}, notes)
    headings = [name for blocks in sheets for block in blocks for name in block.table.columns]
    for role, heading in (columns or {}).items():
        if name_key(heading) not in map(name_key, headings):
            raise InputError(
                f"There is no column {heading!r} for {role}. {suggest(heading, headings)}", file=path
            )
    return _logs(sheets, EntryReader("borehole", curves or {}, crs, local_crs), soils or {}, notes)


def read_unit_logs(
    path: AnyPath, curves: Mapping[str, Curves] | None = None, soils: Mapping[str, SoilKind] | None = None
) -> Logs:
    """The typical log of each soil unit: the same table, with `unit` for the name and no place."""
    notes: list[str] = []
    sheets = _blocks(Path(path), None, {}, notes)
    return _logs(sheets, EntryReader("unit", curves or {}, None, None), soils or {}, notes)


def _blocks(path: Path, sheet: str | None, columns: Mapping[str, str], notes: list[str]) -> list[list[Block]]:
    """The tables of each sheet that has any."""
    if _begins_as_ags(path):
        found = [[block] for block in ags_blocks(read_text(path, notes=notes), path, notes)]
        if not found:
            raise InputError(
                "The AGS file has none of the groups LOCA, GEOL and ISPT. Export them.", file=path
            )
        return found
    found, left_out = [], []
    for each in read_sheets(path, sheet, notes):
        if blocks := find_blocks(each, columns, notes):
            found.append(blocks)
        elif sum(any(map(is_value, cells)) for _, cells in each.lines) > 1:
            left_out.append(repr(each.name))
    if not found:
        raise InputError(
            "No table of logs was found. It needs a row of headings with a depth, such as depth_m or top_m "
            "and bottom_m, and spt_n or vs_m_s, above rows of numbers. Rename the columns, or name them with "
            "`columns` in the study.",
            file=path,
        )
    if left_out:
        notes.append(
            f"{path.name}: left out, having no table with depths or places: sheet {listing(left_out, 10)}."
        )
    return found


def _begins_as_ags(path: Path) -> bool:
    with check_file(path).open("rb") as file:
        start = file.read(200)
    return is_ags(re.sub(rb"[^\x01-\x7f]", b"", start).decode())


def _logs(
    sheets: list[list[Block]], reader: EntryReader, soils: Mapping[str, SoilKind], notes: list[str]
) -> Logs:
    entries = [entry for blocks in sheets for entry in reader.of_sheet(blocks)]
    blocks = [block for blocks in sheets for block in blocks]
    _check_tested(blocks, entries)
    owned: dict[tuple[str | int, ...], list[Entry]] = {}
    for entry in entries:
        owned.setdefault(name_of(entry.owner), []).append(entry)
    if len(owned) > MAX_BOREHOLES:
        raise blocks[0].table.error(
            f"There are {len(owned):,} logs; the limit is {MAX_BOREHOLES:,}. Keep the study's own."
        )
    builder = LogBuilder(soils, needs_place=reader.word == "borehole")
    built = []
    for members in owned.values():
        if len(members) > MAX_LOG_ROWS:
            raise members[-1].error(f"A log may have {MAX_LOG_ROWS} rows at most. Join thin layers.")
        if log := builder.build(members, may_skip=len(blocks) > 1):
            built.append((log, members[0]))
    if not built:
        raise blocks[0].table.error("No log has a blow count or a velocity in its soil. Check the names.")
    logs = [log for log, _ in built]
    notes += builder.notes()
    if builder.needs_place:
        notes += check_shared_places(built)
    _name_unread(blocks, entries)
    return Logs(logs, list(dict.fromkeys(notes)), _readings(entries, logs, reader.word))


def _check_tested(blocks: list[Block], entries: list[Entry]) -> None:
    if any(entry.is_test for entry in entries):
        return
    for block in blocks:
        for _, at in block.roles.get("corrected_n", ()):
            raise block.table.error(
                f"The only blow count is {block.table.columns[at]!r}, which is corrected already and would "
                "be corrected twice. Add the count as measured, in a column spt_n."
            )
    raise blocks[0].table.error(
        "There is no column spt_n or vs_m_s with values. Each log needs blow counts or velocities. If "
        'another heading holds them, name it in the study: columns = { spt_n = "..." }.'
    )


def _name_unread(blocks: list[Block], entries: list[Entry]) -> None:
    """Where something had to be assumed, a column that was not understood may have held it."""
    given = {key for entry in entries for key in (*entry.values, *entry.of_log)}
    for block in {block.table.columns: block for block in blocks}.values():
        for key, role, what, like in (
            ("text", "soil", "no soil is described", "soil|strat|desc|type|class|litho|material|remark"),
            ("fines_pct", "fines_pct", "the fines are assumed", "fine|pass|sieve|micron"),
            ("water_table_m", "water_table_m", "no water table is given", "water(?!content)|gw|wt"),
        ):
            if key not in given:
                block.table.assumed(
                    what, f'To read one, set columns = {{ {role} = "..." }} in the study.', like
                )


def _readings(entries: list[Entry], logs: list[Borehole], word: str) -> list[Reading]:
    alike: dict[tuple[object, ...], list[Entry]] = {}
    for entry in entries:
        alike.setdefault((entry.table.path, entry.table.columns), []).append(entry)
    role = "boreholes" if word == "borehole" else "logs of soil units"
    readings = []
    for rows in alike.values():
        sheets = list(dict.fromkeys(entry.table.ledger.sheet for entry in rows))
        readings.append(
            rows[0].table.reading(role, rows=len(rows), sheet=listing(sheets, 3), bounds=None, place="")
        )
    lon, lat = np.array([log.lon for log in logs]), np.array([log.lat for log in logs])
    bounds = bounds_of(lon, lat) if word == "borehole" else None
    place = place_in_words(bounds) if bounds else ""
    readings[-1] = replace(readings[-1], total=len(logs), total_unit="logs", bounds=bounds, place=place)
    return readings
