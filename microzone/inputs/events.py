"""The earthquake of a scenario, however it was asked for."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pydantic import ValidationError

from microzone.engine.job import Job
from microzone.errors import InputError
from microzone.gmpe.tree import ACTIVE
from microzone.inputs.rock.earthquakes import OFF_THE_MAP_KM, find_earthquake, make_earthquake
from microzone.inputs.rock.india import zone_near
from microzone.readers.shakemap_grid import ShakeMap
from microzone.readers.table import Table, read_table
from microzone.readers.table.degrees import LAT_NAMES, LON_NAMES
from microzone.readers.usgs_event import read_usgs_event
from microzone.results.numbers import listing
from microzone.results.reading import Reading
from microzone.results.result import Record
from microzone.sources.earthquake import Earthquake
from microzone.sources.relations import WELLS_COPPERSMITH_1994
from microzone.study.earthquakes import EarthquakeSettings
from microzone.study.messages import explain
from microzone.study.schema import Study

# An id, a USGS GeoJSON file, or the keys of a study's [[earthquakes]].
Event = str | os.PathLike[str] | Mapping[str, Any]

MOST_EVENTS = 10_000
FARTHEST_KM = 2000
_SAME_EVENT_KM = 100
_MIDDLE_OF_INDIA = (79.0, 22.0)
_NUMBERS = {
    "magnitude": ("mag", "mw"),
    "depth_km": ("depth",),
    "strike_deg": ("strike",),
    "dip_deg": ("dip",),
    "rake_deg": ("rake",),
    "length_km": ("length",),
    "top_km": (),
    "bottom_km": (),
}


@dataclass(frozen=True, eq=False)
class EventScope:
    """What an earthquake is read for. A study of districts has no centre until its earthquake is known."""

    study: Study
    record: Record
    centre: tuple[float, float] = _MIDDLE_OF_INDIA

    @classmethod
    def of(cls, job: Job) -> "EventScope":
        return cls(job.study, job.record, job.city.centre)


def shakemap_event(scope: EventScope, shakemap: ShakeMap, event: Event | None) -> Earthquake:
    """The earthquake in the grid's heading, unless a fuller account of it is given."""
    keys = shakemap.event
    scope.record.read(shakemap.reading)
    if event is None:
        off_the_map = zone_near(keys["lon"], keys["lat"], keys["depth_km"])[1] > OFF_THE_MAP_KM
        return _described(scope, keys | {"region": ACTIVE if off_the_map else None}, shakemap.path, None)
    found = choose_event(scope, event)
    apart_km = _distance_km(found, (keys["lon"], keys["lat"]))
    if apart_km > _SAME_EVENT_KM + found.depth_km or abs(found.magnitude - keys["magnitude"]) > 1:
        raise InputError(
            f"It shows Mw {keys['magnitude']:g}, {apart_km:,.0f} km from {found.name}, so they are two "
            "earthquakes. Give --shakemap alone, or with its own earthquake.",
            file=shakemap.path,
        )
    return found


def check_shakemap_meets(job: Job, shakemap: ShakeMap) -> None:
    lon, lat = shakemap.grid.lon, shakemap.grid.lat
    outline = shapely.transform(job.city.outline, lambda xy: np.column_stack(job.city.grid.to_lonlat(*xy.T)))
    if not outline.intersects(shapely.box(lon[0], lat[0], lon[-1], lat[-1])):
        raise InputError(
            f"It covers longitudes {lon[0]:g} to {lon[-1]:g} and latitudes {lat[0]:g} to {lat[-1]:g}, which "
            f"misses {job.study.name}. Check the file, or give the earthquake without --shakemap.",
            file=shakemap.path,
        )


def choose_event(scope: EventScope, event: Event) -> Earthquake:
    if isinstance(event, Mapping):
        return _described(scope, event, None, None)
    path = Path(event)
    if path.suffix.lower() == ".xml":
        raise InputError(
            "If this is a ShakeMap grid, name it with --shakemap in place of --event.", file=path
        )
    if path.suffix.lower() not in (".json", ".geojson"):
        return _known(scope, os.fspath(event))
    notes: list[str] = []
    keys = read_usgs_event(path, notes)
    scope.record.warn(*(f"{path.name}: {note}" for note in notes))
    stated: dict[str, str] = {
        key: str(keys[key]) for key in ("magnitude", "lon", "lat", "depth_km") if key in keys
    }
    scope.record.read(Reading("earthquake", path.name, "USGS GeoJSON", sample=(stated,)))
    return _described(scope, keys, path, None)


