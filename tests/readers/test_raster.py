import pickle
from tempfile import TemporaryDirectory

import numpy as np
import pytest
import shapely
from affine import Affine
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Transformer

from microzone.errors import InputError
from microzone.grid.cells import Grid
from microzone.readers.raster import open_raster
from tests.readers.saved import pixels_at, save_raster

GRID = Grid(32646, 370_000, 2_890_000, 100, 4, 6)
SYSTEMS = [32646, 32645, 4326, 3857, 7755, "ESRI:54009"]


def placed(crs, pixel_m, turn=0, south_up=False):
    """Pixels of about that size, from the grid's north-west corner."""
    x, y = Transformer.from_crs(GRID.epsg, crs, always_xy=True).transform(GRID.west_m, GRID.north_m)
    size = pixel_m / 111_000 if crs == 4326 else pixel_m
    c, s = size * np.cos(np.radians(turn)), size * np.sin(np.radians(turn))
    return Affine(c, -s, x, s, c, y) if south_up else Affine(c, s, x, s, -c, y)


def grid_round(raster, cell_m):
    bounds = Transformer.from_crs(4326, GRID.epsg, always_xy=True).transform_bounds(*raster.lonlat_bounds)
    return Grid.covering(tuple(np.add(bounds, [-1, -1, 1, 1])), GRID.epsg, cell_m)


@given(st.sampled_from(SYSTEMS), st.floats(15, 400), st.floats(40, 700), st.floats(-40, 40), st.booleans())
def test_people_are_conserved_for_any_crs_pixel_and_cell(crs, pixel_m, cell_m, turn, south_up):
    people = np.random.default_rng(1).exponential(50, (9, 11))
    people[2:4, 3:6] = np.nan
    with TemporaryDirectory() as folder:
        raster = open_raster(
            save_raster(f"{folder}/a.tif", people, placed(crs, pixel_m, turn, south_up), crs)
        )
        counts = raster.counts(grid_round(raster, cell_m))
    assert np.nansum(counts) == pytest.approx(np.nansum(people), rel=1e-9)
    assert np.nanmin(counts) >= 0


def test_each_cell_gets_the_share_of_each_pixel_that_shapely_measures(tmp_path):
    people, transform = np.random.default_rng(2).uniform(0, 100, (7, 8)), placed(32646, 70, turn=-17)
    pixels = [
        shapely.affinity.affine_transform(shapely.box(col, row, col + 1, row + 1), transform.to_shapely())
        for row, col in np.ndindex(people.shape)
    ]
    cells = [shapely.box(*GRID.part(window).bounds) for window in GRID.windows(1)]
    expected = shapely.area(shapely.intersection(np.array(cells)[:, None], pixels)) / 70**2 @ people.ravel()
    found = open_raster(save_raster(tmp_path / "a.tif", people, transform, 32646)).counts(GRID).ravel()
    np.testing.assert_allclose(np.nan_to_num(found), expected, atol=1e-5)
    np.testing.assert_array_equal(np.isnan(found), expected == 0)


@pytest.mark.parametrize("method", ["values", "counts", "classes"])
@pytest.mark.parametrize("pixel_m", [30, 250])
def test_cells_are_the_same_to_the_last_bit_for_any_tiling(method, pixel_m, tmp_path):
    pixels = np.random.default_rng(3).integers(0, 5, (160, 160), np.uint8)
    path = save_raster(tmp_path / "a.tif", pixels, placed(4326, pixel_m), 4326, nodata=0)
    read = getattr(pickle.loads(pickle.dumps(open_raster(path))), method)
    grid = Grid.covering((369_800, 2_885_000, 375_000, 2_890_200), 32646, 66.7)
    whole = read(grid)
    assert np.isfinite(whole).mean() > 0.5
    for window in grid.windows(47):
        np.testing.assert_array_equal(read(grid.part(window)), whole[window])


@pytest.mark.parametrize("crs", SYSTEMS)
@pytest.mark.parametrize("pixel_m", [20, 300])
def test_a_sloping_plane_is_the_same_in_any_crs_and_resolution(crs, pixel_m, tmp_path):
    def plane(x, y):
        return 300 + 0.05 * (x - GRID.west_m) + 0.02 * (y - GRID.north_m)

    side, at = 3000 // pixel_m, placed(crs, pixel_m)
    transform = Affine(at.a, 0, at.c - at.a * side / 3, 0, at.e, at.f - at.e * side / 3)
    rows, cols = np.indices((side, side)) + 0.5
    to_grid = Transformer.from_crs(crs, GRID.epsg, always_xy=True)
    pixels = plane(*to_grid.transform(transform.c + cols * at.a, transform.f + rows * at.e))
    found = open_raster(save_raster(tmp_path / "a.tif", pixels, transform, crs)).values(GRID)
    rows, cols = np.indices(GRID.shape) + 0.5
    np.testing.assert_allclose(found, plane(GRID.west_m + 100 * cols, GRID.north_m - 100 * rows), atol=0.05)


