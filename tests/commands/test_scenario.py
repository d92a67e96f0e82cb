import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binom

import microzone
from microzone import InputError
from microzone.commands.scenario import one_scenario
from microzone.inputs.rock.earthquakes import bundled_earthquakes
from microzone.reporting.scenario.result import scenario_result
from microzone.risk.skill import LETHALITY
from microzone.study.load import load_study
from tests.towns import CENSUS, HOMES, PEOPLE, SOIL, box, write_town, write_vector

EVENT = {"magnitude": 6.5, "lon": 77.7, "lat": 13.0, "depth_km": 10}
GRADES = [f"homes_grade{grade}" for grade in range(6)]
FACILITIES = '[layers.facilities]\npath = "places.gpkg"'


def strike(folder, event=EVENT, *tables, **options):
    study = write_town(folder, PEOPLE, SOIL, HOMES, *tables)
    return microzone.run_scenario(study, event, folder / "out", **{"outputs": "tables", **options})


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scenario")
    places = [box(x, 900, x + 10, 910) for x in (3500, 500, 1500, 9000)]
    kinds = ["school", "hospital", "School", "school"]
    write_vector(folder / "places.gpkg", places, name=["Hill", "Marsh", "Plain", "Far"], type=kinds)
    return strike(folder, EVENT, FACILITIES, outputs="rasters")


def test_cells_sum_to_wards_and_wards_to_the_city(result):
    for name in ("population", "deaths", "deaths_day", "injuries", "displaced", "homes_destroyed", *GRADES):
        assert (
            result.wards[name].sum()
            == result.summary["figures"][name]
            == round(np.nansum(result.raster(name)))
        )
    assert sum(result.summary["figures"]["people_by_intensity"].values()) == 52_501


def test_people_are_counted_at_the_nearest_degree_of_intensity(result):
    intensity, people = result.raster("intensity"), result.raster("population")
    degrees = {"VI": 6, "VII": 7, "VIII": 8, "IX": 9}
    expected = {name: people[np.abs(intensity - degree) < 0.5].sum() for name, degree in degrees.items()}
    found = result.summary["figures"]["people_by_intensity"]
    assert {name: found.get(name, 0) for name in degrees} == pytest.approx(expected, abs=1)


def test_damage_grades_sum_to_the_stock_of_each_class(result):
    homes = result.table("damage").groupby("construction")[GRADES].sum().sum(axis=1)
    assert homes.to_dict() == pytest.approx(
        {
            "adobe": 0.2 * 52_501 / 4.5,
            "brick_slab": 0.5 * 52_501 / 4.5,
            "concrete_low_code": 0.3 * 52_501 / 4.5,
        },
        abs=4,
    )


def test_a_cells_losses_are_those_worked_by_hand(result):
    by_motion = 2.89 + 3.16 * np.log10(result.raster("pgv_surface")[5, 5])
    intensity = (by_motion + result.raster("intensity_szeliga")[5, 5]) / 2
    assert result.raster("intensity")[5, 5] == pytest.approx(intensity, abs=1e-4)
    adobe, brick, frame = (
        binom.pmf(range(6), 5, (1 + np.tanh((intensity + 6.25 * index - 13.1) / 2.3)) / 2)
        for index in (0.84, 0.616, 0.602)
    )
    masonry = 0.2 * adobe + 0.5 * brick
    killed = LETHALITY * (masonry[4:] @ [0.0002, 0.1] + 0.3 * frame[4:] @ [0.0001, 0.1])
    hurt = masonry[1:] @ [0.05, 0.391, 2.202, 12.02, 65] + 0.3 * frame[1:] @ [0.05, 0.225, 1.101, 6.01, 65]
    destroyed = (masonry + 0.3 * frame)[3:].sum()
    found = [result.raster(name)[5, 5] for name in ("deaths", "injuries_day", "displaced", "homes_destroyed")]
    assert found == pytest.approx(
        200 * np.array([0.95 * killed, 0.006 * hurt, destroyed, destroyed / 4.5]), 1e-4
    )


