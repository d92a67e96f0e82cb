"""Rock hazard at a list of sites."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from microzone.errors import InputError
from microzone.hazard.branches import Paths
from microzone.hazard.many import many_curves
from microzone.hazard.model import HazardModel
from microzone.hazard.site import SiteHazard, one_site
from microzone.readers.job_sites import Sites
from microzone.results.result import Record

if TYPE_CHECKING:
    from microzone.readers.job import ClassicalJob


def spectrum_periods(model: HazardModel, periods_s: Sequence[float]) -> list[float]:
    """Those that every region has a model for."""

    def given(period_s: float) -> bool:
        try:
            for region in {source.region for source in model.sources}:
                model.tree.branches(region, f"SA({float(period_s)})")
        except InputError:
            return False
        return True

    return [period_s for period_s in periods_s if given(period_s)]


MOST_IN_DETAIL = 25


def job_hazards(job: "ClassicalJob", record: Record) -> list[SiteHazard]:
    """Each site on its own ground."""
    found: dict[int, SiteHazard] = {}
    periods, over_yr = job.return_periods_yr or [475, 2475], None if job.use_rates else job.years
    for some in job.ground.alike():
        model = replace(job.model, tree=job.ground.under(job.model.tree, some[0]))
        paths = Paths(model, job.levels, job.fractiles, job.alternatives, over_yr)
        hazards = plain_hazards(
            paths, job.sites.only(some), periods, record, len(job.sites) <= MOST_IN_DETAIL
        )
        found |= zip(some.tolist(), hazards, strict=True)
    record.limits[:] = dict.fromkeys(record.limits)
    return [found[number] for number in range(len(job.sites))]


def plain_hazards(
    paths: Paths, sites: Sites, return_periods_yr: Sequence[float], record: Record, by_source: bool = True
) -> list[SiteHazard]:
    """Curves alone. A short list gets them by source too."""
    if by_source and len(sites) <= MOST_IN_DETAIL:
        curves = paths.curves(sites.lon, sites.lat)
    else:
        curves, nodes = many_curves(paths, sites.lon, sites.lat, return_periods_yr)
        record.figures["lattice_nodes"] = nodes
        how = f"were interpolated from {nodes} nodes, to within 1%, and " if nodes else ""
        record.limits.append(
            f"The sites {how}are too many for a breakdown by source, which stops at {MOST_IN_DETAIL}."
        )
    return [one_site(curves, site, paths.calculator, return_periods_yr) for site in range(len(sites))]
