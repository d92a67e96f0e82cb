"""What a run says about its rock hazard."""

from dataclasses import replace
from typing import Any

import numpy as np
from geopandas import GeoDataFrame

from microzone.arrays import Floats
from microzone.engine.job import Job
from microzone.gmpe.tree import DISTANT
from microzone.hazard import is1893
from microzone.hazard.curves import level_at, levels_for
from microzone.hazard.dsha import context_at
from microzone.hazard.lattice import TOLERANCE
from microzone.hazard.model import HazardModel
from microzone.hazard.psha import Calculator
from microzone.hazard.site import SiteHazard
from microzone.imt import slug, unit
from microzone.inputs.rock.india import published_pga_g
from microzone.inputs.rock.method import PUBLISHED_KM
from microzone.inputs.rock.sources import RockInputs
from microzone.reporting.common import earthquake_basis
from microzone.reporting.maps.assemble import shape_of
from microzone.reporting.rock import charts
from microzone.results.content import ResultTable, Section
from microzone.results.numbers import listing
from microzone.results.result import RockCurves
from microzone.sources.reach import Limit
from microzone.stages.layers.names import return_period_case
from microzone.stages.rock.prepare import Rock

_MOST_CURVES = 100


def describe_rock(job: Job, inputs: RockInputs, rock: Rock) -> None:
    model, field, centre = rock.model, rock.field, rock.centre
    record, lattice = job.record, field.lattice
    state_limits(job, inputs, model, centre, "the city's centre")
    if lattice.unsettled > 2 * TOLERANCE:
        record.warn(
            f"Rock hazard changes too sharply in places to be interpolated to 1%; it may be "
            f"{lattice.unsettled / 2:.0%} off there. Check single sites with: microzone hazard --sites"
        )
    some = np.unique(np.linspace(0, min(len(lattice.lon), 50 * _MOST_CURVES) - 1, _MOST_CURVES).astype(int))
    shown = {imt: rates[some] for imt, rates in field.annual_rates.items() if unit(imt) == "g"}
    record.curves = RockCurves(
        lattice.lon[some], lattice.lat[some], {imt: levels_for(imt) for imt in shown}, shown
    )
    _sources_vector(job, inputs, model)
    compared = comparison(inputs, centre, job.city.centre, job.study.seismic_zone)
    first = centre.disaggregation["PGA"][0]
    record.figures["rock"] = {
        "centre": {
            f"{slug(imt)}_{return_period_case(years)}_{unit(imt).replace('/', '_')}": round(float(value), 5)
            for imt in job.study.hazard.imts
            for years, value in zip(centre.return_periods_yr, centre.values(imt), strict=True)
        },
        "pga_475yr_g": {str(name): value for name, value in compared.rows},
        "smoothed_seismicity": bool(inputs.smoothed),
        "part_of_model_missing": inputs.india_model and not inputs.smoothed,
        "lattice_nodes": len(lattice.lon),
        "share_outside_model_range": {
            name: round(rate / first.annual_rate, 3) for name, rate in first.outside.items()
        },
    }
    content: list[Any] = [
        "These figures are for bare rock at the centre of the city. The curve gives how often each level of "
        "shaking is exceeded. The spectrum gives the shaking that buildings of each period feel.",
        charts.source_curves(centre, "PGA"),
        charts.spectrum(centre, job.study.seismic_zone),
        compared,
    ]
    if first.annual_rate:
        content += [charts.in_words(centre), charts.by_magnitude_and_distance(centre)]
        content += [charts.by_epsilon(centre), charts.source_shares(centre)]
    record.sections.append(Section("Rock hazard", content))
    if inputs.earthquakes:
        record.sections.append(_deterministic(job, inputs))


def describe_earthquakes(job: Job, inputs: RockInputs) -> None:
    """For a study that has no sources."""
    _sources_vector(job, inputs, None)
    job.record.sections.append(_deterministic(job, inputs))
    job.record.limits.append(
        "The maps show only the listed earthquakes, and not how often they happen. Another may shake harder."
    )


def comparison(
    inputs: RockInputs, site: SiteHazard, place: tuple[float, float], zone: str | None
) -> ResultTable:
    basis = (
        ("zones and smoothed seismicity" if inputs.smoothed else "zones only") if inputs.india_model else ""
    )
    if inputs.faults:
        basis = f"{basis.removesuffix(' only')} with the fault model" if basis else "the fault model"
    label = ", ".join(part for part in ("This run", basis, "own sources" if inputs.own else "") if part)
    rows = [(label, _pga_475yr_g(site.mean["PGA"]))]
    if inputs.faults and inputs.india_model:
        plain = Calculator(replace(inputs, faults=()).model((*place, 0)), {"PGA": levels_for("PGA")})
        rows.append(
            ("The same without the fault model", _pga_475yr_g(plain.mean(*np.array(place)[:, None])[0]))
        )
    rows += published_pga_g(*place).items()
    if zone:
        rows.append((f"IS 1893:2016, zone {zone} (Z/2)", is1893.ZONE_FACTORS[zone] / 2))
    caption = "Rock PGA at 475 years beside published values. The code's design level has no return period."
    return ResultTable(("Estimate", "PGA (g)"), rows, caption)


def _pga_475yr_g(annual_rates: Floats) -> float:
    levels = levels_for("PGA")
    found = level_at(levels, annual_rates, np.array([1 / 475]))[0]
    return float(f"{np.clip(found, levels[0], levels[-1]):.3g}")  # as on the maps, which flag it


