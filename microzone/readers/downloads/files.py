"""Downloads that appear whole and checked, or not at all."""

import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from microzone.errors import DownloadError, InputError
from microzone.readers.downloads.client import MOST_BYTES, Client, Unreachable
from microzone.readers.downloads.listing import Pinned
from microzone.readers.text import sha256

_SCRATCH = ".microzone-download-"
_ABANDONED_S = 86_400


@contextmanager
def arriving(target: Path) -> Iterator[Path]:
    """Yields a path to write, in a scratch folder on the same disk. It becomes `target` if all goes well."""
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        for scratch in target.parent.glob(f"{_SCRATCH}*"):  # a killed download could not clear its own
            with suppress(OSError):
                if time.time() - scratch.stat().st_mtime > _ABANDONED_S:
                    shutil.rmtree(scratch)
        # Not by tempfile: on Windows a file made in its folders stays private to one account when moved.
        folder = target.with_name(_SCRATCH + uuid.uuid4().hex[:8])
        folder.mkdir()
        try:
            yield folder / target.name
            (folder / target.name).replace(target)
        finally:
            shutil.rmtree(folder, ignore_errors=True)
    except InputError as error:
        raise DownloadError(f"what arrived is unusable ({str(error).partition(': ')[2]})") from None
    except OSError as error:
        raise DownloadError(f"it could not be written ({error.strerror or error})") from None


def fetch_pinned(client: Client, file: Pinned, target: Path) -> None:
    """Tries each address in turn. A provider that blocks one may cut the line, or send a page of its own."""
    failures: list[DownloadError] = []
    for url in file.urls:
        try:
            return _fetch_from(client, url, file, target)
        except DownloadError as error:
            failures.append(error)
    kind = Unreachable if all(isinstance(error, Unreachable) for error in failures) else DownloadError
    raise kind("; at another address, ".join(dict.fromkeys(map(str, failures))))


def _fetch_from(client: Client, url: str, file: Pinned, target: Path) -> None:
    with arriving(target) as path:
        with path.open("wb") as sink:
            client.save(url, sink, most_bytes=2 * (file.size_bytes or MOST_BYTES // 20))
        if not is_intact(file, path):
            proof = "its hash is wrong" if file.sha256 else f"it does not hold {file.wards} wards"
            raise DownloadError(f"what arrived is not the published file: {proof}")


def is_intact(file: Pinned, path: Path) -> bool:
    if file.sha256:
        return sha256(path) == file.sha256
    from microzone.readers.vector import read_vector

    try:
        return len(set(read_vector(path, kinds=["polygon"]).table.ids(file.id))) == file.wards
    except InputError:
        return False
