"""Changes keys in the text of a study, and leaves its comments and its order as they are."""

import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from microzone.errors import InputError
from microzone.study.writing import toml_lines

KeyPath = tuple[str, ...]


@dataclass
class _Statement:
    text: str
    table: KeyPath  # the table that it stands in, or that it opens
    place: KeyPath = ()  # its key in full, or the table that it opens; () for a comment


def with_keys(text: str, table: str, keys: Mapping[str, Any]) -> str:
    r"""`table` is dotted, or "" for the top. The value None removes a key.

    >>> print(with_keys("[a]\nb = 1  # mine\nc = 2\n", "a", {"b": 3, "c": None, "d": "x"}), end="")
    [a]
    b = 3  # mine
    d = "x"
    """
    within = tuple(filter(None, table.split(".")))
    for key, value in keys.items():
        wanted = _with(tomllib.loads(text), (*within, key), value)
        if wanted == tomllib.loads(text):
            continue
        text, found = _edit(text, within, key, value), None
        with suppress(tomllib.TOMLDecodeError):
            found = tomllib.loads(text)
        if found is None or _pruned(found) != _pruned(wanted):
            raise InputError(
                f"{key} cannot be changed here, as [{table}] is not written as a table of its own. "
                "Change it in a text editor."
            )
    return text


def table_in(text: str, table: str) -> dict[str, Any]:
    found = tomllib.loads(text)
    for name in filter(None, table.split(".")):
        found = found.get(name, {})
    return found


def _with(table: dict[str, Any], place: KeyPath, value: Any) -> dict[str, Any]:
    if not place or (value is None and place[0] not in table):
        return table
    if place[1:]:
        return table | {place[0]: _with(table.get(place[0], {}), place[1:], value)}
    return {key: each for key, each in (table | {place[0]: value}).items() if each is not None}


def _pruned(table: dict[str, Any]) -> dict[str, Any]:
    inner = {key: _pruned(each) if isinstance(each, dict) else each for key, each in table.items()}
    return {key: each for key, each in inner.items() if each != {}}


def _edit(text: str, within: KeyPath, key: str, value: Any) -> str:
    statements, place = _statements(text), (*within, key)
    line = "" if value is None else toml_lines({key: value})[0]
    for each in statements:
        if each.place[: len(place)] == place:
            comments = _comments(each.text)
            if line and each.table == within:
                each.text, line = "  ".join([line, *comments]) + "\n", ""
            else:
                each.text = "".join(f"{comment}\n" for comment in comments)
    own = [each for each in statements if each.table == within and each.place]
    if line and own:
        own[-1].text += f"{line}\n"
    elif line and within:
        statements.append(_Statement(f"\n[{'.'.join(within)}]\n{line}\n", within))
    elif line:
        statements.insert(0, _Statement(f"{line}\n", within))
    return "".join(each.text for each in statements)


def _statements(text: str) -> list[_Statement]:
    found: list[_Statement] = []
    table: KeyPath = ()
    lines = ""
    for line in text.removesuffix("\n").split("\n"):
        lines += f"{line}\n"
        try:
            parsed: Any = tomllib.loads(lines)
        except tomllib.TOMLDecodeError:
            continue  # the value goes on in the next line
        opens = lines.lstrip().startswith("[")
        if parsed and not opens:
            parsed = tomllib.loads(_key_of(lines) + "= 0")
        place: KeyPath = ()
        while isinstance(parsed, dict) and parsed:
            ((name, parsed),) = parsed.items()
            place += (name,)
        table = place if opens else table
        found.append(_Statement(lines, table, place if opens or not place else table + place))
        lines = ""
    return found


def _key_of(statement: str) -> str:
    starts = (statement[:at] for at, sign in enumerate(statement) if sign == "=")
    return next(start for start in starts if _parsed(start + "= 0"))


def _parsed(text: str) -> dict[str, Any] | None:
    with suppress(tomllib.TOMLDecodeError):
        return tomllib.loads(text)
    return None


def _comments(statement: str) -> list[str]:
    """A # starts a comment if the statement means the same without the rest of that line."""
    lines, found = statement.split("\n"), []
    for number, line in enumerate(lines):
        for at in (at for at, sign in enumerate(line) if sign == "#"):
            if _parsed("\n".join([*lines[:number], line[:at], *lines[number + 1 :]])) == _parsed(statement):
                found.append(line[at:].rstrip())
                break
    return found
