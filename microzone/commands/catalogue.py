"""`microzone catalogue`: from lists of earthquakes to sources that a study can use."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import shapely

from microzone.commands.deliver import deliver
from microzone.errors import InputError
from microzone.folders import WORKFLOWS, data_folder
from microzone.inputs.catalogues import read_catalogues, read_zones
from microzone.inputs.job import open_job
from microzone.inputs.rock.earthquakes import bundled_earthquakes
from microzone.inputs.rock.india import india_zones
from microzone.reporting.catalogue.cautions import cautions, short_span
from microzone.reporting.catalogue.result import catalogue_result
from microzone.reporting.catalogue.sources import source_files
from microzone.reporting.readings import with_readings
from microzone.results.result import Record, Result
from microzone.sources.catalogue.analysis import analyse
from microzone.sources.catalogue.areas import CatalogueZone, circle, hull
from microzone.study.load import find_study, load_study


def run_catalogue(
    names: Sequence[str],
    out: Path | None,
    *,
    near: str | tuple[float, float] | None,
    radius_km: float,
    zones: Path | None,
    depths_km: tuple[float, float],
    m_max: float | None,
    min_mw: float | None,
    complete_since: dict[float, int] | None,
    decluster: bool,
    smoothing_km: float,
    years: float,
    data_dir: Path | None,
) -> Result:
    """`near` is a study, or a longitude and latitude. `depths_km` are the least and the greatest."""
    record, like = Record(), CatalogueZone("", shapely.Polygon(), *depths_km, m_max)

    def limited(zone: CatalogueZone) -> CatalogueZone:
        return replace(like, name=zone.name, outline=zone.outline)

    extends, city, areas = None, "", []
    if isinstance(near, str):
        extends, city, lon, lat = _city(near, data_dir)
        areas = [limited(circle(city, lon, lat, radius_km))]
    elif near:
        areas = [limited(circle(f"{near[0]:g} E, {near[1]:g} N", *near, radius_km))]
    areas = read_zones(zones, like, record) if zones else areas

    def work() -> Result:
        events, downloaded = read_catalogues(names, areas, data_folder(data_dir), record)
        fitted = areas or [limited(hull(events))]
        try:
            analysis = analyse(
                events, fitted, min_mw=min_mw, complete_since=complete_since, decluster=decluster
            )
        except InputError as error:  # a misread file is one cause of too few events
            read = (
                f"{r.file} was read as {r.total:,.0f} {r.total_unit}, at {r.place}." for r in record.readings
            )
            raise InputError(" ".join([str(error), *read])) from None
        record.warn(*analysis.notes)
        title = " and ".join(Path(name).name for name in names)
        record.warn(*cautions(analysis, india_zones(), bundled_earthquakes().values()))
        credit = ", ".join(filter(None, [f"Fitted to the catalogue {title}", short_span(analysis)]))
        sources = source_files(analysis, credit, extends, smoothing_km, record) if out else {}
        result = catalogue_result(title, analysis, years, record, downloaded | sources)
        return with_readings(replace(result, summary={**result.summary, "city": city}))

    return deliver(work, out)


def _city(near: str, data_dir: Path | None) -> tuple[str, str, float, float]:
    """What a study would extend, and the city's name and centre."""
    path, study = find_study(near), load_study(near, data_dir)
    extends = path.stem if path.parent == WORKFLOWS else path.absolute().as_posix()
    return extends, study.name, *open_job(study, data_dir).city.centre
