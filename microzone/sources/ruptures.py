"""The ruptures of a source, and how far they are from sites."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, fields

import numpy as np

from microzone.arrays import Floats, Ints, batches
from microzone.sources.earth import along_and_across, offsets_km
from microzone.sources.geometry import Points
from microzone.sources.reach import Reach
from microzone.sources.scaling import area_km2, dimensions_km
from microzone.sources.source import Plane, Source

PAIRS_AT_ONCE = 100_000  # pairs of a rupture and a site


@dataclass(frozen=True, eq=False)
class Shapes:
    """Kinds of rupture. Those of one shape differ only in where they are on the map."""

    magnitude: Floats
    annual_rate: Floats  # of all the ruptures of the shape together
    rake_deg: Floats
    dip_deg: Floats
    depth_km: Floats  # of the hypocentre
    top_km: Floats
    length_km: Floats
    width_km: Floats

    def __len__(self) -> int:
        return len(self.magnitude)

    @classmethod
    def of(cls, *values: Floats | float) -> "Shapes":
        table = np.empty((len(values), *np.broadcast(*values).shape))
        for row, value in enumerate(values):
            table[row] = value
        return cls(*table.reshape(len(values), -1))

    def part(self, chosen: slice) -> "Shapes":
        return Shapes(*(getattr(self, field.name)[chosen] for field in fields(self)))


@dataclass(frozen=True, eq=False)
class Pairs:
    """Ruptures as seen from places: one entry for each rupture within range of each place."""

    shapes: Shapes
    shape: Ints
    place: Ints  # rising
    annual_rate: Floats
    distances_km: dict[str, Floats]  # those that were wanted, named as in a Context


def within(
    reach: Reach, shapes: Shapes, rate: Floats, distances_km: dict[str, Floats], wanted: Collection[str]
) -> Pairs:
    """The ruptures that count, from arrays that broadcast to places x positions x shapes."""
    rrup, repi = distances_km["rrup_km"], distances_km["repi_km"]
    near = (rrup <= reach.limit_km(shapes.magnitude).astype(rrup.dtype)) & (rrup > reach.ring_km[0])
    if "rhyp_km" in wanted or reach.hypocentre_km < np.inf:
        distances_km = distances_km | {"rhyp_km": np.sqrt(repi**2 + shapes.depth_km.astype(repi.dtype) ** 2)}
        near &= distances_km["rhyp_km"] <= reach.hypocentre_km

    def kept(values: np.ndarray) -> np.ndarray:
        return np.broadcast_to(values, near.shape)[near]

    place = np.repeat(np.arange(len(near)), near.sum(axis=(1, 2)))
    distances = {name: kept(distances_km[name]) for name in wanted}
    return Pairs(shapes, kept(np.arange(len(shapes))), place, kept(rate), distances)


def epicentres_km(reach: Reach, shapes: Shapes) -> tuple[float, float]:
    """How far along and across the strike an epicentre can be and still count."""
    limit_km = reach.limit_km(shapes.magnitude)
    along = (limit_km + shapes.length_km / 2).max()
    across = (limit_km + shapes.width_km * np.cos(np.radians(shapes.dip_deg))).max()
    return float(min(along, reach.hypocentre_km)), float(min(across, reach.hypocentre_km))


def shapes_of(source: Source, plane: Plane) -> Shapes:
    """The rectangles of a point, line, area or grid. One that would leave the layer slides along its dip."""
    magnitude, rate, area = (values[:, None] for values in sizes(source, plane))
    depth, weight = np.array(source.depths_km).T
    sine = math.sin(math.radians(plane.dip_deg))
    length, width = dimensions_km(area, source.aspect_ratio, (source.bottom_km - source.top_km) / sine)
    top = np.maximum(np.minimum(depth - width * sine / 2, source.bottom_km - width * sine), source.top_km)
    return Shapes.of(magnitude, rate * weight, plane.rake_deg, plane.dip_deg, depth, top, length, width)


def rectangle_distances_km(shapes: Shapes, along: Floats, across: Floats) -> tuple[Floats, Floats]:
    """Rrup and Rjb, with shapes as the last axis, from sites at offsets from the epicentre."""
    dip, edge = np.radians(shapes.dip_deg), _top_edge_km(shapes)
    cosine, sine, edge, top, half, width = np.array(
        [np.cos(dip), np.sin(dip), edge, shapes.top_km, shapes.length_km / 2, shapes.width_km], along.dtype
    )
    beyond = np.maximum(np.abs(along) - half, 0) ** 2
    out = across - edge
    down = np.clip(out * cosine - top * sine, 0, width)
    rrup = np.sqrt(beyond + (out - down * cosine) ** 2 + (top + down * sine) ** 2)
    return rrup, np.sqrt(beyond + (out - np.clip(out, 0, width * cosine)) ** 2)


def at_offsets(
    shapes: Shapes, along: Floats, across: Floats, shares: Floats, reach: Reach, wanted: Collection[str]
) -> Pairs:
    """The offsets are of sites from epicentres, by place, by epicentre."""
    along, across = along[..., None].astype(np.float32), across[..., None].astype(np.float32)
    rrup, rjb = rectangle_distances_km(shapes, along, across)
    found = {"rrup_km": rrup, "rjb_km": rjb, "repi_km": np.hypot(along, across)}
    if "rx_km" in wanted:
        found["rx_km"] = across - _top_edge_km(shapes).astype(np.float32)
        found["ry0_km"] = np.maximum(np.abs(along) - shapes.length_km.astype(np.float32) / 2, 0)
    return within(reach, shapes, (shares[..., None] * shapes.annual_rate).astype(np.float32), found, wanted)


def _top_edge_km(shapes: Shapes) -> Floats:
    """From the epicentre, towards the dip."""
    return (shapes.top_km - shapes.depth_km) / np.tan(np.radians(shapes.dip_deg))


def around_points(
    source: Source,
    points: Points,
    plane: Plane,
    lon: Floats,
    lat: Floats,
    reach: Reach,
    wanted: Collection[str],
) -> Iterator[tuple[Ints, Pairs]]:
    """Each yield holds some of the ruptures at some of the sites."""
    every = shapes_of(source, plane)
    for some in batches(len(every), PAIRS_AT_ONCE // len(points.lon)):
        shapes = every.part(some)
        for sites in batches(len(lon), PAIRS_AT_ONCE // (len(points.lon) * len(shapes))):
            east, north = offsets_km(points.lon, points.lat, lon[sites, None], lat[sites, None])
            along, across = along_and_across(east, north, plane.strike_deg)
            yield (
                np.arange(sites.start, sites.stop),
                at_offsets(shapes, along, across, points.shares, reach, wanted),
            )


def sizes(source: Source, plane: Plane) -> tuple[Floats, Floats, Floats]:
    """Magnitudes, rates and areas."""
    spread = np.linspace(-2, 2, 21) if source.area_sd_log10 else np.zeros(1)
    weights = np.exp(-(spread**2) / 2)
    magnitude = source.recurrence.magnitudes
    area = np.outer(
        area_km2(source.scaling, magnitude, plane.rake_deg), 10 ** (spread * source.area_sd_log10)
    )
    rate = np.outer(source.recurrence.annual_rates, weights * plane.weight / weights.sum())
    return np.repeat(magnitude, len(spread)), rate.ravel(), area.ravel()