def state_limits(job: Job, inputs: RockInputs, model: HazardModel, site: SiteHazard, where: str) -> None:
    record, settings = job.record, job.study.hazard
    regions = list(dict.fromkeys(source.region for source in model.sources))
    record.warn(*model.tree.notes(regions, settings.imts))
    if inputs.india_model and not inputs.smoothed:
        remedy = (
            "Get it with --fetch or: microzone data fetch"
            if settings.smoothed
            else "It is left out because hazard.smoothed is false"
        )
        record.warn(
            "Rock hazard rests on the source zones alone, without the smoothed seismicity that has 60% "
            f"of the published weight. With it, PGA in India's large towns is 0.6 to 3.1 times as high, and "
            f"over twice as high in one of nine, such as Delhi. {remedy}."
        )
    if lacking := [f"{p:g}" for p in settings.spectrum_periods_s if f"SA({float(p)})" not in site.mean]:
        record.warn(
            f"The spectrum leaves out {', '.join(lacking)} s, where a region has no ground-motion model."
        )
    record.limits.append(_reach_in_words(job, inputs, model))
    if job.study.seismic_zone:
        record.limits.append(is1893.STANDING)
    if inputs.faults:
        record.limits.append(
            "The fault model is not part of the published model, and no agency has reviewed it. Its dips, "
            "depths and magnitudes are assumed, and so is that all the slip is released in earthquakes. "
            "Only PGA is compared with the published model; shaking at long periods can rise much more."
        )
    first = site.disaggregation["PGA"][0]
    if first.annual_rate and (share := sum(first.outside.values()) / first.annual_rate) >= 0.005:
        record.limits.append(
            f"At {where}, {share:.0%} of the {site.return_periods_yr[0]:g}-year PGA hazard comes from "
            "models used beyond the magnitudes or distances of their data, chiefly "
            f"{', '.join(list(first.outside)[:3])}."
        )


def _reach_in_words(job: Job, inputs: RockInputs, model: HazardModel) -> str:
    method, centre = inputs.method, np.array(job.city.centre)[:, None]
    far = [
        event.name
        for event in inputs.earthquakes
        if event.distances_km(*centre)["rrup_km"][0]
        > method.reach.of(event.region).limit_km(np.array(event.magnitude))
    ]
    words = f"The return-period hazard leaves out earthquakes over {_limit(method.reach.rupture_km)}."
    if method.reach.regions:
        words += f" The limit differs for {listing([name for name, _ in method.reach.regions])}."
    if far:
        words += f" That leaves out {listing(far)}, which the deterministic maps and scenarios cover."
    regions = dict.fromkeys(source.region for source in model.sources if source.region.endswith(DISTANT))
    if names := sorted({b.model.id for region in regions for b in model.tree.branches(region, "PGA")}):
        words += (
            f" Beyond {method.distant_km:g} km, where the published model stops, shaking is that of "
            f"{', '.join(names)}. Few Indian records exist to test any model at such distances."
        )
    elif method.reach.farthest_km <= PUBLISHED_KM:
        words += " Great distant earthquakes can still shake tall buildings on soft soil."
    if inputs.india_model and not job.study.hazard.hypocentre_limit:
        words += " A zone's greatest ruptures are long, and can come much nearer than the zone itself."
    return words


def _limit(limit: Limit) -> str:
    if isinstance(limit, tuple):
        return " and ".join(f"{km:g} km away at Mw {magnitude:g}" for magnitude, km in limit)
    return f"{limit:g} km away"


def _deterministic(job: Job, inputs: RockInputs) -> Section:
    tree, rows = inputs.deterministic_tree, []
    for event in inputs.earthquakes:
        context = context_at(event, tree, *np.array(job.city.centre)[:, None])
        found = tree.predict(tree.region_for(event.region, event.magnitude), "PGA", context)
        median, high = (float(f"{np.exp(found.ln_median + n * found.sigma)[0]:.2g}") for n in (0, 1))
        basis = earthquake_basis(event)
        rows.append(
            (event.name, round(event.magnitude, 2), round(float(context.rrup_km[0])), median, high, basis)
        )
    rows.sort(key=lambda row: -row[3])
    columns = ("earthquake", "magnitude", "distance_km", "pga_median_g", "pga_84th_g", "basis")
    job.record.tables["earthquakes"] = ResultTable(columns, rows)
    for event in inputs.earthquakes:
        if event.place is None:
            job.record.limits.append(
                f"The place of the {event.name} is not known. It is assumed to be "
                f"{event.distance_km:g} km from every cell, so it cannot tell places apart."
            )
    words = "Each cell takes the worst of these earthquakes, however rare. Those not listed are not covered."
    headings = ("Earthquake", "Mw", "Distance (km)", "Median PGA (g)", "84th percentile (g)", "Basis")
    return Section(
        "Deterministic hazard",
        [words, ResultTable(headings, rows[:15], "On rock at the centre of the city.")],
    )


def _sources_vector(job: Job, inputs: RockInputs, model: HazardModel | None) -> None:
    rows: dict[str, tuple[Any, ...]] = {}
    for source in model.sources if model else ():
        top, region = round(source.largest_magnitude, 2), source.region.removesuffix(DISTANT)
        # Of a source's parts, the first has its whole outline.
        if source.kind != "grid" and (source.name not in rows or top > rows[source.name][3]):
            rows[source.name] = source.name, source.kind, region, top, shape_of(source.geometry)
    for event in inputs.earthquakes:
        if event.place is not None:
            rows.setdefault(
                event.name, (event.name, "earthquake", event.region, event.magnitude, shape_of(event.place))
            )
    if rows:
        columns = ["name", "kind", "region", "magnitude", "geometry"]
        job.record.vectors["sources"] = GeoDataFrame(list(rows.values()), columns=columns, crs=4326)
