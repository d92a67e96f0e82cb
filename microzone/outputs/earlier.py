"""What a folder already holds, and whether a new result may take its place."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path
from typing import Any

from microzone.errors import OutputError
from microzone.folders import folder_name

_COMMANDS = {
    "study": "run",
    "batch": "scenario",
    "sweep": "simulate",
}  # other kinds bear their command's name
_OF_A_CITY = ("study", "scenario", "batch", "hazard")
# Some results of version 0.1.0 do not state their kind.
_TELLING_FILES = {
    "catalogue.png": "catalogue",
    "ranking.csv": "gmpe rank",
    "model.toml": "gmpe fit",
    "response.png": "site-response",
    "section.csv": "section",
    "motion.png": "simulate",
    "records.csv": "sweep",
}
_ELSEWHERE = "Name another folder with --out, or delete that one if you no longer need it."


@dataclass(frozen=True)
class Identity:
    """What tells one result from another. Whatever is not known is left empty."""

    kind: str
    city: str = ""
    title: str = ""  # the earthquake, or the file that was analysed
    centre: tuple[float, float] | None = None  # of its map, in degrees

    @classmethod
    def of(cls, summary: Mapping[str, Any]) -> "Identity":
        """From the keys of summary.json."""
        kind, name = str(summary["kind"]), str(summary.get("name", ""))
        city = name if kind in _OF_A_CITY else str(summary.get("city", ""))
        title = str(summary.get("subtitle", "" if kind in _OF_A_CITY else name))
        return cls(kind, city, title, _centre(summary["grid"]) if "grid" in summary else None)

    @property
    def command(self) -> str:
        return _COMMANDS.get(self.kind, self.kind)


def _centre(grid: Mapping[str, Any]) -> tuple[float, float]:
    from microzone.grid.cells import Grid

    keys = ("epsg", "west_m", "north_m", "cell_size_m", "rows", "cols")
    west, south, east, north = Grid(*(grid[key] for key in keys)).lonlat_bounds
    return (west + east) / 2, (south + north) / 2


def summary_in(folder: Path) -> dict[str, Any]:
    """Empty if there is none that can be read."""
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads((folder / "summary.json").read_bytes()))
    return {}


def identity_of(folder: Path) -> Identity | None:
    with suppress(LookupError, TypeError, ValueError, RuntimeError):
        return Identity.of(summary_in(folder))
    return next((Identity(kind) for name, kind in _TELLING_FILES.items() if (folder / name).exists()), None)


def refuse_another(folder: Path, new: Identity) -> None:
    """Only the same command, for the same city, may replace a result."""
    if (held := identity_of(folder)) is None:
        return
    if held.command != new.command:
        whose = f"of `microzone {held.command}`, and this is `microzone {new.command}`"
    elif held.city and new.city and folder_name(held.city) != folder_name(new.city):
        whose = f"for {held.city!r}, and this one is for {new.city!r}"
    elif new.kind == "study" and held.centre and new.centre and _apart(held.centre, new.centre):
        whose = "for a place of the same name at {1:.1f}°N {0:.1f}°E, far from this one".format(*held.centre)
    else:
        return
    raise OutputError(f"{folder} holds a result {whose}, so it is left alone. {_ELSEWHERE}")


def _apart(one: tuple[float, float], other: tuple[float, float]) -> bool:
    return max(abs(one[0] - other[0]), abs(one[1] - other[1])) > 0.5


def scenario_folder(usual: Path, asked: Mapping[str, Any]) -> Path:
    """The default folder of an earthquake that is given by its figures, or by a file that holds its id. The
    usual name may leave out what tells it from the earthquake already there, and it then grows longer."""
    depth = f"{str(asked.get('depth_km', 'other')).removesuffix('.0')} km"
    longer = f"{usual.name}-{folder_name(str(asked['id']) if set(asked) == {'id'} else depth)}"
    names = chain([usual.name, longer], (f"{longer}-{number}" for number in count(2)))

    def is_free(folder: Path) -> bool:
        figures = summary_in(folder).get("figures", {})
        if "event_asked" in figures:
            return figures["event_asked"] == asked
        return all(figures.get("event", {}).get(key, value) == value for key, value in asked.items())

    return next(filter(is_free, map(usual.with_name, names)))


def refuse_input(folder: Path, path: Path) -> None:
    """A link in the folder counts too, wherever it leads."""
    target = folder.resolve()
    if any(place.is_relative_to(target) for place in (path.resolve(), path.parent.resolve())):
        raise OutputError(
            f"{folder} holds {path.name}, which this run reads, so the result cannot take its place. "
            f"Name another folder with --out, such as {folder / 'results'}."
        )
