# ruff: noqa: F811
import hashlib
import json
import socket
import threading
import time
from email.utils import formatdate
from urllib.parse import parse_qs, unquote_plus, urlsplit

import numpy as np
import pytest
import rasterio
from affine import Affine

from microzone.errors import DownloadError
from microzone.readers.downloads import client, earthquakes, rasters
from microzone.readers.downloads.client import Client
from microzone.readers.downloads.facilities import fetch_facilities
from microzone.readers.downloads.files import arriving, fetch_pinned, is_intact
from microzone.readers.downloads.listing import Pinned, read_listing
from tests.readers.saved import save_raster, town
from tests.readers.server import deaf, server  # noqa: F401

BODY = np.random.default_rng(0).bytes(400_000)


@pytest.fixture
def fetch(server, tmp_path):
    server.files["/a"] = BODY

    def run(url=f"{server.url}/a", watch=lambda *_: None):
        with Client() as web:
            web.watch = watch
            fetch_pinned(web, Pinned("a", url, hashlib.sha256(BODY).hexdigest(), len(BODY)), tmp_path / "a")
        return (tmp_path / "a").read_bytes()

    return run


def test_a_file_arrives_through_a_redirect_with_its_progress_told(server, fetch):
    server.files["/moved"], seen = "/a", []
    assert fetch(f"{server.url}/moved", lambda *sizes: seen.append(sizes)) == BODY
    assert len(seen) > 2 and seen[-1] == (len(BODY), len(BODY))
    assert server.requests[0].headers["User-Agent"].startswith("microzone/")


def test_a_busy_server_is_given_the_time_that_it_asks_for(server, fetch):
    server.mishaps["/a"] = [429, 504, "hang up"]
    assert fetch() == BODY
    assert server.waits_s == [7, 7, 4]


@pytest.mark.parametrize("ranges", [True, False])
def test_a_cut_transfer_goes_on_or_starts_again(ranges, server, fetch):
    server.mishaps["/a"], server.ranges = ["cut", "cut"], ranges
    assert fetch() == BODY
    assert server.requests[1].headers["Range"] == "bytes=196608-"


@pytest.mark.parametrize(
    ("mishap", "body", "message", "requests"),
    [
        (404, BODY, "404", 1),
        (403, BODY, "403", 1),
        (429, BODY, "429.*4 tries", 4),
        ("cut", BODY, "cut.*4 tries", 4),
        ("silence", BODY, "silent.*4 tries", 4),
        (None, BODY[::-1], "hash is wrong", 1),
        (None, BODY * 3, "more than", 1),
        (None, "/a", "TooManyRedirects", 9),
    ],
    ids=range(8),
)
def test_a_failure_is_bounded_and_leaves_no_file(
    mishap, body, message, requests, server, fetch, tmp_path, monkeypatch
):
    if mishap == "silence":
        monkeypatch.setattr(client, "READ_S", 0.2)
    server.files["/a"], server.mishaps["/a"] = body, [mishap] * 9
    with pytest.raises(DownloadError, match=message):
        fetch()
    assert (len(server.requests), list(tmp_path.iterdir())) == (requests, [])


