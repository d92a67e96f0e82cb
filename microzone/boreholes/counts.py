"""SPT blow counts as drillers type them: one number, the increments of a drive, or a refusal."""

import re

import numpy as np

from microzone.arrays import Floats
from microzone.readers import soil_columns as shared
from microzone.readers.table import Table
from microzone.readers.table.ids import name_key
from microzone.readers.table.numbers import MISSING, plain
from microzone.results.numbers import listing
from microzone.site.correlations import REFUSAL_N

STOPPED_AT = 50  # blows; a drive is not given up on fewer
_NO_TEST = re.compile(r"(uds|ds|ud|core|cr|ws|nr|nt)\d*")
_PARTIAL = re.compile(r">?(\d+)(?:blows)?(?:/|for|in|\()(\d+(?:[.,]\d+)?)(cm|mm|in|\")?\)?(?:pen\w*)?")
_RULE = "it must be one blow count as measured, such as 12, 2/3/4, >100, 50/10cm or refusal."


def blow_counts(table: Table, column: str) -> Floats:
    cells = table.text(column)
    typed = {row: typed_blows(cell) for row, cell in enumerate(cells) if not cell.isdecimal()}
    table = table.with_cells(column, {row: text for row, text in typed.items() if text is not None})
    table.require(
        (not re.search(r"[^\d.,'+-]|\d-", plain(c)) or c.lower() in MISSING for c in table.text(column)),
        column,
        _RULE,
    )
    return table.numbers(column, low=0, high=1000, blank=True)


def typed_blows(cell: str) -> str | None:
    """The count that a driller's words stand for; "" where no test was made, and None if it is not known.

    >>> [typed_blows(cell) for cell in ("Refusal", "N>50", "50/10cm", "30 for 150 mm", "WOH", "UDS")]
    ['100', '50', '100', '60', '0', '']
    >>> [typed_blows(cell) for cell in ("2/3/4", "N=13", "1,2/3,3,4,5 N=15", "50 (R)", "12 (9)", "3/4")]
    ['7', '13', '15', '100', None, None]
    """
    text = plain(cell).lower().replace(" ", "")
    key = name_key(text)
    if re.fullmatch(r"\d*(r|ref|rf)", key) or re.search("refus|rebound", text):
        return f"{REFUSAL_N:g}"
    if key in ("woh", "wor", "wh", "wr") or re.fullmatch("<[12]", text):  # it sank under its own weight
        return "0"
    if _NO_TEST.fullmatch(key):
        return ""
    if bound := re.fullmatch(r"n?(?:>=?|≥)(\d+)|(\d+)\+", text):
        return bound[1] or bound[2]
    if stated := re.search(r"n=(\d+)(?:\)?$|\(\d+[,/]\d+[,/])", text):
        return stated[1]
    if drive := re.fullmatch(r"\d+,\d+/(\d+),(\d+),(\d+),(\d+)", text):  # six increments of 75 mm
        return str(sum(map(int, drive.groups())))
    if (partial := _partial(text.rpartition("n=")[2])) is not None:
        return f"{_scaled(*partial):.0f}"
    parts = re.split(r"\s*[,;+-]\s*|\s+" if re.search(r"[,;+ -]", plain(cell)) else "/", plain(cell).lower())
    if len(parts) == 3 and not re.fullmatch(r"\d{4}", max(parts, key=len)):  # a date has a year
        count = _from_increments(parts)
        return None if count is None or np.isnan(count) else f"{count:.0f}"
    return None


def _partial(text: str) -> tuple[int, float] | None:
    """The blows of a drive that was given up, and the centimetres that it went."""
    found = _PARTIAL.fullmatch(text)
    if not found or (not found[3] and int(found[1]) < STOPPED_AT):
        return None  # such as 12 (9): an observed count and a corrected one
    driven = float(found[2].replace(",", "."))
    return int(found[1]), driven * {"cm": 1, "mm": 0.1, None: 1 if driven <= 30 else 0.1}.get(found[3], 2.54)


def _scaled(blows: float, driven_cm: float) -> float:
    return min(blows * 30 / max(driven_cm, 0.01), REFUSAL_N)


def _from_increments(cells: list[str]) -> float | None:
    """The 30 cm after the seating drive (IS 2131). NaN is no test, and None a drive that cannot be read."""
    each_cm = 7.5 if len(cells) == 6 else 15
    seating = {2: 0, 6: 2}.get(len(cells), 1)
    drives: list[tuple[float, float] | None] = []
    for cell in cells[: seating + round(30 / each_cm)]:
        text = plain(cell).lower().replace(" ", "")
        if re.fullmatch(r"\d+(\.0+)?", text):
            drives.append((float(text), each_cm))
        elif text in MISSING or _NO_TEST.fullmatch(name_key(text)):
            drives.append(None)
        elif partial := _partial(text):
            drives.append(partial)
        elif (typed := typed_blows(text) if len(text) < 12 and text.count("/") < 2 else None) is None:
            return None
        else:
            drives.append((0, each_cm) if typed == "0" else (float(typed), 0))
    made = [drive for drive in drives if drive]
    counted = [drive for drive in drives[seating:] if drive]
    blows, driven_cm = sum(drive[0] for drive in counted), sum(drive[1] for drive in counted)
    if not made:
        return np.nan
    if driven_cm >= 30:
        return blows
    if made[-1][1] < each_cm or sum(drive[0] for drive in made) >= STOPPED_AT:  # it was given up
        return _scaled(blows, driven_cm) if counted and made[-1][1] else REFUSAL_N
    return None


def with_increments(table: Table, columns: list[str], stated: Floats) -> Floats:
    """The counts that are stated, and elsewhere those of the increments. Where they differ, the lower."""
    drives = [_from_increments(list(cells)) for cells in zip(*map(table.text, columns), strict=True)]
    for row in np.flatnonzero(np.isnan(stated) & [drive is None for drive in drives]).tolist():
        typed = ", ".join(repr(table.text(column)[row][:20]) for column in columns)
        raise table.error(
            f"The increments are {typed}; each must be a number of blows, or a refusal such as 50/10cm. Mend "
            "them, or add a column spt_n.",
            row,
        )
    summed = np.array([np.nan if drive is None else drive for drive in drives])
    differ = (np.abs(summed - stated) > 0.5) & (np.minimum(summed, stated) < STOPPED_AT)
    if differ.any():
        rows = listing([str(table.row_numbers[row]) for row in np.flatnonzero(differ).tolist()])
        table.notes.append(
            f"{shared.source_of(table)}: N is not the sum of the two increments after the seating drive in "
            f"row {rows}. The lower was used."
        )
    return np.where(differ | np.isnan(stated), np.fmin(summed, stated), stated)
