"""Measured resonances and a map of the depth to rock, which fix the ground under logs that stop short."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from microzone.arrays import Floats
from microzone.engine.job import Job
from microzone.grid.cells import Cells, Grid
from microzone.inputs.layers.fields import AreaField, Link, SpatialField, chain, read_link
from microzone.inputs.layers.origins import Quantity
from microzone.inputs.soil.places import near_city
from microzone.provenance import Provenance
from microzone.readers.resonances import read_resonances
from microzone.results.numbers import listing
from microzone.site.bedrock import DEEPEST_ROCK_M, rock_depth_m
from microzone.site.borehole import Borehole, LogRules, reaches_rock
from microzone.study.layers import ValueLayer
from microzone.study.soil import ResonanceFile

_DEPTH_NAMES = ("rock_depth_m", "rock_depth", "depth_to_rock_m", "depth_to_rock", "bedrock_depth", "depth_m")
_DEPTH = Quantity("Depth to rock", "m", 0, DEEPEST_ROCK_M, _DEPTH_NAMES)


@dataclass(frozen=True, eq=False)
class ResonanceSurvey:
    names: tuple[str, ...]
    points_m: Floats  # places x 2, in the grid's CRS
    frequency_hz: Floats
    reach_m: float
    provenance: Provenance

    def near(self, point_m: Floats) -> float:
        """The geometric mean of the peaks within reach, by inverse squared distance; NaN if there is none."""
        apart_m = np.hypot(*(self.points_m - point_m).T)
        near = apart_m <= self.reach_m
        if not near.any():
            return math.nan
        weights = np.maximum(apart_m[near], 1) ** -2
        return math.exp(np.average(np.log(self.frequency_hz[near]), weights=weights))


def read_resonance_survey(job: Job, settings: ResonanceFile) -> ResonanceSurvey:
    path, found = settings.path, read_resonances(settings.path, settings.sheet)
    job.record.warn(*found.notes)
    job.record.read(found.reading)
    near, points_m = near_city(job, found.names, found.lon, found.lat, "resonance", path)
    provenance = settings.provenance(path)
    job.credit("resonances", provenance, path)
    kept = tuple(found.names[at] for at in near)
    return ResonanceSurvey(kept, points_m, found.frequency_hz[near], settings.reach_m, provenance)


def read_rock_depth(job: Job, settings: ValueLayer | None) -> list[Link]:
    """From the preferred source to the last resort."""
    links = [read_link(job, "soil.rock_depth", each, _DEPTH) for each in chain(settings)]
    for link in links[:1]:
        job.credit("rock depth", link.provenance, link.path)
    return links


def mapped_depth_m(job: Job, links: Sequence[Link], points_m: Floats) -> Floats:
    """NaN where no source has a value."""
    depth_m = np.full(len(points_m), np.nan)
    for link in links:
        if (gaps := np.isnan(depth_m)).any():
            depth_m[gaps] = _at_points(job, link.field, points_m[gaps])
    return depth_m


def _at_points(job: Job, field: SpatialField, points_m: Floats) -> Floats:
    if isinstance(field, AreaField):
        areas = job.city.wards.geometry.values if field.areas.polygons is None else field.areas.polygons
        point, area = shapely.STRtree(areas).query(shapely.points(points_m), "intersects")
        values = np.full(len(points_m), np.nan)
        values[point] = field.values[area]
        return values
    # A cell of one metre around each point, so that the answer does not depend on the study's cells.
    grids = (Grid(job.city.grid.epsg, x - 0.5, y + 0.5, 1.0, 1, 1) for x, y in points_m.tolist())
    return np.array([field.on(Cells(grid, np.ones((1, 1), bool)))[0] for grid in grids])


def with_rock_depths(
    job: Job,
    logs: list[Borehole],
    points_m: Floats,
    rules: LogRules,
    resonances: ResonanceSurvey | None,
    mapped: Sequence[Link],
) -> list[Borehole]:
    """A log's own depth comes first, then a resonance measured near it, and then the map."""
    short = [at for at, log in enumerate(logs) if not reaches_rock(log) and math.isnan(log.rock_depth_m)]
    if not (short and (resonances or mapped)):
        return logs
    logs, unfitted, contradicted, apart, left = list(logs), [], [], [], []
    for at, map_m in zip(short, mapped_depth_m(job, mapped, points_m[short]).tolist(), strict=True):
        log, fitted_m = logs[at], math.nan
        if resonances and not math.isnan(frequency_hz := resonances.near(points_m[at])):
            fitted_m = rock_depth_m(log, rules, frequency_hz)
            if math.isnan(fitted_m):
                unfitted.append(f"{log.name} ({frequency_hz:.3g} Hz)")
        if not math.isnan(fitted_m):
            logs[at] = replace(log, rock_depth_m=fitted_m, rock_depth_from="resonance")
            if map_m > 2 * fitted_m or map_m < fitted_m / 2:
                apart.append(f"{log.name} ({fitted_m:.0f} m against {map_m:.0f} m)")
        elif map_m >= log.depth_m:
            logs[at] = replace(log, rock_depth_m=map_m, rock_depth_from="map")
        else:
            left.append(log.name)
            if map_m < log.depth_m:
                contradicted.append(log.name)
    for names, words in (
        (unfitted, "No depth of rock under the log gives the resonance measured near {}, so it is not used."),
        (contradicted, "The map puts rock where the log still has soil, at {}. The log is believed."),
        (apart, "The resonance and the map disagree on the depth to rock at {}. The resonance is used."),
        (left, "No resonance or map gives the depth to rock at {}, so it is assumed."),
    ):
        if names:
            job.record.warn(words.format(listing(names)))
    return logs
