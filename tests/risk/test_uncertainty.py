import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm

from microzone.risk.alert import chances
from microzone.risk.losses import HARMS, harm
from microzone.risk.uncertainty import NO_SHIFT, SHIFTS, Uncertainty, mean_correlation, sample_harm

DEATHS, DISPLACED = HARMS.index("deaths"), HARMS.index("displaced")


def curves(intensity, construction=0):
    people = 1e6 * np.eye(8)[construction][:, None, None]
    return harm(intensity + SHIFTS[None], people, people / 5, np.zeros(1), 2)


@pytest.mark.parametrize("radius_km", [0, 3, 20, 150])
def test_the_mean_correlation_is_that_of_random_pairs(radius_km):
    apart = np.random.default_rng(1).normal(0, radius_km / np.sqrt(2), (2, 2, 400_000))
    by_pairs = np.exp(-3 * np.hypot(*(apart[0] - apart[1])) / 25).mean()
    assert mean_correlation(np.array(radius_km), 25) == pytest.approx(by_pairs, abs=0.002)


def test_the_percentiles_of_the_displaced_are_those_at_the_percentiles_of_intensity():
    drawn = sample_harm(curves(7.0), np.zeros(1), Uncertainty(0.3, 0.4, 0), 5000)[DISPLACED, 0]
    mud = 1e6 * np.eye(8)[0][:, None]
    expected = harm(7 + 0.5 * norm.ppf([0.1, 0.5, 0.9]), mud, mud, np.zeros(1), 2)[DISPLACED]
    assert np.percentile(drawn, [10, 50, 90]) == pytest.approx(expected, rel=0.005)


def test_the_chances_of_deaths_are_those_of_plain_monte_carlo():
    random, mud = np.random.default_rng(2), 1e6 * np.eye(8)[0][:, None]
    intensity = 6.5 + np.sqrt(0.4**2 + 0.8**2 + 0.4**2) * random.standard_normal(200_000)
    tolls = harm(intensity, mud, mud, np.zeros(1), 2)[DEATHS] * 10 ** random.normal(0, 0.3, 200_000)
    drawn = sample_harm(curves(6.5), np.zeros(1), Uncertainty(buildings=0.4), 500)[DEATHS, 0]
    assert chances(drawn) == pytest.approx(chances(tolls), abs=0.01)


@settings(max_examples=60)
@given(st.floats(2, 12), st.integers(0, 7), st.floats(0, 300), st.integers(1, 1000))
def test_an_estimate_is_always_inside_its_range(intensity, construction, radius_km, samples):
    curve = curves(intensity, construction)
    low, high = np.percentile(
        sample_harm(curve, np.array([radius_km]), Uncertainty(), samples), [10, 90], axis=-1
    )
    assert (low <= curve[..., NO_SHIFT]).all()
    assert (curve[..., NO_SHIFT] <= high).all()


def test_doubt_about_the_buildings_and_the_rates_each_widen_the_range():
    def spread(uncertainty):
        low, high = np.percentile(
            sample_harm(curves(7.5), np.full(1, 30), uncertainty, 500)[DEATHS], [10, 90]
        )
        return high / low

    shaking = spread(Uncertainty(buildings=0, rates_log10=0))
    assert spread(Uncertainty(rates_log10=0)) > 1.2 * shaking
    assert spread(Uncertainty(buildings=0)) > 1.2 * shaking
