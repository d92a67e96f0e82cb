import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binom

from microzone.risk.casualties import empirical_death_rate
from microzone.risk.construction import CLASSES, INDICES, stock_from_census, stock_of_buildings
from microzone.risk.damage import destroyed_share, grade_shares
from microzone.risk.losses import HARMS, harm
from microzone.risk.relief import ground_safety, within_reach


@given(st.floats(1, 12), st.floats(0.2, 1.1))
def test_damage_grades_add_to_the_stock(intensity, vulnerability):
    shares = grade_shares(np.array(intensity), np.array(vulnerability))
    assert shares.sum() == pytest.approx(1)
    assert shares.min() >= 0


def test_rubble_at_intensity_eight_is_binomial_about_the_published_mean_grade():
    mean = 2.5 * (1 + np.tanh((8 + 6.25 * 0.873 - 13.1) / 2.3))
    assert grade_shares(np.array(8.0), np.array(0.873)) == pytest.approx(binom.pmf(range(6), 5, mean / 5))


def test_losses_rise_with_shaking_in_every_class():
    intensity = np.linspace(1, 12, 200)
    displaced = destroyed_share(grade_shares(intensity[:, None], INDICES))
    one_in_each = np.eye(len(CLASSES))
    deaths = harm(intensity[:, None], one_in_each, one_in_each, np.zeros(1), 2)[HARMS.index("deaths")]
    for losses in (displaced, deaths, empirical_death_rate(intensity)):
        assert (np.diff(losses, axis=0) >= -1e-15).all()
        assert (losses[-1] > 0).all()
        assert losses[intensity < 4.5] == pytest.approx(0, abs=1e-10)


def test_census_walls_give_the_index_worked_by_hand():
    walls = np.array([[10.0, 0, 20, 0, 5, 5, 0, 40, 20, 0]])
    by_hand = 0.1 * 0.45 + 0.2 * 0.84 + 0.05 * 0.873 + 0.05 * 0.74 + 0.1 * 0.74 + 0.3 * 0.616 + 0.2 * 0.602
    stock = stock_from_census(walls, np.array([0.75]), np.array([0.1]))
    assert stock.vulnerability == pytest.approx([by_hand + 0.004])


def test_new_frames_are_safer_and_old_tall_masonry_is_worse():
    brick, frame = (list(CLASSES).index(name) for name in ("brick_slab", "concrete_low_code"))
    stock = stock_of_buildings(
        np.array([frame, frame, brick, brick]),
        np.array([2015, np.nan, 1930, np.nan]),
        np.array([4, 4, 6, np.nan]),
    )
    assert stock.vulnerability == pytest.approx([0.442, 0.602, 0.716, 0.616])


def test_ground_that_liquefies_slides_or_shakes_harder_is_less_safe():
    safety = ground_safety(np.array([7.0, 9, 7, 7]), np.array([0, 0, 20, 0]), np.array([0, 0, 0, 25]))
    assert (safety[0] > safety[1:]).all()


def test_a_place_that_nobody_has_drilled_is_not_taken_for_safe():
    firm, loose, unknown = ground_safety(np.full(3, 7.0), np.array([0, 12, np.nan]), np.full(3, np.nan))
    assert firm > unknown > loose


def test_a_camp_reaches_only_those_within_its_distance():
    people_m = np.array([[0.0, 1999], [1500, 1500], [-100, 0]])
    assert within_reach(np.zeros((1, 2)), people_m, np.array([1.0, 10, 100]), 2000).tolist() == [101]
