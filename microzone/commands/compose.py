"""A study put together file by file: `init` proposes its keys, and the readers of `check` try each file."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from microzone.commands.init import InitOptions, draft_study
from microzone.engine.job import Job
from microzone.errors import InputError
from microzone.inputs.census.housing import is_hh14
from microzone.inputs.census.numbering import joining_columns
from microzone.inputs.city import READERS
from microzone.inputs.job import open_job
from microzone.inputs.layers.origins import is_raster, open_file, table_of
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
class Wishes:
    """`files` are those that are new since `saved`, by role; None drops one. In `chosen`, "" unsets a key."""

    files: Mapping[str, Path | None]
    chosen: Mapping[str, Mapping[str, str]]
    saved: str = ""
    name: str | None = None
    cell_size_m: float | None = None


def compose_study(folder: Path, wishes: Wishes, data_dir: AnyPath | None = None) -> Composed:
    """Writes the study in `folder`, a scratch folder that holds its files."""
    for role, keys in wishes.chosen.items():
        for key in keys:
            if role not in ROLES or key not in ROLES[role].keys:
                raise InputError(f"{role}.{key} cannot be chosen here. Set it in the study file.")
    made = Composed(wishes.saved, {role: Account() for role in ROLES})
    doubts = _propose(made, folder, wishes)
    if made.text:
        _amend(made, folder, wishes)
        _open(made, folder, data_dir)
    if made.job and (joins := _joins(made, made.job, folder, wishes)):
        for role, column in joins.items():
            made.text = with_keys(made.text, ROLES[role].table, {"id": column})
        _open(made, folder, data_dir)
    for role, account in made.accounts.items():
        account.keys = table_in(made.text, ROLES[role].table)
        if made.job and account.keys and role != "wards" and not account.problem:
            _read(made.job, role, account)
        _offer(role, account, folder)
    told = [warning for account in made.accounts.values() for warning in account.warnings]
    for role, doubt in doubts:
        if doubt not in told:
            made.accounts[role].warnings.append(doubt)
    return made


def _propose(made: Composed, folder: Path, wishes: Wishes) -> list[tuple[str, str]]:
    """The tables of the wards and the people, as `init` writes them. Returns its doubts, by role."""
    new = [role for role in ("wards", "population") if wishes.files.get(role)]
    paths, keys = {}, {}
    for role in ("wards", "population"):
        kept = {} if role in wishes.files else table_in(wishes.saved, ROLES[role].table)
        paths[role] = folder / kept["path"] if "path" in kept else wishes.files.get(role)
        keys[role] = kept | dict(wishes.chosen.get(role, {}))
    if not new or not (ward_file := paths["wards"]):
        return []
    wards, people = keys["wards"], keys["population"]
    said: dict[str, Any] = {"name": wishes.name, "id": wards.get("id"), "ward_name": wards.get("name")}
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


def _amend(made: Composed, folder: Path, wishes: Wishes) -> None:
    for role, path in wishes.files.items():
        own = {"path": path_from(folder, path)} if path else {}
        if not own or table_in(made.text, ROLES[role].table).get("path") != own["path"]:
            made.text = _replaced(made.text, role, own)
    for role, keys in wishes.chosen.items():
        if table_in(made.text, ROLES[role].table):
            made.text = with_keys(made.text, ROLES[role].table, {k: v or None for k, v in keys.items()})
    if wishes.name:
        made.text = with_keys(made.text, "", {"name": wishes.name})
    if wishes.cell_size_m is not None:
        made.text = with_keys(made.text, "grid", {"cell_size_m": wishes.cell_size_m})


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


def _joins(made: Composed, job: Job, folder: Path, wishes: Wishes) -> dict[str, str]:
    """The column of ward numbers in each new table that has no other way to say where its rows are."""
    found, wards = {}, job.city.wards
    for role in ("vs30", "construction"):
        if wishes.files.get(role) and "id" not in wishes.chosen.get(role, {}):
            table = _table(table_in(made.text, ROLES[role].table), folder)
            if table is not None and not (table.has_lonlat or table.ledger.bounds or is_hh14(table)):
                for column in list(joining_columns(table, list(wards["ward"]), list(wards["name"])))[:1]:
                    found[role] = column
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
            # Only a reading that passes over the unmatched wards can say which they are.
            layers = job.study.layers.model_copy(
                update={role: layer.model_copy(update={"unmatched": "skip"})}
            )
            lenient = replace(job, record=record, study=job.study.model_copy(update={"layers": layers}))
            with suppress(InputError):
                READERS[ROLES[role].reader](lenient)
    name = Path(account.keys.get("path", "")).name
    own = [each for each in record.readings if each.file == name and each.role != "other boundaries"]
    account.reading = next(iter(own), None)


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
