"""Windowed noise, from which every stochastic time series is made (Boore 1983, 2003)."""

import math

import numpy as np
from numpy.typing import NDArray

from microzone.arrays import Floats

# The window of Saragoni & Hart (1974) peaks at EPSILON of its length and has fallen to ETA at its end.
# With Boore's (2003) values and this length, 5% to 95% of its energy spans just the stated duration.
EPSILON, ETA, LENGTH_OVER_DURATION = 0.2, 0.05, 2.104
_TAIL = 1.3  # the window runs on to here, where it is under 1% of its peak


def window(duration_s: float, dt_s: float) -> Floats:
    """The envelope of shaking that lasts `duration_s`."""
    samples = max(math.ceil(window_span_s(duration_s) / dt_s), 2)
    return saragoni_hart((np.arange(samples) + 0.5) * (_TAIL / samples), EPSILON, ETA)


def window_span_s(duration_s: float) -> float:
    return _TAIL * LENGTH_OVER_DURATION * duration_s


def saragoni_hart(share: Floats, epsilon: float, eta: float) -> Floats:
    """
    >>> saragoni_hart(np.array([0.2, 1.0]), 0.2, 0.05).round(6).tolist()
    [1.0, 0.05]
    """
    b = -epsilon * math.log(eta) / (1 + epsilon * (math.log(epsilon) - 1))
    return (share / epsilon * np.exp(1 - share / epsilon)) ** b


def burst(envelope: Floats, random: np.random.Generator) -> Floats:
    """Noise under the envelope. By Parseval's theorem its transform has a mean squared amplitude of 1."""
    samples = envelope * random.standard_normal(envelope.size)
    return samples / math.sqrt(samples @ samples)


def noise_spectrum(
    envelope: Floats, start: int, length: int, random: np.random.Generator
) -> NDArray[np.complexfloating]:
    """The transform of a burst of noise that begins at sample `start`, with a mean squared amplitude of 1.

    Times a Fourier spectrum, over the time step, it is the transform of a motion with that spectrum.
    """
    series = np.zeros(length)
    series[start : start + envelope.size] = burst(envelope, random)
    return np.fft.rfft(series)
