import csv
import json
import sqlite3
from contextlib import closing
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pyogrio
import pytest
import rasterio

from microzone.engine.cache import Cache
from microzone.errors import InputError, OutputError
from microzone.grid.cells import Grid
from microzone.outputs import geopackage, geotiff
from microzone.outputs.choices import parse_outputs
from microzone.outputs.write import write_result
from tests.outputs.sample import layer_of, sample_result


def test_every_geotiff_is_cloud_optimised_and_holds_its_values_unit_and_grade(town, folder):
    assert {path.stem for path in folder.glob("rasters/*.tif")} == {layer.spec.name for layer in town.listed}
    for layer in town.listed:
        with rasterio.open(folder / "rasters" / f"{layer.spec.name}.tif") as raster:
            assert (raster.crs.to_epsg(), raster.transform) == (town.grid.epsg, town.grid.transform)
            assert raster.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
            assert (raster.descriptions[0], raster.units[0] or "") == (layer.spec.title, layer.spec.unit)
            assert raster.tags()["grade"] == "assumed"
            values = raster.read(1, masked=True).astype("float32").filled(np.nan)
        np.testing.assert_array_equal(values, layer.data.read())


@pytest.mark.parametrize("large", [False, True])
def test_a_raster_of_many_blocks_is_read_a_block_at_a_time_and_has_overviews(tmp_path, monkeypatch, large):
    monkeypatch.setattr(geotiff, "_LARGE_CELLS", 0 if large else 1e9)
    values = np.random.default_rng(0).random((1100, 700), np.float32)
    values[:600, :600] = np.nan
    layer, sizes = layer_of(values), []

    class Watched:
        def read(self, window=None, step=1):
            sizes.append(layer.data.read(window, step).size)
            return layer.data.read(window, step)

    geotiff.write_geotiff(
        replace(layer, data=Watched()), Grid(32645, 0, 0, 10, 1100, 700), tmp_path / "a.tif"
    )
    with rasterio.open(tmp_path / "a.tif") as raster:
        np.testing.assert_array_equal(raster.read(1), values)
        assert raster.overviews(1)
    assert max(sizes) <= 512**2 and len(list(tmp_path.iterdir())) == 1


def test_an_unchanged_raster_is_copied_and_a_retitled_one_is_written_again(tmp_path):
    layer = replace(layer_of([[1, 2]]), key="same")
    grid, keep = Grid(32645, 0, 0, 10, 1, 2), Cache(tmp_path).keep_file
    geotiff.write_rasters([layer], grid, tmp_path, keep=keep)
    first = (tmp_path / "layer.tif").read_bytes()
    geotiff.write_rasters([replace(layer, data=None)], grid, tmp_path, keep=keep)
    assert (tmp_path / "layer.tif").read_bytes() == first
    geotiff.write_rasters([replace(layer, spec=replace(layer.spec, title="New"))], grid, tmp_path, keep=keep)
    with rasterio.open(tmp_path / "layer.tif") as raster:
        assert raster.descriptions == ("New",)


def test_each_square_of_the_geopackage_has_the_values_of_the_rasters_under_it(town, folder):
    cells = gpd.read_file(folder / "microzonation.gpkg", layer="cells")
    assert len(cells) == town.cell_count and (cells.area == 100**2).all() and cells.is_valid.all()
    for layer in town.listed:
        with rasterio.open(folder / "rasters" / f"{layer.spec.name}.tif") as raster:
            under = raster.read(1)[
                rasterio.transform.rowcol(raster.transform, cells.centroid.x, cells.centroid.y)
            ]
        np.testing.assert_array_equal(cells[layer.spec.name].astype("float32"), under)


def test_a_missing_number_or_class_is_null_in_the_geopackage(tmp_path):
    town = sample_result()
    values = np.full(town.grid.shape, np.nan)
    values[0, 0] = 2
    layers = [layer_of(values, "number", "value"), layer_of(values, "kind", "zone", categories={2: "two"})]
    layers.append(layer_of(np.ones(town.grid.shape), "everywhere", "value"))
    write_result(replace(town, layers={**town.layers, **{x.spec.name: x for x in layers}}), tmp_path, "gpkg")
    with closing(sqlite3.connect(tmp_path / "microzonation.gpkg")) as file:
        kinds = file.execute("select typeof(number), typeof(kind) from cells order by fid limit 2").fetchall()
    assert kinds == [("real", "integer"), ("null", "null")]


def test_too_many_cells_are_left_out_of_the_geopackage_and_the_summary_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(geopackage, "MOST_CELLS", 1000)
    write_result(sample_result(), tmp_path, "qgis")
    layers = pyogrio.list_layers(tmp_path / "microzonation.gpkg")[:, 0]
    assert "cells" not in layers and {"wards", "zones", "sources"} <= set(layers)
    assert "no `cells` layer" in json.loads((tmp_path / "summary.json").read_text("utf-8"))["warnings"][-1]


def test_the_ward_table_keeps_names_as_text_and_counts_exact(town, folder):
    with (folder / "wards.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["name"] for row in rows] == [name.replace("=1+1", "'=1+1") for name in town.wards.name]
    assert [int(row["population"]) for row in rows] == list(town.wards.population)


def test_the_summary_lists_every_file_and_names_no_folder_of_this_machine(town, folder, tmp_path):
    summary = json.loads((folder / "summary.json").read_text("utf-8"))
    on_disk = {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}
    assert set(summary["files"]) == on_disk - {"summary.json"}
    assert (summary["format"], summary["name"], summary["inputs"][0]["grade"]) == (1, town.name, "assumed")
    private = replace(sample_result(), study={"path": str(tmp_path / "wards.shp"), "x": np.float32("nan")})
    write_result(private, tmp_path, "tables")
    assert json.loads((tmp_path / "summary.json").read_text("utf-8"))["study"] == {
        "path": "wards.shp",
        "x": None,
    }


def test_only_the_outputs_asked_for_are_written(tmp_path):
    assert write_result(sample_result(), tmp_path, "map") == [
        "map.html",
        "summary.json",
        "wards.csv",
        "weights.csv",
    ]


@pytest.mark.parametrize(
    ("text", "message"), [("rasters,reprot", "Did you mean 'report'"), (" ", "No output")]
)
def test_an_unknown_output_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_outputs(text)


@pytest.mark.parametrize(
    "name", ["rasters/vs30.tif", "microzonation.gpkg", "report.pdf", "exports/wards.shp"]
)
def test_a_file_that_cannot_be_written_gives_one_message(tmp_path, name):
    def obstruct(message):
        (tmp_path / name).mkdir(parents=True, exist_ok=True)

    outputs = {"tif": "rasters", "pdf": "report", "shp": "shapefile"}.get(name[-3:], "gpkg")
    with pytest.raises(OutputError, match="Could not write"):
        write_result(sample_result(side=10), tmp_path, outputs, progress=obstruct)


def test_a_result_with_one_ward_an_empty_layer_and_nothing_else_is_written_whole(tmp_path):
    town = sample_result(side=3)
    empty = layer_of(np.full(town.grid.shape, np.nan), "empty")
    town.record.vectors = {"facilities": town.record.vectors["facilities"][:0]}
    layers = {"empty": empty, "vs30": town.layers["vs30"]}
    bare = replace(town, layers=layers, key_layers=["empty"], themes=(), wards=town.wards[:1], headlines=())
    assert {"map.html", "report.pdf", "project.qgz", "exports/wards.kml"} <= set(
        write_result(bare, tmp_path, "all")
    )
