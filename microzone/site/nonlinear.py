"""A column's nonlinear response, stepped through time in total stress (Hashash, Phillips & Groholski 2010).

Each layer is a hysteretic shear spring with half its mass at each end. The rock is a dashpot, through which
waves leave (Joyner & Chen 1975). Central differences advance the motion.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from microzone.arrays import Floats
from microzone.errors import InputError
from microzone.motion.accelerogram import Accelerogram
from microzone.motion.spectra import fast_length, response_spectrum
from microzone.site.column import GRAVITY_M_S2, Column
from microzone.site.hysteresis import Backbones
from microzone.site.waves import WaveField

# Past this strain a total-stress analysis is a guess: the soil has failed.
FAILURE_STRAIN_PCT = 5.0
MAX_SPRINGS = 1500
MAX_SPRING_STEPS = 2e9  # about a minute

_CROSSING_S = 0.005  # the longest that a wave may take to cross a spring: ten to a wavelength at 20 Hz
_OUTPUT_STEP_S = 0.005
_STEP_MARGIN = 0.9
_RINGING_CYCLES = 3  # of the column, after the record ends


@dataclass(frozen=True, eq=False)
class ShearBeam:
    """Springs from the surface down, in kN, tonnes, metres and seconds."""

    thickness_m: Floats
    density_t_m3: Floats
    gmax_kpa: Floats
    backbones: Backbones
    viscosity_kpa_s: Floats  # spring x spring: the viscous stresses for given rates of strain
    rock_impedance: float  # density times Vs; infinite for a motion that is given under the soil

    @classmethod
    def of(cls, column: Column, backbones: Backbones, given: WaveField = "outcrop") -> "ShearBeam":
        """One spring for each layer, with the layer's damping at every frequency."""
        thickness, density = column.thickness_m[:-1], column.density_t_m3
        gmax = (density * column.vs_m_s**2)[:-1]
        viscosity = modal_viscosity(thickness, density[:-1], gmax, column.damping[:-1])
        impedance = float(density[-1] * column.vs_m_s[-1]) if given == "outcrop" else math.inf
        return cls(thickness, density[:-1], gmax, backbones, viscosity, impedance)

    @cached_property
    def longest_step_s(self) -> float:
        """The steps are stable while K dt²/4 + C dt stays under the mass, in the highest mode of each."""
        from scipy.linalg import eigvalsh

        root = np.sqrt(self.thickness_m)[:, None]
        mass = _nodal_mass(self.thickness_m, self.density_t_m3)
        # The strains, each times the root of its thickness, for displacements times the root of their mass.
        shape = -np.diff(np.diag(mass**-0.5), axis=0) / root
        last = (len(root), len(root))
        stiff = eigvalsh(shape.T @ (self.gmax_kpa[:, None] * shape), subset_by_index=last)[0]
        viscous = eigvalsh(shape.T @ (self.viscosity_kpa_s * root / root.T) @ shape, subset_by_index=last)[0]
        return float(_STEP_MARGIN * 2 * (math.sqrt(viscous**2 + stiff) - viscous) / stiff)

    def shake(self, acc_g: Floats, dt_s: float) -> tuple[Floats, Floats, Floats, Floats]:
        """The surface's motion; each node's peak acceleration; each spring's peak strain in per cent; and its
        secant G/Gmax there. `dt_s` must not exceed `longest_step_s`."""
        from microzone.site.nonlinear_compiled import step_through

        surface, peak, strain, secant = step_through(
            self.thickness_m,
            _nodal_mass(self.thickness_m, self.density_t_m3),
            self.gmax_kpa,
            self.backbones,
            self.viscosity_kpa_s,
            self.rock_impedance,
            acc_g * GRAVITY_M_S2,
            dt_s,
        )
        return surface / GRAVITY_M_S2, peak / GRAVITY_M_S2, 100 * strain, secant


def _nodal_mass(thickness_m: Floats, density_t_m3: Floats) -> Floats:
    return np.convolve(thickness_m * density_t_m3, [0.5, 0.5])


def modal_viscosity(thickness_m: Floats, density_t_m3: Floats, gmax_kpa: Floats, damping: Floats) -> Floats:
    """2 D G / ω, with ω as a matrix over the modes of the column on a fixed base, so that each mode has the
    damping of the layers that it strains (after Phillips & Hashash 2009)."""
    from scipy.linalg import eigh_tridiagonal

    mass, spring = _nodal_mass(thickness_m, density_t_m3)[:-1], gmax_kpa / thickness_m
    squares, modes = eigh_tridiagonal(
        spring * (1 / mass + np.append(1 / mass[1:], 0)), -np.sqrt(spring[:-1] * spring[1:]) / mass[1:]
    )
    weighted = np.sqrt(2 * damping * spring)[:, None] * modes
    return (weighted / np.sqrt(squares)) @ weighted.T * thickness_m


