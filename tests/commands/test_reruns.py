"""What a second run, a damaged cache or a kill may do to a user's work, through the commands."""

import json
import os
import signal
import stat
import subprocess
import sys
from pathlib import Path

import geopandas
import numpy as np
import pytest

import microzone
from microzone.engine.cache import Cache
from microzone.errors import OutputError
from tests import towns
from tests.outputs.test_folder import write

QUAKE = ("--magnitude", 6, "--lon", 77.7, "--lat", 13)
QUICK = ("--cell-size", 500, "--outputs", "tables", "--workers", 1)
COMMAND = (sys.executable, "-m", "microzone")


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(Path(microzone.__file__).parents[1]))
    return towns.write_town(tmp_path, towns.PEOPLE, towns.SOIL, towns.HOMES)


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_a_folder_that_holds_an_input_is_refused_whenever_that_is_read(study, cli):
    summary = json.dumps({"kind": "scenario", "name": "Testpur"})
    write(
        "out",
        {"summary.json": summary, "census.csv": towns.CENSUS, "study.toml": 'extends = "../study.toml"'},
    )
    before = contents("out")
    done = cli("scenario", "out/study.toml", *QUAKE, "--depth", 10, *QUICK, "--out", "out")
    assert done.status == 2 and "out holds study.toml, which this run reads" in done.err
    study.write_text(study.read_text().replace("census.csv", "out/census.csv"))
    with pytest.raises(OutputError, match=r"holds census\.csv"):
        microzone.run_scenario(study, {"magnitude": 6, "lon": 77.7, "lat": 13, "depth_km": 10}, "out")
    assert contents("out") == before
    assert (
        cli("scenario", "out/study.toml", *QUAKE, "--depth", 10, *QUICK, "--out", "out/results").status == 0
    )


def test_a_folder_that_holds_the_wards_geodatabase_is_refused(study, cli):
    write("out", {"summary.json": json.dumps({"kind": "study", "name": "Testpur"})})
    geopandas.read_file("wards.gpkg").astype({"ward": "int32"}).to_file("out/wards.gdb", driver="OpenFileGDB")
    study.write_text(study.read_text().replace("wards.gpkg", "out/wards.gdb"))
    before = contents("out")
    done = cli("run", study, *QUICK, "--out", "out")
    assert done.status == 2 and "out holds wards.gdb, which this run reads" in done.err
    assert contents("out") == before


def test_a_basin_is_refused_a_folder_before_it_is_solved(study):
    write("out", {"summary.json": '{"kind": "basin"}', "study.toml": 'extends = "../study.toml"'})
    with pytest.raises(OutputError, match=r"holds study\.toml"):
        microzone.run_basin("out/study.toml", "out")
    write("city", {"summary.json": '{"kind": "study", "name": "Testpur"}'})
    with pytest.raises(OutputError, match="of `microzone run`"):
        microzone.run_basin(study, "city")


@pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX permissions")
def test_a_read_only_folder_leaves_nothing_behind_to_stop_the_next_run(tmp_path, monkeypatch):
    """The system lets root remove any file, so the rule for other users is applied here."""
    unlink = os.unlink

    def unlink_as_a_user(path, *, dir_fd=None):
        if not os.stat(Path(path).parent if dir_fd is None else dir_fd).st_mode & stat.S_IWUSR:  # noqa: PTH116
            raise PermissionError(path)
        unlink(path, dir_fd=dir_fd)

    monkeypatch.setattr(os, "unlink", unlink_as_a_user)
    write(out := tmp_path / "out", {"rasters/pga.tif": "first"})
    for text in ("second", "third"):
        (out / "rasters").chmod(0o500)
        write(out, {"rasters/pga.tif": text})
        assert (out / "rasters/pga.tif").read_text() == text
        assert list(tmp_path.iterdir()) == [out]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"summary.json": '{"kind": "study", "name": "Testpur"}'}, "of `microzone run`"),
        ({"summary.json": '{"kind": "scenario", "name": "Otherpur"}'}, "for 'Otherpur'"),
        ({"summary.json": '{"format": 1}', "catalogue.png": ""}, "of `microzone catalogue`"),
        ({"ranking.csv": ""}, "of `microzone gmpe rank`"),
    ],
)
def test_the_result_of_another_command_or_city_is_refused_before_any_work(files, words, study, cli):
    write("out", files)
    before = contents("out")
    done = cli("scenario", study, *QUAKE, "--depth", 10, *QUICK, "--out", "out")
    assert done.status == 2 and words in done.err and "Reading" not in done.err
    assert contents("out") == before


