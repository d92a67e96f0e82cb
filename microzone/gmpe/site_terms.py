"""The models' site terms, as factors to put on rock motion from any source."""

import numpy as np
from numpy.typing import ArrayLike

from microzone.arrays import Floats
from microzone.errors import InputError
from microzone.gmpe.coefficients import coefficients
from microzone.gmpe.model import Prediction, between_periods
from microzone.gmpe.papers import boore_2014, raghukanth_iyengar_2007


def seyhan_stewart(imt: str, vs30: ArrayLike, pga_rock_g: ArrayLike) -> Floats:
    """Nonlinear amplification relative to 760 m/s rock (Seyhan & Stewart 2014). NaN stays NaN.

    >>> seyhan_stewart("PGA", 200, [0.01, 0.1, 0.4]).round(3).tolist()
    [2.134, 1.629, 1.077]
    """
    table = coefficients("boore_2014")
    site, pga = np.asarray(vs30, dtype=float), np.asarray(pga_rock_g, dtype=float)
    return between_periods(imt, table, lambda at: Prediction(boore_2014.ln_site(table[at], site, pga))).median


def raghukanth_iyengar_factor(imt: str, site_class: str, bedrock_g: ArrayLike) -> Floats:
    """Amplification of NEHRP class A to D relative to 3,600 m/s bedrock (Raghukanth & Iyengar 2007).
    `bedrock_g` is the motion there, in the same measure.

    >>> round(float(raghukanth_iyengar_factor("PGA", "D", 0.09972)), 3)
    1.716
    """
    table = coefficients("raghukanth_iyengar_2007_site", site_class)
    if not table or imt == "PGV":
        raise InputError(
            f"Raghukanth & Iyengar give no factor for {imt} on class {site_class}: "
            "only for PGA and SA on classes A to D."
        )
    motion = np.asarray(bedrock_g, dtype=float)
    ln_site = raghukanth_iyengar_2007.ln_site
    return between_periods(imt, table, lambda at: Prediction(ln_site(table[at], motion))).median