def test_ctrl_c_leaves_no_partial_file(fetch, tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fetch(watch=interrupt)
    assert not list(tmp_path.iterdir())


def test_the_proxy_of_the_environment_is_used(server, fetch, deaf, monkeypatch):
    monkeypatch.setenv("no_proxy", "")
    monkeypatch.setenv("http_proxy", server.url)
    assert fetch(f"{deaf[0]}/a") == BODY
    monkeypatch.setenv("http_proxy", deaf[1])
    with pytest.raises(DownloadError, match="proxy"):
        fetch()


def test_three_hosts_out_of_reach_end_all_trying(server, deaf):
    with Client() as web:
        for url in (*deaf, server.url):
            with pytest.raises(client.Unreachable):
                web.content(url)
    assert (server.waits_s, server.requests) == ([1, 1, 1], [])


def test_a_first_look_up_that_fails_is_tried_again(server, fetch, monkeypatch):
    real, faults = socket.getaddrinfo, [socket.gaierror(socket.EAI_AGAIN, "Try again")]

    def look_up(*args, **options):
        if faults:
            raise faults.pop()
        return real(*args, **options)

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    assert fetch() == BODY


def test_a_line_closed_in_the_handshake_is_tried_again_and_blames_no_certificate(server):
    def hang_up():
        for _ in range(client.ATTEMPTS):
            with closer.accept()[0] as peer:
                peer.recv(65536)

    with socket.create_server(("127.0.0.1", 0)) as closer, Client() as web:
        threading.Thread(target=hang_up, daemon=True).start()
        for _ in range(2):
            with pytest.raises(DownloadError, match=r"^the connection was cut.*4 tries"):
                web.content(f"https://127.0.0.1:{closer.getsockname()[1]}/")
    assert server.waits_s == [1, 2, 4]


@pytest.mark.parametrize("block", [403, 503, b"<html>Blocked by order</html>"])
def test_a_pinned_file_comes_from_its_second_address_when_the_first_is_blocked(block, server, tmp_path):
    first = f"/raw.githubusercontent.com/owner/repo/{'a' * 40}/data/a.txt"
    server.files[f"/cdn.jsdelivr.net/gh/owner/repo@{'a' * 40}/data/a.txt"] = BODY
    server.files[first], server.mishaps[first] = block, [] if isinstance(block, bytes) else [block] * 9
    with Client() as web:
        fetch_pinned(web, Pinned("a", server.url + first, hashlib.sha256(BODY).hexdigest()), tmp_path / "a")
    assert (tmp_path / "a").read_bytes() == BODY


def test_every_pinned_file_has_a_second_address():
    assert [file.path for group in read_listing().sets for file in group.files if len(file.urls) < 2] == []


def test_overpass_gets_half_a_minute_of_quiet_after_each_refusal_even_between_searches(server):
    server.mishaps["/osm"], server.retry_after = [429, 504, 429, 429], ""
    server.files["/osm"] = b'{"elements": [{"lat": 26, "lon": 91, "tags": {"amenity": "police"}}]}'
    with Client() as web:
        with pytest.raises(DownloadError, match="429"):
            fetch_facilities(web, f"{server.url}/osm", (91, 26, 92, 27))
        assert fetch_facilities(web, f"{server.url}/osm", (91, 26, 92, 27)) == [("", 26, 91, "police")]
    assert server.waits_s == pytest.approx([30] * 4, abs=2)


def test_a_server_that_asks_for_an_hour_is_not_asked_again(server):
    server.mishaps["/a"], server.retry_after = [503], formatdate(time.time() + 3600, usegmt=True)
    with Client() as web:
        for _ in range(2):
            with pytest.raises(DownloadError, match="again in 60 minutes"):
                web.content(f"{server.url}/a")
    assert (len(server.requests), server.waits_s) == (1, [])


def test_playing_fields_are_asked_for_and_are_open_ground_but_courts_are_not(server):
    places = {
        "Maidan": {"landuse": "recreation_ground"},
        "Oval": {"leisure": "pitch", "sport": "cricket;soccer"},
        "Court": {"leisure": "pitch", "sport": "badminton"},
        "Arena": {"leisure": "stadium", "indoor": "yes"},
        "Civil": {"healthcare": "hospital"},
    }
    elements = [{"lat": 26, "lon": 91, "tags": {"name": name, **tags}} for name, tags in places.items()]
    server.files["/osm"] = json.dumps({"elements": elements}).encode()
    with Client() as web:
        found = {row[0]: row[3] for row in fetch_facilities(web, f"{server.url}/osm", (91, 26, 92, 27))}
    assert found == {"Maidan": "open_ground", "Oval": "open_ground", "Civil": "hospital"}
    assert '["landuse"~"^(recreation_ground' in unquote_plus(server.requests[0].form)


def test_a_download_is_made_in_a_folder_as_open_as_any_other(tmp_path):
    (tmp_path / "plain").mkdir()
    with arriving(tmp_path / "a") as path:
        path.write_text("a")
        assert path.parent.stat().st_mode == (tmp_path / "plain").stat().st_mode


def test_a_ward_file_with_no_known_hash_is_checked_by_its_wards(tmp_path):
    town().to_file(path := tmp_path / "wards.geojson")
    assert [is_intact(Pinned("", "", wards=n, id="ward"), path) for n in (4, 60)] == [True, False]


def test_the_pinned_files_are_the_public_ones(public_data):
    files = [file for group in read_listing().sets for file in group.files]
    assert len(files) >= 15
    assert [file.path for file in files if not is_intact(file, public_data / file.path)] == []


@pytest.fixture
def world(server, tmp_path):
    pixels = np.random.default_rng(1).integers(180, 900, (1536, 1536)).astype(np.float32)
    save_raster(tmp_path / "world.tif", pixels, Affine(0.01, 0, 80, 0, -0.01, 30), 4326, tiled=True)
    server.files["/world.tif"] = (tmp_path / "world.tif").read_bytes()

    def cut():
        with Client() as web, arriving(tmp_path / "out/vs30.tif") as path:
            rasters.fetch_vs30(web, f"{server.url}/world.tif", (91.505, 26.005, 91.895, 26.295), path)
        return pixels, tmp_path / "out/vs30.tif"

    return cut


def test_a_window_of_a_large_raster_comes_by_ranges_with_water_as_no_data(server, world):
    server.mishaps["/world.tif"] = [None, "cut", 429]
    pixels, path = world()
    with rasterio.open(path) as file:
        expected = pixels[370:400, 1150:1190]
        np.testing.assert_array_equal(file.read(1), np.where(abs(expected - 601.5) < 2, np.nan, expected))
        assert file.bounds == pytest.approx((91.5, 26.0, 91.9, 26.3))
    assert server.sent_bytes < len(server.files["/world.tif"]) / 6


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda server: server.mishaps["/world.tif"].extend([None, 403]), "403"),
        (lambda server: setattr(server, "ranges", False), "does not serve parts"),
        (lambda server: server.files.update({"/world.tif": b"<html>Log in</html>"}), "not a whole GeoTIFF"),
    ],
)
def test_a_window_that_fails_says_why_and_leaves_nothing(spoil, message, server, world, tmp_path):
    spoil(server)
    with pytest.raises(DownloadError, match=message):
        world()
    assert not list((tmp_path / "out").iterdir())


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (json.dumps({"elements": [], "remark": "runtime error: Query timed out"}), "gave up"),
        ("<html>Log in</html>", "not an answer"),
        ('{"elements": []}', "lists none"),
    ],
)
def test_a_partial_or_empty_list_of_facilities_is_a_failure(answer, message, server):
    server.files["/osm"] = answer.encode()
    with Client() as web, pytest.raises(DownloadError, match=message):
        fetch_facilities(web, f"{server.url}/osm", (91, 26, 92, 27))


@pytest.mark.parametrize("count", [7, 6])
def test_earthquakes_are_paged_from_offset_one(count, server, monkeypatch):
    events = [f"2001-01-{day + 1:02},5" for day in range(count)]

    def page(request):
        query = {key: value[0] for key, value in parse_qs(urlsplit(request.path).query).items()}
        assert query["starttime"] == "1900-01-01"
        rows = events[int(query["offset"]) - 1 :][: int(query["limit"])]
        return "\n".join(["time,mag", *rows] if rows else []).encode()

    server.files["/query"] = page
    monkeypatch.setattr(earthquakes, "PAGE", 3)
    with Client() as web:
        text = earthquakes.fetch_earthquakes(web, f"{server.url}/query", 91.7, 26.1, 300, 1900)
    assert text.splitlines() == ["time,mag", *events]
