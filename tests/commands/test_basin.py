"""`microzone basin` and the study's use of its factors, on a small valley."""

import geopandas
import numpy as np
import pytest
import rasterio
from PIL import Image

from microzone.inputs.job import open_job
from microzone.inputs.soil.basin import read_basin
from microzone.inputs.soil.logs import read_soil
from microzone.study.load import load_study
from tests.towns import EPSG, SOUTH_M, WEST_M, box, write_raster, write_town

MAP = '[soil.rock_depth]\npath = "rock.tif"\n'
ASSUMED = "[soil.basin]\nsurface_vs_m_s = 350\n"
LOGS = '[soil.boreholes]\npath = "logs.csv"\ngrade = "measured"\n'
PEAKS = '[soil.resonances]\npath = "peaks.csv"\n'
LEVEL = "[soil]\ngradient_m_s_per_m = 0.5\n"


def lonlat(x_m, y_m):
    place = geopandas.points_from_xy([WEST_M + x_m], [SOUTH_M + y_m], crs=EPSG).to_crs(4326)[0]
    return f"{place.x:.6f},{place.y:.6f}"


def valley(folder, *tables):
    """A town 1.2 km by 400 m. Its valley runs north, is 120 m deep, and lies under the middle ward."""
    x_m = np.arange(-195, 1400, 10)
    depth_m = 120 * np.clip((300 - np.abs(x_m - 600)) / 100, 0, 1)
    write_raster(folder / "rock.tif", np.tile(depth_m, (80, 1)), 10, west=-200, north=600)
    return write_town(folder, *tables, wards=[box(400 * n, 0, 400 * (n + 1), 400) for n in range(3)])


def write_logs(folder, *logs):
    """Each is an easting and a depth of rock, under 20 m of sand."""
    rows = [f"B{x_m},{lonlat(x_m, 200)},0,20,300,sand,{rock_m}" for x_m, rock_m in logs]
    (folder / "logs.csv").write_text(
        "\n".join(["borehole,lon,lat,top_m,bottom_m,vs_m_s,soil,rock_depth_m", *rows])
    )


def ground_of(study):
    job = open_job(load_study(study))
    return read_basin(job, read_soil(job)), " ".join(job.record.warnings)


def layers_at(ground, *eastings_m):
    return ground.basin(WEST_M + np.array(eastings_m, float), np.full(len(eastings_m), SOUTH_M + 200.0))


def raster(folder, name):
    with rasterio.open(folder / "rasters" / f"{name}.tif") as file:
        return file.read(1, masked=True).filled(np.nan)


def test_a_valley_is_mapped_kept_and_applied(cli, tmp_path):
    study, out = valley(tmp_path, MAP, ASSUMED), tmp_path / "basin"
    outcome = cli("basin", study, "--out", out, "--json", "--workers", 1)
    summary = outcome.json()
    assert "GB and up to" in outcome.err
    assert summary["basin"]["periods_s"] == [1, 2, 3, 5]
    assert "PGA, PGV and periods under 1 s have no factor" in " ".join(summary["findings"])
    assert "linear and the ground level" in summary["caution"]
    assert {layer["grade"] for layer in summary["layers"]} == {"assumed"}
    assert all((out / name).exists() for name in ("map.html", "report.pdf", "rock_surface.png"))
    with Image.open(out / "waves.gif") as waves:
        assert waves.n_frames > 10
    factor, frequency_hz = raster(out, "basin_factor_sa1p0"), raster(out, "basin_frequency")
    assert factor == pytest.approx(factor[:, ::-1], abs=0.03)  # as the valley is symmetric
    assert np.ptp(factor) > 0.05  # more than flat ground may have
    assert raster(out, "basin_factor_sa5p0") == pytest.approx(1, abs=0.05)
    assert np.isnan(frequency_hz[:, 0]).all()
    assert frequency_hz[:, 5] == pytest.approx(470 / (4 * 120), rel=0.3)  # mean Vs over four depths

    event = ["--magnitude", 6, "--lon", 77.7, "--lat", 13, "--depth", 10, "--outputs", "rasters"]
    assert cli("scenario", study, *event, "--out", tmp_path / "flat").status == 0
    study.write_text(study.read_text() + "apply_factors = true\n")
    applied = cli("scenario", study, *event, "--out", tmp_path / "applied")
    assert applied.status == 0, applied.err
    assert "through the basin" not in applied.err  # the runs were kept
    assert "PGA, SA(0.2) and PGV keep their 1D values" in applied.err
    for name, expected in {"sa1p0_surface": factor, "sa0p2_surface": 1, "pga_surface": 1}.items():
        ratio = raster(tmp_path / "applied", name) / raster(tmp_path / "flat", name)
        assert ratio == pytest.approx(expected, rel=1e-3)

    assert cli("run", study, "--outputs", "rasters", "--out", tmp_path / "run").status == 0
    surface, rock = (raster(tmp_path / "run", f"sa1p0_{place}_475yr") for place in ("surface", "rock"))
    assert surface / rock == pytest.approx(factor, rel=1e-3)  # with no Vs30, the 1D factor is 1


