"""The figures, tables and charts of a catalogue's analysis."""

from typing import Any

import numpy as np
import shapely

from microzone.hazard.poisson import chance_of_at_least_one, gumbel_exceedance
from microzone.results.content import Chart, ResultTable, Series
from microzone.sources.catalogue.analysis import CatalogueAnalysis, FittedZone
from microzone.sources.catalogue.completeness import class_years, stepp_points
from microzone.sources.catalogue.events import Catalogue
from microzone.sources.catalogue.fit import complete

_LAW_KEYS = ("a", "sigma_a", "b", "sigma_b")
_PANEL_ASPECT = 1.38


def figures(analysis: CatalogueAnalysis, years: float) -> dict[str, Any]:
    completeness = analysis.completeness
    classes = zip(completeness.mw.tolist(), completeness.since_yr.tolist(), strict=True)
    return {
        "events": len(analysis.events),
        "mainshocks": int(analysis.main.sum()),
        "end_yr": round(completeness.end_yr, 2),
        "completeness": [{"mw": mw, "since_yr": since} for mw, since in classes],
        "years": years,
        "zones": [_zone_figures(fitted, years) for fitted in analysis.zones],
    }


def _zone_figures(fitted: FittedZone, years: float) -> dict[str, Any]:
    fit, law = fitted.fit, fitted.fit.weichert
    chances = []
    for mw in np.arange(5, fit.m_max - 0.01, 0.5).tolist():
        rate, gumbel = float(fit.annual_rate(mw)), float(gumbel_exceedance(law.a, law.b, mw, years))
        chance = float(chance_of_at_least_one(rate, years))
        chances.append({"mw": mw, "return_period_yr": 1 / rate, "chance": chance, "chance_gumbel": gumbel})
    return {
        "name": fitted.zone.name,
        **{key: getattr(law, key) for key in ("count", *_LAW_KEYS)},
        "own_b": fit.own_slope,
        "aki": {key: getattr(fit.aki, key) for key in _LAW_KEYS} if fit.aki else None,
        "observed_mw": round(fit.observed_mw, 2),
        "kijko_mw": fit.kijko_mw and round(fit.kijko_mw[0], 2),
        "sigma_kijko_mw": fit.kijko_mw and round(fit.kijko_mw[1], 2),
        "m_max": fit.m_max,
        "chances": chances,
    }


def event_table(analysis: CatalogueAnalysis) -> ResultTable:
    events = analysis.events
    counted = analysis.main & complete(events.mag, events.year, analysis.completeness)
    depths = [None if np.isnan(km) else km for km in events.depth_km.tolist()]
    columns = (events.time.astype(str), events.lon, events.lat, depths, events.mag.round(2))
    flags = (np.where(flag, "yes", "no") for flag in (analysis.main, counted))
    rows = list(zip(*columns, *flags, strict=True))
    return ResultTable(("time", "lon", "lat", "depth_km", "mw", "mainshock", "counted"), rows)


def overview_charts(analysis: CatalogueAnalysis) -> list[Chart]:
    shocks = analysis.events[analysis.main]
    large = shocks[shocks.mag >= np.sort(shocks.mag)[-10:][0]]
    return [_map(analysis, shocks, large), _history(analysis, shocks, large), _stepp_chart(analysis)]


def _map(analysis: CatalogueAnalysis, shocks: Catalogue, large: Catalogue) -> Chart:
    rings = shapely.get_rings(shapely.get_parts([fitted.zone.outline for fitted in analysis.zones]))
    series = [
        Series(shocks.lon, shocks.lat, mark="points", colour=0),
        Series(large.lon, large.lat, mark="points", colour=1),
        *(Series(ring.xy[0], ring.xy[1], colour=-1) for ring in rings),
    ]
    west, south, east, north = shapely.total_bounds(rings)
    lon, lat = (west + east) / 2, (south + north) / 2
    stretch = _PANEL_ASPECT / np.cos(np.radians(lat))  # so that a kilometre is as long across as down
    half = 0.53 * max(north - south, (east - west) / stretch)
    title = f"Mainshocks. Those of Mw {large.mag.min():.1f} or more are orange."
    across, down = (lon - half * stretch, lon + half * stretch), (lat - half, lat + half)
    return Chart(title, "Longitude (°E)", "Latitude (°N)", series, x_limits=across, y_limits=down)


def _history(analysis: CatalogueAnalysis, shocks: Catalogue, large: Catalogue) -> Chart:
    lows = analysis.completeness.mw
    since = analysis.completeness.since_yr
    end_yr = analysis.completeness.end_yr
    edge_yr = np.append(end_yr, np.repeat(since, 2))
    edge_mw = np.append(np.repeat(lows, 2), shocks.mag.max() + 0.2)
    series = [
        Series(1970 + shocks.day / 365.25, shocks.mag, mark="points", colour=0),
        Series(1970 + large.day / 365.25, large.mag, mark="points", colour=1),
        Series(edge_yr, edge_mw, colour=-1),
    ]
    first_yr = float(min(since.min(), np.quantile(shocks.year, 0.02), large.year.min()))
    span = first_yr - 0.03 * (end_yr - first_yr), end_yr + 1
    earlier = int((shocks.year < span[0]).sum())
    label = f"Year ({earlier:,} earlier and smaller earthquakes are not shown)" if earlier else "Year"
    return Chart("Magnitude and time: complete above the line", label, "Mw", series, x_limits=span)


def _stepp_chart(analysis: CatalogueAnalysis) -> Chart:
    shocks, completeness, series = analysis.events[analysis.main], analysis.completeness, []
    classes = class_years(shocks.mag, shocks.year, completeness.mw)
    start_yr, end_yr = int(shocks.year.min()), completeness.end_yr
    for place, (mw, since, years) in enumerate(
        zip(completeness.mw, completeness.since_yr, classes, strict=True)
    ):
        if (count := int((years >= since).sum())) >= 5:
            spans = np.array([1, end_yr - since])
            label = f"From Mw {mw:.1f}: since {since}"
            x, y = stepp_points(years, start_yr, end_yr)
            series.append(Series(x, y, label, "points", colour=place))
            series.append(Series(spans, np.sqrt(count / spans[1] / spans), colour=place))
    y_label = "Standard deviation of the annual rate"
    title = "Completeness (Stepp): complete along each line"
    return Chart(title, "Years before the catalogue's end", y_label, series, x_log=True, y_log=True)


def recurrence_chart(fitted: FittedZone) -> Chart:
    fit, bins = fitted.fit, fitted.fit.bins
    seen = bins.counts > 0
    observed = np.cumsum((bins.counts / bins.years)[::-1])[::-1]
    mw = np.linspace(bins.low_mw[0], fit.m_max - 0.03, 100)
    weichert = f"Weichert: b = {fit.weichert.b:.2f} ± {fit.weichert.sigma_b:.2f}"
    series = [
        Series(bins.low_mw[seen], observed[seen], "Observed in the complete periods", "points", colour=0),
        Series(mw, fit.annual_rate(mw), weichert, colour=1),
    ]
    if fit.aki:
        label = f"Aki: b = {fit.aki.b:.2f} ± {fit.aki.sigma_b:.2f}"
        series.append(Series(mw, 10 ** (fit.aki.a - fit.aki.b * mw), label, "dashed", colour=2))
    y_label = "Cumulative annual rate"
    return Chart(f"Recurrence: {fitted.zone.name}", "Mw", y_label, series, y_log=True)
