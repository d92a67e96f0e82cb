"""Motions and expected peaks from a point source."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from microzone.arrays import Floats, batches
from microzone.gmpe.brune import corner_hz, moment_dyne_cm
from microzone.imt import G_CM_S2, parse_imt, period_s
from microzone.motion import noise, rvt
from microzone.motion.accelerogram import Accelerogram
from microzone.simulation.region import Region
from microzone.simulation.sampling import generator, time_axis, time_step_s
from microzone.simulation.spectrum import FREQ_HZ, duration_s, fourier_spectrum

_BATCH = 256  # spectra at a time: few enough to stay in the processor's cache


def point_source_peaks(
    region: Region,
    magnitude: ArrayLike,
    distance_km: ArrayLike,
    imts: Sequence[str] = ("PGA",),
    duration_model: rvt.DurationModel = "boore-joyner",
) -> Floats:
    """Expected PGA and SA in g and PGV in cm/s, by random vibration theory, as `[..., measure]`.

    Args:
        region: The crust and the site, from `get_region` or `Region`.
        magnitude: The moment magnitude.
        distance_km: The distance from the source.
        imts: The measures, such as "PGA", "PGV" and "SA(1.0)".
        duration_model: How an oscillator's own ringing lengthens the duration.
    """
    magnitudes, distances = np.broadcast_arrays(magnitude, distance_km)
    names = [parse_imt(imt) for imt in imts]
    velocity = np.array([name == "PGV" for name in names])
    periods = [period_s(name) for name in names if name != "PGV"]
    peaks = np.empty((magnitudes.size, len(names)))
    for batch in batches(magnitudes.size, _BATCH):
        case = region, magnitudes.flat[batch], distances.flat[batch]
        fas, duration = fourier_spectrum(*case, FREQ_HZ), duration_s(*case)
        peaks[batch, ~velocity] = rvt.response_spectrum(FREQ_HZ, fas, duration, periods, 0.05, duration_model)
        if velocity.any():
            pgv = rvt.peak(FREQ_HZ, fas * G_CM_S2 / (2 * np.pi * FREQ_HZ), duration)
            peaks[batch, velocity] = pgv[:, None]
    return peaks.reshape(*magnitudes.shape, len(names))


def point_source_motion(
    region: Region,
    magnitude: float,
    distance_km: float,
    *,
    seed: int = 0,
    realisation: int = 0,
    dt_s: float | None = None,
) -> Accelerogram:
    """One horizontal component: windowed noise, shaped to the source's spectrum (Boore 1983).

    Args:
        region: The crust and the site, from `get_region` or `Region`.
        magnitude: The moment magnitude.
        distance_km: The distance from the source.
        seed: The same seed gives the same motion.
        realisation: Which of that seed's motions to draw, counted from 0.
        dt_s: The time step. Left out, one that is fine enough for the spectrum.
    """
    dt_s = time_step_s(fourier_spectrum(region, magnitude, distance_km, FREQ_HZ), dt_s)
    duration = float(duration_s(region, magnitude, distance_km))
    corner = float(corner_hz(moment_dyne_cm(magnitude), region.stress_bar, region.beta_km_s))
    axis = time_axis(region, noise.window_span_s(duration), corner, dt_s)
    random = generator(seed, realisation)
    transform = noise.noise_spectrum(noise.window(duration, dt_s), axis.lead, axis.length, random)
    transform *= fourier_spectrum(region, magnitude, distance_km, axis.freq_hz) / dt_s
    return Accelerogram(np.fft.irfft(transform, axis.length), dt_s, f"M {magnitude:g} at {distance_km:g} km")
