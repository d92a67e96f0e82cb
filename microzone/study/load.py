"""From a city's name or a study file to a checked `Study`."""

import os
from pathlib import Path

from pydantic import ValidationError

from microzone.errors import InputError, suggest
from microzone.folders import WORKFLOWS, data_folder
from microzone.study.bundled import COUNTRY, bundled_names, bundled_spelling
from microzone.study.extends import extend
from microzone.study.messages import StudyError, explain
from microzone.study.schema import FORMAT, Study
from microzone.study.toml_file import Table, parse_toml


def find_study(name_or_path: str | os.PathLike[str], folder: Path = Path()) -> Path:
    """A file wins over a bundled study of the same name."""
    text = os.fspath(name_or_path)
    path = folder / Path(text).expanduser()
    if os.path.isfile(path):  # noqa: PTH113  (unlike Path.is_file, it takes a name of any length)
        return path
    name = bundled_spelling(text)
    if name in (*bundled_names(), COUNTRY):
        return WORKFLOWS / f"{name}.toml"
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError("This is a folder. Name the study file in it, such as study.toml.", file=path)
    if path.suffix:
        raise InputError(
            "There is no such study file. Check its name, or start one: microzone init", file=path
        )
    raise InputError(
        f"{text!r} is neither a bundled study nor a file. {suggest(text, [*bundled_names(), COUNTRY])} "
        "For another city, start a study with: microzone init"
    )


def load_study(name_or_path: str | os.PathLike[str], data_dir: str | os.PathLike[str] | None = None) -> Study:
    return _load(find_study(name_or_path), data_folder(data_dir), ())


def override(study: Study, changes: Table, origin: str) -> Study:
    """The study with some keys changed, as by a flag. `origin` names it in a message."""
    try:
        return Study.model_validate(extend(_as_written(study), changes))
    except ValidationError as error:
        raise StudyError(explain(error, origin, "")) from None


def _load(path: Path, data_dir: Path, children: tuple[Path, ...]) -> Study:
    if path.resolve() in children:
        raise InputError("This study extends itself, directly or through another. Remove extends.", file=path)
    text, table = parse_toml(path)
    if isinstance(table.get("format"), int) and table["format"] > FORMAT:
        message = f"It is in format {table['format']}; this version reads format {FORMAT}. Update microzone."
        raise InputError(message, file=path)
    if (parent := table.pop("extends", None)) is not None:
        try:
            parent_path = find_study(str(parent), path.parent)
        except InputError as error:
            raise InputError(str(error), file=path, place="extends") from None
        table = extend(_as_written(_load(parent_path, data_dir, (*children, path.resolve()))), table)
    return study_from(table, path, text, data_dir, is_parent=bool(children))


def study_from(
    table: Table, path: Path, text: str, data_dir: Path | None = None, is_parent: bool = False
) -> Study:
    """Checks a study that is, or would be, the file `path`."""
    context = {"folder": path.absolute().parent, "data_dir": data_dir or data_folder(None)}
    try:
        return Study.model_validate(table, context=context)
    except ValidationError as error:
        rest = None if is_parent else _valid_part(table, error, context)
        raise StudyError(explain(error, path, text), rest) from None


def _valid_part(table: Table, error: ValidationError, context: Table) -> Study | None:
    for first, *below in filter(None, (detail["loc"] for detail in error.errors())):
        if first == "layers" and below:
            table["layers"].pop(below[0], None)
        else:
            table.pop(str(first), None)
    try:
        return Study.model_validate(table, context=context)
    except ValidationError:
        return None


def _as_written(study: Study) -> Table:
    """Only the keys that were set. Paths are absolute by now, so they hold from any folder."""
    return study.model_dump(exclude_unset=True)
