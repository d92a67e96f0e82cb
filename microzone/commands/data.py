"""Gets the public data that a study can use."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby
from pathlib import Path
from urllib.parse import urlsplit

from pydantic import BaseModel

from microzone.engine.job import Bar, Progress, silent
from microzone.errors import DownloadError
from microzone.folders import data_folder, folder_name
from microzone.inputs.job import open_job
from microzone.outputs.tables import write_csv
from microzone.readers.downloads import ledger, rasters, towns
from microzone.readers.downloads.client import Client, Unreachable, Watch
from microzone.readers.downloads.facilities import COLUMNS, fetch_facilities
from microzone.readers.downloads.files import arriving, fetch_pinned, is_intact
from microzone.readers.downloads.land_cover import fetch_land_cover, land_cover_tiles
from microzone.readers.downloads.landmarks import LandmarkSearch
from microzone.readers.downloads.listing import AreaSource, FileSet, Pinned, read_listing
from microzone.readers.osm import TAGS
from microzone.readers.places import INDIA_BOUNDS, Bounds
from microzone.readers.text import AnyPath
from microzone.results.content import ResultTable
from microzone.results.result import Record, Result
from microzone.study.bundled import COUNTRY
from microzone.study.load import load_study
from microzone.study.schema import Study

MARGIN_DEG = 0.03  # slopes and coarse pixels need ground beyond the wards
_BYTES_PER_SQUARE_DEG = {"vs30": 4 * 120**2, "elevation": 4 * 3600**2, "land_cover": 12_000**2}


def text_progress(progress: Progress) -> Bar:
    """For a caller that shows lines of text: one as each file starts to arrive, and one for each 20 MB."""

    def bar(name: str) -> AbstractContextManager[Watch]:
        steps: set[int] = set()

        def watch(done: int, total: int | None) -> None:
            if (step := done // 20_000_000) not in steps:
                steps.add(step)
                whole = f" of {total / 1e6:.0f}" if total else ""
                progress(f"Downloading {name}" + (f": {20 * step}{whole} MB" if step else ""))

        return nullcontext(watch)

    return bar


@dataclass(frozen=True, eq=False, kw_only=True)
class Fetched(Result):
    """The warning of a failure names the address, and where to put the file."""

    new: list[Path] = field(default_factory=list)
    present: list[Path] = field(default_factory=list)
    failed: list[Path] = field(default_factory=list)


def fetch_for(
    name_or_path: AnyPath,
    data_dir: AnyPath | None = None,
    *,
    population: bool = False,
    bar: Bar | None = None,
) -> Fetched:
    """Downloads what the study can use and the data folder lacks. A failure is a warning, not an error."""
    folder = data_folder(data_dir)
    study = load_study(name_or_path, folder)
    fetched = Fetched(kind="data fetch", name=study.name, record=Record())
    unreached: list[str] = []

    def get(target: Path, by_hand: str, download: Callable[[], None]) -> None:
        try:
            with (bar or text_progress(silent))(target.name) as client.watch:
                download()
            fetched.new.append(target)
        except DownloadError as error:
            fetched.failed.append(target)
            messages = unreached if isinstance(error, Unreachable) else fetched.record.warnings
            messages.append(f"{target.name} was not downloaded: {error}. By hand, save {by_hand} as {target}")

    with Client() as client:
        for _, file in _pinned(study, folder):
            if not (target := folder / file.path).exists():
                get(target, " or ".join(file.urls), partial(fetch_pinned, client, file, target))
                continue
            fetched.present.append(target)
            if not is_intact(file, target):
                fetched.record.warn(
                    f"{target} is not the published file, and was left as it is. Delete it to get that."
                )

        bounds = INDIA_BOUNDS if study.districts else _bounds(study, folder, fetched.failed)
        wanted = {}
        for layer, source, target in _areas(study, folder, population) if bounds else ():
            assert bounds
            if target.exists() and not _outgrown(target, bounds):
                fetched.present.append(target)
            else:
                wanted[layer] = target, _addresses(layer, source, bounds)
        landmarks = LandmarkSearch(client, [layer for layer in wanted if layer in TAGS])
        for layer, (target, urls) in wanted.items():
            assert bounds
            get(
                target,
                _by_hand(layer, urls),
                partial(_fetch_area, landmarks, layer, urls, bounds, target, fetched),
            )

        if unreached and not client.reached_any:
            others = (
                f" `microzone data list --addresses` has the other {len(unreached) - 1}."
                if unreached[1:]
                else ""
            )
            unreached = [f"There seems to be no network. {unreached[0]}.{others}"]
    fetched.record.warn(*unreached)
    return fetched


def _pinned(study: Study, folder: Path) -> Iterator[tuple[FileSet, Pinned]]:
    named = set(_paths(study))
    for file_set in read_listing().sets:
        for file in file_set.files:
            if file_set.always or (folder / file.path) in named:
                yield file_set, file


def _areas(study: Study, folder: Path, population: bool) -> Iterator[tuple[str, AreaSource, Path]]:
    named, area = set(_paths(study)), folder / (COUNTRY if study.districts else folder_name(study.name))
    for layer, source in read_listing().areas.items():
        omitted = not study.districts and getattr(study.layers, layer, True) is None
        if area / source.file in named or (population if layer == "population" else omitted):
            yield layer, source, area / source.file


@dataclass(frozen=True)
class Wanted:
    """A download that `fetch_for` would make."""

    what: str
    source: str
    licence: str
    hosts: list[str]
    size_bytes: int | None  # None if it is known only on arrival
    is_estimate: bool = False


def wanted_for(name_or_path: AnyPath, data_dir: AnyPath | None = None) -> list[Wanted]:
    """Asks nothing of the network. A raster's size is that of its pixels over the area, unpacked."""
    folder = data_folder(data_dir)
    study, found = load_study(name_or_path, folder), []
    lacking = [(group, file) for group, file in _pinned(study, folder) if not (folder / file.path).exists()]
    for group, pairs in groupby(lacking, key=lambda pair: pair[0]):
        files = [file for _, file in pairs]
        size = sum(file.size_bytes or 0 for file in files) or None
        hosts = _hosts(url for file in files for url in file.urls)
        found.append(Wanted(group.name, group.source, group.licence, hosts, size))
    absent = [folder / file.path for _, file in lacking]
    bounds = INDIA_BOUNDS if study.districts else _bounds(study, folder, absent)
    for layer, source, target in _areas(study, folder, population=False):
        if not target.exists() or (bounds and _outgrown(target, bounds)):
            square_deg = (bounds[2] - bounds[0]) * (bounds[3] - bounds[1]) if bounds else 0
            size = round(square_deg * _BYTES_PER_SQUARE_DEG.get(layer, 0)) or None
            found.append(Wanted(source.name, source.source, source.licence, _hosts([source.url]), size, True))
    return found


