from dataclasses import replace

import numpy as np
import pytest
import shapely
from pyproj import Proj
from scipy.stats import truncnorm

from microzone.commands.hazard.run import compute_hazard
from microzone.errors import InputError
from microzone.gmpe import Context, get_model
from microzone.gmpe.presets import preset_tree
from microzone.hazard.disaggregation import disaggregate
from microzone.hazard.model import HazardModel, Method
from microzone.hazard.psha import Calculator
from microzone.inputs.rock.earthquakes import bundled_earthquakes, make_earthquake
from microzone.inputs.rock.faults import read_faults
from microzone.inputs.rock.india import india_zones, published_pga_g
from microzone.inputs.rock.sources import read_rock
from microzone.sources.earth import KM_PER_DEGREE
from microzone.sources.geometry import Points
from microzone.sources.overlap import footprint, without_faults
from microzone.sources.reach import Reach
from microzone.sources.recurrence import gutenberg_richter, tabulated
from microzone.sources.source import Source
from tests.stages.rock.test_city import ALONE, job_of, table

SITE, LEVELS_G = (91.74, 26.145), np.array([1e-5, 0.01, 0.03])
REGION = "active shallow crust strike-slip reverse"
FAR_MODELS = ("atkinson_boore_2006", "toro_2002:rock_800", "campbell_2003:rock_800")


def rates(folder, settings="", magnitude=8, km=400, more=""):
    """Of SA(1.0), from one earthquake a century at a point due south."""
    place = [[SITE[0], SITE[1] - km / KM_PER_DEGREE]]
    keys = {"recurrence": "single", "m_max": magnitude, "annual_rate": 0.01, "scaling": "point"}
    keys |= {"depth_km": 10, "dip_deg": 90, "rake_deg": 0, "region": REGION}
    source = table("sources", kind="point", coordinates=place, **keys)
    model = read_rock(job_of(folder, ALONE + settings + "\n" + source + more)).model((*SITE, 0))
    return Calculator(model, {"SA(1.0)": LEVELS_G}).mean(*np.array(SITE)[:, None])[0]


def by_hand(*names):
    context = Context(magnitude=8, rjb_km=400, rrup_km=np.hypot(400, 10), vs30=800, rake_deg=0)
    found = [get_model(name).predict("SA(1.0)", context) for name in names]
    return 0.01 * np.mean(
        [truncnorm.sf(np.log(LEVELS_G), -3, 3, f.ln_median, f.sigma) for f in found], axis=0
    )


def test_a_distant_great_earthquake_counts_with_models_that_reach_it(tmp_path):
    assert rates(tmp_path) == pytest.approx(by_hand(*FAR_MODELS), rel=0.02)


def test_a_studys_own_model_serves_at_every_distance(tmp_path):
    own = table("ground_motion.models", model="boore_2014", region=REGION)
    assert rates(tmp_path, more=own) == pytest.approx(by_hand("boore_2014"), rel=0.02)


def test_a_simulation_leaves_distant_earthquakes_to_the_distant_models(tmp_path):
    own = table("ground_motion.models", model="simulation:peninsular", sigma_ln=0.6)
    assert rates(tmp_path, more=own) == pytest.approx(by_hand(*FAR_MODELS), rel=0.02)


@pytest.mark.parametrize(
    ("settings", "magnitude"),
    [
        ("", 6),
        ("max_distance_km = 200", 8),
        ("max_distance_km = [[7, 100], [9, 500]]", 8),
        (f'max_distance_by_region_km = {{ "{REGION}" = 300 }}', 8),
    ],
)
def test_a_limit_leaves_out_what_is_beyond_it(tmp_path, settings, magnitude):
    with pytest.raises(InputError, match="No seismic source is within reach"):
        rates(tmp_path, settings, magnitude)


def test_a_study_with_its_own_limit_keeps_its_usual_models_unless_it_asks(tmp_path):
    far = by_hand(*FAR_MODELS)
    assert rates(tmp_path, "max_distance_km = 500") != pytest.approx(far, rel=0.05)
    assert rates(tmp_path, "max_distance_km = 500\ndistant_models = true") == pytest.approx(far, rel=0.02)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("max_distance_km = [[8, 600], [6, 200]]", "rising magnitudes"),
        ("max_distance_km = 5", "from 10 to 1,000 km"),
        ("max_distance_by_region_km = { stable_shallow_crust = 300 }", "Did you mean 'stable shallow crust'"),
    ],
)
def test_a_wrong_limit_is_explained(tmp_path, settings, words):
    with pytest.raises(InputError, match=words):
        rates(tmp_path, settings)


@pytest.fixture
def faults(tmp_path):
    return read_faults(job_of(tmp_path, ""))


def moment(sources):
    return sum(source.recurrence.moment_rate_nm for source in sources)


def test_each_fault_releases_its_slip_and_the_zones_give_up_no_more_than_that(faults):
    zones = [zone.source for zone in india_zones()]
    for fault, slip_mm in zip(faults, (16, 5, 2.5), strict=True):
        area_m2 = fault.geometry.length_km * fault.geometry.width_km * 1e6
        assert moment([fault]) == pytest.approx(3e10 * area_m2 * slip_mm / 1000, rel=0.06)
        assert 0 < moment(zones) - moment(without_faults(zones, [fault])) < moment([fault])


