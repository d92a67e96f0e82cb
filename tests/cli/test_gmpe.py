import subprocess
import sys
import tomllib

import pytest

from microzone.gmpe import get_model
from microzone.gmpe.tree import ACTIVE, STABLE
from microzone.inputs.rock.ground_motion import build_tree
from microzone.study.ground_motion import GroundMotion
from tests.gmpe.synthetic import as_csv, draw


@pytest.fixture
def records(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "records.csv").write_text(
        as_csv(draw(get_model("anbazhagan_2013"), magnitudes=(5, 7), distances_km=(20, 300)))
    )
    return "records.csv"


def pasted(block):
    return build_tree(GroundMotion.model_validate(tomllib.loads(block)["ground_motion"]), None)


def test_predict_gives_the_median_sigma_and_unit(cli):
    found = cli(
        "gmpe",
        "predict",
        "iyengar_raghukanth_2004",
        "--variant",
        "southern",
        "--magnitude",
        7,
        "--distance",
        400,
        "--json",
    )
    assert "outside its range" in found.err
    assert not found.json()["in_range"]
    found = cli(
        "gmpe", "predict", "anbazhagan_2013", "--imt", "pga", "--magnitude", 6, "--distance", 50, "--json"
    ).json()
    assert (found["median"], found["sigma_ln"], found["unit"]) == (
        pytest.approx(0.06262, rel=1e-4),
        pytest.approx(0.6516, rel=1e-4),
        "g",
    )
    found = cli("gmpe", "predict", "szeliga_2010", "--magnitude", 7, "--distance", 50, "--json").json()
    assert (found["median"], found["sigma_ln"], found["unit"]) == (
        pytest.approx(7.214, rel=1e-4),
        None,
        "EMS-98",
    )


def test_list_filters_by_region_and_measure(cli):
    def names(*flags):
        return {model["name"] for model in cli("gmpe", "list", *flags, "--json").json()}

    assert names("--region", "North-East", "--imt", "SA(2)") == {
        "gupta_2010:horizontal",
        "gupta_2010:vertical",
        "nath_2012:lower",
        "nath_2012:upper",
    }
    assert names("--imt", "intensity") == {
        f"szeliga_2010:{region}" for region in ("india", "craton", "himalaya")
    }
    assert names("--region", "india") | names("--region", "foreign") == names()
    assert "unusable" in cli("gmpe", "list").out
    assert "neither has an intercept" in cli("gmpe", "show", "sharma_bungum_2006").out


def test_a_city_is_told_which_models_suit_and_why(cli):
    def reasons(city):
        return {model["name"]: model["why"] for model in cli("gmpe", "list", "--city", city, "--json").json()}

    bangalore, guwahati = reasons("Bengaluru"), reasons("guwahati")
    assert "stable crust" in bangalore["raghukanth_iyengar_2007:southern"]
    assert not bangalore.keys() & {"srinivasan_2008", "gupta_2010:horizontal", "nath_2012:lower"}
    assert "slab; stops at M 7.2" in guwahati["gupta_2010:horizontal"]
    assert "anbazhagan_2013" in reasons("78.03,30.32")
    assert "rockbursts" in cli("gmpe", "list", "--city", "bangalore").out


