import pytest

from microzone.gmpe import tree
from microzone.hazard.event_region import mechanism_of
from microzone.inputs.rock.earthquakes import make_earthquake
from microzone.study.earthquakes import EarthquakeSettings

GARHWAL, ANDAMAN, DECCAN = (79.4, 30.4), (92.6, 12.0), (76.5, 18.1)


def quake(place, magnitude, depth_km, rake_deg):
    keys = {"magnitude": magnitude, "depth_km": depth_km, "rake_deg": rake_deg}
    return make_earthquake(EarthquakeSettings(id="a", lon=place[0], lat=place[1], **keys), place)


@pytest.mark.parametrize(
    ("place", "magnitude", "depth_km", "rake_deg", "region"),
    [
        (GARHWAL, 6.5, 15, 90, tree.ACTIVE),
        (GARHWAL, 6.5, 33, 90, tree.ACTIVE),
        (GARHWAL, 6.5, 10, -90, tree.ACTIVE_NORMAL),
        (GARHWAL, 8.2, 15, 90, tree.INTERFACE),
        (GARHWAL, 8.2, 30, 90, tree.INTERFACE),
        (GARHWAL, 7.8, 15, 0, tree.ACTIVE),
        (GARHWAL, 6.5, 60, 0, tree.SLAB_HIMALAYA),
        (ANDAMAN, 6.5, 20, 90, tree.INTERFACE),
        (ANDAMAN, 6.5, 10, 0, tree.ACTIVE),
        (ANDAMAN, 6.5, 100, 90, tree.SLAB),
        (DECCAN, 6.2, 45, 90, tree.STABLE),
    ],
)
def test_the_models_follow_size_depth_and_mechanism(place, magnitude, depth_km, rake_deg, region):
    assert quake(place, magnitude, depth_km, rake_deg).region == region


def test_a_strike_slip_earthquake_does_not_borrow_the_dip_of_a_thrust_zone():
    assert [quake(GARHWAL, 6.5, 15, rake_deg).dip_deg for rake_deg in (90, 0)] == [14, 90]


def test_a_low_dip_is_not_given_the_strike_slip_of_its_zone():
    def dipping(dip_deg, **keys):
        given = EarthquakeSettings(id="a", magnitude=6.5, lon=72.9, lat=19, dip_deg=dip_deg, **keys)
        return make_earthquake(given, (72.9, 19))

    assert mechanism_of(dipping(80).rake_deg) == "strike-slip"
    assert dipping(20).rake_deg == 90 and "because of the low dip" in dipping(20).assumed
    assert dipping(20, mechanism="strike-slip").rake_deg == 0
