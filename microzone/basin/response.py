"""From runs of the solver to maps: the resonance, and the response spectrum in 3D over that in 1D."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from microzone.arrays import Bools, Floats, batches
from microzone.basin.layers import Ground, Layers, lowest_peak
from microzone.basin.plan import FRAME_POINTS, FRAMES, PER_OCTAVE, WavePlan
from microzone.basin.sources import PlaneWave, Source
from microzone.motion.spectra import oscillator
from microzone.site.waves import CLEAR_PEAK

AT_REST = 0.02  # of each place's peak velocity
HIGHEST_RESONANCE_HZ = 25.0  # soil that resonates higher is a few metres thick at most, and counts as rock

_SAMPLES_PER_CYCLE = 8  # of the highest frequency
_SPECTRAL_DAMPING = 0.05
_BATCH = 4096


@dataclass(frozen=True, eq=False)
class SurfaceRecord:
    """What one run left on the surface."""

    power: Floats  # [y, x, frequency]: of the horizontal motion, over that of the source's pulse
    frames: Floats  # [time, y, x]: the horizontal velocity along the direction in which it is strongest
    frame_s: Floats
    duration_s: float
    left: float  # the share of its peak velocity that the ground still had at the end


@dataclass(frozen=True, eq=False)
class BareRock:
    """The same ground with its soil taken away."""

    ground: Ground

    def __call__(self, x_m: Floats, y_m: Floats) -> Layers:
        layers = self.ground(x_m, y_m)
        properties = layers.vs_m_s, layers.vp_m_s, layers.density_t_m3, layers.damping
        return Layers(np.zeros((len(x_m), 1)), *(values[:, -1:] for values in properties))


def record_surface(
    ground: Ground,
    plan: WavePlan,
    source: Source,
    threads: int = 1,
    progress: Callable[[float], None] | None = None,
) -> SurfaceRecord:
    """Runs until the ground is at rest, or for the plan's duration. `progress` is given the time reached."""
    from microzone.basin.solver import Wavefield  # the compiler takes half a second to import

    field = Wavefield(ground, plan.mesh, plan.relaxation)
    stride = max(int(1 / (_SAMPLES_PER_CYCLE * plan.max_freq_hz * field.dt_s)), 1)
    shape = field.surface().shape
    spectra = np.zeros((len(plan.freq_hz), *shape), np.complex64)
    peak, recent = np.zeros((2, *shape[1:]), np.float32)
    coarser = math.ceil(math.sqrt(peak.size / FRAME_POINTS))
    arrival_s = source.pulse.middle_s / 2
    if not isinstance(source, PlaneWave):  # of the S wave, long after the faint P wave
        arrival_s += source.depth_m / float(ground(np.zeros(1), np.zeros(1)).vs_m_s[0, -1])
    frames, frame_s, left = list[Floats](), list[float](), 1.0
    check_s = arrival_s + 2 * source.pulse.middle_s
    for step, time_s in enumerate(field.run(source, threads)):
        if step % stride:
            continue
        velocity = field.surface()
        for spectrum, turn in zip(spectra, np.exp(-2j * math.pi * plan.freq_hz * time_s), strict=True):
            spectrum += np.complex64(turn) * velocity
        recent = np.maximum(recent, np.hypot(*velocity))
        if time_s >= arrival_s and len(frames) < FRAMES:
            frames.append(velocity[:, ::coarser, ::coarser].copy())
            frame_s.append(time_s)
        if progress:
            progress(time_s)
        if time_s >= min(check_s, plan.duration_s):
            peak = np.maximum(peak, recent)
            left = float(np.quantile(np.divide(recent, peak, out=np.ones_like(peak), where=peak != 0), 0.99))
            if not left > AT_REST or time_s >= plan.duration_s:
                break
            recent[:], check_s = 0, time_s + plan.longest_period_s
    if not np.isfinite(peak).all():
        raise FloatingPointError("The waves in the basin grew without limit.")
    # A plane wave's velocity is the wavelet. A point source is compared with another run, so any scale does.
    scale = stride * field.dt_s / source.pulse.wavelet_spectrum(plan.freq_hz)
    power = np.empty((*shape[1:], len(scale)), np.float32)
    for at, spectrum in enumerate(spectra):
        power[..., at] = np.square(np.abs(spectrum) * scale[at]).sum(axis=0)
    moving = np.array(frames)
    strongest = np.square(moving).sum(axis=(0, 2, 3)).argmax()
    return SurfaceRecord(power, moving[:, strongest].copy(), np.array(frame_s), time_s, left)


