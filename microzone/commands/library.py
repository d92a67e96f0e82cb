"""The folder of saved studies, and the drafts that become them."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from microzone.commands.compose import STUDY_FILE, Composed, Edits, compose_study
from microzone.commands.init import draft_study, save_study
from microzone.errors import InputError, OutputError
from microzone.folders import folder_name
from microzone.inputs.proposals import InitOptions
from microzone.readers.text import AnyPath
from microzone.study.editing import table_in, with_keys
from microzone.study.load import load_study, override
from microzone.study.toml_file import parse_toml

RESULTS = "results"
MOST_PARTS = 20
# These go with another file, which is the one that a study names.
_SIDE_FILES = {".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".qpj", ".qmd", ".xml", ".ovr", ".tfw"}
_SIDE_FILES |= {".dat", ".id", ".map", ".ind", ".mid", ".hdr"}
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.I)


def plain_name(name: str) -> str:
    r"""A name that is one file on every system, and can lead nowhere else.

    >>> plain_name("../x.csv"), plain_name("C:\\a\\<script>.shp"), plain_name(".."), plain_name("NUL.csv")
    ('x.csv', '_script_.shp', 'file', '_NUL.csv')
    """
    last = re.sub(r'[<>:"|?*\x00-\x1f\x7f]', "_", re.split(r"[/\\]", name)[-1]).strip(". ")
    last = last.encode(errors="replace")[-200:].decode(errors="ignore") or "file"
    return f"_{last}" if _DEVICES.match(last) else last


def saved_studies(library: Path) -> list[Path]:
    return sorted(library.glob(f"[!.]*/{STUDY_FILE}"))


@contextmanager
def _writing(place: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(
            f"{place} could not be written: {error.strerror or error}. Free some space, or start again with "
            "another folder: microzone serve --studies FOLDER"
        ) from None


def _new_folder(parent: Path, name: str, avoid: Path | None = None) -> Path:
    parent.mkdir(parents=True, exist_ok=True)
    names = (f"{name}-{number}" if number > 1 else name for number in count(1))
    free = next(n for n in names if not any(os.path.lexists(each / n) for each in (parent, avoid or parent)))
    (parent / free).mkdir()
    return parent / free


def _rewrite(path: Path, text: str) -> None:
    with _writing(path), tempfile.TemporaryDirectory(dir=path.parent, prefix=".") as scratch:
        (Path(scratch) / path.name).write_text(text, encoding="utf-8")
        shutil.copymode(path, Path(scratch) / path.name)
        (Path(scratch) / path.name).replace(path.resolve())


class Draft:
    """A study in the making, in a scratch folder. Nothing of the user's changes until it is saved."""

    def __init__(self, scratch: Path, home: Path | None = None) -> None:
        self.home, self.saved = home, parse_toml(home / STUDY_FILE)[0] if home else ""
        self.files: dict[str, Path | None] = {}
        self.given: dict[str, str] = {}  # by role, the file's name as it was given
        self.composed: Composed | None = None
        with _writing(scratch):
            self.folder = Path(tempfile.mkdtemp(dir=scratch)) / "My city"
            if home:
                shutil.copytree(home, self.folder, ignore=shutil.ignore_patterns(RESULTS, ".*"))
            self.folder.mkdir(exist_ok=True)
        self.arrivals = self.folder.with_name("arrivals")

    def arrival(self, name: str) -> Path:
        """Where a file waits until it is given a role."""
        self.arrivals.mkdir(exist_ok=True)
        return self.arrivals / plain_name(name)

    def take(self, role: str, names: Sequence[str]) -> None:
        """The files that have arrived under these names serve for `role`. With no names, none does."""
        main = [name for name in names if Path(name).suffix.lower() not in _SIDE_FILES]
        main = main or [name for name in names if Path(name).suffix.lower() in (".dbf", ".xml", ".dat")][:1]
        if names and len(main) != 1:
            raise InputError(
                "Choose one file here, or the parts of one Shapefile together: .shp, .shx, .dbf and .prj."
            )
        if not all(self.arrival(name).is_file() for name in names):
            raise InputError("The file did not arrive whole. Choose it again.")
        with _writing(self.folder):
            if earlier := self.files.get(role):
                shutil.rmtree(earlier.parent)
            self.files[role], self.composed = None, None
            self.given.pop(role, None)
            if names:
                place = _new_folder(self.folder, role, self.home)
                for part in {self.arrival(name) for name in names}:
                    part.rename(place / part.name)
                self.files[role], self.given[role] = place / plain_name(main[0]), main[0]

    def read(
        self,
        chosen: Mapping[str, Mapping[str, str]],
        name: str | None,
        cell_size_m: float | None,
        data_dir: AnyPath | None,
        seismic_zone: str | None = None,
    ) -> Composed:
        self.composed = None
        edits = Edits(self.files, chosen, self.saved, name, cell_size_m, seismic_zone)
        self.composed = compose_study(self.folder, edits, data_dir)
        return self.composed

    def save(self, library: Path) -> Path:
        """A new study gets a folder of its own, even if another has its name. Returns the study file."""
        if not (self.composed and self.composed.job and self.composed.is_ready):
            raise InputError("The study is not ready. Correct the problems that are shown beside its files.")
        text, is_new = self.composed.text, self.home is None
        if self.home and parse_toml(self.home / STUDY_FILE)[0] != self.saved:
            raise InputError(
                "It was changed elsewhere while it was open here, so it is left alone. Load this page again.",
                file=self.home / STUDY_FILE,
            )
        with _writing(self.home or library):
            home = self.home or _new_folder(library, folder_name(self.composed.job.study.name))
            for path in filter(None, self.files.values()):
                shutil.copytree(path.parent, home / path.parent.name)
        if is_new:
            save_study(text, home / STUDY_FILE)
        elif text != self.saved:
            _rewrite(home / STUDY_FILE, text)
        self.home, self.saved, self.files = home, text, {}
        return home / STUDY_FILE


def extend_city(city: str, library: Path) -> Path:
    """A study of the user's own that is, so far, the same as a bundled one."""
    with _writing(library):
        folder = _new_folder(library, folder_name(city))
    save_study(draft_study(city, folder, InitOptions()).summary["text"], folder / STUDY_FILE)
    return folder / STUDY_FILE


def save_weights(path: Path, weights: Mapping[str, float], data_dir: AnyPath | None = None) -> None:
    """They take the place of whatever set the weights before."""
    override(load_study(path, data_dir), {"index": {"weights": dict(weights)}}, "weights")
    text = with_keys(parse_toml(path)[0], "index", {"weights": dict(weights), "rank": None, "pairwise": None})
    for theme in table_in(text, "index.themes"):
        text = with_keys(text, f"index.themes.{theme}", {"weight": None})
    _rewrite(path, text)
