"""One predictive equation, with all that a user should know about it."""

import math
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np

from microzone.arrays import Bools, Floats
from microzone.errors import InputError
from microzone.gmpe.context import DISTANCES, Context
from microzone.gmpe.measures import LN_G, family, parse_measure, period_of, unit_of

Status = Literal["verified", "corrected", "as printed", "unusable", "fitted", "simulated"]
Setting = Literal["stable", "active", "interface", "slab", "mine"]
Range = tuple[float, float]
_MAY_BE_UNKNOWN = ("rake_deg", "z2p5_km")


@dataclass(frozen=True, eq=False)
class Prediction:
    """Natural logs throughout. `sigma` is the total, and NaN where the paper gives none; `tau` is its part
    between earthquakes and `phi` its part within one."""

    ln_median: Floats
    sigma: Floats | float = math.nan
    tau: Floats | float | None = None
    phi: Floats | float | None = None

    @property
    def median(self) -> Floats:
        return np.exp(self.ln_median)

    def split(self) -> tuple[Floats, Floats]:
        """Tau and phi. Where the paper gives only the total, tau is assumed to be half of it."""
        sigma = np.asarray(self.sigma)
        if self.tau is None or self.phi is None:
            return sigma / 2, sigma * math.sqrt(0.75)
        return np.asarray(self.tau), np.asarray(self.phi)

    def scaled(self, ln_factor: Floats | float) -> "Prediction":
        return replace(self, ln_median=self.ln_median + ln_factor)

    def where(self, chosen: Bools, other: "Prediction") -> "Prediction":
        """This median and sigma where `chosen` is true, and the other's elsewhere."""
        return Prediction(
            np.where(chosen, self.ln_median, other.ln_median), np.where(chosen, self.sigma, other.sigma)
        )


# Takes a measure that the model tabulates, the context and the variant's name.
Equation = Callable[[str, Context, str], Prediction]


