# ruff: noqa: F811
import json

import geopandas
import numpy as np
import pytest
import shapely

from microzone.inputs.job import open_job
from microzone.inputs.rock.own_sources import read_own_sources
from microzone.readers.downloads.listing import read_listing
from microzone.readers.table import read_table
from microzone.study.load import load_study
from tests.readers.server import server  # noqa: F401
from tests.sources.catalogue.synthetic import A, B, as_csv, drawn
from tests.towns import write_town


@pytest.fixture(scope="module")
def events(tmp_path_factory):
    return as_csv(drawn(7), tmp_path_factory.mktemp("events") / "events.csv")


def test_the_law_of_a_synthetic_catalogue_is_recovered_with_no_options(events, cli):
    (zone,) = cli("catalogue", events, "--json").json()["zones"]
    assert zone["a"] == pytest.approx(A, abs=2 * zone["sigma_a"])
    assert zone["b"] == pytest.approx(B, abs=2 * zone["sigma_b"])
    (chance,) = (row for row in zone["chances"] if row["mw"] == 7)
    assert chance["chance_gumbel"] == pytest.approx(1 - np.exp(-50 * 10 ** (zone["a"] - 7 * zone["b"])))
    assert chance["chance"] < chance["chance_gumbel"]


def test_a_short_catalogue_and_an_mmax_below_what_has_happened_are_both_named(events, cli, tmp_path):
    random = np.random.default_rng(0)
    rows = np.c_[random.uniform([2021, 90.5, 25], [2024, 92.5, 27], (60, 3)), 4 + random.exponential(0.4, 60)]
    np.savetxt(short := tmp_path / "short.csv", rows, "%.3f", ",", header="year,lon,lat,mw", comments="")
    span, m_max = cli("catalogue", short, "--min-magnitude", 4, "--json").json()["warnings"][-2:]
    assert "only 3 years" in span and "475" in span
    assert "1897 Shillong (Mw 8.1)" in m_max and "Nath & Thingbaijam" in m_max
    rows[0, 1:3], rows[1, 1:3], rows[2, 1:3], rows[3, 1:3] = (89, 24), (89, 28), (94, 24), (94, 28)
    np.savetxt(wide := tmp_path / "wide.csv", rows, "%.3f", ",", header="year,lon,lat,mw", comments="")
    assert (
        "1897 Shillong" in cli("catalogue", wide, "--min-magnitude", 4, "--json").err
    )  # no design earthquake
    assert "Mmax" not in cli("catalogue", short, "--min-magnitude", 4, "--max-magnitude", 9, "--json").err
    assert "475" not in cli("catalogue", events, "--json").err


def test_the_reading_is_shown_and_kept_and_a_refusal_says_what_was_read(events, cli, tmp_path):
    done = cli("catalogue", events, "--out", tmp_path / "out")
    assert done.out.index("How the catalogue file was read") < done.out.index("Recurrence")
    (reading,) = json.loads((tmp_path / "out/summary.json").read_text("utf-8"))["readings"]
    assert reading["total"] == len(events.read_text().splitlines()) - 1
    (few := tmp_path / "few.csv").write_text("year,lon,lat,mw\n1990,91,26,5\n2001,92,25,6.2")
    refused = cli("catalogue", few, "--json")
    assert refused.status == 2 and "few.csv was read as 2 events from 1990 to 2001" in refused.err


def test_a_catalogue_given_twice_counts_once(events, cli, tmp_path):
    (tmp_path / "copy.csv").write_bytes(events.read_bytes())
    once, twice = (cli("catalogue", events, *more, "--json").json() for more in ([], [tmp_path / "copy.csv"]))
    assert twice["zones"] == once["zones"] and twice["events"] == 2 * once["events"]


def test_both_kinds_of_source_run_in_a_study_with_the_fitted_rates(events, cli, tmp_path):
    shapes = [
        shapely.box(80, 15, 88, 30),
        shapely.box(88, 15, 95, 29),
        shapely.box(88, 29, 95, 30),
        shapely.box(70, 5, 71, 6),
    ]
    names = ['West "A"', "East", "Sparse", "Empty"]
    zones = geopandas.GeoDataFrame({"name": names, "m_max": [None, 9, None, None]}, geometry=shapes, crs=4326)
    zones.to_file(tmp_path / "zones.gpkg")
    options = (
        "--zones",
        tmp_path / "zones.gpkg",
        "--near",
        write_town(tmp_path),
        "--complete",
        "4:1990,5:1960,6:1900",
    )
    found = cli("catalogue", events, *options, "--out", tmp_path / "out", "--json").json()
    assert [zone["own_b"] for zone in found["zones"]] == [True, True, False]
    assert found["zones"][1]["m_max"] == 9
    assert any("Empty has no mainshock" in warning for warning in found["warnings"])
    rates = [10 ** (z["a"] - 4.5 * z["b"]) - 10 ** (z["a"] - z["m_max"] * z["b"]) for z in found["zones"]]
    for kind in ("zones", "smoothed"):
        sources = read_own_sources(open_job(load_study(tmp_path / f"out/{kind}.toml")))
        assert [source.name for source in sources] == names[:3]
        assert [source.recurrence.annual_rate for source in sources] == pytest.approx(rates, rel=1e-3)
    counted = read_table(tmp_path / "out/events.csv").text("counted").count("yes")
    assert counted == sum(zone["count"] for zone in found["zones"])


def test_what_the_usgs_sends_is_fitted_and_kept(events, server, cli, tmp_path):
    server.files[read_listing().earthquakes_url.removeprefix(server.url)] = events.read_bytes()
    done = cli("catalogue", "usgs", "--lon", 88, "--lat", 22, "--radius", 600, "--out", tmp_path / "out")
    assert done.status == 0 and "600 km around 88 E, 22 N" in done.out
    assert "maxradiuskm=70" in server.requests[0].path
    assert read_table(tmp_path / "out/usgs.csv").rows == read_table(events).rows
    server.files.clear()
    failed = cli("catalogue", "usgs", "--lon", 88, "--lat", 22, "--out", tmp_path / "out")
    assert failed.status == 2 and server.url in failed.err and (tmp_path / "out/catalogue.png").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--lon", 26, "--lat", 91], "swapped"),
        (["--lon", 91], "go together"),
        (["--lon", 70, "--lat", 10], "0 of the catalogue's"),
        (["--radius", "nan"], "--radius is nan"),
        (["--complete", "1964"], "pair magnitudes and years"),
        (["--complete", "4:1800"], "runs from 1900 to 2019"),
        (["--min-magnitude", 7.9], "a fit needs at least 10"),
        (["--max-magnitude", 5], "has occurred"),
        (["india"], "microzone data fetch"),
    ],
)
def test_a_mistake_gets_one_message(options, message, events, cli):
    done = cli("catalogue", events, *options, "--json")
    assert done.status == 2 and message in done.err
