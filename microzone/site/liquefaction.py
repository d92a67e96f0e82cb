"""Liquefaction from SPT logs: the factor of safety, Iwasaki's potential index, and settlement."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from microzone.arrays import Bools, Floats
from microzone.site.borehole import Borehole
from microzone.site.column import vertical_stress_kpa
from microzone.site.curves import ATMOSPHERE_KPA
from microzone.site.soils import UNKNOWN
from microzone.site.strength import CLAY_LIKE_PLASTICITY

Procedure = Literal["boulanger-idriss-2014", "youd-2001"]
SOURCES: dict[Procedure, str] = {
    "boulanger-idriss-2014": "Boulanger & Idriss (2014)",
    "youd-2001": "Youd and others (2001)",
}

INDEX_DEPTH_M = 20.0
_SLICE_M = 0.25
_ROD_ABOVE_GROUND_M = 1.5
CLAY_LIKE_FINES_PCT = 35.0  # Boulanger & Idriss (2006)
_YOUD_EXPONENT = 0.7  # the middle of the range that the paper gives
_DENSEST = 46.0  # the 2014 resistance is over 50 here, and soon overflows


@dataclass(frozen=True, eq=False)
class Triggering:
    """By layer. A layer that is dry, clay-like or untested is NaN; one too dense to liquefy is infinite."""

    top_m: Floats  # of the layer's saturated part
    bottom_m: Floats
    depth_m: Floats
    total_kpa: Floats
    effective_kpa: Floats
    n60: Floats
    n1_60cs: Floats
    rd: Floats
    crr_7_5: Floats
    msf: Floats
    k_sigma: Floats
    unassessed: Bools  # could liquefy in the top 20 m, but the log has no blow count in such soil
    # The top 20 m cut thin, so that no sum depends on how the log happens to divide the ground.
    slices: "Triggering | None" = None

    def csr(self, pga_g: ArrayLike) -> Floats:
        """`[..., layer]` for the surface PGA `[...]`."""
        return 0.65 * np.asarray(pga_g)[..., None] * self.total_kpa / self.effective_kpa * self.rd

    @property
    def trigger_pga_g(self) -> Floats:
        """The surface PGA at which each layer's factor of safety is 1."""
        return self.crr_7_5 * self.msf * self.k_sigma / self.csr(1.0)

    def factor_of_safety(self, pga_g: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return self.trigger_pga_g / np.asarray(pga_g)[..., None]

    def index(self, pga_g: ArrayLike) -> Floats:
        thin = self.slices or self
        return potential_index(thin.top_m, thin.bottom_m, thin.factor_of_safety(pga_g))

    def settlement_cm(self, pga_g: ArrayLike) -> Floats:
        """Of level ground, as the wet sand of the top 20 m drains after the shaking."""
        thin = self.slices or self
        strain = volumetric_strain(thin.n1_60cs, thin.factor_of_safety(pga_g))
        return 100 * np.nan_to_num(strain) @ (thin.bottom_m - thin.top_m)


def volumetric_strain(n1_60cs: Floats, safety: Floats) -> Floats:
    """The chart of Ishihara & Yoshimine (1992), in the equations of Idriss & Boulanger (2008, 86 to 96).

    >>> volumetric_strain(np.array([10.0, 10, 10]), np.array([0.5, 1.2, 2])).round(4)
    array([0.0374, 0.0039, 0.    ])
    """
    limit = 1.859 * np.maximum(1.1 - np.sqrt(n1_60cs / 46), 0) ** 3
    held = np.maximum(n1_60cs, 7)
    f_alpha = 0.032 + 0.69 * np.sqrt(held) - 0.13 * held
    safety = np.minimum(safety, 2)
    shear = np.minimum(0.035 * (2 - safety) * (1 - f_alpha) / np.maximum(safety - f_alpha, 1e-9), limit)
    return 1.5 * np.exp(-0.369 * np.sqrt(n1_60cs)) * np.minimum(shear, 0.08)


def potential_index(top_m: Floats, bottom_m: Floats, safety: Floats) -> Floats:
    """Iwasaki and others (1982): (1 - FS)(10 - z/2) summed over the top 20 m, where FS is under 1.

    >>> float(potential_index(np.array([2.0]), np.array([6.0]), np.array([0.6])))
    12.8
    """
    top, bottom = np.minimum(top_m, INDEX_DEPTH_M), np.minimum(bottom_m, INDEX_DEPTH_M)
    return np.fmax(1 - safety, 0) @ ((bottom - top) * (10 - (top + bottom) / 4))


def assess(
    log: Borehole,
    magnitude: float,
    water_table_m: float,
    procedure: Procedure = "boulanger-idriss-2014",
    hammer_energy_pct: float = 60.0,
) -> Triggering:
    """Each layer at the depth of its test. The index and the settlement sum thin slices."""
    blows = log.blows_at_60(hammer_energy_pct)
    weight, fines, loose = log.filled("unit_weight_kn_m3"), log.filled("fines_pct"), sand_like(log)

    def judged(layer: np.ndarray, top_m: Floats, bottom_m: Floats, depth_m: Floats) -> Triggering:
        total, effective = vertical_stress_kpa(log.thickness_m, weight, water_table_m, depth_m)
        exposed = (bottom_m > water_table_m) & loose[layer]
        counts = np.where(np.isnan(blows[layer]), _nearest_blows(log, blows, loose, depth_m), blows[layer])
        n60 = np.where(exposed, counts * _rod_factor(depth_m), np.nan)
        terms = _youd if procedure == "youd-2001" else _boulanger_idriss
        found = terms(n60, fines[layer], effective / ATMOSPHERE_KPA, depth_m, magnitude)
        n1_60cs, rd, crr, msf, k_sigma = (np.where(np.isnan(n60), np.nan, term) for term in found)
        unassessed = exposed & np.isnan(counts) & (top_m < INDEX_DEPTH_M)
        return Triggering(
            top_m, bottom_m, depth_m, total, effective, n60, n1_60cs, rd, crr, msf, k_sigma, unassessed
        )

    cuts_m = np.r_[np.arange(0, INDEX_DEPTH_M + _SLICE_M, _SLICE_M), log.bottom_m, water_table_m]
    cuts_m = np.unique(cuts_m[(cuts_m >= water_table_m) & (cuts_m <= min(INDEX_DEPTH_M, log.depth_m))])
    middle_m = (cuts_m[1:] + cuts_m[:-1]) / 2
    slices = judged(np.searchsorted(log.bottom_m, middle_m), cuts_m[:-1], cuts_m[1:], middle_m)

    top_m = np.clip(water_table_m, log.bottom_m - log.thickness_m, log.bottom_m)
    # A layer that was tested above the water but reaches below it is judged in its wet part.
    straddles = (log.bottom_m > water_table_m) & (log.test_depth_m < water_table_m)
    depth_m = np.where(straddles, (top_m + log.bottom_m) / 2, log.test_depth_m)
    return replace(judged(np.arange(len(top_m)), top_m, log.bottom_m, depth_m), slices=slices)


def sand_like(log: Borehole) -> Bools:
    """A measured plasticity decides for a fine soil. Otherwise the soil's name does."""
    fine = (log.filled("fines_pct") >= CLAY_LIKE_FINES_PCT) | (
        np.isnan(log.fines_pct) & [kind == UNKNOWN for kind in log.kinds]
    )
    by_name = [kind.can_liquefy for kind in log.kinds]
    measured = fine & ~np.isnan(log.plasticity_index)
    return np.where(measured, log.plasticity_index < CLAY_LIKE_PLASTICITY, by_name)


def _nearest_blows(log: Borehole, blows: Floats, loose: Bools, depth_m: Floats) -> Floats:
    """Untested sand takes the count of the nearest sand-like layer, since to skip it would call it safe."""
    tested = np.flatnonzero(loose & ~np.isnan(blows))
    if not tested.size:
        return np.full(len(depth_m), np.nan)
    half_m = log.thickness_m[tested] / 2
    apart_m = np.abs(depth_m[:, None] - (log.bottom_m[tested] - half_m)) - half_m
    return blows[tested[apart_m.argmin(axis=1)]]


def _rod_factor(depth_m: Floats) -> Floats:
    """Youd and others (2001), table 2."""
    length = np.searchsorted([3, 4, 6, 10], depth_m + _ROD_ABOVE_GROUND_M, side="right")
    return np.array([0.75, 0.8, 0.85, 0.95, 1.0])[length]


def _boulanger_idriss(
    n60: Floats, fines_pct: Floats, stress_atm: Floats, depth_m: Floats, magnitude: float
) -> tuple[Floats, ...]:
    for_fines = np.exp(1.63 + 9.7 / (fines_pct + 0.01) - (15.7 / (fines_pct + 0.01)) ** 2)
    n = n60 + for_fines
    for _ in range(30):  # each pass more than halves the error, to any depth that is bored
        exponent = 0.784 - 0.0768 * np.sqrt(np.minimum(n, _DENSEST))
        n = np.minimum(stress_atm**-exponent, 1.7) * n60 + for_fines
    alpha = -1.012 - 1.126 * np.sin(depth_m / 11.73 + 5.133)
    beta = 0.106 + 0.118 * np.sin(depth_m / 11.28 + 5.142)
    rd = np.where(depth_m <= 34, np.exp(alpha + beta * magnitude), 0.12 * np.exp(0.22 * magnitude))
    held = np.minimum(n, _DENSEST)
    crr = np.exp(held / 14.1 + (held / 126) ** 2 - (held / 23.6) ** 3 + (held / 25.4) ** 4 - 2.8)
    msf_max = np.minimum(1.09 + (n / 31.5) ** 2, 2.2)
    msf = 1 + (msf_max - 1) * (8.64 * np.exp(-magnitude / 4) - 1.325)
    c_sigma = np.minimum(1 / (18.9 - 2.55 * np.sqrt(np.minimum(n, 37))), 0.3)
    k_sigma = np.minimum(1 - c_sigma * np.log(stress_atm), 1.1)
    return n, rd, np.where(n > _DENSEST, np.inf, crr), msf, k_sigma


def _youd(
    n60: Floats, fines_pct: Floats, stress_atm: Floats, depth_m: Floats, magnitude: float
) -> tuple[Floats, ...]:
    ranges = [fines_pct <= 5, fines_pct >= 35]
    alpha = np.select(ranges, [0, 5], np.exp(1.76 - 190 / np.maximum(fines_pct, 5) ** 2))
    beta = np.select(ranges, [1, 1.2], 0.99 + fines_pct**1.5 / 1000)
    n = alpha + beta * np.minimum(stress_atm**-0.5, 1.7) * n60
    rd = np.select(
        [depth_m <= 9.15, depth_m <= 23, depth_m <= 30],
        [1 - 0.00765 * depth_m, 1.174 - 0.0267 * depth_m, 0.744 - 0.008 * depth_m],
        0.5,
    )
    held = np.minimum(n, 30)
    crr = 1 / (34 - held) + held / 135 + 50 / (10 * held + 45) ** 2 - 1 / 200
    msf = np.full(n.shape, 10**2.24 / magnitude**2.56)
    k_sigma = np.minimum(stress_atm ** (_YOUD_EXPONENT - 1), 1)
    return n, rd, np.where(n >= 30, np.inf, crr), msf, k_sigma
