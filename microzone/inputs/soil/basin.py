"""The ground of a basin in three dimensions, from what the study knows of its soil and its rock."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from microzone.arrays import Floats
from microzone.basin.model import Basin, Lattice, SoilFill, bent_depth_m, kriged_depth_m
from microzone.engine.job import Job
from microzone.errors import InputError
from microzone.grid.cells import Cells, Grid
from microzone.inputs.layers.fields import AreaField
from microzone.inputs.soil.bedrock import ResonanceSurvey, mapped_depth_m
from microzone.inputs.soil.logs import SoilInputs
from microzone.provenance import Provenance, derived
from microzone.results.numbers import listing, percent
from microzone.site.borehole import depth_to_rock

_DEPTH_POINTS = 60_000  # in the lattice that holds the rock surface
_FEWEST_POINTS = 10
_SAME_PLACE_M = 30.0  # a resonance this near a log that knows its rock adds nothing
_NEEDED = (
    "A basin is drawn from the depth of rock, and the study does not give it. Add [soil.boreholes] whose "
    "logs reach rock or have the column rock_depth_m, [soil.resonances], or a map as [soil.rock_depth]. "
    "`microzone basin kalpanapur` shows a fictional example."
)


@dataclass(frozen=True, eq=False)
class BasinGround:
    basin: Basin
    points_m: Floats  # where the depth of rock is known; none when it comes from a map
    provenance: Provenance


def read_basin(job: Job, soil: SoilInputs | None) -> BasinGround:
    """The rock surface passes through the logs and resonances. Between them it follows the map, if any."""
    if soil is None:
        raise InputError(_NEEDED)
    known, short = _logged_depths(soil)
    if not (len(known) or soil.resonances or soil.rock_depth):
        raise InputError(_NEEDED)
    grid, parents = _lattice_grid(job), dict[str, Provenance]()
    fill, mapped = _fill(job, soil, parents), _mapped(job, soil, grid)
    if soil.resonances:
        parents[f"{len(soil.resonances.names):,} resonances"] = soil.resonances.provenance
        if mapped and not soil.survey:
            fill = _tuned(job, fill, soil.resonances, _surface(grid, known, mapped))
        else:
            known = np.r_[known, _resonant_depths(job, fill, soil.resonances, known)]
    if mapped:
        parents["a map of the depth to rock"] = derived("", *(link.provenance for link in soil.rock_depth))
    elif not len(known):
        raise InputError("No depth of rock gives any of the resonances. Check that they are in Hz.")
    rock = _surface(grid, known, mapped)
    if soil.survey and len(short):
        # A log that ends in soil says only that the rock is deeper.
        logs, points_m = [soil.survey.logs[at] for at in short], soil.survey.points_m[short]
        too_deep = np.flatnonzero(rock.at(*points_m.T) < [log.depth_m for log in logs])
        if len(too_deep):
            by_rule = [depth_to_rock(logs[at], soil.rules)[0] for at in too_deep]
            rock = _surface(grid, np.r_[known, np.c_[points_m[too_deep], by_rule]], mapped)
            parents["assumed depths"] = Provenance("", "assumed")
            job.record.warn(
                f"The logs of {listing([logs[at].name for at in too_deep])} end in soil, deeper than the "
                "other data put the rock. The basin's depth there is assumed, by soil.gradient_m_s_per_m."
            )
    if soil.survey and any(depth_to_rock(log, soil.rules)[1] == "study" for log in soil.survey.logs):
        parents["soil.rock_depth_m"] = Provenance("", "assumed")
    if rock.values.max() < 1:
        raise InputError("Rock is at the surface everywhere, so there is no basin to model.")
    if np.ptp(rock.values) < 1 or (not mapped and len(known) < _FEWEST_POINTS):
        job.record.warn(
            f"The basin's shape rests on fewer than {_FEWEST_POINTS} different depths. Edges that they miss "
            "are not in the model, so a factor near 1 does not show that the basin has no effect."
        )
    provenance = derived(listing(list(parents)), *parents.values())
    return BasinGround(Basin(fill, rock), np.empty((0, 2)) if mapped else known[:, :2], provenance)


def _logged_depths(soil: SoilInputs) -> tuple[Floats, list[int]]:
    """Rows of easting, northing and depth for the logs that know their rock; and which logs do not."""
    if not soil.survey:
        return np.empty((0, 3)), []
    found = [depth_to_rock(log, soil.rules) for log in soil.survey.logs]
    short = [at for at, (_, how) in enumerate(found) if how == "assumed"]
    return np.delete(np.c_[soil.survey.points_m, [depth_m for depth_m, _ in found]], short, axis=0), short


def _fill(job: Job, soil: SoilInputs, parents: dict[str, Provenance]) -> SoilFill:
    area_m, survey, vs_m_s = job.city.grid.bounds, soil.survey, soil.settings.basin.surface_vs_m_s
    if survey:
        parents[f"{len(survey.logs):,} boreholes"] = survey.provenance
    if survey and any(depth_to_rock(log, soil.rules)[0] for log in survey.logs):
        if vs_m_s:
            job.record.warn("soil.basin.surface_vs_m_s is not used, because the boreholes give the soil.")
        return SoilFill.logged(area_m, survey.points_m, survey.logs, soil.rules)
    if vs_m_s is None:
        raise InputError(
            "No borehole has any soil, so the stiffness of the basin's soil is not known. Add logs under "
            "[soil.boreholes], or assume it with soil.basin.surface_vs_m_s."
        )
    parents["an assumed soil"] = Provenance("", "assumed")
    job.record.warn(
        f"The basin's soil is assumed: Vs is {vs_m_s:g} m/s at the surface, and rises by up to "
        f"{soil.rules.gradient_m_s_per_m:g} m/s in each metre."
    )
    return SoilFill.assumed(area_m, vs_m_s, soil.rules.gradient_m_s_per_m)


def _resonant_depths(job: Job, fill: SoilFill, survey: ResonanceSurvey, logged: Floats) -> Floats:
    from scipy.spatial import KDTree

    depth_m = fill.depth_resonating_at(survey.points_m[:, 0], survey.points_m[:, 1], survey.frequency_hz)
    _warn_of_unfitted(job, survey, depth_m, "No depth of rock under the basin's soil")
    apart = KDTree(logged[:, :2]).query(survey.points_m)[0] > _SAME_PLACE_M
    return np.c_[survey.points_m, depth_m][np.isfinite(depth_m) & apart]


def _tuned(job: Job, fill: SoilFill, survey: ResonanceSurvey, rock: Lattice) -> SoilFill:
    """With no logs the map is firmer than the soil, so the resonances correct the soil."""
    fill, faster = fill.resonating_at(survey.points_m, rock.at(*survey.points_m.T), survey.frequency_hz)
    _warn_of_unfitted(job, survey, faster, "No likely soil over the mapped rock")
    if np.isfinite(faster).any():
        job.record.warn(
            f"To match the resonances, the assumed surface Vs is multiplied by {np.nanmin(faster):.2f} "
            f"to {np.nanmax(faster):.2f}."
        )
    return fill


def _warn_of_unfitted(job: Job, survey: ResonanceSurvey, fitted: Floats, what: str) -> None:
    if names := [survey.names[at] for at in np.flatnonzero(np.isnan(fitted))]:
        job.record.warn(f"{what} gives the resonance at {listing(names)}, so the basin does not use it.")


def _lattice_grid(job: Job) -> Grid:
    """Its cells' centres are the points of the rock surface."""
    bounds = west, south, east, north = job.city.grid.bounds
    size_m = math.ceil(math.sqrt((east - west) * (north - south) / _DEPTH_POINTS))
    return Grid.covering(bounds, job.city.grid.epsg, size_m)


