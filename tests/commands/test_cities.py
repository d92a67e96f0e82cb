import geopandas
import numpy as np
import pytest
import rasterio
import shapely

import microzone
from tests.towns import lay

TOTALS = {"kolkata": 4_496_694, "guwahati": 957_352, "bangalore": 8_443_675}
ZONES_ONLY_PGA_G = {"kolkata": 0.087, "guwahati": 0.46, "bangalore": 0.055}  # OpenQuake's, to 200 km
RASTERS = {
    *(
        f"{name}_{case}"
        for name in ("pga_rock", "pga_surface", "amplification")
        for case in ("475yr", "2475yr", "dsha")
    ),
    *("vs30", "site_class", "population", "population_density", "construction_vulnerability"),
    *("ground_index", "hazard_index", "hazard_zone", "controlling_source", "sa1p0_surface_475yr"),
}


def check_folder(result, city):
    assert result.wards["population"].sum() == TOTALS[city]
    assert np.nansum(result.raster("population")) == pytest.approx(TOTALS[city], abs=0.5)
    assert geopandas.read_file(result.folder / "microzonation.gpkg", layer="cells")["population"].sum() == (
        pytest.approx(TOTALS[city], rel=1e-5)
    )
    grids, masks = set(), {}
    for name in RASTERS:
        with rasterio.open(result.folder / f"rasters/{name}.tif") as file:
            grids.add((file.crs.to_epsg(), file.transform, file.shape))
            masks[name] = file.read_masks(1) > 0
    assert len(grids) == 1
    # Open water has shaking but no index, and nobody lives on it.
    water = masks["vs30"] & ~masks["hazard_zone"]
    assert (result.raster("population")[water] == 0).all() and water.mean() < 0.03
    for name, mask in masks.items():
        assert np.array_equal(mask, masks["hazard_zone" if name.endswith(("_index", "_zone")) else "vs30"]), (
            name
        )
    assert result.wards["rank"].is_monotonic_increasing


@pytest.mark.parametrize("city", TOTALS)
def test_a_city_runs_on_embedded_data_and_says_what_it_rests_on(tmp_path, city):
    (study := tmp_path / "study.toml").write_text(f'extends = "{city}"\n[hazard]\nmax_distance_km = 200\n')
    result = microzone.run(study, tmp_path / "out", cell_size_m=250, outputs="rasters,gpkg")
    check_folder(result, city)
    assert np.nanmedian(result.raster("pga_rock_475yr")) == pytest.approx(ZONES_ONLY_PGA_G[city], rel=0.03)
    assert "schematic" in result.summary["caution"] and "far too low" in result.summary["caution"]
    assert {each["role"]: each["grade"] for each in result.summary["inputs"]}["vs30"] in ("assumed", "proxy")
    if city == "kolkata":
        assert np.nanmax(result.raster("ground_zone")) == 1
        assert "rank people and buildings" in result.summary["caution"]


@pytest.mark.parametrize("city", TOTALS)
def test_a_city_runs_on_the_public_data(tmp_path, public_data, city):
    result = microzone.run(
        city, tmp_path / "out", cell_size_m=250, data_dir=public_data, outputs="rasters,gpkg"
    )
    check_folder(result, city)
    assert np.nanmedian(result.raster("pga_rock_475yr")) > 1.1 * ZONES_ONLY_PGA_G[city]
    assert "schematic" not in result.summary["caution"] and "far too low" not in result.summary["caution"]
    if city == "guwahati":
        index, valley = result.raster("ground_index"), result.raster("vs30") == 255
        assert index[valley].mean() > np.nanmean(index[~valley]) + 0.05


@pytest.mark.parametrize("city", TOTALS)
def test_the_embedded_figures_are_those_of_the_public_data(public_data, city):
    embedded, public = (lay(city, data_dir=folder).tiles for folder in (None, public_data))
    drawn, true = embedded.job.city, public.job.city
    assert list(drawn.wards["ward"]) == list(true.wards["ward"])
    assert list(drawn.wards.area) == pytest.approx(list(true.wards.area), rel=0.006)
    assert (drawn.outline & true.outline).area > 0.85 * (drawn.outline | true.outline).area
    assert shapely.area(drawn.wards.geometry.values.intersection(true.wards.geometry.values)).sum() > (
        0.8 * true.outline.area
    )
    for name, tolerance in (
        ("population_density", 0.04),
        ("construction_vulnerability", 0.002),
        ("vs30", 0.1),
    ):
        ours, theirs = (tiles.ward_means([name])[name] for tiles in (embedded, public))
        assert np.median(np.abs(ours / theirs - 1)) < tolerance


def test_the_lakes_of_bangalore_hold_nobody_and_its_census_total_is_kept(public_data):
    tiles = lay("bangalore", data_dir=public_data).tiles
    people, grid = tiles.layers["population"].data.read(), tiles.job.city.grid
    lakes = geopandas.read_file(public_data / "bangalore/lakes_existing.geojson").to_crs(grid.crs)
    rows, cols = np.indices(people.shape) + 0.5
    east_m, north_m = grid.west_m + cols * grid.cell_size_m, grid.north_m - rows * grid.cell_size_m
    # A cell whose middle is this far from the shore is mostly water.
    wet = shapely.contains_xy(lakes.make_valid().union_all().buffer(-50), east_m, north_m)
    assert np.isfinite(people[wet]).sum() > 1000 and np.nansum(people[wet]) == 0
    assert np.nansum(people, dtype=float) == pytest.approx(TOTALS["bangalore"], abs=0.5)