def test_a_headline_is_inside_its_bracket_which_holds_the_percentiles(result):
    figures, headlines = (
        result.summary["figures"],
        {h["label"]: h["text"] for h in result.summary["headlines"]},
    )
    for name, label in {"deaths": "Deaths at night", "displaced": "People displaced"}.items():
        low, middle, high = (figures[f"{name}_p{percentile}"] for percentile in (10, 50, 90))
        assert headlines[label].endswith(f" ({low:,} to {high:,})")
        assert 2 * low < figures[name] < high / 2
        assert middle == pytest.approx(figures[name], rel=0.1)
        assert result.wards[name].between(result.wards[f"{name}_p10"], result.wards[f"{name}_p90"]).all()


def test_the_alert_leads_and_its_chances_agree_with_the_range(result):
    figures = result.summary["figures"]
    assert 100 <= figures["deaths"] < 1000
    assert result.summary["headlines"][0] == {"label": "Alert level", "text": "Orange"}
    below = dict(
        zip((1, 10, 100, 1000, 1e4), np.cumsum(list(figures["death_chances"].values())), strict=False)
    )
    for toll, chance in below.items():
        assert (chance > 0.1, chance > 0.9) == (figures["deaths_p10"] < toll, figures["deaths_p90"] < toll)
    assert "right within a factor of 3 for 8" in result.summary["caution"]


def test_needs_and_relief_follow_the_norms_which_a_study_can_change(tmp_path, result):
    found = result.summary["figures"]
    per_person = {"shelter_m2": 3.5, "water_litres_per_day": 15, "food_kg_per_day": 0.6, "toilets": 0.05}
    for name, norm in per_person.items():
        assert found[name] == pytest.approx(norm * found["displaced"], rel=0.002)
    paid = {"deaths": 4e5, "injuries_critical": 16e3, "injuries_serious": 5400, "homes_destroyed": 125e3}
    assert found["relief_inr"] == pytest.approx(sum(found[name] * paid[name] for name in paid), rel=0.002)
    own = strike(tmp_path, EVENT, "[impact.relief]\nwater_litres = 3\nhouse_inr = 0").summary["figures"]
    assert own["water_litres_per_day"] == pytest.approx(found["water_litres_per_day"] / 5, abs=1)
    assert own["relief_inr"] == pytest.approx(found["relief_inr"] - found["relief_houses_inr"], abs=2)


def test_facilities_are_ranked_by_the_shaking_of_their_cells_and_only_schools_are_camps(result):
    intensity = dict(
        zip(["Marsh", "Plain", "Hill"], result.raster("intensity")[10, [5, 15, 35]], strict=True)
    )
    ranked = result.table("facilities")
    assert list(ranked["name"]) == sorted(intensity, key=intensity.get, reverse=True)
    assert list(ranked["intensity"]) == pytest.approx([intensity[name] for name in ranked["name"]], abs=0.05)
    assert list(result.table("relief_sites")["name"]) == ["Plain", "Hill"]
    assert any("outside the wards are left out (1 of 4)" in words for words in result.summary["warnings"])


def test_losses_rise_with_magnitude_and_with_growth(tmp_path, result):
    tolls = [strike(tmp_path, EVENT | {"magnitude": m}).summary["figures"]["deaths"] for m in (4, 5.5, 7.5)]
    assert 0 == tolls[0] < tolls[1] < result.summary["figures"]["deaths"] < tolls[2]
    grown = strike(tmp_path, growth=2).summary["figures"]
    assert grown["population"] == 105_002
    assert grown["deaths"] == pytest.approx(2 * result.summary["figures"]["deaths"], abs=1)


def test_the_indian_equation_can_drive_the_losses(tmp_path, result):
    other = strike(tmp_path, EVENT, '[impact]\nintensity = "szeliga"')
    mine, theirs = (each.wards.set_index("ward").sort_index() for each in (other, result))
    assert list(mine["intensity"]) == list(theirs["intensity_szeliga"])
    assert mine["deaths"].sum() != theirs["deaths"].sum()


def test_an_earthquake_beyond_the_models_is_said_to_be(tmp_path):
    summary = strike(tmp_path, EVENT | {"magnitude": 8.8}).summary
    assert len(summary["figures"]["event"]["models_outside_range"]) == 4
    assert any("extrapolation" in words for words in summary["findings"])


