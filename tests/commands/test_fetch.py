# ruff: noqa: F811
import hashlib
import io
import json
import re
import zipfile
from urllib.parse import unquote_plus

import numpy as np
import pytest
import rasterio
from affine import Affine

from microzone.commands.data import fetch_for
from microzone.inputs.job import open_job
from microzone.readers.downloads import listing
from microzone.readers.table import read_table
from microzone.study.load import load_study
from tests.readers.saved import save_raster
from tests.readers.server import deaf, server  # noqa: F401
from tests.towns import SOIL, box, lay, write_raster, write_town

# The town lies at 77.58 to 77.62 E, 12.94 to 12.96 N. This ward takes it into the next tile of elevation.
NORTHERN = box(0, 2000, 4000, 9000)
HOSPITAL = {
    "type": "way",
    "center": {"lat": 12.95, "lon": 77.6},
    "tags": {"amenity": "hospital", "name": "=A1"},
}
ROAD = {
    "type": "way",
    "geometry": [{"lat": 12.95, "lon": 77.5}, {"lat": 12.95, "lon": 77.7}],
    "tags": {"highway": "trunk", "name": "Ring Road"},
}
SUBURB = {"type": "node", "lat": 12.95, "lon": 77.585, "tags": {"place": "suburb", "name": "<b>Pete</b>"}}
LANDMARKS = [f"{name}_osm.geojson" for name in ("water", "roads", "railways", "localities")]


@pytest.fixture
def services(server, tmp_path_factory):
    """Invented stand-ins for every download."""
    scratch = tmp_path_factory.mktemp("services") / "a.tif"

    def serve(url, body):
        server.files[url.removeprefix(server.url)] = body

    def raster(value, west, north, degrees):
        transform = Affine(degrees / 200, 0, west, 0, -degrees / 200, north)
        return save_raster(scratch, np.full((200, 200), value, np.float32), transform, 4326).read_bytes()

    text = re.sub(
        r'sha256 = "\w+"',
        f'sha256 = "{hashlib.sha256(b"pinned").hexdigest()}"',
        listing.LIST.read_text("utf-8"),
    )
    listing.LIST.write_text(text, "utf-8")
    known = listing.read_listing()
    for file in (file for group in known.sets for file in group.files):
        serve(file.url, b"pinned")
    serve(known.areas["vs30"].url, raster(310, 77, 14, 2))
    for south in (12, 13):
        serve(
            known.areas["elevation"].url.format(tile=f"N{south}_00_E077_00"),
            raster(900 + south, 77, south + 1, 1),
        )
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("GHS_POP.tif", raster(50, 77, 14, 2))
    serve(known.areas["population"].url.format(tile="R8_C26"), packed.getvalue())
    built = np.full((600, 600), 50, np.uint8)
    cover = save_raster(scratch, built, Affine(0.005, 0, 75, 0, -0.005, 15), 4326)
    serve(known.areas["land_cover"].url.format(tile="N12E075"), cover.read_bytes())
    serve(known.areas["facilities"].url, json.dumps({"elements": [HOSPITAL, ROAD, SUBURB]}).encode())
    return server


def test_what_is_fetched_serves_the_layers_that_a_study_leaves_out(services, tmp_path, cli):
    study, data = write_town(tmp_path), tmp_path / "data"
    done = cli("data", "fetch", study, "--data-dir", data, "--population")
    assert done.status == 0, done.err
    layers = open_job(load_study(study, data), data).study.layers
    found = [
        layer.path.name for layer in (layers.vs30, layers.elevation, layers.population, layers.facilities)
    ]
    assert found == ["vs30_usgs.tif", "elevation.tif", "population_ghs.tif", "facilities_osm.csv"]
    assert read_table(layers.facilities.path).rows == [["'=A1", "12.95", "77.6", "hospital"]]
    assert re.search(r"\(12\.9\d+,77\.5\d+,1[23]\.\d+,77\.6\d+\)", unquote_plus(services.requests[-1].form))
    assert len(list((data / "india/smoothed").iterdir())) == 8
    assert not (data / "kolkata").exists()

    listed = {
        file["path"]: file for file in cli("data", "list", "--data-dir", data, "--json").json()["files"]
    }
    assert listed["kolkata/wards_141.geojson"]["status"] == "missing"
    assert [listed["testpur/facilities_osm.csv"][key] for key in ("status", "licence")] == ["present", "ODbL"]
    assert "CC BY-SA 2.5 IN" in cli("data", "list", "--data-dir", data).out


def test_fetched_landmarks_and_land_cover_reach_the_city_after_one_search(services, tmp_path):
    study, data = write_town(tmp_path), tmp_path / "data"
    assert not fetch_for(study, data).failed
    assert sum("out geom" in unquote_plus(each.form or "") for each in services.requests) == 1
    tiles = lay(study, data_dir=data).tiles
    assert list(tiles.job.record.vectors["roads"]["name"]) == ["Ring Road"]
    assert "<b>Pete</b>" in list(tiles.job.city.wards["localities"])
    assert tiles.layers["built_up"].minimum == 100


def test_nothing_is_fetched_twice_unasked_or_for_a_layer_that_the_study_has(services, tmp_path):
    study = write_town(tmp_path, SOIL)
    names = {path.name for path in fetch_for(study, tmp_path / "data").new}
    assert "elevation.tif" in names and not names & {"population_ghs.tif", "vs30_usgs.tif"}
    services.requests.clear()
    assert {path.name for path in fetch_for(study, tmp_path / "data").present} == names
    assert services.requests == []