def _everywhere(grid: Grid) -> Cells:
    return Cells(grid, np.ones(grid.shape, bool))


def _lattice(grid: Grid, values: Floats) -> Lattice:
    (west, south, east, north), half_m = grid.bounds, grid.cell_size_m / 2
    bounds_m = west + half_m, south + half_m, east - half_m, north - half_m
    return Lattice(bounds_m, values.reshape(grid.shape)[::-1].astype(float))


def _mapped(job: Job, soil: SoilInputs, grid: Grid) -> Lattice | None:
    """A gap takes the nearest mapped depth, so that the end of the map makes no false edge."""
    from scipy.ndimage import distance_transform_edt

    if not soil.rock_depth:
        return None
    cells = _everywhere(grid)
    depth_m, points_m = np.full(len(cells), np.nan), np.column_stack(cells.xy_m)
    for link in soil.rock_depth:
        by_area = isinstance(link.field, AreaField)
        found = mapped_depth_m(job, [link], points_m) if by_area else link.field.on(cells)
        depth_m = np.where(np.isnan(depth_m), found, depth_m)
    gaps, in_city = np.isnan(depth_m), shapely.contains_xy(job.city.outline, *cells.xy_m)
    if gaps[in_city].all():
        message = "It has no depth of rock anywhere in the city. Check that it covers the wards."
        raise InputError(message, file=soil.rock_depth[0].path)
    if share := float(gaps[in_city].mean()):
        job.record.warn(
            f"The map of the depth to rock misses {percent(share)} of the city. The basin takes the nearest "
            "mapped depth there."
        )
    nearest = distance_transform_edt(gaps.reshape(grid.shape), return_distances=False, return_indices=True)
    return _lattice(grid, depth_m.reshape(grid.shape)[tuple(nearest)])


def _surface(grid: Grid, known: Floats, mapped: Lattice | None) -> Lattice:
    if mapped and not len(known):
        return mapped
    x_m, y_m = _everywhere(grid).xy_m
    if mapped:
        return _lattice(grid, bent_depth_m(mapped, known[:, :2], known[:, 2], x_m, y_m))
    return _lattice(grid, kriged_depth_m(known[:, :2], known[:, 2], x_m, y_m))
