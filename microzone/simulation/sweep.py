"""Simulated records over magnitude and distance, from which a regional model can be fitted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from microzone.errors import InputError
from microzone.gmpe.context import Context
from microzone.gmpe.records import Records
from microzone.imt import parse_imt
from microzone.motion.rvt import DurationModel
from microzone.simulation import checks
from microzone.simulation.point import point_source_peaks
from microzone.simulation.region import Region
from microzone.simulation.sampling import generator

MAX_RECORDS = 200_000
MAX_MEASURES = 120
_TRUNCATION = 3.0  # standard deviations


@dataclass(frozen=True, kw_only=True)
class Sweep:
    magnitudes: Sequence[float]
    distances_km: Sequence[float]
    imts: Sequence[str] = ("PGA", "SA(0.2)", "SA(1.0)")
    events: int = 10  # at each magnitude
    stress_sigma_ln: float = 0.5  # between earthquakes; an assumption
    site_sigma_ln: float = 0.45  # between the records of one earthquake; an assumption

    def __post_init__(self) -> None:
        for name in ("magnitudes", "distances_km", "imts"):
            if not isinstance(values := getattr(self, name), list | tuple | np.ndarray) or not len(values):
                raise InputError(f"{name} is {values!r}; it must be a list of one or more, in [brackets].")
        for value in self.magnitudes:
            checks.number("A magnitude", value, *checks.MAGNITUDES)
        for value in self.distances_km:
            checks.number("A distance in km", value, *checks.DISTANCES_KM)
        for name in ("stress_sigma_ln", "site_sigma_ln"):
            checks.number(name, getattr(self, name), 0, 1)
        object.__setattr__(self, "events", checks.whole("events", self.events, 1, 1000))
        object.__setattr__(self, "imts", tuple(dict.fromkeys(map(parse_imt, self.imts))))
        count = len(self.magnitudes) * self.events * len(self.distances_km)
        if count > MAX_RECORDS or len(self.imts) > MAX_MEASURES:
            raise InputError(
                f"The sweep has {count:,} records of {len(self.imts)} measures; the limits are "
                f"{MAX_RECORDS:,} and {MAX_MEASURES}. Ask for fewer."
            )


def sweep_records(
    region: Region, sweep: Sweep, seed: int = 0, duration_model: DurationModel = "boore-joyner"
) -> Records:
    """Expected peaks for earthquakes whose stress is drawn about the region's, times a random site factor."""
    magnitudes = np.repeat(sweep.magnitudes, sweep.events).astype(float)
    distances = np.array(sweep.distances_km, float)
    peaks = []
    for number, magnitude in enumerate(magnitudes):
        draws = _truncated_normal(generator(seed, number), 1 + distances.size)
        stress_bar = region.stress_bar * float(np.exp(sweep.stress_sigma_ln * draws[0]))
        try:
            own = replace(region, stress_bar=stress_bar)
        except InputError:
            raise InputError(
                f"A stress_sigma_ln of {sweep.stress_sigma_ln:g} drew a stress of {stress_bar:.4g} bar, "
                "which is not believable. Use a smaller one."
            ) from None
        found = point_source_peaks(own, magnitude, distances, sweep.imts, duration_model)
        peaks.append(found * np.exp(sweep.site_sigma_ln * draws[1:, None]))
    events = np.repeat([f"simulated {number + 1}" for number in range(magnitudes.size)], distances.size)
    context = Context(
        magnitude=np.repeat(magnitudes, distances.size), rrup_km=np.tile(distances, magnitudes.size)
    )
    motions = dict(zip(sweep.imts, np.concatenate(peaks).T, strict=True))
    return Records(events, np.full(events.size, ""), context, motions)


def _truncated_normal(random: np.random.Generator, count: int) -> np.ndarray:
    draws = random.standard_normal(count)
    while (wild := np.abs(draws) > _TRUNCATION).any():
        draws[wild] = random.standard_normal(wild.sum())
    return draws
