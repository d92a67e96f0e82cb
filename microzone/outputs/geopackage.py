"""The GeoPackage: wards, zones, sources and places, and every cell as a square with all its values."""

from pathlib import Path

import numpy as np
import pyogrio
import pyogrio.raw
from arro3.core import Array, DataType, Field, Schema, Table

from microzone.arrays import Floats, Ints
from microzone.gdal_settings import gdal_settings
from microzone.grid.cells import Grid
from microzone.outputs.vectors import vector_layers
from microzone.results.result import MapResult

GEOPACKAGE = "microzonation.gpkg"
MOST_CELLS = 300_000  # about 100 MB of squares

_VERSION = {"VERSION": "1.3"}  # older GDAL warns of 1.4
# Larger pages are fewer to write. The folder is flushed when it is whole, so no step waits for the disk.
_SQLITE = {"OGR_SQLITE_PRAGMA": "page_size=16384,synchronous=OFF"}
_SQUARE = np.dtype([("order", "u1"), ("type", "<u4"), ("rings", "<u4"), ("count", "<u4"), ("xy", "<f8", 10)])


@gdal_settings(_SQLITE)
def write_geopackage(result: MapResult, path: Path) -> None:
    path.unlink(missing_ok=True)
    if has_cells(result):
        _write_cells(result, path)
    else:
        result.record.warn(
            f"{GEOPACKAGE} has no `cells` layer: {result.cell_count:,} cells are more than the "
            f"{MOST_CELLS:,} that are written as squares. The GeoTIFFs hold every cell."
        )
    for name, features in vector_layers(result).items():
        # A user's table may have a column called fid that is no key.
        fid = "fid_" if "fid" in features.columns.str.lower() else "fid"
        pyogrio.write_dataframe(
            features, path, name, "GPKG", dataset_options=_VERSION, layer_options={"FID": fid}
        )


def has_cells(result: MapResult) -> bool:
    return result.cell_count <= MOST_CELLS


def _write_cells(result: MapResult, path: Path) -> None:
    rows, cols, values = _cell_values(result)
    columns = {"row": Array.from_numpy(rows.astype("int32")), "col": Array.from_numpy(cols.astype("int32"))}
    for layer, column in zip(result.listed, values, strict=True):
        # SQLite stores NaN as NULL.
        columns[layer.spec.name] = (
            Array.from_numpy(column) if layer.spec.categories is None else _codes(column)
        )
    columns["geom"] = Array(_squares(result.grid, rows, cols), DataType.binary())
    schema = Schema([Field(name, column.type, nullable=True) for name, column in columns.items()])
    # Handed over as Arrow columns, the values are written twice as fast as one by one.
    pyogrio.raw.write_arrow(
        Table.from_arrays([*columns.values()], schema=schema),
        str(path),
        layer="cells",
        driver="GPKG",
        geometry_name="geom",
        geometry_type="Polygon",
        crs=result.grid.crs,
        dataset_options=_VERSION,
    )


def _codes(classes: Floats) -> Array:
    codes = np.nan_to_num(classes).astype(int).astype(object)
    codes[np.isnan(classes)] = None
    return Array(codes.tolist(), DataType.int32())


def _cell_values(result: MapResult) -> tuple[Ints, Ints, Floats]:
    """The cells that have any value. A thin city may lie on a huge grid, so it is read in windows."""
    parts = []
    for window in result.grid.windows(512):
        values = np.array([layer.data.read(window) for layer in result.listed])
        rows, cols = np.nonzero(~np.isnan(values).all(axis=0))
        parts.append((rows + window[0].start, cols + window[1].start, values[:, rows, cols]))
    rows, cols, values = (np.concatenate(part, axis=-1) for part in zip(*parts, strict=True))
    return rows, cols, np.ascontiguousarray(values)


def _squares(grid: Grid, rows: Ints, cols: Ints) -> list[bytes]:
    """Well-known binary, laid out directly: making a geometry of each cell first takes ten times as long."""
    squares = np.empty(len(rows), _SQUARE)
    squares["order"], squares["type"], squares["rings"], squares["count"] = 1, 3, 1, 5
    squares["xy"][:, 0::2] = grid.west_m + (cols[:, None] + [0, 0, 1, 1, 0]) * grid.cell_size_m
    squares["xy"][:, 1::2] = grid.north_m - (rows[:, None] + [0, 1, 1, 0, 0]) * grid.cell_size_m
    return squares.view(f"V{_SQUARE.itemsize}").tolist()
