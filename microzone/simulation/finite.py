"""Motion from a finite fault: its pieces, summed with their rupture and travel delays."""

from functools import lru_cache

import numpy as np

from microzone.arrays import Floats, batches
from microzone.gmpe.brune import corner_hz
from microzone.motion import noise
from microzone.motion.accelerogram import Accelerogram
from microzone.simulation import checks
from microzone.simulation.fault import Fault
from microzone.simulation.region import Region
from microzone.simulation.sampling import Axis, generator, time_axis, time_step_s
from microzone.simulation.spectrum import FREQ_HZ, common_terms, path_duration_s, path_term, source_term
from microzone.simulation.subfaults import Subfaults, subfaults

_EPSILON, _ETA = 0.2, 0.2  # EXSIM's window, which is as long as the duration
_BATCH_SAMPLES = 2**16  # sub-faults are transformed a few at a time, so memory does not grow with the fault


def finite_fault_motion(
    region: Region,
    fault: Fault,
    site_km: tuple[float, float],
    *,
    seed: int = 0,
    realisation: int = 0,
    site_number: int = 0,
    dt_s: float | None = None,
) -> Accelerogram:
    """One horizontal component at a site (along, across). All sites of a realisation see the same slip and
    hypocentre; each `site_number` has noise of its own.

    Args:
        region: The crust and the site, from `get_region` or `Region`.
        fault: The rupture and how it is cut into sub-faults.
        site_km: The site's place along the fault and across it.
        seed: The same seed gives the same motion.
        realisation: Which of that seed's motions to draw, counted from 0.
        site_number: Tells apart the sites of one realisation.
        dt_s: The time step. Left out, one that is fine enough for the spectrum.
    """
    pieces = subfaults(region, fault, generator(seed, realisation))
    random = generator(seed, realisation, site_number)
    r_km = _distances_km(fault, pieces, site_km)
    dt_s = time_step_s(_rms_spectrum(region, pieces, r_km, FREQ_HZ), dt_s)

    arrival_s = pieces.delay_s + r_km / region.beta_km_s
    arrival_s -= arrival_s.min()
    duration_s = pieces.rise_s + path_duration_s(region, r_km)
    shaking_s = float(np.max(arrival_s + pieces.triggers * pieces.rise_s) + duration_s.max())
    whole_hz = float(corner_hz(pieces.moment.sum(), region.stress_bar, region.beta_km_s))
    axis = time_axis(region, shaking_s, min(whole_hz, pieces.radiated_corner_hz.min()), dt_s)

    repeated = fault.method == "finsim"
    freq, transform = axis.freq_hz, np.zeros(axis.length // 2 + 1, complex)
    for batch in batches(r_km.size, _BATCH_SAMPLES // axis.length):
        series = np.zeros((batch.stop - batch.start, axis.length))
        for piece, row in enumerate(series, batch.start):
            # Firings at even steps would cancel each other at periods of a few steps, and dig a hole there.
            firings = pieces.triggers[piece] * random.random(pieces.triggers[piece])
            starts = axis.lead + ((arrival_s[piece] + firings * pieces.rise_s[piece]) / dt_s).astype(int)
            if repeated:
                np.add.at(row, starts, 1.0)
            else:
                burst = noise.burst(_window(duration_s[piece], axis), random)
                row[starts[0] : starts[0] + burst.size] = burst
        parts = np.fft.rfft(series)
        parts *= _spectra(region, pieces, r_km, freq, batch)
        transform += parts.sum(axis=0)
    if repeated:
        # Every firing sends the same burst, so that long periods add in phase to the whole moment.
        transform *= noise.noise_spectrum(_window(duration_s.mean(), axis), 0, axis.length, random)
    acc_g = np.fft.irfft(transform * common_terms(region, freq), axis.length) / dt_s
    name = f"M {fault.magnitude:g} at {fault.rupture_distance_km(site_km):.4g} km ({fault.method})"
    return Accelerogram(acc_g, dt_s, name)


def _distances_km(fault: Fault, pieces: Subfaults, site_km: tuple[float, float]) -> Floats:
    r_km = fault.distance_km(pieces.along_km, pieces.down_km, site_km)
    return checks.within(
        "The site's distance in km from a sub-fault", r_km, 0.005, 2 * checks.DISTANCES_KM[1]
    )


def _window(duration_s: float, axis: Axis) -> Floats:
    return _window_of(max(int(duration_s / axis.dt_s), 2))


@lru_cache(128)  # sub-faults at like distances have windows of the same length
def _window_of(samples: int) -> Floats:
    return noise.saragoni_hart((np.arange(samples) + 0.5) / samples, _EPSILON, _ETA)


def _spectra(region: Region, pieces: Subfaults, r_km: Floats, freq_hz: Floats, batch: slice) -> Floats:
    source = source_term(pieces.radiated_moment[batch, None], pieces.radiated_corner_hz[batch, None], freq_hz)
    return source * path_term(region, r_km[batch, None], freq_hz)


def _rms_spectrum(region: Region, pieces: Subfaults, r_km: Floats, freq_hz: Floats) -> Floats:
    """Of firings that add out of phase, as all do at high frequencies."""
    power = pieces.triggers @ _spectra(region, pieces, r_km, freq_hz, slice(None)) ** 2
    return np.sqrt(power) * common_terms(region, freq_hz)
