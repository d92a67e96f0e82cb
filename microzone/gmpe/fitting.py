"""Fits an attenuation relation to records, by the two steps of Srinivasan et al. (2008).

Large earthquakes are recorded farther off than small ones, so a fit to all records at once confuses the decay
with distance and the growth with magnitude. The first step finds the decay within classes of magnitude.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from microzone.arrays import Floats
from microzone.errors import InputError, suggest
from microzone.gmpe.fitted import COEFFICIENTS, fitted_model, ln_median
from microzone.gmpe.measures import LN10
from microzone.gmpe.model import Model, Range
from microzone.gmpe.records import Records, between_and_within

MIN_EVENTS = 4
CLASS_WIDTH = 0.5
_RECORDS_PER_COEFFICIENT = 3
# The saturation terms have false minima, so the fit starts from several places. Bounds keep exp() finite.
_STARTS: dict[str, dict[str, tuple[float, ...]]] = {
    "srinivasan": {"c3": (0.1, 0.4, 0.7)},
    "ndma": {"c6": (0.02, 0.5), "c7": (0.5, 1.0)},
}
_BOUNDS = {"srinivasan": {"c3": (-2.0, 2.0)}, "ndma": {"c6": (0.0, 100.0), "c7": (0.0, 2.0)}}
_WILD_SIGMA_LN = 1.5


@dataclass(frozen=True)
class Estimate:
    value: float
    error: float  # one standard error; infinite when the records say nothing


@dataclass(frozen=True, eq=False)
class ModelFit:
    form: str
    imt: str
    records: Records
    coefficients: Mapping[str, Estimate]
    decay: Estimate | None  # b from the first step
    residuals: Floats
    sigma_ln: float
    tau_ln: float | None
    warnings: Sequence[str]

    @property
    def row(self) -> dict[str, float]:
        spread = {"sigma_ln": self.sigma_ln} | ({} if self.tau_ln is None else {"tau_ln": self.tau_ln})
        return {name: estimate.value for name, estimate in self.coefficients.items()} | spread

    @property
    def ranges(self) -> tuple[Range, Range]:
        """Of the records' magnitudes and distances."""
        m, r = self.records.context.magnitude, self.records.context[self.records.distance]
        return (float(m.min()), float(m.max())), (float(r.min()), float(r.max()))

    def model(self, name: str = "fitted") -> Model:
        return fitted_model(name, self.form, self.records.distance, *self.ranges, {self.imt: self.row})


def fit_model(records: Records, imt: str = "PGA", form: str = "srinivasan", free_b: bool = False) -> ModelFit:
    """A is in g (PGV in cm/s). `free_b` fits b afresh in the second step. The NDMA form has one step."""
    if form not in COEFFICIENTS:
        raise InputError(f"There is no form {form!r}. {suggest(form, COEFFICIENTS)}")
    used = records.having(imt)
    m, r = (np.broadcast_to(used.context[name], len(used)) for name in ("magnitude", used.distance))
    _require_enough(used, imt, form, m, r)
    y = np.log(used.motions[imt])
    decay = _decay_within_classes(m, r, y) if form == "srinivasan" else None
    held = {"b": decay} if decay and not free_b else {}
    if form == "ndma" and r.max() <= 100:
        held = {"c8": Estimate(0.0, np.inf)}

    values, at_bound = _least_squares(form, {name: e.value for name, e in held.items()}, m, r, y)
    residuals = y - ln_median(form, values, m, r)
    sigma = float(np.sqrt(np.sum(residuals**2) / (y.size - len(values))))
    parts = between_and_within(residuals, used.events)
    tau = None if parts is None or not any(parts) else sigma * parts[0] / float(np.hypot(*parts))

    errors = _standard_errors(
        lambda v: ln_median(form, v, m, r), values, held, used.events, sigma, tau or 0.0
    )
    errors |= dict.fromkeys(at_bound, np.inf)
    found = {name: held.get(name) or Estimate(values[name], errors[name]) for name in COEFFICIENTS[form]}
    warnings = list(_doubts(found, sigma, imt))
    if "b" in held:
        freed, _ = _least_squares(form, {}, m, r, y)
        gain = np.sum(residuals**2) - (left := np.sum((y - ln_median(form, freed, m, r)) ** 2))
        if gain * (y.size - len(values)) > 4 * left:  # twice the standard error, as an F ratio
            warnings.append(
                f"{imt}: b is held at {values['b']:.3g}, but {freed['b']:.3g} fits clearly better: "
                "the first step ignores saturation near the source. Try --free-b."
            )
    return ModelFit(form, imt, used, found, decay, residuals, sigma, tau, warnings)


def _require_enough(records: Records, imt: str, form: str, m: Floats, r: Floats) -> None:
    least, events = _RECORDS_PER_COEFFICIENT * len(COEFFICIENTS[form]), np.unique(records.events).size
    if events < MIN_EVENTS or np.unique(m).size < 3:
        noun = "earthquake" if events == 1 else "earthquakes"
        raise InputError(
            f"The records of {imt} come from {events} {noun}, of {np.unique(m).size} different magnitudes; "
            f"a fit needs at least {MIN_EVENTS} earthquakes, of 3 magnitudes. "
            "Add more, or test published models with: microzone gmpe rank"
        )
    if len(records) < least:
        raise InputError(
            f"There are {len(records)} records of {imt}; the {form} form needs {least}. Add more."
        )
    if r.min() <= 0:
        raise InputError(f"A record has a {records.distance} of 0, which has no logarithm. Give rhyp_km.")


