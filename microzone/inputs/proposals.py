"""Proposes a first study's tables of wards and people, from the values in their files."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from microzone.errors import InputError
from microzone.inputs.census.numbering import (
    counts_rows,
    is_counter,
    is_former,
    joining_columns,
    name_columns,
    named_once,
    number_columns,
)
from microzone.inputs.census.totals import household_columns, people_column
from microzone.inputs.layers.origins import is_raster, table_of
from microzone.readers.choice import ChoiceError
from microzone.readers.table import Table
from microzone.readers.table.ids import area_ids
from microzone.readers.table.numbers import is_number
from microzone.readers.vector import Vector, read_rows_or_shapes
from microzone.results.numbers import listing


@dataclass(frozen=True, kw_only=True)
class InitOptions:
    """What the user says. Whatever is None is worked out from the files, and "" means no column."""

    name: str | None = None  # of the city
    crs: str | None = None
    layer: str | None = None
    id: str | None = None  # the column of ward numbers
    ward_name: str | None = None
    population: Path | None = None
    sheet: str | None = None
    town: str | None = None
    population_id: str | None = None
    value: str | None = None
    households: str | None = None
    repeated: str | None = None


@dataclass(eq=False)
class Proposal:
    """The keys of a table of the study."""

    keys: dict[str, Any]
    columns: tuple[str, ...] = ()
    doubts: list[str] = field(default_factory=list)
    problem: InputError | None = None  # what keeps it from running


@dataclass(frozen=True)
class _Join:
    wards_met: int = 0
    ours: str | None = None
    theirs: str | None = None
    by_code: bool = False  # `ours` is a database's key, which joins but is not to be shown


def propose_wards(table: Table, path: Path, options: InitOptions) -> Proposal:
    numbers, names = number_columns(table), name_columns(table)
    name = next(iter(names), None) if options.ward_name is None else _column(table, options.ward_name)
    proposal = Proposal({"path": path, "layer": options.layer, "crs": options.crs}, table.columns)
    id_ = next(iter(numbers), None)
    if options.id is not None and (not options.population or not options.id or table.find(options.id)):
        id_ = _column(table, options.id)
    elif id_:
        ids = area_ids(table.peek(id_))
        rivals = [c for c in numbers if numbers[c] >= min(3, numbers[id_]) and area_ids(table.peek(c)) != ids]
        rivals = [c for c in rivals if numbers[c] in (numbers[id_], 3)]
        if rivals or numbers[id_] == 1:
            also = f"{rivals[0]!r} may hold them instead" if rivals else "its heading does not say so"
            proposal.doubts.append(
                f"{path.name}: {id_!r} is taken for the ward numbers, but {also}. Check it."
            )
    elif name and len(set(area_ids(table.peek(name)))) == len(table):
        id_ = name
    proposal.keys |= {"id": id_, "name": name}
    return proposal


def _column(table: Table, name: str) -> str | None:
    return table.column(name) if name else None


def propose_people(path: Path, ward_table: Table, wards: Proposal, options: InitOptions) -> Proposal:
    """It may change the wards' id to the column that the census joins."""
    if is_raster(path):
        return Proposal({"path": path})
    proposal = Proposal({"path": path, "sheet": options.sheet, "town": options.town})
    keys, own = proposal.keys, path.resolve() == wards.keys["path"].resolve()
    if own:
        keys |= {"layer": options.layer, "crs": options.crs, "id": wards.keys["id"]}
        table = ward_table
    else:
        file, keys["sheet"], join = _best_sheet(path, ward_table, wards, options)
        table = table_of(file)
        if join.theirs and not (isinstance(file, Vector) and file.kind == "polygon"):
            keys["id"] = join.theirs
            if join.by_code:
                keys["boundaries"] = {key: wards.keys[key] for key in ("path", "layer", "crs")} | {
                    "id": join.ours
                }
            else:
                wards.keys["id"] = join.ours
            if is_former(join.theirs) and not is_former(join.ours or ""):
                proposal.doubts.append(
                    f"{path.name}: by its heading, {join.theirs!r} numbers an older set of wards. If so, "
                    "name that ward file with boundaries under [layers.population]."
                )
        elif isinstance(file, Table) and not file.has_lonlat:
            proposal.problem = _no_join(file, ward_table, wards)
    choice = people_column(table, keys.get("id"))
    keys["value"] = options.value or choice.column
    if choice.column and choice.doubt and not options.value:
        proposal.doubts.append(f"{choice.doubt} If that is wrong, change value under [layers.population].")
    if options.households is not None:
        keys["households"] = _column(table, options.households)
    elif len(homes := household_columns(table)) == 1 and keys["value"] and table.find(keys["value"]):
        pairs = zip(table.peek(homes[0]), table.peek(keys["value"]), strict=True)
        keys["households"] = homes[0] if all(is_number(h) or not is_number(p) for h, p in pairs) else None
    keys["repeated"], proposal.columns = options.repeated, table.columns
    return proposal


