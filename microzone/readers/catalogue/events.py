"""A table of earthquakes as a catalogue."""

import re

import numpy as np

from microzone.arrays import Bools, Floats
from microzone.readers.catalogue.isc import with_one_magnitude
from microzone.readers.catalogue.scales import SCALE
from microzone.readers.catalogue.times import UNKNOWN, event_times
from microzone.readers.table import Table
from microzone.readers.table.degrees import LAT_NAMES, LON_NAMES
from microzone.readers.table.numbers import MISSING
from microzone.results.reading import Reading
from microzone.sources.catalogue.events import Catalogue

_MAGNITUDE = ("magnitude", "mag", "m")
_MOMENT = ("mw", "mag_mw", "magnitude_mw", "moment_magnitude", "moment_magnitude_mw")
_SCALE = ("mag_type", "magnitude_type", "nmag_type", "scale")
_DEPTH = ("depth", "depth_km", "depth_in_km", "focal_depth", "focal_depth_km", "hypo_depth", "dep")
_ROUGH = re.compile(r"(?:~|>=?|≥) ?(\d\.?\d*)|(\d\.?\d*) ?- ?(\d\.?\d*)")
_LABELLED = re.compile(r"(?:(m[a-z]*)[ :=]*)?(\d(?:[.,]\d*)?) ?[\[(]?(m\w*)?[\])]?", re.IGNORECASE)
# In QuakeML's words, and in the ISC's codes: known, suspected, felt, damaging, induced, or of unknown kind.
_EARTHQUAKES = ("earthquake", "ke", "se", "fe", "de")
_PERHAPS = ("", "not reported", "induced or triggered event", "reservoir loading", "ki", "si", "uk")


def catalogue_from(table: Table, readings: list[Reading] | None = None) -> tuple[Catalogue, list[str]]:
    """The events, and what the user should be warned of. The account of the reading joins `readings`."""
    table = with_one_magnitude(table)
    if kind := table.find("event_type", "type"):
        kinds = [word.lower() for word in table.peek(kind)]
        if not set(kinds).isdisjoint(_EARTHQUAKES):
            table.use("kind of event", kind)
            table = _keep(table, np.isin(kinds, _EARTHQUAKES + _PERHAPS), "that are not earthquakes")
    places = zip(table.text(table.column(*LON_NAMES)), table.text(table.column(*LAT_NAMES)), strict=True)
    located = [lon.lower() not in MISSING and lat.lower() not in MISSING for lon, lat in places]
    table = _keep(table, np.array(located), "with no epicentre")
    mag, scale = _magnitudes(table)
    known = ~np.isnan(mag)
    table = _keep(table, known, "with no magnitude")
    lon, lat = table.lonlat(worldwide=True)
    events = Catalogue(event_times(table), lon, lat, _depths_km(table), mag[known], scale[known])
    if np.isnan(events.depth_km).all():
        table.assumed("no event has a depth", "Give depths in km, in a column 'depth'.", like="dep|^[hz]$")
    if (events.scale == "").all():
        remedy = "Name the scales (Mw, mb, Ms or ML) in a column 'mag_type'."
        table.assumed("the magnitudes are taken as Mw", remedy, like="type|scale|^m[wbs]|m[wbs]$")
    if readings is not None:
        span = f"event{'s' if len(events) > 1 else ''} from {events.year.min()} to {events.year.max()}"
        sizes = f"of magnitude {events.mag.min():.1f} to {events.mag.max():.1f}"
        readings.append(table.reading("catalogue", total=len(events), total_unit=f"{span}, {sizes}"))
    return events, table.notes


def _keep(table: Table, kept: Bools, others: str) -> Table:
    if not kept.any():
        raise table.error(f"It has only rows {others}. Check that it is a list of earthquakes.")
    if not kept.all():
        first = f"{table.row_word} {table.row_numbers[int(kept.argmin())]}"
        table.notes.append(
            f"{table.path.name}: rows {others} are left out ({(~kept).sum():,}, from {first})."
        )
    return table.without(~kept, f"events {others}")


