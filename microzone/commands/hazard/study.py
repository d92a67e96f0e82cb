"""`microzone hazard` on a city or a study."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from microzone.commands.hazard.chance import map_of_chance
from microzone.engine.job import Job
from microzone.hazard.branches import Paths
from microzone.hazard.curves import levels_for
from microzone.hazard.site import site_hazards
from microzone.inputs.rock.sources import read_rock
from microzone.outputs.write import write_result
from microzone.provenance import Provenance
from microzone.readers.job_sites import Sites, read_sites
from microzone.reporting.rock import tables
from microzone.reporting.rock.city import comparison, state_limits
from microzone.reporting.rock.result import hazard_result, tabulate
from microzone.results.result import Result
from microzone.sources.earth import distance_km
from microzone.stages.rock.sites import MOST_IN_DETAIL, plain_hazards, spectrum_periods

_USUAL_PGA_G = (0.05, 0.1, 0.2, 0.4)
_SAME_ZONE_KM = 50


def study_hazard(job: Job, sites_file: Path | None) -> Result:
    """At the city's centre, unless a file lists other places."""
    settings, record = job.study.hazard, job.record
    inputs, sites = read_rock(job), _sites(job, sites_file)
    middle = float(sites.lon.min() + sites.lon.max()) / 2, float(sites.lat.min() + sites.lat.max()) / 2
    model = inputs.model((*middle, float(distance_km(*middle, sites.lon, sites.lat).max())))
    job.progress(f"Computing the rock hazard at {len(sites):,} {'site' if len(sites) == 1 else 'sites'}")
    periods, imts = settings.return_periods_yr, settings.imts
    detailed = len(sites) if len(sites) <= MOST_IN_DETAIL else 1
    spectrum = spectrum_periods(model, settings.spectrum_periods_s)
    lon, lat = sites.lon[:detailed], sites.lat[:detailed]
    hazards = site_hazards(model, lon, lat, imts, periods, settings.fractiles, spectrum, imts)
    state_limits(
        job, inputs, model, hazards[0], f"site {sites.names[0]}" if sites_file else "the city's centre"
    )
    # The code's zone is the city's, and says nothing of a site far from it.
    near = distance_km(*job.city.centre, sites.lon, sites.lat).max() < _SAME_ZONE_KM
    zone = job.study.seismic_zone if near else None
    if job.study.seismic_zone and not near:
        record.warn(
            f"IS 1893 is left out of the comparison, because a site is over {_SAME_ZONE_KM} km from "
            f"{job.study.name} and may be in another seismic zone."
        )
    record.tables["comparison"] = comparison(inputs, hazards[0], (lon[0], lat[0]), zone)
    if detailed < len(sites):
        hazards = plain_hazards(Paths(model, {imt: levels_for(imt) for imt in imts}), sites, periods, record)
    else:
        record.tables.update(tables.disaggregations(sites, hazards))
    tabulate(record, sites, hazards, imts, settings.exposure_yr)
    record.tables["uniform_hazard_spectra"] = tables.spectra(sites, hazards, zone)
    levels_g = [settings.exceedance_pga_g] if settings.exceedance_pga_g else _USUAL_PGA_G
    record.tables["exceedance"] = tables.exceedance(sites, hazards, levels_g, settings.exposure_yr)
    record.tables["power_law"] = tables.power_laws(sites, hazards)
    result = hazard_result(
        job.study.name, sites, hazards, imts, record, settings.model_dump(mode="json"), zone
    )
    if not settings.exceedance_pga_g:
        return result
    write = partial(write_result, map_of_chance(job, inputs), outputs=["rasters", "map"])
    return replace(result, files={**result.files, "exceedance_map": write})


def _sites(job: Job, path: Path | None) -> Sites:
    if path is None:
        return Sites([job.study.name], *np.round(job.city.centre, 4)[:, None])
    sites = read_sites(path, job.record.warnings, job.record.readings)
    job.credit("sites", Provenance(path.name, "published"), path)
    return sites
