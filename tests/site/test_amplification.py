import csv

import numpy as np
import pytest

from microzone.site.amplification import factors, out_of_range
from microzone.site.vs30 import gradient_of, vs30_from_slope

VS30_OF_CLASS = {"A": 2000.0, "B": 800.0, "C": 500.0, "D": 250.0, "E": 150.0}


def test_soft_soil_amplifies_pga_less_as_shaking_grows_but_still_amplifies_long_periods():
    vs30, rock_g = np.full(3, 200.0), np.array([0.01, 0.1, 0.4])
    assert factors("seyhan-stewart", "PGA", vs30, rock_g) == pytest.approx([2.134, 1.629, 1.077], abs=1e-3)
    assert (factors("seyhan-stewart", "SA(1.0)", vs30, rock_g, rock_g) > 2).all()


@pytest.mark.parametrize("method", ["seyhan-stewart", "nehrp", "raghukanth-iyengar"])
@pytest.mark.parametrize("imt", ["PGA", "SA(0.2)", "SA(1.0)", "PGV"])
def test_reference_rock_is_not_amplified_and_unknown_ground_stays_unknown(method, imt):
    found = factors(method, imt, np.array([760, np.nan]), np.full(2, 0.2), np.full(2, 0.2))
    assert found[0] == pytest.approx(1)
    assert np.isnan(found[1])


def test_nehrp_factors_are_those_of_the_usgs_design_service(reference):
    with (reference / "methods/nehrp_site_factors.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["edition"] == "ASCE7-10"]
    assert len(rows) == 75
    for row in rows:
        imt = {"pga": "PGA", "ss": "SA(0.2)", "s1": "SA(1.0)"}[row["measure"]]
        found = factors(
            "nehrp", imt, np.array([VS30_OF_CLASS[row["site_class"]]]), float(row["rock_motion_g"])
        )
        assert found == pytest.approx(float(row["factor"]))


def test_raghukanth_iyengar_turns_the_papers_class_b_motion_into_its_class_d_motion():
    # Their southern model at M 6 and 50 km gives 0.09972 g on bedrock and 0.1711 g on class D.
    class_b_g = np.full(2, 0.09972 * np.exp(0.49))
    vs30 = np.array([250.0, 150])
    assert class_b_g * factors("raghukanth-iyengar", "PGA", vs30, class_b_g) == pytest.approx(
        0.1711, rel=1e-3
    )
    class_e, falling = out_of_range("raghukanth-iyengar", "PGA", vs30, np.array([0.9, 0.1])).values()
    assert (class_e.tolist(), falling.tolist()) == ([False, True], [True, False])


def test_a_tilted_plane_has_its_gradient_even_beside_a_gap():
    rows, cols = np.mgrid[:6, :6]
    elevation_m = 1.8 * rows + 2.4 * cols
    elevation_m[0, :] = np.nan
    gradient = gradient_of(elevation_m, 1000)
    assert gradient == pytest.approx(np.full((4, 4), 0.003))
    assert vs30_from_slope(gradient, "stable") == pytest.approx(273.5, abs=0.05)
