"""The time steps of `nonlinear.ShearBeam`, compiled.

The sliders and the viscous stresses, which are nearly all the work, are in single precision and in rows of
whole blocks, so that the processor takes eight at a time. Velocities and strains are in double precision.
"""

import math

import numpy as np

from microzone.arrays import Floats
from microzone.compiling import compiled
from microzone.site.hysteresis import Backbones

_BLOCK = 32
_NEVER = 1e6  # the strain at which the last slider would slip
_FAINTEST = 1e-25  # a fainter rate of strain would soon be a subnormal number, which is slow


def step_through(
    thickness_m: Floats,
    mass: Floats,
    gmax_kpa: Floats,
    backbones: Backbones,
    viscosity_kpa_s: Floats,
    rock_impedance: float,
    acc_m_s2: Floats,
    dt_s: float,
) -> tuple[Floats, Floats, Floats, Floats]:
    """The surface's acceleration, each node's peak of it, and each spring's peak strain and secant G/Gmax."""
    surface, peak = np.zeros(acc_m_s2.size), np.zeros(mass.size)
    largest, secant = np.zeros(thickness_m.size), gmax_kpa * backbones.g_gmax[:, 0]
    # The share of the base's velocity that the dashpot leaves after a step, and what a force adds to it.
    drag = rock_impedance * dt_s / (2 * mass[-1])
    base = (0.0, 0.0) if math.isinf(drag) else ((1 - drag) / (1 + drag), dt_s / (1 + drag))
    _step_through(
        1 / thickness_m,
        1 / mass,
        _in_blocks(np.append(backbones.strain[:-1], _NEVER)),
        _in_blocks(gmax_kpa[:, None] * backbones.slider_stiffness),
        np.array(backbones.strain, float),
        np.array(backbones.loop_share, float, order="C"),
        _in_blocks(viscosity_kpa_s),
        base,
        np.array(acc_m_s2, float),
        float(dt_s),
        (surface, peak, largest, secant),
    )
    return surface, peak, largest, secant / gmax_kpa


def _in_blocks(values: Floats) -> Floats:
    padding = [(0, 0)] * (values.ndim - 1) + [(0, -values.shape[-1] % _BLOCK)]
    return np.ascontiguousarray(np.pad(values, padding), np.float32)


@compiled
def _step_through(
    per_m: Floats,
    per_mass: Floats,
    slip: Floats,
    stiffness: Floats,
    strains: Floats,
    loop_share: Floats,
    viscosity: Floats,
    base: tuple[float, float],
    acc: Floats,
    dt: float,
    out: tuple[Floats, Floats, Floats, Floats],
) -> None:
    """Velocities are those against the input, half a step behind the strains."""
    surface, peak, largest, secant = out
    springs, sliders, width = len(per_m), stiffness.shape[1], viscosity.shape[1]
    stretch, rate = np.zeros(stiffness.shape, np.float32), np.zeros(width, np.float32)
    velocity, strain, stress = np.zeros(springs + 1), np.zeros(springs), np.zeros(springs + 1)
    lagging, share, rung = np.zeros(springs), np.ones(springs), np.zeros(springs, np.int64)
    for step in range(len(acc)):
        for spring in range(springs):
            latest = (velocity[spring] - velocity[spring + 1]) * per_m[spring] + _FAINTEST
            rate[spring] = 1.5 * latest - 0.5 * lagging[spring]  # carried on to the time of the strain
            lagging[spring] = latest
        for spring in range(springs):
            moved = np.float32(lagging[spring] * dt)
            masing, viscous = np.float32(0), np.float32(0)
            for k in range(sliders):
                held = min(max(stretch[spring, k] + moved, -slip[k]), slip[k])
                stretch[spring, k] = held
                masing += stiffness[spring, k] * held
            for k in range(width):
                viscous += viscosity[spring, k] * rate[k]
            strain[spring] += moved
            reached = abs(strain[spring])
            if reached > largest[spring]:  # so it is on its backbone
                largest[spring] = reached
                if reached > strains[0]:
                    while rung[spring] < len(strains) - 2 and reached > strains[rung[spring] + 1]:
                        rung[spring] += 1
                    at = rung[spring]
                    along = min((reached - strains[at]) / (strains[at + 1] - strains[at]), 1.0)
                    share[spring] = loop_share[spring, at] * (1 - along) + loop_share[spring, at + 1] * along
                    secant[spring] = masing / strain[spring]
            straight = secant[spring] * strain[spring]
            stress[spring + 1] = straight + share[spring] * (masing - straight) + viscous
        for node in range(springs):
            felt = (stress[node] - stress[node + 1]) * per_mass[node]
            velocity[node] += (felt - acc[step]) * dt
            peak[node] = max(peak[node], abs(felt))
        surface[step] = -stress[1] * per_mass[0]
        before = velocity[springs]
        velocity[springs] = base[0] * before + base[1] * (stress[springs] * per_mass[springs] - acc[step])
        peak[springs] = max(peak[springs], abs((velocity[springs] - before) / dt + acc[step]))
