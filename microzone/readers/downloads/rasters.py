"""A study's area, cut from world-wide rasters."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from affine import Affine

from microzone.errors import DownloadError
from microzone.readers.archive import members, open_zip, unpack
from microzone.readers.downloads.client import Client, NotFound
from microzone.readers.downloads.geotiff import open_geotiff, open_remote, save_geotiff
from microzone.readers.places import Bounds

MOST_PIXELS = 150_000_000  # about 3 degrees square of elevation

_WATER_AND_ICE = (600, 601, 602, 603)  # codes in the USGS mosaic
_GHS_WEST = -180.0079
_GHS_NORTH = 89.0996
_GHS_TILE = 10


@dataclass(frozen=True, eq=False)
class _Piece:
    pixels: np.ndarray
    transform: Affine


def elevation_tiles(bounds: Bounds) -> list[str]:
    """
    >>> elevation_tiles((77.4, 12.8, 77.8, 13.2))
    ['N12_00_E077_00', 'N13_00_E077_00']
    """
    west, south, east, north = map(math.floor, bounds)
    return [
        f"{'N' if lat >= 0 else 'S'}{abs(lat):02}_00_{'E' if lon >= 0 else 'W'}{abs(lon):03}_00"
        for lat in range(south, north + 1)
        for lon in range(west, east + 1)
    ]


def population_tiles(bounds: Bounds) -> list[str]:
    """
    >>> population_tiles((77.4, 12.8, 77.8, 13.2))
    ['R8_C26']
    """
    left, right = (int((lon - _GHS_WEST) // _GHS_TILE) + 1 for lon in bounds[::2])
    bottom, top = (int((_GHS_NORTH - lat) // _GHS_TILE) + 1 for lat in bounds[1::2])
    return [f"R{row}_C{col}" for row in range(top, bottom + 1) for col in range(left, right + 1)]


def fetch_vs30(client: Client, url: str, bounds: Bounds, path: Path) -> None:
    with open_remote(client, url) as dataset:
        piece = _cut(dataset, bounds)
    piece.pixels[np.isin(piece.pixels, _WATER_AND_ICE)] = np.nan
    _write([piece], path)


def fetch_elevation(client: Client, urls: list[str], bounds: Bounds, path: Path) -> list[str]:
    """Returns the addresses that had no tile, as the open sea has none."""
    pieces, absent = [], []
    for url in urls:
        try:
            with open_remote(client, url) as dataset:
                pieces.append(_cut(dataset, bounds))
        except NotFound:
            absent.append(url)
            if absent == urls:
                raise
    _write(pieces, path)
    return absent


def fetch_population(client: Client, urls: list[str], bounds: Bounds, path: Path) -> None:
    """The tiles are zipped, so each comes whole. Only the area is kept."""
    pieces, packed, tile = [], path.with_name("tile.zip"), path.with_name("tile.tif")
    for url in urls:
        with packed.open("wb") as sink:
            client.save(url, sink)
        with open_zip(packed) as archive:
            if not (names := members(archive, ".tif")):
                raise DownloadError("what arrived holds no raster")
            unpack(archive, names[0], tile)
        with open_geotiff(tile) as dataset:
            pieces.append(_cut(dataset, bounds))
        pieces[-1].pixels[pieces[-1].pixels < 0] = np.nan
    _write(pieces, path)


def _cut(dataset: Any, bounds: Bounds) -> _Piece:
    """Whole pixels, as they are: nothing is resampled."""
    at, (west, south, east, north) = dataset.transform, bounds
    if (east - west) * (north - south) / -at.determinant > MOST_PIXELS:
        raise DownloadError(f"the area has more than the limit of {MOST_PIXELS:,} pixels")
    left, right = np.clip([(west - at.c) // at.a, (east - at.c) // at.a + 1], 0, dataset.width).astype(int)
    top, bottom = np.clip([(north - at.f) // at.e, (south - at.f) // at.e + 1], 0, dataset.height).astype(int)
    pixels = np.empty((0, 0), np.float32)
    if left < right and top < bottom:
        stored = dataset.read(1, window=((top, bottom), (left, right)), masked=True)
        pixels = stored.astype(np.float32).filled(np.nan)
    return _Piece(pixels, Affine(at.a, 0, at.c + left * at.a, 0, at.e, at.f + top * at.e))


def _write(pieces: list[_Piece], path: Path) -> None:
    pieces = [piece for piece in pieces if piece.pixels.size]
    if not any(np.isfinite(piece.pixels).any() for piece in pieces):
        raise DownloadError("it has no data for this area")
    across, down = pieces[0].transform.a, pieces[0].transform.e
    if not all(math.isclose(piece.transform.a, across, rel_tol=1e-6) for piece in pieces):
        raise DownloadError("its tiles differ in pixel size here")
    west, north = min(piece.transform.c for piece in pieces), max(piece.transform.f for piece in pieces)
    corners = [
        (round((p.transform.f - north) / down), round((p.transform.c - west) / across)) for p in pieces
    ]
    height, width = np.max(np.add(corners, [piece.pixels.shape for piece in pieces]), axis=0)
    pixels = np.full((height, width), np.nan, np.float32)
    for piece, (row, col) in zip(pieces, corners, strict=True):
        pixels[row : row + piece.pixels.shape[0], col : col + piece.pixels.shape[1]] = piece.pixels
    save_geotiff(pixels, Affine(across, 0, west, 0, down, north), np.nan, path)
