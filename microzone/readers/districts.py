"""A country's districts: their outlines, their rural and urban people, and their towns."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from microzone.arrays import Floats
from microzone.folders import LAYERS
from microzone.readers.crs import WGS84
from microzone.readers.table import Table, id_order, read_table, ward_id
from microzone.readers.vector import Vector
from microzone.results.reading import Reading
from microzone.sources.earth import KM_PER_DEGREE

SETTLEMENTS = ("rural", "urban")
_NO_CENSUS = "0"


@dataclass(frozen=True, eq=False)
class Outlines:
    """In the order of the codes, in longitude and latitude."""

    codes: np.ndarray
    names: np.ndarray
    states: np.ndarray
    polygons: np.ndarray
    uncounted: shapely.Geometry  # land in the file that has no census code
    reading: Reading


@dataclass(frozen=True, eq=False)
class Towns:
    names: np.ndarray
    lon: Floats
    lat: Floats
    population: Floats


@cache
def district_facts() -> dict[str, Any]:
    return tomllib.loads((LAYERS / "india" / "districts.toml").read_text(encoding="utf-8"))


def district_outlines(vector: Vector, id_column: str, name_column: str) -> Outlines:
    """One outline for each census code. A district made since the census joins the one that it came from."""
    table, facts = vector.table, district_facts()
    state = table.find("st_nm", "state", "state_name")
    names = [name.title() for name in table.text(name_column)]  # the file writes some in capitals
    states = [facts["states"].get(s, s) for s in table.text(state)] if state else [""] * len(table)
    given = [ward_id(cell) for cell in table.text(id_column)]
    shapes = shapely.make_valid(vector.to(WGS84), method="structure", keep_collapsed=False)
    parts: dict[str, list[shapely.Geometry]] = {}
    for code, name, shape in zip(given, names, shapes, strict=True):
        parts.setdefault(code or facts["later_districts"].get(name, _NO_CENSUS), []).append(shape)
    labels = {code: (name, state) for code, name, state in zip(given, names, states, strict=True)}
    uncounted = shapely.union_all(parts.pop(_NO_CENSUS, []))
    parts = {code: each for code, each in parts.items() if code in labels}
    polygons = {code: shapely.union_all(each) for code, each in parts.items()}
    for disc in (disc for disc in facts["discs"] if disc["code"] not in polygons):
        shape = _disc(disc["lon"], disc["lat"], disc["area_km2"])
        if touched := [code for code, polygon in polygons.items() if polygon.intersects(shape)]:
            polygons |= {code: polygons[code].difference(shape) for code in touched} | {disc["code"]: shape}
            labels[disc["code"]] = disc["name"], disc["state"]
    if not polygons:
        raise table.error(f"No district has a census code in {id_column}. Name the column that holds them.")
    codes = sorted(polygons, key=id_order)
    named = np.array([labels[code] for code in codes])
    shapes = np.array([polygons[code] for code in codes])
    for role, column in (("id", id_column), ("name", name_column), ("state", state)):
        table.use(role, column)
    reading = table.reading("districts", total=len(codes), total_unit="districts")
    return Outlines(np.array(codes), named[:, 0], named[:, 1], shapes, uncounted, reading)


def _disc(lon: float, lat: float, area_km2: float) -> shapely.Geometry:
    circle = shapely.Point(0, 0).buffer(np.sqrt(area_km2 / np.pi) / KM_PER_DEGREE)
    return shapely.transform(circle, lambda xy: xy / (np.cos(np.radians(lat)), 1) + (lon, lat))


def district_people(table: Table) -> dict[str, Floats]:
    """From the Primary Census Abstract, by code: people and homes (rows), rural and urban (columns)."""
    kind = table.column("TRU", "Total/Rural/Urban", "Rural/Urban")
    if level := table.find("Level"):
        table = table.without([word.casefold() != "district" for word in table.text(level)], "not a district")
    kinds = table.choices(kind, ("total", *SETTLEMENTS))
    codes = table.ids(table.column("District", "District Code"))
    counts = np.column_stack([table.numbers(column, count=True) for column in ("TOT_P", "No_HH")])
    rows: dict[tuple[str, str], int] = {}
    for row, key in enumerate(zip(codes, kinds, strict=True)):
        if rows.setdefault(key, row) != row:
            raise table.error(f"District {key[0]} has two {key[1]} rows. Keep one.", row)
    found: dict[str, Floats] = {code: np.zeros((2, 2)) for code in codes}
    for (code, word), row in rows.items():
        if word != "total":
            found[code][:, SETTLEMENTS.index(word)] = counts[row]
    for (code, word), row in rows.items():
        if word == "total" and abs(found[code][0].sum() - counts[row, 0]) > 0.5:
            raise table.error(
                f"District {code} has {counts[row, 0]:,.0f} people, but its rural and urban rows add to "
                f"{found[code][0].sum():,.0f}. Give each district both rows.",
                row,
            )
    return found


def read_towns(path: Path, notes: list[str], readings: list[Reading]) -> Towns:
    """Those with no count of people are passed over: they would take no share of the urban people."""
    table = read_table(path, expect=["name", "population"])
    population = table.numbers("population", count=True, blank=True)
    lon, lat = table.lonlat()
    names, kept = np.array(table.text("name")), population > 0
    notes += table.notes
    table = table.without(~kept, "having no count of people")
    readings.append(table.reading("towns", total=float(population[kept].sum()), total_unit="people"))
    return Towns(names[kept], lon[kept], lat[kept], population[kept])
