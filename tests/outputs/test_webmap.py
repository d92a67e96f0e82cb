import base64
import io
import zlib
from dataclasses import replace

import numpy as np
import pytest
import rasterio
import shapely
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from microzone.outputs.styles import style_of
from microzone.outputs.webmap import cells
from microzone.outputs.write import write_result
from microzone.results.result import CodeSpectra
from tests.browser import chromium, screen_point, visiting
from tests.outputs.sample import AWKWARD_NAMES, layer_of, sample_result


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser, folder):
    with visiting(browser, (folder / "map.html").as_uri()) as page:
        yield page


def point_of(page, grid, row, col):
    size = grid.cell_size_m
    return screen_point(page, *grid.to_lonlat(grid.west_m + col * size, grid.north_m - row * size))


def shown_value(page, name):
    return page.locator(f"#place [data-layer={name}]").last.get_attribute("data-value")


def screenshot(page):
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def test_a_click_finds_each_geotiff_s_value_and_the_themes_add_up_to_the_index(page, town, folder):
    for row, col in [(20, 5), (9, 28)]:
        page.mouse.click(*point_of(page, town.grid, row + 0.5, col + 0.5))
        for path in folder.glob("rasters/*.tif"):
            with rasterio.open(path) as raster:
                value = raster.read(1)[row, col]
            shown = shown_value(page, path.stem)
            assert shown is None if np.isnan(value) else float(shown) == float(f"{value:.3g}"), path.stem
        adds = sum(map(float, page.locator("[data-theme]").all_inner_texts()))
        assert adds == pytest.approx(float(shown_value(page, "hazard_index")), abs=0.003)
        assert page.locator("#curve polyline").count() == 3


def test_each_layer_is_drawn_in_the_colours_of_its_legend(page, town):
    for box in page.locator("#overlays input").all():
        box.uncheck()
    places = [(row, col) for row in range(1, 40, 6) for col in range(1, 40, 6)]
    points = [point_of(page, town.grid, row + 0.5, col + 0.5) for row, col in places]
    for name in ("vs30", "hazard_zone", "liquefaction_index", "pga_rock_475yr"):
        page.select_option("#layer", name)
        layer, picture = town.layers[name], screenshot(page)
        style = style_of(layer)
        colours = np.array([*style.colours, "#eef1f4"])[style.classify(layer.data.read())]
        assert ["#" + bytes(picture.getpixel(point)).hex() for point in points] == [
            colours[p] for p in places
        ]
        legend = page.inner_text("#legend")
        assert all(
            text in legend for text in (*style.labels, style.note, layer.spec.unit, "assumed", "Invented")
        )
    page.fill("#opacity", "0")
    assert bytes(screenshot(page).getpixel(points[24])).hex() == "eef1f4"


def test_the_cells_of_a_wide_leaning_city_lie_within_a_tenth_of_a_cell_of_its_wards(browser, tmp_path):
    city = sample_result(side=300)
    rows, cols = np.indices(city.grid.shape)
    board = layer_of(1 + (rows + cols) % 2, "board", "zone", categories={1: "even", 2: "odd"})
    write_result(replace(city, layers={"board": board}, key_layers=["board"], themes=()), tmp_path, "map")
    with visiting(browser, (tmp_path / "map.html").as_uri()) as page:
        page.uncheck("[name=sources]")
        page.uncheck("[name=wards]")
        for row, col in [(2, 2), (297, 297), (2, 297)]:
            lon, lat = city.grid.to_lonlat(city.grid.west_m + col * 100, city.grid.north_m - row * 100)
            page.evaluate("at => void viewer.map.setView(at, 16, {animate: false})", [lat, lon])
            picture = screenshot(page)
            for down, across in [(0.1, 0.1), (0.1, 0.9), (0.9, 0.1), (0.9, 0.9)]:
                colour = picture.getpixel(point_of(page, city.grid, row + down, col + across))
                assert "#" + bytes(colour).hex() == style_of(board).colours[(row + col) % 2]
        lat, lon = np.array(page.evaluate("viewer.wards.rings[0][0]")).T
    ward = city.wards.geometry[0]
    drawn = type(ward)(np.column_stack(city.grid.from_lonlat(lon, lat)))
    assert ward.hausdorff_distance(drawn) < 11


