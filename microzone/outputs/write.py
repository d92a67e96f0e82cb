"""A result, written into a folder. Each writer is imported only when its file is asked for."""

import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from microzone.errors import OutputError
from microzone.folders import ADDRESS_SIGNS
from microzone.outputs.choices import EXPORTS, parse_outputs
from microzone.outputs.summary import write_summary
from microzone.outputs.tables import table_of, write_csv
from microzone.results.content import Panels
from microzone.results.result import MapResult, Result

if TYPE_CHECKING:
    from microzone.outputs.geotiff import Keep


def write_result(
    result: Result,
    folder: Path,
    outputs: str | Iterable[str] | None = None,
    *,
    workers: int | None = None,
    keep: "Keep | None" = None,
    progress: Callable[[str], None] | None = None,
) -> list[str]:
    """Returns the files written, by their paths within the folder. What a writer had to coarsen or leave
    out joins `result.record.warnings`."""
    chosen, folder = parse_outputs(outputs), Path(folder)
    if set(ADDRESS_SIGNS) & (set(str(folder.absolute())) - set(tempfile.gettempdir())):
        with tempfile.TemporaryDirectory() as plain:
            files = write_result(result, Path(plain), chosen, workers=workers, keep=keep, progress=progress)
            for written in Path(plain).iterdir():
                (shutil.copytree if written.is_dir() else shutil.copy)(written, folder / written.name)
        return files

    @contextmanager
    def writing(what: str) -> Iterator[None]:
        if progress:
            progress(f"Writing {what}")
        try:
            yield
        except Exception as error:
            if not _from_disk(error):
                raise
            reason = getattr(error, "strerror", None) or error
            raise OutputError(
                f"Could not write {what}: {reason}. Check that the disk has room and that you may write "
                "there, or choose another folder with --out."
            ) from error

    with writing("the tables"):
        folder.mkdir(parents=True, exist_ok=True)
        wards = {"wards": table_of(result.wards)} if isinstance(result, MapResult) else {}
        for stem, table in (wards | result.record.tables).items():
            _write_file(partial(write_csv, table), folder / f"{stem}.csv")
        for name, content in result.files.items():
            _write_file(content, folder / name)
    if isinstance(result, MapResult):
        _write_maps(result, folder, chosen, writing, workers, keep)
    with writing("summary.json"):
        files = [path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()]
        write_summary(result, folder / "summary.json", [file for file in files if file != "summary.json"])
    return sorted({*files, "summary.json"})


def _write_file(content: str | Panels | Callable[[Path], object], path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    if isinstance(content, str):
        path.write_text(content, encoding="utf-8")
    elif isinstance(content, Panels):
        from microzone.outputs.charts.picture import save_charts

        save_charts(content, path)
    else:
        content(path)


def _write_maps(
    result: MapResult,
    folder: Path,
    chosen: frozenset[str],
    writing: Callable[[str], AbstractContextManager[None]],
    workers: int | None,
    keep: "Keep | None",
) -> None:
    if "rasters" in chosen:
        from microzone.outputs.geotiff import write_rasters

        with writing(f"{len(result.listed)} rasters"):
            (folder / "rasters").mkdir(exist_ok=True)
            write_rasters(result.listed, result.grid, folder / "rasters", workers, keep)
    if "gpkg" in chosen:
        from microzone.outputs.geopackage import GEOPACKAGE, write_geopackage

        with writing(GEOPACKAGE):
            write_geopackage(result, folder / GEOPACKAGE)
    if chosen & {"rasters", "gpkg"}:
        from microzone.outputs.qgis.files import write_qgis

        with writing("the QGIS project" if "qgis" in chosen else "the styles"):
            write_qgis(result, folder, chosen)
    for name in (name for name in EXPORTS if name in chosen):
        from microzone.outputs.exports import export

        with writing(f"the {name} export"):
            export(result, name, folder / "exports")
    if "map" in chosen:
        from microzone.outputs.webmap.page import write_map

        with writing("map.html"):
            write_map(result, folder / "map.html")
    if "report" in chosen:
        from microzone.outputs.report.documents import write_documents

        with writing("the report"):
            write_documents(result, folder)


def _from_disk(error: Exception) -> bool:
    """GDAL and SQLite each report a full disk in a class of their own."""
    library = type(error).__module__.partition(".")[0]
    return isinstance(error, OSError) or library in ("rasterio", "pyogrio", "sqlite3")
