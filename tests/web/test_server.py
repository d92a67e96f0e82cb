import shutil
import zipfile
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import httpx
import pytest

from microzone.commands.library import Draft, extend_city, save_weights
from microzone.folders import cache_folder
from microzone.study.load import load_study
from microzone.web.server import listen
from microzone.web.workspace import Workspace
from tests.shakemaps import grid_xml

QUAKE = {"study": "testpur", "magnitude": 6, "lon": 77.7, "lat": 13, "depth_km": 10}


@pytest.fixture
def client(address):
    with httpx.Client(base_url=address, trust_env=False, timeout=90) as client:
        yield client


def test_the_server_listens_on_loopback_alone():
    with listen(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_a_request_meant_for_or_sent_by_another_site_is_refused(client, headers):
    assert client.post("/api/city", json={"study": "testpur"}).status_code == 200
    assert client.post("/api/city", json={"study": "testpur"}, headers=headers).status_code == 403


def test_the_page_answers_to_localhost_and_cannot_be_framed(client, address):
    response = client.get("/", headers={"Host": f"localhost:{urlsplit(address).port}"})
    assert (
        response.status_code == 200
        and "frame-ancestors 'none'" in response.headers["Content-Security-Policy"]
    )


def test_a_request_that_is_not_json_is_told_so(client):
    response = client.post("/api/city", content="{study", headers={"Content-Type": "application/json"})
    assert (response.status_code, "not valid JSON" in response.json()["error"]) == (400, True)


def test_a_form_post_and_a_long_request_are_refused(client):
    assert client.post("/api/city", data={"study": "testpur"}).status_code == 415
    assert client.post("/api/city", json={"study": "x" * 20_000}).status_code == 413


@pytest.mark.parametrize(
    ("path", "body", "message"),
    [
        ("scenario", QUAKE | {"magnitude": 12}, "magnitude"),
        ("scenario", QUAKE | {"depth_km": -1}, "depth_km"),
        ("scenario", QUAKE | {"lat": 95}, "lat"),
        ("scenario", QUAKE | {"lon": "east"}, "lon"),
        ("scenario", QUAKE | {"lon": 20}, "km"),
        ("scenario", QUAKE | {"out": "here"}, "out"),
        ("scenario", {"study": "testpur", "magnitude": 6}, "give an event"),
        ("zones", {"study": "testpur", "weights": {"site": 0}}, "every weight is 0"),
        ("zones", {"study": "testpur", "weights": {"sight": 1}}, "Did you mean 'site'"),
    ],
)
def test_a_bad_value_gets_one_message(client, path, body, message):
    response = client.post(f"/api/{path}", json=body)
    assert response.status_code == 400 and message in response.json()["error"]


def test_no_request_can_name_a_file(client, study):
    event = study.with_name("event.geojson")
    event.write_text("{}")
    assert "no study" in client.post("/api/city", json={"study": str(study)[-100:]}).json()["error"]
    asked = {"study": "testpur", "event": str(event)[-100:]}
    assert "no earthquake" in client.post("/api/scenario", json=asked).json()["error"]
    for path in ("/study.toml", "/api/results/study.toml", "/api/results/..%2Fstudy.toml", "/docs"):
        assert client.get(path).status_code in (400, 404)


@pytest.fixture
def cache_aside(tmp_path):
    """Where to move the cache to empty it. It is put back, or later tests would compute it all again."""
    yield (aside := tmp_path / "cache")
    shutil.rmtree(cache_folder(), ignore_errors=True)
    aside.rename(cache_folder())


def test_a_city_is_made_ready_again_when_the_cache_has_been_emptied(client, cache_aside):
    first = client.post("/api/scenario", json=QUAKE).json()
    cache_folder().rename(cache_aside)
    assert client.post("/api/scenario", json=QUAKE).json()["map"] == first["map"]
    shutil.rmtree(cache_folder())
    assert client.get(f"/api/results/{first['result']}").content.startswith(b"PK")


def test_the_start_page_offers_the_cities_and_no_example_of_the_format(tmp_path):
    with closing(Workspace(library=tmp_path)) as workspace:
        names = [name for _, name in workspace.studies]
    assert names == ["Bangalore", "Guwahati", "Kalpanapur (fictional)", "Kolkata"]


def test_a_port_in_use_and_a_missing_study_each_get_one_message(cli, address):
    busy = cli("serve", "--port", urlsplit(address).port, "--no-browser")
    assert busy.status == 2 and "--port" in busy.err
    missing = cli("serve", "guwahatti", "--no-browser")
    assert missing.status == 2 and "guwahati" in missing.err


def upload(client, draft, name, content):
    headers = {"Content-Type": "application/octet-stream"}
    return client.post(f"/api/uploads/{draft}", params={"name": name}, content=content, headers=headers)


def test_an_upload_keeps_only_the_last_part_of_its_name(client, study, library):
    draft, name = client.post("/api/drafts", json={}).json()["draft"], "../../x.gpkg"
    assert upload(client, draft, name, study.with_name("wards.gpkg").read_bytes()).status_code == 200
    client.post("/api/drafts/files", json={"draft": draft, "role": "wards", "names": [name]})
    read = client.post("/api/drafts/read", json={"draft": draft, "name": "../Bahar"}).json()
    assert read["ready"] and read["files"]["wards"]["file"] == name
    chosen = {"wards": {"path": str(study)}}
    assert client.post("/api/drafts/read", json={"draft": draft, "chosen": chosen}).status_code == 400
    client.post("/api/drafts/read", json={"draft": draft, "name": "../Bahar"})
    assert client.post("/api/drafts/save", json={"draft": draft}).json()["folder"] == str(library / "bahar")
    assert (library / "bahar/wards/x.gpkg").is_file()

    saved = library / "bahar/study.toml"
    saved.write_text(mine := saved.read_text("utf-8") + "# mine\n", "utf-8")
    client.post("/api/drafts/read", json={"draft": draft, "name": "Other"})
    assert "changed elsewhere" in client.post("/api/drafts/save", json={"draft": draft}).json()["error"]
    assert saved.read_text("utf-8") == mine


def test_a_zipped_shakemap_is_run_and_one_of_another_place_names_no_flag(client, tmp_path):
    with zipfile.ZipFile(tmp_path / "grid.zip", "w") as archive:
        archive.writestr("grid.xml", grid_xml())
    draft = client.post("/api/drafts", json={}).json()["draft"]

    def run(name, content):
        upload(client, draft, name, content)
        return client.post("/api/scenario", json={"study": "testpur", "draft": draft, "event": name}).json()

    assert "ShakeMap us1" in " ".join(
        run("grid.zip", (tmp_path / "grid.zip").read_bytes())["map"]["findings"]
    )
    error = run("far.xml", grid_xml(west=78.5))["error"]
    assert error.startswith("far.xml: ") and error.endswith("or choose the city that it covers.")


def test_a_file_over_the_limit_is_refused_before_any_of_it_is_sent(client, address):
    draft = client.post("/api/drafts", json={}).json()["draft"]
    with closing(HTTPConnection(urlsplit(address).netloc, timeout=60)) as connection:
        headers = {"Content-Type": "application/octet-stream", "Content-Length": "200000001"}
        connection.request("POST", f"/api/uploads/{draft}?name=a.csv", headers=headers)
        response = connection.getresponse()
        assert response.status == 413 and b"200 MB" in response.read()
    assert upload(client, draft, "a.csv", iter([b"of no stated length"])).status_code == 413


def test_weights_for_a_bundled_city_go_into_a_new_study_which_takes_files_of_its_own(tmp_path):
    path = extend_city("guwahati", tmp_path / "library")
    save_weights(path, {"site": 0.7, "shaking": 0.3})
    draft = Draft(tmp_path, path.parent)
    draft.arrival("people.csv").write_text("ward,people\n1,9000\n")
    draft.take("population", ["people.csv"])
    account = draft.read({}, None, None, None).accounts["population"]
    assert account.keys["path"] == "population/people.csv" and account.menus["id"] == ("ward", "people")
    assert load_study(path).index.weights == {"site": 0.7, "shaking": 0.3}
