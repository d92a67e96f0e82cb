"""The times of a table's events, however they are written."""

import re
from datetime import UTC, datetime, timedelta

import numpy as np

from microzone.arrays import Floats
from microzone.readers.table import Table
from microzone.readers.table.ids import name_key
from microzone.readers.table.numbers import plain

UNKNOWN = -1  # what catalogues write for a value that they lack

_ZONES = ("", "utc", "gmt", "ist")
_CLOCKS = tuple(f"{name}_{zone}".strip("_") for zone in _ZONES for name in ("time", "origin_time"))
_DATES = ("date", "datetime", "date_and_time", "origin_date", "event_date", "origin_time", "time")
_WHEN = tuple(f"{name}_{zone}".strip("_") for name in _DATES for zone in _ZONES)
_YEAR = ("year", "yr", "yyyy")
_MONTH = ("month", "mo", "mon", "mth")
_DAY = ("day", "dy", "dd", "da", "d")
_DATE = re.compile(r"(\d{1,4})[-/. ](\d\d?|[A-Za-z]{3,9})[-/. ](\d{1,4})(?:[T, ]+(.*))?")
_CLOCK = re.compile(
    r"(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d*)?)? ?([AP]M)? ?(Z|UTC|GMT|IST|[+-]\d\d:?\d\d)?", re.I
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


def event_times(table: Table) -> np.ndarray:
    """In UTC."""
    if table.find(*_YEAR) and (table.find(*_MONTH) or not table.find(*_WHEN)):
        return _from_parts(table)
    column = table.find(*_WHEN) or table.column("date", "time", "year")
    cells = [_from_serial(plain(cell)) for cell in table.text(column)]
    clock = table.find(*_CLOCKS)
    if clock and clock != column:
        cells = [f"{d.removesuffix(' 00:00:00')} {t}" for d, t in zip(cells, table.text(clock), strict=True)]
    dates = [_DATE.fullmatch(cell.strip()) for cell in cells]
    rule = "it must be a date with the whole year, such as 2001-01-26 or 2001-01-26 03:16:40."
    table.require(dates, column, rule)
    parts = [date.groups() for date in dates if date]
    day_first = _day_first(parts, table, column)
    zone = "IST" if name_key(clock or column).endswith("ist") else ""
    times = [_utc_time(*written, day_first=day_first, usual_zone=zone) for written in parts]
    table.require(times, column, rule)
    return np.array(times, "datetime64[s]")


def _from_serial(cell: str) -> str:
    """A spreadsheet that loses a date's format leaves its count of days."""
    if not re.fullmatch(r"[1-9]\d{4}(\.\d+)?", cell):
        return cell
    return str(datetime(1899, 12, 30) + timedelta(seconds=round(float(cell) * 86_400)))


def _day_first(parts: list[tuple[str, ...]], table: Table, column: str) -> bool:
    in_doubt = [len(first) <= 2 and second.isdigit() and len(year) > 2 for first, second, year, _ in parts]
    pairs = [(int(part[0]), int(part[1])) for part, doubt in zip(parts, in_doubt, strict=True) if doubt]
    if pairs and max(map(max, pairs)) <= 12:
        rule = "it is ambiguous: the day or the month may come first. Write dates as 2001-01-26."
        table.require((not doubt for doubt in in_doubt), column, rule)
    return not pairs or any(first > 12 for first, _ in pairs)


def _utc_time(
    first: str, second: str, third: str, clock: str | None, *, day_first: bool, usual_zone: str
) -> datetime | None:
    year, day = (first, third) if len(first) > 2 else (third, first)
    found = _CLOCK.fullmatch(clock or "0:00")
    if len(year) <= 2 or not found:
        return None
    try:
        month = int(second) if second.isdigit() else _MONTHS.index(second[:3].lower()) + 1
        if len(first) <= 2 and second.isdigit() and not day_first:
            day, month = second, int(first)
        hour, minute, seconds = (int(part or 0) for part in found.groups()[:3])
        hour = hour % 12 + 12 * (found[4].upper() == "PM") if found[4] else hour
        zone = (found[5] or usual_zone).upper().replace("IST", "+0530")
        ahead = datetime.strptime(zone, "%z").utcoffset() if zone[:1] in ("+", "-") else None
        time = datetime(int(year), month, int(day), hour, minute) + timedelta(seconds=seconds)
        time -= ahead or timedelta()
    except (ValueError, OverflowError):
        return None
    return time if time.year <= datetime.now(UTC).year else None


def _from_parts(table: Table) -> np.ndarray:
    """Old events lack their month or day, as 0, -1 or a blank. They go in the middle of what is known."""

    def part(names: tuple[str, ...], first: int, high: float, unknown: float) -> Floats:
        column = table.find(*names)
        values = (
            table.numbers(column, low=UNKNOWN, high=high, blank=True)
            if column
            else np.full(len(table), np.nan)
        )
        return np.where(values >= first, values, unknown)

    year = table.numbers(table.column(*_YEAR), low=100, high=datetime.now(UTC).year + 0.9999)
    named_month = table.find(*_MONTH)
    month = part((*_MONTH, "mm"), 1, 12, 0)
    day = part(_DAY, 1, 31, 15)
    if not month.any():
        table.assumed("events are put at mid-year", "Name the column of months 'month'.", like="^mo|^mn")
    elif not table.find(*_DAY):
        table.notes.append(
            f"{table.path.name}: no column is named 'day', so events are put in the middle of their month. "
            "That makes it harder to tell aftershocks."
        )
    minute = part(("minute", "min", "mn", "mi", *(("mm",) if named_month else ())), 0, 60, 0)
    seconds = (
        3600 * part(("hour", "hh", "hr"), 0, 24, 0) + 60 * minute + part(("second", "sec", "ss"), 0, 61, 0)
    )
    into_year_days = np.where(year % 1 > 0, year % 1 * 365, 182)  # a decimal year says more
    seconds += 86_400 * np.where(month > 0, day - 1, into_year_days)
    months = (np.floor(year) - 1970) * 12 + np.maximum(month - 1, 0)
    return months.astype(int).astype("datetime64[M]") + seconds.astype(int).astype("timedelta64[s]")
