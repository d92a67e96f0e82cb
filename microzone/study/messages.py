"""What is wrong with a study file, in plain words: the line, the key, the value, the rule and the remedy."""

import json
import re
import typing
from collections.abc import Iterator, Sequence
from os import PathLike
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from microzone.errors import InputError, suggest
from microzone.study.meanings import meaning_of
from microzone.study.schema import Study

Location = Sequence[str | int]

_RULES = {
    "float": "a number",
    "finite": "a finite number",
    "int": "a whole number",
    "string": 'text in "quotes"',
    "path": 'a file name in "quotes"',
    "bool": "true or false",
    "list": "a list in [brackets]",
    "tuple": "a list in [brackets]",
    "dict": "a table of keys",
    "model": "a table of keys",
}


class StudyError(InputError):
    """Reads as the first problem. `microzone check` lists them all."""

    def __init__(self, problems: Sequence[InputError], rest: Study | None = None) -> None:
        more = f" ({len(problems) - 1} more; `microzone check` lists them.)" if len(problems) > 1 else ""
        super().__init__(f"{problems[0]}{more}")
        self.problems = problems
        self.rest = rest  # the study without its faulty tables, if that is still one


def explain(
    error: ValidationError,
    file: str | PathLike[str],
    text: str,
    root: type[BaseModel] = Study,
    whole: str = "the study",
) -> list[InputError]:
    """`root` is the table that was checked, and `whole` what to call it."""
    # A misspelt key is also a missing one, and the misspelling is what the user needs to hear of.
    details = sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
    misspelt = {detail["loc"][:-1] for detail in details if detail["type"] == "extra_forbidden"}
    problems = []
    # A list whose only entry is wrong is not also too short.
    details = [d for d in details if d["type"] != "too_short" or _is_short(d)]
    for detail in details:
        if detail["type"] != "missing" or detail["loc"][:-1] not in misspelt:
            line = _line_of(detail["loc"], text)
            problems.append(
                InputError(_sentence(detail, root, whole), file=file, place=f"line {line}" if line else None)
            )
    return problems


def _is_short(detail: ErrorDetails) -> bool:
    given = detail["input"]
    return not isinstance(given, list | tuple) or len(given) < detail["ctx"]["min_length"]


def _sentence(detail: ErrorDetails, root: type[BaseModel], whole: str) -> str:
    location, kind, context = detail["loc"], detail["type"], detail.get("ctx", {})
    key = "".join(f" (entry {part + 1})" if isinstance(part, int) else f".{part}" for part in location)[1:]
    value = json.dumps(detail["input"], default=str, ensure_ascii=False)[:80]
    if kind == "extra_forbidden":
        return f"{key} is not a key of {whole}. {_instead_of(location, root)}"
    if kind == "missing":
        table = _fields_at(location[:-1], root).get(name := str(location[-1]))
        return f"{key} is missing. Add it. {meaning_of(table, name) if table else ''}".strip()
    if kind == "value_error":
        subject = f"In {key or whole}," if isinstance(detail["input"], dict) else f"{key} is {value}:"
        return f"{subject} {context['error']}"
    if kind == "literal_error" and isinstance(detail["input"], str) and "'" in context["expected"]:
        choices = re.findall("'([^']*)'", context["expected"])
        return f"{key} is {value}, which is not a choice. {suggest(detail['input'], choices)}"
    if kind == "literal_error" and isinstance(detail["input"], str):
        return f"{key} is {value}; it must be {context['expected']}, with no quotes."
    if kind.endswith(("_type", "_parsing", "_number", "_from_float")) and kind.split("_")[0] in _RULES:
        return f"{key} is {value}; it must be {_RULES[kind.split('_')[0]]}."
    rule = re.sub(r"^(Input|String|List|Tuple|Dictionary) should", "it must", detail["msg"])
    rule = rule.replace("greater than or equal to", "at least").replace("less than or equal to", "at most")
    return f"{key} is {value}; {rule.replace(' after validation', '')}."


def _instead_of(location: Location, root: type[BaseModel]) -> str:
    word = str(location[-1])
    hint = suggest(word, [*_fields_at(location[:-1], root), *(["extends"] if len(location) == 1 else [])])
    if hint.startswith("Did you mean") or root is not Study:
        return hint
    if word in Study.model_fields or word == "extends":
        return "Move it above the first [table]."
    homes = [name for name in Study.model_fields if word in _fields_at([name], root)]
    return f"It belongs under [{homes[0]}]." if homes else hint


def _models(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from _models(argument)


def _fields_at(location: Location, root: type[BaseModel]) -> dict[str, type[BaseModel]]:
    """The keys that may stand there, each with its table.

    Parts that are not keys are places in a list or names of the user's, and stay in the same table."""
    fields = dict.fromkeys(root.model_fields, root)
    for part in location:
        if part in fields and part != "otherwise":
            models = _models(fields[str(part)].model_fields[str(part)].annotation)
            fields = {name: model for model in models for name in model.model_fields}
    return fields


def _line_of(location: Location, text: str) -> int | None:
    """The line that sets the key, or else the nearest table around it."""
    best, best_depth = None, 0
    table: list[str | int] = []
    seen: dict[str, int] = {}
    for number, line in enumerate(text.split("\n"), 1):
        if header := re.match(r"\s*(\[+)\s*([\w.\- ]+?)\s*\]", line):
            seen[header[2]] = seen.get(header[2], -1) + 1
            here = table = [*header[2].split("."), *([seen[header[2]]] if header[1] == "[[" else [])]
        elif assignment := re.match(r"\s*([\w.\-]+)\s*=", line):
            here = [*table, *assignment[1].split(".")]
        else:
            continue
        depth = min(len(here), len(location))
        if here[:depth] == list(location[:depth]) and depth > best_depth:
            best, best_depth = number, depth
    return best