def test_a_raster_on_the_grid_comes_back_as_it_is(tmp_path):
    pixels = np.random.default_rng(4).uniform(150, 800, GRID.shape).astype(np.float32)
    pixels[1, 2] = np.nan
    raster = open_raster(save_raster(tmp_path / "a.tif", pixels, GRID.transform, GRID.crs))
    for read in (raster.values, raster.classes, raster.counts):
        np.testing.assert_allclose(read(GRID), pixels, rtol=1e-12)
    assert pixels_at(raster, *GRID.to_lonlat(370_450, 2_889_650)) == pixels[3, 4]
    assert np.isnan(pixels_at(raster, 77.0, 13.0))


def test_classes_are_never_averaged_and_codes_for_water_never_mixed_in(tmp_path):
    pixels = np.tile(np.array([[180, 180], [760, 600]], np.int16), GRID.shape)
    raster = open_raster(save_raster(tmp_path / "a.tif", pixels, placed(32646, 50), 32646), missing=(600,))
    assert (raster.classes(GRID) == 180).all()
    np.testing.assert_allclose(raster.values(GRID), (180 + 180 + 760) / 3, rtol=1e-6)


def test_one_value_stays_exactly_that_value(tmp_path):
    path = save_raster(tmp_path / "a.tif", np.full((99, 99), 360.0), placed(4326, 23), 4326)
    values = open_raster(path).values(GRID)
    assert set(values[np.isfinite(values)]) == {360}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("pixels", "transform", "crs", "message"),
    [
        (np.full((4, 6), 240.0), GRID.transform, None, "no coordinate system"),
        (np.full((4, 6), 240.0), Affine.identity(), None, "no position"),
        (np.full((4, 6), 240.0), GRID.transform, 4326, "not the degrees"),
        (np.full((3, 4, 6), 240, np.uint8), GRID.transform, 32646, "3 bands"),
        (np.full((4, 6), 0.24), GRID.transform, 32646, "0.24.*km/s"),
        (np.full((4, 6), -9999.0), GRID.transform, 32646, "-9999.*no data"),
        (np.full((4, 6), 240.0), placed(32646, 0.01), 32646, "limit is 2,000"),
        (np.full((4, 6), 240.0), Affine(0.01, 0, 26.1, 0, -0.01, 91.73), 4326, "misses the city.*swapped"),
        (np.full((4, 6), 240.0), GRID.transform, 32643, "misses the city"),
    ],
)
def test_a_raster_that_cannot_be_right_says_why(pixels, transform, crs, message, tmp_path):
    path = save_raster(tmp_path / "vs30.tif", pixels, transform, crs)
    with pytest.raises(InputError, match=rf"vs30\.tif.*{message}"):
        raster = open_raster(path, low=50, high=3500, unit="m/s")
        raster.check_meets(GRID.lonlat_bounds)
        raster.values(GRID)


def test_a_file_that_only_points_at_another_or_is_cut_short_is_refused(tmp_path):
    real = save_raster(tmp_path / "real.tif", np.ones((400, 600)), GRID.transform, 32646)
    (tmp_path / "a.tif").write_text(
        '<VRTDataset rasterXSize="6" rasterYSize="4"><VRTRasterBand dataType="Float64" band="1">'
        f"<SimpleSource><SourceFilename>{real}</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"
    )
    (tmp_path / "b.tif").write_bytes(real.read_bytes()[:5000])
    for name in ("a.tif", "b.tif"):
        with pytest.raises(InputError, match=r"GDAL virtual file|damaged, cut short or not a raster"):
            open_raster(tmp_path / name).values(GRID)


@pytest.mark.parametrize("name", ["soil (new) #2; 50%", "final!", "মাটি"])
def test_a_raster_may_have_any_name(name, tmp_path):
    path = save_raster(tmp_path / "a.tif", np.ones(GRID.shape), GRID.transform, GRID.crs)
    assert open_raster(path.rename(tmp_path / f"{name}.TIF")).values(GRID).sum() == 24
