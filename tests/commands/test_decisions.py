"""What a run says of ranks and next steps, and how sure it claims to be."""

import numpy as np
import pandas
import pytest
import rasterio

import microzone
from microzone.zonation.sensitivity import Draws, rank_ranges
from tests.towns import PEOPLE, SOIL, box, write_town, write_vector

EARTHQUAKE = """
[hazard]
india_model = false
[[earthquakes]]
id = "near"
magnitude = 6.5
lon = 77.55
lat = 12.95
depth_km = 8
"""


def run(folder, *tables, outputs="tables", **town):
    result = microzone.run(write_town(folder, *tables, **town), folder / "out", outputs=outputs, workers=1)
    return result, pandas.read_csv(folder / "out/wards.csv").set_index("ward").sort_index()


def raster(result, name):
    with rasterio.open(result.folder / f"rasters/{name}.tif") as file:
        return file.read(1, masked=True).filled(np.nan) if file.dtypes[0] == "float32" else file.read(1)


@pytest.mark.parametrize("more", ["", "[layers.vs30]\nconstant = 250\n[index.sensitivity]\nsamples = 0"])
def test_rock_shaking_alone_gives_no_firm_rank_however_much_it_varies(tmp_path, more):
    wards = [box(5000 * n, 0, 5000 * (n + 1), 2000) for n in range(4)]
    result, table = run(tmp_path, EARTHQUAKE, more, wards=wards)
    assert table["hazard_index"].max() - table["hazard_index"].min() > 0.1
    assert set(table["rank_range"]) == {"1 to 4"} and set(table["next_step"]) == {"Survey the soil"}
    assert "the wards' order means nothing" in " ".join(result.summary["findings"])


def test_wards_beside_the_mapped_tanks_and_rivers_run_without_them_and_say_so(tmp_path):
    write_vector(tmp_path / "beside.gpkg", [box(9000, 0, 9500, 500)])
    layers = (
        '[layers.water]\npath = "beside.gpkg"\n[layers.filled_ground]\npath = "beside.gpkg"\npartial = true\n'
    )
    result, table = run(tmp_path, PEOPLE, SOIL, EARTHQUAKE, layers)
    said = " ".join(result.summary["warnings"])
    assert "none of it is near enough" in said and "never mapped for former lakes" in said
    assert table["rank"].notna().all() and "filled_ground" not in result.summary["figures"]["themes"]


def test_doubt_about_rock_hazard_reorders_distant_wards_and_not_neighbours():
    wards_km, scores = np.array([[0, 0], [0.1, 0], [30, 0]]), np.tile([0.51, 0.5, 0.505], (5, 1, 1))
    draws = Draws.sample(np.ones(1), 0, 3, 400, 1).with_rock(wards_km, 0.0036, np.full((1, 3), 0.36), 1)
    index = draws.ward_index(scores)
    assert np.std(index[:, 2] - index[:, 0]) == pytest.approx(0.36 * 0.0036 * 30, rel=0.1)
    assert rank_ranges(index).T.tolist() == [[1, 2], [2, 3], [1, 3]]


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    """Ward 1 is crowded, 2 is soft, 3 is built of mud, and 4 is mostly a lake. There are no sources."""
    folder = tmp_path_factory.mktemp("town")
    write_vector(folder / "water.gpkg", [box(3000, 0, 4000, 1500)])
    census = "ward,people,vs30,adobe,concrete_low_code\n1,150000,400,0,100\n2,4000,160,0,100\n"
    census += "3,4000,400,100,0\n4,500,500,0,100\n"
    more = '[layers.construction]\npath = "census.csv"\nid = "ward"\n[layers.water]\npath = "water.gpkg"\n'
    more += "[layers.rain]\nconstant = 1700\n[layers.water_table]\nconstant = 2\n"
    more += "[index]\nweights = { site = 1, population = 1, construction = 1 }\n[index.survey]\nboreholes = 6"
    return run(folder, PEOPLE, SOIL, EARTHQUAKE, more, census=census, outputs="rasters,report,map")


def test_a_study_with_earthquakes_alone_makes_the_deterministic_maps_and_the_index(town):
    result, table = town
    names = {path.stem for path in (result.folder / "rasters").glob("*.tif")}
    assert {"pga_surface_dsha", "pga_rock_dsha84", "hazard_zone"} <= names
    assert not any(name.endswith("yr") for name in names) and table["rank"].notna().all()
    assert "cannot say how often" in result.summary["findings"][0]


def test_the_next_step_follows_from_what_drives_each_ward(town):
    result, table = town
    assert list(table["main_driver"][:3]) == ["Population density", "Soft ground", "Construction"]
    assert list(table["next_step"]) == [
        "Plan for relief",
        "Survey the soil",
        "Inspect buildings",
        "Build to the code",
    ]
    assert result.summary["figures"]["zones"][0]["next_step"] == "Plan for relief"
    assert result.summary["figures"]["zones"][-1]["next_step"] == "Build to the code"


def test_open_water_has_no_zone_and_is_not_told_as_missing_data(town):
    result, _ = town
    index = raster(result, "hazard_index")
    assert np.isnan(index[5:, 30:]).all() and np.isnan(index).sum() == 150
    assert not any("no index" in warning for warning in result.summary["warnings"])


def test_liquefaction_is_screened_by_default_as_a_proxy_and_kept_out_of_the_index(town):
    result, table = town
    assert table["liquefaction_screening"].idxmax() == 2
    assert "liquefaction" not in result.summary["figures"]["themes"]


def test_the_survey_plan_puts_its_boreholes_on_dry_land_and_most_where_the_people_are(town):
    plan = pandas.read_csv(town[0].folder / "survey_plan.csv")
    assert list(plan["priority"]) == [1, 2, 3, 4, 5, 6] and plan["doubt_removed_pct"].is_monotonic_increasing
    assert plan["ward"][0] == 1 and 4 not in set(plan["ward"])
