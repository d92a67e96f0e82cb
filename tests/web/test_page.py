import csv
import json
import zipfile

import pytest

from tests.browser import screen_point, visiting
from tests.shakemaps import grid_xml

IDLE = "body[aria-busy=false]"


@pytest.fixture
def page(browser, address):
    with visiting(browser, address, ready="main") as page:
        page.click("text=Testpur")
        page.wait_for_selector(IDLE)
        yield page


def headlines(page):
    page.wait_for_selector(IDLE)
    texts = (page.locator(f".headlines {part}").all_text_contents() for part in ("dt", "dd"))
    return [{"label": label, "text": text} for label, text in zip(*texts, strict=True)]


def shown_figures(page):
    return {field: float(page.input_value(f"#{field}")) for field in ("magnitude", "depth_km", "lon", "lat")}


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text("utf-8"))


def test_a_clicked_epicentre_gives_the_figures_and_the_folder_of_the_command_line(page, study, cli, tmp_path):
    page.click("[data-view=scenario]")
    page.click("#pick")
    page.mouse.click(*screen_point(page, 77.7, 13.05))
    lon, lat = (page.input_value(field) for field in ("#lon", "#lat"))
    assert (float(lon), float(lat)) == pytest.approx((77.7, 13.05), abs=0.01)
    page.fill("#magnitude", "6.6")
    page.fill("#depth_km", "12")
    page.click("#run")
    flags = ("--magnitude", 6.6, "--lon", lon, "--lat", lat, "--depth", 12, "--outputs", "rasters")
    assert cli("scenario", study, *flags, "--out", tmp_path / "out").status == 0
    assert headlines(page) == summary_of(tmp_path / "out")["headlines"]
    with (tmp_path / "out/wards.csv").open() as file:
        wards = list(csv.DictReader(file))
    assert float(wards[0]["deaths"]) > 0
    assert page.locator("#wards td button").all_text_contents() == [ward["name"] for ward in wards]
    with page.expect_download() as download:
        page.click("#download")
    assert download.value.suggested_filename == "testpur-scenario.zip"
    with zipfile.ZipFile(download.value.path()) as archive:
        for name in ("wards.csv", "rasters/intensity.tif"):
            assert archive.read(f"testpur-scenario/{name}") == (tmp_path / "out" / name).read_bytes()
        assert "testpur-scenario/brief.pdf" in archive.namelist()


def test_the_sliders_redraw_the_zones_as_the_same_weights_in_a_study_do(page, study, cli, tmp_path):
    before = headlines(page)
    for slider in page.locator("#weights input").all():
        slider.fill("1" if slider.get_attribute("name") == "site" else "0")
    reweighted = study.with_name("reweighted.toml")
    reweighted.write_text(study.read_text() + "\n[index]\nweights = { site = 1 }\n")
    assert cli("run", reweighted, "--outputs", "tables", "--out", tmp_path / "out").status == 0
    assert headlines(page) == summary_of(tmp_path / "out")["headlines"]
    page.fill("#search", "Para 1")
    page.press("#search", "Enter")
    index = page.locator("#place [data-layer=hazard_index]").last.get_attribute("data-value")
    assert float(index) == pytest.approx(0.960, abs=0.001)  # ln(760 / 160) / ln(760 / 150)
    page.click("#reset")
    assert headlines(page) == before
    assert page.locator("#place [data-layer=hazard_index]").last.get_attribute("data-value") != index


def test_a_bundled_earthquake_is_replayed_and_a_mistake_greys_the_old_map(page):
    page.click("[data-view=scenario]")
    page.select_option("#study", "guwahati")
    page.wait_for_selector(IDLE)
    page.select_option("#event", "shillong-1897")
    page.click("#run")
    assert headlines(page) and "1897" in page.inner_text("#subtitle")
    page.fill("#magnitude", "65")
    page.click("#run")
    assert "65" in page.wait_for_selector("#status.error").inner_text()
    assert page.locator("body.stale").count() == 1 and page.is_hidden("#download")
    assert "400" in page.complaints.pop()


def drop(page, content, name):
    """`content` is the file's text, or the size that an empty file is to claim."""
    made = """([content, name]) => {
        const sent = new DataTransfer();
        const file = new File([typeof content === "string" ? content : ""], name);
        if (typeof content === "number") Object.defineProperty(file, "size", { value: content });
        sent.items.add(file);
        return sent;
    }"""
    page.dispatch_event("body", "drop", {"dataTransfer": page.evaluate_handle(made, [content, name])})


def test_a_dropped_shakemap_is_run_and_a_file_over_the_limit_is_not_sent(page, study, cli, tmp_path):
    sent = []
    page.on("request", lambda request: "/api/uploads/" in request.url and sent.append(request.url))
    drop(page, 200_000_001, "grid.xml")
    assert "holds 201 MB; the limit is 200 MB" in page.wait_for_selector("#status.error").inner_text()
    assert sent == []
    page.wait_for_selector(IDLE)

    drop(page, grid_xml(), "grid.xml")
    page.wait_for_selector("#summary:has-text('The shaking is that of ShakeMap us1')")
    (grid := tmp_path / "grid.xml").write_text(grid_xml())
    assert (
        cli("scenario", study, "--shakemap", grid, "--outputs", "tables", "--out", tmp_path / "out").status
        == 0
    )
    assert headlines(page) == summary_of(tmp_path / "out")["headlines"]

    observed, heading = headlines(page), summary_of(tmp_path / "out")["figures"]["event"]
    figures = {field: heading[field] for field in ("magnitude", "depth_km", "lon", "lat")}
    assert shown_figures(page) == figures
    page.click("#run")
    assert headlines(page) == observed and page.inner_text("#own-note") == ""
    page.fill("#magnitude", "5.1")
    page.click("#run")
    assert headlines(page) != observed and "ShakeMap us1" not in page.inner_text("#summary")
    assert "grid.xml is no longer used" in page.inner_text("#own-note")
    page.select_option("#event", label="grid.xml")
    assert shown_figures(page) == figures and page.inner_text("#own-note") == ""


def test_the_ward_tables_name_each_zone_and_the_page_sorts_them_by_level(page, study, cli, tmp_path):
    printed = cli("run", study, "--outputs", "tables", "--out", tmp_path / "out").out
    layers = {layer["name"]: layer for layer in summary_of(tmp_path / "out")["layers"]}
    with (tmp_path / "out/wards.csv").open() as file:
        codes = [ward["hazard_zone"] for ward in csv.DictReader(file)]
    names = {code: label.split(" (")[0] for code, label in layers["hazard_zone"]["categories"].items()}
    assert len(set(codes)) > 2
    assert names[codes[0]] in printed.partition("Likely rank")[2].splitlines()[2]
    page.click("[data-panel=wards]")
    page.click("#wards th >> text=Zone")
    assert page.locator("#wards td.phrase").all_inner_texts() == [names[c] for c in sorted(codes)[::-1]]
