"""Surface hazard from a rock curve and an uncertain amplification: Bazzurro & Cornell (2004), BSSA 94.

The rock curve is walked in even steps of log rate. Each step has a median surface motion, and adds its
rate times the chance that the lognormal scatter about that median exceeds the level. The median need not
rise with the rock motion, so soil that saturates is no special case.
"""

import math
from collections.abc import Sequence

import numpy as np

from microzone.arrays import Floats

SMALLEST_SIGMA_LN = 0.05


def rate_steps(annual_rates: Sequence[float], sigma_ln: float) -> Floats:
    """Falling rates that cover whatever matters to `annual_rates`, close enough to resolve the scatter."""
    step = min(0.3, 1.5 * sigma_ln)
    reach = 3 + 8 * sigma_ln
    return np.exp(np.arange(math.log(max(annual_rates)) + reach, math.log(min(annual_rates)) - 6, -step))


def surface_level(annual_rate: float, median: Floats, steps: Floats, sigma_ln: float) -> Floats:
    """The surface motion that each site exceeds at `annual_rate`. NaN where earthquakes are rarer than that.

    `median` is sites x steps, and 0 where no rock motion is as frequent as the step. Newton's method runs in
    logs, inside a bracket. A site stops when it has converged, so it does not depend on the sites beside it.
    """
    from scipy.special import ndtr

    ln_median, masses = np.log(np.maximum(median, 1e-30)), _masses(steps)
    result = np.full(len(median), np.nan)
    sites = np.flatnonzero(np.isfinite(median).all(axis=1) & ((median > 0) @ masses > annual_rate))
    ln_median = ln_median[sites]
    low = np.where(median[sites] > 0, ln_median, np.inf).min(axis=1) - 8 * sigma_ln
    high = ln_median.max(axis=1) + 8 * sigma_ln
    guess = np.clip(ln_median[:, np.argmin(np.abs(np.log(steps / annual_rate)))] + sigma_ln**2, low, high)
    while len(sites):
        z = (ln_median - guess[:, None]) / sigma_ln
        rate = np.maximum(ndtr(z) @ masses, 1e-300)
        slope = np.exp(-(z**2) / 2) @ masses / (math.sqrt(2 * math.pi) * sigma_ln * rate)
        low, high = np.where(rate > annual_rate, guess, low), np.where(rate > annual_rate, high, guess)
        newton = guess + np.log(rate / annual_rate) / np.maximum(slope, 1e-9)
        better = np.where((newton >= low) & (newton <= high), newton, (low + high) / 2)
        going = np.abs(better - guess) > 1e-4
        result[sites] = np.exp(better)
        sites, ln_median, guess, low, high = (a[going] for a in (sites, ln_median, better, low, high))
    return result


def _masses(steps: Floats) -> Floats:
    """The rate that each step stands for. The last also holds all that is rarer."""
    step = math.log(steps[0] / steps[1])
    masses = steps * step
    masses[-1] /= -math.expm1(-step)
    return masses
