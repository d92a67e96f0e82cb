"""The rock hazard of a list of sites."""

from collections.abc import Mapping, Sequence
from typing import Any

from microzone.hazard.site import SiteHazard
from microzone.imt import unit
from microzone.readers.job_sites import Sites
from microzone.reporting.rock import charts, tables
from microzone.results.content import Panels, ResultTable
from microzone.results.numbers import number_text
from microzone.results.result import Record, Result

_MOST_DRAWN, _MOST_SHOWN = 9, 10


def hazard_result(
    name: str,
    sites: Sites,
    hazards: Sequence[SiteHazard],
    imts: Sequence[str],
    record: Record,
    settings: Mapping[str, Any],
    zone: str | None = None,
) -> Result:
    """`zone` is that of IS 1893."""
    drawn = list(zip(sites.names, hazards[:_MOST_DRAWN], strict=False))
    curves = [charts.site_curves(drawn, imt, len(sites)) for imt in imts[:3]]
    files = {"hazard_curves.png": Panels(curves, one_legend=True)}
    for number, (place, site) in enumerate(drawn, 1):
        if site.disaggregation and site.mean["PGA"].any():  # no source may reach it
            files[f"site_{number}.png"] = Panels(charts.in_full(place, site, zone))
    rows = [
        (place, f"{years:.0f} years", *(_shown(site.values(imt)[at]) for imt in imts))
        for place, site in zip(sites.names, hazards[:_MOST_SHOWN], strict=False)
        for at, years in enumerate(site.return_periods_yr)
    ]
    more = f" (the first {_MOST_SHOWN} of {len(sites):,} sites)" if len(sites) > _MOST_SHOWN else ""
    columns = ["Site", "Return period", *(f"{imt}, {unit(imt)}" for imt in imts)]
    overview: list[str | ResultTable] = [ResultTable(columns, rows, f"{name}: mean hazard{more}")]
    if compared := record.tables.get("comparison"):
        overview.append(ResultTable(("", ""), compared.rows, f"Rock PGA at 475 years at {sites.names[0]}, g"))
    if hazards[0].disaggregation and hazards[0].disaggregation["PGA"][0].annual_rate:
        overview.append(charts.in_words(hazards[0]))
    summary = {"sites": len(sites), "settings": settings}
    return Result("hazard", name, record, summary, files, [*overview, *record.limits])


def _shown(value: float) -> str:
    return number_text(value) if 0 < value < float("inf") else "-"


def tabulate(
    record: Record, sites: Sites, hazards: Sequence[SiteHazard], imts: Sequence[str], years: float
) -> None:
    record.tables.update(tables.of_sites(sites, hazards, imts, years))
    table = record.tables["hazard_map"]
    means = [at for at, name in enumerate(table.columns) if name in ("value_g", "value_cm_s")]
    empty = [row for row in table.rows if not any(row[at] for at in means)]
    if empty:
        site, _, _, imt, period = empty[0][:5]
        record.warn(
            f"{len(empty):,} values are left empty, such as {imt} at {period} years at site {site}: the "
            "curve does not reach that return period within its levels. Widen the levels, or see that "
            "sources reach the site."
        )
