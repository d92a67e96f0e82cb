import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from microzone.risk.camps import camp_category
from microzone.risk.casualties import casualty_rates
from microzone.risk.construction import CLASSES, INDICES
from microzone.risk.damage import grade_shares
from microzone.risk.losses import CasualtyRules, figures, harm
from microzone.risk.towns import town_points

EVERYONE_IN = CasualtyRules(indoors_night=1)


def losses(intensity, name, modifier=0.0, rules=EVERYONE_IN):
    one = np.eye(8)[list(CLASSES).index(name)]
    return figures(harm(np.array(intensity), one, one, np.array(modifier), rules.lethality), rules)


@given(st.floats(1, 12), st.sampled_from(list(CLASSES)), st.floats(-0.04, 0.1))
def test_casualties_agree_with_the_damage(intensity, name, modifier):
    found = losses(intensity, name, modifier)
    grades = grade_shares(np.array(intensity), INDICES[list(CLASSES).index(name)] + modifier)
    assert found["deaths"] <= grades[4:].sum() <= found["displaced"] + 1e-15
    assert found["deaths"] <= found["hospital_cases"] <= found["injuries"]
    assert found["deaths"] + found["injuries"] <= grades[1:].sum()


@given(st.floats(1, 12), st.sampled_from(["adobe", "rubble_stone"]))
def test_mud_and_loose_stone_are_never_safer_than_brick_or_concrete(intensity, weak):
    for strong in ("brick_light_roof", "brick_slab", "concrete_low_code"):
        assert losses(intensity, weak)["deaths"] >= losses(intensity, strong)["deaths"]
        for figure, value in losses(intensity, weak).items():
            assert value >= losses(intensity, strong)[figure] - 1e-15


def test_a_studys_ratio_of_injuries_to_deaths_is_kept():
    found = losses(8.0, "adobe", rules=CasualtyRules(injuries_per_death=3))
    assert found["injuries_day"] == pytest.approx(3 * found["deaths_day"])
    parts = [found[f"injuries_{severity}"] for severity in ("minor", "serious", "critical")]
    assert sum(parts) == pytest.approx(3 * found["deaths"])


def test_the_rates_are_those_of_hazus_but_for_the_two_stated_changes(reference):
    rows = list(csv.DictReader((reference / "hindcast/hazus_injury_rates.csv").read_text().splitlines()))
    for ours, theirs in {"adobe": "URML", "concrete_low_code": "C3L", "light": "W1"}.items():
        table = [[float(row[f"severity{s}_pct"]) for row in rows if row["type"] == theirs] for s in "1234"]
        table[3][:3] = 0, 0, 0
        table[1][1] /= 10 if theirs == "URML" else 1
        assert 100 * casualty_rates(ours, 1)[:, 1:] == pytest.approx(np.array(table))


@pytest.mark.parametrize(
    "kind",
    [
        "maidan",
        "Parks",
        "open_ground",
        "recreation_ground",
        "Play Ground",
        "Govt. Girls' High School",
        "Community Center",
        "stadium",
        "universities",
        "cricket ground",
        "Cyclone shelter",
        "marriage hall",
        "Children's park",
    ],
)
def test_these_can_host_a_camp(kind):
    assert camp_category(kind, {})


@pytest.mark.parametrize(
    "kind",
    [
        "car park",
        "parking",
        "cremation ground",
        "burial ground",
        "dumping ground",
        "industrial park",
        "IT park",
        "health centre",
        "shopping centre",
        "driving school",
        "bus shelter",
        "animal shelter",
        "open drain",
        "cinema hall",
        "hospital",
        "",
    ],
)
def test_these_cannot_host_a_camp(kind):
    assert camp_category(kind, {}) is None


def test_a_study_overrules_the_categories():
    own = {"Temple": True, "park": False}
    assert [camp_category(kind, own) for kind in ("temples", "park", "school")] == ["other", None, "school"]


def test_a_town_covers_an_even_disc_at_the_assumed_density():
    town, east_m, north_m = town_points(np.array([10.0, 3.14159e6]))
    radius_km = np.hypot(east_m, north_m)[town == 1] / 1000
    assert (town == 0).sum() == 1
    assert [radius_km.max(), (radius_km < 5).mean()] == pytest.approx([10, 0.25], rel=0.01)
