"""An epicentre is enough, and a study can join the census by district."""

import re

import numpy as np
import pytest
from affine import Affine
from pypdf import PdfReader

import microzone
from microzone import InputError
from microzone.inputs.census.housing import district_stocks
from microzone.inputs.districts import read_outlines
from microzone.readers.districts import district_people
from microzone.readers.table import read_table
from microzone.risk import skill
from microzone.study.load import load_study
from tests.country import EPICENTRE, housing_table, write_country, write_outlines
from tests.readers.saved import save_raster

GRADES = [f"homes_grade{grade}" for grade in range(6)]


@pytest.fixture
def data(tmp_path):
    return write_country(tmp_path / "data")


def run(data, event=EPICENTRE, study="india", **options):
    options = {"outputs": "tables", "workers": 1, "cell_size_m": 4000, **options}
    return microzone.run_scenario(study, event, data.parent / "out", data_dir=data, **options)


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    return run(write_country(tmp_path_factory.mktemp("india") / "data"), outputs="rasters,report")


def test_the_districts_within_reach_keep_their_people_and_their_rural_and_urban_homes(result):
    assert dict(zip(result.wards["name"], result.wards["population"], strict=True)) == {
        "Seema": 260_000,
        "Pahar": 100_000,
        "Gaon": 50_000,
    }
    homes = result.table("damage").set_index(["name", "construction"])[GRADES].sum(axis=1)
    expected = {"rubble_stone": 12_000, "concrete_low_code": 50_000}
    assert homes["Seema"].to_dict() == pytest.approx(expected, abs=3)
    for name in ("population", "deaths", "homes_destroyed"):
        assert result.wards[name].sum() == round(np.nansum(result.raster(name)))


def test_urban_people_are_at_their_own_districts_towns(result):
    towns = result.table("towns").set_index("name")
    assert towns["population"].to_dict() == {"Bara": 150_000, "Chhota": 50_000}
    assert 10 * towns["deaths"]["Chhota"] < towns["deaths"]["Bara"] < result.wards["deaths"][0]
    assert np.nanmax(result.raster("population")) > 30_000
    assert any("No town is listed in Pahar" in words for words in result.summary["warnings"])


def test_the_words_are_of_districts_and_say_what_is_assumed_or_left_out(result):
    summary = result.summary
    words = " ".join([*summary["findings"], *summary["warnings"], *summary["ward_columns"].values()])
    for said in ("the border into Nepal", "not official borders", "DataMeet", "400 m/s is assumed"):
        assert said in words
    assert not re.search(r"\bwards?\b|\bcity\b", words, re.IGNORECASE)


def test_the_title_names_the_district_and_the_alert_admits_what_it_leaves_out(result):
    assert result.summary["subtitle"].endswith("in Seema district")
    assert any("alert" in words and "not counted" in words for words in result.summary["findings"])


def test_a_mechanism_that_was_not_given_is_called_assumed(data):
    place = {key: EPICENTRE[key] for key in ("magnitude", "lon", "lat", "depth_km")}
    assumed, given = (
        " ".join(run(data, event).summary["findings"]) for event in (place, place | {"mechanism": "normal"})
    )
    assert "faulting assumed" in assumed
    assert "A normal earthquake" in given
    assert "faulting assumed" not in given


def test_the_brief_has_two_pages_that_lead_with_the_alert(result):
    first, second = (
        " ".join(page.extract_text().split()) for page in PdfReader(result.folder / "brief.pdf").pages
    )
    assert first.index(f"{result.summary['figures']['alert'].upper()} ALERT") < first.index("Deaths at night")
    assert f"a factor of 10 for {skill.WITHIN_10_TIMES}" in first
    for said in ("Districts hit hardest", "Towns hit hardest", "Toilets", "Hospital cases", "SDRF"):
        assert said in second
    assert "a share of its district's unlisted towns" in second
    assert not re.search(r"\bwards?\b", first + second, re.IGNORECASE)


def test_the_toll_hardly_depends_on_the_cells_and_grows_with_the_people(data, result):
    finer = run(data, cell_size_m=1500, growth=2).summary["figures"]
    assert finer["population"] == 820_000
    assert finer["deaths"] == pytest.approx(2 * result.summary["figures"]["deaths"], rel=0.1)


def test_a_downloaded_vs30_is_used(data, result):
    rock = np.full((40, 60), 900, np.float32)
    save_raster(data / "india/vs30_usgs.tif", rock, Affine(0.05, 0, 78, 0, -0.05, 31), 4326)
    summary = run(data).summary
    assert summary["figures"]["deaths"] < 0.8 * result.summary["figures"]["deaths"]
    assert not any("assumed everywhere" in words for words in summary["findings"])