def test_searching_a_ward_goes_to_it_and_awkward_names_stay_text(page, town):
    assert page.title() == f"{town.name}: {town.subtitle}" and page.inner_text("h1") == town.name
    page.check("[name=facilities]")
    for name in AWKWARD_NAMES:
        page.fill("#search", name)
        assert page.locator("#wards td button").all_inner_texts() == [name]
        page.press("#search", "Enter")
        assert page.text_content("#place h2") == name and page.is_visible("#place")
        middle = town.wards[town.wards.name == name].representative_point().to_crs(4326).iloc[0]
        page.mouse.move(*screen_point(page, middle.x, middle.y))
        page.wait_for_selector(".leaflet-tooltip b")
    assert page.locator("body img, body script:not([id])").count() <= 1  # the page's own script
    page.fill("#search", "nowhere")
    page.press("#search", "Enter")
    assert "No ward matches" in page.inner_text("#wards") and page.is_hidden("#place")


def test_a_click_opens_the_place_from_a_search_but_not_from_the_whole_ranking(page, town):
    page.click("[data-panel=wards]")
    page.locator("#wards td button").first.click()
    assert page.is_visible("#wards")
    for query, found in [(town.wards.name.iloc[3], "#wards td button"), ("panbazar", "#found button")]:
        page.fill("#search", query)
        page.locator(found).first.click()
        assert page.is_visible("#place .lead")


def test_the_ranking_sorts_and_is_linked_to_the_map_both_ways(page, town):
    page.click("[data-panel=wards]")
    names = page.locator("#wards td button")
    assert names.all_inner_texts() == list(town.wards.name)
    page.click("#wards th >> text=People")
    assert names.all_inner_texts() == list(town.wards.sort_values("population", ascending=False).name)
    ward = town.wards.iloc[[4]]
    middle = ward.representative_point().to_crs(4326).iloc[0]
    page.mouse.click(*screen_point(page, middle.x, middle.y))
    assert page.text_content("tr[aria-current=true] button") == ward.name.iloc[0]
    page.click("[data-panel=wards]")
    zoom = page.evaluate("viewer.map.getZoom()")
    names.first.click()
    assert page.text_content("#place h2") == names.first.inner_text()
    assert page.evaluate("viewer.map.getZoom()") > zoom


def test_the_ranking_fits_its_panel_beside_a_long_name(page):
    page.click("[data-panel=wards]")
    first = page.locator("#wards td button").first
    height = "(name, text) => { name.textContent = text; return name.offsetHeight }"
    assert first.evaluate(height, "Kadugondanahalli") == first.evaluate(height, "K")
    first.evaluate("name => name.textContent = 'Jayachamarajendra'.repeat(3)")
    assert page.evaluate("byId('wards').scrollWidth <= byId('wards').clientWidth")


def test_the_keyboard_alone_reads_a_cell_and_changes_the_layer(page):
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert float(shown_value(page, "vs30")) > 0
    while page.evaluate("document.activeElement.id") != "layer":
        page.keyboard.press("Tab")
    page.keyboard.press("ArrowDown")
    assert "Hazard index" in page.inner_text("#place .lead")


def test_on_a_phone_nothing_spills_and_a_tap_shows_the_value_on_the_map(browser, town, folder):
    phone = {"viewport": {"width": 360, "height": 700}, "is_mobile": True, "has_touch": True}
    with visiting(browser, (folder / "map.html").as_uri(), **phone) as page:
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        page.touchscreen.tap(*point_of(page, town.grid, 20.5, 20.5))
        zone = town.layers["hazard_zone"]
        assert page.inner_text(".tag") == zone.spec.categories[int(zone.data.read()[20, 20])]


def test_a_page_on_disk_offers_no_streets_and_says_when_a_base_map_cannot_be_reached(page):
    assert page.locator("#base option").all_inner_texts() == ["None", "Satellite (Esri)"]
    page.evaluate("BASE_MAPS['Satellite (Esri)'][0] = 'data:,{z}{x}{y}'")  # a tile that cannot be drawn
    page.select_option("#base", "Satellite (Esri)")
    page.wait_for_selector("text=cannot be reached")
    assert (page.input_value("#base"), page.input_value("#opacity")) == ("None", "100")


