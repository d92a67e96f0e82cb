"""Studies with boreholes and soil units, checked against the science applied by hand."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pyproj import Transformer

import microzone
from microzone.engine.stage import Computed
from microzone.errors import InputError
from microzone.folders import WORKFLOWS
from microzone.inputs.city import read_city
from microzone.inputs.job import open_job
from microzone.provenance import Provenance
from microzone.readers.accelerograms import read_accelerogram
from microzone.reporting.soil.city import describe_ground, describe_soil_effects
from microzone.results.layer import LayerSpec
from microzone.site import zhu_2017
from microzone.site.borehole import to_column
from microzone.site.liquefaction import assess
from microzone.site.nonlinear import respond_nonlinear
from microzone.site.response import respond
from microzone.site.shaking import duration_s, fitted_shaking
from microzone.stages.city import add_liquefaction, add_surface, grid_city
from microzone.stages.layers.names import motion_layer
from microzone.study.load import load_study
from tests import example_town, towns

ROCK = {"PGA": 1, "SA(0.2)": 2.3, "SA(1.0)": 0.9, "PGV": 85}  # times the PGA
BOREHOLES = '[soil.boreholes]\npath = "logs.csv"\ngrade = "measured"\n'
UNITS = '[soil.units]\npath = "units.gpkg"\nlogs = "typical.csv"\n'
TYPICAL = "unit,bottom_m,spt_n,soil,water_table_m\nSand,12,6,sand,1\n,14,,rock\nClay,20,5,clay,1\n,22,,rock\n"


class RockShaking:
    """PGA that rises from 0.1 g in the west to 0.2 g in the east."""

    layers = tuple(
        LayerSpec(
            motion_layer(imt, "rock", ""), imt, "g", "Rock shaking", "shaking", Provenance("", "modelled")
        )
        for imt in ROCK
    )

    def compute(self, cells, known):
        pga_g = 0.1 + 0.1 * (cells.xy_m[0] - towns.WEST_M) / 4000
        return Computed({motion_layer(imt, "rock", ""): pga_g * ratio for imt, ratio in ROCK.items()})


def write_logs(folder, logs):
    """Each is metres east and north of the town's corner, a blow count and a soil. Rock is at 12 m."""
    rows = ["borehole,lon,lat,bottom_m,spt_n,soil,fines_pct,water_table_m"]
    for number, (x_m, y_m, blows, soil) in enumerate(logs):
        to_lonlat = Transformer.from_crs(towns.EPSG, 4326, always_xy=True)
        lon, lat = to_lonlat.transform(towns.WEST_M + x_m, towns.SOUTH_M + y_m)
        rows += [f"B{number},{lon},{lat},12,{blows},{soil},,1", ",,,14,,rock"]
    (folder / "logs.csv").write_text("\n".join(rows))


def shake(folder, *tables, logs=(), magnitude=7.0):
    write_logs(folder, logs)
    towns.write_vector(folder / "units.gpkg", towns.strips()[:3], unit=["Sand", "Sand", "Clay"])
    (folder / "typical.csv").write_text(TYPICAL)
    job = open_job(load_study(towns.write_town(folder, *tables)))
    city = grid_city(job, read_city(job))
    city.tiles.apply(RockShaking())
    describe_ground(city)
    waves = add_surface(city, list(ROCK), {"": magnitude})
    describe_soil_effects(city, waves, add_liquefaction(city, "", magnitude))
    return city


def at(city, name, x_m, y_m=1050):
    x_m = towns.WEST_M + np.atleast_1d(x_m).astype(float)
    return city.tiles.at(x_m, np.full(len(x_m), towns.SOUTH_M + y_m), [name])[name]


def by_hand(city, log, pga_g):
    column, periods_s = to_column(log, city.soil.rules), np.array([0, 0.2, 1])
    shaking, _ = fitted_shaking(column, periods_s, pga_g * np.array([1, 2.3, 0.9]), duration_s(7), True)
    return respond(column, shaking)


def warned(city, words):
    return any(words in warning for warning in city.tiles.job.record.warnings)


