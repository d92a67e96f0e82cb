"""The recursion of `waves.Waves`, compiled and in single precision, for many columns and passes.

It agrees to about five digits. Importing it costs half a second, so one column is quicker without it.
"""

import math

import numba
import numpy as np

from microzone.arrays import Floats
from microzone.compiling import compiled
from microzone.site.column import Column
from microzone.site.waves import Complexes, WaveField, strain_scale

_BLOCK = 128  # frequencies at a time, so that every layer's waves stay in the processor's cache
_FAINTEST = np.float32(1e-15)  # fainter waves would soon be subnormal numbers, which are slow
_f = np.float32


class CompiledWaves:
    def __init__(self, column: Column, freq_hz: Floats, base_g: Floats | Complexes, given: WaveField) -> None:
        self._thickness_m, self._density, self._within = (
            column.thickness_m,
            column.density_t_m3,
            given == "within",
        )
        self._count = len(freq_hz)
        padding = (0, -self._count % _BLOCK)
        omega = 2 * math.pi * freq_hz
        self._omega = np.pad(omega, padding).astype(np.float32)
        self._drive = np.pad(base_g / np.where(omega > 0, omega, np.inf), padding).astype(np.complex64)
        self._spectra = np.empty((len(column.vs_m_s), len(self._omega)), np.complex64)

    def solve(self, velocity: Complexes) -> tuple[Complexes, Complexes]:
        """The surface over the input, and the spectra of strain. The next call overwrites both."""
        impedance = self._density * velocity
        by_layer = np.array(
            [
                self._thickness_m[:-1] / (2 * velocity[:-1]),
                (1 - impedance[:-1] / impedance[1:]) / 2,
                strain_scale(velocity),
            ],
            np.complex64,
        )
        _propagate(by_layer, self._omega, self._drive, self._within, self._spectra.view(np.float32))
        return self._spectra[-1, : self._count], self._spectra[:-1, : self._count]


@numba.njit(inline="always")
def _times(a: _f, b: _f, c: _f, d: _f) -> tuple[_f, _f]:
    """(a + ib)(c + id). The compiler vectorises pairs of reals, but not complex numbers."""
    return a * c - b * d, a * d + b * c


@numba.njit(inline="always")
def _exp(decay: _f, phase: _f) -> tuple[_f, _f]:
    """exp(decay + i phase), as the eighth power of a Taylor series: the library's is not vectorised."""
    x = max(decay, _f(-12)) * _f(1 / 8)
    y = (phase - _f(2 * math.pi) * np.floor(phase * _f(0.5 / math.pi) + _f(0.5))) * _f(1 / 8)
    re, im = _f(1 / 5040) * x + _f(1 / 720), _f(1 / 5040) * y
    re, im = _times(re, im, x, y)
    re, im = _times(re + _f(1 / 120), im, x, y)
    re, im = _times(re + _f(1 / 24), im, x, y)
    re, im = _times(re + _f(1 / 6), im, x, y)
    re, im = _times(re + _f(1 / 2), im, x, y)
    re, im = _times(re + _f(1), im, x, y)
    re, im = _times(re + _f(1), im, re + _f(1), im)
    re, im = _times(re, im, re, im)
    return _times(re, im, re, im)


@compiled
def _propagate(by_layer: Complexes, omega: Floats, drive: Complexes, within: bool, out: Floats) -> None:
    """Fills a row of `out` with each layer's strain, and the last with the transfer function."""
    layers = by_layer.shape[1]
    kept = np.empty((layers, 4, _BLOCK), np.float32)  # the delay of half a layer, and the mid-layer strain
    up_re, up_im = np.empty(_BLOCK, np.float32), np.empty(_BLOCK, np.float32)
    down_re, down_im = np.empty(_BLOCK, np.float32), np.empty(_BLOCK, np.float32)
    for start in range(0, len(omega), _BLOCK):
        here = omega[start : start + _BLOCK]
        for k in range(_BLOCK):
            up_re[k], up_im[k], down_re[k], down_im[k] = 1, 0, 1, 0
        for layer in range(layers):
            time, passed, keep = by_layer[0, layer], by_layer[1, layer], kept[layer]
            for k in range(_BLOCK):
                keep[0, k], keep[1, k] = _exp(here[k] * time.imag, -here[k] * time.real)
            for k in range(_BLOCK):
                cross_re, cross_im = _times(keep[0, k], keep[1, k], keep[0, k], keep[1, k])
                re, im = _times(down_re[k], down_im[k], cross_re, cross_im)
                keep[2, k], keep[3, k] = up_re[k] - re, up_im[k] - im
                re, im = _times(re, im, cross_re, cross_im)
                swap_re, swap_im = _times(up_re[k] - re, up_im[k] - im, passed.real, passed.imag)
                up_re[k], up_im[k] = up_re[k] - swap_re, up_im[k] - swap_im
                down_re[k], down_im[k] = re + swap_re + _FAINTEST, im + swap_im + _FAINTEST

        # On the way back up, "up" holds the delay from the base over the base's motion, and "down" the drive.
        for k in range(_BLOCK):
            re, im = (
                up_re[k] + (down_re[k] if within else up_re[k]),
                up_im[k] + (down_im[k] if within else up_im[k]),
            )
            up_re[k], up_im[k] = re / (re * re + im * im), -im / (re * re + im * im)
            down_re[k], down_im[k] = drive[start + k].real, drive[start + k].imag
        for layer in range(layers - 1, -1, -1):
            scale, keep, row = by_layer[2, layer], kept[layer], out[layer, 2 * start : 2 * (start + _BLOCK)]
            for k in range(_BLOCK):
                re, im = _times(up_re[k], up_im[k], keep[0, k], keep[1, k])
                next_re, next_im = _times(re, im, keep[0, k], keep[1, k])
                up_re[k], up_im[k] = next_re + _FAINTEST, next_im + _FAINTEST
                re, im = _times(re, im, keep[2, k], keep[3, k])
                re, im = _times(re, im, down_re[k], down_im[k])
                row[2 * k], row[2 * k + 1] = _times(re, im, scale.real, scale.imag)
        for k in range(_BLOCK):
            out[layers, 2 * (start + k)], out[layers, 2 * (start + k) + 1] = 2 * up_re[k], 2 * up_im[k]
