"""The ground as flat layers under each of many places, and how those would respond alone, in 1D."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from microzone.arrays import Floats
from microzone.basin.damping import Relaxation
from microzone.site.section import row_shares
from microzone.site.waves import CLEAR_PEAK

# Assumptions. Water carries the P waves in soil, and rock has a Poisson's ratio of 1/3.
WATER_VP_M_S, VP_OVER_VS = 1500.0, 2.0


@dataclass(frozen=True, eq=False)
class Layers:
    """Arrays of `[place, layer]`, from the surface down. The last layer is the rock, and has no bottom.
    A layer may be of no thickness."""

    top_m: Floats
    vs_m_s: Floats
    vp_m_s: Floats
    density_t_m3: Floats
    damping: Floats

    @classmethod
    def saturated(cls, top_m: Floats, vs_m_s: Floats, density_t_m3: Floats, damping: Floats) -> "Layers":
        return cls(top_m, vs_m_s, np.maximum(VP_OVER_VS * vs_m_s, WATER_VP_M_S), density_t_m3, damping)

    @property
    def rock_depth_m(self) -> Floats:
        return self.top_m[:, -1]

    @property
    def travel_time_s(self) -> Floats:
        """Of an S wave through the soil. It is never quite zero."""
        return np.maximum((np.diff(self.top_m) / self.vs_m_s[:, :-1]).sum(axis=1), 1e-6)

    def means(self, values: Floats, bounds_m: Floats) -> Floats:
        """From `[place, quantity, layer]` to `[place, quantity, row]`, for the rows between the bounds."""
        in_soil = min(int(np.searchsorted(bounds_m, self.rock_depth_m.max())), len(bounds_m) - 1)
        found = np.repeat(values[..., -1:], len(bounds_m) - 1, axis=-1)
        found[..., :in_soil] = values @ row_shares(self.top_m, bounds_m[: in_soil + 1])
        return found

    def amplification(self, freq_hz: Floats, relaxation: Relaxation | None = None) -> Floats:
        """The surface over outcropping rock, `[place, frequency]`, by the exact solution for rising S waves
        (Kramer 1996, ch. 7). With a relaxation, the damping is that of the solver in three dimensions."""
        shape = relaxation.shape(freq_hz) if relaxation else 1j
        omega = (2 * math.pi * freq_hz).astype(np.float32)
        shape = np.broadcast_to(shape, omega.shape).astype(np.complex64)
        thickness, vs, density, damping = (
            values.T[..., None].astype(np.float32)
            for values in (np.diff(self.top_m), self.vs_m_s, self.density_t_m3, self.damping)
        )
        motion, stress = np.complex64(1), np.complex64(0)  # the stress is over the angular frequency
        for layer in np.flatnonzero(thickness.any(axis=(1, 2))):
            slowness = 1 / (vs[layer] * np.sqrt(1 + 2 * damping[layer] * shape))
            turn = np.exp(1j * omega * thickness[layer] * slowness)
            cos, sin, impedance = (turn + 1 / turn) / 2, (turn - 1 / turn) / 2j, density[layer] / slowness
            motion, stress = motion * cos + stress * sin / impedance, stress * cos - motion * sin * impedance
        rock = density[-1] * vs[-1] * np.sqrt(1 + 2 * damping[-1] * shape)
        return 1 / np.abs(motion - 1j * stress / rock).astype(float)

    def resonance(self) -> tuple[Floats, Floats]:
        """The lowest clear resonance in Hz, and the largest gain near it. Rock has none, and gives NaN."""
        freq_hz = np.geomspace(0.6, 5, 40) / (4 * self.travel_time_s)[:, None]
        gain = self.amplification(freq_hz)
        found = lowest_peak(freq_hz, gain)
        return found, np.where(freq_hz < 1.1 * found[:, None], gain, 1).max(axis=1)


# From eastings and northings, in metres, to the layers there.
Ground = Callable[[Floats, Floats], Layers]


def lowest_peak(freq_hz: Floats, gain: Floats, least: Floats | float = CLEAR_PEAK, apart: int = 1) -> Floats:
    """For each place, the lowest frequency at which the gain exceeds `least` and is the largest of those up
    to `apart` steps away; or NaN. Frequencies rise by a fixed ratio."""
    from scipy.ndimage import maximum_filter1d

    peaks = (gain == maximum_filter1d(gain, 2 * apart + 1, mode="nearest")) & (least < gain.T).T
    first, places = peaks[:, 1:-1].argmax(axis=1) + 1, np.arange(len(gain))
    before, at, after = (gain[places, first + shift] for shift in (-1, 0, 1))
    vertex = np.clip((before - after) / (2 * np.minimum(before - 2 * at + after, -1e-12)), -1, 1)
    freq_hz = np.broadcast_to(freq_hz, gain.shape)
    found = freq_hz[places, first] * (freq_hz[:, 1] / freq_hz[:, 0]) ** vertex
    return np.where(peaks[places, first], found, np.nan)