def test_a_study_of_wards_alone_gets_shaking_and_no_invented_losses(tmp_path):
    found = microzone.run_scenario(write_town(tmp_path), EVENT, tmp_path / "out", outputs="tables")
    assert "intensity" in found.wards
    assert "deaths" not in found.wards


def test_people_on_unknown_ground_are_told_of_first_and_their_wards_are_not_ranked(tmp_path):
    write_vector(tmp_path / "soil.gpkg", [box(800, 0, 4000, 2000)], vs30=[200])
    census = CENSUS.replace("4,500", "4,")
    study = write_town(
        tmp_path, PEOPLE + 'unmatched = "skip"', '[layers.vs30]\npath = "soil.gpkg"', census=census
    )
    found = microzone.run_scenario(study, EVENT, tmp_path / "out", outputs="report")
    wards = found.wards.set_index("ward").sort_index()
    assert wards["rank"].isna().tolist() == [True, False, False, True]
    assert wards.loc["1", "people_not_assessed"] == 32_000
    for words in ("incomplete", "32,000 people (62%)", "Para 4"):
        assert words in found.summary["findings"][0]
    assert "Para 1" not in found.summary["findings"][2]
    assert found.table("relief_sites")["ground_safety"].notna().all()


def test_a_tremor_is_headlined_with_the_deaths_that_its_wards_show(tmp_path):
    summary = strike(tmp_path, EVENT | {"magnitude": 4.7}).summary
    assert summary["figures"]["deaths"] == 0 < summary["figures"]["deaths_p90"]
    headlines = {each["label"]: each["text"] for each in summary["headlines"]}
    assert (headlines["Alert level"], headlines["Deaths at night"][:7]) == ("Green", "0 (0 to")


def test_the_indian_equation_does_not_run_away_above_a_small_shallow_earthquake(tmp_path):
    found = strike(tmp_path, {"magnitude": 4.5, "lon": 77.6, "lat": 12.95, "depth_km": 0})
    assert found.summary["figures"]["intensity_szeliga"]["max"] < 6.5


@pytest.mark.parametrize("row", ["coimbatore-1900,,77,13,", "coimbatore-1900,7,,,"])
def test_a_row_cannot_half_change_a_known_earthquake(tmp_path, row):
    (tmp_path / "events.csv").write_text(f"id,magnitude,lon,lat,depth\n{row}\n")
    with pytest.raises(InputError, match="row 2: A row either"):
        strike(tmp_path, tmp_path / "events.csv")


def test_a_usgs_file_gives_the_same_as_its_figures(tmp_path, result):
    feature = {
        "id": "us1",
        "properties": {"mag": 6.5, "magType": "mww"},
        "geometry": {"coordinates": [77.7, 13, 10]},
    }
    (tmp_path / "us1.geojson").write_text(json.dumps({"features": [feature]}), encoding="utf-8-sig")
    assert strike(tmp_path, tmp_path / "us1.geojson").wards.equals(result.wards)
    (tmp_path / "us1.geojson").write_text(json.dumps({"features": [feature] * 2}))
    with pytest.raises(InputError, match="holds 2 earthquakes"):
        strike(tmp_path, tmp_path / "us1.geojson")


def test_a_batch_gives_each_ward_its_own_worst_earthquake(tmp_path, result):
    rows = [
        "same;6,5;77,7;13,0;10",
        "west;6,6;77,53;12,95;10",
        "east;6,6;77,67;12,95;10",
        "coimbatore-1900;;;;",
    ]
    (tmp_path / "events.csv").write_text("\n".join(["id;Magnitude;Lon;Lat;Depth (km)", *rows]))
    batch = strike(tmp_path, tmp_path / "events.csv", outputs="rasters")
    events, wards = batch.table("events").set_index("event"), batch.wards.set_index("ward")
    for name in ("deaths", "deaths_p90", "displaced"):
        assert events.loc["same", name] == result.summary["figures"][name]
    assert list(events.index) == ["west", "east", "same", "coimbatore-1900"]
    assert (wards.loc["1", "worst_event"], wards.loc["4", "worst_event"]) == ("west", "east")


