import numpy as np
import pandas
import pytest

from microzone.site.kriging import fit_kriging
from microzone.zonation.survey import CITY_WIDE, LOCAL, plan_survey
from tests.needs import need_shared

SQUARE = np.argwhere(np.ones((12, 12))) * 500.0
EVEN = np.ones(len(SQUARE))


def test_the_doubt_removed_is_that_of_kriging_from_all_the_sites_at_once():
    weights = np.random.default_rng(1).uniform(size=len(SQUARE))
    plan = plan_survey(SQUARE, weights, 6, 1500)
    apart_m = np.linalg.norm(SQUARE[:, None] - SQUARE[plan.places], axis=2)
    towards = CITY_WIDE + (1 - CITY_WIDE - LOCAL) * np.exp(-apart_m / 1500)
    explained = np.diag(towards @ np.linalg.inv(towards[plan.places] + LOCAL * np.eye(6)) @ towards.T)
    assert plan.variance_removed[-1] == pytest.approx(weights @ explained / weights.sum())


def test_sites_go_where_it_matters_and_keep_away_from_boreholes():
    west = SQUARE[:, 0] < 3000
    assert west[plan_survey(SQUARE, 1.0 * west, 5, 1500).places].all()
    assert not west[plan_survey(SQUARE, EVEN, 5, 1500, drilled_m=SQUARE[west][::3]).places].any()


def test_a_plan_ends_when_nothing_is_left_to_learn():
    assert len(plan_survey(SQUARE[:3], EVEN[:3], 10, 1500).places) == 3
    assert len(plan_survey(SQUARE, 0 * EVEN, 10, 1500).places) == 0


def christchurch_errors(trials):
    """The rms error in ln Vs30 at all the other points, from 30 planned sites and from 30 random ones. Each
    trial offers both the same random 600 points. The plan sees no Vs30."""
    path = need_shared("reference/real-ground/christchurch/vs30_cpt_mcgann.csv")
    table = pandas.read_csv(path, skipinitialspace=True)
    places, vs30 = table[["NZTM Easting", "NZTM Northing"]].to_numpy(), table["Vs30"].to_numpy()

    def error(sites):
        rest = np.setdiff1d(np.arange(len(vs30)), sites)
        predicted = fit_kriging(*places[sites].T, vs30[sites]).predict(*places[rest].T)[0]
        return np.sqrt(np.mean(np.log(predicted / vs30[rest]) ** 2))

    offers = [np.random.default_rng(seed).choice(len(vs30), 600, replace=False) for seed in range(trials)]
    plans = [offer[plan_survey(places[offer], np.ones(600), 30, 2000).places] for offer in offers]
    return np.array([[error(plan), error(offer[:30])] for plan, offer in zip(plans, offers, strict=True)])


def test_in_christchurch_thirty_planned_sites_predict_the_rest_better_than_thirty_at_random():
    planned, at_random = christchurch_errors(12).mean(axis=0)
    assert planned < at_random
