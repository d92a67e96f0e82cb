"""A table of recorded motions: a row for each earthquake and station, or for each of their channels."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from microzone.arrays import Floats, Ints
from microzone.errors import InputError
from microzone.gmpe.context import DISTANCES, Context
from microzone.gmpe.records import Records
from microzone.imt import G_CM_S2, parse_imt
from microzone.readers.table import Table, read_table
from microzone.readers.text import AnyPath
from microzone.results.reading import Reading

# Each field of the context: the names that it goes by, its limits and its unit.
_FIELDS: dict[str, tuple[tuple[str, ...], float, float, str]] = {
    "magnitude": (("mw", "mag", "m", "ml"), -2, 9.6, ""),
    "rhyp_km": (
        ("rhyp", "rhypo", "rhypo_km", "hypocentral_distance_km", "distance_km", "distance"),
        0,
        3000,
        "km",
    ),
    "rrup_km": (("rrup", "rupture_distance_km"), 0, 3000, "km"),
    "rjb_km": (("rjb",), 0, 3000, "km"),
    "repi_km": (("repi", "epicentral_distance_km"), 0, 3000, "km"),
    "depth_km": (("depth", "hypo_depth", "focal_depth_km"), 0, 700, "km"),
    "ztor_km": (("ztor",), 0, 700, "km"),
    "rake_deg": (("rake",), -180, 360, ""),
    "dip_deg": (("dip",), 1, 90, ""),
    "vs30": (("vs30_m_s", "vs30_proxy_m_s"), 50, 5000, "m/s"),
}
_MOTION = re.compile(r"(pga|pgv|p?sa[\s_(]*\d+(?:[.p]\d+)?s?\)?)(.*)")
_ACCELERATIONS = {
    "g": 1.0,
    "%g": 0.01,
    "mg": 0.001,
    "cms2": 1 / G_CM_S2,
    "gal": 1 / G_CM_S2,
    "ms2": 100 / G_CM_S2,
}
_VELOCITIES = {"cms": 1.0, "ms": 100.0, "mms": 0.1}
# Three times any ever recorded, because simulations can exceed the records.
_STRONGEST = {"PGA": 15.0, "PGV": 1500.0, "SA": 50.0}
_VERTICAL = re.compile(r".{0,2}z|v|vt|ver.*|ud\d?|u-d|up", re.IGNORECASE)
_UNIT_GAP = 30.0  # units differ by 100 or 1,000; records like each other seldom do by 10


def read_records(
    path: AnyPath, defaults: Mapping[str, float] | None = None, readings: list[Reading] | None = None
) -> Records:
    """`defaults` gives fields of the context, such as the magnitude, for a table that has no such column.
    The account of the reading joins `readings`."""
    table = read_table(path, expect=["magnitude", "event", "pga_g", *DISTANCES])
    notes: list[str] = []
    if channel := table.find("channel", "component"):
        horizontal = np.array([not _VERTICAL.fullmatch(name) for name in table.text(channel)])
        if not horizontal.any():
            raise table.error("Every row is vertical; the models are for horizontal motion.", column=channel)
        if not horizontal.all():
            notes.append(f"{np.sum(~horizontal)} rows of vertical motion were left out.")
        table = table.without(~horizontal, "vertical motion")
    fields, motions = _fields(table, defaults or {}, notes), _motions(table, notes)
    events = _events(table, fields["magnitude"], notes)
    station = table.find("station", "code", "station_code", "site")
    stations = np.array(table.text(station) if station else [""] * len(table))
    records = Records(events, stations, Context(**fields), motions)
    for imt in motions:
        _refuse_mixed_units(table, records, imt)
    if channel and station:
        records = _one_for_each_station(records, notes)
    for name, like in (("vs30", "vs30|^vs"), ("depth_km", "depth"), ("rake_deg", "rake|mechanism")):
        if name not in fields:
            table.assumed(f"no record has a {name}", f"If one of them holds it, name it {name}.", like=like)
    if readings is not None:
        of = f"records of {len(set(records.events))} earthquakes"
        readings.append(table.reading("records", total=len(records), total_unit=of))
    return replace(records, notes=(*table.notes, *notes))


def _fields(table: Table, defaults: Mapping[str, float], notes: list[str]) -> dict[str, Floats]:
    fields = {}
    for name, (aliases, low, high, unit) in _FIELDS.items():
        if column := table.find(name, *aliases):
            table.use(name, column)
            fields[name] = table.numbers(column, low=low, high=high, unit=unit)
            if name in defaults:
                notes.append(f"The table's {column} is used, not the {defaults[name]:g} given beside it.")
        elif name in defaults:
            if not low <= defaults[name] <= high:
                raise InputError(f"The {name} given is {defaults[name]:g}; it must be from {low} to {high}.")
            fields[name] = np.full(len(table), float(defaults[name]))
    has = f"Its columns are: {', '.join(table.columns[:20])}."
    if "magnitude" not in fields:
        raise table.error(
            f"There is no column 'magnitude'. Add it, or for one earthquake give --magnitude. {has}"
        )
    if not fields.keys() & DISTANCES.keys():
        raise table.error(f"There is no distance. Add one of the columns {', '.join(DISTANCES)}. {has}")
    if "depth_km" in fields and "repi_km" in fields:
        fields.setdefault("rhyp_km", np.hypot(fields["repi_km"], fields["depth_km"]))
    return fields


def _motions(table: Table, notes: list[str]) -> dict[str, Floats]:
    motions: dict[str, Floats] = {}
    for column in table.columns:
        if not (match := _MOTION.fullmatch(column.strip().lower())):
            continue
        imt = parse_imt(re.sub(r"(?<=\d)p", ".", match[1]))
        units = _VELOCITIES if imt == "PGV" else _ACCELERATIONS
        unit = _unit_key(match[2]) or _unit_column(table, column)
        if unit not in units:
            notes.append(f"The column {column!r} was left out: it is in no unit that we know for {imt}.")
            continue
        if imt in motions:
            raise table.error(f"Two columns give {imt}, perhaps in different units. Keep one.", column=column)
        table.use(imt, column)
        values = table.numbers(column, blank=True) * units[unit]
        table.require(~(values <= 0), column, "a motion must be above zero. Leave it empty if it is unknown.")
        rule = (
            "no earthquake has been so strong. Are units mixed? Put all rows in the unit of "
            "the column's name."
        )
        table.require(~(values > _STRONGEST[imt.partition("(")[0]]), column, rule)
        if np.isfinite(values).any():
            motions[imt] = values
    if not motions:
        raise table.error(
            "There is no column of motion with values in it. Name one with its unit, as in pga_g, pga_cm_s2, "
            "pgv_cm_s or sa_1.0_g. "
            f"Its columns are: {', '.join(table.columns[:20])}."
        )
    return motions


def _unit_key(text: str) -> str:
    key = re.sub(r"[^a-z0-9%]", "", text.lower().replace("²", "2")).replace("sec", "s")
    return key.replace("ss", "s2").replace("gals", "gal")


def _unit_column(table: Table, column: str) -> str:
    if not (named := table.find("unit", "units")):
        raise table.error(
            "The column has no unit. Put it in the name, as in pga_g or pga_cm_s2.", column=column
        )
    cells = table.text(named, blank=False)
    rule = f"the first row is in {cells[0]!r}, so units are mixed. Put all rows in one unit."
    table.require([_unit_key(cell) == _unit_key(cells[0]) for cell in cells], named, rule)
    return _unit_key(cells[0])


def _events(table: Table, magnitude: Floats, notes: list[str]) -> np.ndarray:
    if not (column := table.find("event", "event_id", "earthquake", "eqid")):
        notes.append("The table has no column 'event'. Rows of the same magnitude count as one earthquake.")
        return np.array([f"M {value:g}" for value in magnitude])
    events = np.array(table.text(column, blank=False))
    _, first, which = np.unique(events, return_index=True, return_inverse=True)
    rule = (
        "an earlier row gives this earthquake another magnitude. Give each earthquake one name "
        "and one magnitude."
    )
    table.require(magnitude == magnitude[first][which], column, rule)
    return events


def _refuse_mixed_units(table: Table, records: Records, imt: str) -> None:
    """Rows in another unit stand apart from the rest, once magnitude and distance are allowed for."""
    rows = np.flatnonzero(np.isfinite(records.motions[imt]))
    if rows.size < 12:
        return
    m, r = records.context.magnitude[rows], records.context[records.distance][rows]
    design, y = (
        np.column_stack([np.ones(rows.size), m, m**2, np.log(r + 1), r]),
        np.log(records.motions[imt][rows]),
    )
    weights = np.ones(rows.size)
    for _ in range(20):  # least absolute deviations, so that the odd rows do not pull the trend to themselves
        residuals = y - design @ np.linalg.lstsq(design * weights[:, None], y * weights)[0]
        weights = 1 / np.sqrt(np.maximum(np.abs(residuals), 0.05))
    order = np.argsort(residuals)
    gap = int(np.argmax(np.diff(residuals[order])))
    if residuals[order[gap + 1]] - residuals[order[gap]] > np.log(_UNIT_GAP):
        odd = min(order[: gap + 1], order[gap + 1 :], key=len)
        times = np.exp(abs(np.median(residuals[odd]) - np.median(np.delete(residuals, odd))))
        raise table.error(
            f"The {imt} of {odd.size} row{'s' if odd.size > 1 else ''}, from this one on, is about "
            f"{times:,.0f} times off that of "
            "the others. Are units mixed? Put all rows in one unit, or remove the faulty ones.",
            int(rows[odd.min()]),
        )


def _one_for_each_station(records: Records, notes: list[str]) -> Records:
    names = [
        f"{e}\n{s or row}" for row, (e, s) in enumerate(zip(records.events, records.stations, strict=True))
    ]
    _, first, which = np.unique(names, return_index=True, return_inverse=True)
    if first.size < len(records):
        notes.append(f"Horizontal channels were joined by their geometric mean, into {first.size} records.")
    order = np.argsort(first)
    motions = {imt: _geometric_means(values, which)[order] for imt, values in records.motions.items()}
    return replace(records.select(np.isin(np.arange(len(records)), first)), motions=motions)


def _geometric_means(values: Floats, which: Ints) -> Floats:
    known = np.isfinite(values)
    with np.errstate(invalid="ignore"):
        return np.exp(np.bincount(which, np.where(known, np.log(values), 0)) / np.bincount(which, known))
