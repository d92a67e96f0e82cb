"""A study put together file by file: `init` proposes its keys, and the readers of `check` try each file."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from microzone.commands.init import draft_study
from microzone.engine.job import Job
from microzone.errors import InputError
from microzone.inputs.census.housing import is_hh14
from microzone.inputs.census.numbering import joining_columns, matched_ids
from microzone.inputs.city import READERS
from microzone.inputs.job import open_job
from microzone.inputs.layers.origins import is_raster, open_file, table_of
from microzone.inputs.proposals import InitOptions
from microzone.readers.choice import ChoiceError
from microzone.readers.table import Table
from microzone.readers.text import AnyPath
from microzone.reporting.starter import path_from
from microzone.results.reading import Reading
from microzone.results.result import Record
from microzone.study.editing import table_in, with_keys
from microzone.study.layers import FileLayer
from microzone.study.load import load_study

STUDY_FILE = "study.toml"


@dataclass(frozen=True)
class Role:
    table: str
    reader: str
    columns: tuple[str, ...]  # the keys that name a column
    others: tuple[str, ...]

    @property
    def keys(self) -> tuple[str, ...]:
        return (*self.columns, *self.others)


_FILE = ("sheet", "layer", "crs")
ROLES = {
    "wards": Role("layers.wards", "", ("id", "name"), _FILE),
    "population": Role(
        "layers.population",
        "population",
        ("id", "value", "households"),
        (*_FILE, "town", "repeated", "unmatched"),
    ),
    "boreholes": Role("soil.boreholes", "soil", (), ("sheet",)),
    "vs30": Role("layers.vs30", "vs30", ("id", "value"), (*_FILE, "unmatched")),
    "construction": Role(
        "layers.construction", "construction", ("id", "material"), (*_FILE, "district", "town", "unmatched")
    ),
    "facilities": Role("layers.facilities", "facilities", ("name", "type"), _FILE),
}
_WORDS = {"unmatched": ("refuse", "skip"), "repeated": ("refuse", "add")}


@dataclass(eq=False)
class Account:
    """What became of one file."""

    keys: dict[str, Any] = field(default_factory=dict)
    reading: Reading | None = None
    menus: dict[str, tuple[str, ...]] = field(default_factory=dict)  # by key; with no values, it is typed
    unmatched: tuple[str, ...] = ()  # the wards that have no row in it
    problem: str = ""
    warnings: list[str] = field(default_factory=list)

    def refuse(self, error: InputError) -> None:
        self.problem = self.problem or str(error)
        if isinstance(error, ChoiceError):
            self.menus[error.key] = error.choices


@dataclass(eq=False)
class Composed:
    text: str
    accounts: dict[str, Account]
    job: Job | None = None  # once the wards can be read

    @property
    def is_ready(self) -> bool:
        return self.job is not None and not any(each.problem for each in self.accounts.values())


@dataclass(frozen=True, eq=False)
class Edits:
    """`files` are those that are new since `saved`, by role; None drops one. In `chosen`, "" unsets a key."""

    files: Mapping[str, Path | None]
    chosen: Mapping[str, Mapping[str, str]]
    saved: str = ""
    name: str | None = None
    cell_size_m: float | None = None
    seismic_zone: str | None = None  # "" unsets it


def compose_study(folder: Path, edits: Edits, data_dir: AnyPath | None = None) -> Composed:
    """Writes the study in `folder`, a scratch folder that holds its files."""
    for role, keys in edits.chosen.items():
        for key in keys:
            if role not in ROLES or key not in ROLES[role].keys:
                raise InputError(f"{role}.{key} cannot be chosen here. Set it in the study file.")
    made = Composed(edits.saved, {role: Account() for role in ROLES})
    doubts = _propose(made, folder, edits)
    if made.text:
        _amend(made, folder, edits)
        _open(made, folder, data_dir)
    if made.job and (joins := _joins(made, made.job, folder, edits)):
        for role, column in joins.items():
            made.text = with_keys(made.text, ROLES[role].table, {"id": column})
        _open(made, folder, data_dir)
    for role, account in made.accounts.items():
        account.keys = table_in(made.text, ROLES[role].table)
        if made.job and account.keys and role != "wards":
            if not account.problem:
                _read(made.job, role, account)
            account.unmatched = _unmatched(made.job, account, folder)
        _offer(role, account, folder)
    told = [warning for account in made.accounts.values() for warning in account.warnings]
    for role, doubt in doubts:
        if doubt not in told:
            made.accounts[role].warnings.append(doubt)
    return made


def _propose(made: Composed, folder: Path, edits: Edits) -> list[tuple[str, str]]:
    """The tables of the wards and the people, as `init` writes them. Returns its doubts, by role."""
    new = [role for role in ("wards", "population") if edits.files.get(role)]
    paths, keys = {}, {}
    for role in ("wards", "population"):
        kept = {} if role in edits.files else table_in(edits.saved, ROLES[role].table)
        paths[role] = folder / kept["path"] if "path" in kept else edits.files.get(role)
        keys[role] = kept | dict(edits.chosen.get(role, {}))
    if not new or not (ward_file := paths["wards"]):
        return []
    wards, people = keys["wards"], keys["population"]
    said: dict[str, Any] = {"name": edits.name, "id": wards.get("id"), "ward_name": wards.get("name")}
    said |= {key: wards.get(key) or None for key in ("crs", "layer")}
    more = {key: people.get(key) or None for key in ("sheet", "town", "value", "repeated")}
    more |= {"population": paths["population"], "population_id": people.get("id") or None}
    more |= {"households": people.get("households")}
    tries = [("population", said | more)] if paths["population"] else []
    failed: tuple[str, InputError] | None = None
    for role, options in [*tries, ("wards", said)]:
        try:
            draft = draft_study(str(ward_file), folder, InitOptions(**options))
            break
        except InputError as error:
            failed = role, error
    else:
        draft = None
    if failed:
        made.accounts[failed[0]].refuse(failed[1])
    if draft is None:
        return []
    text = draft.summary["text"].partition("# Unfinished (")[0]
    made.text = made.text or text
    for role in new:
        own = table_in(text, ROLES[role].table) or {"path": path_from(folder, paths[role] or folder)}
        made.text = _replaced(made.text, role, own)
    return [
        ("wards" if not tries or ward_file.name in doubt or "wards lie" in doubt else "population", doubt)
        for doubt in draft.record.warnings
    ]


def _replaced(text: str, role: str, keys: Mapping[str, Any]) -> str:
    """What was said of the earlier file, its credit too, is not true of a new one."""
    table = ROLES[role].table
    if not keys:
        parent, _, name = table.rpartition(".")
        return with_keys(text, parent, {name: None})
    stale = [key for key in table_in(text, table) if key not in keys and key != "otherwise"]
    return with_keys(text, table, {**keys, **dict.fromkeys(stale)})


def _amend(made: Composed, folder: Path, edits: Edits) -> None:
    for role, path in edits.files.items():
        own = {"path": path_from(folder, path)} if path else {}
        if not own or table_in(made.text, ROLES[role].table).get("path") != own["path"]:
            made.text = _replaced(made.text, role, own)
    for role, keys in edits.chosen.items():
        if table_in(made.text, ROLES[role].table):
            made.text = with_keys(made.text, ROLES[role].table, {k: v or None for k, v in keys.items()})
    if edits.name:
        made.text = with_keys(made.text, "", {"name": edits.name})
    if edits.seismic_zone is not None:
        made.text = with_keys(made.text, "", {"seismic_zone": edits.seismic_zone or None})
    if edits.cell_size_m is not None:
        made.text = with_keys(made.text, "grid", {"cell_size_m": edits.cell_size_m})


def _open(made: Composed, folder: Path, data_dir: AnyPath | None) -> None:
    account, record, made.job = made.accounts["wards"], Record(), None
    (folder / STUDY_FILE).write_text(made.text, encoding="utf-8")
    if account.problem:
        return
    try:
        made.job = open_job(load_study(folder / STUDY_FILE, data_dir), data_dir, record=record)
    except InputError as error:
        account.refuse(error)
    account.reading, account.warnings = next(iter(record.readings), None), list(record.warnings)


def _table(keys: Mapping[str, Any], folder: Path) -> Table | None:
    """The file's rows, if it has any that can be read. What is wrong with it is told by its reader."""
    with suppress(InputError):
        if "path" in keys and not is_raster(path := folder / keys["path"]):
            settings = FileLayer(path=path, **{key: keys[key] for key in _FILE if key in keys})
            return table_of(open_file(settings, path, [keys.get("id"), keys.get("value")]))
    return None


