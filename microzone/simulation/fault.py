"""A rectangular fault and how it breaks.

Places are in km in the fault's own frame: `along` its strike from one end of the top edge, and `across` from
above that edge, towards the side that it dips to.
"""

import math
from dataclasses import dataclass, fields
from typing import Any, Literal, get_args

import numpy as np

from microzone.arrays import Floats
from microzone.errors import InputError, suggest
from microzone.simulation import checks
from microzone.sources.relations import WELLS_COPPERSMITH_1994

Method = Literal["exsim", "exsim-static", "finsim"]
Slip = Literal["uniform", "random"]

MAX_SUBFAULTS = 10_000
_LIMITS = {
    "magnitude": checks.MAGNITUDES,
    "length_km": (0.01, 1500),
    "width_km": (0.01, 300),
    "dip_deg": (1, 90),
    "top_km": (0, 300),
    "subfault_km": (0.001, 100),
    "rupture_speed": (0.3, 1.5),
    "pulsing_percent": (1, 100),
}


@dataclass(frozen=True, kw_only=True)
class Fault:
    magnitude: float
    length_km: float
    width_km: float
    subfault_km: float
    dip_deg: float = 90.0
    top_km: float = 2.0
    hypocentre_km: tuple[float, float] | Literal["centre", "random"] = "centre"  # along, and down the dip
    slip: Slip = "uniform"
    method: Method = "exsim"
    rupture_speed: float = 0.8  # over the shear-wave velocity
    pulsing_percent: float = 50.0  # of the fault that slips at once (EXSIM)
    strength: float | None = None  # FINSIM's radiation strength; None takes it from the region's stress

    def __post_init__(self) -> None:
        for name, limits in _LIMITS.items():
            checks.number(name, getattr(self, name), *limits)
        if self.strength is not None:
            checks.number("strength", self.strength, 0.1, 5)
            if self.method != "finsim":
                raise InputError(
                    f"strength is for the method finsim, not {self.method}. Set stress_bar instead."
                )
        for name, choices in (("slip", get_args(Slip)), ("method", get_args(Method))):
            if (value := getattr(self, name)) not in choices:
                raise InputError(
                    f"{name} is {value!r}, which is not a choice. {suggest(str(value), choices)}"
                )
        if math.prod(self.counts) > MAX_SUBFAULTS:
            raise InputError(
                f"A subfault_km of {self.subfault_km:g} makes {math.prod(self.counts):,} sub-faults; "
                f"the limit is {MAX_SUBFAULTS:,}. Use larger ones."
            )
        if self.hypocentre_km not in ("centre", "random"):
            self._check_hypocentre()

    def _check_hypocentre(self) -> None:
        place: Any = self.hypocentre_km
        if not (isinstance(place, list | tuple) and len(place) == 2 and all(map(_is_number, place))):
            raise InputError(f'hypocentre_km is {place!r}; it must be [along, down], "centre" or "random".')
        if not (0 <= place[0] <= self.length_km and 0 <= place[1] <= self.width_km):
            raise InputError(
                f"The hypocentre, {place[0]:g} km along and {place[1]:g} km down the dip, is off the fault, "
                f"which is {self.length_km:.4g} km long and {self.width_km:.4g} km wide. Move it within."
            )
        object.__setattr__(self, "hypocentre_km", tuple(place))

    @classmethod
    def of_magnitude(cls, magnitude: float, /, **given: Any) -> "Fault":
        """What is not given is usual for the magnitude: the size after Wells & Coppersmith (1994), and the
        sub-faults after Beresnev & Atkinson (2002)."""
        checks.number("The magnitude", magnitude, *checks.MAGNITUDES)
        keys = [field.name for field in fields(cls)][1:]
        for key, value in given.items():
            if key not in keys:
                raise InputError(f"{key!r} is not a parameter of a fault. {suggest(key, keys)}")
            if key in _LIMITS:
                checks.number(key, value, *_LIMITS[key])
        area, width = (
            float(WELLS_COPPERSMITH_1994["all", name].size(magnitude)) for name in ("area", "width")
        )
        width = given.get("width_km", area / given["length_km"] if "length_km" in given else width)
        length, piece = given.get("length_km", area / width), 10 ** (0.4 * magnitude - 2)
        if given.get("method", "exsim") == "exsim":
            # With 12, 16, 20... along the strike, the usual pulse is a whole number of rings.
            piece = length / (4 * max(math.ceil(length / piece / 4), 3))
        usual = {"length_km": length, "width_km": width, "subfault_km": piece}
        return cls(magnitude=magnitude, **(usual | given))

    @property
    def counts(self) -> tuple[int, int]:
        """Sub-faults along the strike and down the dip."""
        along, down = (max(round(km / self.subfault_km), 1) for km in (self.length_km, self.width_km))
        return along, down

    @property
    def pulse_rings(self) -> int:
        """How many rings of sub-faults about the hypocentre slip at once, rounded down as EXSIM does."""
        return max(1, int(self.counts[0] * self.pulsing_percent / 100) // 2)

    def distance_km(self, along: Floats, down: Floats, site_km: tuple[float, float]) -> Floats:
        """From points on the fault to a site on the surface."""
        dip = math.radians(self.dip_deg)
        across, depth = down * math.cos(dip), self.top_km + down * math.sin(dip)
        return np.sqrt((along - site_km[0]) ** 2 + (across - site_km[1]) ** 2 + depth**2)

    def rupture_distance_km(self, site_km: tuple[float, float]) -> float:
        dip = math.radians(self.dip_deg)
        down = np.clip(site_km[1] * math.cos(dip) - self.top_km * math.sin(dip), 0, self.width_km)
        return float(self.distance_km(np.clip(site_km[0], 0, self.length_km), down, site_km))

    def site_at(self, distance_km: float) -> tuple[float, float]:
        """The site on the footwall, opposite the fault's middle, at this distance from the rupture."""
        checks.number("The distance in km", distance_km, *checks.DISTANCES_KM)
        if distance_km < self.top_km:
            raise InputError(
                f"No site is {distance_km:g} km from a fault whose top is {self.top_km:g} km deep. "
                "Give a greater distance, or a smaller top_km."
            )
        return self.length_km / 2, -math.sqrt(distance_km**2 - self.top_km**2)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float)
