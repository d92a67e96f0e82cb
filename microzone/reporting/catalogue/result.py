"""A catalogue's analysis as a result."""

from collections.abc import Iterator, Mapping
from typing import Any

from microzone.reporting.catalogue.figures import event_table, figures, overview_charts, recurrence_chart
from microzone.results.content import Panels, ResultTable
from microzone.results.numbers import number_text, percent
from microzone.results.result import Record, Result
from microzone.sources.catalogue.analysis import CatalogueAnalysis

_ZONES_ON_A_PAGE = 12


def catalogue_result(
    name: str, analysis: CatalogueAnalysis, years: float, record: Record, texts: Mapping[str, str]
) -> Result:
    charts = [recurrence_chart(fitted) for fitted in analysis.zones]
    pictures = {"catalogue.png": Panels(overview_charts(analysis) + (charts if len(charts) == 1 else []))}
    for page, start in enumerate(range(0, len(charts), _ZONES_ON_A_PAGE) if charts[1:] else (), 1):
        pictures[f"recurrence_{page}.png"] = Panels(charts[start : start + _ZONES_ON_A_PAGE])
    record.tables["events"], summary = event_table(analysis), figures(analysis, years)
    overview = list(_overview(summary))
    return Result("catalogue", name, record, summary, {**texts, **pictures}, overview)


def _overview(summary: dict[str, Any]) -> Iterator[str | ResultTable]:
    periods = {entry["since_yr"]: entry["mw"] for entry in reversed(summary["completeness"])}
    complete = "; ".join(f"from Mw {mw:g} since {year}" for year, mw in reversed(periods.items()))
    yield f"{summary['events']:,} earthquakes lie in the area, and {summary['mainshocks']:,} are mainshocks."
    yield f"The catalogue is complete {complete}."
    columns = ("Zone", "Events", "a", "b", "b (Aki)", "Largest", "Mmax (Kijko)", "Mmax used")
    yield ResultTable(columns, [_row(zone) for zone in summary["zones"]], "Recurrence (Weichert)")
    headings = (
        "Mw or more",
        "Return period (years)",
        f"Chance in {summary['years']:g} years",
        "With no Mmax (Gumbel)",
    )
    for zone in summary["zones"] if len(summary["zones"]) <= 3 else ():
        rows = (row.values() for row in zone["chances"])
        chances = [(mw, number_text(years, 2), *map(percent, both)) for mw, years, *both in rows]
        yield ResultTable(headings, chances, zone["name"])


def _row(zone: dict[str, Any]) -> list[str]:
    a, b, aki, kijko = (
        f"{fit[key]:.2f} ± {fit[f'sigma_{key}']:.2f}" if fit and fit[key] is not None else "-"
        for fit, key in ((zone, "a"), (zone, "b"), (zone["aki"], "b"), (zone, "kijko_mw"))
    )
    return [zone["name"], f"{zone['count']:,}", a, b, aki, f"{zone['observed_mw']:.1f}", kijko, zone["m_max"]]
