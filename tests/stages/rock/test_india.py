import csv
import math
from collections import defaultdict

import numpy as np
import pytest

from microzone.errors import InputError
from microzone.gmpe.presets import preset_tree
from microzone.hazard.branches import Paths
from microzone.hazard.curves import LEVELS_G, level_at
from microzone.hazard.model import HazardModel, Method, model_for
from microzone.inputs.rock.india import (
    SMOOTHED_WEIGHTS,
    india_sources,
    india_zones,
    smoothed_files,
    zone_near,
)
from microzone.readers.smoothed import read_smoothed
from microzone.sources.reach import Reach
from microzone.sources.zones import smoothed_sources, zone_at
from tests.benchmarks.openquake import peer_map

IMTS = ("PGA", "SA(0.2)", "SA(1.0)")
OPENQUAKE = Reach(200, 300)
PAPERS_POINTS = {"kolkata": (88.45, 22.65), "guwahati": (91.73, 26.18), "bangalore": (77.58, 12.98)}


def values_g(lon, lat, grids=(), reach=OPENQUAKE):
    """By site, by measure, at 475 and 2475 years."""
    sites = lon[0], lat[0], 20
    model = model_for(sites, india_sources(grids, sites, reach), preset_tree(), Method(reach))
    paths = Paths(model, dict.fromkeys(IMTS, LEVELS_G))
    rates = paths.curves(np.array(lon), np.array(lat)).mean
    return level_at(LEVELS_G, rates.reshape(len(lon), len(IMTS), -1), 1 / np.array([475, 2475]))


def zone_differences(city, reference):
    folder = reference / "openquake" / city / "logic_tree"
    sites = list(csv.DictReader((folder / "sites.csv").read_text().splitlines()))
    found = values_g(*([float(site[axis]) for site in sites] for axis in ("lon", "lat")))
    known = peer_map(folder / "expected" / "hazard_map-mean.csv")
    expected = [
        [[known[s["custom_site_id"], imt, years] for years in (475, 2475)] for imt in IMTS] for s in sites
    ]
    return np.abs(found / expected - 1)


@pytest.mark.parametrize("city", PAPERS_POINTS)
def test_the_zones_give_openquakes_hazard_within_three_percent(city, reference):
    assert zone_differences(city, reference).max() < 0.03


@pytest.fixture(scope="module")
def grids(public_data):
    return read_smoothed(smoothed_files(public_data), [], [])


@pytest.mark.parametrize(
    ("city", "ackerley_g"), [("kolkata", 0.109), ("guwahati", 0.539), ("bangalore", 0.087)]
)
def test_with_smoothed_seismicity_pga_is_within_ten_percent_of_ackerleys(city, ackerley_g, grids):
    lon, lat = PAPERS_POINTS[city]
    assert values_g([lon], [lat], grids, Reach(200, math.inf))[0, 0, 0] == pytest.approx(ackerley_g, rel=0.1)


def test_the_b_and_mmax_branches_average_to_ackerleys_rates(reference):
    expected = defaultdict(float)
    with (reference / "india-model" / "zones_collapsed_mfd.csv").open() as file:
        for row in csv.DictReader(file):
            expected[row["zoneid"], float(row["mag"])] += float(row["annual_rate"])
    assert len(india_zones()) == 97
    for zone in india_zones():
        number, law = zone.name.split()[1].rstrip(","), zone.source.recurrence
        if number != "915":  # his file departs from his own recipe there
            assert law.annual_rates == pytest.approx([expected[number, m] for m in law.magnitudes], rel=1e-3)


@pytest.mark.parametrize(
    ("lon", "lat", "depth_km", "region"),
    [
        (77.6, 13, 10, "stable shallow crust"),
        (77.6, 13, 120, "stable shallow crust"),
        (91.7, 25.6, 15, "intraplate margin upper"),
        (91.7, 25.6, 40, "intraplate margin lower"),
        (94.6, 24, 100, "subduction intraslab"),
    ],
)
def test_a_hypocentre_takes_the_region_of_its_zone(lon, lat, depth_km, region):
    assert zone_near(lon, lat, depth_km)[0].region == region


def test_a_broken_download_is_named(tmp_path):
    (path := tmp_path / "lay1smooth4.5.txt").write_text("<html>\nNot found\n</html>")
    with pytest.raises(InputError, match=r"lay1smooth4\.5\.txt.*data fetch"):
        read_smoothed([path], [], [])


def test_the_rest_of_the_gap_is_that_ackerley_averages_chances_where_we_average_rates(grids):
    sites, tree = (*PAPERS_POINTS["bangalore"], 1), preset_tree()
    alternatives = [(0.4, india_sources([], sites, Reach()))]
    for m_min, weight in SMOOTHED_WEIGHTS.items():
        own = [smoothed_sources(india_zones(), grid, sites, Reach()) for grid in grids if grid.m_min == m_min]
        alternatives.append((weight, [source for layer in own for source in layer]))
    paths = Paths(HazardModel([], tree), {"PGA": LEVELS_G}, (), alternatives, mean_over_yr=50)
    (rates,) = paths.curves(*np.array(sites[:2])[:, None]).mean
    assert level_at(LEVELS_G, rates, 1 / np.array([475, 2475])) == pytest.approx([0.087, 0.223], rel=0.015)


@pytest.mark.parametrize("top_km", [0, 25, 70, 180])
def test_each_point_gets_a_zone_that_no_other_is_nearer_than(top_km):
    layer = [zone for zone in india_zones() if zone.top_km == top_km]
    lon, lat = np.random.default_rng(0).uniform([60, 2], [101, 40], (3000, 2)).T
    every_km = np.array([zone.area.nearest_km(lon, lat) for zone in layer])
    assert (zone_at(layer, lon, lat) == every_km.argmin(axis=0)).all()
