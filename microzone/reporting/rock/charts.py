"""A site's hazard as charts and sentences, for the report and for `microzone hazard`."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from microzone.arrays import Floats
from microzone.hazard import is1893
from microzone.hazard.curves import level_at
from microzone.hazard.disaggregation import EPSILON_EDGES, MAGNITUDE_EDGES
from microzone.hazard.poisson import chance_of_at_least_one
from microzone.hazard.site import SiteHazard
from microzone.imt import period_s, unit
from microzone.results.content import Chart, ResultTable, Series

_MOST_SOURCES = 4


def curve_chart(title: str, imt: str, series: Sequence[Series], return_periods_yr: Sequence[float]) -> Chart:
    """Framed about the return periods."""
    high = max(0.1, 3 / min(return_periods_yr, default=475))
    low = min(1e-5, 0.1 / max(return_periods_yr, default=475))
    levels = np.asarray(series[0].x)
    ends = np.array([level_at(levels, np.asarray(one.y), np.array([high, low])) for one in series])
    left, right = np.clip(
        [max(ends[0, 0], min(ends.max(), levels[-1]) / 300), ends.max() * 2.5], levels[0], levels[-1]
    )
    return Chart(
        title,
        f"Rock {imt} ({unit(imt)})",
        "Annual rate of exceedance",
        series,
        x_log=True,
        y_log=True,
        x_limits=(left, right) if left < right else None,
        y_limits=(low, high),
        y_marks=[(1 / years, f"{years:.0f} years") for years in return_periods_yr],
    )


def curve(levels: Floats, rates: Floats, label: str, **looks: object) -> Series:
    return Series(levels, np.maximum(rates, 1e-20), label, **looks)  # type: ignore[arg-type]


def source_curves(site: SiteHazard, imt: str) -> Chart:
    levels = site.levels[imt]
    found = site.disaggregation[imt][0]
    ranked = [name for name, rate in found.by_source.items() if rate > 0.01 * found.annual_rate]
    series = [curve(levels, site.mean[imt], "All sources", colour=-1)]
    if len(site.by_source) > 1:
        series += [curve(levels, site.by_source[name][imt], name) for name in ranked[:_MOST_SOURCES]]
    return curve_chart(f"{imt} hazard, by source", imt, series, site.return_periods_yr)


def fractile_curves(site: SiteHazard, imt: str) -> Chart:
    levels = site.levels[imt]
    series = [curve(levels, site.mean[imt], "Mean", colour=-1)]
    series += [
        curve(levels, by_imt[imt], f"Percentile {100 * level:g}", mark="dashed")
        for level, by_imt in site.fractiles.items()
    ]
    return curve_chart(f"{imt} hazard, across the ground-motion models", imt, series, site.return_periods_yr)


def spectrum_g(site: SiteHazard) -> tuple[Floats, Floats]:
    """The periods, and the values by period, by return period. NaN where a curve does not reach one."""
    imts = sorted((imt for imt in site.mean if unit(imt) == "g"), key=period_s)
    values = np.array([site.values(imt) for imt in imts])
    return np.array([period_s(imt) for imt in imts]), np.where(
        (values > 0) & np.isfinite(values), values, np.nan
    )


def spectrum(site: SiteHazard, zone: str | None) -> Chart:
    periods, values = spectrum_g(site)
    series = [
        Series(periods, values[:, n], f"{years:.0f} years", colour=n)
        for n, years in enumerate(site.return_periods_yr)
    ]
    if zone:
        fine = np.linspace(0, max(periods[-1], 1), 201)
        code = is1893.spectrum_g(fine, zone)
        for share, years, words in ((0.5, 475, "design"), (1, 2475, "maximum considered")):
            colour = site.return_periods_yr.index(years) if years in site.return_periods_yr else -1
            series.append(
                Series(fine, code * share, f"IS 1893 zone {zone}, {words}", "dashed", colour=colour)
            )
    return Chart("Uniform hazard spectrum on rock", "Period (s)", "Spectral acceleration (g)", series)


def by_magnitude_and_distance(site: SiteHazard) -> Chart:
    found = site.disaggregation["PGA"][0]
    shares = 100 * found.annual_rates.sum(axis=2) / found.annual_rate
    rings = [f"{near:g} to {far:g}" for near, far in itertools.pairwise(found.distance_edges_km)]
    whole = np.floor(MAGNITUDE_EDGES[:-1])
    series = [
        Series(rings, shares[whole == m].sum(axis=0), f"Mw {m:g} to {m + 1:g}", "bars")
        for m in np.unique(whole)
        if shares[whole == m].sum() >= 0.1
    ]
    title = f"Disaggregation of the {site.return_periods_yr[0]:g}-year PGA"
    limits = 0, 1.08 * float(shares.sum(axis=0).max())
    return Chart(title, "Distance to the rupture (km)", "Share of the hazard (%)", series, y_limits=limits)


def by_epsilon(site: SiteHazard) -> Chart:
    found = site.disaggregation["PGA"][0]
    inner = EPSILON_EDGES[1:-1]
    between = (f"{low:g} to {high:g}" for low, high in itertools.pairwise(inner))
    names = [f"under {inner[0]:g}", *between, f"over {inner[-1]:g}"]
    series = [Series(names, 100 * found.annual_rates.sum(axis=(0, 1)) / found.annual_rate, mark="bars")]
    label = "Standard deviations above the median (epsilon)"
    return Chart("Disaggregation by epsilon", label, "Share of the hazard (%)", series)


def in_words(site: SiteHazard) -> str:
    found = site.disaggregation["PGA"][0]
    return (
        f"The earthquakes that cause the {site.return_periods_yr[0]:g}-year PGA have a mean magnitude of "
        f"{found.mean_magnitude:.1f} and a mean distance of {found.mean_distance_km:.0f} km."
    )


def source_shares(site: SiteHazard) -> ResultTable:
    found = [one for one in site.disaggregation["PGA"] if one.annual_rate]
    names = dict.fromkeys(
        name for one in found for name, rate in one.by_source.items() if rate > 0.01 * one.annual_rate
    )
    rows = [
        [name, *(f"{one.by_source.get(name, 0) / one.annual_rate:.0%}" for one in found)] for name in names
    ]
    columns = ["Source", *(f"{years:g} years" for years in site.return_periods_yr[-len(found) :])]
    return ResultTable(columns, rows[:10], "Each source's share of the PGA hazard.")


def site_curves(sites: Sequence[tuple[str, SiteHazard]], imt: str, total: int) -> Chart:
    series = [curve(site.levels[imt], site.mean[imt], name) for name, site in sites]
    title = f"Mean {imt} hazard" + (
        f", at the first {len(sites)} of {total:,} sites" if total > len(sites) else ""
    )
    return curve_chart(title, imt, series, sites[0][1].return_periods_yr)


def in_full(name: str, site: SiteHazard, zone: str | None) -> list[Chart]:
    by_source = source_curves(site, "PGA")
    found = [
        replace(by_source, title=f"{by_source.title}, at {name}"),
        fractile_curves(site, "PGA"),
        spectrum(site, zone),
    ]
    if site.disaggregation["PGA"][0].annual_rate:
        found += [by_magnitude_and_distance(site), by_epsilon(site), chances(site)]
    return found


def chances(site: SiteHazard) -> Chart:
    levels, rates = site.levels["PGA"], site.mean["PGA"]
    series = [
        Series(levels, 100 * chance_of_at_least_one(rates, years), f"In {years} years")
        for years in (10, 50, 100)
    ]
    limits = (
        max(float(levels[np.argmax(rates < 0.3)]) / 2, 0.003),
        float(levels[max(int(np.argmax(rates < 5e-5)), 1)]),
    )
    title = "Chance of exceedance"
    return Chart(title, "Rock PGA (g)", "Chance (%)", series, x_log=True, x_limits=limits, y_limits=(0, 100))
