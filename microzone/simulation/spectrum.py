"""The Fourier spectrum and the duration of shaking from a point source (Brune 1970; Boore 1983, 2003).

Frequency is the last axis. The terms take magnitudes and distances that already broadcast against it.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from microzone.arrays import Floats
from microzone.gmpe.brune import corner_hz, moment_dyne_cm
from microzone.imt import G_CM_S2
from microzone.simulation import checks
from microzone.simulation.region import Region

# Steps of 2.8% resolve an oscillator with 5% damping; the ends hold the largest source and the hardest rock.
FREQ_HZ = np.geomspace(0.002, 300.0, 430)
FREQ_HZ.flags.writeable = False

_GENERIC_EXPONENT = 0.272  # Vs grows as this power of depth, as near the top of Boore & Joyner (1997) rock


def fourier_spectrum(
    region: Region, magnitude: ArrayLike, distance_km: ArrayLike, freq_hz: ArrayLike
) -> Floats:
    """One horizontal component of acceleration, in g s, as `[..., frequency]`.

    Args:
        region: The crust and the site, from `get_region` or `Region`.
        magnitude: The moment magnitude.
        distance_km: The distance from the source.
        freq_hz: The frequencies at which to give it.

    >>> crust = Region(beta_km_s=3.5, q0=180, q_exponent=0.45, kappa_s=0, fmax_hz=150)
    >>> (fourier_spectrum(crust, 6, 30, [0.5, 1, 5, 10]) * 980.665).round(3).tolist()
    [5.771, 7.357, 6.664, 5.654]
    """
    freq = np.asarray(freq_hz, dtype=float)
    moment = moment_dyne_cm(checks.within("The magnitude", magnitude, *checks.MAGNITUDES))[..., None]
    source = source_term(moment, corner_hz(moment, region.stress_bar, region.beta_km_s), freq)
    r_km = effective_distance_km(region, magnitude, distance_km)[..., None]
    return source * common_terms(region, freq) * path_term(region, r_km, freq)


def duration_s(region: Region, magnitude: ArrayLike, distance_km: ArrayLike) -> Floats:
    source_s = 1 / corner_hz(moment_dyne_cm(magnitude), region.stress_bar, region.beta_km_s)
    return source_s + path_duration_s(region, effective_distance_km(region, magnitude, distance_km))


def effective_distance_km(region: Region, magnitude: ArrayLike, distance_km: ArrayLike) -> Floats:
    """Most of a large rupture lies beyond its closest point, so the point source that stands for it is
    farther off (Boore & Thompson 2015)."""
    distance = checks.within("The distance in km", distance_km, *checks.DISTANCES_KM)
    if region.near_source == "none":
        return distance
    above = np.asarray(magnitude, dtype=float) - 5.744
    log_h = 0.7497 + 0.43 * np.minimum(above, 2) - 0.04875 * np.clip(above, 0, 2) ** 2
    log_h += 0.235 * np.maximum(above - 2, 0) - (0.1076 if region.near_source == "stable" else 0)
    return np.hypot(distance, 10**log_h)


def source_term(moment: Floats, corner: Floats, freq_hz: Floats) -> Floats:
    return moment * corner**2 / (corner**2 + freq_hz**2) * (2 * math.pi * freq_hz) ** 2


def path_term(region: Region, r_km: Floats, freq_hz: Floats) -> Floats:
    """Geometric spreading from 1 km, and anelastic loss."""
    starts, exponents = np.transpose(region.spreading)
    ln_starts = np.log(starts[1:])
    beyond = np.maximum(np.log(r_km)[..., None] - ln_starts, 0) @ np.diff(exponents)
    freq = np.maximum(freq_hz, 1e-6)
    if region.q_table:
        quality = _in_logs(freq, region.q_table)
    else:
        quality = np.maximum(region.q0 * freq**region.q_exponent, region.q_min)
    loss_per_km = math.pi * freq / (quality * (region.q_velocity_km_s or region.beta_km_s))
    return np.exp(exponents[0] * np.log(r_km) + beyond - loss_per_km * r_km)


def path_duration_s(region: Region, r_km: Floats) -> Floats:
    distances, durations = np.transpose(region.path_duration)
    beyond_km = np.maximum(r_km - distances[-1], 0)
    return np.interp(r_km, distances, durations) + region.path_duration_s_km * beyond_km


def common_terms(region: Region, freq_hz: Floats) -> Floats:
    """All that depends on neither the source's size nor its distance, with the change of units to g s."""
    constant = region.radiation * region.partition * region.free_surface
    constant *= 1e-20 / (4 * math.pi * region.density_g_cm3 * region.beta_km_s**3 * G_CM_S2)
    freq = np.maximum(freq_hz, 1e-6)
    high_cut = np.exp(-math.pi * region.kappa_s * freq)
    if region.fmax_hz:
        high_cut /= np.sqrt(1 + (freq / region.fmax_hz) ** 8)
    return constant * amplification(region, freq) * high_cut / (1 + (region.low_cut_hz / freq) ** 8)


def amplification(region: Region, freq_hz: Floats) -> Floats:
    if region.amplification:
        return _in_logs(freq_hz, region.amplification)
    if region.profile or region.vs30:
        layers = region.profile or _generic_profile(region.vs30, region.beta_km_s, region.density_g_cm3)
        return quarter_wavelength(np.array(layers), 1000 * region.beta_km_s * region.density_g_cm3, freq_hz)
    return np.ones_like(freq_hz)


def quarter_wavelength(layers: Floats, source_impedance: float, freq_hz: Floats) -> Floats:
    """The root of the source's impedance over that of the top quarter wavelength (Joyner, Warrick & Fumal
    1981). Rows are top (m), Vs (m/s) and density; the last has no bottom."""
    tops, vs, density = layers.T
    thickness = np.diff(tops, append=1e12)
    time_s, mass = (np.concatenate([[0], np.cumsum(thickness * per_m)]) for per_m in (1 / vs, density))
    quarter_s = 0.25 / freq_hz
    # Mean density times mean velocity is mass over travel time.
    return np.sqrt(source_impedance * quarter_s / np.interp(quarter_s, time_s, mass))


@lru_cache(maxsize=16)
def _generic_profile(vs30: float, beta_km_s: float, density: float) -> tuple[tuple[float, ...], ...]:
    """An assumed profile with this Vs30, which reaches the source's velocity by 8 km."""
    beta, power = 1000 * beta_km_s, 1 - _GENERIC_EXPONENT
    tops = np.concatenate([[0], np.geomspace(1, 30, 25), np.geomspace(30, 8000, 41)[1:]])
    time_s = 30 / vs30 * (tops / 30) ** power
    vs = np.append(np.minimum(np.diff(tops) / np.diff(time_s), beta), beta)
    return tuple(zip(tops, vs, np.interp(vs, [300, beta], [1.9, density]), strict=True))


def _in_logs(freq_hz: Floats, table: tuple[tuple[float, ...], ...]) -> Floats:
    known, values = np.log(table).T
    return np.exp(np.interp(np.log(freq_hz), known, values))
