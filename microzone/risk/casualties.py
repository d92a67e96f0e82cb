"""Deaths and injuries from the damage grades, so that nobody dies in a home that stands."""

import numpy as np
from scipy.special import ndtr

from microzone.arrays import Floats
from microzone.risk.skill import LETHALITY

# Percent of the people indoors at each severity (rows) in the damage grades 0 to 5 (columns): the indoor
# casualty rates of Hazus 6.1 for its types URML, C3L and W1. We read its four damage states as grades 1 to 4
# and collapse as grade 5. Two changes are ours. Its deaths of 2 in 100,000 or less below grade 4 are dropped.
# Masonry's serious injuries in grade 2 are 0.04 for its 0.4, which would be twice those in grade 3.
_PERCENT = {
    "masonry": (
        (0, 0.05, 0.35, 2, 10, 40),
        (0, 0, 0.04, 0.2, 2, 20),
        (0, 0, 0.001, 0.002, 0.02, 5),
        (0, 0, 0, 0, 0.02, 10),
    ),
    "frame": (
        (0, 0.05, 0.2, 1, 5, 40),
        (0, 0, 0.025, 0.1, 1, 20),
        (0, 0, 0, 0.001, 0.01, 5),
        (0, 0, 0, 0, 0.01, 10),
    ),
    "light": (
        (0, 0.05, 0.25, 1, 5, 40),
        (0, 0, 0.03, 0.1, 1, 20),
        (0, 0, 0, 0.001, 0.01, 3),
        (0, 0, 0, 0, 0.01, 5),
    ),
}
_TYPES = {"concrete_low_code": "frame", "concrete_engineered": "frame", "light": "light"}


def casualty_rates(construction_class: str, lethality: float = LETHALITY) -> Floats:
    """The shares of the people indoors with minor, serious and critical injuries, and killed (rows), in each
    damage grade (columns). `lethality` scales the deaths."""
    rates = np.array(_PERCENT[_TYPES.get(construction_class, "masonry")]) / 100
    rates[-1] *= lethality
    return rates


def empirical_death_rate(intensity: Floats) -> Floats:
    """A cross-check: the share of all people killed, by the USGS PAGER curve for India (Jaiswal, Wald and
    Hearne 2009). It knows nothing of the buildings or the hour."""
    return ndtr(np.log(intensity / 10.986839) / 0.128601)
