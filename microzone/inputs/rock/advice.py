"""Which ground-motion models suit a city. It reads the bundled tables alone, so needs no GIS library."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from microzone.errors import InputError, suggest
from microzone.folders import LAYERS
from microzone.gmpe import Model
from microzone.gmpe.suitability import Nearby, Verdict, judge
from microzone.gmpe.tree import INTERFACE, MEGATHRUST, MEGATHRUST_MAGNITUDE
from microzone.inputs.rock.india import bundled_rows, india_zones
from microzone.study.bundled import bundled_spelling

REACH_KM = 200.0  # as in the published hazard model


@dataclass(frozen=True)
class Advice:
    name: str
    sources: Mapping[str, Nearby]  # by tectonic region, the nearest first
    verdicts: Sequence[Verdict]

    @property
    def nearest(self) -> list[str]:
        least_km = min(near.distance_km for near in self.sources.values())
        return [region for region, near in self.sources.items() if near.distance_km == least_km]

    def by_paper(self) -> dict[str, Verdict]:
        """The verdicts by model. A paper whose variants all share one is named once."""
        variants = Counter(verdict.model.id for verdict in self.verdicts)
        sharing = Counter((verdict.model.id, verdict.why) for verdict in self.verdicts)
        named: dict[str, Verdict] = {}
        for verdict in self.verdicts:
            model = verdict.model
            whole = 1 < sharing[model.id, verdict.why] == variants[model.id]
            named.setdefault(model.id if whole else model.name, verdict)
        return named


def advise(city: str, models: Sequence[Model]) -> Advice:
    """`city` is a bundled one, or "LON,LAT"."""
    place = _place(city)
    sources = _sources_near(*place)
    if not sources:
        raise InputError(
            f"No zone of the India model is within {REACH_KM:g} km of {city}. Longitude comes first."
        )
    return Advice(city.title(), sources, judge(models, sources, place))


def _place(city: str) -> tuple[float, float]:
    cities = {path.parent.name: path for path in sorted(LAYERS.glob("*/wards.csv"))}
    name = bundled_spelling(city)
    if name in cities:
        wards = bundled_rows(cities[name])
        lon, lat = (float(np.mean([float(ward[key]) for ward in wards])) for key in ("lon", "lat"))
        return lon, lat
    try:
        lon, lat = map(float, city.split(","))
    except ValueError:
        lon = lat = np.nan
    if not (abs(lon) <= 180 and abs(lat) <= 90):
        raise InputError(
            f"{city!r} is not a bundled city. {suggest(city, cities)} "
            "For another place give its longitude and latitude, as in 92.8,24.8."
        )
    return lon, lat


def _sources_near(lon: float, lat: float) -> dict[str, Nearby]:
    zones: dict[str, list[tuple[float, float]]] = {}
    for zone in india_zones():
        distance_km = float(zone.area.nearest_km(np.array([lon]), np.array([lat]))[0])
        if distance_km <= REACH_KM:
            region, m_max = zone.region, zone.law.m_max
            zones.setdefault(region, []).append((distance_km, m_max))
            if region == INTERFACE and m_max >= MEGATHRUST_MAGNITUDE:
                zones.setdefault(MEGATHRUST, []).append((distance_km, m_max))
    nearest_first = sorted(zones.items(), key=lambda item: min(item[1]))
    return {region: Nearby(min(found)[0], max(m for _, m in found)) for region, found in nearest_first}