def _decay_within_classes(m: Floats, r: Floats, y: Floats) -> Estimate:
    """ln A = -b ln R, plus a constant for each class of magnitude."""
    _, which, counts = np.unique(np.floor(m / CLASS_WIDTH + 1e-9), return_inverse=True, return_counts=True)
    x, y = (values - (np.bincount(which, values) / counts)[which] for values in (np.log(r), y))
    freedom = y.size - counts.size - 1
    if np.sum(x**2) < 1e-9 or freedom < 1:
        raise InputError(
            "No class of magnitude was recorded at more than one distance, so the decay with distance cannot "
            "be found. Add records at other distances."
        )
    slope = float(x @ y / (x @ x))
    return Estimate(-slope, float(np.sqrt(np.sum((y - slope * x) ** 2) / freedom / (x @ x))))


def _least_squares(
    form: str, held: Mapping[str, float], m: Floats, r: Floats, y: Floats
) -> tuple[dict[str, float], list[str]]:
    """The coefficients, and the names of any that ran to a bound. Only those inside the logarithm are
    searched for; at each trial the others follow by linear regression."""
    from scipy.optimize import least_squares

    curved = list(_STARTS[form])
    linear = [name for name in COEFFICIENTS[form] if name not in (*curved, *held)]

    def solve(trial: Floats) -> tuple[dict[str, float], Floats]:
        base = dict.fromkeys(linear, 0.0) | dict(held) | dict(zip(curved, map(float, trial), strict=True))
        offset = ln_median(form, base, m, r)
        design = np.column_stack([ln_median(form, base | {name: 1.0}, m, r) - offset for name in linear])
        solution = np.linalg.lstsq(design, y - offset)[0]
        return base | dict(zip(linear, map(float, solution), strict=True)), y - offset - design @ solution

    low, high = np.transpose(list(_BOUNDS[form].values()))
    tries = [
        least_squares(lambda trial: solve(trial)[1], start, bounds=(low, high), x_scale="jac", max_nfev=500)
        for start in product(*_STARTS[form].values())
    ]
    best = min(tries, key=lambda one: one.cost)
    # A search that ran out of steps was sliding along a valley, which the records do not close.
    loose = np.isclose(best.x, low, atol=1e-7) | np.isclose(best.x, high) | (not best.success)
    return solve(best.x)[0], [name for name, flag in zip(curved, loose, strict=True) if flag]


def _standard_errors(
    predict: Callable[[dict[str, float]], Floats],
    values: dict[str, float],
    held: Mapping[str, Estimate],
    events: NDArray[np.str_],
    sigma: float,
    tau: float,
) -> dict[str, float]:
    """Records of one earthquake share its error, so they count for less than as many separate ones.
    The error of a b that is held is carried into the others."""

    def slope(name: str) -> Floats:
        step = 1e-6 * max(abs(values[name]), 1e-3)
        return (predict(values | {name: values[name] + step}) - predict(values)) / step

    names = [name for name in values if name not in held]
    jacobian = np.column_stack([slope(name) for name in names])
    scale = np.maximum(np.linalg.norm(jacobian, axis=0), 1e-12)
    left, singular, right = np.linalg.svd(jacobian / scale, full_matrices=False)
    seen = singular > 1e-7 * singular[0]
    response = right[seen].T / singular[seen] @ left[:, seen].T / scale[:, None]
    which = np.unique(events, return_inverse=True)[1]
    by_event = np.array([np.bincount(which, row) for row in response])
    variance = (sigma**2 - tau**2) * np.sum(response**2, axis=1) + tau**2 * np.sum(by_event**2, axis=1)
    for name, estimate in held.items():
        if np.isfinite(estimate.error):
            variance += (response @ slope(name) * estimate.error) ** 2
    variance[np.any(np.abs(right[~seen]) > 1e-3, axis=0)] = np.inf
    return dict(zip(names, map(float, np.sqrt(variance)), strict=True))


def _doubts(found: Mapping[str, Estimate], sigma: float, imt: str) -> Iterator[str]:
    # The constant's size depends on the unit, so its distance from zero means nothing.
    weak = [
        name
        for name, e in found.items()
        if np.isinf(e.error) or (name != "c1" and abs(e.value) < 2 * e.error)
    ]
    if weak:
        yield (
            f"{imt}: the records cannot determine {', '.join(weak)} (within two standard errors of zero, "
            "or not bounded at all). Do not use the model beyond the records' magnitudes and distances."
        )
    if "b" in found and min(found["b"].value, found["c2"].value) <= 0:
        yield f"{imt}: the fitted motion grows with distance or falls with magnitude. Check the records."
    if sigma > _WILD_SIGMA_LN:
        yield f"{imt}: sigma is {sigma / LN10:.2f} in log10, far above the usual 0.2 to 0.4. Are units mixed?"
