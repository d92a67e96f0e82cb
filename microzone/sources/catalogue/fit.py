"""The Gutenberg-Richter law of a set of mainshocks, and their largest magnitude."""

import math
from dataclasses import dataclass

import numpy as np

from microzone.arrays import Bools, Floats, Ints
from microzone.errors import InputError
from microzone.sources.catalogue.completeness import BIN, Completeness, rounding

LN10 = math.log(10)
FEWEST_EVENTS = 10
_B_RANGE = (0.05, 5.0)


@dataclass(frozen=True)
class RecurrenceFit:
    """The yearly rate between two magnitudes is 10^(a - b low) - 10^(a - b high). Errors are one sigma."""

    a: float
    sigma_a: float
    b: float
    sigma_b: float
    min_mw: float
    rate: float  # a year, from `min_mw` up
    sigma_rate: float
    count: int


@dataclass(frozen=True, eq=False)
class Bins:
    """Events in tenths of a magnitude, each counted over its own complete period."""

    low_mw: Floats
    counts: Ints
    years: Floats


def complete(mw: Floats, year: Ints, completeness: Completeness) -> Bools:
    return year >= completeness.since(mw + rounding(mw))


def binned(mw: Floats, year: Ints, completeness: Completeness, mmax: float) -> Bins:
    """Empty bins up to `mmax` are kept: they are evidence too."""
    shift = rounding(mw)
    start = completeness.mw[0] - shift
    index = np.floor((mw[complete(mw, year, completeness)] - start) / BIN + 1e-5).astype(int)
    counts = np.bincount(index, minlength=max(round((mmax - start) / BIN), 1))
    low_mw = start + BIN * np.arange(len(counts))
    return Bins(low_mw, counts, completeness.end_yr - completeness.since(low_mw + shift))


def weichert(bins: Bins) -> RecurrenceFit:
    """Maximum likelihood over unequal periods: Weichert (1980), BSSA 70, 1337-1346."""
    count = int(bins.counts.sum())
    _require_enough(count)
    above = bins.low_mw - bins.low_mw[0]
    observed_mean = float(bins.counts @ above) / count

    def shares(beta: float, years: Floats | float) -> Floats:
        expected = years * np.exp(-beta * above)
        return expected / expected.sum()

    low, high = (b * LN10 for b in _B_RANGE)
    if not shares(high, bins.years) @ above < observed_mean < shares(low, bins.years) @ above:
        raise InputError(
            "The magnitudes do not follow a Gutenberg-Richter law with b between "
            f"{_B_RANGE[0]} and {_B_RANGE[1]:g}. Check the magnitudes, or choose another smallest one."
        )
    for _ in range(50):  # the expected mean falls as beta rises, so halving always finds it
        beta = (low + high) / 2
        low, high = (beta, high) if shares(beta, bins.years) @ above > observed_mean else (low, beta)
    sigma_beta = 1 / math.sqrt(count * shares(beta, bins.years) @ (above - observed_mean) ** 2)
    rate = count / float(shares(beta, 1.0) @ bins.years)
    start = float(bins.low_mw[0])
    a = math.log10(rate / -math.expm1(-beta * BIN * len(above))) + beta / LN10 * start
    # The count is independent of beta. These are the derivatives of the logs of the rate and 10^a by beta.
    rate_slope = observed_mean - float(shares(beta, 1.0) @ above)
    a_slope = start + observed_mean - BIN / math.expm1(beta * BIN)
    sigma_a, sigma_ln_rate = (math.hypot(count**-0.5, d * sigma_beta) for d in (a_slope, rate_slope))
    return RecurrenceFit(
        a, sigma_a / LN10, beta / LN10, sigma_beta / LN10, start, rate, rate * sigma_ln_rate, count
    )


def with_slope(bins: Bins, region: RecurrenceFit) -> RecurrenceFit:
    """The rate of a zone that has too few events for a slope of its own, at the slope of its region."""
    count, start = int(bins.counts.sum()), float(bins.low_mw[0])
    shares = 10 ** (-region.b * bins.low_mw) - 10 ** (-region.b * (bins.low_mw + BIN))
    scale = count / float(shares @ bins.years)
    rate, mean_mw = scale * float(shares.sum()), float(np.average(bins.low_mw, weights=shares * bins.years))
    sigma_a = math.hypot(
        count**-0.5 / LN10, (mean_mw - BIN / math.expm1(region.b * LN10 * BIN)) * region.sigma_b
    )
    return RecurrenceFit(
        math.log10(scale), sigma_a, region.b, region.sigma_b, start, rate, rate / math.sqrt(count), count
    )


def aki(mw: Floats, year: Ints, completeness: Completeness) -> RecurrenceFit:
    """Aki (1965) over the period in which every magnitude is complete, with Utsu's half-bin correction for
    rounded magnitudes and the error of Shi & Bolt (1982)."""
    since = int(completeness.since_yr.max())
    start = float(completeness.mw[0]) - rounding(mw)
    chosen = mw[(year >= since) & (mw >= start - 1e-6)]
    count = len(chosen)
    _require_enough(count)
    if np.ptp(chosen) == 0:
        raise InputError(f"Every magnitude is {chosen[0]:g}, so b cannot be fitted. Check the magnitudes.")
    b = 1 / (LN10 * (float(chosen.mean()) - start))
    sigma_b = LN10 * b**2 * float(chosen.std(ddof=1)) / math.sqrt(count)
    rate = count / (completeness.end_yr - since)
    sigma_a = math.hypot(count**-0.5 / LN10, start * sigma_b)
    return RecurrenceFit(
        math.log10(rate) + b * start, sigma_a, b, sigma_b, start, rate, rate / math.sqrt(count), count
    )


def kijko_sellevoll(observed_mw: float, fit: RecurrenceFit, years: float) -> tuple[float, float] | None:
    """The upper limit at which the largest event of `years` is expected to be the one observed, and its
    error (Kijko 2004, Pure Appl. Geophys. 161, 1655-1681). None when no limit within a unit of the
    observed one does that: the record is then too short to bound the magnitude."""
    beta, count = fit.b * LN10, fit.rate * years

    def expected_largest(mmax: float) -> float:
        above = np.linspace(0, mmax - fit.min_mw, 4001)
        all_below = (np.expm1(-beta * above) / np.expm1(-beta * above[-1])) ** count
        return mmax - float(np.trapezoid(all_below, above))

    low, high = observed_mw, observed_mw + 1
    if expected_largest(high) < observed_mw:
        return None
    for _ in range(30):
        mmax = (low + high) / 2
        low, high = (mmax, high) if expected_largest(mmax) < observed_mw else (low, mmax)
    # 0.2 is our assumption for the error of the observed magnitude.
    return mmax, math.hypot(0.2, mmax - observed_mw)


def _require_enough(count: int) -> None:
    if count < FEWEST_EVENTS:
        raise InputError(
            f"{count} mainshocks fall in the complete periods; a fit needs at least {FEWEST_EVENTS}. "
            "Use a larger area, a longer catalogue or a lower --min-magnitude."
        )