def test_no_large_earthquake_of_a_zone_is_left_on_a_fault(faults):
    left = without_faults([zone.source for zone in india_zones()], faults)
    for fault in faults:
        lon, lat = np.array(footprint(fault).point_on_surface().coords).T
        there = [s for s in left if s.top_km == 0 and s.geometry.contains(lon, lat)[0]]
        magnitudes = np.concatenate([source.recurrence.magnitudes for source in there])
        assert magnitudes.min() < 5
        assert not ((magnitudes > 6.5) & (magnitudes < fault.largest_magnitude)).any()


def test_a_grid_loses_only_the_large_earthquakes_of_its_squares_on_the_fault(faults):
    dauki, law = faults[1], gutenberg_richter(4, 1, 5, 8)
    squares = Points(np.array([91.5, 91.5]), np.array([25.3, 23.0]), np.array([0.25, 0.75]), 0.1)
    assert shapely.contains_xy(footprint(dauki), squares.lon, squares.lat).tolist() == [True, False]
    left = without_faults([Source(name="Grid", region=REGION, geometry=squares, recurrence=law)], [dauki])
    expected = law.annual_rate - 0.25 * (10**-2.5 - 10**-4)
    assert sum(source.recurrence.annual_rate for source in left) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "least_km", "most_km"),
    [("himalayan-thrust", 65, 80), ("dauki-fault", 70, 90), ("kopili-fault", 70, 90)],
)
def test_a_named_fault_is_where_the_map_has_it_and_says_what_is_assumed(name, least_km, most_km):
    event = make_earthquake(bundled_earthquakes()[name], SITE)
    assert least_km < event.distances_km(*np.array(SITE)[:, None])["rrup_km"][0] < most_km
    assert event.assumed


def test_guwahati_has_more_published_estimates_than_kolkata():
    assert sorted(published_pga_g(*SITE).values()) == [0.23, 0.3, 0.32, 0.5, 0.66, 0.81]
    assert len(published_pga_g(88.36, 22.57)) == 2


def test_the_fault_model_is_shown_beside_the_result_without_it_as_the_manual_has_them(tmp_path, pytestconfig):
    settings = '[hazard]\nfault_model = true\nimts = ["PGA"]\nspectrum_periods_s = []\n'
    (study := tmp_path / "study.toml").write_text('extends = "guwahati"\n' + settings)
    record = compute_hazard(study).record
    (_, with_g), (label, without_g), *_ = record.tables["comparison"].rows
    page = (pytestconfig.rootpath / "docs/hazard.md").read_text(encoding="utf-8")
    assert label == "The same without the fault model"
    assert f"| Guwahati | With the fault model too | {with_g:.2f} /" in page
    assert f"| Guwahati | With distant earthquakes (the default) | {without_g:.2f} /" in page
    assert any("no agency has reviewed" in limit for limit in record.limits)


def test_a_zone_400_km_from_kolkata_puts_great_ruptures_within_150_km_as_its_published_figures_imply():
    """Zone 22 breaks a layer 25 km thick at a dip of 31 degrees, so its great ruptures are over 1,000 km
    long, and their strike of 308 degrees points at the city. Here they are counted on a flat map."""
    lon, lat = 88.36, 22.52
    zone = next(zone for zone in india_zones() if zone.name.startswith("Zone 22,"))
    flat = Proj(proj="aeqd", lon_0=lon, lat_0=lat, R=6_371_000, units="km")
    outline = shapely.Polygon(np.column_stack(flat(*zone.area.rings[0].T)))
    assert outline.distance(shapely.Point(0, 0)) > 400

    x, y = np.meshgrid(*(np.arange(outline.bounds[n], outline.bounds[n + 2], 2) for n in (0, 1)))
    inside = shapely.contains_xy(outline, x, y)
    strike, dip = np.radians([308, 31])
    along = x[inside] * np.sin(strike) + y[inside] * np.cos(strike)
    across = -(x[inside] * np.cos(strike) - y[inside] * np.sin(strike))  # of the city, towards the dip
    length_km = 10 ** (-3.476 + 0.952 * 8.75) / (25 / np.sin(dip))  # Strasser et al. (2010)
    depth = np.linspace(0, 25, 26)[:, None]
    section = np.hypot(across - (depth - 15) / np.tan(dip), depth).min(axis=0)
    rrup = np.hypot(np.maximum(np.abs(along) - length_km / 2, 0), section)

    source = replace(zone.source, recurrence=tabulated([8.75], [1]))
    model = HazardModel([source], preset_tree(), Method(Reach(600), refinement=4))
    (found,) = disaggregate(model, lon, lat, {"PGA": np.array([1e-9])})["PGA"]
    by_distance = found.annual_rates.sum(axis=(0, 2))
    for km in (150, 300):
        expected = np.mean(rrup < km)
        assert expected > 0.005
        assert by_distance[found.distance_edges_km[1:] <= km].sum() == pytest.approx(expected, rel=0.03)