def _joins(made: Composed, job: Job, folder: Path, edits: Edits) -> dict[str, str]:
    """The column of ward numbers in each new table that has no other way to say where its rows are."""
    found, wards = {}, job.city.wards
    for role in ("vs30", "construction"):
        if edits.files.get(role) and "id" not in edits.chosen.get(role, {}):
            table = _table(table_in(made.text, ROLES[role].table), folder)
            if table is None or table.has_lonlat or table.ledger.bounds or is_hh14(table):
                continue
            if columns := joining_columns(table, list(wards["ward"]), list(wards["name"])):
                found[role] = next(iter(columns))
    return found


def _read(job: Job, role: str, account: Account) -> None:
    record = Record()
    try:
        READERS[ROLES[role].reader](replace(job, record=record))
        account.warnings = record.warnings
    except InputError as error:
        account.refuse(error)
        layer = getattr(job.study.layers, role, None)
        if layer and "unmatched" in ROLES[role].keys:
            # If unmatched wards are the only problem, the rest of the account can still be shown.
            layers = job.study.layers.model_copy(
                update={role: layer.model_copy(update={"unmatched": "skip"})}
            )
            lenient = replace(job, record=record, study=job.study.model_copy(update={"layers": layers}))
            with suppress(InputError):
                READERS[ROLES[role].reader](lenient)
    name = Path(account.keys.get("path", "")).name
    own = [each for each in record.readings if each.file == name and each.role != "other boundaries"]
    account.reading = next(iter(own), None)


