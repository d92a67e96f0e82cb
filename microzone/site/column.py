"""Flat layers of soil on an elastic half-space."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from microzone.arrays import Floats
from microzone.errors import InputError
from microzone.site.curves import Curves, darendeli
from microzone.site.strength import Strengths, strength_corrected

GRAVITY_M_S2 = 9.80665
WATER_KN_M3 = 9.81
K0 = 0.5  # horizontal over vertical effective stress; an assumption
MAX_LAYERS = 2000

_LEAST_STRESS_KPA = 5.0  # Darendeli's damping grows without bound as the stress falls to zero


@dataclass(frozen=True, eq=False)
class Column:
    """From the surface down. The last entry of each field is the half-space, whose thickness is ignored.

    A layer with curves takes its damping from them in an equivalent-linear analysis.

    >>> Column.of([10, 0], [150, 600], [18, 22], [0.03, 0.01]).vs30_m_s
    300.0
    """

    thickness_m: Floats
    vs_m_s: Floats
    unit_weight_kn_m3: Floats
    damping: Floats
    curves: tuple[Curves | None, ...]

    @classmethod
    def of(
        cls,
        thickness_m: ArrayLike,
        vs_m_s: ArrayLike,
        unit_weight_kn_m3: ArrayLike,
        damping: ArrayLike,
        curves: tuple[Curves | None, ...] | None = None,
    ) -> "Column":
        """From lists, checked. One unit weight or damping stands for every layer."""
        thickness = np.array(thickness_m, float, ndmin=1)
        try:
            vs, weight, ratio = (
                np.broadcast_to(np.asarray(values, float), thickness.shape)
                for values in (vs_m_s, unit_weight_kn_m3, damping)
            )
        except ValueError:
            raise InputError("Each property of a column needs one value for each layer.") from None
        if not 1 <= thickness.size <= MAX_LAYERS:
            raise InputError(f"The column has {thickness.size:,} layers; it must have 1 to {MAX_LAYERS:,}.")
        thickness[-1] = 0
        sizes = np.concatenate([thickness[:-1], vs, weight])
        if not (np.isfinite(sizes).all() and (sizes > 0).all() and ((ratio >= 0) & (ratio < 0.5)).all()):
            raise InputError(
                "Thickness, velocity and unit weight must be above zero, and damping from 0 to under 0.5."
            )
        curves = curves or (None,) * thickness.size
        if len(curves) != thickness.size:
            raise InputError("A column needs curves, or None, for each layer and for the half-space.")
        return cls(thickness, vs, weight, ratio, (*curves[:-1], None))

    @property
    def top_m(self) -> Floats:
        return np.cumsum(self.thickness_m) - self.thickness_m

    @property
    def middle_m(self) -> Floats:
        """Of the layers above the half-space."""
        return (self.top_m + self.thickness_m / 2)[:-1]

    @property
    def depth_m(self) -> float:
        return float(self.thickness_m.sum())

    @property
    def density_t_m3(self) -> Floats:
        return self.unit_weight_kn_m3 / GRAVITY_M_S2

    @property
    def travel_time_s(self) -> float:
        return float(np.sum(self.thickness_m / self.vs_m_s))

    @property
    def vs30_m_s(self) -> float:
        """30 m over the time that a shear wave takes to cross it."""
        within_m = np.diff(np.minimum(self.top_m, 30), append=30)
        return float(30 / np.sum(within_m / self.vs_m_s))

    def at_small_strain(self) -> "Column":
        """With the damping that each layer's curves start from."""
        pairs = zip(self.curves, self.damping, strict=True)
        return replace(self, damping=np.array([own.damping[0] if own else given for own, given in pairs]))

    def split(
        self,
        plasticity_index: ArrayLike = np.nan,
        water_table_m: float = 0.0,
        strengths: Strengths | None = None,
    ) -> "Column":
        """Cuts each layer that softens into equal parts, thin enough to follow the strain.

        One with a plasticity index and no curves takes Darendeli's, for the stress in each part. With
        `strengths`, the curves are bent towards the strength of each part.
        """
        plasticity = np.broadcast_to(np.asarray(plasticity_index, float), self.vs_m_s.shape)
        softens = ~np.isnan(plasticity) | [curves is not None for curves in self.curves]
        needed = np.ceil(self.thickness_m / thickest_m(self.top_m, self.vs_m_s) - 1e-9)
        parts = np.where(softens, np.maximum(needed, 1), 1).astype(int)
        index = np.repeat(np.arange(parts.size), parts)
        thickness, weight = (self.thickness_m / parts)[index], self.unit_weight_kn_m3[index]
        middle_m = np.cumsum(thickness) - thickness / 2
        vertical_kpa = vertical_stress_kpa(thickness, weight, water_table_m, middle_m)[1]
        mean_kpa = np.maximum(vertical_kpa * (1 + 2 * K0) / 3, _LEAST_STRESS_KPA)
        # Stresses within 1% share their curves, which differ by under 0.2%.
        mean_kpa = np.exp(np.log(mean_kpa).round(2))
        curves = tuple(
            self.curves[layer] or (_darendeli(plasticity[layer], stress) if softens[layer] else None)
            for layer, stress in zip(index, mean_kpa, strict=True)
        )
        if strengths:
            vs, vertical_kpa = self.vs_m_s[index], np.maximum(vertical_kpa, _LEAST_STRESS_KPA)
            strength_kpa, measured = strengths.at(index, vertical_kpa, vs, plasticity[index])
            over_gmax = strength_kpa / (weight / GRAVITY_M_S2 * vs**2)
            curves = tuple(
                strength_corrected(own, ratio, tested) if own and (tested or own.is_published) else own
                for own, ratio, tested in zip(curves, over_gmax.tolist(), measured, strict=True)
            )
        return Column.of(thickness, self.vs_m_s[index], weight, self.damping[index], curves)


_darendeli = lru_cache(maxsize=16384)(darendeli)


def thickest_m(top_m: ArrayLike, vs_m_s: ArrayLike) -> Floats:
    """For a layer that softens: a fifth of a wavelength at 20 Hz, or a tenth of its depth if that is more."""
    return np.maximum(np.divide(vs_m_s, 5 * 20), np.divide(top_m, 10))


def vertical_stress_kpa(
    thickness_m: Floats, unit_weight_kn_m3: Floats, water_table_m: float, depth_m: Floats
) -> tuple[Floats, Floats]:
    """The total and the effective stress at depths within the layers."""
    bounds_m = np.r_[0, np.cumsum(thickness_m)]
    total = np.interp(depth_m, bounds_m, np.r_[0, np.cumsum(thickness_m * unit_weight_kn_m3)])
    return total, total - WATER_KN_M3 * np.maximum(depth_m - water_table_m, 0)
