"""The Fourier spectrum that gives a stated response spectrum under random vibration theory.

Many spectra give nearly the same response, above all at short periods. We take the smoothest departure from
an omega-squared shape, so a target of three ordinates serves as well as one of a hundred.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from microzone.arrays import Floats
from microzone.errors import InputError
from microzone.motion import rvt
from microzone.motion.spectra import checked_periods, oscillator

_KNOTS = 48
_ITERATIONS = 20
_SETTLED = 1e-3
_CURVATURE_COST, _SLOPE_COST = 0.02, 0.005
_LONGEST_STEP = 1.5  # in natural logs; the linearised problem holds no farther
_START_KAPPA_S = 0.02


@dataclass(frozen=True, eq=False)
class FittedSpectrum:
    freq_hz: Floats
    fas_g_s: Floats  # [..., frequency]
    duration_s: Floats  # [...]
    psa_g: Floats  # [..., period]: what the fitted spectrum gives
    misfit: Floats  # [...]: the largest relative difference from the target. Report it.


def fit_fourier_spectrum(
    periods_s: ArrayLike,
    psa_g: ArrayLike,
    duration_s: ArrayLike,
    freq_hz: Floats = rvt.FREQ_HZ,
    damping: float = 0.05,
    shape: Floats | None = None,
) -> FittedSpectrum:
    """Fits each target `psa_g[..., period]`. Period zero is PGA. `shape[..., frequency]`, at any scale,
    replaces the omega-squared spectrum that the fit departs from.

    >>> fit = fit_fourier_spectrum([0, 0.2, 1.0], [0.2, 0.45, 0.15], duration_s=10)
    >>> bool(fit.misfit < 0.01)
    True
    """
    periods = checked_periods(periods_s, damping)
    target = np.asarray(psa_g, dtype=float)
    if target.shape[-1:] != periods.shape or not np.all((target > 0) & np.isfinite(target)):
        raise InputError(f"The target spectrum must hold {periods.size} values above zero, one per period.")
    duration = np.broadcast_to(np.asarray(duration_s, dtype=float), target.shape[:-1])

    def response(fas: Floats) -> Floats:
        return rvt.response_spectrum(freq_hz, fas, duration, periods, damping)

    if shape is None:
        high_cut = np.exp(-math.pi * _START_KAPPA_S * freq_hz)
        shape = high_cut * freq_hz**2 / (1 + (freq_hz * duration[..., None]) ** 2)
    start = shape * np.exp(np.log(target / response(shape)).mean(axis=-1, keepdims=True))
    hats, roughness = _hats(freq_hz), _roughness()
    gain = np.abs(oscillator(freq_hz, periods[:, None], damping)) ** 2 * rvt.moment_weights(freq_hz, (0,))
    gain_by_knot = (gain[:, None, :] * hats).reshape(-1, freq_hz.size)

    fas, departure = start, np.zeros((*target.shape[:-1], _KNOTS))
    moving = np.ones((*target.shape[:-1], 1), bool)
    for _ in range(_ITERATIONS):
        # Gauss-Newton. An ordinate answers to a knot by that knot's share of the oscillator's energy.
        shares = (fas**2 @ gain_by_knot.T).reshape(*target.shape, _KNOTS)
        shares /= shares.sum(axis=-1, keepdims=True)
        residuals = np.log(target / response(fas))
        descent = np.einsum("...pk,...p->...k", shares, residuals) - departure @ roughness
        step = np.linalg.solve(shares.swapaxes(-1, -2) @ shares + roughness, descent[..., None])[..., 0]
        size = np.abs(step).max(axis=-1, keepdims=True)
        # Each target stops by itself, so that its fit does not depend on the others in the batch.
        departure += moving * step * (_LONGEST_STEP / np.maximum(size, _LONGEST_STEP))
        fas = start * np.exp(departure @ hats)
        moving &= size > _SETTLED
        if not moving.any():
            break
    fitted = response(fas)
    return FittedSpectrum(freq_hz, fas, duration, fitted, np.abs(fitted / target - 1).max(axis=-1))


def _hats(freq_hz: Floats) -> Floats:
    """`[knot, frequency]`: linear interpolation in log frequency."""
    knots = np.linspace(math.log(0.05), math.log(100), _KNOTS)
    ln_freq = np.log(np.maximum(freq_hz, 1e-9))
    return np.array([np.interp(ln_freq, knots, unit) for unit in np.eye(_KNOTS)])


def _roughness() -> Floats:
    slope, curvature = (np.diff(np.eye(_KNOTS), order, axis=0) for order in (1, 2))
    return _SLOPE_COST**2 * slope.T @ slope + _CURVATURE_COST**2 * curvature.T @ curvature
