"""Writes docs/study-file.md from the schema: `python -m microzone.study.manual > docs/study-file.md`."""

import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from microzone.study.meanings import meaning_of, owner_of
from microzone.study.schema import Study
from microzone.study.writing import toml_value

_HEAD = """\
# The study file

A study is a [TOML](https://toml.io) file. `microzone init` writes a first one, and `microzone check` lists
its problems. [Your own data](your-data.md) shows a whole study. This page lists every key. It is made from
the schema by `python -m microzone.study.manual > docs/study-file.md`.

A path starts from the study's folder. A path that begins with `data:` is in the data folder, and one that
begins with `bundled:` is a table that comes with microzone. The end of a key's name gives its unit: `_m` is
metres, `_deg` is degrees, `_yr` is years, and so on. The [glossary](glossary.md) explains the terms.

A line such as `extends = "guwahati"` at the top starts your study from a bundled city or from another study
file. Your study inherits every key that it does not set. A list, or a table that names its own data, replaces
the inherited one completely. An inherited Vs30 is kept as the fallback (`otherwise`) of yours.

## At the top
"""
_WORDS = {bool: "true or false", int: "whole number", float: "number", str: "text", Path: "path"}
_BOUNDS = {"ge": "from", "gt": "above", "le": "to", "lt": "below"}


def manual() -> str:
    return "\n".join([_HEAD, *_section(Study, "", "", {})])


def _section(
    model: type[BaseModel], path: str, title: str, seen: dict[tuple[type, str], str]
) -> Iterator[str]:
    """A key that several tables share is explained in the first of them."""
    model.model_rebuild()
    rows, tables = [], []
    shared: dict[str, list[str]] = {}
    for key, info in model.model_fields.items():
        owner, meaning = owner_of(model, key), _prose(meaning_of(model, key))
        if (owner, key) in seen:
            shared.setdefault(seen[owner, key], []).append(f"`{key}`")
            continue
        seen[owner, key] = title
        inner = _table_in(info.annotation)
        if inner and not issubclass(inner[0], owner):
            tables.append((f"{path}.{key}".lstrip("."), meaning, *inner))
        else:
            value = _value(info.annotation, info.metadata).replace("|", "\\|")
            rows.append(f"| `{key}` | {value} | {_default(info)} | {meaning} |")
    if rows:
        yield from ("| Key | Value | Default | Meaning |", "|---|---|---|---|", *rows, "")
    if shared:
        groups = (f"{', '.join(keys)}, as in {first}" for first, keys in shared.items())
        yield f"{'It also takes' if rows else 'It takes'} {'; '.join(groups)}.\n"
    for inner_path, meaning, inner_model, form in tables:
        heading = f"`{form.format(inner_path)}`"
        yield f"{'#' * min(inner_path.count('.') + 2, 4)} {heading}\n"
        about = " ".join(filter(None, (meaning, _prose(vars(inner_model).get("__doc__")))))
        if about:
            yield f"{about}\n"
        yield from _section(
            inner_model, f"{inner_path}.NAME" if "NAME" in form else inner_path, heading, seen
        )


def _table_in(kind: Any) -> tuple[type[BaseModel], str] | None:
    """The table that a key holds, and how its heading is written."""
    origin = get_origin(kind)
    if origin is None:
        return (kind, "[{}]") if isinstance(kind, type) and issubclass(kind, BaseModel) else None
    for inner in filter(None, map(_table_in, get_args(kind))):
        if origin in (dict, Mapping):
            return inner[0], inner[1].replace("{}", "{}.NAME")
        return inner[0], "[[{}]]" if origin in (tuple, list) else inner[1]
    return None


def _value(kind: Any, rules: list[Any]) -> str:
    origin, parts = get_origin(kind), get_args(kind)
    if origin is Annotated:
        inner = [rule for extra in parts[1:] for rule in getattr(extra, "metadata", [extra])]
        return _value(parts[0], rules + inner)
    if origin in (Union, UnionType):
        return " or ".join(dict.fromkeys(_value(part, rules) for part in parts if part is not NoneType))
    if origin is Literal:
        return ", ".join(f"`{toml_value(choice)}`" for choice in parts)
    if origin in (dict, Mapping):
        return f"table, each: {_value(parts[1], [])}"
    if origin is list or (origin is tuple and parts[-1] is ...):
        return f"list, each: {_value(parts[0], [])}"
    if origin is tuple:
        return f"[{'; '.join(_value(part, []) for part in parts)}]"
    limits = {key: getattr(rule, key) for key in _BOUNDS for rule in rules if hasattr(rule, key)}
    words = [f"{_BOUNDS[key]} {limit:,.12g}" for key, limit in limits.items()] if kind in (int, float) else []
    text = " ".join([_WORDS.get(kind, "table"), *words])
    return text if "ge" in limits else text.replace(" to ", ", up to ")


def _default(info: FieldInfo) -> str:
    if info.is_required():
        return "required"
    value = info.get_default(call_default_factory=True)
    return "" if value in (None, "", (), {}, []) else f"`{toml_value(value)}`"


def _prose(text: str | None) -> str:
    return " ".join((text or "").split()).replace("|", "\\|")


if __name__ == "__main__":
    sys.stdout.buffer.write(manual().encode())
