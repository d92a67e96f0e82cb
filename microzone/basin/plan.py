"""The mesh and the length of a run, chosen from the softest soil and the highest frequency; their cost."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from microzone.arrays import Floats
from microzone.basin.damping import Relaxation
from microzone.basin.layers import Ground, Layers
from microzone.basin.mesh import Mesh, Rows
from microzone.basin.model import Bounds, Lattice
from microzone.basin.sources import Pulse

PER_WAVELENGTH = 6  # cells across the ground, for the slowest S wave at the highest frequency
OVERSHOOT = 1.3  # an oscillator feels frequencies above its own, so the band runs this far past the highest
PER_OCTAVE = 16
FRAMES, FRAME_POINTS = 96, 40_000

_ROWS_PER_WAVELENGTH = 12
_ROW_GROWTH = 1.2
_LEAST_ACROSS = 24  # cells along the longer side, so that long waves still see the basin's shape
_SAMPLES = 6000  # columns searched for the softest soil
_RINGING_CYCLES = 30  # at 3% damping, under 1% of the motion is left
_UPDATES_PER_S = 60e6  # cells on one core; tests/benchmarks/basin.py measures it
_BYTES_BESIDES = 450e6  # Python, its libraries, and the work of averaging the ground and of writing maps


@dataclass(frozen=True, eq=False)
class WavePlan:
    max_freq_hz: float
    mesh: Mesh
    relaxation: Relaxation
    freq_hz: Floats  # at which the surface is analysed
    longest_period_s: float  # of any resonance
    duration_s: float  # at most; a run stops once the ground is at rest
    dt_s: float  # nearly: the solver takes its own from the averaged ground
    soil_rows: int

    @property
    def pulse(self) -> Pulse:
        """Its wavelet is strongest at 0.6 of the highest frequency."""
        return _pulse(self.max_freq_hz)

    @property
    def steps(self) -> int:
        return math.ceil(self.duration_s / self.dt_s)

    @property
    def places_m(self) -> tuple[Floats, Floats]:
        """The eastings and northings of the recorded nodes."""
        x_m, y_m = (a.start_m + a.spacing_m * np.arange(a.count) for a in (self.mesh.x, self.mesh.y))
        return x_m, y_m

    @property
    def recorded_m(self) -> Bounds:
        x_m, y_m = self.places_m
        return float(x_m[0]), float(y_m[0]), float(x_m[-1]), float(y_m[-1])

    @property
    def memory_bytes(self) -> float:
        """Of one run. For each column: the state; in soil, the material and its memory; and the base's."""
        mesh, in_soil = self.mesh, 14 + 5 * len(self.relaxation.omega)
        column = 9 * mesh.z.size + in_soil * self.soil_rows + 6 * mesh.z.base_rows
        recorded = 8 * len(self.freq_hz) * mesh.x.count * mesh.y.count
        frames = 5 * FRAMES * FRAME_POINTS  # both directions, twice over, and the one that is kept
        return _BYTES_BESIDES + 4 * (column * mesh.x.size * mesh.y.size + recorded + frames)

    def seconds(self, cores: int) -> float:
        """Of one run, at most. Beyond a few cores the speed of memory limits the gain."""
        return self.mesh.cells * self.steps / (_UPDATES_PER_S * cores**0.8)


def plan_waves(ground: Ground, area_m: Bounds, max_freq_hz: float, source_depth_m: float = 0.0) -> WavePlan:
    """The mesh covers the area, and reaches under the deepest soil and the deepest point source."""
    west, south, east, north = area_m
    apart_m = max(math.sqrt((east - west) * (north - south) / _SAMPLES), (east - west) / _SAMPLES)
    layers = ground(*(each.ravel() for each in Lattice.points(area_m, apart_m)))
    deepest_m, rock_vs = max(float(layers.rock_depth_m.max()), 1.0), float(layers.vs_m_s[0, -1])

    crossing_s = 1 / (PER_WAVELENGTH * max_freq_hz)
    softest_m = min(_crossed_m(layers, top_m, crossing_s) for top_m in np.linspace(0, deepest_m, 4))
    spacing_m = min(softest_m, max(east - west, north - south) / _LEAST_ACROSS)
    rows = _rows(layers, 1 / (_ROWS_PER_WAVELENGTH * max_freq_hz), spacing_m, source_depth_m)
    mesh = Mesh.covering(area_m, spacing_m, rows)

    # Soil that stiffens with depth resonates a little above its quarter wavelength.
    period_s = max(3.4 * float(layers.travel_time_s.max()), 1 / max_freq_hz)
    low_hz, high_hz = min(max_freq_hz / 10, 0.5 / period_s), OVERSHOOT * max_freq_hz
    count = math.ceil(PER_OCTAVE * math.log2(high_hz / low_hz))
    reach_m = (
        math.hypot(east - west, north - south, source_depth_m) if source_depth_m else rows.heights_m.sum()
    )
    return WavePlan(
        max_freq_hz,
        mesh,
        Relaxation.over(1.25 * low_hz, high_hz, 1 / period_s),
        high_hz * 2 ** (np.arange(-count, 1) / PER_OCTAVE),
        period_s,
        2 * _pulse(max_freq_hz).middle_s + reach_m / rock_vs + _RINGING_CYCLES * period_s,
        mesh.stable_step_s(np.full(rows.size, layers.vp_m_s.max())),
        int(np.searchsorted(rows.bounds_m[0], deepest_m)),
    )


def highest_that_fits(
    planned: Callable[[float], WavePlan], fits: Callable[[WavePlan], bool], too_high_hz: float
) -> float | None:
    """A round frequency under `too_high_hz` whose plan fits, or None."""
    choices = (8, 6, 5, 4, 3, 2.5, 2, 1.5, 1.25, 1, 0.8, 0.6, 0.5, 0.4, 0.3, 0.25, 0.2)
    return next((hz for hz in choices if hz < too_high_hz and fits(planned(hz))), None)


def _pulse(max_freq_hz: float) -> Pulse:
    return Pulse(1 / (2 * math.pi * 0.6 * max_freq_hz))


def _crossed_m(layers: Layers, from_m: float, time_s: float) -> float:
    """The least distance that an S wave goes down in that time, from that depth, at any place."""
    thickness_m = np.diff(np.maximum(layers.top_m, from_m), append=np.inf)
    crossing_s = thickness_m / layers.vs_m_s
    entered_s = np.pad(crossing_s[:, :-1].cumsum(axis=1), ((0, 0), (1, 0)))
    return float((np.clip(time_s - entered_s, 0, crossing_s) * layers.vs_m_s).sum(axis=1).min())


def _rows(layers: Layers, crossing_s: float, spacing_m: float, source_depth_m: float) -> Rows:
    """Each row is as tall as the slowest soil at its depth allows, and none much taller than its neighbour.
    Two rows of plain rock lie over the base, and a point source has three."""
    deepest_m = float(layers.rock_depth_m.max())
    most_m, heights, depth_m = spacing_m / 2, list[float](), 0.0
    while len(heights) < 5 or depth_m < max(deepest_m + 2 * heights[-1], source_depth_m + 3 * heights[-1]):
        allowed_m = _crossed_m(layers, depth_m, crossing_s)
        if depth_m < deepest_m:  # so that the rock surface is drawn finely
            allowed_m = min(allowed_m, max(deepest_m / 5, spacing_m / 2))
        heights.append(min(allowed_m, most_m))
        depth_m, most_m = depth_m + heights[-1], heights[-1] * _ROW_GROWTH
    return Rows(np.array(heights))