def test_a_grown_city_gets_new_cuts_but_the_users_files_stay(services, tmp_path):
    data = tmp_path / "data"
    fetch_for(write_town(tmp_path), data)
    mine = [data / "testpur/vs30_usgs.tif", data / "india/smoothed/lay1smooth4.5.txt"]
    for path in mine:
        path.write_text("mine")
    (tmp_path / "wards.gpkg").unlink()
    fetched = fetch_for(write_town(tmp_path, wards=[NORTHERN]), data)
    assert [path.name for path in fetched.new] == [
        "elevation.tif",
        "facilities_osm.csv",
        "land_cover.tif",
        *LANDMARKS,
    ]
    assert [path.read_text() for path in mine] == ["mine", "mine"]
    assert "is not the published file" in fetched.record.warnings[0]
    with rasterio.open(fetched.new[0]) as file:
        assert [value[0] for value in file.sample([(77.6, 12.999), (77.6, 13.001)])] == [912, 913]


def test_a_failure_names_the_address_and_the_place_and_stops_nothing_else(services, tmp_path, cli):
    url = listing.read_listing().areas["vs30"].url
    del services.files[url.removeprefix(services.url)]
    done = cli("data", "fetch", write_town(tmp_path), "--data-dir", tmp_path / "data")
    assert done.status == 2
    assert f"404 (not found). By hand, save {url} as {tmp_path / 'data/testpur/vs30_usgs.tif'}" in done.err
    held = sorted(path.name for path in (tmp_path / "data/testpur").iterdir())
    assert held == sorted(
        ["downloads.json", "elevation.tif", "facilities_osm.csv", "land_cover.tif", *LANDMARKS]
    )


def test_a_tile_of_open_sea_is_left_blank_and_reported(services, tmp_path):
    services.files = {path: body for path, body in services.files.items() if "N13" not in path}
    fetched = fetch_for(write_town(tmp_path, wards=[NORTHERN]), tmp_path / "data")
    assert not fetched.failed
    assert "N13_00_E077" in fetched.record.warnings[0]


def test_with_no_network_there_is_one_message_and_one_short_wait(server, deaf, tmp_path):
    listing.LIST.write_text(listing.LIST.read_text("utf-8").replace(server.url, deaf[0]), "utf-8")
    fetched = fetch_for(write_town(tmp_path), tmp_path / "data")
    (warning,) = fetched.record.warnings
    assert "no network" in warning and deaf[0] in warning
    assert (server.waits_s, fetched.new) == ([1], [])
    assert not [path for path in (tmp_path / "data").rglob("*") if path.is_file()]


def test_a_run_shows_its_downloads_as_data_fetch_does(services, tmp_path, cli):
    def shown(*command):
        err = cli(*command, write_town(tmp_path), "--data-dir", tmp_path / command[0]).err
        return [line for line in err.splitlines() if line.startswith("  Download")]

    assert shown("run", "--fetch", "--out", tmp_path / "out") == shown("data", "fetch") != []


def test_land_under_the_mosaics_water_takes_the_softest_land_nearby_and_says_so(tmp_path):
    pixels = np.full((6, 8), 400.0)
    pixels[:, 3:5], pixels[:, 2] = 603, 200  # a river from 900 to 2700 m, with one soft bank
    (data := tmp_path / "data/testpur").mkdir(parents=True)
    write_raster(data / "vs30_usgs.tif", pixels, 900, west=-1800, north=3600)
    study = write_town(tmp_path)
    tiles, small = (lay(study, side, data.parent).tiles for side in (512, 16))
    vs30, source = (tiles.layers[name].data.read() for name in ("vs30", "vs30_source"))
    assert np.isfinite(vs30).all() and (source[:, 9:27] == 2).all() and (source[:, 27:] == 1).all()
    assert (vs30[:, 9:15] == 200).all() and (vs30[:, 25:] == 400).all()
    assert np.array_equal(vs30, small.layers["vs30"].data.read())
    assert any("360 cells" in each and "softest land nearby" in each for each in tiles.job.record.warnings)


def test_a_run_that_cannot_fetch_goes_on_with_what_it_has(server, deaf, tmp_path, cli):
    listing.LIST.write_text(listing.LIST.read_text("utf-8").replace(server.url, deaf[0]), "utf-8")
    options = "--fetch", "--outputs", "tables", "--data-dir", tmp_path / "data", "--out", tmp_path / "out"
    done = cli("run", write_town(tmp_path, SOIL), *options)
    assert done.status == 0 and "no network" in done.err
    assert len(read_table(tmp_path / "out/wards.csv")) == 4


def test_india_gets_its_districts_census_towns_and_vs30_beforehand(services, server, tmp_path):
    def place(name, kind, country):
        return "\t".join(["7", name, "", "", "23.2", "69.6", "P", kind, country, *[""] * 5, "1500", "", "9"])

    places = [place("Bhūj", "PPL", "IN"), place("Old Town", "PPLX", "IN"), place("Badin", "PPL", "PK")]
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("cities500.txt", "\n".join(places))
    server.files[listing.read_listing().areas["towns"].url.removeprefix(server.url)] = packed.getvalue()
    fetched = fetch_for("india", tmp_path)
    wanted = {"districts.zip", "census2011_pca_rural_urban.csv", "census2011_hh14_districts.csv", "towns.csv"}
    assert not fetched.failed
    assert {path.name for path in fetched.new if path.parent.name == "india"} == {*wanted, "vs30_usgs.tif"}
    assert [list(row) for row in read_table(tmp_path / "india/towns.csv").rows] == [
        ["7", "Bhūj", "69.6", "23.2", "1500"]
    ]
