"""Where the rows of a layer lie: joined to wards by id, or at their own polygons or points."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from microzone.arrays import Floats, Ints
from microzone.engine.job import Job
from microzone.errors import InputError
from microzone.grid.repair import areal
from microzone.inputs.census.numbering import joining_columns, matched_ids, names_disagree
from microzone.inputs.layers.origins import Areas, shapes_of, table_of
from microzone.inputs.layers.wards import read_wards
from microzone.readers.table import Table, id_order
from microzone.readers.table.ids import UNNUMBERED, area_ids
from microzone.readers.vector import Vector
from microzone.results.numbers import listing
from microzone.study.layers import JoinedLayer


@dataclass(frozen=True, eq=False)
class Rows:
    """A table whose rows belong to areas, or else to points."""

    table: Table
    areas: Areas | None = None
    row_of_area: Ints | None = None  # -1 where an area has no row
    points_m: Floats | None = None  # rows x 2
    first_row: Ints | None = None  # where an area's rows are to be added up: the first of each row's area

    def placed(self, values: Floats) -> Floats:
        """From the order of the rows to that of the areas or points."""
        if self.row_of_area is None:
            return values
        if self.first_row is not None:
            values, parts = np.zeros(values.shape), values
            np.add.at(values, self.first_row, parts)
        return np.concatenate([values, np.full((1, *values.shape[1:]), np.nan)])[self.row_of_area]


class Boundaries(NamedTuple):
    """The areas that a layer's rows belong to."""

    ids: list[str]
    areas: Areas
    elsewhere: set[str]  # other ids that the rows may rightly have
    names: list[str]


def place_rows(
    job: Job, key: str, settings: JoinedLayer, file: Table | Vector, same: Sequence[str | None]
) -> Rows:
    """`same` are the columns in which the parts of a split ward must agree."""
    if isinstance(file, Vector) and settings.id:
        file = file.merged(settings.id, same=same)
        file.table.use("id", settings.id)
    table = table_of(file)
    has_polygons = isinstance(file, Vector) and file.kind == "polygon"
    if settings.id and not has_polygons:
        areas = boundaries_of(job, settings)
        if "0" not in areas.ids:
            table = _without_ward_zero(table, settings.id)
        table.ids(settings.id, unique=True)
        ids = ids_for(table, settings.id, areas)
        times = Counter(ids)
        table.require(
            (times[id_] == 1 for id_ in ids), settings.id, "another row has the same ward. Correct it."
        )
        return join(job, key, settings, table, ids, areas)
    if isinstance(file, Table) and not file.has_lonlat:
        raise file.error(
            f"Nothing says where its rows are. Name the column of ward numbers with id under [{key}], or add "
            "the columns lon and lat."
        )
    shapes = shapes_of(job, file)
    if not has_polygons:
        table.require(
            shapely.get_num_coordinates(shapes) == 1, table.columns[0], "a feature must be one point."
        )
        return Rows(table, points_m=shapely.get_coordinates(shapes))
    if invalid := int((~shapely.is_valid(shapes)).sum()):
        table.notes.append(f"{table.path.name}: invalid polygons were repaired ({invalid:,}).")
    polygons, wards = areal(shapes), job.city.wards
    if settings.id and area_ids(table.text(settings.id)) == list(wards["ward"]):
        # The same numbers may belong to other shapes, after a new delimitation.
        shared_m2 = shapely.area(shapely.intersection(polygons, np.asarray(wards.geometry.values))).sum()
        if shared_m2 > 0.99 * shapely.area(polygons).sum():
            return Rows(table, Areas(None))
    return Rows(table, Areas(polygons))


def _without_ward_zero(table: Table, id_column: str) -> Table:
    """The census gives a whole town's figures as its ward 0."""
    zero = np.array(table.ids(id_column)) == "0"
    if zero.all() or not zero.any():
        return table
    table.notes.append(f"{table.path.name}: ward 0 is taken for the whole town's row, and is left out.")
    return table.without(zero, "the whole town's row")


