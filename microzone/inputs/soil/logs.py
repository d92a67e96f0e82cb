"""The study's `[soil]` tables, read and checked."""

import math
from dataclasses import dataclass, replace

import numpy as np

from microzone.arrays import Floats
from microzone.engine.job import Job
from microzone.errors import InputError
from microzone.inputs.layers import origins
from microzone.inputs.layers.fields import Link, read_link
from microzone.inputs.soil import bedrock
from microzone.inputs.soil.bedrock import ResonanceSurvey
from microzone.inputs.soil.places import near_city
from microzone.motion.accelerogram import Accelerogram
from microzone.provenance import Provenance
from microzone.readers.table.ids import id_order, name_key
from microzone.results.numbers import listing
from microzone.site.borehole import Borehole, LogRules
from microzone.site.soils import KINDS
from microzone.study.soil import Boreholes, Soil, Units

MAX_UNITS = 100


@dataclass(frozen=True, eq=False)
class BoreholeSurvey:
    logs: list[Borehole]
    points_m: Floats  # logs x 2, in the grid's CRS
    provenance: Provenance


@dataclass(frozen=True, eq=False)
class UnitMap:
    link: Link  # of the codes 1, 2, ...
    names: tuple[str, ...]
    logs: list[Borehole]  # one for each name, or none


@dataclass(frozen=True, eq=False)
class SoilInputs:
    settings: Soil
    rules: LogRules
    survey: BoreholeSurvey | None
    units: UnitMap | None
    records: list[Accelerogram]
    resonances: ResonanceSurvey | None
    rock_depth: list[Link]

    @property
    def logs(self) -> list[Borehole]:
        return [*(self.survey.logs if self.survey else ()), *(self.units.logs if self.units else ())]


def _log_rules(settings: Soil) -> LogRules:
    rock_m = settings.rock_depth_m or math.nan
    return LogRules(
        settings.vs_from_n,
        settings.gradient_m_s_per_m,
        settings.water_table_m or 0.0,
        rock_m,
        settings.hammer_energy_pct,
        settings.strength,
    )


def read_soil(job: Job) -> SoilInputs | None:
    settings = job.study.soil
    if settings is None:
        return None
    # Most studies have no logs, and need not wait for these to load.
    from microzone.boreholes import read_boreholes, read_unit_logs
    from microzone.readers.accelerograms import read_accelerogram
    from microzone.readers.profiles import read_curves

    curves = read_curves(settings.curves, job.record.readings) if settings.curves else {}
    if settings.curves:
        job.credit("soil curves", Provenance(settings.curves.name, "published"), settings.curves)
    survey = units = None
    rules, soils = _log_rules(settings), {text: KINDS[kind] for text, kind in settings.descriptions.items()}
    resonances = bedrock.read_resonance_survey(job, settings.resonances) if settings.resonances else None
    rock_depth = bedrock.read_rock_depth(job, settings.rock_depth)
    if file := settings.boreholes:
        found = read_boreholes(
            file.path,
            curves,
            file.sheet,
            more=file.more,
            columns=file.columns,
            soils=soils,
            crs=file.crs,
            local_crs=job.city.grid.crs,
        )
        job.record.warn(*found.notes)
        for reading in found.readings:
            job.record.read(reading)
        survey = _place(job, file, found.boreholes)
        logs = bedrock.with_rock_depths(job, survey.logs, survey.points_m, rules, resonances, rock_depth)
        survey = replace(survey, logs=logs)
    if settings.units and settings.units.use:
        typical = read_unit_logs(settings.units.logs, curves, soils) if settings.units.logs else None
        job.record.warn(*typical.notes if typical else ())
        for reading in typical.readings if typical else ():
            job.record.read(reading)
        units = _read_units(job, settings.units, typical.boreholes if typical else [])
    _warn_of_gaps(job, settings, [*(survey.logs if survey else ()), *(units.logs if units else ())])
    records = []
    for path in settings.waves.records if settings.waves else ():
        records.append(read_accelerogram(path, readings=job.record.readings))
        job.record.warn(*records[-1].notes)
        job.credit("accelerogram", Provenance(path.name, "measured"), path)
    return SoilInputs(settings, rules, survey, units, records, resonances, rock_depth)


def _place(job: Job, settings: Boreholes, logs: list[Borehole]) -> BoreholeSurvey:
    logs = sorted(logs, key=lambda log: id_order(log.name))  # so that the order of the rows changes nothing
    lon, lat = np.array([(log.lon, log.lat) for log in logs]).T
    near, points_m = near_city(job, [log.name for log in logs], lon, lat, "borehole", settings.path)
    provenance = settings.provenance(settings.path)
    for path in (settings.path, *settings.more):
        job.credit("boreholes", provenance, path)
    return BoreholeSurvey([logs[at] for at in near], points_m, provenance)


def _read_units(job: Job, settings: Units, logs: list[Borehole]) -> UnitMap:
    assert settings.path
    quantity = origins.Quantity("Soil unit", columns=("unit", "soil_unit"))
    names = [log.name for log in logs]
    if settings.logs:
        job.credit("logs of soil units", settings.provenance(settings.logs), settings.logs)
    elif origins.is_raster(settings.path):
        raise InputError(
            "A raster of units needs soil.units.logs, which names its codes.", file=settings.path
        )
    else:
        file = origins.open_file(settings, settings.path, [settings.value, *quantity.columns])
        table = origins.table_of(file)
        cells = table.text(origins.value_column(table, "soil.units", settings.value, quantity))
        names = sorted({name_key(cell): cell for cell in cells if cell}.values())
    if not 1 <= len(names) <= MAX_UNITS:
        message = f"There are {len(names):,} soil units; there must be 1 to {MAX_UNITS}. Check the column."
        raise InputError(message, file=settings.logs or settings.path)
    link = read_link(job, "soil.units", settings, replace(quantity, classes=tuple(names)))
    return UnitMap(link, tuple(names), logs)


def _warn_of_gaps(job: Job, settings: Soil, logs: list[Borehole]) -> None:
    from microzone.boreholes.assembly import override_keys

    described = {key for log in logs for text in log.descriptions for key in override_keys(text)}
    if unused := [repr(text) for text in settings.descriptions if name_key(text) not in described]:
        job.record.warn(f"No log has the description {listing(unused)} of [soil.descriptions]. Check it.")
    if (settings.resonances or settings.rock_depth) and settings.units and settings.units.logs:
        job.record.warn(
            "Resonances and the map of the depth to rock do not change a unit's typical log, which has no "
            "place. Give it a column rock_depth_m."
        )
    if untested := [log.name for log in logs if log.untested.any()]:
        job.record.warn(
            "Layers with no blow count or velocity take those of the nearest tested layer, in "
            f"{listing(untested)}."
        )
    dry = [log.name for log in logs if math.isnan(log.water_table_m) and not log.is_rock]
    if dry and settings.water_table_m is None:
        job.record.warn(
            f"No water table is given for {listing(dry)}, so the water is taken to be at the surface. Add "
            "the column water_table_m, or set soil.water_table_m."
        )
