"""Water, main roads, railways and localities: what tells a reader of the maps where they are."""

from dataclasses import dataclass

import numpy as np
import shapely
from geopandas import GeoDataFrame

from microzone.engine.job import Job
from microzone.folders import LAYERS
from microzone.grid.repair import areal
from microzone.inputs.layers import joins, origins
from microzone.inputs.layers.fields import chain
from microzone.readers.landmarks import Landmarks, read_landmarks
from microzone.readers.places import check_meets
from microzone.readers.raster.cover import LandCover
from microzone.readers.table import read_table
from microzone.study.layers import LandmarkLayer, Localities

_AROUND = 0.35  # how far past the city a map can show, as a share of its size
BESIDE_DEG = 0.5  # a study of a few wards may rightly miss a layer of its own city
_NEAR_M = 1500.0
_COVER = origins.Quantity("Land cover", classes=("built up", "water"))  # codes, so none is a filler


@dataclass(frozen=True, eq=False)
class GroundCover:
    """What covers the ground. Shapes are in the grid's CRS."""

    land_cover: LandCover | None
    open_water: np.ndarray  # polygons, which may overlap


def read_cover(job: Job) -> GroundCover:
    """Also puts the landmarks into the record, and gives each ward its localities."""
    found = {layer: _landmarks(job, layer) for layer in ("water", "roads", "railways")}
    land_cover = _land_cover(job)
    water = found["water"] = _with_traced(job, found["water"], land_cover)
    for layer, each in found.items():
        if len(each.shapes):
            job.record.vectors[layer] = _frame(job, each)
    _add_localities(job)
    return GroundCover(land_cover, water.shapes[shapely.get_dimensions(water.shapes) == 2])


def _frame(job: Job, found: Landmarks) -> GeoDataFrame:
    return GeoDataFrame(
        {"name": found.names, "kind": found.kinds}, geometry=found.shapes, crs=job.city.grid.crs
    )


def _view(job: Job) -> tuple[float, float, float, float]:
    west, south, east, north = job.city.grid.bounds
    margin_m = _AROUND * max(east - west, north - south)
    return west - margin_m, south - margin_m, east + margin_m, north + margin_m


def _landmarks(job: Job, layer: str) -> Landmarks:
    """From the first table of the chain that has any."""
    for settings in chain(getattr(job.study.layers, layer)):
        if len((found := _read(job, layer, settings)).shapes):
            return found
    return Landmarks.none()


def _read(job: Job, layer: str, settings: LandmarkLayer) -> Landmarks:
    path, grid = settings.path, job.city.grid
    assert path
    found = read_landmarks(path, layer, settings.name, settings.layer or settings.sheet, settings.crs)
    job.record.warn(*found.notes)
    if found.reading:
        job.record.read(found.reading)
    if not len(found.shapes):
        return found
    check_meets(tuple(shapely.total_bounds(found.shapes)), grid.lonlat_bounds, path, BESIDE_DEG)
    west, south, east, north = grid.lonlat_bounds
    # A file of the whole country is cut before it is projected, for the far parts have no place in the zone.
    reach = 1 + max(east - west, north - south)
    shapes = _cut(found.shapes, (west - reach, south - reach, east + reach, north + reach))
    shapes = _cut(shapely.transform(shapes, lambda xy: np.column_stack(grid.from_lonlat(*xy.T))), _view(job))
    kept = ~shapely.is_empty(shapes)
    if kept.any():
        job.credit(layer, settings.provenance(path), path)
    elif not path.is_relative_to(LAYERS):
        job.record.warn(f"{path.name}: none of it is near enough to the wards to be on the maps.")
    return Landmarks(found.names[kept], found.kinds[kept], shapes[kept])


def _cut(shapes: np.ndarray, bounds: tuple[float, float, float, float]) -> np.ndarray:
    shapes, polygons = shapely.clip_by_rect(shapes, *bounds), shapely.get_dimensions(shapes) == 2
    shapes[polygons] = areal(shapes[polygons])
    return shapes


def _land_cover(job: Job) -> LandCover | None:
    settings = job.study.layers.land_cover
    if settings is None or settings.path is None:
        return None
    raster = origins.raster_of(job, settings, settings.path, _COVER)
    job.credit("land cover", settings.provenance(settings.path), settings.path)
    return LandCover(raster, settings.built_classes, settings.water_classes)


