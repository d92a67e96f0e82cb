"""Which points of a survey are near enough to the city to be used."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely

from microzone.arrays import Floats, Ints
from microzone.engine.job import Job
from microzone.errors import InputError
from microzone.readers.places import bounds_of, check_meets
from microzone.results.numbers import listing

_FARTHEST_M = 10_000.0  # a point beyond this is mistyped, or of no use


def near_city(
    job: Job, names: Sequence[str], lon: Floats, lat: Floats, kind: str, path: Path
) -> tuple[Ints, Floats]:
    """The rows that are kept, and their points in the grid's CRS. The others are named in a warning."""
    points_m = np.column_stack(job.city.grid.from_lonlat(lon, lat))
    near = shapely.dwithin(job.city.outline, shapely.points(points_m), _FARTHEST_M)
    if not near.any():
        check_meets(bounds_of(lon, lat), job.city.grid.lonlat_bounds, path)
        raise InputError(f"No {kind} is in or near the city. Check the coordinates.", file=path)
    if far := [names[at] for at in np.flatnonzero(~near).tolist()]:
        job.record.warn(
            f"{path.name}: left out, being over {_FARTHEST_M / 1000:g} km from the city: {listing(far)}. "
            "Check the coordinates."
        )
    return np.flatnonzero(near), points_m[near]