def test_every_bundled_earthquake_replays(tmp_path):
    ids = [id_ for id_ in bundled_earthquakes() if not id_.startswith(("kolkata", "bangalore"))]
    assert {"1897", "1934", "1950", "1869", "1918", "1885", "1964", "2021"} < {id_[-4:] for id_ in ids}
    (tmp_path / "all.csv").write_text("\n".join(["id", *ids]))
    batch = microzone.run_scenario(
        "guwahati", tmp_path / "all.csv", tmp_path / "out", cell_size_m=500, outputs="tables", workers=1
    )
    deaths = batch.table("events").set_index("event")["deaths"]
    assert deaths["shillong-1897"] > 100 * deaths["sonitpur-2021"]
    assert deaths["coimbatore-1900"] == 0


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--event shilong-1897", "Did you mean 'shillong-1897'?"),
        ("--magnitude 7 --lon 91", "lacks --lat, --depth"),
        ("--magnitude 70 --lon 91 --lat 26 --depth 10", "magnitude is 70"),
        ("--magnitude 7 --lon 26 --lat 91 --depth 10", "swap"),
        ("--magnitude 7 --lon 91 --lat 26 --depth -3", "depth_km is -3"),
        ("--magnitude 7 --lon 91 --lat 26 --depth 10 --mechanism revers", "Did you mean 'reverse'?"),
        ("--magnitude 7 --lon 70 --lat 23 --depth 10", "the limit is 2,000 km"),
        ("--magnitude 7 --lon 91 --lat 26 --depth 10 --mechanism normal --rake 90", "Keep one"),
        ("--magnitude 7 --lon 91 --lat 26 --depth 15000", "looks like metres"),
        ("--event shillong-1897 --magnitude 7", "Keep one"),
        ("--event shillong-1897 --growth 0", "--growth"),
    ],
)
def test_an_impossible_earthquake_gets_one_message(cli, tmp_path, flags, words):
    outcome = cli("scenario", "guwahati", *flags.split(), "--out", tmp_path / "out")
    assert (outcome.status, outcome.err.count("Error:")) == (2, 1)
    assert words in outcome.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("known", ["construction", "vs30"])
def test_a_ward_with_unknown_deaths_gets_the_earthquake_that_shakes_it_hardest(tmp_path, known):
    write_vector(tmp_path / "west.gpkg", [box(0, 0, 2000, 2000)], vs30=[300], adobe=[100])
    partly = f'[layers.{known}]\npath = "west.gpkg"'
    study = write_town(tmp_path, PEOPLE, partly, SOIL if known == "construction" else HOMES)
    (tmp_path / "e.csv").write_text("id,mw,lon,lat,depth\nsmall,4,77.7,13,10\nlarge,7,77.7,13,10")
    wards = microzone.run_scenario(study, tmp_path / "e.csv", tmp_path / "out", outputs="tables").wards
    assert wards["deaths"].isna().sum() == 2
    assert list(wards["worst_event"]) == ["large"] * 4


def test_a_study_gives_a_mechanism_as_the_command_line_does(tmp_path):
    own = '[[earthquakes]]\nid = "own"\nmagnitude = 6\nlon = 77.7\nlat = 13.0\nmechanism = "Normal"'
    assert strike(tmp_path, "own", own, growth=1.1).summary["figures"]["event"]["rake_deg"] == -90
    with pytest.raises(InputError, match="both a mechanism and a rake"):
        strike(tmp_path, "own", own + "\nrake_deg = 0")


def test_a_possible_earthquake_says_first_what_is_assumed_of_it(tmp_path):
    result = microzone.run_scenario(
        "guwahati", "dauki-fault", tmp_path / "out", cell_size_m=1000, outputs="tables", workers=1
    )
    assert any("Assumed: that the whole fault breaks" in words for words in result.summary["findings"][:3])


def test_the_method_states_an_earthquake_that_has_no_citation_and_no_assumption(tmp_path):
    scenario = one_scenario(load_study(write_town(tmp_path, SOIL)), EVENT)
    plain = replace(scenario, event=replace(scenario.event, citation="", assumed=""))
    (method,) = (each for each in scenario_result(plain).record.sections if each.title == "Method")
    assert method.content[0] == "The earthquake has Mw 6.5, and its hypocentre is 10 km deep."