def test_land_that_the_vs30_marks_as_water_takes_the_softest_nearby(data):
    vs30 = np.full((120, 240), 250, np.float32)
    vs30[:, 150:154] = 603  # a lake 4 km wide
    vs30[:, 180:200] = 603  # and one of 19 km, whose middle is out of reach
    save_raster(data / "india/vs30_usgs.tif", vs30, Affine(0.01, 0, 78, 0, -0.01, 30.3), 4326)
    found = run(data, cell_size_m=2000, outputs="rasters")
    mapped, source = found.raster("vs30"), found.raster("vs30_source")
    assert [np.unique(mapped[source == code]).tolist() for code in (1, 2, 3)] == [[250], [250], [400]]


def test_relief_sites_with_no_slope_are_said_to_be_scored_as_level(result):
    assert any("as if the ground were level" in words for words in result.summary["warnings"])


def test_a_batch_takes_the_districts_of_all_its_earthquakes(data):
    (table := data / "events.csv").write_text("id,mag,lon,lat,depth\na,5.5,79.9,29.7,10\nb,5.5,75.2,29.7,10")
    worst = run(data, table).wards.set_index("name")["worst_event"]
    assert worst.to_dict() == {"Seema": "a", "Pahar": "a", "Door": "b"}


def test_what_cannot_be_run_says_what_to_do(data, cli):
    with pytest.raises(InputError, match=r"No district is within 110 km.*the nearest, Seema"):
        run(data, EPICENTRE | {"lon": 84})
    with pytest.raises(InputError, match="no known place"):
        run(data, "kolkata-design")
    assert "serves scenarios alone" in cli("run", "india", "--out", data / "out").err
    (data / "india/towns.csv").unlink()
    assert any("lacks towns.csv" in words for words in run(data).summary["warnings"])
    (data / "india/districts.zip").unlink()
    with pytest.raises(InputError, match=r"districts\.zip: .* microzone data fetch india"):
        run(data)


def stone_percent(folder, construction):
    """By district, for a study of the four whose construction has these keys."""
    write_outlines(folder / "districts.gpkg")
    (folder / "homes.csv").write_text(housing_table() + housing_table().splitlines()[1].replace("001", "9"))
    (folder / "study.toml").write_text(
        'name = "Hills"\nlayers.wards = { path = "districts.gpkg", id = "censuscode" }\n'
        f'layers.population.total = 4e6\n[layers.construction]\npath = "homes.csv"\n{construction}'
    )
    found = run(folder / "data", study=folder / "study.toml", cell_size_m=2000)
    homes = found.table("damage").set_index(["ward", "construction"])[GRADES].sum(axis=1).unstack()
    return list(100 * homes.get("rubble_stone", 0) / homes.sum(axis=1)), found.summary


@pytest.mark.parametrize(
    ("keys", "row", "percent", "warned"),
    [
        ('id = "District Code"', "total", [90, 23.1, 100, 93.3], ""),
        ('id = "District Code"\narea = "urban"', "urban", [0, 0, 100, 0], "no urban row for Gaon"),
        ('district = "Seema"', "urban", [0] * 4, "urban row for Seema"),
        ('district = "Seema"\narea = "total"', "total", [23.1] * 4, ""),
        ('district = 2\narea = "rural"', "rural", [100] * 4, ""),
    ],
)
def test_a_study_chooses_the_census_row_and_the_result_names_it(tmp_path, keys, row, percent, warned):
    found, summary = stone_percent(tmp_path, keys)
    assert found == pytest.approx(percent, abs=2)
    assert summary["figures"]["census_housing_row"] == row
    assert any(f"{row} homes" in each["source"] for each in summary["inputs"])
    of_rows = [words for words in summary["warnings"] if " row" in words]
    assert [warned in words for words in of_rows] == [True] * bool(warned)


def test_the_real_files_hold_every_district_and_person_of_the_census(public_data):
    study = load_study("india", public_data)
    outlines = read_outlines(study)
    assert {"Arunachal Pradesh", "Dadra & Nagar Haveli", "Andaman & Nicobar Islands"} <= set(outlines.states)
    codes, people = list(outlines.codes), district_people(read_table(study.districts.people.path))
    assert set(codes) == set(people) == set(district_stocks(read_table(study.districts.housing.path), codes))
    assert (len(codes), sum(people.values())[0].sum()) == (640, 1_210_854_977)


def test_each_file_of_the_districts_has_an_account(result):
    accounts = {each["role"]: each for each in result.summary["readings"]}
    assert {"districts", "population", "construction", "towns"} <= set(accounts)
    assert [use["role"] for use in accounts["districts"]["used"]][:2] == ["id", "name"]
    assert "TOT_P" in [use["column"] for use in accounts["population"]["used"]]
