"""The ruptures of a fault: equally likely wherever on it they fit, with hypocentres at their middles."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from microzone.arrays import Floats, Ints, batches
from microzone.sources.patches import Patches
from microzone.sources.reach import Reach
from microzone.sources.ruptures import PAIRS_AT_ONCE, Pairs, Shapes, sizes, within
from microzone.sources.scaling import dimensions_km
from microzone.sources.source import Plane, Source
from microzone.sources.surface import Surface

_COARSER_BEYOND_KM = [30.0, 70.0, 200.0]
_MOST_POSITIONS = 400, 80  # along and down, when a finer step is asked for


@dataclass(frozen=True)
class Steps:
    """Between the positions of ruptures. They suit a rupture's size, and grow for far sites."""

    refinement: float = 1.0
    at_most_km: float = math.inf

    def km(self, size_km: Floats, room_km: Floats, coarseness: float) -> Floats:
        """Along the strike and down the dip."""
        asked = np.maximum(self.at_most_km, room_km / _MOST_POSITIONS)
        return np.minimum(np.clip(size_km / 8, [2, 1], 4) / self.refinement, asked) * coarseness


def floating(
    source: Source,
    plane: Plane,
    lon: Floats,
    lat: Floats,
    reach: Reach,
    steps: Steps,
    wanted: Collection[str],
) -> Iterator[tuple[Ints, Pairs]]:
    """Each yield holds some of the ruptures at some of the sites."""
    fault, reach = source.geometry, replace(reach, hypocentre_km=math.inf)
    assert isinstance(fault, Surface | Patches)
    away_km = fault.whole_distances_km(lon, lat)[0]
    # A far site cannot tell neighbouring ruptures apart, so it is shown fewer.
    coarseness = 2 ** np.searchsorted([] if source.step_km else _COARSER_BEYOND_KM, away_km)
    near = away_km <= reach.farthest_km
    for factor in np.unique(coarseness[near]):
        group = np.flatnonzero(near & (coarseness == factor))
        if isinstance(fault, Surface):
            found = _on_surface(source, fault, plane, lon[group], lat[group], steps, factor, wanted)
        else:
            found = _on_patches(source, fault, plane, lon[group], lat[group], steps, factor, wanted)
        for some, shapes, distances in found:
            rate = shapes.annual_rate / distances["rrup_km"].shape[1]
            yield group[some], within(reach, shapes, rate, distances, wanted)


Found = Iterator[tuple[slice, Shapes, dict[str, Floats]]]  # distances are by site, by start, by shape


def _on_surface(
    source: Source,
    fault: Surface,
    plane: Plane,
    lon: Floats,
    lat: Floats,
    steps: Steps,
    coarseness: float,
    wanted: Collection[str],
) -> Found:
    x, y = fault.local(lon, lat)
    sine, whole = math.sin(math.radians(fault.dip_deg)), np.array([fault.length_km, fault.width_km])
    for magnitude, rate, size in _sizes(source, plane, whole):
        if source.step_km:
            starts, tops = (_even(room_km, source.step_km) for room_km in whole - size)
        else:
            starts, tops = map(_positions, whole - size, steps.km(size, whole - size, coarseness))
        length, width = size
        top, mechanism = fault.top_km + tops * sine, (plane.rake_deg, fault.dip_deg)
        shapes = Shapes.of(
            magnitude, rate / len(tops), *mechanism, top + width * sine / 2, top, length, width
        )
        middle_x, middle_y, _ = fault.point(starts[:, None] + length / 2, tops + width / 2)
        for some in batches(len(lon), PAIRS_AT_ONCE // (len(starts) * len(tops))):
            rrup, rjb = fault.distances_km(x[some], y[some], starts, length, tops, width)
            repi = np.sqrt((x[some, None, None] - middle_x) ** 2 + (y[some, None, None] - middle_y) ** 2)
            sides = fault.sides_km(x[some], y[some], starts, length, tops) if "rx_km" in wanted else {}
            yield some, shapes, {"rrup_km": rrup, "rjb_km": rjb, "repi_km": repi, **sides}


def _on_patches(
    source: Source,
    fault: Patches,
    plane: Plane,
    lon: Floats,
    lat: Floats,
    steps: Steps,
    coarseness: float,
    wanted: Collection[str],
) -> Found:
    """A rupture is a block of whole patches, by its share of the fault's length and mean width."""
    counts, whole, flat = np.array(fault.shape), np.array([fault.length_km, fault.width_km]), fault.surface
    cell_km, (tops_km, bottoms_km) = whole / counts, fault.depths_km
    for some in batches(len(lon), 10 * PAIRS_AT_ONCE // counts.prod()):
        x, y = flat.local(lon[some], lat[some])
        to_patches = fault.distances_km(x, y)
        for magnitude, rate, size in _sizes(source, plane, whole):
            block = np.clip(np.round(size / cell_km).astype(int), 1, counts)
            stride = np.maximum(steps.km(size, whole - size, coarseness) // cell_km, 1)
            along, down = map(_first_patches, counts - block + 1, stride)
            rrup, rjb = (_least(_least(km, block[0], along, 1), block[1], down, 2) for km in to_patches)
            top, middle = tops_km[down], (tops_km[down] + bottoms_km[down + block[1] - 1]) / 2
            shapes = Shapes.of(magnitude, rate / len(down), plane.rake_deg, flat.dip_deg, middle, top, *size)
            east, north = fault.middles_km(along, down, block)
            repi = np.hypot(x[:, None, None] - east, y[:, None, None] - north)
            starts, length = (n * flat.length_km / counts[0] for n in (along, block[0]))
            sides = flat.sides_km(x, y, starts, length, down * cell_km[1]) if "rx_km" in wanted else {}
            yield some, shapes, {"rrup_km": rrup, "rjb_km": rjb, "repi_km": repi, **sides}


def _sizes(source: Source, plane: Plane, whole_km: Floats) -> Iterator[tuple[float, float, Floats]]:
    """Each magnitude, with its rate and with its length and width."""
    magnitudes, rates, areas = sizes(source, plane)
    found = np.column_stack(dimensions_km(areas, source.aspect_ratio, whole_km[1], whole_km[0]))
    return zip(magnitudes, rates, [whole_km] * len(found) if source.breaks_whole else found, strict=True)


def _even(room_km: float, step_km: float) -> Floats:
    count = max(math.ceil(room_km / step_km), 1)
    return (np.arange(count) + 0.5) * max(room_km, 0) / count


def _positions(room_km: float, step_km: float) -> Floats:
    """Gauss's two points in each double step. Even steps would miss how fast shaking rises towards a site
    beyond the fault's end."""
    if room_km <= step_km / 2:
        return np.array([max(room_km, 0) / 2])
    panels = math.ceil(room_km / step_km / 2)
    return (
        (np.arange(panels)[:, None] + 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)).ravel() * room_km / panels
    )


def _first_patches(choices: int, stride: float) -> Ints:
    return np.arange(choices) if stride == 1 else _positions(choices, stride).astype(int)


def _least(values: Floats, size: int, starts: Ints, axis: int) -> Floats:
    """In each window of `size` that begins at one of `starts`."""
    windows = np.moveaxis(sliding_window_view(values, size, axis), axis, 0)
    return np.stack([windows[start].min(axis=-1) for start in starts], axis)