def test_vs30_follows_the_boreholes_nearby_and_the_proxy_far_away(tmp_path):
    logs = [(x_m, y_m, 4 + x_m // 150, "sand") for x_m in (250, 550, 850) for y_m in (750, 1050, 1350)]
    city = shake(tmp_path, towns.SOIL, BOREHOLES, logs=logs)
    table = city.tiles.job.record.vectors["boreholes"]
    assert table.vs30_m_s[1] == pytest.approx(30 / (12 / (97 * 5**0.314) + 18 / 760), rel=0.001)
    assert at(city, "vs30", 250) == pytest.approx(table.vs30_m_s[1], rel=0.03)
    assert at(city, "vs30", 3050) / at(city, "vs30", 2950) == pytest.approx(800 / 400, rel=0.03)
    assert at(city, "vs30_sigma", 3500) > 2 * at(city, "vs30_sigma", 550)
    assert "Leave-one-out" in city.tiles.job.record.sections[0].content[1]
    assert warned(city, "from any borehole")


def test_at_a_borehole_the_maps_give_that_columns_own_answer(tmp_path):
    logs = [(x_m, 1050, 5 + x_m // 400, "sand") for x_m in range(250, 4000, 400)]
    city = shake(tmp_path, BOREHOLES, "[soil.waves]", logs=logs)
    for number in (1, 7):
        log, x_m = city.soil.survey.logs[number], logs[number][0]
        response = by_hand(city, log, at(city, "pga_rock", x_m))
        mapped = [at(city, name, x_m)[0] for name in ("pga_surface", "sa0p2_surface", "sa1p0_surface")]
        assert_allclose(mapped, response.surface_psa_g([0, 0.2, 1]), rtol=0.03)
        assert at(city, "peak_strain", x_m) == pytest.approx(response.max_strain_pct, rel=0.05)
        assert at(city, "fundamental_frequency", x_m) == pytest.approx(
            97 * log.blows[0] ** 0.314 / 48, rel=0.03
        )
        assert at(city, "liquefaction_index", x_m) == pytest.approx(
            assess(log, 7, 1).index(mapped[0]), rel=0.03
        )
        assert at(city, "settlement", x_m) == pytest.approx(
            assess(log, 7, 1).settlement_cm(mapped[0]), rel=0.03
        )
    assert (at(city, "amplification_pgv", [250, 3850]) > 1).all()


def test_each_units_column_is_solved_for_the_shaking_of_its_cells(tmp_path):
    city = shake(tmp_path, towns.SOIL, UNITS, "[soil.waves]")
    sand, clay = city.soil.units.logs
    for log, x_m in ((sand, 150), (sand, 1750), (clay, 2450)):
        expected_g = by_hand(city, log, at(city, "pga_rock", x_m)).surface_pga_g
        assert at(city, "pga_surface", x_m) == pytest.approx(expected_g, rel=0.02)
        assert at(city, "liquefaction_index", x_m) == pytest.approx(
            assess(log, 7, 1).index(expected_g), rel=0.02
        )
    assert at(city, "amplification", 3500) == pytest.approx(1, abs=0.05)  # rock, in no unit
    assert warned(city, "are in no soil unit")


def test_liquefaction_stays_in_its_own_unit_and_is_unknown_far_from_any_log(tmp_path):
    logs = [(1550, 1050, 4, "sand"), (1950, 1050, 9, "sand"), (2050, 1050, 4, "clay")]
    units = UNITS.replace('logs = "typical.csv"\n', "")
    city = shake(
        tmp_path, "[layers.vs30]\nconstant = 300\n[soil]\nreach_m = 1000", BOREHOLES, units, logs=logs
    )
    far, sand, clay = at(city, "liquefaction_index", [50, 1850, 2150])
    assert np.isnan(far) and sand > 15 and clay == 0
    assert_allclose(np.sign(at(city, "settlement", [50, 1850, 2150])), [np.nan, 1, 0])
    assert warned(city, "unknown, not safe") and at(city, "liquefaction_theme", 50) > 15


def test_a_log_on_which_the_two_procedures_disagree_is_named(tmp_path):
    logs = [(550, 1050, 4, "sand"), (1050, 1050, 40, "sand")]
    city = shake(tmp_path, BOREHOLES, logs=logs, magnitude=5.5)
    assert warned(city, "5 to 15, over 15): B0. ")


def test_records_scaled_to_the_rock_can_drive_the_columns(tmp_path):
    time_s = np.arange(2000) * 0.02
    slow = np.c_[time_s, np.sin(time_s) * np.sin(np.pi * time_s / 40) ** 2]
    np.savetxt(tmp_path / "slow.csv", slow, delimiter=",", header="time_s,accel_g", comments="")
    waves = '[soil.waves]\nmethod = "linear"\nrecords = ["slow.csv"]'
    city = shake(tmp_path, BOREHOLES, waves, logs=[(550, 1050, 9, "clay")])
    assert_allclose(at(city, "amplification", [550, 3000]), 1, rtol=0.01)  # so slow a wave sees no soil
    assert warned(city, "differ from the rock spectrum")


def test_columns_past_the_strain_limit_and_stray_boreholes_are_named(tmp_path):
    logs = [(3550, 1050, 1, "sand"), (250, 1050, 60, "clay"), (90_000, 0, 9, "sand")]
    city = shake(
        tmp_path, "[soil]\nstrength = false", BOREHOLES, '[soil.waves]\nmotion = "time-series"', logs=logs
    )
    assert warned(city, "limit of the method, in 1 of 2 columns") and warned(city, "such as B0.")
    assert warned(city, "from the city: B2") and warned(city, "the higher answer is mapped")
    both = table_of(city, "both_methods").set_index("measure")
    gains = both[["amplification_equivalent_linear", "amplification_nonlinear"]]
    assert set(both.log) == {"B0"}
    assert list(both.mapped == "nonlinear") == list(gains.idxmax(axis=1) == "amplification_nonlinear")
    listed = city.tiles.job.record.vectors["boreholes"].loc[0, ["amplification", "amplification_sa1p0"]]
    assert_allclose(listed.astype(float), gains.max(axis=1)[["PGA", "SA(1.0)"]], rtol=0.001)


def table_of(city, name):
    table = city.tiles.job.record.tables[name]
    return pd.DataFrame(table.rows, columns=table.columns)


def test_a_nonlinear_study_maps_each_columns_own_nonlinear_answer(tmp_path):
    time_s = np.arange(600) * 0.01
    burst = np.c_[time_s, np.sin(14 * time_s) * np.sin(np.pi * time_s / 6) ** 2]
    np.savetxt(tmp_path / "burst.csv", burst, delimiter=",", header="time_s,accel_g", comments="")
    waves = '[soil.waves]\nmethod = "nonlinear"\nrecords = ["burst.csv"]'
    city = shake(tmp_path, BOREHOLES, waves, logs=[(3550, 1050, 5, "sand")])
    rock = read_accelerogram(tmp_path / "burst.csv").scaled_to(at(city, "pga_rock", 3550)[0])
    expected = respond_nonlinear(to_column(city.soil.survey.logs[0], city.soil.rules), rock)
    assert at(city, "pga_surface", 3550) == pytest.approx(expected.surface_pga_g, rel=0.02)
    assert at(city, "peak_strain", 3550) == pytest.approx(expected.max_strain_pct, rel=0.02)
    assert city.tiles.layers["pga_surface"].spec.provenance.source.startswith("Nonlinear")
    assert set(table_of(city, "both_methods").mapped) == {"nonlinear"}


def test_a_resonance_and_then_a_map_fix_the_rock_under_short_logs(tmp_path):
    """Soil of nearly one velocity resonates at Vs over four times its depth."""
    to_lonlat = Transformer.from_crs(towns.EPSG, 4326, always_xy=True).transform
    places = [
        "{},{}".format(*to_lonlat(towns.WEST_M + x, towns.SOUTH_M + 1050)) for x in (550, 1550, 2550, 3550)
    ]
    rows = [f"B{n},{place},20,200,clay,1" for n, place in enumerate(places)]
    (tmp_path / "short.csv").write_text(
        "\n".join(["borehole,lon,lat,bottom_m,vs_m_s,soil,water_table_m", *rows])
    )
    (tmp_path / "hv.csv").write_text(f"lon,lat,f0 (Hz)\n{places[0]},1.25\n{places[1]},9\n")
    towns.write_vector(tmp_path / "rock.gpkg", towns.strips()[:3], depth_m=[45, 70, 10])
    tables = '[soil]\ngradient_m_s_per_m = 0.5\n[soil.resonances]\npath = "hv.csv"\n'
    tables += '[soil.rock_depth]\npath = "rock.gpkg"'
    city = shake(tmp_path, tables, BOREHOLES.replace("logs", "short"))
    found = city.tiles.job.record.vectors["boreholes"]
    assert list(found.rock_depth_from) == ["resonance", "map", "assumed", "assumed"]
    assert found.rock_depth_m[0] == pytest.approx(200 / 4 / 1.25, rel=0.08) and found.rock_depth_m[1] == 70
    assert warned(city, "near B1 (9 Hz)") and warned(city, "still has soil, at B2")
    assert warned(city, "acts only at the logs")


def test_a_study_can_say_what_a_description_is(tmp_path):
    tables = BOREHOLES, '[soil.descriptions]\n"kankar" = "clay"\nmurrum = "sand"'
    city = shake(tmp_path, *tables, logs=[(550, 1050, 4, "Kankar")])
    assert at(city, "liquefaction_index", 550) == 0 and warned(city, "No log has the description 'murrum'")
    assert list(table_of(city, "logs").soil) == ["clay", "rock"]


def test_boreholes_that_are_all_rock_amplify_nothing(tmp_path):
    city = shake(tmp_path, BOREHOLES, "[soil.waves]", logs=[(550, 1050, "refusal", "granite")])
    assert (at(city, "amplification", 2000), at(city, "liquefaction_index", 2000)) == (1, 0)
    assert "fundamental_frequency" not in city.tiles.layers


def test_screening_needs_no_logs_and_is_labelled(tmp_path):
    towns.write_vector(tmp_path / "river.gpkg", [towns.box(-500, -9000, -450, 9000)])
    screening = (
        '[soil.screening]\nwater_distance = { path = "river.gpkg" }\n'
        "water_table = { constant = 2 }\nrain = { constant = 1700 }"
    )
    city = shake(tmp_path, towns.SOIL, screening)
    expected = zhu_2017.probability(at(city, "pgv_surface", 550), 160, 1700, 1.0, 2)
    assert at(city, "liquefaction_screening", 550) == pytest.approx(expected, rel=1e-4)
    assert "Screening estimate" in city.tiles.layers["liquefaction_screening"].spec.provenance.source
    assert "liquefaction_index" not in city.tiles.layers


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("[soil.waves]", "no logs"),
        (BOREHOLES + '[soil.waves]\ncolumns = "units"', "no such logs"),
        ('[soil]\ncorrelation = "imai-1982"\n' + BOREHOLES, "imai-tonouchi-1982"),
    ],
)
def test_a_study_that_cannot_work_is_refused_before_it_runs(tmp_path, table, words):
    with pytest.raises(InputError, match=words):
        load_study(towns.write_town(tmp_path, table))


def test_the_example_town_is_what_its_seed_makes_and_is_marked_synthetic(tmp_path):
    example_town.write_town(tmp_path)
    assert (tmp_path / "boreholes.csv").read_text() == (WORKFLOWS / "kalpanapur/boreholes.csv").read_text()
    assert set(pd.read_csv(tmp_path / "boreholes.csv").data) == {"synthetic"}


def test_the_example_town_runs_the_whole_chain_and_finds_its_sandy_channel(tmp_path):
    saved = microzone.run(
        "kalpanapur", tmp_path / "out", cell_size_m=150, outputs="rasters,tables", workers=1
    )
    unit, index, long_period = map(saved.raster, ("soil_unit", "liquefaction_index", "sa1p0_surface_475yr"))
    channel, clay, hills = (unit == code for code in (1, 2, 3))
    assert index[channel].mean() > 5 > index[clay].max() and not index[hills].any()
    assert long_period[clay].mean() > 1.5 * long_period[hills].mean()
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert "fictional" in summary["study"]["name"]
    assert len(pd.read_csv(tmp_path / "out/boreholes.csv").dropna(subset="liquefaction_index")) == 80
    spectra = pd.read_csv(tmp_path / "out/design_spectra.csv").query("case == '475 years' and period_s == 1")
    medium = spectra[spectra.soil_type == "II (medium)"]
    on_medium = long_period[saved.raster("site_class") == 4]
    assert_allclose(medium.is1893_g, 0.24 / 2 * 1.36)
    assert np.average(medium.mean_g, weights=medium.area_km2) == pytest.approx(on_medium.mean(), rel=0.002)
    over = np.average(medium.share_of_area_over_code, weights=medium.area_km2)
    assert over == pytest.approx((on_medium > 0.24 / 2 * 1.36).mean(), abs=0.002)
