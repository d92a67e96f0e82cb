"""Reads a TOML file that a user has typed."""

import re
import tomllib
from pathlib import Path
from typing import Any

from microzone.errors import InputError
from microzone.readers.text import read_text

Table = dict[str, Any]

MAX_STUDY_BYTES = 2 * 2**20
_CURLY_QUOTES = str.maketrans("“”„‘’\u00a0−", '"""\'\' -')
_WINDOWS_PATH = re.compile(r'(\b(?:path|extends)\s*=\s*")([^"\n]*\\[^"\n]*)"')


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