@dataclass(frozen=True, kw_only=True)
class Model:
    id: str
    variant: str = ""
    citation: str
    region: str  # where its data come from
    settings: tuple[Setting, ...]  # the earthquakes that it describes
    status: Status
    equation: Equation | None = None  # None for an unusable entry, whose first doubt is the reason
    imts: tuple[str, ...] = ("PGA",)
    distance: str = "rhyp_km"  # the measure of its range, a field of Context; "" for none
    also_needs: tuple[str, ...] = ()  # other fields of Context that it reads, beside the magnitude
    may_read: tuple[str, ...] = ()  # fields that it uses if they are given
    magnitude_type: str = "Mw"
    magnitudes: Range | None = None
    distances_km: Range | None = None
    hard_limits: tuple[Literal["magnitude", "distance"], ...] = ()  # ranges outside which it refuses
    oversaturated_km: float = 0.0  # nearer than this, the published median can fall as magnitude rises
    component: str = "horizontal"
    rock: str = "not stated"
    has_sigma: bool = True
    doubts: tuple[str, ...] = ()
    cautions: Callable[[str, Context], Iterable[str]] | None = None  # doubts that hold only in some cases
    not_for_cities: str = ""  # why no study may use it
    openquake: str = ""  # the name of the same model there
    path: str = ""  # the file that a user's own model was read from

    @property
    def name(self) -> str:
        return f"{self.id}:{self.variant}" if self.variant else self.id

    @property
    def needs(self) -> tuple[str, ...]:
        return tuple(name for name in ("magnitude", self.distance, *self.also_needs) if name)

    @property
    def distance_measures(self) -> tuple[str, ...]:
        return tuple(name for name in self.needs if name in DISTANCES)

    @property
    def periods_s(self) -> tuple[float, ...]:
        return _periods_s(self.imts)

    @property
    def measures(self) -> str:
        """In words, as in "PGA, PGV, SA 0.01-10 s"."""
        periods = self.periods_s
        spectral = [f"SA {periods[0]:g}-{periods[-1]:g} s"] if periods else []
        return ", ".join([imt for imt in self.imts if not period_of(imt)] + spectral)

    def unit(self, imt: str) -> str:
        return unit_of(parse_measure(imt))

    def covers(self, imt: str) -> bool:
        period, periods = period_of(imt), self.periods_s
        return imt in self.imts or bool(period and periods and periods[0] <= period <= periods[-1])

    def predict(self, imt: str, context: Context) -> Prediction:
        """Every array of the result has the context's shape."""
        imt = parse_measure(imt)
        equation = self._checked(imt, context)
        period = period_of(imt)
        with np.errstate(divide="ignore", invalid="ignore"):
            found = between_periods(
                f"SA({period})" if period else imt, self.imts, lambda at: equation(at, context, self.variant)
            )
        if period and family(imt) == "PSV":
            found = found.scaled(LN_G + math.log(period / (2 * math.pi)))
        finite = np.isfinite(found.ln_median)
        if self.distance and not finite.all() and np.any(~finite & (context[self.distance] <= 0)):
            raise InputError(f"{self.name} has no value at zero {DISTANCES[self.distance]}. Give more.")
        shape = context.shape
        return Prediction(
            _shaped(found.ln_median, shape),
            _shaped(found.sigma, shape),
            None if found.tau is None else _shaped(found.tau, shape),
            None if found.phi is None else _shaped(found.phi, shape),
        )

    def outside(self, context: Context, ranges: Container[str] = ("magnitude", "distance")) -> Bools:
        """The cases beyond the magnitudes or distances that the paper vouches for."""
        beyond = np.zeros(context.shape, dtype=bool)
        for what, values, (low, high), _ in self._ranges(context):
            if what in ranges:
                beyond |= (values < low) | (values > high)
        return beyond

    def refuses(self, context: Context) -> Bools:
        """The cases beyond a hard limit. `predict` takes no context that holds one."""
        return self.outside(context, self.hard_limits)

    def warnings(self, imt: str, context: Context) -> list[str]:
        """What to tell whoever relies on this prediction."""
        found = [text for _, text in self._breaches(context)]
        if self.oversaturated_km and np.any(context[self.distance] < self.oversaturated_km):
            found.append(f"Within {self.oversaturated_km:g} km its median can fall as the magnitude rises.")
        if self.status == "as printed":
            found.append("Its coefficients could not be checked against a second source.")
        found += self.cautions(parse_measure(imt), context) if self.cautions else ()
        return [f"{self.name}: {text}" for text in (*found, *self.doubts)]

    def _ranges(self, context: Context) -> Iterable[tuple[str, Floats, Range, str]]:
        if self.magnitudes:
            yield "magnitude", context.magnitude, self.magnitudes, ""
        if self.distances_km:
            yield "distance", context[self.distance], self.distances_km, " km"

    def _breaches(self, context: Context) -> Iterable[tuple[str, str]]:
        for what, values, (low, high), unit in self._ranges(context):
            beyond = values[(values < low) | (values > high)]
            if beyond.size:
                yield (
                    what,
                    f"A {what} of {beyond[0]:.4g}{unit} is outside its range, {low:g} to {high:g}{unit}.",
                )

    def _checked(self, imt: str, context: Context) -> Equation:
        if self.equation is None:
            raise InputError(f"{self.name} cannot be evaluated. {self.doubts[0]} Choose another model.")
        if not self.covers(imt):
            raise InputError(f"{self.name} does not give {imt}. It gives {self.measures}.")
        if missing := [name for name in self.needs if name not in _MAY_BE_UNKNOWN and not context.has(name)]:
            raise InputError(f"{self.name} needs {' and '.join(missing)}. Give it, or choose another model.")
        if self.hard_limits:
            for what, text in self._breaches(context):
                if what in self.hard_limits:
                    raise InputError(f"{self.name}: {text} It is meaningless there; choose another model.")
        return self.equation


def _shaped(values: Floats | float, shape: tuple[int, ...]) -> Floats:
    array = np.asarray(values)
    return array if array.shape == shape else np.broadcast_to(array, shape)


@cache
def _periods_s(imts: tuple[str, ...]) -> tuple[float, ...]:
    return tuple(sorted(period for imt in imts if (period := period_of(imt))))


def between_periods(imt: str, tabulated: Iterable[str], at: Callable[[str], Prediction]) -> Prediction:
    """The prediction at a tabulated measure, or linear in ln period between its two neighbours."""
    known = tuple(tabulated)
    if imt in known:
        return at(imt)
    period = period_of(imt) or 0.0
    periods = _periods_s(known)
    low, high = (
        max((p for p in periods if p < period), default=0),
        min((p for p in periods if p > period), default=0),
    )
    if not (low and high):
        raise InputError(f"{imt} is beyond the periods tabulated, {min(periods):g} to {max(periods):g} s.")
    share = math.log(period / low) / math.log(high / low)
    below, above = vars(at(f"SA({low})")), vars(at(f"SA({high})"))
    return Prediction(**{k: v + share * (above[k] - v) for k, v in below.items() if v is not None})


def variants(model: Model, *names: str, **openquake: str) -> tuple[Model, ...]:
    """Copies that differ only in the variant's name. The first is the paper's default."""
    return tuple(
        replace(model, variant=name, openquake=openquake.get(name, "")) for name in (*names, *openquake)
    )