def read_events(scope: EventScope, path: Path) -> list[Earthquake]:
    """Each row names a known earthquake by `id`, or gives its magnitude, place and depth."""
    table = read_table(path, expect=["id", "event", "magnitude"])
    if not 0 < len(table) <= MOST_EVENTS:
        raise table.error(f"It has {len(table):,} earthquakes; a batch takes from 1 to {MOST_EVENTS:,}.")
    texts = {
        "id": table.find("id", "event"),
        **{key: table.find(key) for key in ("name", "mechanism", "region")},
    }
    columns: dict[str, Any] = {key: table.text(found) for key, found in texts.items() if found}
    for key, others in _NUMBERS.items():
        if found := table.find(key, *others):
            values = table.numbers(found, blank=True, unit="km" if key.endswith("_km") else "")
            columns[key] = [None if np.isnan(x) else x for x in values.tolist()]
    if "magnitude" not in columns:
        table.column("id", "event", "magnitude")
    rows = [
        {key: cells[row] for key, cells in columns.items() if cells[row] not in (None, "")}
        for row in range(len(table))
    ]
    placed = [table.text(found) for found in (table.find(*LON_NAMES), table.find(*LAT_NAMES)) if found]
    described = [
        row
        for row, keys in enumerate(rows)
        if "id" not in keys or keys.keys() - {"id", "name"} or any(c[row] for c in placed)
    ]
    for row in described:
        if "id" in rows[row] and not ("magnitude" in rows[row] and any(cells[row] for cells in placed)):
            raise table.error(
                "A row either names a known earthquake, with no figures, or gives its own magnitude, lon, "
                "lat and depth. Clear the figures, or give all four.",
                row,
            )
    if described:
        for row, lon, lat in zip(described, *table.take(described).lonlat(), strict=True):
            rows[row] = {
                "id": f"row-{table.row_numbers[row]}",
                **rows[row],
                "lon": float(lon),
                "lat": float(lat),
            }
    _warn_of_unused(scope, table)
    scope.record.warn(*table.notes)
    scope.record.read(table.reading("earthquakes"))
    for row in described:  # placing thousands of ruptures is slow, so every row is checked first
        try:
            _checked(rows[row])
        except InputError as error:
            raise table.error(str(error), row) from None
    events: dict[str, Earthquake] = {}
    for row, keys in enumerate(rows):
        place = f"row {table.row_numbers[row]}"
        if "lon" in keys:
            event = _described(scope, keys, path, place)
        else:
            try:
                event = _known(scope, keys["id"])
                event = replace(event, name=keys.get("name", event.name))
            except InputError as error:
                raise table.error(str(error), row) from None
        if events.setdefault(event.id, event) is not event:
            raise table.error(f"The id {event.id!r} is a duplicate. Give each earthquake its own.", row)
    return list(events.values())


def _warn_of_unused(scope: EventScope, table: Table) -> None:
    names = chain(
        ("id", "event", "name", "mechanism", "region"), _NUMBERS, *_NUMBERS.values(), LON_NAMES, LAT_NAMES
    )
    used = {table.find(name) for name in names}
    if unused := [column for column in table.columns if column not in used]:
        scope.record.warn(f"{table.path.name}: these columns are not used: {listing(unused, 10)}.")
    scale = table.find("magType")
    if others := sorted(
        {word for word in table.text(scale) if word[:2].lower() not in ("mw", "")} if scale else ()
    ):
        scope.record.warn(f"{table.path.name}: magnitudes in {listing(others)} are used as if they were Mw.")


def _known(scope: EventScope, id_: str) -> Earthquake:
    event = find_earthquake(scope.study, id_, scope.centre)
    if event.place is None and event.id not in (
        *scope.study.hazard.deterministic,
        *(e.id for e in scope.study.earthquakes),
    ):
        scope.record.warn(
            f"The {event.name} has no known place, and was chosen for another city. It is put "
            f"{event.distance_km:g} km from here."
        )
    return event


def _checked(keys: Mapping[str, Any]) -> EarthquakeSettings:
    if "length_km" in keys and "strike_deg" not in keys:
        raise InputError("A rupture's length needs its strike too. Give the strike, or drop the length.")
    if isinstance(keys.get("depth_km"), int | float) and keys["depth_km"] >= 1000:
        raise InputError(f"The depth is {keys['depth_km']:g} km, which looks like metres. Divide it by 1000.")
    if "lon" in keys and "depth_km" not in keys and "top_km" not in keys:
        raise InputError("The earthquake has no depth. Give one in km; 10 to 35 is usual in the crust.")
    if isinstance(keys.get("lat"), int | float) and 90 < keys["lat"] < 100:
        raise InputError(
            f"The latitude is {keys['lat']:g}, so it looks swapped with the longitude. Swap them."
        )
    try:
        return EarthquakeSettings.model_validate({"id": "event", **keys})
    except ValidationError as error:
        raise explain(error, "", "", EarthquakeSettings, "the earthquake")[0] from None


def _described(
    scope: EventScope, given: Mapping[str, Any], file: Path | None, place: str | None
) -> Earthquake:
    keys = {key: value for key, value in given.items() if value is not None}
    try:
        settings = _checked(keys)
        if not settings.name and settings.lon is not None and settings.lat is not None:
            name = f"Mw {settings.magnitude:g} at {settings.lat:.2f}°N {settings.lon:.2f}°E"
            settings = settings.model_copy(update={"name": f"{keys['id']}: {name}" if "id" in keys else name})
        usual_km = float(WELLS_COPPERSMITH_1994["all", "subsurface_length"].size(settings.magnitude))
        if settings.length_km and not 1 / 4 < settings.length_km / usual_km < 4:
            scope.record.warn(
                f"{settings.name} is {settings.length_km:g} km long; about {usual_km:.0f} km is usual."
            )
        event = make_earthquake(settings, scope.centre)
        if not scope.study.districts and (far_km := _distance_km(event, scope.centre)) > FARTHEST_KM:
            raise InputError(
                f"The earthquake is {far_km:,.0f} km from {scope.study.name}; the limit is "
                f"{FARTHEST_KM:,} km. No model holds so far away. If it should be nearer, check its "
                "longitude and latitude."
            )
    except InputError as error:
        raise InputError(str(error), file=file, place=place) from None
    return event


def distance_km(job: Job, event: Earthquake) -> float:
    """From the rupture to the city's centre."""
    return _distance_km(event, job.city.centre)


def _distance_km(event: Earthquake, place: tuple[float, float]) -> float:
    return float(event.distances_km(*np.array(place)[:, None])["rrup_km"][0])
