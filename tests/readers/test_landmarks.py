# ruff: noqa: F811
import json
from urllib.parse import parse_qs

import numpy as np
import pytest
import rasterio
import shapely
from affine import Affine

from microzone.errors import DownloadError
from microzone.grid.cells import Grid
from microzone.readers.downloads import land_cover
from microzone.readers.downloads.client import Client
from microzone.readers.downloads.landmarks import fetch_landmarks
from microzone.readers.osm import TAGS, landmarks_in
from microzone.readers.raster import open_raster
from microzone.readers.raster.cover import LandCover
from tests.needs import need_shared
from tests.readers.saved import pixels_at
from tests.readers.server import server  # noqa: F401

BOUNDS = (88.0, 22.0, 88.5, 22.5)


def way(corners, **tags):
    return {"type": "way", "tags": tags, "geometry": [{"lon": 88 + x, "lat": 22 + y} for x, y in corners]}


ELEMENTS = [
    way([(0.1, 0.1), (0.2, 0.1)], highway="primary", name="GS Road"),
    way([(0.2, 0.1), (0.9, 0.1)], highway="trunk", name="GS Road"),
    way([(0.1, 0.1), (0.1, 0.2)], highway="residential"),
    way([(0.1, 0.3), (0.2, 0.3)], railway="rail", service="yard"),
    {
        "type": "node",
        "lon": 88.2,
        "lat": 22.2,
        "tags": {"place": "suburb", "name": "বেহালা", "name:en": "Behala"},
    },
    {"type": "node", "lon": 88.3, "lat": 22.2, "tags": {"place": "suburb"}},
    {
        "type": "relation",
        "tags": {"natural": "water", "name": "<b>Beel</b>"},
        "members": [
            way([(0, 0), (0.4, 0), (0.4, 0.4)]),
            way([(0, 0), (0, 0.4), (0.4, 0.4)]),
            way([(0.1, 0.1), (0.2, 0.1), (0.2, 0.2), (0.1, 0.2), (0.1, 0.1)]),
        ],
    },
]


def fetched(server, elements):
    server.files["/osm"] = json.dumps({"elements": elements}).encode()
    with Client() as client:
        texts = fetch_landmarks(client, f"{server.url}/osm", BOUNDS, list(TAGS))
    return {
        layer: [(*each["properties"].values(), shapely.geometry.shape(each["geometry"])) for each in features]
        for layer, text in texts.items()
        for features in [json.loads(text)["features"]]
    }


def test_one_search_gives_every_layer_cut_to_the_area(server):
    found = fetched(server, ELEMENTS)
    assert len(server.requests) == 1 and "out geom" in parse_qs(server.requests[0].form)["data"][0]
    assert found["roads"] == [("GS Road", "major", shapely.LineString([(88.1, 22.1), (88.5, 22.1)]))]
    assert found["localities"] == [("Behala", "major", shapely.Point(88.2, 22.2))]
    assert found["railways"] == []
    ((name, kind, lake),) = found["water"]
    assert (name, kind, lake.area) == ("<b>Beel</b>", "lake", pytest.approx(0.16 - 0.01))


@pytest.mark.parametrize(
    "broken", [{"tags": 3}, way([(0, 0), (1, 1)], highway="trunk") | {"geometry": [1, 2]}]
)
def test_a_reply_of_another_form_is_a_failed_download(server, broken):
    with pytest.raises(DownloadError, match="not an answer"):
        fetched(server, [broken])


def test_real_replies_with_node_references_and_with_rings_are_read():
    folder = need_shared("reference/context")
    rivers = json.loads((folder / "kolkata/overpass_waterways_raw.json").read_bytes())["elements"]
    hooghly = [each.shape for each in landmarks_in(rivers, "water") if each.name == "Hooghly"]
    assert shapely.distance(hooghly, shapely.Point(88.3468, 22.5851)).min() < 0.003  # Howrah Bridge
    (town,) = json.loads((folder / "overpass_out_geom_relation_baarle.json").read_bytes())["elements"]
    (area,) = landmarks_in([town | {"tags": {"natural": "water"}}], "water")
    assert area.shape.is_valid and shapely.get_num_interior_rings(shapely.get_parts(area.shape)).sum() > 10


def save_classes(path, classes, transform, crs="EPSG:4326"):
    with rasterio.open(path, "w", "GTiff", *classes.shape[::-1], 1, crs, transform, "uint8", 0) as file:
        file.write(classes.astype(np.uint8), 1)
    return path


@pytest.mark.parametrize(("most", "step"), [(10**8, 1), (2000, 2)])
def test_land_cover_is_joined_across_tiles_and_the_sea_has_none(server, tmp_path, monkeypatch, most, step):
    monkeypatch.setattr(land_cover, "MOST_PIXELS", most)
    for west, code in ((87, 50), (90, 80)):
        tile = save_classes(
            tmp_path / "t.tif", np.full((300, 300), code), Affine(0.01, 0, west, 0, -0.01, 24)
        )
        server.files[f"/N21E0{west}"] = tile.read_bytes()
    bounds = (89.6, 20.8, 90.4, 21.4)
    urls = [f"{server.url}/{tile}" for tile in land_cover.land_cover_tiles(bounds)]
    with Client() as client:
        assert land_cover.fetch_land_cover(client, urls, bounds, tmp_path / "cut.tif") == urls[:2]
    cut = open_raster(tmp_path / "cut.tif")
    assert cut.transform.a == pytest.approx(0.01 * step)
    found = pixels_at(
        cut, np.array([89.61, 89.999, 90.001, 90.39, 90]), np.array([21.39, 21.001, 21.001, 21.2, 20.99])
    )
    assert found == pytest.approx([50, 50, 80, 80, np.nan], nan_ok=True)


def test_built_shares_agree_with_exact_overlaps_in_any_tiling(tmp_path):
    classes = np.random.default_rng(0).choice([10, 50, 80], (30, 30)).repeat(8, 0).repeat(8, 1)
    at = Affine(1e-4, 0, 88, 0, -1e-4, 22.5)
    cover = LandCover(open_raster(save_classes(tmp_path / "c.tif", classes, at)), [50], [80])
    exact = open_raster(save_classes(tmp_path / "b.tif", 1 + (classes == 50), at))
    grid = Grid(32645, 603_000, 2_488_200, 100, 20, 30)
    shares, expected = cover.built_share(grid), exact.values(grid) - 1
    assert np.abs(shares - expected)[:, :20].mean() < 0.03 and np.isnan(shares[:, -2:]).all()
    assert np.array_equal(cover.built_share(grid.part(np.s_[3:9, 5:11])), shares[3:9, 5:11])