def _unmatched(job: Job, account: Account, folder: Path) -> tuple[str, ...]:
    """A table with some other problem has no reading, so its ward numbers are matched here."""
    if "boundaries" in account.keys:
        return ()
    if account.reading:
        return account.reading.wards_without_row
    table = _table(account.keys, folder) if "id" in account.keys else None
    if table is None or table.row_word == "feature":
        return ()
    wards, names = list(job.city.wards["ward"]), list(job.city.wards["name"])
    with suppress(InputError):
        listed = set(matched_ids(table.peek(account.keys["id"]), wards, names))
        return tuple(ward for ward in wards if ward not in listed)
    return ()


def _offer(role: str, account: Account, folder: Path) -> None:
    """The menus: every column for each key that names one, and the other keys that are in question."""
    table = _table(account.keys, folder) if ROLES[role].columns else None
    menus: dict[str, tuple[str, ...]] = {}
    if table is not None:
        if table.ledger.sheets[1:]:
            menus["layer" if table.row_word == "feature" else "sheet"] = table.ledger.sheets
        menus |= dict.fromkeys(ROLES[role].columns, tuple(dict.fromkeys(table.columns)))
    for key in ROLES[role].others:
        asked = re.search(rf"\b{key}( =| under)|with {key}\b", account.problem)
        if key not in menus and (key in account.keys or asked):
            menus[key] = _WORDS.get(key, ())
    account.menus = {key: each for key, each in (menus | account.menus).items() if key in ROLES[role].keys}
