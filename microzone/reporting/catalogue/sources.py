"""The fitted zones as the `[[sources]]` of a study."""

import math

import numpy as np
import shapely

from microzone.results.content import ResultTable
from microzone.results.result import Record
from microzone.sources.catalogue.analysis import CatalogueAnalysis, FittedZone
from microzone.sources.catalogue.areas import USUAL_DEPTH_KM
from microzone.sources.catalogue.smoothing import smoothed_shares
from microzone.sources.catalogue.zone import depth_thirds_km
from microzone.study.writing import toml_lines

M_MIN = 4.5
CELL_DEG = 0.1

_CRUST_KM = 25


def source_files(
    analysis: CatalogueAnalysis, credit: str, extends: str | None, kernel_km: float, record: Record
) -> dict[str, str]:
    """zones.toml spreads each zone's rate evenly, and smoothed.toml as its epicentres lie."""
    zones, smoothed, files = [], [], {}
    for number, fitted in enumerate(analysis.zones, 1):
        if fitted.fit.m_max <= M_MIN:
            record.warn(f"{fitted.zone.name} has no earthquake above Mw {M_MIN}, so it gets no source.")
            continue
        keys = _keys(fitted, credit, record)
        outline, grid = f"sources/zone_{number}.geojson", f"sources/smoothed_{number}.csv"
        files[outline] = shapely.to_geojson(fitted.zone.outline)
        record.tables[grid.removesuffix(".csv")] = _smoothed(fitted, kernel_km)
        label = {"name": fitted.zone.name[:200]}
        zones.append({**label, "path": outline, "kind": "area", "a": round(fitted.fit.weichert.a, 4), **keys})
        smoothed.append({**label, "path": grid, "kind": "grid", "cell_deg": CELL_DEG, **keys})
    head = ["# Copy these tables into a study, and copy the folder `sources` beside it."]
    if extends:
        head = ["# A whole study: run it as it is.", *toml_lines({"format": 1, "extends": extends})]
    head += ["", "[hazard]", "india_model = false  # with it, the same earthquakes would count twice"]
    for name, tables in (("zones", zones), ("smoothed", smoothed)):
        lines = [line for table in tables for line in ("", "[[sources]]", *toml_lines(table))]
        files[f"{name}.toml"] = "\n".join([*head, *lines, ""])
    return files


def _keys(fitted: FittedZone, credit: str, record: Record) -> dict[str, object]:
    zone = fitted.zone
    depths = depth_thirds_km(fitted.events.depth_km)
    if not depths:
        depths = [min(max(USUAL_DEPTH_KM, zone.top_km), zone.bottom_km)]
        record.warn(f"{zone.name} has few known depths. Its source is put at an assumed {depths[0]:g} km.")
    depths = np.clip(depths, zone.top_km, zone.bottom_km).tolist()
    weights = (0.33, 0.34, 0.33) if depths[1:] else (1,)
    return {
        "b": round(fitted.fit.weichert.b, 4),
        "m_min": M_MIN,
        "m_max": fitted.fit.m_max,
        "depths_km": [[km, weight] for km, weight in zip(depths, weights, strict=True)],
        "top_km": zone.top_km,
        "bottom_km": min(zone.bottom_km, max(zone.top_km + _CRUST_KM, depths[-1] + 10)),
        **({"region": zone.region} if zone.region else {}),
        "source": credit,
        "grade": "modelled",
    }


def _smoothed(fitted: FittedZone, kernel_km: float) -> ResultTable:
    outline, events = fitted.zone.outline, fitted.events
    west, south, east, north = (math.floor(edge / CELL_DEG) for edge in outline.bounds)
    lon, lat = (np.mgrid[west : east + 1, south : north + 1].reshape(2, -1) + 0.5) * CELL_DEG
    inside = shapely.intersects_xy(outline, lon, lat)
    lon, lat = (lon[inside], lat[inside]) if inside.any() else shapely.get_coordinates(outline.centroid).T
    rates = smoothed_shares(events.lon, events.lat, lon, lat, kernel_km) * fitted.fit.annual_rate(M_MIN)
    rows = np.column_stack([lon.round(4), lat.round(4), rates])[rates > 0]
    return ResultTable(("lon", "lat", "annual_rate"), rows.tolist())
