"""An artificial time series made to fit a response spectrum."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from microzone.arrays import Floats
from microzone.errors import InputError
from microzone.motion import rvt
from microzone.motion.accelerogram import Accelerogram
from microzone.motion.inverse import fit_fourier_spectrum
from microzone.motion.noise import noise_spectrum, window
from microzone.motion.spectra import checked_periods, fast_length, response_spectra

_ITERATIONS = 15
_PERIODS_PER_DECADE = 20
_PAD_S = 5.0
_LOW_CUT_HZ = 0.05
_MAX_DURATION_S = 300.0


@dataclass(frozen=True, eq=False)
class MatchedMotion:
    motion: Accelerogram
    psa_g: Floats  # what the motion gives at the periods of the target
    misfit: float  # the largest relative difference from the target. Report it.


def match_spectrum(
    periods_s: ArrayLike, psa_g: ArrayLike, duration_s: float, seed: int = 0, dt_s: float = 0.01
) -> MatchedMotion:
    """Windowed noise whose Fourier amplitudes are adjusted until its 5% spectrum fits. Period zero is PGA.

    Between the given periods it follows the smooth spectrum of `fit_fourier_spectrum`.
    """
    periods, target = checked_periods(periods_s, 0.05), np.asarray(psa_g, dtype=float)
    if not (0.5 <= duration_s <= _MAX_DURATION_S and 0.001 <= dt_s <= 0.02):
        raise InputError(
            f"The duration is {duration_s:g} s and the time step {dt_s:g} s; they must be from 0.5 to "
            f"{_MAX_DURATION_S:g} s and from 0.001 to 0.02 s."
        )
    smooth = fit_fourier_spectrum(periods, target, duration_s)
    dense = _dense_periods(periods, dt_s)
    wanted = rvt.response_spectrum(smooth.freq_hz, smooth.fas_g_s, duration_s, dense)

    envelope, pad = window(duration_s, dt_s), round(_PAD_S / dt_s)
    length = fast_length(envelope.size + 2 * pad)
    freq_hz = np.maximum(np.fft.rfftfreq(length, dt_s), 1e-9)
    amplitude = np.interp(freq_hz, smooth.freq_hz, smooth.fas_g_s, left=0) / dt_s
    amplitude /= 1 + (_LOW_CUT_HZ / freq_hz) ** 8
    transform = noise_spectrum(envelope, pad, length, np.random.default_rng(seed)) * amplitude

    tried = []
    for _ in range(_ITERATIONS):
        acc_g = _at_rest(_with_peak(np.fft.irfft(transform, length), wanted[0]), pad)
        ratio = wanted / response_spectra(acc_g, dt_s, dense)
        tried.append((float(np.abs(np.log(ratio)).max()), acc_g))
        transform = np.fft.rfft(acc_g) * np.interp(-np.log(freq_hz), np.log(dense[1:]), ratio[1:])
    acc_g = min(tried, key=lambda attempt: attempt[0])[1]
    fitted = response_spectra(acc_g, dt_s, periods)
    motion = Accelerogram(acc_g, dt_s, f"Artificial motion fitted to a spectrum, seed {seed}")
    return MatchedMotion(motion, fitted, float(np.abs(fitted / target - 1).max()))


def _dense_periods(periods: Floats, dt_s: float) -> Floats:
    """Zero, then periods in even steps of their log, among which are all of the target's."""
    shortest, longest = 4 * dt_s, max(periods.max(), 2.0)
    even = np.geomspace(shortest, longest, round(_PERIODS_PER_DECADE * np.log10(longest / shortest)))
    given = periods[periods >= shortest]
    apart = np.all(np.abs(np.log(even[:, None] / given)) > 0.06, axis=1)
    return np.unique(np.concatenate([[0.0], given, even[apart]]))


def _with_peak(acc_g: Floats, pga_g: float) -> Floats:
    """Amplitudes cannot steer one crest, so short wavelets of zero area and moment bring it to the PGA."""
    lag = np.arange(-8, 9) / 1.5
    wavelet = (1 - lag**2) * np.exp(-(lag**2) / 2)
    acc_g = acc_g.copy()
    for _ in range(20):
        crest = int(np.abs(acc_g).argmax())
        excess = acc_g[crest] - np.copysign(pga_g, acc_g[crest])
        if abs(excess) < 1e-3 * pga_g:
            break
        acc_g[np.arange(crest - 8, crest + 9) % acc_g.size] -= excess * wavelet
    return acc_g


def _at_rest(acc_g: Floats, pad: int) -> Floats:
    """Fades both ends, and takes out the velocity and displacement that would be left at the last sample."""
    sample = np.arange(acc_g.size)
    acc_g = acc_g * np.sin(np.pi / 2 * np.minimum(np.minimum(sample, sample[::-1]) / pad, 1)) ** 2
    slow = np.sin(np.pi * np.outer([1, 2], sample / sample[-1]))
    moments = np.stack([np.ones(acc_g.size), sample / sample[-1]])
    return acc_g - np.linalg.solve(moments @ slow.T, moments @ acc_g) @ slow
