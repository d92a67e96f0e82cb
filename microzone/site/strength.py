"""The shear strength of soil, and curves that are bent to reach it (Yee, Stewart & Tokimatsu 2013).

Laboratory curves end at about 0.3% strain. Carried further they leave a sand a friction angle of about 12
degrees, so that in strong shaking it fails at depth and shields the surface.
"""

import math
from dataclasses import dataclass

import numpy as np

from microzone.arrays import Bools, Floats, Ints
from microzone.site.curves import ATMOSPHERE_KPA, STRAINS_PCT, Curves

CLAY_LIKE_PLASTICITY = 7.0  # Boulanger & Idriss (2006)
LEAST_FRICTION_DEG, MOST_FRICTION_DEG = 30.0, 45.0  # assumptions: the ends of an estimated angle
TRANSITION_PCT = 0.1

_MOST_SPENT = 0.5  # of a measured strength at the transition, which comes earlier if need be
_LN_STRAINS = np.log(STRAINS_PCT)


@dataclass(frozen=True, eq=False)
class Strengths:
    """What is known of each layer. NaN is not known, and one number stands for every layer."""

    cohesion_kpa: Floats | float = math.nan  # or the undrained strength
    friction_deg: Floats | float = math.nan
    blows: Floats | float = math.nan  # at 60% of the hammer's energy

    def at(
        self, layer: Ints, vertical_kpa: Floats, vs_m_s: Floats, plasticity_index: Floats
    ) -> tuple[Floats, Bools]:
        """The strength in kPa of parts of the layers, at their effective stress; and where it is measured.

        An estimate is the greater of friction and, in clay, the undrained strength, since a soil that is
        taken as too weak passes too little shaking.
        """
        cohesion, friction, blows = (
            values[layer] if isinstance(values, np.ndarray) else np.full(len(layer), values)
            for values in (self.cohesion_kpa, self.friction_deg, self.blows)
        )
        clay = plasticity_index >= CLAY_LIKE_PLASTICITY
        estimated_deg = friction_angle_deg(np.where(clay, np.nan, blows), vertical_kpa)
        estimate = np.maximum(
            vertical_kpa * np.tan(np.radians(estimated_deg)), np.where(clay, undrained_kpa(vs_m_s), 0)
        )
        # The cohesion of a tested sand, with no angle, is only a part of its strength.
        measured = (friction > 0) | ((cohesion > 0) & (clay | (friction == 0) | np.isnan(blows)))
        logged = np.nan_to_num(cohesion) + vertical_kpa * np.tan(np.radians(np.nan_to_num(friction)))
        return np.where(measured, logged, estimate), measured


def friction_angle_deg(blows: Floats, vertical_kpa: Floats) -> Floats:
    """Hatanaka & Uchida (1996): 20 + √(15.4 (N1)60), held from 30 to 45 degrees. With no count it is 30.

    >>> friction_angle_deg(np.array([np.nan, 2, 15, 90]), np.array(101.325)).round(1)
    array([30. , 30. , 35.2, 45. ])
    """
    n1_60 = np.nan_to_num(blows) * np.minimum(np.sqrt(ATMOSPHERE_KPA / vertical_kpa), 1.7)
    return np.clip(20 + np.sqrt(15.4 * n1_60), LEAST_FRICTION_DEG, MOST_FRICTION_DEG)


def undrained_kpa(vs_m_s: Floats) -> Floats:
    """Dickenson (1994): Vs = 23 su^0.475, in m/s and kPa."""
    return (vs_m_s / 23) ** (1 / 0.475)


def strength_corrected(curves: Curves, strength_over_gmax: float, measured: bool) -> Curves:
    """Past the transition the stress follows a hyperbola that tends to the strength (Yee and others 2013,
    equation 7). Damping is unchanged.

    The hyperbola starts at the secant modulus, where the paper has the tangent. It so reaches the strength
    sooner and passes more shaking. A strength that is only estimated never takes the stress below the
    curve's own last point.
    """
    strength = 100 * strength_over_gmax  # stresses are over Gmax and in per cent, as strains are
    ln_own, end = np.log(curves.strain_pct), float(curves.strain_pct[-1])
    stress = STRAINS_PCT * np.interp(_LN_STRAINS, ln_own, curves.g_gmax)
    start = min(TRANSITION_PCT, end)
    if measured:
        start = min(
            start, float(np.interp(_MOST_SPENT * strength, np.maximum.accumulate(stress), STRAINS_PCT))
        )
    slope = float(np.interp(math.log(start), ln_own, curves.g_gmax))
    at, last = slope * start, end * curves.g_gmax[-1]
    inverse_rise = 1 / (strength - at) if strength > at else math.inf
    if not measured and last > at:
        inverse_rise = min(inverse_rise, max(1 / (last - at) - 1 / (slope * (end - start)), 0))
    beyond = slope * np.maximum(STRAINS_PCT - start, 1e-12)
    stress = np.where(start < STRAINS_PCT, at + beyond / (1 + beyond * inverse_rise), stress)
    damping = np.interp(_LN_STRAINS, ln_own, curves.damping)
    return Curves(STRAINS_PCT, np.minimum(stress / STRAINS_PCT, 1), damping, curves.is_published)