def boundaries_of(job: Job, settings: JoinedLayer) -> Boundaries:
    wards, own = settings.boundaries or job.study.layers.wards, job.study.layers.wards
    ids, names = list(job.city.wards["ward"]), list(job.city.wards["name"])
    if (wards.path, wards.layer, wards.id) == (own.path, own.layer, own.id):
        return Boundaries(ids, Areas(None), set(), names)
    other = read_wards(wards, job.record, job.city.grid.epsg, "other boundaries")
    if (wards.path, wards.layer) == (own.path, own.layer) and len(other.ids) == len(ids):
        # The study's own wards, under another column's ids.
        inside = shapely.point_on_surface(np.asarray(job.city.wards.geometry.values))
        same = shapely.STRtree(other.polygons).nearest(inside)
        if len(set(same)) == len(ids):
            return Boundaries([other.ids[row] for row in same], Areas(None), set(), names)
    if not other.outline.intersects(job.city.outline):
        raise InputError(
            "These boundaries, which a layer's rows belong to, lie wholly outside the study's wards. If the "
            "study is of another city, remove extends.",
            file=wards.path,
        )
    if other.schematic and settings.id and set(ids) <= set(other.ids):
        # The study's wards may be the true outlines of these very ones: of the same size, in the same place.
        drawn, true = other.polygons[[other.ids.index(id_) for id_ in ids]], job.city.wards.geometry.values
        alike = np.isclose(shapely.area(drawn), true.area, rtol=0.05) & (
            true.distance(shapely.centroid(drawn)) < 2000
        )
        if alike.mean() >= 0.9:
            return Boundaries(ids, Areas(None), set(other.ids), names)
    if other.schematic:
        job.record.warn(
            "Some layers are known only on schematic wards, which fit this study's only roughly. "
            "Their true outlines are a download: add --fetch."
        )
    job.credit("other boundaries", other.provenance, wards.path)
    return Boundaries(other.ids, Areas(other.polygons), set(), other.names)


def ids_for(table: Table, column: str, areas: Boundaries) -> list[str]:
    """Each row's ward, whether the column has its number, its name or both."""
    table.use("id", column, joining_columns(table, areas.ids, areas.names))
    ids = matched_ids(table.text(column), areas.ids, areas.names)
    if doubt := names_disagree(table, ids, areas.ids, areas.names):
        table.notes.append(doubt)
    return ids


def join(
    job: Job, key: str, settings: JoinedLayer, table: Table, ids: list[str], onto: Boundaries | None = None
) -> Rows:
    """A ward with several rows gets its first."""
    if not (settings.boundaries or job.study.layers.wards).id:
        raise table.error(
            "Its rows are joined by id, but the wards have none. Name the wards' id column too."
        )
    wards, areas, elsewhere, _ = onto or boundaries_of(job, settings)
    row_of = {id_: row for row, id_ in reversed(list(enumerate(ids)))}
    no_row = [
        ward for ward in wards if ward not in row_of and not ward.startswith(UNNUMBERED) and ward != "0"
    ]
    no_ward = sorted(row_of.keys() - set(wards) - elsewhere, key=id_order)
    table.ledger.wards_without_row = tuple(ward for ward in wards if ward not in row_of)
    table.ledger.rows_without_ward = tuple(no_ward)
    if "0" in table.ledger.wards_without_row:
        job.record.warn(
            f"{table.path.name} has no row for the area numbered 0, which is left without a value."
        )
    if row_of.keys().isdisjoint(wards):
        raise table.error(
            f"None of its ids ({listing(ids, 3)}) matches a ward ({listing(wards, 3)}). Check id under "
            f"[{key}], or remove it if the rows are points."
        )
    unmatched = [f"no row for ward {listing(no_row, 10)}"] if no_row else []
    unmatched += [f"no ward for the id {listing(no_ward, 10)}"] if no_ward else []
    advice = ""
    if len(no_row) + len(no_ward) > max(2, len(wards) / 10):
        advice = (
            " If the rows are of an older set of wards, equal numbers are different places: name that ward "
            f"file with boundaries under [{key}]."
        )
    if "0" in wards and {str(int(w) + 1) if w.isdecimal() else w for w in wards} == row_of.keys():
        raise table.error(
            "Its wards are numbered from 1, and those of the ward file from 0, so equal numbers may be "
            "different places. Name another id under [layers.wards], or number both files alike."
        )
    if unmatched and settings.unmatched == "refuse":
        raise table.error(
            f"Some wards are unmatched: there is {', and '.join(unmatched)}.{advice} Correct the ids, or "
            f'go on without those by adding unmatched = "skip" under [{key}].'
        )
    if unmatched:
        job.record.warn(
            f"{table.path.name}: there is {', and '.join(unmatched)}. Those are left out.{advice}"
        )
    return Rows(table, areas, np.array([row_of.get(ward, -1) for ward in wards]))
