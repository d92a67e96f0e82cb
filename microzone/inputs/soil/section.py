"""A cross-section drawn between boreholes."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from pyproj import Geod

from microzone.boreholes import read_boreholes
from microzone.errors import InputError, suggest
from microzone.inputs.job import open_job
from microzone.inputs.soil.logs import read_soil
from microzone.readers.table import TABLE_SUFFIXES
from microzone.results.numbers import listing
from microzone.results.result import Record
from microzone.site.borehole import REFERENCE_VS_M_S, Borehole, LogRules, depth_to_rock, to_column
from microzone.site.section import SOIL_DAMPING, CrossSection, Station
from microzone.site.soils import ROCK
from microzone.study.load import load_study


def section_through(source: str, names: Sequence[str], record: Record) -> CrossSection:
    """`source` is a table of boreholes, or a study that has one."""
    logs, rules = _logs(source, record)
    by_name = {log.name.casefold(): log for log in logs}
    for name in names:
        if name.strip().casefold() not in by_name:
            raise InputError(
                f"There is no borehole {name!r}. {suggest(name, [log.name for log in logs])}", file=source
            )
    chosen = [by_name[name.strip().casefold()] for name in names]
    legs_m = Geod(ellps="WGS84").line_lengths([log.lon for log in chosen], [log.lat for log in chosen])
    if len(chosen) < 2 or min(legs_m) < 1:
        raise InputError("A section needs two or more boreholes, each at a new place: --through BH1,BH7,BH4.")
    if short := [log.name for log in chosen if depth_to_rock(log, rules)[1] == "assumed"]:
        record.warn(f"The logs of {listing(short)} end in soil, so the depth of rock under them is assumed.")
    stations = []
    for distance_m, log in zip(np.cumsum([0, *legs_m]), chosen, strict=True):
        column = to_column(log, rules)
        stations.append(
            Station.of(
                distance_m, replace(column, damping=np.full_like(column.damping, SOIL_DAMPING)), log.name
            )
        )
    return CrossSection(tuple(stations), REFERENCE_VS_M_S, ROCK.unit_weight_kn_m3)


def _logs(source: str, record: Record) -> tuple[list[Borehole], LogRules]:
    if Path(source).suffix.lower() in TABLE_SUFFIXES:
        found = read_boreholes(source)
        record.warn(*found.notes)
        record.readings += found.readings
        return found.boreholes, LogRules()
    study = load_study(source)
    if not (study.soil and study.soil.boreholes):
        raise InputError("The study has no boreholes. Add [soil.boreholes].", file=source)
    logs_alone = study.soil.model_copy(update={"units": None, "waves": None})
    job = open_job(study.model_copy(update={"soil": logs_alone}))
    soil = read_soil(replace(job, record=record))  # what was said of the wards does not concern a section
    assert soil
    return soil.logs, soil.rules
