"""An earthquake anywhere, in Chromium, on four invented districts."""

import json

import pytest

from tests.browser import screen_point, visiting
from tests.web.test_own_city import UNLABELLED, press
from tests.web.test_page import IDLE, drop, headlines, shown_figures, summary_of

USGS = {
    "type": "Feature",
    "id": "us1",
    "properties": {"mag": 5.6, "magType": "mww", "title": "M 5.6 - <b>Seema</b>"},
    "geometry": {"type": "Point", "coordinates": [79.6, 29.8, 10]},
}


def test_a_click_and_a_usgs_file_give_districts_a_brief_and_a_comparison(
    browser, address, data, cli, tmp_path
):
    (event := tmp_path / "us1.geojson").write_text(json.dumps(USGS))
    with visiting(browser, address, ready="main") as page:
        page.click("text=An earthquake anywhere in India")
        page.wait_for_selector(IDLE)
        page.mouse.click(*screen_point(page, 79.7, 29.7))
        assert float(page.input_value("#lon")) == pytest.approx(79.7, abs=0.1)
        page.fill("#magnitude", "6.2")
        page.fill("#depth_km", "12")
        press(page, "run")
        first = headlines(page)
        assert "Seema" in page.locator("#wards td button").first.text_content()
        with page.expect_download() as download:
            press(page, "brief")
        assert download.value.path().read_bytes().startswith(b"%PDF")
        page.wait_for_selector(IDLE)

        drop(page, event.read_text(), event.name)
        page.wait_for_selector("body[data-shown='2']")
        second = headlines(page)
        assert shown_figures(page) == {"magnitude": 5.6, "depth_km": 10, "lon": 79.6, "lat": 29.8}
        flags = ("--data-dir", data, "--outputs", "tables", "--out", tmp_path / "out")
        assert cli("scenario", "india", "--event", event, *flags).status == 0
        assert first != second == summary_of(tmp_path / "out")["headlines"]

        press(page, "compare")
        page.wait_for_selector("#second-key .swatch")
        for column, lines in ((2, first), (3, second)):
            cells = page.locator(f"#compared tbody td:nth-child({column})").all_text_contents()
            assert {line["text"] for line in lines} <= set(cells)
        keys = page.evaluate(
            """() => ["first", "second"].map((id) => Object.fromEntries([...byId(`${id}-key`).children]
                .map((entry) => [entry.textContent, entry.querySelector(".swatch").style.cssText])))"""
        )
        one_key = keys[0].items() <= keys[1].items() or keys[1].items() <= keys[0].items()
        assert one_key != page.is_visible("#keys-differ")
        assert page.evaluate(UNLABELLED) == []