def _depths_km(table: Table) -> Floats:
    """Published catalogues hold a few impossible depths. Many of them mean a wrong unit."""
    if not (column := table.use("depth", table.find(*_DEPTH))):
        return np.full(len(table), np.nan)
    depth_km = table.numbers(column, unit="km", blank=True)
    impossible = (depth_km < -10) | (depth_km > 700)
    if impossible.mean() > 0.01:
        table.require(~impossible, column, "it must be in km below the surface, up to 700. Check its unit.")
    if impossible.any():
        first = table.row_numbers[int(impossible.argmax())]
        table.notes.append(
            f"{table.path.name}: impossible depths count as unknown ({impossible.sum()}, from row {first})."
        )
    return np.where(impossible | (depth_km == UNKNOWN), np.nan, np.maximum(depth_km, 0))  # some are in hills


def _magnitudes(table: Table) -> tuple[Floats, np.ndarray]:
    """Each event's best magnitude: Mw, else the general column, else Ms, mb or ML."""
    mag, scale = np.full(len(table), np.nan), np.full(len(table), "", "U16")
    found = [
        (table.find(*_MOMENT), "Mw"),
        (table.find(*_MAGNITUDE), ""),
        *((table.find(name, f"mag_{name}", f"magnitude_{name}"), name) for name in ("Ms", "mb", "ML")),
    ]
    if not any(column for column, _ in found):
        table.column(*_MAGNITUDE, *_MOMENT)
    for column, name in found:
        if column and np.isnan(mag).any():
            lacking = np.flatnonzero(np.isnan(mag))
            rest, labels = _unlabelled(table.take(lacking), column)
            values = _unqualified(rest, column).numbers(column, low=-3, high=9.7, blank=True)
            table.use(name or "magnitude", column)
            named = None if name else table.use("scale", _scale_column(table))
            stated = rest.text(named) if named else [name] * len(rest)
            use = ~np.isnan(values) & (values != UNKNOWN) & (values != 0)
            mag[lacking[use]] = values[use]
            scale[lacking[use]] = np.where(np.array(labels) == "", stated, labels)[use]
    return mag, scale


def _scale_column(table: Table) -> str | None:
    """The one that is headed so, or else the only one whose values are names of scales."""
    if column := table.find(*_SCALE):
        return column
    found = []
    for at, name in enumerate(table.columns):
        cells = [row[at] for row in table.rows[:: len(table) // 500 + 1] if row[at]]
        if cells and sum(map(bool, map(SCALE.fullmatch, cells))) > len(cells) / 2:
            found.append(name)
    if found[1:]:
        raise table.error(
            f"The columns {found[0]!r} and {found[1]!r} both name magnitude scales. Rename the one that goes "
            "with the magnitudes to 'mag_type'."
        )
    return found[0] if found else None


def _unlabelled(table: Table, column: str) -> tuple[Table, list[str]]:
    """Some lists put the scale in the cell, as "4.5[ML]" or "Mw 6.1". Also gives each row's scale."""
    changed, labels = {}, [""] * len(table)
    for row, cell in enumerate(table.peek(column)):
        if (found := _LABELLED.fullmatch(cell)) and (label := found[3] or found[1]):
            changed[row] = found[2]
            labels[row] = label if SCALE.fullmatch(label) else ""
    return table.with_cells(column, changed), labels


def _unqualified(table: Table, column: str) -> Table:
    """Old events have magnitudes such as "~7.7", ">=7.6" and "6.0-7.0"."""
    rough = {
        row: f"{np.mean([float(part) for part in found.groups() if part]):.2f}"
        for row, cell in enumerate(table.peek(column))
        if (found := _ROUGH.fullmatch(cell))
    }
    if rough:
        table.notes.append(
            f"{table.path.name}: {len(rough)} magnitudes are rough. A bound is taken as written, and a range "
            "at its middle."
        )
    return table.with_cells(column, rough)
