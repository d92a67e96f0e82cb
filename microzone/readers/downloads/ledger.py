"""The hash and the area of each file that was cut for a study, which tell it from a file of the user's."""

import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from microzone.readers.downloads.files import arriving
from microzone.readers.places import Bounds
from microzone.readers.text import sha256

FILE = "downloads.json"


def note(target: Path, bounds: Bounds, urls: Sequence[str]) -> None:
    entry = {"sha256": sha256(target), "bounds": bounds, "urls": urls}
    entries = _entries(target.parent) | {target.name: entry}
    with arriving(target.with_name(FILE)) as path:
        path.write_text(json.dumps(entries, indent=1), encoding="utf-8")


def entry_of(target: Path) -> dict | None:
    """None for a file that was not downloaded, or that has been changed since."""
    entry = _entries(target.parent).get(target.name)
    return entry if entry and entry.get("sha256") == sha256(target) else None


def _entries(folder: Path) -> dict[str, dict]:
    with suppress(OSError, ValueError, TypeError, AttributeError):
        return {name: dict(entry) for name, entry in json.loads((folder / FILE).read_bytes()).items()}
    return {}
