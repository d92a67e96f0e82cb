"""A study's own sources, from its tables and from the files that they name."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pydantic import ValidationError

from microzone.engine.job import Job
from microzone.errors import InputError
from microzone.inputs.rock.earthquakes import fault_surface, region_of_zone
from microzone.inputs.rock.india import zone_near
from microzone.readers.formats import format_of
from microzone.readers.table import Table, read_table
from microzone.results.reading import Reading
from microzone.sources import recurrence
from microzone.sources.geometry import Area, Line, Points
from microzone.sources.recurrence import Recurrence
from microzone.sources.scaling import usual_scaling
from microzone.sources.source import Geometry, Plane, Source, flaw
from microzone.sources.surface import Surface
from microzone.study.sources import SourceSettings

MOST_FEATURES = 5000
_STEP = 0.1
_FILE_KEYS = {"path", "layer", "crs", "source", "licence", "grade"}
_WORDS = ("name", "kind", "region", "recurrence", "dip_direction", "scaling")
_NUMBERS = (
    *("weight", "a", "annual_rate", "slip_rate_mm_yr", "b", "m_min", "m_max", "aspect_ratio"),
    *("strike_deg", "dip_deg", "rake_deg", "depth_km", "top_km", "bottom_km"),
)
_BORROWED = (
    "Some of the study's sources state no tectonic region, dip or rake, and take those of the India zone "
    "where they lie. The GeoPackage's sources layer shows each one's region."
)
_KINDS = {0: ("point",), 1: ("fault", "line"), 2: ("area",)}  # by dimension; the first is the default


def read_own_sources(job: Job) -> list[Source]:
    sources = []
    for number, given in enumerate(job.study.sources, 1):
        if given.path is None:
            sources.append(make_source(given, f"Source {number}", job))
        elif given.path.suffix.lower() in (".xml", ".nrml"):
            sources += (found := _from_nrml(given, given.path))
            job.record.read(Reading("sources", given.path.name, "NRML", rows=len(found), row_word="source"))
        else:
            sources += _from_file(given, given.path, job)
        job.credit("seismic sources", given.provenance(given.path), given.path)
    return [source for source in sources if len(source.recurrence.magnitudes)]


def _from_nrml(given: SourceSettings, path: Path) -> list[Source]:
    from microzone.readers.nrml import read_nrml_sources

    if unused := sorted(given.model_fields_set - _FILE_KEYS - {"weight", "region"}):
        message = (
            f"An NRML file describes its sources whole, so {unused[0]} would be ignored. Remove that key."
        )
        raise InputError(message, file=path)
    sources = [found.source.weighted(given.weight) for found in read_nrml_sources(path)]
    return [replace(source, region=given.region or source.region) for source in sources]


def _from_file(given: SourceSettings, path: Path, job: Job) -> list[Source]:
    if format_of(path).family == "table":
        table = read_table(path, expect=("lon", "lat"), sheet=given.layer)
        shapes = shapely.points(*table.lonlat())
    else:
        from microzone.readers.vector import read_vector

        wanted = {"fault": "line", "line": "line", "area": "polygon"}.get(given.kind or "", "point")
        kinds: Any = (wanted,) if given.kind else ("point", "line", "polygon")
        vector = read_vector(path, kinds=kinds, layer=given.layer, crs=given.crs)
        table, shapes = vector.table, vector.to(4326)
    shared = given.model_dump(exclude_unset=True, exclude=_FILE_KEYS)
    if given.kind == "grid":
        sources = [_grid(shared, table, shapes, job)]
    elif len(table) > MOST_FEATURES:
        raise table.error(
            f'It has {len(table):,} sources; the limit is {MOST_FEATURES:,}. Is it kind = "grid"?'
        )
    else:
        rows = zip(_own_keys(table), shapes, strict=True)
        sources = [_feature(shared | keys, shape, table, row, job) for row, (keys, shape) in enumerate(rows)]
    like = "dip|rake|strike|depth|top|bottom|region|tecton|mmin|minmag|weight|slip"
    remedy = "A column is read only if it is headed as a key of [[sources]], such as depth_km or dip_deg."
    table.assumed("what a source does not state is assumed", remedy, like)
    job.record.warn(*table.notes)
    job.record.read(table.reading("sources"))
    return sources


def _own_keys(table: Table) -> list[dict[str, Any]]:
    columns: dict[str, list[Any]] = {key: table.text(key) for key in _WORDS if table.find(key)}
    for key in ("kind", "recurrence", "scaling"):
        if key in columns:
            columns[key] = [word.lower() for word in columns[key]]
    for key in filter(table.find, _NUMBERS):
        columns[key] = table.numbers(key, blank=True, unit="km" if key.endswith("_km") else "").tolist()
    # NaN, the one value that is not equal to itself, is an empty cell.
    return [{k: v for k, c in columns.items() if (v := c[row]) != "" and v == v} for row in range(len(table))]


def _validated(keys: dict[str, Any], table: Table, row: int | None) -> SourceSettings:
    try:
        return SourceSettings.model_validate(keys)
    except ValidationError as error:
        first = error.errors()[0]
        rule = first["msg"].removeprefix("Value error, ")
        if first["loc"]:
            rule = f"{first['loc'][0]} is {first['input']!r}. {rule.rstrip('.')}."
        else:
            rule = rule[:1].upper() + rule[1:]
        hint = "A key can be a column of the file, or stand in the study's [[sources]] for every feature."
        raise table.error(f"{rule} {hint}", row) from None


def _grid(keys: dict[str, Any], table: Table, shapes: np.ndarray, job: Job) -> Source:
    lon, lat = shapely.get_coordinates(shapely.centroid(shapes)).T
    rates = table.numbers("annual_rate", low=0, high=1e4)
    if not rates.any():
        raise table.error("Every annual_rate is 0. A grid needs some earthquakes.")
    middle = [np.average([lon, lat], axis=1, weights=rates).tolist()]
    given = _validated(keys | {"coordinates": middle, "annual_rate": rates.sum()}, table, None)
    points = Points(lon[rates > 0], lat[rates > 0], rates[rates > 0] / rates.sum(), given.cell_deg)
    return make_source(given, table.path.stem, job, points)


def _feature(keys: dict[str, Any], shape: shapely.Geometry, table: Table, row: int, job: Job) -> Source:
    kinds, area = _KINDS[int(shapely.get_dimensions(shape))], None
    if keys.setdefault("kind", kinds[0]) not in kinds:
        raise table.error(
            f"Its kind is {keys['kind']!r}, but its shape makes it a {kinds[0]}. Change one of them.", row
        )
    parts = shapely.get_parts(shapely.line_merge(shape) if len(kinds) == 2 else shape)
    if kinds == ("area",):
        holes = tuple(shapely.get_coordinates(ring) for part in parts for ring in part.interiors)
        area = Area.of(*(shapely.get_coordinates(part.exterior) for part in parts), holes=holes)
    elif len(parts) > 1:
        raise table.error(f"It is in {len(parts)} pieces. Join them, or make each a feature of its own.", row)
    given = _validated(keys | {"coordinates": shapely.get_coordinates(parts).tolist()}, table, row)
    try:
        return make_source(given, f"{table.path.stem} {table.row_numbers[row]}", job, area)
    except InputError as error:
        raise table.error(str(error), row) from None


def make_source(given: SourceSettings, unnamed: str, job: Job, geometry: Geometry | None = None) -> Source:
    name, corners = given.name or unnamed, np.array(given.coordinates)
    where = f"source {name!r}"
    geometry = geometry or _geometry(given, corners, where)
    if problem := flaw(geometry):
        raise InputError(problem, place=where)
    middle_km = (given.top_km + given.bottom_km) / 2
    depths = given.depths_km or ((middle_km if given.depth_km is None else given.depth_km, 1.0),)
    region, dip_deg, rake_deg = given.region, given.dip_deg, given.rake_deg
    planes = [Plane(p.strike_deg, p.dip_deg, p.rake_deg, p.weight) for p in given.planes]
    if region is None or (not planes and None in (dip_deg, rake_deg)):
        zone, gap_km = zone_near(corners[:, 0].mean(), corners[:, 1].mean(), depths[0][0])
        region = region or region_of_zone(zone.region, gap_km, where)
        dip_deg = dip_deg or zone.plane.dip_deg
        rake_deg = zone.plane.rake_deg if rake_deg is None else rake_deg
        job.record.warn(_BORROWED)
    if not planes:
        assert dip_deg is not None and rake_deg is not None
        known = isinstance(geometry, Surface) or given.strike_deg is not None
        strikes = [given.strike_deg or 0.0] if known else [0.0, 135.0, 270.0, 45.0]
        planes = [Plane(strike, dip_deg, rake_deg) for strike in strikes]
    return Source(
        name=name,
        region=region,
        geometry=geometry,
        recurrence=_recurrence(given, geometry).scaled(given.weight),
        m_max=None if given.recurrence == "table" else given.m_max,
        planes=tuple(plane._replace(weight=plane.weight / sum(p.weight for p in planes)) for plane in planes),
        depths_km=tuple((km, weight / sum(w for _, w in depths)) for km, weight in depths),
        top_km=given.top_km,
        bottom_km=given.bottom_km,
        scaling=given.scaling or usual_scaling(region),
        aspect_ratio=given.aspect_ratio,
    )


def _geometry(given: SourceSettings, corners: np.ndarray, where: str) -> Geometry:
    if given.kind == "fault":
        return fault_surface(
            corners, given.dip_deg or 90, given.dip_direction, (given.top_km, given.bottom_km), where
        )
    if given.kind == "area":
        return Area.of(corners)
    lon, lat = corners.T
    return (
        Line(lon, lat)
        if given.kind == "line"
        else Points(lon, lat, np.full(len(lon), 1 / len(lon)), given.cell_deg)
    )


def _recurrence(given: SourceSettings, geometry: Geometry) -> Recurrence:
    if given.recurrence == "table":
        return recurrence.tabulated(given.magnitudes, given.annual_rates)
    m_max, b = given.m_max or 0, given.b or 0

    def law(m_min: float, step: float) -> Recurrence:
        if given.recurrence == "single":
            return recurrence.tabulated([m_max], [1])
        if given.recurrence == "characteristic":
            return recurrence.characteristic(b, m_min, m_max, step)
        return recurrence.gutenberg_richter(given.a or 0, b, m_min, m_max, step)

    if given.slip_rate_mm_yr and isinstance(geometry, Surface):
        rate_nm = recurrence.slip_moment_rate_nm(
            geometry.length_km * geometry.width_km, given.slip_rate_mm_yr
        )
        return recurrence.balanced(law, given.m_min, _STEP, rate_nm)
    found = law(given.m_min, _STEP)
    if given.annual_rate is None:
        return found
    return recurrence.tabulated(found.magnitudes, found.annual_rates * given.annual_rate / found.annual_rate)
