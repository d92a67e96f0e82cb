"""The bundled model of Nath & Thingbaijam (2012)."""

import csv
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np

from microzone.engine.job import Job
from microzone.errors import InputError
from microzone.folders import LAYERS
from microzone.provenance import Provenance
from microzone.readers.smoothed import FILES
from microzone.sources.earth import distance_km
from microzone.sources.geometry import Area
from microzone.sources.nearby import Circle, can_reach
from microzone.sources.reach import Reach
from microzone.sources.recurrence import Exponential
from microzone.sources.scaling import usual_scaling
from microzone.sources.source import Plane, Source
from microzone.sources.zones import Smoothed, Zone, smoothed_sources, zone_at

ZONES_FILE = LAYERS / "india" / "zones.csv"
ZONES = Provenance("Zones of Nath & Thingbaijam (2012), with Ackerley's regions and errata", "published")
SMOOTHED = Provenance("Smoothed seismicity of Nath & Thingbaijam (2012)", "published", "None stated")
ZONE_WEIGHT, SMOOTHED_WEIGHTS = 0.40, {4.5: 0.27, 5.5: 0.33}
_AUTHORS = {
    "nath_thingbaijam": "Nath & Thingbaijam (2012)",
    "gshap": "GSHAP (Bhatia et al. 1999)",
    "ndma": "NDMA (2010), as quoted",
    "das": "Das et al., as quoted",
    "sreejaya": "Sreejaya et al., as quoted",
    "scientific_reports": "Scientific Reports (2025), doi:10.1038/s41598-025-06642-1",
}
_SAME_CITY_KM = 25
_OUTSIDE_KM = 50  # the gaps between zones, as in upper Assam, are narrower


@cache
def india_zones() -> tuple[Zone, ...]:
    return tuple(_zone(row) for row in bundled_rows(ZONES_FILE))


def zone_near(lon: float, lat: float, depth_km: float) -> tuple[Zone, float]:
    """A hypocentre's zone, and how many km off that is. In a deep layer's gaps, the one above serves."""
    place = np.array([lon]), np.array([lat])
    for top_km in sorted(
        {zone.top_km for zone in india_zones() if zone.top_km < max(depth_km, 1)}, reverse=True
    ):
        layer = [zone for zone in india_zones() if zone.top_km == top_km]
        zone = layer[zone_at(layer, *place)[0]]
        if (gap_km := float(zone.area.nearest_km(*place)[0])) < _OUTSIDE_KM:
            break
    return zone, gap_km


def check_coverage(job: Job, has_own_sources: bool) -> None:
    """Beyond its zones the model has no earthquakes, which would look like safety."""
    lon, lat = job.city.centre
    gap_km = zone_near(lon, lat, 0)[1]
    where = (
        f"The city, at longitude {lon:.2f}, latitude {lat:.2f}, lies {gap_km:,.0f} km outside the bundled "
        "source model, which covers India and its borders."
    )
    if gap_km > _OUTSIDE_KM and not has_own_sources:
        raise InputError(
            f"{where} Its hazard would come out far too low. Check the wards' coordinate system, or add the "
            "region's own [[sources]]."
        )
    if gap_km > _OUTSIDE_KM:
        job.record.warn(f"{where} The study's own sources must stand for all the earthquakes near it.")
    elif gap_km > 1:
        job.record.warn(
            f"The city lies {gap_km:,.0f} km outside the nearest shallow zone of the bundled source model, "
            "so the zones put no shallow earthquake right under it. Its hazard may come out too low."
        )


def smoothed_files(data_dir: Path) -> list[Path]:
    return [data_dir / "india" / "smoothed" / name for name in FILES]


def india_sources(grids: Sequence[Smoothed], sites: Circle, reach: Reach) -> list[Source]:
    """Those that can reach the sites. With no grids, the zones take all the weight."""
    weight = ZONE_WEIGHT if grids else 1
    near = [zone for zone in india_zones() if can_reach(zone.source, sites, reach.of(zone.region))]
    sources = [zone.source.weighted(weight) for zone in near]
    for grid in grids:
        own = smoothed_sources(india_zones(), grid, sites, reach)
        sources += [source.weighted(SMOOTHED_WEIGHTS[grid.m_min]) for source in own]
    return sources


def published_pga_g(lon: float, lat: float) -> dict[str, float]:
    """The 475-year rock PGA that others give for the city at this place, by author."""
    for row in bundled_rows(LAYERS / "india" / "published.csv"):
        if distance_km(lon, lat, float(row["lon"]), float(row["lat"])) < _SAME_CITY_KM:
            given = {author: row[f"{key}_pga_475yr_g"] for key, author in _AUTHORS.items()}
            return {author: float(value) for author, value in given.items() if value}
    return {}


def bundled_rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def _zone(row: dict[str, str]) -> Zone:
    def numbers(*keys: str) -> list[float]:
        return [float(row[key]) for key in keys]

    a, b, b_sd, m_max, m_max_sd = numbers("a", "b", "b_sd", "m_max", "m_max_sd")
    top_km, bottom_km, depth_km = numbers("top_km", "bottom_km", "depth_km")
    return Zone(
        name=f"Zone {row['zone']}, {row['place']}, {top_km:g}-{bottom_km:g} km",
        region=row["tectonic_region"],
        area=Area.of(np.array([corner.split() for corner in row["corners_lon_lat"].split(";")], float)),
        law=Exponential(a, b, 4.5, m_max),
        b_sd=b_sd,
        m_max_sd=m_max_sd,
        plane=Plane(*numbers("strike_deg", "dip_deg", "rake_deg")),
        scaling=usual_scaling(row["tectonic_region"]),
        top_km=top_km,
        bottom_km=bottom_km,
        depth_km=depth_km,
    )
