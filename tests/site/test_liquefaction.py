import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from microzone.boreholes import read_boreholes
from microzone.site import zhu_2017
from microzone.site.liquefaction import SOURCES, assess, potential_index, volumetric_strain
from tests.site.logs import log_of


@pytest.mark.parametrize(("procedure", "key"), [("boulanger-idriss-2014", "bi14"), ("youd-2001", "y01")])
def test_the_worked_boring_of_idriss_and_boulanger(reference, tmp_path, procedure, key):
    worked = pd.read_csv(reference / "methods/spt_liquefaction_worked.csv")
    worked.iloc[:, :5].assign(borehole="A", lon=88, lat=22).to_csv(tmp_path / "log.csv", index=False)
    found = assess(read_boreholes(tmp_path / "log.csv").boreholes[0], 6.9, 1.8, procedure, 75)
    assert_allclose(found.effective_kpa, worked.sigma_eff_kpa, rtol=0.001)
    assert_allclose(found.n60, worked.n60, rtol=0.001)
    terms = found.n1_60cs, found.rd, found.csr(0.28), found.crr_7_5, found.msf, found.k_sigma
    names = "n160cs", "rd", "csr", "crr75", "msf", "ksigma", "fs"
    for name, ours in zip(names, (*terms, found.factor_of_safety(0.28)), strict=True):
        assert_allclose(np.where(np.isinf(ours), np.nan, ours), worked[f"{key}_{name}"], rtol=0.001)


@pytest.mark.parametrize(("procedure", "safety"), [("boulanger-idriss-2014", 0.585), ("youd-2001", 0.629)])
def test_one_sample_worked_by_hand(procedure, safety):
    log = log_of([5], test_depth_m=[4.1], blows=8, fines_pct=1, unit_weight_kn_m3=79.8 / 4.1)
    assert assess(log, 6.9, 1.8, procedure, 75).factor_of_safety(0.28) == pytest.approx([safety], abs=0.001)


def test_in_a_small_earthquake_the_procedures_differ_by_their_magnitude_scaling():
    log = log_of([4], blows=8, fines_pct=1)
    newer, older = (assess(log, 5.5, 1, procedure) for procedure in SOURCES)
    assert older.msf == pytest.approx(2.20, abs=0.02)  # Youd and others (2001), table 3
    most = 1.09 + (newer.n1_60cs / 31.5) ** 2  # Boulanger & Idriss (2014)
    assert newer.msf == pytest.approx(1 + (most - 1) * 0.8595, abs=0.001)
    assert (older.trigger_pga_g > 1.5 * newer.trigger_pga_g).all()
    newer, older = (assess(log, 7.5, 1, procedure) for procedure in SOURCES)
    assert older.trigger_pga_g == pytest.approx(newer.trigger_pga_g, rel=0.15)


def test_the_index_runs_from_0_to_100_and_ends_at_20_m():
    top_m, bottom_m = np.array([0.0, 10, 25]), np.array([10.0, 25, 40])
    assert potential_index(
        top_m, bottom_m, np.array([[0, 0, 0], [1, np.inf, 0], [np.nan, 0.5, 0]])
    ).tolist() == [100, 0, 12.5]


def test_only_wet_soil_of_low_plasticity_liquefies():
    soils = ["sand", "clay", "silt", "silt", "clay", "rock"]
    log = log_of([2, 4, 6, 8, 10, 12], soils, blows=4, plasticity_index=[np.nan, np.nan, 3, 15, 4, np.nan])
    assert (assess(log, 7, 2).factor_of_safety(0.3) < 1).tolist() == [False, False, True, False, True, False]


def test_a_layer_tested_above_the_water_still_counts_below_it():
    found = assess(log_of([6], blows=3), 7, water_table_m=4)
    assert (found.top_m[0], found.depth_m[0]) == (4, 5)
    assert found.index(0.4) > 5


def test_untested_sand_is_never_taken_as_safe():
    tested, skipped = (assess(log_of([3, 6], blows=[5, second]), 7, 0) for second in (5, np.nan))
    assert skipped.index(0.3) == tested.index(0.3)
    assert assess(log_of([3, 6], ["clay", "sand"], blows=[5, np.nan]), 7, 0).unassessed.tolist() == [
        False,
        True,
    ]


@given(
    st.lists(st.integers(0, 100), min_size=1, max_size=20), st.floats(0, 100), st.sampled_from(list(SOURCES))
)
def test_harder_shaking_a_larger_earthquake_and_looser_sand_never_lower_the_index(
    blows, fines_pct, procedure
):
    def index(pga_g=0.25, magnitude=6.5, factor=1.0):
        log = log_of(2 * np.arange(1, len(blows) + 1), blows=factor * np.array(blows), fines_pct=fines_pct)
        return assess(log, magnitude, 1, procedure).index(pga_g)

    assert 0 <= index() <= min(index(pga_g=0.4), index(magnitude=7.5), index(factor=0.5)) + 1e-9 <= 100


@given(st.lists(st.floats(0.1, 39.9), max_size=12), st.floats(0, 6), st.integers(2, 25))
def test_cutting_a_stratum_into_slices_changes_neither_index_nor_settlement(cuts_m, water_m, blows):
    whole, cut = (assess(log_of(np.unique([*cuts, 40]), blows=blows), 7.5, water_m) for cuts in ([], cuts_m))
    assert cut.index(0.36) == pytest.approx(whole.index(0.36), abs=0.1)
    assert cut.settlement_cm(0.36) == pytest.approx(whole.settlement_cm(0.36), abs=0.2)


def test_settlement_follows_the_chart_of_ishihara_and_yoshimine():
    """Fully liquefied sand of relative density 40 and 60% compacts by about 4.4 and 2.8%."""
    n1_60cs = 46 * np.array([0.4, 0.6]) ** 2
    assert_allclose(volumetric_strain(n1_60cs, np.full(2, 0.2)), [0.044, 0.028], rtol=0.1)
    found = assess(log_of([5, 7, 10], ["clay", "sand", "clay"], blows=5), 7.5, 0)  # one rod factor
    assert found.settlement_cm([0.01, 0.5]) == pytest.approx(
        [0, 200 * 12 * np.exp(-0.369 * found.n1_60cs[1] ** 0.5) / 100], rel=0.02
    )


def test_zhu_2017_matches_openquake(reference):
    rows = pd.read_csv(reference / "methods/zhu2017_worked.csv")
    water_km = np.minimum(rows.coast_km, rows.river_km)
    chance = zhu_2017.probability(rows.pgv_cm_s, rows.vs30_m_s, rows.precip_mm, water_km, rows.water_table_m)
    assert_allclose(chance, rows.p_general, rtol=1e-4)
    assert_allclose(
        zhu_2017.extent_pct(chance), np.where(rows.p_general, rows.extent_general_pct, 0), rtol=1e-4
    )
