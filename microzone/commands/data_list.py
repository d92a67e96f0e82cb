"""`microzone data list`: what a data folder holds."""

from dataclasses import dataclass

from microzone.errors import InputError
from microzone.folders import data_folder
from microzone.readers.downloads import ledger
from microzone.readers.downloads.files import is_intact
from microzone.readers.downloads.listing import read_listing
from microzone.readers.text import AnyPath


@dataclass(frozen=True)
class Holding:
    path: str
    status: str
    size_bytes: int
    what: str
    source: str
    licence: str
    url: str


def holdings(data_dir: AnyPath | None = None) -> list[Holding]:
    """Every download, present or not, and the files that were put beside them."""
    folder, listing = data_folder(data_dir), read_listing()
    if folder.is_file():
        raise InputError("This is a file. --data-dir names the folder of downloads.", file=folder)
    found = []
    for group in listing.sets:
        for file in group.files:
            status, size_bytes = "missing", file.size_bytes or 0
            if (path := folder / file.path).is_file():
                status, size_bytes = "present" if is_intact(file, path) else "changed", path.stat().st_size
            found.append(
                Holding(file.path, status, size_bytes, group.name, group.source, group.licence, file.url)
            )
    for source in listing.areas.values():
        credit = source.name, source.source, source.licence, source.url
        ours = list(filter(ledger.entry_of, sorted(folder.glob(f"*/{source.file}"))))
        for path in ours:
            found.append(
                Holding(path.relative_to(folder).as_posix(), "present", path.stat().st_size, *credit)
            )
        if not ours:
            found.append(Holding(f"<study>/{source.file}", "missing", 0, *credit))
    known = {folder / file.path for file in found}
    for path in sorted(set(folder.glob("[!.]*/[!.]*")) - known):
        if path.is_file() and path.name != ledger.FILE:
            name = path.relative_to(folder).as_posix()
            found.append(Holding(name, "by hand", path.stat().st_size, "", "Not known", "Not known", ""))
    return found
