"""`microzone init`: a first study, written for its user to read and to change."""

import hashlib
import re
import tomllib
from dataclasses import asdict, replace
from pathlib import Path

from microzone.errors import InputError, OutputError
from microzone.inputs.census.totals import people_column
from microzone.inputs.job import open_job
from microzone.inputs.layers.origins import table_of
from microzone.inputs.layers.people import read_census
from microzone.inputs.layers.wards import open_wards
from microzone.inputs.proposals import InitOptions, Proposal, propose_people, propose_wards
from microzone.readers.choice import ChoiceError
from microzone.readers.formats import is_geodatabase
from microzone.readers.places import in_south_asia
from microzone.reporting import starter
from microzone.reporting.readings import reading_tables
from microzone.results.result import Record, Result
from microzone.study.layers import Wards
from microzone.study.load import find_study, load_study, study_from

_UNFINISHED = "# Unfinished ({}): `microzone init` may write this file again, unless you have changed it.\n"
_FLAGS = ("crs", "layer", "sheet", "town", "value")


def init_study(start: str | None, path: Path, options: InitOptions) -> Result:
    result = draft_study(start, path.parent, options)
    save_study(result.summary["text"], path)
    return replace(
        result, overview=[f"Wrote {path}. Open it in a text editor to change anything.", *result.overview]
    )


def draft_study(start: str | None, folder: Path, options: InitOptions) -> Result:
    """Prints and writes nothing. `start` is a ward file, a bundled city or another study; with none, the
    study is a form to fill in. Its paths start from `folder`.

    The summary has the study's `text` and its `problems`. The record has the readings and the warnings."""
    if options.name is not None and not 0 < len(options.name.strip()) <= 200:
        raise InputError(f"--name has {len(options.name.strip())} letters; it must have from 1 to 200.")
    if start and _is_ward_file(Path(start)):
        return _around_wards(Path(start), folder, options)
    if given := [key for key, value in asdict(options).items() if value and key != "name"]:
        raise InputError(f"--{given[0]} goes with a ward file. Name one: microzone init wards.geojson")
    if start is None:
        name, told = options.name or "My city", "Fill in the ward file and its columns under [layers.wards]."
        return _drafted(name, starter.blank_form(name), Record(), [], told)
    path, parent = find_study(start), load_study(start)
    extends = starter.path_from(folder, path) if Path(start).is_file() else path.stem
    told = (
        f"It is {parent.name} as it stands. Each layer that you add replaces the inherited one, but the "
        "inherited Vs30 fills the gaps in yours."
    )
    name = options.name or parent.name
    return _drafted(name, starter.extension(name, extends, parent.grid.model_dump()), Record(), [], told)


def _is_ward_file(path: Path) -> bool:
    if path.suffix or is_geodatabase(path):
        return path.suffix.lower() != ".toml"
    try:
        with path.open("rb") as file:
            return not re.search(rb"(?m)^\s*(name|extends)\s*=", file.read(100_000))
    except OSError:
        return False


def _around_wards(path: Path, folder: Path, options: InitOptions) -> Result:
    name, record = options.name or starter.city_name(path), Record()
    wards = Proposal({"path": path, "layer": options.layer, "crs": options.crs, "id": options.id})
    people = Proposal({"path": options.population, "town": options.town}) if options.population else None
    spare = None
    errors: list[InputError] = []
    try:
        table = table_of(open_wards(Wards(path=path, layer=options.layer, crs=options.crs)))
        wards = propose_wards(table, path, options)
        if options.population:
            people = propose_people(options.population, table, wards, options)
            errors += [people.problem] if people.problem else []
        elif own := people_column(table, wards.keys["id"]).column:
            spare = {key: wards.keys[key] for key in ("path", "layer", "crs", "id")} | {"value": own}
    except ChoiceError as open_choice:
        errors.append(open_choice)
    except InputError as error:
        hint = " Give a census table with --population." if "has no outlines" in str(error) else ""
        raise InputError(_with_flags(error) + hint) from None
    text = starter.around_wards(name, folder, wards, people, spare)
    there = folder if folder.is_dir() else Path()  # no path leads through a folder that is yet to be made
    if not errors or (people and people.problem):
        trial = starter.around_wards(name, there, wards, people, spare)
        errors = _try(trial, there, record, bool(people) and not errors) + errors
    record.warn(*wards.doubts, *(people.doubts if people else ()))
    bounds = record.readings[0].bounds if record.readings else None
    if abroad := bool(bounds and not in_south_asia(bounds)):
        record.warn(f"The wards lie at {record.readings[0].place}. Check the coordinate system (--crs).")
    if errors or abroad:
        text += _UNFINISHED.format(_mark(text))
    told = f"The maps will be headed {name!r}." + ("" if options.name else " To change that, edit name.")
    if spare:
        told += f"\nThe ward file counts people in {spare['value']!r}. To use that, see [layers.population]."
    return _drafted(name, text, record, errors, told)


def _try(text: str, folder: Path, record: Record, with_people: bool) -> list[InputError]:
    """Reads the draft as a run would, so that what is shown is what will be used."""
    try:
        study = study_from(tomllib.loads(text), folder / "study.toml", text)
        job = open_job(study, record=record)
        if with_people:
            read_census(job)
    except InputError as error:
        return [error]
    return []


def _with_flags(error: InputError) -> str:
    text = str(error)
    if isinstance(error, ChoiceError) and error.key in _FLAGS:
        text += f"\nOr run init again, and give it with --{error.key}."
    return text


def _drafted(name: str, text: str, record: Record, errors: list[InputError], told: str) -> Result:
    summary = {"text": text, "problems": list(map(_with_flags, errors))}
    return Result(
        kind="init",
        name=name,
        record=record,
        summary=summary,
        overview=[*reading_tables(record.readings), told],
    )


def _mark(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]


def _is_untouched_draft(path: Path) -> bool:
    try:
        text = path.read_text(encoding="utf-8")
    except (OSError, UnicodeError):
        return False
    body = text.rpartition(_UNFINISHED[:14])[0]
    return text == body + _UNFINISHED.format(_mark(body))


def save_study(text: str, path: Path) -> None:
    """Replaces no file but an unfinished draft that nobody has changed."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("w" if _is_untouched_draft(path) else "x", encoding="utf-8")
    except FileExistsError as error:
        raise OutputError(
            f"{error.filename} is already there, and is left alone. Name another with --out."
        ) from None
    except OSError as error:
        raise OutputError(
            f"{path} could not be written: {error.strerror}. Name another with --out."
        ) from None
    try:
        with file:
            file.write(text)
    except OSError as error:
        path.unlink()
        raise OutputError(f"{path} could not be written: {error.strerror}. Free some space.") from None
