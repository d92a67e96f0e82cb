"""SH waves rising through a cross-section, by finite elements at each frequency. The soil is linear.

Perfectly matched layers absorb at the sides and the base. A sheet of force in the rock sends the plane wave
up. It runs on through the side layers, which damp only what varies along the section, so the edges need no
free-field solution. Damping is G (1 + 2iD), as in the column solver.
"""

import math
from dataclasses import dataclass

import numpy as np

from microzone.arrays import Floats
from microzone.errors import InputError
from microzone.site.column import Column
from microzone.site.section import CrossSection, row_shares
from microzone.site.waves import Complexes, transfer_function

MAX_NODES = 300_000  # a factorisation then takes about 1 GB

_PER_WAVELENGTH = 10
# Counts of elements, so that long waves still see the basin's shape.
_LEAST_ALONG, _LEAST_DOWN, _MOST_DOWN = 160, 20, 80
_SAMPLES = 4  # columns averaged across each element
_ABSORBING = 20  # elements in each absorbing layer
_ABSORBED = 6.0  # natural logs of amplitude lost in crossing one
_CUT = 0.02  # an element with this share of mixed modulus counts as cut by a sloping boundary
_MARGIN = 3  # plain elements between the section and an absorbing layer


@dataclass(frozen=True, eq=False)
class SectionResponse:
    """Fourier amplification over outcropping rock, `[frequency, place]`."""

    distance_m: Floats
    freq_hz: Floats
    two_d: Floats
    one_d: Floats  # of the column under each place, taken as flat layers

    @property
    def octaves(self) -> list[tuple[float, float]]:
        """The whole octaves below the highest frequency, from the lowest up."""
        count = int(math.log2(self.freq_hz[-1] / self.freq_hz[0]) + 1e-9)
        return [
            (float(self.freq_hz[-1]) / 2 ** (n + 1), float(self.freq_hz[-1]) / 2**n) for n in range(count)
        ][::-1]

    def band(self, low_hz: float, high_hz: float) -> tuple[Floats, Floats]:
        """Root mean squares over a band, in 2D and in 1D."""
        inside = (self.freq_hz >= low_hz * (1 - 1e-9)) & (self.freq_hz <= high_hz * (1 + 1e-9))
        two_d, one_d = (np.sqrt(np.mean(gain[inside] ** 2, axis=0)) for gain in (self.two_d, self.one_d))
        return two_d, one_d


def flat_amplification(section: CrossSection, distance_m: Floats, freq_hz: Floats) -> Floats:
    return np.array([np.abs(transfer_function(section.column_at(x), freq_hz)) for x in distance_m]).T


def surface_motion(section: CrossSection, distance_m: Floats, freq_hz: float) -> Complexes:
    """The motion of the surface over that of outcropping rock, at one frequency."""
    from scipy.sparse.linalg import splu

    omega = 2 * math.pi * freq_hz
    x_m, z_m = mesh(section, freq_hz)
    moduli, density = _materials(section, x_m, z_m)
    # The absorbing layers are elements of complex size that repeat the ground beside them.
    rock_wavenumber = omega / section.rock_vs_m_s
    left, right, base = (
        _absorbing(step, rock_wavenumber) for step in (*np.diff(x_m)[[0, -1]], z_m[-1] - z_m[-2])
    )
    width, height = np.r_[left[::-1], np.diff(x_m), right], np.r_[np.diff(z_m), base]
    padding = ((_ABSORBING, _ABSORBING), (0, _ABSORBING))
    moduli, density = np.pad(moduli, ((0, 0), *padding), "edge"), np.pad(density, padding, "edge")
    matrix = _assemble(width, height, moduli, omega**2 * density)

    # A force F on a sheet sends F / (2iωρV) each way, and a free surface doubles it.
    source = len(z_m) - 2
    force = np.zeros((len(width) + 1, len(height) + 1), complex)
    strength = 1j * omega * density[0, -1] * section.rock_vs_m_s * np.exp(1j * rock_wavenumber * z_m[source])
    force[:, source] = strength * (np.r_[width, 0] + np.r_[0, width]) / 2
    factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.01, options={"SymmetricMode": True})
    surface = factors.solve(force.ravel()).reshape(force.shape)[_ABSORBING:-_ABSORBING, 0]
    return np.interp(distance_m, x_m, surface)


