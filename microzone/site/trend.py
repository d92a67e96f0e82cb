"""Results at boreholes, spread to other places: a trend on Vs30, and kriging of what it leaves."""

from dataclasses import dataclass

import numpy as np

from microzone.arrays import Floats
from microzone.site.borehole import REFERENCE_VS_M_S
from microzone.site.kriging import Residuals

_RIDGE = 0.03  # keeps the trend of a few boreholes from swinging; a dozen overrule it
_MEAN_SIGMA = 0.02  # the trend has taken out the mean


@dataclass(frozen=True, eq=False)
class Vs30Trend:
    """Several fields, each in natural logs. The trend is held level beyond the Vs30 that was surveyed."""

    softness: tuple[float, float]  # the range of ln(760 / Vs30)
    zero_on_rock: bool
    coefficients: Floats  # term x field
    residuals: Residuals

    @classmethod
    def fitted(
        cls, x_m: Floats, y_m: Floats, vs30_m_s: Floats, ln_values: Floats, *, zero_on_rock: bool
    ) -> "Vs30Trend":
        """With `zero_on_rock`, as for amplification, a parabola through the reference rock; else a line."""
        softness = np.log(REFERENCE_VS_M_S / vs30_m_s)
        span = (0.0 if zero_on_rock else float(softness.min())), max(float(softness.max()), 0)
        terms = _terms(vs30_m_s, span, zero_on_rock)
        ridge = np.diag([1e-9, _RIDGE])
        coefficients = np.linalg.solve(terms.T @ terms + ridge, terms.T @ ln_values)
        residuals = Residuals.fitted(x_m, y_m, ln_values - terms @ coefficients, _MEAN_SIGMA)
        return cls(span, zero_on_rock, coefficients, residuals)

    def at(self, x_m: Floats, y_m: Floats, vs30_m_s: Floats, *, leave_out: bool = False) -> Floats:
        """Places x fields."""
        trend = _terms(vs30_m_s, self.softness, self.zero_on_rock) @ self.coefficients
        return trend + self.residuals.at(x_m, y_m, leave_out=leave_out)[0]


def _terms(vs30_m_s: Floats, span: tuple[float, float], zero_on_rock: bool) -> Floats:
    softness = np.clip(np.log(REFERENCE_VS_M_S / vs30_m_s), *span)
    return softness[:, None] ** np.array([1, 2] if zero_on_rock else [0, 1])
