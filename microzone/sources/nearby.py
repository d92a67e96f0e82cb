"""Which sources, and which squares of a grid, are near enough to a group of sites to count."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from microzone.arrays import Bools
from microzone.sources.earth import distance_km
from microzone.sources.geometry import Area, Points
from microzone.sources.reach import Reach
from microzone.sources.ruptures import shapes_of
from microzone.sources.source import Geometry, Source

Circle = tuple[float, float, float]  # lon, lat and radius in km: it holds every site


@lru_cache(256)
def reach_km(source: Source, reach: Reach) -> float:
    """How far from a site an epicentre of the source can be and still count."""
    if source.kind == "fault":
        return float(reach.limit_km(source.recurrence.magnitudes).max())
    shapes = [shapes_of(source, plane) for plane in source.planes]
    limits = [reach.limit_km(s.magnitude) + np.hypot(s.length_km / 2, s.width_km) for s in shapes]
    return min(float(np.max(limits)), reach.hypocentre_km)


def can_reach(source: Source, sites: Circle, reach: Reach) -> bool:
    """`reach` is that of the source's own region."""
    lon, lat, radius_km = sites
    # The map that the gap is measured on is a little stretched far from the source.
    return gap_km(source.geometry, lon, lat) < 1.05 * (radius_km + reach_km(source, reach))


def cut_to_reach(source: Source, sites: Circle, reach: Reach) -> Source | None:
    """A grid keeps only the squares that can reach the sites. None, if nothing of the source can."""
    place = source.geometry
    if not (isinstance(place, Points) and place.cell_deg):
        return source if can_reach(source, sites, reach) else None
    near = distance_km(*sites[:2], place.lon, place.lat) < sites[2] + reach_km(source, reach) + place.cell_km
    return part_of_grid(source, near) if place.shares[near].any() else None


def part_of_grid(source: Source, chosen: Bools) -> Source:
    place = source.geometry
    assert isinstance(place, Points)
    share = float(place.shares[chosen].sum())
    points = Points(place.lon[chosen], place.lat[chosen], place.shares[chosen] / share, place.cell_deg)
    return replace(source.weighted(share), geometry=points)


@lru_cache(256)
def gap_km(place: Geometry, lon: float, lat: float) -> float:
    if isinstance(place, Area):
        return place.gap_km(lon, lat)
    return float(place.nearest_km(np.array([lon]), np.array([lat]))[0])