def test_a_quick_command_leaves_a_study_alone_too(study, cli):
    write("out", {"summary.json": '{"kind": "study", "name": "Testpur"}'})
    Path("profile.csv").write_text(
        "thickness_m,vs_m_s,unit_weight_kn_m3,damping\n20,200,18,0.03\n,800,22,0.01"
    )
    np.savetxt("motion.txt", np.sin(np.arange(50)) / 10, header="dt = 0.02, in g")
    done = cli("site-response", "profile.csv", "--motion", "motion.txt", "--out", "out")
    assert done.status == 2 and "of `microzone run`" in done.err
    done = cli("site-response", "profile.csv", "--motion", "motion.txt", "--out", "other")
    assert done.status == 0 and "How the accelerogram file was read" in done.out


def test_earthquakes_that_differ_in_depth_or_fault_get_default_folders_of_their_own(study, cli):
    for more in ([10], [60], [10], [60, "--mechanism", "normal"], [60]):
        assert cli("scenario", study, *QUAKE, *QUICK, "--depth", *more).status == 0
    events = [
        microzone.open_result(path).summary["figures"]["event"] for path in sorted(Path("results").iterdir())
    ]
    assert [(event["depth_km"], event["rake_deg"] == -90) for event in events] == [(10, 0), (60, 0), (60, 1)]


def test_replacing_another_earthquake_is_said(study, cli):
    write("out", {"summary.json": '{"kind": "scenario", "name": "Testpur", "subtitle": "Scenario: drill"}'})
    done = cli("scenario", study, *QUAKE, "--depth", 10, *QUICK, "--out", "out")
    assert done.status == 0 and "'Scenario: drill', which this one has replaced" in done.err


def test_cache_entries_of_the_right_size_and_the_wrong_content_are_computed_again(study, cli, monkeypatch):
    monkeypatch.setenv("MICROZONE_CACHE", "cache")

    def wards():
        assert cli("scenario", study, *QUAKE, "--depth", 10, *QUICK, "--out", "out").status == 0
        return Path("out/wards.csv").read_text()

    first = wards()
    for entry in Path("cache").iterdir():
        whole = entry.read_bytes()
        entry.write_bytes(whole[:-40] + bytes(30) + whole[-10:])
    assert wards() == first


def test_a_kept_file_comes_back_as_it_was_unless_it_is_damaged(tmp_path):
    cache, written = Cache(tmp_path / "cache"), []

    def kept():
        cache.keep_file("a" * 32, tmp_path / "a", lambda path: written.append(path.write_bytes(b"raster")))
        return (tmp_path / "a").read_bytes(), len(written)

    assert [kept(), kept()] == [(b"raster", 1)] * 2
    (entry,) = cache.folder.iterdir()
    entry.write_bytes(entry.read_bytes().replace(b"raster", b"roster"))
    assert kept() == (b"raster", 2)


def test_an_unusable_cache_leaves_no_temporary_folder(study, tmp_path):
    (tmp_path / "temp").mkdir()
    code = "from microzone.engine.cache import Cache; print(Cache().remember('a', 1, int), Cache().folder)"
    env = os.environ | {"TMPDIR": str(tmp_path / "temp"), "MICROZONE_CACHE": str(study)}
    ran = subprocess.run([sys.executable, "-c", code], env=env, capture_output=True, text=True, check=True)
    assert ran.stdout.startswith(f"0 {tmp_path / 'temp'}")
    assert not list((tmp_path / "temp").iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals")
@pytest.mark.parametrize("stop", [signal.SIGTERM, getattr(signal, "SIGKILL", None)])
def test_workers_end_with_their_run(stop, study):
    code = (
        "import time\nfrom microzone.cli.process import ending_cleanly\n"
        "from microzone.engine.runner import Runner\n"
        "with ending_cleanly():\n    Runner(2).map(lambda s: (print(flush=True), time.sleep(s)), [50, 50])"
    )
    with subprocess.Popen(
        [sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as run:
        run.stdout.readline()
        run.send_signal(stop)
        run.communicate(timeout=40)  # the pipes close when the last process that holds them has ended
    assert run.returncode in (-stop, 128 + stop)


@pytest.mark.parametrize(
    ("arguments", "status"), [(("data", "list", "--data-dir", "শহর"), 0), (("run", "শহর"), 2)]
)
def test_indian_scripts_survive_output_that_is_redirected_under_a_windows_code_page(arguments, status, study):
    env = os.environ | {"PYTHONIOENCODING": "cp1252"}
    ran = subprocess.run([*COMMAND, *arguments], env=env, capture_output=True)
    assert ran.returncode == status and "শহর" in (ran.stdout + ran.stderr).decode("utf-8")
