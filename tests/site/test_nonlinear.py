from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from microzone.errors import InputError
from microzone.motion.accelerogram import Accelerogram
from microzone.motion.spectra import response_spectrum
from microzone.site.column import GRAVITY_M_S2, Column, vertical_stress_kpa
from microzone.site.curves import darendeli
from microzone.site.hysteresis import Backbones, masing_damping
from microzone.site.nonlinear import ShearBeam, respond_nonlinear
from microzone.site.published_curves import seed_idriss, vucetic_dobry
from microzone.site.response import Analysis, respond
from microzone.site.shaking import TimeSeries
from microzone.site.strength import Strengths, strength_corrected
from tests.site import nonlinear_cases as cases

PERIODS_S = [0, 0.1, 0.2, 0.3, 0.5, 1, 2]
LAYERS = Column.of([5, 10, 15, 0], [150, 190, 270, 760], [18, 18, 19, 22], 0.01)
ALLUVIUM = LAYERS.split([20, 0, 0, np.nan], 2, Strengths()).at_small_strain()


def burst(pga_g, seed=0):
    """Eight seconds of noise between about 0.5 and 10 Hz."""
    freq_hz = np.fft.rfftfreq(1024, 0.01)
    noise = np.fft.rfft(np.random.default_rng(seed).normal(size=1024) * np.hanning(1024) ** 4)
    shape = freq_hz**2 / (0.5 + freq_hz**2) / (1 + (freq_hz / 5) ** 2)
    return Accelerogram(np.fft.irfft(noise * shape), 0.01).scaled_to(pga_g)


@pytest.mark.parametrize("given", ["outcrop", "within"])
def test_weak_shaking_agrees_with_the_linear_solution(given):
    motion = Accelerogram(np.pad(burst(1e-5).acc_g, (0, 2000)), 0.01)
    linear = respond(ALLUVIUM, TimeSeries.under(ALLUVIUM, motion), Analysis("linear", given))
    stepped = respond_nonlinear(ALLUVIUM, motion, given)
    assert_allclose(stepped.surface_psa_g(PERIODS_S), linear.surface_psa_g(PERIODS_S), rtol=0.04)
    assert stepped.max_strain_pct == pytest.approx(linear.max_strain_pct, rel=0.06)


@pytest.mark.parametrize("mode", [1, 3, 7])
def test_viscous_damping_is_the_same_at_every_frequency(mode):
    """A uniform layer on a rigid base resonates to 1 / sinh(π n D / 2) at n times its lowest frequency."""
    column, time_s = Column.of([50, 0], [200, 800], 18, 0.04), np.arange(4000) * 0.01
    ramp = np.minimum(np.minimum(time_s, time_s[::-1]) / 5, 1)
    response = respond_nonlinear(
        column, Accelerogram(ramp * np.sin(2 * np.pi * mode * time_s), 0.01), "within"
    )
    assert response.surface_pga_g == pytest.approx(1 / np.sinh(np.pi * mode * 0.04 / 2), rel=0.03)


@pytest.mark.parametrize("pga_g", [0.05, 0.12])
def test_a_slow_cycle_has_the_modulus_and_damping_of_the_curves(pga_g):
    """One stiff spring, loaded far below its resonance: its stress is its mass times its acceleration."""
    curves, time_s = darendeli(15, 50), np.arange(20_000) * 0.001
    beam = ShearBeam.of(Column.of([2, 0], [60, 800], 18, 0), Backbones.matching([curves]), "within")
    base_g = pga_g * np.sin(2 * np.pi * 0.25 * time_s) * np.minimum(time_s / 8, 1)
    surface_g, _, strain_pct, secant = beam.shake(base_g, 0.001)
    assert secant == pytest.approx(
        np.interp(np.log(strain_pct), np.log(curves.strain_pct), curves.g_gmax), rel=0.02
    )
    # Per unit mass: the work that the base does in the last cycle, over 4π times the energy of strain.
    last, velocity = slice(-4000, None), np.cumsum(surface_g - base_g) * 0.001
    velocity = velocity[last] - velocity[last].mean()
    work = -np.sum(surface_g[last] * velocity) * 0.001
    stored = np.abs(surface_g[last]).max() * np.ptp(np.cumsum(velocity) * 0.001) / 4
    wanted = np.interp(np.log(strain_pct), np.log(curves.strain_pct), curves.damping) - curves.damping[0]
    assert work / (4 * np.pi * stored) == pytest.approx(wanted[0], rel=0.1)


def test_masing_damping_of_a_hyperbola_has_a_closed_form():
    x = np.geomspace(1e-4, 10, 2000)
    exact = 4 / np.pi * (1 + 1 / x) * (1 - np.log1p(x) / x) - 2 / np.pi
    assert_allclose(masing_damping(x, 1 / (1 + x))[1000:], exact[1000:], rtol=1e-3)


