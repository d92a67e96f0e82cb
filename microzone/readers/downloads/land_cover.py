"""A study's area, cut from ESA WorldCover."""

import math
from pathlib import Path

import numpy as np
import rasterio
from affine import Affine

from microzone.errors import DownloadError
from microzone.readers.downloads.client import Client, NotFound
from microzone.readers.downloads.geotiff import open_remote, save_geotiff
from microzone.readers.places import Bounds

MOST_PIXELS = 100_000_000  # a larger area keeps one pixel in so many

_TILE_DEG = 3
_NO_DATA = 0


def land_cover_tiles(bounds: Bounds) -> list[str]:
    """Each is named by its south-west corner.

    >>> land_cover_tiles((77.4, 11.8, 77.8, 13.2))
    ['N09E075', 'N12E075']
    """
    west, south, east, north = (_TILE_DEG * math.floor(edge / _TILE_DEG) for edge in bounds)
    return [
        f"{'N' if lat >= 0 else 'S'}{abs(lat):02}{'E' if lon >= 0 else 'W'}{abs(lon):03}"
        for lat in range(south, north + 1, _TILE_DEG)
        for lon in range(west, east + 1, _TILE_DEG)
    ]


def fetch_land_cover(client: Client, urls: list[str], bounds: Bounds, path: Path) -> list[str]:
    """Returns the addresses that had no tile, as the open sea has none."""
    classes, transform, absent = np.zeros((0, 0), np.uint8), Affine.identity(), []
    for url in urls:
        try:
            with open_remote(client, url) as tile:
                if not classes.size:
                    classes, transform = _blank(tile.transform, bounds)
                _paste(tile, classes, transform)
        except NotFound:
            absent.append(url)
            if absent == urls:
                raise
    if not classes.any():
        raise DownloadError("it has no data for this area")
    save_geotiff(classes, transform, _NO_DATA, path)
    return absent


def _blank(tile: Affine, bounds: Bounds) -> tuple[np.ndarray, Affine]:
    west, south, east, north = bounds
    step = 2 ** max(
        math.ceil(math.log((east - west) * (north - south) / -tile.determinant / MOST_PIXELS, 4)), 0
    )
    across, down = step * tile.a, step * tile.e
    west, north = west - (west - tile.c) % across, north - (north - tile.f) % down
    shape = math.ceil((south - north) / down), math.ceil((east - west) / across)
    return np.full(shape, _NO_DATA, np.uint8), Affine(across, 0, west, 0, down, north)


def _paste(tile: rasterio.DatasetReader, classes: np.ndarray, at: Affine) -> None:
    west, south, east, north = tile.bounds
    left, right = np.clip(np.rint((np.array([west, east]) - at.c) / at.a), 0, classes.shape[1]).astype(int)
    top, bottom = np.clip(np.rint((np.array([north, south]) - at.f) / at.e), 0, classes.shape[0]).astype(int)
    if left < right and top < bottom:
        window = tile.window(at.c + left * at.a, at.f + bottom * at.e, at.c + right * at.a, at.f + top * at.e)
        window = window.round_offsets(pixel_precision=3).round_lengths()
        classes[top:bottom, left:right] = tile.read(1, window=window, out_shape=(bottom - top, right - left))
