"""The list of downloads in layers/downloads.toml."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass

from microzone.folders import LAYERS

LIST = LAYERS / "downloads.toml"

_ON_GITHUB = re.compile(r"raw\.githubusercontent\.com/([^/]+/[^/]+)/([0-9a-f]{40})/")


@dataclass(frozen=True)
class Pinned:
    """A file that is the same for everybody. It is checked by its hash, or else by its count of wards."""

    path: str
    url: str
    sha256: str = ""
    size_bytes: int | None = None
    wards: int = 0
    id: str = ""
    mirrors: Sequence[str] = ()

    @property
    def urls(self) -> list[str]:
        """In the order to try. Some providers block GitHub, whose files jsDelivr also serves."""
        copy = _ON_GITHUB.sub(r"cdn.jsdelivr.net/gh/\1@\2/", self.url)
        return list(dict.fromkeys([self.url, copy, *self.mirrors]))


@dataclass(frozen=True)
class FileSet:
    name: str
    source: str
    licence: str
    files: tuple[Pinned, ...]
    always: bool = False


@dataclass(frozen=True)
class AreaSource:
    """A world-wide data set, of which a study takes its own area."""

    name: str
    file: str
    source: str
    licence: str
    url: str


@dataclass(frozen=True)
class Listing:
    sets: tuple[FileSet, ...]
    areas: dict[str, AreaSource]  # by the layer that each one serves
    earthquakes_url: str


def read_listing() -> Listing:
    table = tomllib.loads(LIST.read_text(encoding="utf-8"))
    sets = []
    for entry in table["set"]:
        files = tuple(Pinned(**file) for file in entry.pop("file"))
        sets.append(FileSet(files=files, **entry))
    areas = {layer: AreaSource(**entry) for layer, entry in table["area"].items()}
    return Listing(tuple(sets), areas, table["service"]["earthquakes"])