def test_a_cluster_gives_the_same_factors(cli, tmp_path, monkeypatch):
    from distributed import LocalCluster

    study = valley(tmp_path, MAP, ASSUMED)
    options = ["--outputs", "rasters", "--workers", 1]
    assert cli("basin", study, *options, "--out", tmp_path / "here").status == 0
    monkeypatch.setenv("MICROZONE_CACHE", str(tmp_path / "empty"))
    with LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        there = cli(
            "basin", study, *options, "--out", tmp_path / "there", "--scheduler", cluster.scheduler_address
        )
    assert there.status == 0, there.err
    assert np.array_equal(*(raster(tmp_path / name, "basin_factor_sa1p0") for name in ("here", "there")))


def test_a_point_source_takes_the_place_of_the_plane_waves(cli, tmp_path):
    lon, lat = lonlat(600, 200).split(",")
    source = (
        f"[[soil.basin.sources]]\nlon = {lon}\nlat = {lat}\ndepth_km = 1\nstrike = 0\ndip = 90\nrake = 90\n"
    )
    study, out = valley(tmp_path, MAP, ASSUMED, source), tmp_path / "out"
    summary = cli(
        "basin", study, "--max-frequency", 0.34, "--outputs", "rasters", "--out", out, "--json"
    ).json()
    assert summary["basin"]["input"] == "point sources"
    assert "hold only for the study's point sources" in " ".join(summary["findings"])
    # Waves of 5 s are thirty times as long as the valley is deep, and hardly see it.
    assert np.median(raster(out, "basin_factor_sa5p0")) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize(
    ("tables", "options", "words"),
    [
        ([], [], "the study does not give it"),
        ([LOGS], [], "the study does not give it"),
        ([MAP], [], "soil.basin.surface_vs_m_s"),
        ([MAP, ASSUMED], ["--max-frequency", 40], "must be from 0.2 to 10 Hz"),
        (
            [MAP, ASSUMED, "max_memory_gb = 0.6"],
            ["--max-frequency", 10],
            "Hz would fit: give --max-frequency",
        ),
        ([MAP, ASSUMED, "max_memory_gb = 0.1"], ["--max-frequency", 3], "No lower frequency would fit"),
        (["[soil.rock_depth]\nconstant = 0", ASSUMED], [], "no basin to model"),
    ],
)
def test_what_cannot_be_done_is_refused(cli, tmp_path, tables, options, words):
    write_logs(tmp_path, (300, ""), (900, ""))
    outcome = cli("basin", valley(tmp_path, *tables), *options, "--out", tmp_path / "out")
    assert outcome.status == 2
    assert words in outcome.err
    assert not (tmp_path / "out").exists()


def test_the_rock_follows_the_map_and_passes_through_the_logs(tmp_path):
    write_logs(tmp_path, (450, 80))
    ground, _ = ground_of(valley(tmp_path, MAP, LOGS))
    assert layers_at(ground, 450, 1100).rock_depth_m == pytest.approx([80, 0], abs=0.5)


def test_a_short_log_only_keeps_the_rock_under_it(tmp_path):
    write_logs(tmp_path, (200, 60), (600, ""), (1000, 60))
    ground, warnings = ground_of(valley(tmp_path, LOGS))
    assert layers_at(ground, 600).rock_depth_m == pytest.approx(60)
    assert ground.provenance.grade == "modelled"
    assert "fewer than 10 different depths" in warnings
    write_logs(tmp_path, (1100, ""))
    ground, warnings = ground_of(valley(tmp_path, MAP, LOGS))
    assert layers_at(ground, 1100).rock_depth_m > 20
    assert ground.provenance.grade == "assumed"
    assert "B1100 end in soil" in warnings


def test_resonances_give_the_depth_or_with_a_map_correct_the_soil(tmp_path):
    (tmp_path / "peaks.csv").write_text(f"lon,lat,frequency_hz\n{lonlat(600, 200)},2\n")
    ground, _ = ground_of(valley(tmp_path, LEVEL, PEAKS, ASSUMED))
    assert layers_at(ground, 600).rock_depth_m == pytest.approx(365 / (4 * 2), rel=0.05)
    (tmp_path / "peaks.csv").write_text(f"lon,lat,frequency_hz\n{lonlat(600, 200)},0.6\n")
    ground, warnings = ground_of(valley(tmp_path, LEVEL, PEAKS, MAP, ASSUMED))
    layers = layers_at(ground, 600)
    assert layers.rock_depth_m == pytest.approx(120)
    assert 1 / (4 * layers.travel_time_s) == pytest.approx(0.6, rel=0.08)
    assert "multiplied by" in warnings
