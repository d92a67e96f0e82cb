"""GeoTIFFs in longitude and latitude: opened on a server or on disk, and saved."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from affine import Affine

from microzone.errors import DownloadError
from microzone.readers.downloads.client import Client

_BLOCK_BYTES = 262_144


class _RemoteFile(io.BytesIO):
    """A file that GDAL reads through our client, and so with our proxies, retries and messages."""

    def __init__(self, remote: "_Remote") -> None:
        super().__init__()
        self._remote, self._at = remote, 0

    def seek(self, offset: int, whence: int = 0, /) -> int:
        self._at = offset + (0, self._at, self._remote.size)[whence]
        return self._at

    def tell(self) -> int:
        return self._at

    def read(self, size: int | None = -1, /) -> bytes:
        stop = self._remote.size if size is None or size < 0 else min(self._at + size, self._remote.size)
        data = self._remote.read(self._at, stop)
        self._at += len(data)
        return data


class _Remote:
    def __init__(self, client: Client, url: str) -> None:
        self._client, self._url = client, url
        first, self.size = client.part(url, 0, _BLOCK_BYTES)
        self._blocks = {0: first}
        self.failure: BaseException | None = None

    def open(self, name: str, mode: str = "rb") -> _RemoteFile:
        if name != "remote.tif":  # GDAL looks for files beside it
            raise FileNotFoundError(name)
        return _RemoteFile(self)

    def read(self, start: int, stop: int) -> bytes:
        blocks = range(start // _BLOCK_BYTES, -(-stop // _BLOCK_BYTES))
        try:
            for block in blocks:
                if block not in self._blocks and not self.failure:
                    at = block * _BLOCK_BYTES
                    self._blocks[block] = self._client.part(self._url, at, at + _BLOCK_BYTES)[0]
                    self._client.watch(sum(map(len, self._blocks.values())), None)
        except (DownloadError, KeyboardInterrupt) as error:  # neither can be raised through GDAL
            self.failure = error
        if self.failure:
            return b""
        joined, skipped = b"".join(self._blocks[block] for block in blocks), start % _BLOCK_BYTES
        return joined[skipped : skipped + max(stop - start, 0)]


@contextmanager
def open_remote(client: Client, url: str) -> Iterator[Any]:
    remote = _Remote(client, url)
    try:
        with open_geotiff("remote.tif", opener=remote.open) as dataset:
            yield dataset
    finally:
        if remote.failure:
            raise remote.failure


@contextmanager
def open_geotiff(path: str | Path, **options: Any) -> Iterator[Any]:
    try:
        with rasterio.open(path, driver="GTiff", **options) as dataset:
            if not (
                dataset.crs and dataset.crs.is_geographic and dataset.transform.a > 0 > dataset.transform.e
            ):
                raise DownloadError("what arrived is not a raster in longitude and latitude")
            yield dataset
    except rasterio.errors.RasterioError:
        raise DownloadError("what arrived is not a whole GeoTIFF") from None


def save_geotiff(pixels: np.ndarray, transform: Affine, no_data: float, path: Path) -> None:
    """It is built in memory, because GDAL does not always report a full disk."""
    height, width = pixels.shape
    layout = width, height, 1, "EPSG:4326", transform, pixels.dtype.name, no_data
    with rasterio.MemoryFile() as memory:
        with memory.open("GTiff", *layout, tiled=True, compress="deflate") as file:
            file.write(pixels, 1)
        path.write_bytes(memory.read())
