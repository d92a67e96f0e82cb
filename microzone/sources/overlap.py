"""A fault takes the place of the zones' large earthquakes about it, so that none is counted twice."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from microzone.arrays import Floats
from microzone.sources.earth import moved, offsets_km
from microzone.sources.geometry import Area, Line, Points
from microzone.sources.nearby import part_of_grid
from microzone.sources.source import Source
from microzone.sources.surface import Surface

MARGIN_KM = 25.0  # about the ground above a fault: an epicentre this near is taken to be the fault's


def without_faults(sources: Iterable[Source], faults: Sequence[Source]) -> list[Source]:
    """Areas and grids lose the earthquakes that have a fault's magnitudes and lie in its footprint."""
    left = list(sources)
    for fault in faults:
        near = footprint(fault)
        left = [part for source in left for part in _without(source, fault, near)]
    return left


def footprint(fault: Source) -> shapely.Geometry:
    """In longitude and latitude."""
    surface = fault.geometry
    assert isinstance(surface, Surface)
    lon, lat = surface.origin
    outline = shapely.linestrings(*offsets_km(lon, lat, *surface.outline))
    ring = shapely.segmentize(shapely.get_exterior_ring(outline.buffer(MARGIN_KM, quad_segs=3)), 100)
    east, north = shapely.get_coordinates(ring).T
    return shapely.Polygon(
        np.column_stack(moved(np.full_like(east, lon), np.full_like(east, lat), east, north))
    )


def _without(source: Source, fault: Source, near: shapely.Geometry) -> Iterator[Source]:
    assert isinstance(fault.geometry, Surface)
    magnitudes, place = source.recurrence.magnitudes, source.geometry
    # The first bin's lower edge is half a step below its middle.
    first, second = fault.recurrence.magnitudes[:2]
    taken = (magnitudes > first - (second - first) / 2) & (magnitudes < fault.largest_magnitude)
    if not taken.any() or source.top_km >= fault.geometry.bottom_km or "intraslab" in source.region:
        yield source
        return
    large = replace(source, recurrence=source.recurrence.only(taken))
    rest = _grid_outside(large, place, near) if isinstance(place, Points) else _area_outside(large, near)
    if rest is large:
        yield source
        return
    if not taken.all():
        yield replace(source, recurrence=source.recurrence.only(~taken))
    if rest is not None:
        yield rest


def _grid_outside(source: Source, place: Points, near: shapely.Geometry) -> Source | None:
    outside = ~shapely.contains_xy(near, place.lon, place.lat)
    return source if outside.all() else part_of_grid(source, outside) if outside.any() else None


def _area_outside(source: Source, near: shapely.Geometry) -> Source | None:
    place = source.geometry
    assert isinstance(place, Area)
    whole = shapely.build_area(shapely.MultiLineString([_closed(line) for line in place.outlines]))
    if not whole.intersects(near):
        return source
    if (outside := whole.difference(near)).is_empty:
        return None
    parts = shapely.get_parts(outside)
    holes = tuple(shapely.get_coordinates(ring) for part in parts for ring in part.interiors)
    area = Area.of(*(shapely.get_coordinates(part.exterior) for part in parts), holes=holes)
    return replace(source.weighted(area.area_km2 / place.area_km2), geometry=area)


def _closed(outline: Line) -> Floats:
    """Its ends meet exactly, whatever the rounding."""
    points = np.column_stack([outline.lon, outline.lat])
    return np.vstack([points[:-1], points[:1]])
