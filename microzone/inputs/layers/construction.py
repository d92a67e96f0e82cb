"""What the homes are made of, from the census, class shares or footprints."""

from dataclasses import dataclass, replace

import numpy as np

from microzone.arrays import Floats
from microzone.engine.job import Job
from microzone.errors import InputError, suggest
from microzone.grid.cells import Cells
from microzone.inputs.census.housing import is_hh14, read_hh14
from microzone.inputs.layers import joins, origins
from microzone.inputs.layers.footprints import Buildings, read_buildings
from microzone.inputs.layers.joins import Rows
from microzone.inputs.layers.origins import Areas
from microzone.provenance import Provenance
from microzone.readers.table import Table
from microzone.readers.vector import Vector
from microzone.risk.construction import CLASSES, Stock, stock_from_shares
from microzone.study.layers import Construction

_KEY = "layers.construction"


@dataclass(frozen=True, eq=False)
class AreaStock:
    areas: Areas | None  # None for one row that covers the whole city
    stock: Floats  # the classes' shares, then the modifier

    def stock_on(self, cells: Cells) -> tuple[Floats, int]:
        if self.areas is None:
            return np.repeat(self.stock, len(cells), axis=0), 0
        shares = self.areas.shares(cells)
        return np.column_stack([shares.cell_means(column) for column in self.stock.T]), 0


@dataclass(frozen=True, eq=False)
class Homes:
    source: AreaStock | Buildings
    provenance: Provenance


def read_homes(job: Job, settings: Construction | None) -> Homes | None:
    if settings is None:
        return None
    path, provenance = settings.path, settings.provenance(settings.path)
    if path is None:
        job.credit("construction", provenance)
        shares = {name: np.array([share]) for name, share in (settings.shares or {}).items()}
        return Homes(
            _area_stock(None, stock_from_shares(shares, np.array([settings.dilapidated / 100]))), provenance
        )
    if origins.is_raster(path):
        raise InputError(
            "Construction is read from a census table, class shares or footprints. To use a raster of your "
            "own scores in the index, give it under [index.themes.construction].",
            file=path,
        )
    file = origins.open_file(settings, path, [settings.id, settings.material, "Rural/Urban", *CLASSES])
    table = origins.table_of(file)
    source: AreaStock | Buildings
    if material := table.column(settings.material) if settings.material else table.find("material"):
        source = read_buildings(job, settings, file, material)
    elif is_hh14(table):
        found = read_hh14(table, settings, joins.boundaries_of(job, settings)[0])
        rows = joins.join(job, _KEY, settings, found.table, found.ids) if found.ids else None
        source = _area_stock(rows, found.stock)
        job.record.figures["census_housing_row"] = found.area
        if found.area not in provenance.source.casefold():
            provenance = replace(provenance, source=f"{provenance.source}, {found.area} homes")
    else:
        source = _from_shares(job, settings, file, table)
    job.credit("construction", provenance, path)
    origins.account(job, _KEY, table)
    return Homes(source, provenance)


def _from_shares(job: Job, settings: Construction, file: Table | Vector, table: Table) -> AreaStock:
    columns = {name: found for name in CLASSES if (found := table.find(name))}
    if not columns:
        raise table.error(
            "It is not in the layout of census table HH-14, and has no column for any construction class "
            f"({', '.join(CLASSES)}). For footprints, name their column with material under [{_KEY}]."
        )
    rows = joins.place_rows(job, _KEY, settings, file, list(columns.values()))
    if rows.areas is None:
        raise table.error(
            f"Class shares belong to areas. Name the column of ward numbers with id under [{_KEY}]."
        )
    table = rows.table
    shares = {
        name: np.nan_to_num(table.numbers(c, low=0, high=100, unit="%", blank=True))
        for name, c in columns.items()
    }
    total = np.sum(list(shares.values()), axis=0)
    full = 1 if total.max() < 2 else 100
    if len(wrong := np.flatnonzero(np.abs(total / full - 1) > 0.03)):
        row = int(wrong[0])
        hints = [suggest(c, CLASSES) for c in table.columns if c not in columns.values()]
        misspelt = [hint for hint in hints if hint.startswith("Did you mean")]
        message = (
            f"The classes' shares add to {total[row]:g}; they must add to {full}. Check the row and the "
            "headings."
        )
        raise table.error(" ".join([message, *misspelt[:1]]), row)
    dilapidated = np.zeros(len(table))
    if table.find("dilapidated"):
        dilapidated = table.numbers("dilapidated", low=0, high=full, unit="%", blank=True) / full
        if blank := int(np.isnan(dilapidated).sum()):
            table.notes.append(
                f"{table.path.name}: a blank in 'dilapidated' is taken as 0 ({blank:,} of them)."
            )
        dilapidated = np.nan_to_num(dilapidated)
    else:
        table.assumed("no home is taken as dilapidated", "Head that share dilapidated.", "dilap|condition")
    return _area_stock(rows, stock_from_shares(shares, dilapidated))


def _area_stock(rows: Rows | None, stock: Stock) -> AreaStock:
    columns = np.column_stack([stock.shares, stock.modifier])
    return AreaStock(rows.areas, rows.placed(columns)) if rows else AreaStock(None, columns)
