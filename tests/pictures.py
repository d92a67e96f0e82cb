"""Remakes every picture of the manual in docs/pictures: python -m tests.pictures [NAME ...]

It needs Chromium, pdftoppm (poppler-utils) and the public data in ../shared.
"""

import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

from PIL import Image

import microzone
from tests.benchmarks.hindcast import draw, left_out
from tests.benchmarks.past_earthquakes import replay_all
from tests.browser import chromium, screen_point, visiting
from tests.needs import SHARED
from tests.web.serving import serving

FOLDER = Path(__file__).parents[1] / "docs" / "pictures"
SCRATCH = tempfile.TemporaryDirectory()


@cache
def city():
    """The roads and stations stand in for those that --fetch gets."""
    context, study = (SHARED / "reference/context/bangalore").as_posix(), Path(SCRATCH.name, "city.toml")
    study.write_text(
        f'extends = "bangalore"\n[layers]\nroads.path = "{context}/main_roads_osm_partial.geojson"\n'
        f'railways.path = "{context}/metro.geojson"\n'
    )
    return microzone.run(study, study.with_suffix(""), data_dir=SHARED / "data", outputs="map").folder


@cache
def earthquake():
    event = {"magnitude": 6.5, "lon": 92.5, "lat": 26.7, "depth_km": 20}
    out = Path(SCRATCH.name, "earthquake")
    return microzone.run_scenario("india", event, out, growth=1.2, data_dir=SHARED / "data", workers=1).folder


def screenshot(folder, path, act=None):
    with chromium() as browser, visiting(browser, (folder / "map.html").as_uri()) as page:
        if act:
            act(page)
        page.wait_for_timeout(1000)
        page.screenshot(path=path)


def sheet(pdf, path):
    subprocess.run(["pdftoppm", "-png", "-r", "90", "-singlefile", pdf, path.with_suffix("")], check=True)


def click_a_place(page):
    page.select_option("#layer", "pga_surface_475yr")
    page.mouse.click(*screen_point(page, 77.62, 12.95))


def served_page(path):
    folders = ("--studies", Path(SCRATCH.name, "studies"), "--data-dir", SHARED / "data")
    with (
        serving("guwahati", *folders) as address,
        chromium() as browser,
        visiting(browser, address, ready="main") as page,
    ):
        page.click("text=Guwahati")
        page.wait_for_selector("body[data-shown]")
        page.click("[data-view=scenario]")
        page.select_option("#event", "shillong-1897")
        page.click("#run")
        page.wait_for_selector("body[data-shown='2']")
        page.wait_for_timeout(1000)
        page.screenshot(path=path)


PICTURES = {
    "browser": served_page,
    "city-map": lambda path: screenshot(city(), path),
    "city-place": lambda path: screenshot(city(), path, click_a_place),
    "city-wards": lambda path: screenshot(city(), path, lambda page: page.click("[data-panel=wards]")),
    "earthquake-brief": lambda path: sheet(earthquake() / "brief.pdf", path),
    "hindcast": lambda path: draw(left_out(list(replay_all(SHARED))), path),
    "earthquake-map": lambda path: screenshot(earthquake(), path),
}


def main():
    for name in sys.argv[1:] or PICTURES:
        path = FOLDER / f"{name}.png"
        PICTURES[name](path)
        with Image.open(path) as picture:
            few_colours = picture.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
        few_colours.save(path, optimize=True)
        print(path.name)


if __name__ == "__main__":
    main()
