"""A national model of zones in depth layers, and smoothed seismicity shared out among them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from microzone.arrays import Floats, Ints
from microzone.sources.earth import KM_PER_DEGREE, RADIUS_KM, distance_km, unit_vectors
from microzone.sources.geometry import EDGE_KM, Area, Points
from microzone.sources.nearby import Circle, gap_km, reach_km
from microzone.sources.reach import Reach
from microzone.sources.recurrence import Exponential
from microzone.sources.scaling import Scaling
from microzone.sources.source import Plane, Source


@dataclass(frozen=True, eq=False)
class Zone:
    name: str
    region: str
    area: Area
    law: Exponential
    b_sd: float
    m_max_sd: float
    plane: Plane
    scaling: Scaling
    top_km: float
    bottom_km: float
    depth_km: float

    @cached_property
    def source(self) -> Source:
        return Source(
            name=self.name,
            region=self.region,
            geometry=self.area,
            recurrence=self.law.averaged(self.b_sd, self.m_max_sd),
            m_max=self.law.m_max,
            planes=(self.plane,),
            depths_km=((self.depth_km, 1.0),),
            top_km=self.top_km,
            bottom_km=self.bottom_km,
            scaling=self.scaling,
        )


@dataclass(frozen=True, eq=False)
class Smoothed:
    """Yearly rates at or above one magnitude, in the squares of a grid in one depth layer."""

    lon: Floats
    lat: Floats
    annual_rates: Floats
    m_min: float
    top_km: float
    cell_deg: float = 0.1


def zone_at(zones: Sequence[Zone], lon: Floats, lat: Floats) -> Ints:
    """The zone that holds each point, or else the nearest."""
    index = np.full(len(lon), -1)
    for number, zone in enumerate(zones):
        west, south, east, north = zone.area.bounds
        boxed = np.flatnonzero((index < 0) & (lon >= west) & (lon <= east) & (lat >= south) & (lat <= north))
        if len(boxed):
            index[boxed[zone.area.contains(lon[boxed], lat[boxed])]] = number
    if (left := index < 0).any():
        index[left] = _nearest([zone.area for zone in zones], lon[left], lat[left])
    return index


def _nearest(areas: Sequence[Area], lon: Floats, lat: Floats) -> Ints:
    """For points outside them all. The distances to the corners leave few areas to be measured exactly."""
    points = unit_vectors(lon, lat)
    cosines = np.array([(unit_vectors(*area.edges[0].T).T @ points).max(axis=0) for area in areas])
    km = RADIUS_KM * np.arccos(np.minimum(cosines, 1))
    # An outline is at most half an edge nearer than its corners, and the flat map stretches a little.
    possible = km < 1.1 * km.min(axis=0) + EDGE_KM / 2
    km[~possible] = np.inf
    for area, row, chosen in zip(areas, km, possible & (possible.sum(axis=0) > 1), strict=True):
        if chosen.any():
            row[chosen] = area.to_outline_km(lon[chosen], lat[chosen])
    return km.argmin(axis=0)


def smoothed_sources(zones: Sequence[Zone], grid: Smoothed, sites: Circle, reach: Reach) -> list[Source]:
    """Each square takes b, Mmax and mechanism from its zone in the same layer, and bears the zone's name."""
    lon, lat, radius_km = sites
    layer = [zone for zone in zones if zone.top_km == grid.top_km]
    limits = np.array([reach_km(zone.source, reach.of(zone.region)) + radius_km for zone in layer])
    gaps = np.array([gap_km(zone.area, lon, lat) for zone in layer])
    farthest = max(limits[gaps < limits].max(initial=0), limits.min())
    band = np.flatnonzero((np.abs(grid.lat - lat) < farthest / KM_PER_DEGREE) & (grid.annual_rates > 0))
    away = distance_km(lon, lat, grid.lon[band], grid.lat[band])
    near, away = band[away < farthest], away[away < farthest]
    owners = zone_at(layer, grid.lon[near], grid.lat[near])
    sources = []
    for number in np.unique(owners):
        zone, own = layer[number], near[(owners == number) & (away < limits[number])]
        if len(own) and zone.law.m_max - zone.m_max_sd > grid.m_min:
            total = grid.annual_rates[own].sum()
            law = replace(zone.law, a=np.log10(total) + zone.law.b * grid.m_min, m_min=grid.m_min)
            points = Points(grid.lon[own], grid.lat[own], grid.annual_rates[own] / total, grid.cell_deg)
            recurrence = law.averaged(zone.b_sd, zone.m_max_sd)
            sources.append(replace(zone.source, geometry=points, recurrence=recurrence))
    return sources