def _with_traced(job: Job, water: Landmarks, land_cover: LandCover | None) -> Landmarks:
    """The land cover's water, less the bodies that are mapped already."""
    if land_cover is None:
        return water
    traced = areal(land_cover.water_outlines(_view(job), job.city.grid.crs))
    body, mapped = shapely.STRtree(water.shapes).query(traced, predicate="intersects")
    known_m2 = np.bincount(
        body, shapely.area(shapely.intersection(traced[body], water.shapes[mapped])), len(traced)
    )
    new = traced[known_m2 < 0.7 * shapely.area(traced)]
    return Landmarks(np.full(len(new), ""), np.full(len(new), "open water"), new) + water


def _add_localities(job: Job) -> None:
    """A table by ward names the wards that the places leave without any."""
    wards = job.city.wards
    tree, places = shapely.STRtree(np.asarray(wards.geometry.values)), Landmarks.none()
    by_ward: list[list[str]] = [[] for _ in range(len(wards))]
    ids = np.empty(0, str)
    for settings in chain(job.study.layers.localities):
        found = _by_ward(job, settings) if settings.id else _read(job, "localities", settings)
        found = found.take(np.argsort(found.kinds, kind="stable"))  # the major ones first
        point, ward = tree.query(found.shapes, predicate="intersects")
        within = np.full(len(found.names), -1)
        within[point] = ward
        unnamed = np.array([*(not names for names in by_ward), not len(ids)])[within]
        found, within = found.take(unnamed), within[unnamed]
        for name, ward in zip(found.names[within >= 0].tolist(), within[within >= 0], strict=True):
            by_ward[ward].append(name)
        places, ids = places + found, np.append(ids, np.append(wards["ward"].to_numpy(str), "")[within])
    _name_by_nearness(by_ward, np.asarray(wards.geometry.values), places)
    if any(by_ward):
        wards["localities"] = ["; ".join(dict.fromkeys(names)) for names in by_ward]
    if (drawn := ~np.char.startswith(places.names, "near ")).any():
        job.record.vectors["localities"] = _frame(job, places.take(drawn)).assign(ward=ids[drawn])


def _name_by_nearness(by_ward: list[list[str]], polygons: np.ndarray, places: Landmarks) -> None:
    """A ward that holds no locality is known by the nearest whose true place is mapped."""
    mapped = places.take(places.kinds != "ward")
    pairs = shapely.STRtree(mapped.shapes).query_nearest(polygons, _NEAR_M, all_matches=False)
    for ward, place in pairs.T:
        by_ward[ward] = by_ward[ward] or [f"near {mapped.names[place]}"]


def _by_ward(job: Job, settings: Localities) -> Landmarks:
    """The names are put in the middle of their ward, which is all that is known of where they are."""
    path = settings.path
    assert path and settings.id
    table = read_table(path, expect=[settings.id, settings.name], sheet=settings.sheet or settings.layer)
    texts = table.text(settings.name or table.find("localities", "locality") or "name")
    onto = joins.boundaries_of(job, settings)
    ids, areas = onto.ids, onto.areas
    polygons = np.asarray(job.city.wards.geometry.values) if areas.polygons is None else areas.polygons
    row_ids = joins.ids_for(table, settings.id, onto)
    middles = dict(zip(ids, shapely.point_on_surface(polygons), strict=True))
    first = np.unique(row_ids, return_index=True)[1]
    # Only for its checks of the ids: a ward may have no row, or several.
    lenient = settings.model_copy(update={"unmatched": "skip"})
    joins.join(job, "layers.localities", lenient, table.take(first), [row_ids[row] for row in first], onto)
    pairs = [
        (name.strip(), middles[id_])
        for id_, text in zip(row_ids, texts, strict=True)
        for name in text.split(";")
        if name.strip() and id_ in middles
    ]
    origins.account(job, "layers.localities", table)
    job.credit("localities", settings.provenance(path), path)
    names, points = (
        np.array([name for name, _ in pairs], str),
        np.array([point for _, point in pairs], object),
    )
    return Landmarks(names, np.full(len(pairs), "ward"), points)
