"""Whole runs of a small town, arranged so that the answer can be worked by hand."""

import math
from itertools import product

import numpy as np
import pytest
from scipy.stats import binom, norm

import microzone
from microzone.readers.smoothed import FILES
from microzone.risk.construction import CLASSES
from microzone.risk.damage import grade_shares
from tests.shakemaps import grid_xml
from tests.towns import PEOPLE, SOIL, write_town

COARSE = {"cell_size_m": 500, "workers": 1}
NEAR_ONLY = '[hazard]\nreturn_periods_yr = [475]\nimts = ["PGA"]\nmax_distance_km = 40\n'


@pytest.mark.parametrize(
    ("region", "expected"),
    [
        ("stable shallow crust", 3.67 + 1.28 * 7 - 0.0017 * 50 - 2.83 * math.log10(50)),
        ("active shallow crust strike-slip reverse", 6.05 + 1.11 * 7 - 0.0006 * 50 - 3.91 * math.log10(50)),
        ("subduction interface", 6.05 + 1.11 * 7 - 0.0006 * 50 - 3.91 * math.log10(50)),
        ("intraplate margin upper", 5.57 + 1.06 * 7 - 0.0010 * 50 - 3.37 * math.log10(50)),
    ],
)
def test_an_earthquake_takes_szeligas_equation_for_its_own_part_of_india(region, expected, tmp_path):
    """Szeliga and others (2010), for the craton, the Himalaya and all India, at Mw 7 and 50 km."""
    event = {"magnitude": 7, "distance_km": 50, "depth_km": 15, "region": region}
    result = microzone.run_scenario(write_town(tmp_path), event, tmp_path / "out", outputs="tables", **COARSE)
    assert list(result.wards["intensity_szeliga"]) == pytest.approx([expected] * 4, abs=0.051)


@pytest.mark.parametrize(("correlation_km", "sigma"), [(0.01, 0.5), (200, math.hypot(0.5, 0.8))])
def test_the_scatter_within_an_earthquake_cancels_only_where_places_are_unrelated(
    correlation_km, sigma, tmp_path
):
    """The doubts about the earthquake, 0.4 degrees, and about the buildings, here 0.3, never cancel."""
    study = write_town(
        tmp_path,
        "[layers.population]\ntotal = 100000\n[layers.vs30]\nconstant = 760",
        "[layers.construction]\nshares = { brick_slab = 100 }",
        f"[impact]\nbuildings_sigma = 0.3\ncorrelation_km = {correlation_km}",
    )
    event = {"magnitude": 7.5, "distance_km": 26, "depth_km": 15}
    result = microzone.run_scenario(study, event, tmp_path / "out", outputs="rasters", **COARSE)
    intensity = np.nanmean(result.raster("intensity")) + sigma * norm.ppf([0.1, 0.5, 0.9])
    homeless = grade_shares(intensity, np.array(CLASSES["brick_slab"].vulnerability))[3:].sum(axis=0)
    found = [result.summary["figures"][f"displaced_p{percentile}"] for percentile in (10, 50, 90)]
    assert found == pytest.approx(100_000 * homeless, rel=0.05)


def test_a_shakemap_narrows_the_range_and_bad_repair_raises_the_damage(tmp_path):
    """The ShakeMap has intensity IX over the whole town. Its errors are 0.2 and 0.6 degrees, and a
    dilapidated home has 0.04 more than the vulnerability index of its class."""
    (tmp_path / "grid.xml").write_text(grid_xml(west=77.3))
    study = write_town(
        tmp_path,
        "[layers.population]\ntotal = 100000",
        "[layers.construction]\nshares = { brick_slab = 100 }\ndilapidated = 50",
        "[impact]\nbuildings_sigma = 0.3\ncorrelation_km = 200",
    )
    result = microzone.run_scenario(
        study, out=tmp_path / "out", shakemap=tmp_path / "grid.xml", outputs="tables", **COARSE
    )
    intensity = 9 + math.hypot(0.2, 0.6, 0.3) * norm.ppf([0.1, 0.5, 0.9])
    mean_grade = 2.5 * (1 + np.tanh((intensity + 6.25 * (0.616 + 0.02) - 13.1) / 2.3))
    displaced = 100_000 * binom.sf(2, 5, mean_grade / 5)
    figures = result.summary["figures"]
    assert figures["displaced"] == pytest.approx(displaced[1], abs=1)
    assert [figures[f"displaced_p{n}"] for n in (10, 50, 90)] == pytest.approx(displaced, rel=0.05)


