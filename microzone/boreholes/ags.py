"""The AGS exchange format, versions 3 and 4: each group that a log needs, as a table."""

import csv
import re
from dataclasses import dataclass, field
from pathlib import Path

from microzone.boreholes.blocks import Block
from microzone.boreholes.counts import STOPPED_AT, typed_blows
from microzone.boreholes.headings import PLACES
from microzone.errors import InputError
from microzone.readers.table import Table
from microzone.readers.table.ledger import Ledger
from microzone.readers.table.numbers import reading
from microzone.results.numbers import listing
from microzone.site.correlations import REFUSAL_N

_MARK = re.compile(r'\s*("?GROUP"?\s*,\s*"?[A-Z]{4}\b|"\*\*[A-Z?]{4})')
_PLACE = {"LON": "lon", "LAT": "lat", "NATE": "easting", "NATN": "northing"}
_LIMITS = {"PI": "plasticity_index", "LL": "liquid_limit", "PL": "plastic_limit"}
# By group: the role of each field, whose heading is the group's name and this.
_FIELDS = {
    "LOCA": _PLACE,
    "HOLE": _PLACE,
    "GEOL": {"TOP": "top_m", "BASE": "bottom_m", "DESC": "soil"},
    "ISPT": {"TOP": "test_depth_m", "NVAL": "spt_n", "ERAT": "energy_pct"},
    "LLPL": _LIMITS,
    "CLSS": _LIMITS | {"BDEN": "density_t_m3"},
    "GRAG": {"FINE": "fines_pct", "SILT": "silt_pct", "CLAY": "clay_pct"},
    "LDEN": {"BDEN": "density_t_m3"},
    "TRIT": {"CU": "strength_kpa"},
    "IVAN": {"DPTH": "test_depth_m", "IVAN": "strength_kpa"},
    "SHBG": {"PCOH": "strength_kpa", "PHI": "friction_deg"},
    "WSTG": {"DPTH": "water_table_m"},
    "WSTD": {"POST": "water_table_m"},
    "WSTK": {"DEP": "water_table_m"},
}
_SHARED = {"LOCA_ID": "borehole", "HOLE_ID": "borehole", "SAMP_TOP": "test_depth_m"}


@dataclass
class _Group:
    name: str
    headings: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)


def is_ags(text: str) -> bool:
    return bool(_MARK.match(text))


def ags_blocks(text: str, path: Path, notes: list[str]) -> list[Block]:
    groups = _groups(text, path)
    names = tuple(group.name for group in groups)
    blocks = []
    for group in groups:
        roles = _SHARED | {f"{group.name}_{key}": role for key, role in _FIELDS.get(group.name, {}).items()}
        found = {roles[name]: [(0, at)] for at, name in enumerate(group.headings) if name in roles}
        if not (group.name in _FIELDS and group.rows and "borehole" in found):
            continue
        if group.name == "ISPT":
            found["spt_n"] = [(0, _fill_counts(group, path, notes))]
        elif "water_table_m" in found:
            _keep_shallowest(group, found["borehole"][0][1], found["water_table_m"][0][1])
        elif group.name != "GEOL" and not set(found) & set(PLACES):
            _drop_bounds(group, [at for role, [(_, at)] in found.items() if role != "borehole"])
        units = dict(zip(group.headings, group.units, strict=False))
        columns = tuple(f"{name} ({units[name]})" if units.get(name) else name for name in group.headings)
        ledger = Ledger("AGS", group.name, names)
        blocks.append(
            Block(Table(path, columns, group.rows, group.numbers, notes=notes, ledger=ledger), found)
        )
    return blocks


