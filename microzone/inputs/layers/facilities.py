"""Hospitals, schools and the like, as points in the city."""

import geopandas
import numpy as np
import shapely

from microzone.arrays import Ints
from microzone.engine.job import Job
from microzone.inputs.layers.origins import account, open_file, shapes_of, table_of
from microzone.results.wards import ward_labels

_TYPE_HEADINGS = ("type", "category", "kind", "amenity", "facility_type", "type_of_facility", "प्रकार")
_MARGIN_M = 200  # outlines are not exact, and a hospital on the border serves the city


def read_facilities(job: Job) -> geopandas.GeoDataFrame | None:
    settings, wards = job.study.layers.facilities, job.city.wards
    if settings is None or settings.path is None:
        return None
    file = open_file(settings, settings.path, [settings.name, settings.type])
    table = table_of(file)
    if not len(table):
        job.record.warn(f"{settings.path.name} lists no facilities.")
        return None
    points = shapely.centroid(shapes_of(job, file))
    kinds = ["facility"] * len(table)
    named = settings.type if "type" in settings.model_fields_set else table.find(*_TYPE_HEADINGS)
    table.use("name", settings.name)
    if column := table.use("type", named):
        kinds = [kind.casefold().replace("_", " ") or "facility" for kind in table.text(column)]
    else:
        remedy = "If one says which are schools or hospitals, name it with type under [layers.facilities]."
        table.assumed("no facility has a type", remedy)
    names = [name or f"Unnamed {kind}" for name, kind in zip(table.text(settings.name), kinds, strict=True)]
    ward = _ward_of(points, np.asarray(wards.geometry.values))
    kept = np.flatnonzero(ward >= 0)
    account(job, "facilities", table.without(ward < 0, "outside the wards"))
    if len(kept) < len(points):
        left = len(points) - len(kept)
        job.record.warn(
            f"{settings.path.name}: facilities outside the wards are left out ({left:,} of {len(points):,})."
        )
    if not len(kept):
        return None
    job.credit("facilities", settings.provenance(settings.path), settings.path)
    columns = {
        "name": np.array(names)[kept],
        "type": np.array(kinds)[kept],
        "ward_name": np.array(ward_labels(wards))[ward[kept]],
    }
    job.record.vectors["facilities"] = geopandas.GeoDataFrame(columns, geometry=points[kept], crs=wards.crs)
    return job.record.vectors["facilities"]


def _ward_of(points: np.ndarray, polygons: np.ndarray) -> Ints:
    """The ward that holds each point, or else the nearest within the margin; -1 if there is none."""
    ward = np.full(len(points), -1)
    polygon, point = shapely.STRtree(points).query(polygons, predicate="contains")
    ward[point] = polygon
    rest = np.flatnonzero(ward < 0)  # distances are slow, so they are measured for these alone
    point, polygon = shapely.STRtree(polygons).query_nearest(points[rest], _MARGIN_M, all_matches=False)
    ward[rest[point]] = polygon
    return ward