def mesh(section: CrossSection, freq_hz: float) -> tuple[Floats, Floats]:
    """Nodes along and down. Each row is as tall as the slowest soil at its depth allows."""
    first, last = section.distances_m[[0, -1]]
    places = np.union1d(section.distances_m, np.linspace(first, last, 40))
    columns = [section.column_at(x) for x in places]
    top = np.concatenate([column.top_m for column in columns])
    bottom = np.concatenate([np.append(column.top_m[1:], np.inf) for column in columns])
    step = np.concatenate([column.vs_m_s for column in columns]) / (freq_hz * _PER_WAVELENGTH)
    count = max(math.ceil((last - first) / step.min()), _LEAST_ALONG)
    # A short, deep section has steep walls, which need rows as fine as its columns.
    tallest_m = np.clip((last - first) / count, section.depth_m / _MOST_DOWN, section.depth_m / _LEAST_DOWN)
    step = np.minimum(step, tallest_m)
    z_m = [0.0]
    while z_m[-1] < section.depth_m and len(z_m) * count <= MAX_NODES:
        z_m.append(z_m[-1] + step[(bottom > z_m[-1]) & (top < z_m[-1] + step.max())].min())
    if (count + 2 * _ABSORBING) * (len(z_m) + _ABSORBING) > MAX_NODES:
        raise InputError(
            f"A section {last - first:,.0f} m long and {section.depth_m:,.0f} m deep needs over "
            f"{MAX_NODES:,} nodes at {freq_hz:g} Hz. Shorten it, or lower the highest frequency."
        )
    x_m = first + (last - first) / count * np.arange(-_MARGIN, count + _MARGIN + 1)
    return x_m, np.r_[z_m, z_m[-1] + step.max() * np.arange(1, _MARGIN + 1)]


def _materials(section: CrossSection, x_m: Floats, z_m: Floats) -> tuple[Complexes, Floats]:
    """Each element's modulus, as a tensor (along, down, mixed), and its density.

    Two soils in one element act side by side along their boundary and in series across it, so a boundary
    need not fall on the mesh. Without this a sloping boundary would be a staircase.
    """
    places = x_m[:-1, None] + np.diff(x_m)[:, None] * (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    means = np.array([_row_means(section.column_at(x), z_m) for x in places.ravel()])
    parallel, compliance, density = means.reshape(*places.shape, 3, -1).mean(axis=1).swapaxes(0, 1)
    centres = ((nodes[1:] + nodes[:-1]) / 2 for nodes in (x_m, z_m))
    rise_along, rise_down = np.gradient(parallel.real, *centres)
    dip = np.arctan2(rise_along, rise_down + 1e-9 * parallel.real)  # level where nothing changes
    across = np.array([np.sin(dip) ** 2, np.cos(dip) ** 2, np.sin(dip) * np.cos(dip)])
    moduli = (1 / compliance - parallel) * across
    moduli[:2] += parallel
    return moduli, density.real


def _row_means(column: Column, z_m: Floats) -> Complexes:
    modulus = column.density_t_m3 * column.vs_m_s**2 * (1 + 2j * column.damping)
    values = np.array([modulus, 1 / modulus, column.density_t_m3])
    return np.asarray(values @ row_shares(column.top_m, z_m), complex)


def _absorbing(step_m: float, wavenumber: float) -> Complexes:
    """Sizes that grow by a fixed factor, from the mesh's own until they span the longest wave. Turned by
    45 degrees, they damp travelling waves and fading ones alike."""
    powers = np.arange(1, _ABSORBING + 1)
    growth = np.linspace(1, 4, 301)
    reach_m = step_m * (growth[:, None] ** powers).sum(axis=1)
    chosen = np.interp(_ABSORBED * math.sqrt(2) / wavenumber, reach_m, growth)
    return step_m * chosen**powers * np.exp(-1j * math.pi / 4)


def _assemble(width: Complexes, height: Complexes, moduli: Complexes, inertia: Floats) -> object:
    """Bilinear rectangles. Mass halfway between lumped and consistent cancels the leading error of phase."""
    from scipy.sparse import coo_array

    slope, mass = np.array([[1, -1], [-1, 1]]), np.array([[5, 1], [1, 5]]) / 12
    half = np.array([[-1, -1], [1, 1]]) / 2
    twist = np.kron(half, half.T) + np.kron(half.T, half)
    patterns = [np.kron(slope, mass), np.kron(mass, slope), twist, np.kron(slope, slope), np.kron(mass, mass)]
    along, down, mixed = moduli
    aspect, area = height / width[:, None], height * width[:, None]
    # The motion kinks at a sloping boundary, which bends an element into an hourglass. Resisting that would
    # stiffen the boundary and shift every resonance, so those elements are integrated at their centre alone.
    freed = np.minimum(np.abs(mixed / along) / _CUT, 1) * (along * aspect + down / aspect) / 6
    terms = [along * aspect, down / aspect, mixed, -freed, -inertia * area]
    entries = np.stack(terms, axis=-1) @ np.reshape(patterns, (-1, 16))
    rows = len(height) + 1
    first_corner = np.arange(len(width))[:, None] * rows + np.arange(rows - 1)
    corners = first_corner[..., None] + [0, 1, rows, rows + 1]
    places = np.repeat(corners, 4, axis=-1).ravel(), np.tile(corners, 4).ravel()
    return coo_array((entries.ravel(), places)).tocsc()