def test_listing_and_predicting_import_no_gis_library():
    code = """
import contextlib, sys
from microzone.cli.main import main
for command in ("list --city guwahati", "show toro_2002", "predict toro_2002 --magnitude 6 --distance 9"):
    try:
        main(["gmpe", *command.split()])
    except SystemExit as stopped:
        assert not stopped.code
heavy = {"geopandas", "shapely", "rasterio", "pyproj", "pyogrio", "folium", "pandas", "matplotlib", "scipy"}
assert not heavy & sys.modules.keys(), heavy & sys.modules.keys()
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("choice", [["srinivasan_2008"], ["--city", "guwahati", "nath_2005", "youngs_1997"]])
def test_plot_draws_models_with_the_range_marked(cli, tmp_path, choice):
    assert cli("gmpe", "plot", *choice, "--out", tmp_path / "models.svg").status == 0
    drawing = (tmp_path / "models.svg").read_text()
    assert choice[-1] in drawing
    assert "beyond the model" in drawing


def test_ranking_gives_a_block_that_a_study_accepts(cli, records, tmp_path):
    found = cli(
        "gmpe", "rank", records, "--region", "himalaya", "--sigma", 0.7, "--out", "ranked", "--json"
    ).json()
    assert found["models"][0]["model"] == "anbazhagan_2013"
    branches = pasted(found["study"]).branches(ACTIVE, "PGA")
    assert branches[0].weight == pytest.approx(found["models"][0]["weight"], abs=0.01)
    assert "sharma_1998" in [branch.model.name for branch in branches]
    assert len((tmp_path / "ranked" / "residuals.csv").read_text().splitlines()) == 601
    assert (tmp_path / "ranked" / "residuals.png").stat().st_size > 10_000


def test_a_fitted_model_can_be_used_wherever_a_published_one_can(cli, records):
    fitted = cli("gmpe", "fit", records, "--free-b")
    assert (
        pasted(fitted.out[fitted.out.index("[[") :]).branches(STABLE, "PGA")[0].model.name == "fitted_records"
    )
    found = cli(
        "gmpe", "predict", "fitted-model/model.toml", "--magnitude", 6, "--distance", 50, "--json"
    ).json()
    assert found["median"] == pytest.approx(0.06262, rel=0.15)
    ranked = cli("gmpe", "rank", records, "fitted-model/model.toml", "kumar_2019", "--json").json()
    assert pasted(ranked["study"]).branches(ACTIVE, "PGA")[0].model.name == "fitted_records"


def test_the_gorkha_ranking_in_the_manual_is_todays(cli, reference, pytestconfig):
    table = reference / "observed" / "usgs" / "recorded_gorkha_2015.csv"
    found = cli(
        "gmpe",
        "rank",
        table,
        "--region",
        "himalaya",
        "--magnitude",
        7.8,
        "--depth",
        8.2,
        "--rake",
        90,
        "--json",
    ).json()
    page = (pytestconfig.rootpath / "docs" / "models.md").read_text(encoding="utf-8")
    assert found["records"] == 27
    for row in (row for row in found["models"] if row["llh"]):
        assert (
            "| {model} | {llh:.2f} | {weight:.2f} | {bias_ln:+.2f} | {records_outside_range} |".format(**row)
            in page
        )


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("predict baruah_2009 --magnitude 4 --distance 20", "cannot be evaluated"),
        ("predict srinivasan_2008 --magnitude 6 --distance 50", "outside its range"),
        ("predict toro_2002 --magnitude nan --distance 50", "magnitude is nan"),
        ("predict toro_2002 --magnitude 6 --distance -5", "rjb_km is -5"),
        ("predict toro_2002 --magnitude 6 --distance 5 --vs30 0.8", "Check its unit"),
        ("predict toro_2002 --magnitude 6 --distance 5 --imt MMM", "not a measure"),
        ("predict toro_2002 --magnitude 6 --distance 5 --set dip=4", "Did you mean 'dip_deg'"),
        ("show missing.toml", "no such file"),
        ("list --city atlantis", "not a bundled city"),
        ("list --city 26,91", "not a bundled city"),
        ("list --city 0,0", "Longitude comes first"),
        ("list --region mars", "No model is of 'mars'"),
        ("plot", "Name the models"),
        ("plot toro_2002 --out a.gif", "must end in"),
        ("plot baruah_2009", "cannot be evaluated"),
        ("rank records.csv --imt PGV", "no PGV"),
        ("rank records.csv --max-distance 1", "0 records"),
        ("fit records.csv --form cubic", "no form 'cubic'"),
    ],
)
def test_a_mistake_gets_one_message(cli, records, command, message):
    found = cli("gmpe", *command.split())
    assert (found.status, found.out, found.err.count("\n")) == (2, "", 1)
    assert message in found.err


def test_a_distance_limit_that_leaves_out_nothing_gets_no_warning(cli, records):
    done = cli("gmpe", "rank", "records.csv", "anbazhagan_2013", "--max-distance", 5000)
    assert done.status == 0 and "were left out" not in done.err
