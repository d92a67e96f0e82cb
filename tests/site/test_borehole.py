from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from microzone.site.bedrock import rock_depth_m
from microzone.site.borehole import LogRules, layer_velocities, reaches_rock, to_column, vs30_m_s
from microzone.site.correlations import Correlation
from microzone.site.trend import Vs30Trend
from microzone.site.waves import fundamental_frequency_hz
from tests.site.logs import log_of

NAN = np.nan


def test_vs30_is_a_travel_time_not_a_mean_velocity():
    log = log_of([10, 30, 45], vs_m_s=[100, 400, 500])
    assert vs30_m_s(log, LogRules()) == pytest.approx(30 / (10 / 100 + 20 / 400))


def test_a_shallow_log_is_extended_by_the_gradient():
    time_s = 10 / 150 + np.log((150 + 2 * 20) / 150) / 2
    assert vs30_m_s(log_of([10], vs_m_s=[150]), LogRules()) == pytest.approx(30 / time_s, rel=0.001)


def test_a_log_that_ends_in_rock_goes_on_as_rock():
    log = log_of([6, 8], vs_m_s=[200, 1500], soils=["clay", "granite"])
    assert reaches_rock(log)
    assert vs30_m_s(log, LogRules()) == pytest.approx(30 / (6 / 200 + 24 / 1500))
    column = to_column(log, LogRules())
    assert (column.depth_m, column.vs_m_s[-1]) == (pytest.approx(6), 760)  # the rock of the hazard maps


def test_a_measured_velocity_outranks_a_blow_count_and_an_untested_layer_takes_its_neighbours():
    log = log_of(
        [1, 3, 6, 8],
        blows=[NAN, 16, 25, 100],
        vs_m_s=[NAN, NAN, 333, NAN],
        soils=["fill", "SM", "SM", "rock"],
    )
    assert layer_velocities(log, LogRules(Correlation(50, 0.5, ""))).tolist() == [200, 200, 333, 760]


@pytest.mark.parametrize(
    ("rock_depth_m", "depth_m", "last_vs_m_s"),
    [(NAN, 260, 760), (80, 80, 400), (600, 600, 760), (20, 260, 760)],
)
def test_soil_is_continued_to_the_reference_rock(rock_depth_m, depth_m, last_vs_m_s):
    column = to_column(log_of([30], vs_m_s=[300]), LogRules(rock_depth_m=rock_depth_m))
    assert column.depth_m == pytest.approx(depth_m)
    assert column.vs_m_s[-2] == pytest.approx(last_vs_m_s, rel=0.04)
    assert (np.diff(column.vs_m_s) >= 0).all()


@given(st.lists(st.tuples(st.floats(0.3, 12), st.integers(0, 120)), min_size=1, max_size=10))
def test_the_column_has_the_vs30_of_its_log(rows):
    thickness, blows = np.array(rows).T
    log = log_of(np.cumsum(thickness), blows=blows)
    assert to_column(log, LogRules()).vs30_m_s == pytest.approx(vs30_m_s(log, LogRules()))


def test_untested_weathered_rock_is_stiff_and_rock_lies_close_under_it():
    log = log_of([4, 12], ["silty sand", "highly weathered granite"], blows=[8, NAN])
    assert layer_velocities(log, LogRules()) == pytest.approx([97 * 8**0.314, 97 * 100**0.314])
    assert to_column(log, LogRules()).depth_m < 30


@pytest.mark.parametrize("frequency_hz", [0.4, 0.9, 1.6])
def test_a_measured_resonance_fixes_the_depth_of_rock(frequency_hz):
    log = log_of([20], vs_m_s=[200])
    fixed = replace(log, rock_depth_m=rock_depth_m(log, LogRules(), frequency_hz))
    assert fundamental_frequency_hz(to_column(fixed, LogRules())) == pytest.approx(frequency_hz, rel=0.03)


def test_a_resonance_gives_a_quarter_wavelength_of_uniform_soil():
    log, level = log_of([20], vs_m_s=[200], unit_weight_kn_m3=20), LogRules(gradient_m_s_per_m=1e-6)
    assert rock_depth_m(log, level, 1.0) == pytest.approx(200 / 4, rel=0.02)
    assert np.isnan(rock_depth_m(log, level, 5.0))  # the log alone is slower


def test_a_trend_on_vs30_is_recovered_and_vanishes_on_rock():
    random = np.random.default_rng(1)
    x_m, y_m, vs30 = *random.uniform(0, 5000, (2, 60)), random.uniform(150, 600, 60)
    softness = np.log(760 / vs30)
    trend = Vs30Trend.fitted(x_m, y_m, vs30, (0.9 * softness - 0.3 * softness**2)[:, None], zero_on_rock=True)
    found = trend.at(np.full(3, 2500.0), np.full(3, 2500.0), np.array([760 / np.e, 760, 1400]))
    assert found[:, 0] == pytest.approx([0.6, 0, 0], abs=0.01)
