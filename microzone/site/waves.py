"""Shear waves that travel vertically through a column, solved exactly at each frequency (Kramer 1996, ch. 7).

In each layer one wave goes up and one down. Their amplitudes are carried with the travel time from the
surface taken out, so nothing grows with depth, and a deep damped column cannot overflow.
"""

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from microzone.arrays import Floats
from microzone.site.column import GRAVITY_M_S2, Column

Complexes = NDArray[np.complexfloating]

# An outcrop motion is what the rock would do with no soil on it; a within motion is felt under the soil.
WaveField = Literal["outcrop", "within"]
# The complex shear modulus for damping D: G (1 + 2iD), as in DEEPSOIL and Strata;
# G (1 - 2D² + 2iD √(1 - D²)), as in SHAKE91; or G (√(1 - 4D²) + 2iD), of Dormieux & Canou (1990).
Modulus = Literal["simple", "shake", "dormieux"]

CLEAR_PEAK = 1.1


def complex_velocity(vs_m_s: Floats, damping: Floats, modulus: Modulus = "simple") -> Complexes:
    if modulus == "shake":
        ratio = (np.sqrt(1 - damping**2) + 1j * damping) ** 2
    else:
        ratio = (np.sqrt(1 - 4 * damping**2) if modulus == "dormieux" else 1) + 2j * damping
    return np.sqrt(ratio).astype(np.complex128) * vs_m_s


def strain_scale(velocity: Complexes) -> Complexes:
    """For each layer of soil: strain in per cent, for an acceleration of 1 g at 1 radian a second."""
    return -100j * GRAVITY_M_S2 / velocity[:-1]


class Waves:
    """A column's waves for a motion of 1 in the half-space. Arrays are `[layer, frequency]`."""

    def __init__(self, column: Column, velocity: Complexes, freq_hz: Floats, given: WaveField) -> None:
        self._omega, self._velocity = 2 * math.pi * freq_hz, velocity
        # The delay of half a layer.
        self._half = np.exp(np.outer(-0.5j * column.thickness_m / velocity, self._omega))
        self._crossing = self._half**2
        impedance = column.density_t_m3 * velocity
        self._up, self._down = up, down = np.ones((2, *self._half.shape), complex)
        for layer, contrast in enumerate(impedance[:-1] / impedance[1:]):
            arriving = down[layer] * self._crossing[layer] ** 2
            swapped = (1 - contrast) / 2 * (up[layer] - arriving)
            up[layer + 1], down[layer + 1] = up[layer] - swapped, arriving + swapped
        base = up[-1] + (up[-1] if given == "outcrop" else down[-1])
        self._from_base = np.cumprod(self._crossing[::-1], axis=0)[::-1] / base

    def motion(self) -> Complexes:
        """At the top of each layer, and of the half-space."""
        return (self._up + self._down) * self._from_base

    def strain_pct(self, base_g: Floats | Complexes) -> Complexes:
        """At the middle of each layer of soil, for a spectrum of acceleration in the half-space."""
        shear = (self._up - self._down * self._crossing)[:-1] * self._half[:-1] * self._from_base[1:]
        drive = base_g / np.where(self._omega > 0, self._omega, np.inf)
        return shear * strain_scale(self._velocity)[:, None] * drive


def transfer_function(
    column: Column, freq_hz: ArrayLike, given: WaveField = "outcrop", modulus: Modulus = "simple"
) -> Complexes:
    """The motion of the surface over that of the half-space.

    >>> column = Column.of([25, 0], [200, 800], 20, 0)
    >>> np.abs(transfer_function(column, [0, 2, 4])).round(6)  # resonance gives the impedance ratio
    array([1., 4., 1.])
    """
    velocity = complex_velocity(column.vs_m_s, column.damping, modulus)
    return Waves(column, velocity, np.atleast_1d(np.asarray(freq_hz, float)), given).motion()[0]


def fundamental_frequency_hz(column: Column) -> float:
    """The lowest clear peak of the transfer function at small strain. Rock has none, and gives NaN."""
    if not column.depth_m:
        return math.nan
    quarter_wave_hz = 1 / (4 * column.travel_time_s)
    freq_hz = quarter_wave_hz * np.geomspace(0.2, max(10, 50 / quarter_wave_hz), 300)
    gain = np.abs(transfer_function(column, freq_hz))
    peaks = np.flatnonzero((gain[1:-1] > gain[:-2]) & (gain[1:-1] >= gain[2:]) & (gain[1:-1] > CLEAR_PEAK))
    if not peaks.size:
        return math.nan
    before, at, after = gain[peaks[0] : peaks[0] + 3]
    vertex = (before - after) / (2 * (before - 2 * at + after))  # of the parabola through the three
    return float(freq_hz[peaks[0] + 1] * (freq_hz[1] / freq_hz[0]) ** vertex)