def amplification(on_soil: Sequence[SurfaceRecord], on_rock: Sequence[SurfaceRecord] = ()) -> Floats:
    """Of the Fourier spectrum over that on outcropping rock, `[y, x, frequency]`. The runs are added as
    independent motions. Point sources need `on_rock`: the same runs with no soil."""
    if not on_rock:
        return np.sqrt(sum(record.power for record in on_soil) / np.float32(len(on_soil)))
    scales = [record.power.mean(axis=(0, 1)) for record in on_rock]  # so that each source counts alike
    soil, rock = (sum(r.power / s for r, s in zip(runs, scales, strict=True)) for runs in (on_soil, on_rock))
    return np.sqrt(soil / rock)


@dataclass(frozen=True, eq=False)
class BasinResponse:
    """At the plan's recorded places, `[y, x]`."""

    periods_s: tuple[float, ...]
    factors: Floats  # [y, x, period]: the response spectrum in 3D over that in 1D
    frequency_hz: Floats  # the lowest resonance; NaN on rock
    frequency_in_3d: Bools  # elsewhere it lies above the band, and is that of the column


def resolves(max_freq_hz: float, period_s: float) -> bool:
    return period_s * max_freq_hz >= 1 - 1e-9


def compare_with_columns(
    ground: Ground, plan: WavePlan, gain: Floats, periods_s: Sequence[float]
) -> BasinResponse:
    """A factor is the ratio of the root mean squares of a 5% damped oscillator, for a rock motion whose
    spectrum of acceleration is level. Under the band, neither model amplifies."""
    freq_hz, periods = plan.freq_hz, np.array(periods_s)[:, None]
    weights = (np.abs(oscillator(freq_hz, periods, _SPECTRAL_DAMPING)) ** 2 * np.gradient(freq_hz)).T
    lower_hz = np.linspace(0, freq_hz[0], 200)
    under = np.trapezoid(np.abs(oscillator(lower_hz, periods, _SPECTRAL_DAMPING)) ** 2, lower_hz)
    x_m, y_m = (each.ravel() for each in np.meshgrid(*plan.places_m))
    three_d = gain.reshape(len(x_m), -1)
    factors, (found_hz, column_hz) = np.empty((len(x_m), len(periods))), np.empty((2, len(x_m)))
    for batch in batches(len(x_m), _BATCH):
        layers = ground(x_m[batch], y_m[batch])
        one_d = layers.amplification(freq_hz, plan.relaxation)
        factors[batch] = np.sqrt((three_d[batch] ** 2 @ weights + under) / (one_d**2 @ weights + under))
        # Waves from the edges put ripples on the spectrum. A resonance stands half as high as the column's.
        column_hz[batch], height = layers.resonance()
        least = np.where(np.isnan(column_hz[batch]), np.inf, np.maximum((1 + height) / 2, CLEAR_PEAK))
        found_hz[batch] = lowest_peak(freq_hz, three_d[batch], least, PER_OCTAVE // 4)
    in_3d, shape = found_hz <= plan.max_freq_hz, gain.shape[:2]
    column_hz[column_hz > HIGHEST_RESONANCE_HZ] = np.nan
    frequency_hz = np.where(in_3d, found_hz, column_hz).reshape(shape)
    return BasinResponse(tuple(periods_s), factors.reshape(*shape, -1), frequency_hz, in_3d.reshape(shape))