def test_two_wards_can_change_ranks_only_if_their_vs30_are_within_its_error(tmp_path):
    """Wards d standard deviations apart in ln Vs30 change places with a chance of Phi(-d / sqrt 2). That is
    10% at 1.8, inside the range of ranks, and 1% at 3.2, outside it."""
    vs30 = 200 * np.exp(0.1 * np.cumsum([0, 1.8, 3.2, 3.2]))
    census = "ward,people,vs30\n" + "".join(f"{n},1000,{value}\n" for n, value in enumerate(vs30, 1))
    index = "[index]\nweights = { site = 1 }\nsensitivity = { samples = 2000, weight_spread = 0 }"
    study = write_town(tmp_path, PEOPLE, SOIL + "sigma_ln = 0.1", NEAR_ONLY, index, census=census)
    wards = microzone.run(study, tmp_path / "out", outputs="tables", **COARSE).wards
    assert wards[["rank_from", "rank_to"]].to_numpy().tolist() == [[1, 2], [1, 2], [3, 3], [4, 4]]


def felt_rate(folder, counts=None):
    """How often the town feels anything. `counts` puts earthquakes under it, by smoothed grid."""
    (grids := folder / "data/india/smoothed").mkdir(parents=True)
    for name in () if counts is None else FILES:
        (grids / name).write_text(f"lon,lat,count\n77.6,12.95,{counts.get(name, 0)}\n")
    study = write_town(folder, NEAR_ONLY + "exceedance_pga_g = 0.001\nexposure_yr = 1")
    result = microzone.run(study, folder / "out", data_dir=folder / "data", outputs="rasters", **COARSE)
    return -math.log1p(-np.nanmean(result.raster("exceedance_chance")))


def over_the_branches(m_min):
    """The mean rate of a law that has one earthquake a year from `m_min` up, in the town's zone: b is 0.73
    ± 0.06 and Mmax 6.0 ± 0.3. Each b keeps the moment rate."""
    mean = 0
    for (tilt, weight), (shift, share) in product([(-1, 0.32), (0, 0.36), (1, 0.32)], repeat=2):
        b, span = np.array([0.73, 0.73 + 0.06 * tilt]), 6.0 + 0.3 * shift - m_min
        moment = b / (1.5 - b) * (10 ** ((1.5 - b) * span) - 1)
        mean += weight * share * moment[0] / moment[1] * (1 - 10 ** (-b[1] * span))
    return mean


def test_zones_and_smoothed_seismicity_have_the_published_weights(tmp_path):
    """Nath & Thingbaijam (2012): 0.40 for the zones, and 0.27 and 0.33 for the grids from Mw 4.5 and 5.5,
    whose catalogues last 45 and 106 years. Every earthquake this near is felt, so rates simply add."""
    zones = felt_rate(tmp_path / "zones", {})
    assert zones == pytest.approx(0.40 * felt_rate(tmp_path / "alone"), rel=0.005)
    for m_min, years, weight in ((4.5, 45, 0.27), (5.5, 106, 0.33)):
        rate = felt_rate(tmp_path / str(m_min), {f"lay1smooth{m_min}.txt": 0.1 * years})
        assert rate - zones == pytest.approx(weight * 0.1 * over_the_branches(m_min), rel=0.005)
