"""Cloud-optimised GeoTIFFs, written window by window so that memory does not grow with the grid."""

import hashlib
import math
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.shutil
from rasterio.windows import Window

from microzone.grid.cells import Grid
from microzone.results.layer import Layer, LayerSpec
from microzone.version import __version__

# keep(key, path, write) must leave at `path` what `write(path)` would, and may copy it from a cache.
Keep = Callable[[str, Path, Callable[[Path], None]], None]

_BLOCK_CELLS, _LEAST_BLOCK_CELLS = 512, 128
_CACHE_BYTES = 128 << 20  # GDAL would otherwise take a twentieth of the machine's memory
_MOST_THREADS = 8
# Every GIS reads DEFLATE. Past this size, ZSTD without the empty blocks is worth it: three times as fast.
_LARGE_CELLS = 2_000_000


def write_rasters(
    layers: Sequence[Layer], grid: Grid, folder: Path, workers: int | None = None, keep: Keep | None = None
) -> None:
    """Writes `<name>.tif` for each layer. GDAL lets go of the interpreter, so threads use every core."""

    def write(layer: Layer) -> None:
        path = folder / f"{layer.spec.name}.tif"
        writer = partial(write_geotiff, layer, grid)
        if keep and layer.key:
            keep(_file_key(layer), path, writer)
        else:
            writer(path)

    # On a grid of one block, threads spend more in waiting for each other than they save.
    threads = min(workers or os.cpu_count() or 1, _MOST_THREADS) if max(grid.shape) > _BLOCK_CELLS else 1
    with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES), ThreadPoolExecutor(threads) as pool:
        list(pool.map(write, layers))


def _file_key(layer: Layer) -> str:
    """The file holds the layer's title, source and grade as well as its values."""
    return hashlib.sha256(repr((layer.key, layer.spec, __version__)).encode()).hexdigest()[:32]


def write_geotiff(layer: Layer, grid: Grid, path: Path) -> None:
    """Numbers are float32 with NaN as nodata. Classes are whole numbers with 0 as nodata."""
    spec = layer.spec
    dtype = "float32" if spec.categories is None else np.min_scalar_type(max(spec.categories, default=1)).name
    nodata = np.nan if spec.categories is None else 0
    large = grid.rows * grid.cols > _LARGE_CELLS
    # A small grid is one block that fits it, so that no time goes to packing an empty margin.
    block = min(max(16 * math.ceil(max(grid.shape) / 16), _LEAST_BLOCK_CELLS), _BLOCK_CELLS)
    layout = {"width": grid.cols, "height": grid.rows, "count": 1, "dtype": dtype, "nodata": nodata}
    with _draft(
        path, layout | {"crs": rasterio.CRS.from_epsg(grid.epsg), "transform": grid.transform}, large
    ) as raster:
        raster.set_band_description(1, spec.title)
        raster.set_band_unit(1, spec.unit)
        raster.update_tags(**_tags(spec))
        for window in grid.windows(block):
            values = layer.data.read(window)
            missing = np.isnan(values)
            if large and missing.all():
                continue
            if spec.categories is not None:
                values = np.where(missing, nodata, values)
            raster.write(values.astype(dtype, copy=False), 1, window=Window.from_slices(*window))
        with rasterio.Env(COG_TMP_COMPRESSION="NONE", GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR"):
            rasterio.shutil.copy(
                raster,
                path,
                driver="COG",
                compress="ZSTD" if large else "DEFLATE",
                sparse_ok=large,
                level=1,
                predictor="YES",
                blocksize=block,
                overview_resampling="NEAREST",
                bigtiff="IF_SAFER",
            )


@contextmanager
def _draft(path: Path, layout: dict[str, Any], large: bool) -> Iterator[Any]:
    """GDAL makes a cloud-optimised file only as a copy. The original is in memory, or in a plain file."""
    if not large:
        with rasterio.open("draft", "w+", driver="MEM", **layout) as raster:
            yield raster
        return
    draft = path.with_suffix(".draft.tif")
    tiling = {"tiled": True, "blockxsize": _BLOCK_CELLS, "blockysize": _BLOCK_CELLS, "sparse_ok": True}
    try:
        with rasterio.open(draft, "w+", driver="GTiff", **layout, **tiling) as raster:
            yield raster
    finally:
        draft.unlink(missing_ok=True)


def _tags(spec: LayerSpec) -> dict[str, str]:
    tags = {
        "TIFFTAG_IMAGEDESCRIPTION": spec.description or spec.title,
        "TIFFTAG_SOFTWARE": f"microzone {__version__}",
        "source": spec.provenance.source,
        "grade": spec.provenance.grade,
        "licence": spec.provenance.licence,
        "classes": "; ".join(f"{code} = {label}" for code, label in (spec.categories or {}).items()),
    }
    return {key: value for key, value in tags.items() if value}
