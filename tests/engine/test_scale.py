"""Tiles, cores, clusters and the cache change the time that a run takes, and nothing else."""

import os
import signal
import subprocess
import sys

import numpy as np
import pandas
import pytest
from distributed import LocalCluster

import microzone
from microzone.engine import tiles
from microzone.stages.index.scores import IndexStage
from microzone.stages.layers.surface import SurfaceStage
from tests.towns import CENSUS, HOMES, PEOPLE, SOIL, voronoi, write_raster, write_town

TERRAIN = '[layers.elevation]\npath = "heights.tif"'
EVENT = {"magnitude": 6.5, "lon": 77.7, "lat": 13.0, "depth_km": 10}


@pytest.fixture
def study(tmp_path):
    write_raster(
        tmp_path / "heights.tif", np.random.default_rng(1).uniform(0, 40, (30, 30)), 200, -1000, 5000
    )
    return write_town(
        tmp_path, PEOPLE, SOIL, HOMES, TERRAIN, "[index.zones]\nmin_area_km2 = 0.1", wards=voronoi(3, 4)
    )


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Starts an empty cache, with tiles of the given side."""

    def start(side):
        monkeypatch.setenv("MICROZONE_CACHE", str(tmp_path / f"cache{side}"))
        monkeypatch.setattr(tiles, "TILE_SIDE", side)
        return tmp_path / f"out{side}"

    return start


def assert_same(one, other):
    pandas.testing.assert_frame_equal(one.wards, other.wards)
    assert one.summary["warnings"] == other.summary["warnings"]
    assert one.summary["headlines"] == other.summary["headlines"]
    for layer in one.summary["layers"]:
        np.testing.assert_allclose(
            one.raster(layer["name"]), other.raster(layer["name"]), 1e-5, err_msg=layer["name"]
        )


def test_many_tiles_on_two_cores_give_what_one_tile_gives(study, fresh):
    whole = microzone.run(study, fresh(512), outputs="rasters", workers=1)
    assert_same(whole, microzone.run(study, fresh(13), outputs="rasters", workers=2))


def test_a_scenario_in_tiles_gives_what_one_tile_gives(study, fresh):
    whole, tiled = (
        microzone.run_scenario(study, EVENT, fresh(side), outputs="rasters", workers=1) for side in (512, 13)
    )
    assert_same(whole, tiled)


def test_a_cluster_that_loses_a_worker_gives_what_one_process_gives(study, fresh, tmp_path, monkeypatch):
    monkeypatch.setattr("microzone.engine.job.QUIET_S", 0)
    alone = microzone.run(study, fresh(512), outputs="rasters", workers=1)
    events = tmp_path / "events.csv"
    events.write_text("magnitude,lon,lat,depth\n" + "".join(f"6.{n},77.7,13,10\n" for n in range(4)))
    batch = microzone.run_scenario(study, events, tmp_path / "batch", outputs="rasters", workers=1)
    killed = []
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:

        def kill_a_worker(message):
            if message.endswith("tiles") and not killed:
                killed.append(cluster.workers[0].pid)
                os.kill(killed[0], signal.SIGKILL)

        options = {"outputs": "rasters", "scheduler": cluster.scheduler_address}
        assert_same(alone, microzone.run(study, fresh(13), progress=kill_a_worker, **options))
        assert_same(batch, microzone.run_scenario(study, events, tmp_path / "batch2", **options))
    assert killed


def test_a_bad_pixel_met_by_a_worker_is_one_message(tmp_path):
    vs30 = np.full((20, 40), 300.0)
    vs30[3, 3] = 0.3
    write_raster(tmp_path / "vs30.tif", vs30, 100)
    study = write_town(tmp_path, '[layers.vs30]\npath = "vs30.tif"')
    flags = ["--cell-size", "2", "--workers", "2", "--out", tmp_path / "out"]
    ran = subprocess.run(
        [sys.executable, "-m", "microzone", "run", study, *flags], capture_output=True, text=True
    )
    assert ran.returncode == 2
    assert "looks like km/s" in ran.stderr.splitlines()[-1]
    assert "Traceback" not in ran.stderr


def count_calls(monkeypatch, stage, stop_at=None):
    calls, compute = [], stage.compute

    def counted(*args):
        calls.append(1)
        if len(calls) == stop_at:
            raise KeyboardInterrupt
        return compute(*args)

    monkeypatch.setattr(stage, "compute", counted)
    return calls


def test_an_interrupted_run_resumes_at_the_tile_where_it_stopped(study, fresh, monkeypatch):
    out, calls = fresh(20), count_calls(monkeypatch, SurfaceStage, stop_at=3)
    with pytest.raises(KeyboardInterrupt):
        microzone.run(study, out, outputs="rasters", workers=1)
    assert not out.exists()
    resumed = microzone.run(study, out, outputs="rasters", workers=1)
    assert len(calls) == 4 + 1
    assert_same(resumed, microzone.run(study, fresh(512), outputs="rasters", workers=1))


def test_new_weights_redo_only_the_index_and_new_data_are_never_missed(study, fresh, monkeypatch):
    out = fresh(512)
    first = microzone.run(study, out, outputs="rasters").raster("hazard_index")
    surface, index = count_calls(monkeypatch, SurfaceStage), count_calls(monkeypatch, IndexStage)
    study.write_text(study.read_text() + "\n[index.themes.site]\nweight = 0.9")
    assert not np.allclose(
        microzone.run(study, out, outputs="rasters").raster("hazard_index"), first, equal_nan=True
    )
    assert (len(surface), len(index)) == (0, 1)

    census = study.with_name("census.csv")
    times = census.stat().st_atime_ns, census.stat().st_mtime_ns
    census.write_text(CENSUS.replace("160", "170"))
    os.utime(census, ns=times)
    assert np.nanmin(microzone.run(study, out, outputs="rasters").raster("vs30")) == 170

    monkeypatch.setattr("microzone.engine.hashing._code_fingerprint", lambda: b"another version")
    microzone.run(study, out, outputs="rasters")
    assert len(surface) == 2


def test_a_damaged_cache_is_computed_again(study, fresh, tmp_path):
    first = microzone.run(study, fresh(512), outputs="rasters")
    for entry in (tmp_path / "cache512").iterdir():
        entry.write_bytes(entry.read_bytes()[: entry.stat().st_size // 2])
    assert_same(first, microzone.run(study, tmp_path / "again", outputs="rasters"))