@pytest.mark.parametrize("status", [200, 403])
def test_a_refusal_that_is_itself_a_picture_is_noticed(page, status):
    picture = io.BytesIO()
    Image.new("RGB", (256, 256)).save(picture, "png")
    answer = {"status": status, "body": picture.getvalue(), "headers": {"Access-Control-Allow-Origin": "*"}}
    page.route("http://127.0.0.1/**", lambda route: route.fulfill(content_type="image/png", **answer))
    page.evaluate("BASE_MAPS['Satellite (Esri)'][0] = 'http://127.0.0.1/{z}/{x}/{y}'")
    with page.expect_response(lambda response: response.request.resource_type == "fetch"):
        page.select_option("#base", "Satellite (Esri)")
    if status == 403:
        page.wait_for_selector("text=refused this page")
        page.complaints[:] = [each for each in page.complaints if "403" not in each]
    assert page.input_value("#opacity") == ("65" if status == 200 else "100")


def test_names_never_collide_and_a_search_finds_a_locality_and_its_ward(page, town):
    for zoom in (0, 1):
        page.evaluate(f"() => {{ viewer.map.setZoom(viewer.map.getZoom() + {zoom}, {{animate: false}}) }}")
        edges = (
            "names => names.map(n => n.getBoundingClientRect()).map(r => [r.left, r.top, r.right, r.bottom])"
        )
        boxes = shapely.box(*np.array(page.locator(".map-name span[style*='turn:0']").evaluate_all(edges)).T)
        assert len(boxes) > 5 and shapely.union_all(boxes).area == pytest.approx(shapely.area(boxes).sum())
    page.fill("#search", "panbazar")
    assert page.locator("#found button").all_inner_texts() == ["Pan Bazar"]
    assert "Pan Bazar, Uzan Bazar" in page.inner_text("#wards tbody")
    page.press("#search", "Enter")
    place = town.record.vectors["localities"].to_crs(4326).set_index("name").geometry["Pan Bazar"]
    assert page.evaluate("[viewer.place.lng, viewer.place.lat]") == pytest.approx(
        [place.x, place.y], abs=1e-5
    )
    for name in AWKWARD_NAMES:
        page.fill("#search", name)
        page.locator("#found button").first.click()
        assert name in page.locator(".map-name").all_text_contents()


def test_a_city_the_size_of_bangalore_with_noisy_layers_is_under_5_mb(tmp_path):
    write_result(sample_result(side=300, extra=21, facilities=4000), tmp_path, "map")
    assert (tmp_path / "map.html").stat().st_size < 5e6


def test_too_many_cells_are_thinned_and_the_page_says_so(browser, tmp_path, monkeypatch):
    monkeypatch.setattr(cells, "MOST_CELLS", 200)
    town = sample_result()
    write_result(town, tmp_path, "map")
    assert "one 100 m cell in every 300 m" in town.record.warnings[-1]
    with visiting(browser, (tmp_path / "map.html").as_uri()) as page:
        assert "one 100 m cell in every 300 m" in page.inner_text("#caution")
        page.mouse.click(*point_of(page, town.grid, 18.5, 12.5))
        assert float(shown_value(page, "vs30")) == float(f"{town.layers['vs30'].data.read()[19, 13]:.3g}")


def test_a_click_sets_the_cells_spectrum_beside_the_codes(browser, tmp_path):
    town = sample_result()
    soils = [f"of class {letter}" for letter in "ABCDE"]
    spectra = CodeSpectra("475 years", [0, 1], ["pga_surface_475yr"] * 2, soils, [[9, 0.001]] * 5)
    town.record.code_spectra.append(spectra)
    write_result(town, tmp_path, "map")
    with visiting(browser, (tmp_path / "map.html").as_uri()) as page:
        page.mouse.click(*point_of(page, town.grid, 20.5, 5.5))
        text = page.inner_text("#place .spectrum")
    assert soils[int(town.layers["site_class"].data.read()[20, 5]) - 1] in text
    assert f"{town.layers['pga_surface_475yr'].data.read()[20, 5]:.3g}" in text
    assert "exceeds the code at 1 s." in text


@given(st.lists(st.floats(-1e6, 1e6, width=32) | st.just(np.nan), min_size=1, max_size=400))
def test_packing_keeps_three_digits_and_the_exact_class(values):
    values = np.array(values)
    style = style_of(layer_of(values))
    packed = cells.encode(values, style)
    planes = np.frombuffer(zlib.decompress(base64.b64decode(packed["places"])), np.uint8)
    folded = sum(plane.astype(int) << 8 * n for n, plane in enumerate(planes.reshape(-1, len(values))))
    places = np.cumsum(np.where(folded % 2, -(folded + 1) // 2, folded // 2))
    np.testing.assert_allclose(np.array([np.nan, *packed["values"]])[places], values, rtol=0.00501)
    assert (np.array([-1, *packed["classes"]])[places] == style.classify(values)).all()