def _groups(text: str, path: Path) -> list[_Group]:
    groups: list[_Group] = []
    for number, line in enumerate(text.split("\n"), 1):  # a value never spans lines
        try:
            cells = [cell.strip() for cell in next(csv.reader([line], skipinitialspace=True), [])]
        except csv.Error:
            raise InputError(
                "The line is damaged. Export the file again.", file=path, place=f"row {number}"
            ) from None
        if not any(cells):
            continue
        kind, rest = cells[0], cells[1:]
        if kind == "GROUP" or kind.startswith("**"):
            groups.append(_Group(kind[2:] if kind != "GROUP" else "".join(rest[:1])))
            continue
        group = groups[-1]
        if kind == "HEADING" or kind.startswith("*"):
            group.headings += [name.lstrip("*?") for name in (rest if kind == "HEADING" else cells) if name]
        elif kind in ("UNIT", "<UNITS>"):
            group.units = rest if kind == "UNIT" else ["", *rest]
        elif kind == "<CONT>" and group.rows:
            group.rows[-1] = [
                f"{a} {b}".strip()
                for a, b in zip(group.rows[-1], ["", *rest, *[""] * len(group.headings)], strict=False)
            ]
        elif kind != "TYPE" and group.name in _FIELDS:
            row, width = rest if kind == "DATA" else cells, len(group.headings)
            if any(row[width:]) or len(row) < width:
                raise InputError(
                    f"The row has {len(row)} values, but group {group.name} has {width} headings. Export the "
                    "file again.",
                    file=path,
                    place=f"row {number}",
                )
            group.rows.append(row[:width])
            group.numbers.append(number)
    return groups


def _fill_counts(group: _Group, path: Path, notes: list[str]) -> int:
    """Fills an empty ISPT_NVAL from the other fields of its test. Returns its place."""
    if "ISPT_NVAL" not in group.headings:
        group.headings.append("ISPT_NVAL")
        group.rows = [[*row, ""] for row in group.rows]
    at, refusals, unread = group.headings.index("ISPT_NVAL"), [], []
    for number, row in zip(group.numbers, group.rows, strict=True):
        if row[at]:
            continue
        fields = dict(zip(group.headings, row, strict=True))
        row[at] = _count_of(fields)
        blows = " ".join(fields.get(f"ISPT_{key}", "") for key in ("REP", "REM", "MAIN", "SEAT"))
        if not row[at] and any(int(count) >= 25 for count in re.findall(r"(?<![/\d.])\d{1,4}\b", blows)):
            row[at] = f"{REFUSAL_N:g}"
            refusals.append(str(number))
        elif not row[at]:
            unread.append(str(number))
    if refusals:
        notes.append(
            f"{path.name}: a drive that was given up, and has no ISPT_NVAL, counts as a refusal: row "
            f"{listing(refusals)}."
        )
    if unread:
        notes.append(f"{path.name}: left out, having no blow count in ISPT_NVAL: row {listing(unread)}.")
    return at


def _count_of(fields: dict[str, str]) -> str:
    """N from the reported result, the test drive or its four increments; "" if none of them gives it."""
    reported, main = fields.get("ISPT_REP", ""), fields.get("ISPT_MAIN", "")
    if count := reported if reported.isdecimal() else typed_blows(reported):
        return count
    increments = [fields.get(f"ISPT_INC{part}", "") for part in (3, 4, 5, 6)]
    if not main and all(map(str.isdecimal, increments)):
        main = str(sum(map(int, increments)))
    driven = fields.get("ISPT_NPEN", "")
    is_whole = reading(driven, ".") in (450, 0.45) if driven else main.isdecimal() and int(main) < STOPPED_AT
    return main if is_whole else ""


def _keep_shallowest(group: _Group, name: int, depth: int) -> None:
    best: dict[str, int] = {}
    for at, row in enumerate(group.rows):
        if re.fullmatch(r"\d+\.?\d*", row[depth]):
            first = best.setdefault(row[name], at)
            if float(row[depth]) < float(group.rows[first][depth]):
                best[row[name]] = at
    for at, row in enumerate(group.rows):
        row[depth] = row[depth] if best.get(row[name]) == at else ""


def _drop_bounds(group: _Group, places: list[int]) -> None:
    """A result past the range of the apparatus, such as >120, is taken at that bound."""
    for row in group.rows:
        for at in places:
            row[at] = row[at].lstrip("<>= ")