def _no_join(census: Table, ward_table: Table, wards: Proposal) -> InputError:
    if twice := [name for name in census.columns if census.columns.count(name) > 1]:
        return census.error(
            f"Several columns are named {twice[0]!r}. If one list runs on in them, move all its rows into "
            "one set of columns. Otherwise give each a name of its own."
        )
    ours = wards.keys["id"]
    known = f", which are {listing(area_ids(ward_table.peek(ours)), 3)} in {ours!r}" if ours else ""
    message = f"None of its columns ({listing(list(census.columns), 12)}) holds the ids of the wards{known}."
    for table in (ward_table, census):
        counter = [c for c in named_once(table) if counts_rows(table.peek(c))]
        if counter and not number_columns(table):
            message += (
                f" {counter[0]!r} in {table.path.name} only counts the rows. If you know that it is also the "
                "ward number, name it with --id."
            )
            break
    else:
        message += " Give both files a column that has each ward's number or name, written alike."
    return census.error(message)


def _best_sheet(
    path: Path, ward_table: Table, wards: Proposal, options: InitOptions
) -> tuple[Table | Vector, str | None, _Join]:
    """Of a workbook's several tables, the one that joins the wards and counts their people."""

    def read(sheet: str | None) -> tuple[Table | Vector, str | None, _Join]:
        expect = [options.population_id, options.value]
        file = read_rows_or_shapes(path, ["point", "polygon"], expect, sheet, None, None)
        return file, sheet, _best_join(ward_table, wards, table_of(file), options)

    try:
        return read(options.sheet)
    except ChoiceError as several:
        if several.key != "sheet":
            raise
        fitting = []
        for sheet in several.choices:
            try:
                file, _, join = found = read(sheet)
            except InputError:
                continue
            if 2 * join.wards_met > len(ward_table) and people_column(table_of(file), join.theirs).column:
                fitting.append(found)
        if len(fitting) != 1:
            raise
        return fitting[0]


def _best_join(ward_table: Table, wards: Proposal, census: Table, options: InitOptions) -> _Join:
    """The pair of columns whose values match best. In a tie, the likelier ward number wins."""
    names = ward_table.peek(wards.keys["name"]) if wards.keys["name"] else []
    stated = options.id is not None and bool(not options.id or ward_table.find(options.id))
    theirs = options.population_id or (options.id if options.id and not stated else None)
    theirs = census.column(theirs) if theirs else None
    shown = [wards.keys["id"], *([] if stated else [*number_columns(ward_table), wards.keys["name"]])]
    shown = list(dict.fromkeys(filter(None, shown)))
    best = _Join(0, wards.keys["id"], theirs)
    for ours in shown:
        met = joining_columns(census, area_ids(ward_table.peek(ours)), names)
        column = theirs or next(iter(met), None)
        if column and met.get(column, 0) > 1.1 * best.wards_met:
            best = _Join(met[column], ours, column)
    if 2 * best.wards_met > len(ward_table):
        former = [c for c in shown if is_former(c) and len(set(ward_table.peek(c))) == len(ward_table)]
        if former and is_former(best.theirs or "") and not is_former(best.ours or ""):
            return replace(best, ours=former[0], by_code=True)
        return best
    for ours in (c for c in named_once(ward_table) if c not in shown and not is_counter(c)):
        codes = area_ids(ward_table.peek(ours))
        # Small numbers meet one another by chance. Long codes do not.
        if len(set(codes)) == len(ward_table) and all(len(code) > 3 for code in codes):
            for column, count in joining_columns(census, codes).items():
                if 2 * count > len(codes) and theirs in (None, column):
                    return _Join(count, ours, column, by_code=True)
    return best
