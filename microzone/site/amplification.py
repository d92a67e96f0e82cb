"""How much the soil amplifies the shaking of the reference rock (Vs30 of 760 to 800 m/s)."""

import numpy as np

from microzone.arrays import Bools, Floats
from microzone.gmpe.measures import PGV_PER_SA1
from microzone.gmpe.site_terms import raghukanth_iyengar_factor, seyhan_stewart
from microzone.imt import period_s
from microzone.site.vs30 import site_class

CITATIONS = {
    "seyhan-stewart": "Seyhan and Stewart (2014)",
    "nehrp": "the NEHRP site factors of ASCE 7-10",
    "raghukanth-iyengar": "Raghukanth and Iyengar (2007), relative to class B",
}

# ASCE 7-10, tables 11.4-1, 11.4-2 and 11.8-1. Rows are the classes A to E; columns, levels of shaking.
_SHORT = np.array(
    [[0.8] * 5, [1.0] * 5, [1.2, 1.2, 1.1, 1, 1], [1.6, 1.4, 1.2, 1.1, 1], [2.5, 1.7, 1.2, 0.9, 0.9]]
)
_LONG = np.array(
    [[0.8] * 5, [1.0] * 5, [1.7, 1.6, 1.5, 1.4, 1.3], [2.4, 2, 1.8, 1.6, 1.5], [3.5, 3.2, 2.8, 2.4, 2.4]]
)
_LEVELS_G = np.array([0.1, 0.2, 0.3, 0.4, 0.5])
_LONG_FROM_S = 0.5


def factors(method: str, imt: str, vs30: Floats, rock_g: Floats, rock_pga_g: Floats | None = None) -> Floats:
    """`rock_g` is the rock's motion in this measure (cm/s for PGV). Seyhan and Stewart's factors depend on
    the rock's PGA instead, so give that too for any other measure.

    >>> factors("nehrp", "PGA", np.array([150.0, 800]), np.array(0.296)).round(2)
    array([1.22, 1.  ])
    """
    if method == "seyhan-stewart":
        if rock_pga_g is None and imt != "PGA":
            raise ValueError(f"The factor for {imt} needs the rock's PGA.")
        return seyhan_stewart(imt, vs30, rock_g if rock_pga_g is None else rock_pga_g)
    if imt == "PGV":
        imt, rock_g = "SA(1.0)", rock_g / PGV_PER_SA1
    classes, rock_g = np.broadcast_arrays(site_class(vs30), rock_g)
    found = np.full(classes.shape, np.nan)
    for code, letter in enumerate("ABCDE", 1):
        if (here := classes == code).any():
            found[here] = (_nehrp if method == "nehrp" else _raghukanth_iyengar)(imt, letter, rock_g[here])
    return found


def out_of_range(method: str, imt: str, vs30: Floats, rock_g: Floats) -> dict[str, Bools]:
    """The places where a method is used beyond its range, by the warning that they need."""
    if method == "seyhan-stewart":
        words = "have a Vs30 outside the 150 to 1,500 m/s of the Seyhan-Stewart amplification factors"
        return {words: (vs30 < 150) | (vs30 > 1500)}
    if method == "nehrp":
        return {}
    falling = 1.01 * factors(method, imt, vs30, 1.01 * rock_g) < factors(method, imt, vs30, rock_g)
    class_e = site_class(vs30) == 5
    return {
        "are in class E, which the Raghukanth-Iyengar factors lack; they take class D's": class_e,
        "are shaken so hard that the Raghukanth-Iyengar factors give less surface motion for more rock "
        "motion; their surface values are too low": falling,
    }


def _nehrp(imt: str, letter: str, rock_g: Floats) -> Floats:
    period = period_s(imt)
    levels_g = 2.5 * _LEVELS_G if 0 < period < _LONG_FROM_S else _LEVELS_G
    return np.interp(rock_g, levels_g, (_SHORT if period < _LONG_FROM_S else _LONG)["ABCDE".index(letter)])


def _raghukanth_iyengar(imt: str, letter: str, rock_g: Floats) -> Floats:
    """The paper's factors start from harder rock than ours. Its class B is linear, so it divides out."""
    class_b = raghukanth_iyengar_factor(imt, "B", rock_g)
    return raghukanth_iyengar_factor(imt, min(letter, "D"), rock_g / class_b) / class_b
