"""From a city's name or a study file to a checked `Study`."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from microzone.errors import InputError, suggest
from microzone.folders import WORKFLOWS, data_folder
from microzone.readers.text import read_text
from microzone.study.layers import ORIGINS
from microzone.study.messages import StudyError, explain
from microzone.study.schema import FORMAT, Study

Table = dict[str, Any]

COUNTRY = "india"
MAX_STUDY_BYTES = 2 * 2**20
_WEIGHT_KEYS = ("weights", "rank", "pairwise")
_CURLY_QUOTES = str.maketrans("“”„‘’\u00a0−", '"""\'\' -')
_WINDOWS_PATH = re.compile(r'(\b(?:path|extends)\s*=\s*")([^"\n]*\\[^"\n]*)"')


def bundled_names() -> list[str]:
    """The bundled cities and examples. `COUNTRY` is bundled too, but serves scenarios alone."""
    return sorted(path.stem for path in WORKFLOWS.glob("*.toml") if path.stem != COUNTRY)


def find_study(name_or_path: str | os.PathLike[str], folder: Path = Path()) -> Path:
    """A file wins over a bundled study of the same name."""
    text = os.fspath(name_or_path)
    path = folder / Path(text).expanduser()
    if os.path.isfile(path):  # noqa: PTH113  (unlike Path.is_file, it takes a name of any length)
        return path
    name = {"bengaluru": "bangalore", "calcutta": "kolkata"}.get(text.casefold(), text.casefold())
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
        return Study.model_validate(_extend(_as_written(study), changes))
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
        table = _extend(_as_written(_load(parent_path, data_dir, (*children, path.resolve()))), table)
    return study_from(table, path, text, data_dir, is_parent=bool(children))


def study_from(
    table: Table, path: Path, text: str, data_dir: Path | None = None, is_parent: bool = False
) -> Study:
    """Checks a study that is, or would be, the file `path`."""
    context = {"folder": path.absolute().parent, "data_dir": data_dir or data_folder(None)}
    try:
        return Study.model_validate(table, context=context)
    except ValidationError as error:
        rest = None if is_parent else _sound_part(table, error, context)
        raise StudyError(explain(error, path, text), rest) from None


def _sound_part(table: Table, error: ValidationError, context: Table) -> Study | None:
    for first, *below in filter(None, (detail["loc"] for detail in error.errors())):
        if first == "layers" and below:
            table["layers"].pop(below[0], None)
        else:
            table.pop(str(first), None)
    try:
        return Study.model_validate(table, context=context)
    except ValidationError:
        return None


def parse_toml(path: Path) -> tuple[str, Table]:
    if path.stat().st_size > MAX_STUDY_BYTES:
        raise InputError(
            "This is too large for a study file, whose limit is 2 MB. Is it the data?", file=path
        )
    # Windows users paste paths with backslashes, where "\n" and "\t" would be read as escapes.
    text = _WINDOWS_PATH.sub(lambda m: m[1] + re.sub(r"\\\\?", "/", m[2]) + '"', read_text(path))
    problem = ""
    for attempt in (text, text.translate(_CURLY_QUOTES)):  # the second is for word processors
        try:
            return attempt, tomllib.loads(attempt)
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            problem = str(error)
    number = re.search(r" \(at line (\d+).*", problem)
    line = f" in {text.split(chr(10))[int(number[1]) - 1].strip()[:80]!r}" if number else ""
    raise InputError(
        f"{problem[: number.start()] if number else problem}{line}. A study is a TOML file: each line is a "
        '[table] or key = value, with text in "quotes", decimal points in numbers, and no key twice.',
        file=path,
        place=f"line {number[1]}" if number else None,
    )


def _as_written(study: Study) -> Table:
    """Only the keys that were set. Paths are absolute by now, so they hold from any folder."""
    return study.model_dump(exclude_unset=True)


def _extend(base: Table, own: Table) -> Table:
    layers, own_layers = base.get("layers", {}), own.get("layers")
    if isinstance(own_layers, dict):
        if _has_origin(own_layers.get("wards")):
            for layer in (*layers.values(), *base.get("index", {}).get("themes", {}).values()):
                _keep_boundaries(layer, layers["wards"])
            if _hands_down_a_place(base, own):
                own_layers["wards"].setdefault("near", layers["wards"])
        if (
            _has_origin(own_layers.get("vs30"))
            and layers.get("vs30")
            and "otherwise" not in own_layers["vs30"]
        ):
            own_layers["vs30"]["otherwise"] = layers["vs30"]
    index, own_index = base.get("index", {}), own.get("index")
    if isinstance(own_index, dict):
        if any(key in own_index for key in _WEIGHT_KEYS):
            for table, key in [(index, k) for k in _WEIGHT_KEYS] + [
                (theme, "weight") for theme in index.get("themes", {}).values()
            ]:
                table.pop(key, None)
        if isinstance(own_index.get("zones"), dict) and {"method", "limits"} & own_index["zones"].keys():
            for key in ("method", "limits"):
                index.get("zones", {}).pop(key, None)
    return _merge(base, own)


def _has_origin(table: object) -> bool:
    return isinstance(table, dict) and any(key in table for key in (*ORIGINS, "district"))


def _hands_down_a_place(base: Table, own: Table) -> bool:
    """Whether anything is inherited that is true only of the parent's city."""

    def replaced(name: str) -> bool:
        layer = own["layers"].get(name)
        return isinstance(layer, dict) and (
            layer.get("use") is False or (_has_origin(layer) and name != "vs30")
        )

    inherited = [name for name, layer in base["layers"].items() if _has_origin(layer) and not replaced(name)]
    return bool(inherited) or any(key in base and key not in own for key in ("seismic_zone", "soil"))


def _keep_boundaries(layer: Table | None, wards: Table) -> None:
    """An inherited table's ids mean the inherited wards, not new ones that happen to share their numbers."""
    while layer and layer is not wards:
        if ("id" in layer or "total" in layer) and not layer.get("boundaries"):
            layer["boundaries"] = wards
        layer = layer.get("otherwise")


def _merge(base: Table, own: Table) -> Table:
    """Tables merge key by key. One that names its own data replaces the inherited one, credits and all."""
    merged = dict(base)
    for key, value in own.items():
        nested = isinstance(value, dict) and isinstance(base.get(key), dict) and not _has_origin(value)
        merged[key] = _merge(base[key], value) if nested else value
    return merged