def _hosts(urls: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(urlsplit(url).netloc for url in urls))


def _paths(value: object) -> Iterator[Path]:
    """Every file that the study names."""
    if isinstance(value, Path):
        yield value
    elif isinstance(value, BaseModel) and getattr(value, "use", True):
        yield from _paths(vars(value))
    elif isinstance(value, dict | tuple | list):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _paths(part)


def _bounds(study: Study, folder: Path, failed: list[Path]) -> Bounds | None:
    """The wards and a margin, out to whole hundredths of a degree."""
    if study.layers.wards.path in failed and study.layers.wards.otherwise is None:
        return None
    # The other layers may need the very files that are about to be fetched.
    wards_only = study.model_copy(update={"layers": type(study.layers)(wards=study.layers.wards)})
    west, south, east, north = open_job(wards_only, folder).city.grid.lonlat_bounds
    low = (math.floor((edge - MARGIN_DEG) * 100) / 100 for edge in (west, south))
    high = (math.ceil((edge + MARGIN_DEG) * 100) / 100 for edge in (east, north))
    return next(low), next(low), next(high), next(high)


def _addresses(layer: str, source: AreaSource, bounds: Bounds) -> list[str]:
    tiles = {
        "elevation": rasters.elevation_tiles,
        "population": rasters.population_tiles,
        "land_cover": land_cover_tiles,
    }.get(layer)
    return [source.url.format(tile=tile) for tile in tiles(bounds)] if tiles else [source.url]


def _by_hand(layer: str, urls: list[str]) -> str:
    if layer == "towns":
        return f"a table of {', '.join(towns.COLUMNS)} from {urls[0]}"
    if layer in TAGS:
        return f"the {layer} from {urls[0]}, in GeoJSON,"
    if layer == "facilities":
        return f"a table of {', '.join(COLUMNS)} from {urls[0]}"
    return ("the raster in " if layer == "population" else "") + " merged with ".join(urls)


def _fetch_area(
    landmarks: LandmarkSearch, layer: str, urls: list[str], bounds: Bounds, target: Path, fetched: Fetched
) -> None:
    client = landmarks.client
    with arriving(target) as path:
        if layer in TAGS:
            path.write_text(landmarks.text(layer, urls[0], bounds), encoding="utf-8")
        elif layer == "land_cover":
            fetch_land_cover(client, urls, bounds, path)
        elif layer == "facilities":
            write_csv(ResultTable(COLUMNS, fetch_facilities(client, urls[0], bounds)), path)
        elif layer == "towns":
            rows = towns.fetch_towns(client, urls[0], path.with_name("towns.zip"))
            write_csv(ResultTable(towns.COLUMNS, rows), path)
        elif layer == "elevation":
            for url in rasters.fetch_elevation(client, urls, bounds, path):
                fetched.record.warn(f"There is no tile {url}, as for open sea. That part has no elevation.")
        elif layer == "population":
            rasters.fetch_population(client, urls, bounds, path)
        else:
            rasters.fetch_vs30(client, urls[0], bounds, path)
    ledger.note(target, bounds, urls)


def _outgrown(target: Path, bounds: Bounds) -> bool:
    """Whether we cut the file for wards that have since grown. The user's own is never replaced."""
    if not (entry := ledger.entry_of(target)):
        return False
    west, south, east, north = entry["bounds"]
    slack = MARGIN_DEG / 2
    return max(west - bounds[0], south - bounds[1], bounds[2] - east, bounds[3] - north) > slack