@dataclass(frozen=True, eq=False)
class NonlinearResponse:
    method: ClassVar[str] = "nonlinear"

    column: Column
    motion: Accelerogram
    surface: Accelerogram
    pga_by_depth_g: Floats  # at the top of each layer, and of the half-space
    peak_strain_pct: Floats  # in each layer
    g_gmax: Floats  # of each layer and the half-space: the secant at the peak strain

    @property
    def surface_pga_g(self) -> float:
        return self.surface.pga_g

    @property
    def max_strain_pct(self) -> float:
        return float(self.peak_strain_pct.max(initial=0))

    def surface_psa_g(self, periods_s: ArrayLike) -> Floats:
        return response_spectrum(self.surface, periods_s)

    def input_psa_g(self, periods_s: ArrayLike) -> Floats:
        return response_spectrum(self.motion, periods_s)

    def cautions(self) -> list[str]:
        if self.max_strain_pct <= FAILURE_STRAIN_PCT:
            return []
        depth_m = self.column.middle_m[self.peak_strain_pct.argmax()]
        return [
            f"The strain reaches {self.max_strain_pct:.2g}% at {depth_m:.3g} m, so the soil fails there. The "
            "surface motion then rests on that layer's strength: have it measured."
        ]


def respond_nonlinear(
    column: Column, motion: Accelerogram, given: WaveField = "outcrop"
) -> NonlinearResponse:
    """Layers with curves soften and take their damping from them; the others stay linear."""
    if not motion.pga_g:
        raise InputError("The motion is zero throughout. Use another record.")
    if not column.depth_m:
        return NonlinearResponse(column, motion, motion, np.array([motion.pga_g]), np.empty(0), np.ones(1))
    parts = np.ceil(column.thickness_m / column.vs_m_s / _CROSSING_S - 1e-6)[:-1].astype(int).clip(1)
    if parts.sum() > MAX_SPRINGS:
        raise InputError(
            f"The column needs {parts.sum():,} thin layers for the nonlinear method; the limit is "
            f"{MAX_SPRINGS:,}. End it at shallower rock, or use the equivalent-linear method."
        )
    beam = _cut(column.at_small_strain(), parts, given)
    kept = math.ceil(motion.dt_s / _OUTPUT_STEP_S - 1e-6)
    skipped = math.ceil(motion.dt_s / kept / beam.longest_step_s)
    samples = fast_length(motion.acc_g.size + _RINGING_CYCLES * 4 * column.travel_time_s / motion.dt_s)
    if samples * kept * skipped * (parts.sum() + 30) > MAX_SPRING_STEPS:
        raise InputError(
            f"The nonlinear method would need {samples * kept * skipped:,} time steps for this column and "
            "record. Shorten the record, or join the thinnest layers."
        )
    fine_g = _resampled(np.pad(motion.acc_g, (0, samples - motion.acc_g.size)), samples * kept * skipped)
    surface_g, peak_g, strain_pct, secant = beam.shake(fine_g, motion.dt_s / (kept * skipped))
    surface = Accelerogram(_resampled(surface_g, samples * kept), motion.dt_s / kept)
    first = np.cumsum(parts) - parts
    return NonlinearResponse(
        column,
        motion,
        surface,
        np.r_[surface.pga_g, peak_g[first[1:]], peak_g[-1]],
        np.maximum.reduceat(strain_pct, first),
        np.append(np.minimum.reduceat(secant, first), 1),
    )


def _cut(column: Column, parts: np.ndarray, given: WaveField) -> ShearBeam:
    index = np.append(np.repeat(np.arange(parts.size), parts), parts.size)
    whole = Backbones.matching(column.curves[:-1])
    thin = Column.of(
        (column.thickness_m / np.append(parts, 1))[index],
        column.vs_m_s[index],
        column.unit_weight_kn_m3[index],
        column.damping[index],
    )
    backbones = Backbones(whole.strain, whole.g_gmax[index[:-1]], whole.loop_share[index[:-1]])
    return ShearBeam.of(thin, backbones, given)


def _resampled(series: Floats, samples: int) -> Floats:
    """As a band-limited signal, which is how the linear solution takes a record too."""
    if samples == series.size:
        return series
    spectrum = np.fft.rfft(series)[: min(samples, series.size) // 2 + 1]
    spectrum[-1] /= 2 if samples > series.size else 1  # the Nyquist term stands for two
    return np.fft.irfft(spectrum, samples) * (samples / series.size)
