"""The solver in three dimensions, beside independent answers. tests/benchmarks/basin.py has larger cases."""

from itertools import islice

import numpy as np
import pytest

from microzone.basin.damping import Relaxation
from microzone.basin.mesh import Mesh
from microzone.basin.plan import plan_waves
from microzone.basin.response import compare_with_columns, record_surface
from microzone.basin.solver import Wavefield
from microzone.basin.sources import DoubleCouple, Pulse
from tests.basin import cases
from tests.needs import need_shared


def test_loh1_matches_its_wavenumber_solution():
    need_shared("reference/waves-3d")
    misfits = cases.scec_misfits(cases.LOH1, "loh1_pyprop8_sigma0.24.csv", 0.24, 250, (1000, 2000, 3000))
    assert np.max(list(misfits.values())) < 0.1


def test_flat_ground_has_a_factor_of_one_and_the_resonance_of_its_column():
    factors, resonance = cases.flat_factors()
    assert factors == pytest.approx(1, abs=0.05)
    assert resonance == pytest.approx(1, abs=0.05)


def test_a_long_valley_matches_the_solver_in_two_dimensions():
    _, three_d, two_d = cases.valley_gains(every=8)
    assert max(map(cases.misfit, three_d, two_d)) < 0.1


def test_undamped_soil_comes_to_rest():
    early, late = cases.left_after(20_000, width_m=0)
    assert late < min(early, 0.01)


def test_the_animation_of_a_point_source_starts_with_its_s_wave():
    rock = cases.Flat(((0, 760, 1520, 2.2, 0),))
    plan = plan_waves(rock, (-6000, 0, 6000, 0), 0.5, 12_000)
    run = record_surface(rock, plan, DoubleCouple(0, 0, 12_000, 0, 90, 90, plan.pulse))
    strongest = np.abs(run.frames).max(axis=(1, 2)).argmax()
    assert run.frame_s[strongest] == pytest.approx(12_000 / 760 + plan.pulse.middle_s, abs=1)
    assert strongest < 20


def test_a_film_of_soil_has_no_resonance():
    for depth_m, expected_hz in ((0.1, np.nan), (10, 200 / (4 * 10))):
        ground = cases.Flat(((0, 200, 1500, 1.9, 0.02), (depth_m, 760, 1520, 2.2, 0)))
        plan = plan_waves(ground, (0, 0, 1000, 0), 1)
        level = np.ones((1, plan.mesh.x.count, len(plan.freq_hz)))
        found_hz = compare_with_columns(ground, plan, level, [1.0]).frequency_hz
        assert found_hz == pytest.approx(expected_hz, rel=0.03, nan_ok=True)


def test_threads_change_nothing():
    mesh = Mesh.covering((-4000, -4000, 4000, 4000), 200, cases.graded(100, 200, 2500))
    states = []
    for threads in (1, 2):
        field = Wavefield(cases.LOH3, mesh, Relaxation.over(0.2, 2.5, 2.5))
        list(islice(field.run(DoubleCouple(0, 0, 1500, 30, 60, 45, Pulse(0.1)), threads), 90))
        states.append(field.arrays.state)
    assert states[0].any()
    assert np.abs(states[0] - states[1]).max() <= 1e-5 * np.abs(states[0]).max()
