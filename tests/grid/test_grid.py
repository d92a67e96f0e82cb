import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from microzone.grid.cells import Cells, Grid, overlay
from microzone.grid.nearest import nearest_distance
from microzone.grid.repair import areal, repair
from microzone.grid.schematic import schematic_wards, ward_shapes
from tests.towns import voronoi


@given(st.integers(0, 1000), st.floats(40, 900))
def test_the_shares_of_a_polygon_add_to_its_area(seed, cell_size_m):
    polygons = voronoi(seed, 6)
    shares = overlay(polygons, Grid.covering(shapely.total_bounds(polygons), 32645, cell_size_m))
    covered_m2 = np.bincount(shares.polygon, shares.share) * cell_size_m**2
    assert covered_m2 == pytest.approx(shapely.area(polygons), rel=1e-5)


@given(st.integers(0, 10_000), st.booleans())
def test_each_share_is_the_area_that_clipping_gives(seed, on_the_lines):
    """With holes, islands, either winding, and parts beyond every side of the grid."""
    random = np.random.default_rng(seed)
    corners = random.uniform(-300, 1000, (3, 9, 2))
    tangles = shapely.polygons(np.round(corners, -2) if on_the_lines else corners)
    polygons = areal(shapely.make_valid(tangles)) - shapely.box(220, 200, 400, 330)
    polygons[0] = shapely.reverse(polygons[0])
    shares = overlay(polygons, Grid(32645, 0, 600, 100, 6, 7))
    found = np.zeros((3, 42))
    np.add.at(found, (shares.polygon, shares.cell), shares.share)
    north, west = (600 - 100 * np.arange(6)).repeat(7), np.tile(100 * np.arange(7), 6)
    cells = shapely.box(west, north - 100, west + 100, north)
    assert found == pytest.approx(
        shapely.area(shapely.intersection(polygons[:, None], cells)) / 1e4, abs=1e-7
    )


def test_a_polygon_far_larger_than_the_grid_covers_it_and_one_beside_it_does_not():
    polygons = np.array([shapely.box(200, 0, 300, 200), None, shapely.Point(0, 0).buffer(1e7)])
    shares = overlay(polygons, Grid(32645, 0, 200, 100, 2, 2))
    assert (shares.polygon.tolist(), shares.share.tolist()) == ([2] * 4, [1] * 4)
    assert not len(overlay(polygons[:2], Grid(32645, -900, 200, 100, 2, 2)).cell)


def test_a_ward_smaller_than_a_cell_still_gets_one():
    wards = np.array([shapely.box(0, 0, 200, 200), shapely.box(510, 10, 520, 20)])
    anchors = shapely.get_coordinates(shapely.point_on_surface(wards)).T
    cells = Cells.of_wards(Grid.covering((0, 0, 600, 200), 32645, 100), wards, anchors)
    assert sorted(cells.wards.main_polygon()) == [0, 0, 0, 0, 1]


def test_a_bow_tie_is_mended_a_sliver_is_filled_and_a_lake_is_kept():
    bow_tie = shapely.Polygon([(2000, 0), (2100, 100), (2100, 0), (2000, 100)])
    holed = shapely.box(0, 0, 1000, 1000) - shapely.box(100, 100, 102, 600) - shapely.box(500, 500, 800, 800)
    mended = repair(np.array([holed, bow_tie]))
    assert (mended.invalid, mended.slivers, mended.sliver_m2) == ([1], 1, 1000)
    assert shapely.area(mended.polygons).tolist() == [910_000, 5000]


@given(st.integers(0, 1000))
def test_schematic_wards_have_the_true_areas_and_do_not_overlap(seed):
    true = voronoi(seed, 12)
    drawn = schematic_wards(*shapely.get_coordinates(shapely.centroid(true)).T, shapely.area(true))
    assert shapely.area(drawn) == pytest.approx(shapely.area(true), rel=0.003)
    assert shapely.union_all(drawn).area == pytest.approx(shapely.area(drawn).sum(), rel=1e-5)


def test_wards_drawn_from_their_shapes_are_one_city_and_mostly_in_the_right_place():
    true = shapely.transform(voronoi(3, 25), lambda xy: xy @ [[2, 1], [0, 0.8]])
    centres = shapely.get_coordinates(shapely.centroid(true)).T
    drawn = schematic_wards(*centres, shapely.area(true), *ward_shapes(true))
    city = shapely.union_all(drawn)
    assert city.geom_type == "Polygon" and not city.interiors
    assert shapely.area(shapely.intersection(drawn, true)).sum() > 0.85 * city.area


def test_the_distance_to_the_nearest_point_is_that_of_a_k_d_tree():
    from scipy.spatial import KDTree

    random = np.random.default_rng(0)
    targets = np.cumsum(random.normal(0, 50, (3000, 2)), axis=0)  # a winding shore
    points = np.r_[random.uniform(-9000, 9000, (5000, 2)), targets[:50], np.zeros((500, 2))]
    assert nearest_distance(*points.T, *targets.T) == pytest.approx(
        KDTree(targets).query(points)[0], abs=1e-9
    )
