"""People and households from the rows of a census table or a GIS file."""

from dataclasses import replace

import numpy as np

from microzone.arrays import Floats
from microzone.engine.job import Job
from microzone.inputs.census.rows import check_repeats, counted_rows, town_rows
from microzone.inputs.census.totals import doubts_of_column, doubts_of_rows, household_columns, people_column
from microzone.inputs.layers import joins, origins
from microzone.inputs.layers.joins import Rows
from microzone.inputs.layers.origins import Quantity
from microzone.readers.choice import ChoiceError
from microzone.readers.table import Table
from microzone.readers.table.ids import UNNUMBERED, area_ids
from microzone.readers.vector import Vector
from microzone.results.numbers import listing
from microzone.results.reading import ColumnUse
from microzone.study.layers import Population

PEOPLE = Quantity("Population", "", 0, 2e9, ("population", "pop", "tot_p", "total_population", "persons"))

_KEY = "layers.population"


def read_counts(job: Job, settings: Population, file: Table | Vector) -> tuple[Rows, Floats]:
    """The rows, and two rows of counts, people and homes, in the order of the areas or points."""
    table = origins.table_of(file)
    if isinstance(file, Table) and settings.id:
        table = town_rows(table, table.column(settings.id), settings.town, job.study.name, _KEY)
    columns = _people_columns(table, settings)
    table.use("households", settings.households, homes_columns := household_columns(table))
    unnumbered: np.ndarray | bool = False
    if isinstance(file, Table) and settings.id:
        rows = _joined(job, settings, table, settings.id, columns[0])
    else:
        by_shape = settings.repeated == "add" and isinstance(file, Vector) and file.kind == "polygon"
        placing = settings.model_copy(update={"id": None}) if by_shape else settings
        rows = joins.place_rows(job, _KEY, placing, file, [*columns, settings.households])
        if settings.id:
            unnumbered = np.char.startswith(area_ids(rows.table.text(settings.id)), UNNUMBERED)
    table, skip = rows.table, settings.unmatched == "skip"
    parts = [origins.numbers_in(table, column, PEOPLE, settings.no_data, count=True) for column in columns]
    people = np.sum(parts, axis=0)
    if not (skip or settings.no_data):
        rule = f'a count is needed. Fill it in, or leave it unknown with unmatched = "skip" under [{_KEY}].'
        for column, part in zip(columns, parts, strict=True):
            table.require(~np.isnan(part) | unnumbered, column, rule)
    if rows.areas:
        table.notes.extend(doubts_of_rows(table, columns[0], people))
    homes = people / settings.household_size
    if settings.households:
        homes = table.numbers(settings.households, count=True, blank=True)
        table.require(~np.isnan(homes) | np.isnan(people) | skip, settings.households, "a number is needed.")
        rule = "there are more households than people. Check that the two columns are not swapped."
        table.require(~(homes > people), settings.households, rule)
    elif homes_columns:
        table.notes.append(
            f"{table.path.name}: a household is assumed to have {settings.household_size:g} people, and the "
            f"column {homes_columns[0]!r} was not read. If it counts households, name it with households "
            f"under [{_KEY}]."
        )
    counts = rows.placed(np.column_stack([people, homes])).T
    total = float(np.nansum(counts[0]))
    if (lost := np.nansum(people) - total) >= 0.5:
        table.notes.append(
            f"{table.path.name}: {lost:,.0f} people are in rows that have no ward, and are left out."
        )
    if rows.areas and (people % 1 > 0).any() and np.nanmax(people) < 1000:
        table.notes.append(
            f"{table.path.name}: {columns[0]!r} has fractions, such as {people[people % 1 > 0][0]:g}, and "
            "they are read as people. If they are thousands or lakhs, multiply them out."
        )
    origins.account(job, _KEY, table, total=total, total_unit="people")
    return rows, counts


def _people_columns(table: Table, settings: Population) -> list[str]:
    """One column, or the several that are to be added."""
    choice = people_column(table, table.find(settings.id) if settings.id else None)
    named = settings.value or table.find(*PEOPLE.columns) or choice.column
    found = [table.find(named)] if named else [None]
    if named and not found[0]:
        found = [table.find(part.strip()) for part in named.split("+")]
    if not (columns := list(filter(None, found))) or None in found:
        problem = (
            f"There is no column {named!r}." if named else choice.doubt.removeprefix(f"{table.path.name}: ")
        )
        likely = f"It seems to be {choice.column!r}." if choice.column else ""
        message = (
            f"{problem[0].upper()}{problem[1:]} Name the column that counts all the people with value under "
            f"[{_KEY}]. {likely or f'It has: {listing(list(table.columns), 20)}.'}"
        )
        raise ChoiceError(message, "value", choice.candidates, table.path)
    if not settings.value and named == choice.column and choice.doubt:
        table.notes.append(choice.doubt)
    if len(columns) == 1:
        table.notes.extend(doubts_of_column(table, columns[0], choice))
    table.use("value", columns[0], choice.candidates)
    for at, column in enumerate(columns[1:], 2):
        table.ledger.roles[f"value {at}"] = ColumnUse("added to value", column)
    return columns


def _joined(job: Job, settings: Population, table: Table, id_column: str, column: str) -> Rows:
    areas = joins.boundaries_of(job, settings)
    ids = joins.ids_for(table, id_column, areas)
    table, ids = counted_rows(table, ids, [*areas.ids, *areas.elsewhere], column)
    table.require(ids, id_column, "every row with a count needs its ward. Fill it in.")
    check_repeats(table, ids, column, settings.repeated == "add", _KEY)
    first: dict[str, int] = {}
    first_rows = np.array([first.setdefault(id_, row) for row, id_ in enumerate(ids)], int)
    return replace(joins.join(job, _KEY, settings, table, ids, areas), first_row=first_rows)
