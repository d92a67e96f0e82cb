"""Single earthquakes: the bundled ones, a study's own, and any that is described by its figures."""

import math
import tomllib
from dataclasses import replace
from functools import cache

import numpy as np

from microzone.arrays import Floats
from microzone.errors import InputError, suggest
from microzone.folders import LAYERS
from microzone.hazard.event_region import USUAL_DIPS_DEG, event_region, mechanism_of
from microzone.inputs.rock.india import zone_near
from microzone.results.numbers import listing
from microzone.sources.earthquake import Earthquake
from microzone.sources.geometry import Area, Line
from microzone.sources.scaling import usual_scaling
from microzone.sources.source import Geometry, flaw
from microzone.sources.surface import Surface
from microzone.study.earthquakes import RAKES_DEG, EarthquakeSettings
from microzone.study.schema import Study
from microzone.study.sources import COMPASS

OFF_THE_MAP_KM = 300
_LEAST_STRIKE_SLIP_DIP_DEG = 45  # assumed: a gentler plane of unknown mechanism is taken for a thrust


@cache
def bundled_earthquakes() -> dict[str, EarthquakeSettings]:
    tables = tomllib.loads((LAYERS / "india" / "earthquakes.toml").read_text(encoding="utf-8"))["earthquakes"]
    return {table["id"]: EarthquakeSettings.model_validate(table) for table in tables}


def known_earthquakes(study: Study) -> dict[str, EarthquakeSettings]:
    """By id. The study's own replace bundled ones of the same id."""
    own = {event.id: event for event in study.earthquakes}
    if len(own) < len(study.earthquakes):
        twice = next(event.id for event in study.earthquakes if own[event.id] is not event)
        raise InputError(f"Two earthquakes have the id {twice!r}. Rename one.", place="earthquakes")
    return bundled_earthquakes() | own


def find_earthquake(study: Study, id_: str, centre: tuple[float, float]) -> Earthquake:
    known = known_earthquakes(study)
    for name, settings in known.items():
        if name.casefold() == id_.casefold():
            return make_earthquake(settings, centre)
    raise InputError(f"There is no earthquake {id_!r}. {suggest(id_, known)}")


def make_earthquake(given: EarthquakeSettings, centre: tuple[float, float]) -> Earthquake:
    """What is left out comes from the India zone at its place, or at the city's `centre` if it has none."""
    if given.mechanism:
        given = given.model_copy(update={"rake_deg": RAKES_DEG[given.mechanism]})
    where, depth_km = f"earthquake {given.id!r}", given.hypocentre_km
    epicentre = None if given.lon is None or given.lat is None else (given.lon, given.lat)
    corners = np.array(given.trace or given.line or given.area or [epicentre or centre])
    zone, gap_km = zone_near(corners[:, 0].mean(), corners[:, 1].mean(), depth_km)
    rake_deg = zone.plane.rake_deg if given.rake_deg is None else given.rake_deg
    taken = [key for key in ("region", "rake_deg", "dip_deg") if getattr(given, key) is None]
    assumed = [given.assumed or ("its place" if given.distance_km else "")]
    low_dip = given.dip_deg is not None and given.dip_deg < _LEAST_STRIKE_SLIP_DIP_DEG
    if low_dip and given.rake_deg is None and mechanism_of(rake_deg) == "strike-slip":
        rake_deg = RAKES_DEG["reverse"]
        taken.remove("rake_deg")
        assumed.append("reverse faulting, because of the low dip")
    if taken:
        assumed.append(f"{listing([key.removesuffix('_deg') for key in taken])} to suit {zone.name}")
    region = given.region or event_region(
        region_of_zone(zone.region, gap_km, where), zone.name, given.magnitude, depth_km, rake_deg
    )
    like_zone = mechanism_of(rake_deg) == mechanism_of(zone.plane.rake_deg)
    dip_deg = given.dip_deg or (zone.plane.dip_deg if like_zone else USUAL_DIPS_DEG[mechanism_of(rake_deg)])
    depths_km = None if given.top_km is None or given.bottom_km is None else (given.top_km, given.bottom_km)
    event = Earthquake.at(
        given.magnitude,
        *(epicentre or centre),
        depth_km,
        region,
        rake_deg=rake_deg,
        dip_deg=dip_deg,
        strike_deg=given.strike_deg,
        length_km=given.length_km,
        depths_km=depths_km,
        scaling=given.scaling or ("point" if given.distance_km else usual_scaling(region)),
    )
    place: Geometry | None = event.place
    if given.trace and depths_km:
        place = fault_surface(corners, dip_deg, given.dip_direction, depths_km, where)
    elif not epicentre:
        place = Line(*corners.T) if given.line else Area.of(corners) if given.area else None
    others = tuple(
        fault_surface(np.array(p.trace), p.dip_deg, p.dip_direction, (p.top_km, p.bottom_km), where)
        for p in given.other_planes
    )
    for each in (place, *others):
        if each and (problem := flaw(each)):
            raise InputError(problem, place=where)
    return replace(
        event,
        id=given.id,
        name=given.name or given.id,
        place=place,
        other_planes=others,
        epicentre=epicentre,
        distance_km=given.distance_km or math.nan,
        citation=given.source,
        rake_assumed=given.rake_deg is None,
        assumed="; ".join(filter(None, assumed)),
    )


def region_of_zone(region: str, gap_km: float, where: str) -> str:
    if gap_km > OFF_THE_MAP_KM:
        raise InputError(
            f"It lies {gap_km:,.0f} km outside the India model, so its tectonic region is unknown. Check its "
            'longitude and latitude, or give a region such as "stable shallow crust".',
            place=where,
        )
    return region


def fault_surface(
    corners: Floats, dip_deg: float, direction: str | None, depths_km: tuple[float, float], where: str
) -> Surface:
    """The corners may run either way."""
    surface = Surface(corners[:, 0], corners[:, 1], dip_deg, *depths_km)
    if direction is None or dip_deg == 90:
        return surface
    if abs(math.sin(math.radians(surface.strike_deg - COMPASS[direction]))) < 0.3:
        raise InputError(
            f"dip_direction is {direction!r}, but the trace runs that way too, on a bearing of "
            f"{surface.strike_deg:.0f}°. Name one of its sides.",
            place=where,
        )
    return surface.dipping_towards(COMPASS[direction])
