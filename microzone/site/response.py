"""A column's response, linear or equivalent-linear (Idriss & Seed 1968; Schnabel, Lysmer & Seed 1972)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from microzone.arrays import Floats
from microzone.errors import InputError
from microzone.site.column import Column
from microzone.site.curves import CurveStack
from microzone.site.shaking import Shaking, pgv_cm_s
from microzone.site.waves import Complexes, Modulus, WaveField, Waves, complex_velocity

Method = Literal["linear", "equivalent-linear"]

# Past about this strain the method damps short periods too much (Kaklamanos and others 2013).
STRAIN_LIMIT_PCT = 0.4
MAX_TERMS = 10_000_000  # layers times frequencies; each takes about 150 bytes


@dataclass(frozen=True)
class Analysis:
    method: Method = "equivalent-linear"
    given: WaveField = "outcrop"
    strain_ratio: float = 0.65  # the effective strain over the peak
    modulus: Modulus = "simple"
    tolerance: float = 0.005  # the largest relative change of any modulus or damping in the last pass
    max_iterations: int = 100

    def __post_init__(self) -> None:
        if not 0.1 <= self.strain_ratio <= 1:
            raise InputError(f"The strain ratio is {self.strain_ratio:g}; it must be from 0.1 to 1.")
        if self.max_iterations < 1:
            raise InputError(f"The number of iterations is {self.max_iterations}; it must be at least 1.")


@dataclass(frozen=True, eq=False)
class Response:
    column: Column
    shaking: Shaking
    analysis: Analysis
    g_gmax: Floats  # of each layer and the half-space, at the strain reached
    damping: Floats
    peak_strain_pct: Floats  # at the middle of each layer
    transfer: Complexes  # the surface over the input, at `shaking.freq_hz`
    iterations: int
    change: float  # in the last pass

    @property
    def converged(self) -> bool:
        return self.change <= self.analysis.tolerance

    @property
    def max_strain_pct(self) -> float:
        return float(self.peak_strain_pct.max(initial=0))

    @property
    def surface_pga_g(self) -> float:
        return float(self.shaking.peaks(self.shaking.spectrum * self.transfer))

    def surface_psa_g(self, periods_s: ArrayLike) -> Floats:
        return self.shaking.psa_g(periods_s, self.transfer)

    def input_psa_g(self, periods_s: ArrayLike) -> Floats:
        return self.shaking.psa_g(periods_s)

    @property
    def method(self) -> str:
        return self.analysis.method

    @cached_property
    def pga_by_depth_g(self) -> Floats:
        """At the top of each layer, and of the half-space."""
        vs_m_s = self.column.vs_m_s * np.sqrt(self.g_gmax)
        velocity = complex_velocity(vs_m_s, self.damping, self.analysis.modulus)
        waves = Waves(self.column, velocity, self.shaking.freq_hz, self.analysis.given)
        return self.shaking.peaks(waves.motion() * self.shaking.spectrum)

    def cautions(self) -> list[str]:
        """What a user must be told."""
        found = []
        if not self.converged:
            found.append(
                f"The analysis did not converge: after {self.iterations} passes a modulus or damping still "
                f"changed by {self.change:.1%}."
            )
        if self.max_strain_pct > STRAIN_LIMIT_PCT:
            depth_m = self.column.middle_m[self.peak_strain_pct.argmax()]
            found.append(
                f"The strain reaches {self.max_strain_pct:.2g}% at {depth_m:.3g} m. The method holds to "
                f"about {STRAIN_LIMIT_PCT}%; compare it with the nonlinear method."
            )
        return found


def respond(
    column: Column, shaking: Shaking, analysis: Analysis | None = None, *, compiled: bool = False
) -> Response:
    """Solves the layers as they are: call `column.split()` first if they are thick. `compiled` takes a second
    to start and is then ten times as fast, which pays for many columns."""
    analysis = analysis or Analysis()
    soft = np.flatnonzero([curves is not None and analysis.method != "linear" for curves in column.curves])
    _check(column, shaking, analysis, bool(soft.size))
    g_gmax, damping = np.ones(len(column.vs_m_s)), column.damping.copy()
    if soft.size:
        stack = CurveStack([curves for curves in column.curves if curves])
        # A travelling wave strains the soil by its particle velocity over Vs: cm/s over m/s is per cent.
        g_gmax[soft], damping[soft] = stack.at(
            analysis.strain_ratio * pgv_cm_s(shaking) / column.vs_m_s[soft]
        )

    solve, iterations, change = _solver(column, shaking, analysis.given, compiled and bool(soft.size)), 0, 0.0
    while True:
        iterations += 1
        transfer, strains = solve(
            complex_velocity(column.vs_m_s * np.sqrt(g_gmax), damping, analysis.modulus)
        )
        strain_pct = shaking.peaks(strains)
        if not soft.size:
            break
        new = np.array(stack.at(analysis.strain_ratio * strain_pct[soft]))
        change = float(np.max(np.abs(new - (g_gmax[soft], damping[soft])) / np.maximum(new, 1e-4)))
        if change <= analysis.tolerance or iterations == analysis.max_iterations:
            break
        g_gmax[soft], damping[soft] = new
    transfer = transfer.astype(complex)
    return Response(column, shaking, analysis, g_gmax, damping, strain_pct, transfer, iterations, change)


def _solver(
    column: Column, shaking: Shaking, given: WaveField, compiled: bool
) -> Callable[[Complexes], tuple[Complexes, Complexes]]:
    """From the layers' complex velocities to the transfer function and the spectra of strain."""
    if compiled:
        from microzone.site.waves_compiled import CompiledWaves

        return CompiledWaves(column, shaking.freq_hz, shaking.spectrum, given).solve

    def solve(velocity: Complexes) -> tuple[Complexes, Complexes]:
        waves = Waves(column, velocity, shaking.freq_hz, given)
        return waves.motion()[0], waves.strain_pct(shaking.spectrum)

    return solve


def _check(column: Column, shaking: Shaking, analysis: Analysis, softens: bool) -> None:
    layers, frequencies = len(column.vs_m_s), len(shaking.freq_hz)
    if layers * frequencies > MAX_TERMS:
        raise InputError(
            f"{layers:,} layers at {frequencies:,} frequencies exceed the limit of {MAX_TERMS:,} terms. "
            "Shorten the record or join thin layers."
        )
    if not np.any(shaking.spectrum):
        raise InputError("The motion is zero throughout. Use another record.")
    if analysis.given == "within" and column.depth_m and not (softens or column.damping[:-1].any()):
        raise InputError(
            "Undamped soil on a within motion resonates without limit. Give the soil some damping, or "
            "give the motion as an outcrop motion."
        )
