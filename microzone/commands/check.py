"""Every input of a study, read without computing anything."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from microzone.engine.job import Job
from microzone.engine.tiles import TILE_SIDE
from microzone.errors import InputError
from microzone.grid.cells import Cells, Grid
from microzone.inputs.city import READERS
from microzone.inputs.job import open_job, study_with
from microzone.inputs.layers import origins
from microzone.inputs.layers.construction import Homes
from microzone.inputs.layers.fields import AreaField, Link, PointField
from microzone.inputs.layers.people import Census
from microzone.inputs.rock.sources import read_rock
from microzone.inputs.soil.basin import read_basin
from microzone.inputs.soil.logs import SoilInputs
from microzone.inputs.themes import check_weights, read_own_theme
from microzone.readers.raster import open_raster
from microzone.readers.text import AnyPath
from microzone.reporting.readings import reading_tables
from microzone.reporting.soil.logs import description_tables
from microzone.results.content import ResultTable
from microzone.results.result import Record, Result
from microzone.stages.index.rasters import check_theme_raster
from microzone.study.base import Download
from microzone.study.layers import FileLayer
from microzone.study.messages import StudyError

_PROBE_CELLS = 20_000
# Measured on the bundled cities and on the scale benchmark.
_BASE_MB, _KB_PER_TILE_CELL, _DISK_BYTES_PER_CELL = 450, 1.5, 400


def check_study(study: AnyPath, data_dir: AnyPath | None = None, cell_size_m: float | None = None) -> Result:
    """The study is ready to run if `summary["problems"]` is empty."""
    problems: list[str] = []
    result = Result("check", Path(study).stem, Record(), summary={"problems": problems})
    try:
        loaded = study_with(study, data_dir, cell_size_m)
    except StudyError as error:
        problems += map(str, error.problems)
        if error.rest is None:
            return result
        loaded = error.rest
    try:
        job = open_job(loaded, data_dir)
    except InputError as error:
        # Nothing can be placed or joined without the wards, but each file can still be opened.
        others = [layer for name, layer in loaded.layers if layer and layer.use and name != "wards"]
        problems += [str(error), *filter(None, map(_unreadable, others))]
        return result

    city, cells = job.city, _probe(job)
    wards = f"{len(city.wards):,} wards, {city.outline.area / 1e6:,.1f} km²"
    file = job.study.layers.wards.path
    rows: list[tuple[str, ...]] = [("wards", file.name if file else "", city.provenance.grade, wards)]
    readers: dict[str, Callable[[Job], Any]] = {**READERS, "sources": read_rock}
    if not problems:  # or a layer may be missing only because its table is faulty
        readers["weights"] = check_weights
    readers |= {f"theme {name}": partial(read_own_theme, name=name) for name in job.study.index.themes}
    readers |= {f"raster {name}": partial(check_theme_raster, theme=name) for name in job.study.index.themes}
    soils: list[ResultTable] = []
    for name, read in readers.items():
        try:
            credited = len(job.record.inputs)
            value = read(job)
            if isinstance(value, SoilInputs) and value.settings.basin.apply_factors:
                read_basin(job, value)
            found = _describe(value, job, cells)
        except InputError as error:
            problems.append(str(error))
            continue
        if isinstance(value, SoilInputs):
            soils = description_tables(value.logs)
        credits = [
            (each.file, each.provenance.grade) for each in job.record.inputs[credited:] if each.role == name
        ]
        if found:
            rows.append((name, *(found[:2] if found[1] else credits[0] if credits else ("", "")), found[2]))
        elif name in ("sources", "soil", "cover", "screening"):
            rows += [(e.role, e.file, e.provenance.grade, "read") for e in job.record.inputs[credited:]]
        elif name in READERS and not problems:
            rows.append((name, "", "", "not given"))
    table = ResultTable(["Input", "File", "Grade", "Found"], rows)
    return replace(
        result, record=job.record, overview=[*reading_tables(job.record.readings), *soils, table, _size(job)]
    )


def _unreadable(layer: FileLayer) -> str | None:
    try:
        if layer.path and not isinstance(layer.path, Download):
            if origins.is_raster(layer.path):
                open_raster(layer.path, band=layer.band, crs=layer.crs, layer=layer.layer)
            else:
                file = origins.open_file(layer, layer.path, [])
                for column in filter(None, (getattr(layer, key, None) for key in ("id", "value"))):
                    if "+" not in column:
                        origins.table_of(file).column(column)
    except InputError as error:
        return str(error)
    return None


def _probe(job: Job) -> Cells:
    """Coarse cells, enough to measure how much of the city a layer covers."""
    grid = job.city.grid
    size_m = max(grid.cell_size_m, grid.cell_size_m * np.sqrt(grid.rows * grid.cols / _PROBE_CELLS))
    wards = job.city.wards.geometry
    anchors = wards.representative_point()
    coarse = Grid.covering(grid.bounds, grid.epsg, round(size_m))
    return Cells.of_wards(coarse, np.asarray(wards.values), (anchors.x.to_numpy(), anchors.y.to_numpy()))


def _describe(read: Any, job: Job, cells: Cells) -> tuple[str, str, str] | None:
    """The file and grade, where the input knows them, and what it holds."""
    if isinstance(read, Census):
        joined = read.areas is not None and read.areas.polygons is None and not read.raster
        known = np.isfinite(read.counts[0])
        where = f", joined to {known.sum():,} of {len(known):,} wards" if joined else ""
        return "", "", f"{np.nansum(read.counts[0]):,.0f} people{where}"
    if isinstance(read, Homes):
        return "", "", _cover(read.source.stock_on(cells)[0][:, 0])
    if isinstance(read, list) and read and isinstance(read[0], Link):
        link = read[0]
        values = link.field.on(cells)
        if np.isnan(values).all() and len(read) == 1:
            raise InputError(
                "It has no value anywhere in the city. Check that it covers the wards.", file=link.path
            )
        words = [_cover(values)]
        if isinstance(link.field, PointField):
            words, values = [f"{len(link.field.values):,} points"], link.field.values
        if isinstance(link.field, AreaField) and link.field.areas.polygons is None:
            words.append(
                f"joined to {np.isfinite(link.field.values).sum():,} of {len(job.city.wards):,} wards"
            )
        if np.isfinite(values).any():
            words.append(
                "values " + " to ".join(dict.fromkeys(f"{f(values):.4g}" for f in (np.nanmin, np.nanmax)))
            )
        return link.path.name if link.path else "", link.provenance.grade, ", ".join(words)
    if hasattr(read, "geometry"):
        return "", "", f"{len(read):,} in the city"
    return None


def _cover(values: np.ndarray) -> str:
    return f"covers {np.floor(100 * np.isfinite(values).mean()):.0f}% of the city"


def _size(job: Job) -> str:
    grid = job.city.grid
    cells = job.city.outline.area / grid.cell_size_m**2
    tiles = len(list(grid.windows(TILE_SIDE)))
    memory_mb = _BASE_MB + _KB_PER_TILE_CELL * min(cells, TILE_SIDE**2) / 1000
    processes = f" in each of up to {min(tiles, job.runner.cores) + 1} processes" if tiles > 1 else ""
    return (
        f"About {cells:,.0f} cells of {grid.cell_size_m:g} m. Expect about {memory_mb / 1000:.1f} GB of "
        f"memory{processes}, and {max(10, _DISK_BYTES_PER_CELL * cells / 1e6):,.0f} MB of disk."
    )