def test_a_weak_layer_passes_no_more_than_its_strength():
    """Five metres of crust on a layer of 15 kPa move as a block, at strength over mass."""
    clay = darendeli(30, 50)
    no_viscosity = replace(clay, damping=clay.damping - clay.damping[0])
    plain = Column.of([5, 1, 0], [900, 150, 760], 20, 0, (None, no_viscosity, None))
    column = plain.split([np.nan, 30, np.nan], 0, Strengths(cohesion_kpa=15.0))
    time_s = np.arange(600) * 0.01
    response = respond_nonlinear(
        column, Accelerogram(0.5 * np.sin(2 * np.pi * time_s) * np.hanning(600), 0.01)
    )
    assert response.surface_pga_g == pytest.approx(15 / (5.5 * 20), rel=0.12)
    assert "fails" in response.cautions()[0]


def test_sand_reaches_its_friction_angle_and_small_strains_are_untouched():
    weak = LAYERS.split([20, 0, 0, np.nan], 2)
    at = int(np.searchsorted(weak.middle_m, 13))
    vertical_kpa = vertical_stress_kpa(weak.thickness_m, weak.unit_weight_kn_m3, 2, weak.middle_m)[1][at]
    gmax_kpa = 18 / GRAVITY_M_S2 * 190**2
    angles = [
        np.degrees(np.arctan(0.1 * c.curves[at].g_gmax[-1] * gmax_kpa / vertical_kpa))
        for c in (weak, ALLUVIUM)
    ]
    assert angles[0] < 18 and angles[1] == pytest.approx(30, abs=1)
    small = weak.curves[at].strain_pct <= 0.1
    assert_allclose(ALLUVIUM.curves[at].g_gmax[small], weak.curves[at].g_gmax[small])
    assert_allclose(ALLUVIUM.curves[at].damping, weak.curves[at].damping)
    motion = burst(0.5)
    assert (
        respond_nonlinear(ALLUVIUM, motion).surface_pga_g
        > 1.2 * respond_nonlinear(weak, motion).surface_pga_g
    )


def test_the_users_own_curves_are_bent_only_towards_a_measured_strength():
    own = replace(seed_idriss(), is_published=False)
    column = Column.of([1, 0], [200, 760], 18, 0.01, (own, None))
    assert column.split(strengths=Strengths()).curves[0] is own
    curves = column.split(strengths=Strengths(cohesion_kpa=20.0)).curves[0]
    assert 0.1 * curves.g_gmax[-1] * 18 / GRAVITY_M_S2 * 200**2 == pytest.approx(20, rel=0.02)


@given(st.floats(0, 200), st.floats(1e-5, 0.02), st.booleans(), st.booleans())
def test_a_bent_curve_never_loses_stress_nor_passes_a_measured_strength(
    plasticity, strength, measured, tabled
):
    curves = strength_corrected(
        vucetic_dobry(plasticity) if tabled else darendeli(plasticity, 100), strength, measured
    )
    stress = curves.strain_pct / 100 * curves.g_gmax
    assert (np.diff(stress) > -1e-12).all() and (np.diff(curves.g_gmax) < 1e-9).all()
    assert not measured or stress[-1] <= strength


@settings(max_examples=10)
@given(
    st.lists(st.tuples(st.floats(0.2, 15), st.floats(60, 1500)), min_size=1, max_size=5), st.floats(0, 0.3)
)
def test_any_column_is_stable(layers, damping):
    thickness, vs = np.array([*layers, (0, 760)]).T
    column = Column.of(thickness, vs, 19, damping).split(np.where(vs < 600, 10, np.nan), 1, Strengths())
    surface = respond_nonlinear(column, burst(0.8)).surface
    assert surface.pga_g < 6 and np.abs(surface.acc_g[-20:]).max() < 0.2 * surface.pga_g


def test_a_column_past_the_limit_is_refused_at_once():
    with pytest.raises(InputError, match="the limit is 1,500"):
        respond_nonlinear(Column.of([3000, 0], [200, 800], 18, 0.01), burst(0.1))


@pytest.mark.parametrize("name", cases.OPENSEES_BETA_S)
def test_opensees_on_its_own_backbone(reference, name):
    layers, motion, spectra = cases.read_case(reference / "site-response/nonlinear/opensees_masing" / name)
    surface, strain_pct = cases.shake(cases.masing_beam(layers, cases.OPENSEES_BETA_S[name]), motion)
    assert surface.pga_g == pytest.approx(motion.surface_g.abs().max(), rel=0.02)
    assert_allclose(response_spectrum(surface, spectra.period_s), spectra.surface_psa_g, rtol=0.02)
    assert_allclose(strain_pct, layers.expected_peak_strain_pct, rtol=0.02)


@pytest.mark.parametrize("name", "ab")
def test_deepsoil_on_its_own_backbone_and_damping(reference, name):
    layers, motion, spectra = cases.read_case(reference / "site-response/nonlinear/deepsoil_gqh" / name)
    surface, _ = cases.shake(cases.gqh_beam(layers), motion)
    spectra = spectra[spectra.period_s.between(0.3, 3)]
    assert surface.pga_g == pytest.approx(layers.expected_pga_top_g[0], rel=0.15)
    assert_allclose(response_spectrum(surface, spectra.period_s), spectra.surface_psa_g, rtol=0.15)
