"""How far real losses may be from the estimate.

One earthquake's intensity is off by a normal error, and so is the strength of its buildings, which in the
damage formula is the same as a change of intensity. Its casualty rates are off by a lognormal factor. Losses
rise with each, and each is as likely high as low, so the estimate always lies inside its range.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import erfcx, ndtri

from microzone.arrays import Floats
from microzone.risk.skill import BUILDINGS_SIGMA

PERCENTILES = (10, 50, 90)
SHIFTS = np.arange(-40, 41) / 10  # the errors of intensity at which the losses are worked out
NO_SHIFT = 40
FEWEST_SAMPLES = 100
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Uncertainty:
    """Standard deviations, in degrees of intensity except for the rates."""

    between: float = 0.4  # assumed, and shared by the whole earthquake: a tau of 0.3 in ln PGV
    within: float = 0.8  # from place to place: the scatter of felt intensities about ours
    buildings: float = BUILDINGS_SIGMA
    rates_log10: float = 0.3  # assumed: published death rates differ by about two times either way
    correlation_km: float = 25

    def sigma(self, radius_km: Floats) -> Floats:
        """For losses spread over this root-mean-square radius. The wider, the more local errors cancel.

        >>> Uncertainty(0.5, 0.8, 0).sigma(np.array([0.0, 500])).round(2).tolist()
        [0.94, 0.5]
        """
        shared = mean_correlation(radius_km, self.correlation_km)
        return np.sqrt(self.between**2 + self.within**2 * shared + self.buildings**2)


OBSERVED = Uncertainty(between=0.2, within=0.6)  # assumed, for the shaking of a ShakeMap


def mean_correlation(radius_km: Floats, correlation_km: float) -> Floats:
    """The mean of exp(-3 h / `correlation_km`) over the distances h between two points of a round normal
    cloud, which follow a Rayleigh distribution whose scale is the cloud's root-mean-square radius."""
    reach = 3 * radius_km / correlation_km
    return 1 - reach * np.sqrt(np.pi / 2) * erfcx(reach / np.sqrt(2))


def sample_harm(curves: Floats, radius_km: Floats, uncertainty: Uncertainty, samples: int) -> Floats:
    """From the rows of `harm` x areas x `SHIFTS` to the same rows x areas x equally likely outcomes.
    The outcomes lie on an even lattice over the two errors, so no random numbers are drawn."""
    count = max(samples, FEWEST_SAMPLES)
    steps = np.arange(count) - (count - 1) / 2
    shaking, rates = ndtri(0.5 + steps / count), ndtri((0.5 + steps * _GOLDEN) % 1)
    shift = np.clip(uncertainty.sigma(radius_km)[:, None] * shaking, SHIFTS[0], SHIFTS[-1])
    position = NO_SHIFT + shift / (SHIFTS[1] - SHIFTS[0])
    below = np.minimum(position.astype(int), len(SHIFTS) - 2)
    area = np.arange(len(radius_km))[:, None]
    low, high = curves[:, area, below], curves[:, area, below + 1]
    harms = low + (high - low) * (position - below)
    harms[:4] *= 10 ** (uncertainty.rates_log10 * rates)
    return harms
