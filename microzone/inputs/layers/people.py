"""Counts of people and homes, and the built-up cover."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from microzone.arrays import Floats
from microzone.engine.job import Job
from microzone.inputs.layers import joins, origins
from microzone.inputs.layers.counts import PEOPLE, read_counts
from microzone.inputs.layers.fields import Link, read_layer
from microzone.inputs.layers.origins import Areas, Quantity
from microzone.readers.raster import Raster

_EMPTIEST, _FULLEST, _LARGEST_CITY_KM2 = 100, 150_000, 3000  # people per km² over a whole town; assumed
_SAME_CITY = 0.95  # with this share of the people inside, two boundaries are two drawings of one city


@dataclass(frozen=True, eq=False)
class Census:
    counts: Floats  # two rows, people and homes, by area or by point
    areas: Areas | None
    points_m: Floats | None = None
    raster: Raster | None = None  # spreads them within the areas


def read_built_up(job: Job) -> list[Link]:
    settings = job.study.layers.built_up
    unit, full = ("%", 100) if not settings or settings.unit == "percent" else ("", 1)
    return read_layer("built_up", Quantity("Built-up cover", unit, 0, full, ("built_up", "built")), job)


def read_census(job: Job) -> Census | None:
    settings = job.study.layers.population
    if settings is None:
        return None
    path, per_home = settings.path, np.array([[1], [1 / settings.household_size]])
    job.credit("population", settings.provenance(path), path)
    if path is None:
        polygons = joins.boundaries_of(job, settings).areas.polygons
        whole = job.city.outline if polygons is None else shapely.union_all(polygons)
        census = Census(per_home * (settings.total or 0), Areas(np.array([whole])))
    elif origins.is_raster(path):
        raster = origins.raster_of(job, settings, path, PEOPLE)
        people = raster.sums(np.asarray(job.city.wards.geometry.values), job.city.grid.crs)
        job.record.readings[-1] = replace(
            job.record.readings[-1], total=float(np.nansum(people)), total_unit="people"
        )
        return _check_density(job, Census(per_home * people, Areas(None), raster=raster))
    else:
        rows, counts = read_counts(
            job, settings, origins.open_file(settings, path, [settings.id, settings.value])
        )
        census = Census(counts, rows.areas, rows.points_m)
    return _check_density(job, _within_city(job, census))


def _check_density(job: Job, census: Census) -> Census:
    """Counts in thousands, or densities given as counts, make a town emptier or fuller than any."""
    people, area_km2 = float(np.nansum(census.counts[0])), job.city.outline.area / 1e6
    if area_km2 < _LARGEST_CITY_KM2 and not _EMPTIEST <= people / area_km2 <= _FULLEST:
        cause = "in thousands or lakhs" if people / area_km2 < _EMPTIEST else "densities, or of a larger area"
        job.record.warn(
            f"{people:,.0f} people in {area_km2:,.1f} km² is {people / area_km2:,.0f} per km², which is "
            f"implausible for a town. Check the population: the counts may be {cause}."
        )
    return census


def _within_city(job: Job, census: Census) -> Census:
    outline, people = job.city.outline, np.nan_to_num(census.counts[0])
    if census.points_m is not None:
        inside = shapely.intersects_xy(outline, *census.points_m.T).astype(float)
    elif census.areas and (polygons := census.areas.polygons) is not None:
        shapely.prepare(outline)
        inside = shapely.covers(outline, polygons).astype(float)
        edge = (inside == 0) & shapely.intersects(outline, polygons)
        inside[edge] = shapely.area(shapely.intersection(polygons[edge], outline)) / shapely.area(
            polygons[edge]
        )
        if people @ inside >= _SAME_CITY * people.sum():
            inside[inside > 0.1] = 1
    else:
        return census
    if (outside := people @ (1 - inside)) >= 0.5:
        job.record.warn(
            f"{outside:,.0f} of the {people.sum():,.0f} people live outside the wards, and are left out."
        )
    return replace(census, counts=census.counts * inside)
