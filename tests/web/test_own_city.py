"""From a user's files to their maps, in Chromium."""

import json
import tomllib
import zipfile

import pytest

from tests import towns
from tests.browser import visiting
from tests.web.test_page import IDLE, headlines, summary_of

CENSUS = "Ward No,TOT_P,Voters\n1,40000,20000\n2,9000,5000\n3,3001,2000\n4,500,300\n"
UNLABELLED = """() => [...document.querySelectorAll("input, select, button, a, progress")]
    .filter((each) => each.checkVisibility())
    .filter((each) => !each.ariaLabel && !each.labels?.length)
    .filter((each) => !(each.matches("button, a") && each.innerText))
    .map((each) => each.outerHTML)"""


@pytest.fixture
def page(browser, address):
    with visiting(browser, address, ready="main") as page:
        page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        page.wait_for_selector(IDLE)
        yield page
        assert page.evaluate(UNLABELLED) == []


@pytest.fixture
def shapefile(tmp_path):
    names = ["<script>alert(1)</script>", "../x", "Para 3", "Para 4"]
    towns.write_vector(tmp_path / "Nayapur wards.shp", towns.strips(), ward_no=[1, 2, 3, 4], ward_name=names)
    return sorted(tmp_path.glob("Nayapur wards.*"))


def sheet(text, name="census.csv"):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


def tab_to(page, id_):
    for _ in range(60):
        if page.evaluate("document.activeElement.id") == id_:
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"Tab never reaches {id_}")


def press(page, id_, key="Enter"):
    tab_to(page, id_)
    page.keyboard.press(key)


def give(page, role, files):
    """By keyboard. Returns the file's account."""
    with page.expect_file_chooser() as chooser:
        press(page, f"file-{role}", "Space")
    chooser.value.set_files(files)
    return account(page, role)


def account(page, role):
    page.wait_for_selector(IDLE)
    return page.inner_text(f"#account-{role}")


def make(page):
    press(page, "make")
    page.wait_for_url("**/map?*")
    return headlines(page)


def test_two_files_give_the_map_and_a_study_that_the_terminal_runs_alike(
    page, shapefile, library, data, cli, tmp_path
):
    (library / "nayapur").mkdir()
    (library / "nayapur/mine.txt").write_text("mine")
    assert "<script>alert(1)</script>" in give(page, "wards", shapefile)
    assert (
        page.evaluate(
            "Object.values(viewer.map._layers).filter((l) => l instanceof L.Polygon && !l.isEmpty()).length"
        )
        == 4
    )
    told = give(page, "population", sheet(CENSUS, "<script>alert(2)<script>.csv"))
    assert "<script>alert(2)<script>.csv" in told and "52,501 people" in told
    assert page.evaluate(UNLABELLED) == []
    page.select_option("#seismic-zone", "II")
    shown, folder = make(page), library / "nayapur-2"
    assert "IS 1893:2016, zone II (Z/2)" in page.inner_text("#summary")
    assert str(folder) in page.inner_text("#study-file")
    assert [path.name for path in (library / "nayapur").iterdir()] == ["mine.txt"]
    assert {"<script>alert(1)</script>", "../x"} <= set(page.locator("#wards td button").all_text_contents())
    flags = ("--data-dir", data, "--outputs", "tables", "--out", tmp_path / "out")
    assert cli("run", folder / "study.toml", *flags).status == 0
    assert shown == summary_of(tmp_path / "out")["headlines"] == summary_of(folder / "results")["headlines"]
    with page.expect_download() as download:
        press(page, "download")
    with zipfile.ZipFile(download.value.path()) as archive:
        assert archive.read("nayapur-study/wards.csv") == (tmp_path / "out/wards.csv").read_bytes()

    # The user writes in the study, saves weights into it, and comes back to change a column.
    study = folder / "study.toml"
    own = '[index]\nrank = ["population", "shaking"]  # as agreed\n'
    study.write_text(study.read_text("utf-8") + own, "utf-8")
    page.reload()
    page.wait_for_selector(IDLE)
    page.fill("#weights [name=population]", "0.25")
    page.wait_for_selector(IDLE)
    press(page, "keep")
    page.wait_for_selector("#status:has-text('are saved')")
    press(page, "change")
    page.wait_for_url("**/own?*")
    page.select_option("#population-value", "Voters")
    assert "27,300 people" in account(page, "population")
    assert "Voters" not in tomllib.loads(study.read_text("utf-8"))["layers"]["population"]["value"]
    make(page)
    text = study.read_text("utf-8")
    assert "# as agreed" in text and "# Paths start from this file's folder." in text
    assert tomllib.loads(text)["index"]["weights"]["population"] == 0.25
    assert tomllib.loads(text)["layers"]["population"]["value"] == "Voters"


def test_a_bad_file_a_wrong_column_and_an_unmatched_ward_are_mended_in_place(page, shapefile):
    give(page, "wards", sheet("not a map", "wards.geojson"))
    assert "wards.geojson" in page.inner_text("#card-wards .problem")
    press(page, "make")
    assert "Ward file" in page.wait_for_selector("#status.error").inner_text()
    give(page, "wards", shapefile)
    assert page.locator(".problem").count() == 0

    marked = """Object.values(viewer.map._layers).filter((layer) => layer.options.unmatched)
        .map((layer) => layer.getTooltip().getContent().textContent)"""
    census = "Ward No,Population,Latest\n1,400,40000\n2,90,9000\n3,30,3001\n"
    assert "duplicate" in give(page, "population", sheet(census + "3,31,3002\n"))
    assert page.evaluate(marked) == ["4"]
    assert "no row for ward 4" in give(page, "population", sheet(census))
    assert "by setting “Unmatched wards” to “Go on without them”" in page.inner_text(".problem")
    assert page.evaluate(marked) == ["4"] and page.get_attribute("#make", "aria-disabled") == "true"
    press(page, "population-unmatched", "ArrowDown")
    assert "520 people" in account(page, "population")
    press(page, "population-value", "ArrowDown")
    assert "52,001 people" in account(page, "population")
    assert page.evaluate("document.activeElement.id") == "population-value"

    page.click("summary")
    assert "'Ward' as id" in give(page, "vs30", sheet("Ward,Vs30\n1,160\n2,250\n3,400\n4,800\n", "soil.csv"))
    give(page, "boreholes", sheet("a,b\n1,2\n", "logs.csv"))
    assert page.locator(".problem").count() == page.locator("#card-boreholes .problem").count() == 1
    press(page, "remove-boreholes")
    assert account(page, "boreholes") == "" and page.get_attribute("#make", "aria-disabled") == "false"


def test_a_run_is_cancelled_and_the_next_one_works(page, shapefile, library):
    give(page, "wards", shapefile)
    page.fill("#city-name", "Rukpur")
    page.fill("#cell-size", "5")
    press(page, "make")
    page.wait_for_url("**/own?study=*")
    page.wait_for_selector("#cancel")
    press(page, "cancel")
    page.wait_for_selector("#status:has-text('Cancelled')")
    assert sorted(path.name for path in (library / "rukpur").glob("[!.]*")) == ["study.toml", "wards"]
    page.fill("#cell-size", "200")
    assert make(page) and [path.name for path in library.glob("rukpur*")] == ["rukpur"]
    assert json.loads((library / "rukpur/results/summary.json").read_text("utf-8"))["headlines"]
