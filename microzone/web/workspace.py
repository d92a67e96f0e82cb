"""What the page can name: studies, drafts and results, each by a key from here and never by a path."""

import secrets
import shutil
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from microzone.commands.compose import STUDY_FILE
from microzone.commands.data import fetch_for, text_progress, wanted_for
from microzone.commands.deliver import deliver
from microzone.commands.library import RESULTS, Draft, extend_city, save_weights, saved_studies
from microzone.commands.run import run
from microzone.engine.cache import Cache
from microzone.errors import InputError, suggest
from microzone.folders import WORKFLOWS, data_folder, folder_name, studies_folder
from microzone.outputs.webmap.data import map_data
from microzone.readers.text import AnyPath
from microzone.results.result import MapResult
from microzone.study.bundled import COUNTRY, bundled_names
from microzone.study.load import find_study
from microzone.study.toml_file import parse_toml
from microzone.web.remedies import for_page
from microzone.web.studies import Asked, OpenStudy
from microzone.web.tasks import progress

KEPT_RESULTS = 12
KEPT_DRAFTS = 20
_SAVED = "saved:"


class Workspace:
    """One thread at a time may do work here."""

    def __init__(
        self, studies: Sequence[AnyPath] = (), data_dir: AnyPath | None = None, library: AnyPath | None = None
    ) -> None:
        self.data_dir, self.library = data_dir, studies_folder(library)
        self._open: dict[str, OpenStudy] = {}
        for opened in (OpenStudy(find_study(name), data_dir) for name in studies or _bundled_cities()):
            key = folder_name(opened.study.name)
            if key in self._open:
                key += f"-{len(self._open) + 1}"
            self._open[key] = opened
        self.studies = [(key, opened.study.name) for key, opened in self._open.items()]
        self._paths = {COUNTRY: find_study(COUNTRY)} | {key: each.path for key, each in self._open.items()}
        self._results: dict[str, Callable[[], MapResult]] = {}  # made again, from the cache, to be saved
        self._drafts: dict[str, Draft] = {}
        self._scratch = tempfile.TemporaryDirectory(prefix="microzone-", ignore_cleanup_errors=True)

    def close(self) -> None:
        self._scratch.cleanup()

    def saved(self) -> list[tuple[str, str, str]]:
        """The key, name and folder of each saved study. One that is broken says why when it is opened."""
        found = []
        for path in saved_studies(self.library):
            name = path.parent.name
            with suppress(InputError, OSError):
                name = str(parse_toml(path)[1].get("name", name))
            found.append((_key(path), name, str(path.parent)))
        return found

    def city(self, key: str) -> dict[str, Any]:
        opened = self._study(key)
        own = {"file": None if opened.is_bundled else str(opened.path.absolute())}
        return opened.describe() | own | {"saved": key.startswith(_SAVED)}

    def scenario(self, key: str, event: Asked) -> dict[str, Any]:
        return self._keep(key, partial(self._study(key).scenario, event))

    def zones(self, key: str, weights: Mapping[str, float] | None) -> dict[str, Any]:
        return self._keep(key, partial(self._study(key).zones, weights))

    def run(self, key: str) -> dict[str, Any]:
        """Writes a saved study's results beside it."""
        out = self._saved_path(key).with_name(RESULTS)
        run(self._path(key), out, data_dir=self.data_dir, progress=progress)
        return {"folder": str(out)}

    def save_weights(self, key: str, weights: Mapping[str, float]) -> dict[str, Any]:
        """A bundled city is left as it is, and gets a saved study that extends it."""
        opened = self._study(key)
        opened.zones(weights)  # so that weights which cannot be used are not kept
        path = extend_city(opened.path.stem, self.library) if opened.is_bundled else opened.path
        save_weights(path, weights, self.data_dir)
        self._open.pop(key)
        return {"study": _key(path) if opened.is_bundled else key, "file": str(path.absolute())}

    def wanted(self, key: str) -> dict[str, Any]:
        downloads = [asdict(each) for each in wanted_for(self._path(key), self.data_dir)]
        return {"folder": str(data_folder(self.data_dir)), "downloads": downloads}

    def fetch(self, key: str) -> dict[str, Any]:
        try:
            fetched = fetch_for(self._path(key), self.data_dir, bar=text_progress(progress))
        finally:
            self._open.clear()
        return {"new": len(fetched.new), "failed": len(fetched.failed), "warnings": fetched.record.warnings}

    def new_draft(self, key: str | None) -> str:
        """An empty draft, or one that starts from a saved study."""
        Path(self._scratch.name).mkdir(mode=0o700, exist_ok=True)
        draft = Draft(Path(self._scratch.name), self._saved_path(key).parent if key else None)
        if len(self._drafts) >= KEPT_DRAFTS:
            shutil.rmtree(self._drafts.pop(next(iter(self._drafts))).folder.parent, ignore_errors=True)
        self._drafts[name := f"draft:{secrets.token_hex(8)}"] = draft
        return name

    def draft(self, name: str) -> Draft:
        if name not in self._drafts or not self._drafts[name].folder.is_dir():
            raise InputError("The files given on this page are no longer kept. Load the page again.")
        return self._drafts[name]

    def save(self, name: str) -> dict[str, Any]:
        path = self.draft(name).save(self.library)
        self._open.pop(_key(path), None)
        return {"study": _key(path), "folder": str(path.parent)}

    def archive(self, key: str, scratch: Path) -> Path:
        """A result's whole folder, zipped, inside `scratch`."""
        name = self._write(key, scratch, None).name
        return Path(shutil.make_archive(str(scratch / name), "zip", scratch, name))

    def brief(self, key: str, scratch: Path) -> Path:
        folder = self._write(key, scratch, "report")
        if not (folder / "brief.pdf").is_file():
            raise InputError("Only an earthquake has a brief. The zones' report is in their folder.")
        return (folder / "brief.pdf").rename(scratch / f"{folder.name}-brief.pdf")

    def _write(self, key: str, scratch: Path, outputs: str | None) -> Path:
        if key not in self._results:
            raise InputError("That result is no longer kept. Run it again.")
        result = self._results[key]()
        folder = scratch / f"{folder_name(result.name)}-{result.kind}"
        deliver(lambda: result, folder, outputs, progress=progress)
        return folder

    def _path(self, key: str) -> Path:
        if key in self._drafts:
            return self.draft(key).folder / STUDY_FILE
        paths = self._paths | {_key(path): path for path in saved_studies(self.library)}
        if key not in paths:
            raise InputError(f"There is no study {key!r} here. {suggest(key, paths)}")
        return paths[key]

    def _saved_path(self, key: str) -> Path:
        if not key.startswith(_SAVED):
            raise InputError(f"{key!r} is not one of the studies saved in {self.library}.")
        return self._path(key)

    def _study(self, key: str) -> OpenStudy:
        if key not in self._open or not self._open[key].is_current:
            self._open[key] = OpenStudy(find_study(self._path(key)), self.data_dir)
        return self._open[key]

    def _keep(self, study: str, make: Callable[[], MapResult]) -> dict[str, Any]:
        key, result = secrets.token_hex(8), make()
        progress("Drawing the map")
        self._results = dict([*self._results.items(), (key, make)][-KEPT_RESULTS:])
        data = map_data(result)
        for part in ("findings", "warnings"):
            data[part] = [for_page(text, study.startswith(_SAVED)) for text in data[part]]
        Cache().prune()
        event = result.record.figures.get("event")
        figures = event and {name: event[name] for name in ("magnitude", "depth_km", "lon", "lat")}
        return {"result": key, "map": data, "earthquake": figures}


def _bundled_cities() -> list[str]:
    """A bundled study that extends another is an example of the format, and not a city."""
    return [name for name in bundled_names() if "extends" not in parse_toml(WORKFLOWS / f"{name}.toml")[1]]


def _key(path: Path) -> str:
    return _SAVED + path.parent.name
