"""Ground and runs that the tests and the benchmark share."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from microzone.basin import kernel
from microzone.basin.damping import Relaxation
from microzone.basin.layers import Layers
from microzone.basin.mesh import Mesh, Rows
from microzone.basin.plan import plan_waves
from microzone.basin.response import amplification, compare_with_columns, record_surface
from microzone.basin.solver import Wavefield
from microzone.basin.sources import DoubleCouple, PlaneWave, Pulse, nearest
from microzone.site.section import CrossSection, Station
from microzone.site.section_waves import surface_motion
from tests.needs import SHARED

ANSWERS = SHARED / "reference" / "waves-3d"


@dataclass(frozen=True)
class Flat:
    """Rows of top, Vs, Vp, density and damping."""

    rows: tuple

    def __call__(self, x_m, y_m):
        return Layers(*(np.tile(values, (len(x_m), 1)) for values in np.array(self.rows, float).T))


LOH1 = Flat(((0, 2000, 4000, 2.6, 0), (1000, 3464, 6000, 2.7, 0)))
# Its Qp, of 120 and 155.9, are those of a solid with no loss in bulk, as ours is.
LOH3 = Flat(((0, 2000, 4000, 2.6, 1 / 80), (1000, 3464, 6000, 2.7, 1 / 138.6)))
SOFT = Flat(((0, 400, 1800, 1.9, 0), (200, 1500, 3000, 2.3, 0)))


def graded(first_m, last_m, depth_m, growth=1.1):
    heights = [first_m]
    while sum(heights) < depth_m:
        heights.append(min(heights[-1] * growth, last_m))
    return Rows(np.array(heights, float))


def layers_of(columns):
    count = max(len(column.vs_m_s) for column in columns)
    tables = [np.array([c.top_m, c.vs_m_s, c.density_t_m3, c.damping]) for c in columns]
    padded = [np.pad(table, ((0, 0), (0, count - table.shape[1])), "edge") for table in tables]
    return Layers.saturated(*np.swapaxes(padded, 0, 1))


def receiver_at(wavefield, x_m, y_m):
    """A function that gives the velocity east, north and down at one place on the surface."""
    mesh, parts = wavefield.mesh, []
    for field in (kernel.VX, kernel.VY, kernel.VZ):
        i, along = nearest(mesh.x.nodes_m + (field == kernel.VX) * mesh.x.spacing_m / 2, x_m)
        j, across = nearest(mesh.y.nodes_m + (field == kernel.VY) * mesh.y.spacing_m / 2, y_m)
        k, down = nearest(mesh.z.depth_m[int(field == kernel.VZ)], 0)
        parts.append((wavefield.arrays.state[j, k, field, i], np.einsum("j,k,i->jki", across, down, along)))
    return lambda: np.array([(values * weights).sum() for values, weights in parts])


def traces(ground, mesh, source, places_m, times_s, relaxation=None):
    """`[time, receiver, (east, north, down)]`"""
    from scipy.interpolate import CubicSpline

    field = Wavefield(ground, mesh, relaxation or Relaxation.over(0.2, 2.5, 2.5))
    receivers = [receiver_at(field, *place) for place in places_m]
    times, found = [], []
    for time_s in field.run(source):
        times.append(time_s)
        found.append([receiver() for receiver in receivers])
        if time_s > times_s[-1]:
            return CubicSpline(times, found)(times_s)
    return None


def misfit(found, right):
    return float(np.linalg.norm(found - right) / np.linalg.norm(right))


def scec_misfits(ground, answer, spread_s, spacing_m, distances_m):
    """The misfits of the radial, transverse and vertical velocity at each distance."""
    table = np.genfromtxt(ANSWERS / answer, delimiter=",", names=True)
    depth_m, moment_n_m = (600, 1e15) if ground is SOFT else (2000, 1e18)
    source = DoubleCouple(0, 0, depth_m, 0, 90, 0, Pulse(spread_s), moment_n_m)
    room_m, far_m = 3 * spacing_m, max(distances_m)
    rows = graded(spacing_m / 2, spacing_m, depth_m * 1.5 + room_m, 1.04 if ground is SOFT else 1.1)
    mesh = Mesh.covering((-room_m, -room_m, 0.6 * far_m + room_m, 0.8 * far_m + room_m), spacing_m, rows)
    found = traces(ground, mesh, source, [(0.6 * r, 0.8 * r) for r in distances_m], table["time_s"])
    turned = found @ np.array([[0.6, -0.8, 0], [0.8, 0.6, 0], [0, 0, 1]])
    misfits = {}
    for at, distance_m in enumerate(distances_m):
        prefix = "" if "prose" in answer else f"r{distance_m}_"
        names = [f"{prefix}{part}_m_s" for part in ("radial", "transverse", "down")]
        misfits[distance_m] = [misfit(turned[:, at, n], table[name]) for n, name in enumerate(names)]
    return misfits


def flat_factors():
    """The factors on two flat layers that resonate within the band, and the resonance over the column's."""
    ground = Flat(((0, 200, 1500, 1.8, 0.03), (25, 380, 1500, 2, 0.03), (110, 760, 1520, 2.2, 0)))
    plan = plan_waves(ground, (0, 0, 1000, 0), 1.25)
    gain = amplification([record_surface(ground, plan, PlaneWave(axis, plan.pulse)) for axis in (0, 1)])
    response = compare_with_columns(ground, plan, gain, (0.8, 1, 2, 3))
    assert response.frequency_in_3d.all()
    return response.factors, response.frequency_hz / ground(np.zeros(1), np.zeros(1)).resonance()[0]


def valley_gains(every=4):
    """A valley 1.2 km wide and 120 m deep, shaken along its length, on the mesh that the command would
    choose. Returns frequencies, and the amplification `[frequency, place]` in 3D and by the 2D solver."""
    soil = np.array([[300.0], [19], [0.03]])
    shape = (-800, 0.0), (-600, 0.0), (-300, 120.0), (300, 120.0), (600, 0.0), (800, 0.0)
    section = CrossSection(tuple(Station(x, np.array([z]), soil) for x, z in shape), 760, 22)

    def ground(x_m, y_m):
        return layers_of([section.column_at(x) for x in x_m])

    plan = plan_waves(ground, (-800, 0, 800, 0), 1)
    gain = amplification([record_surface(ground, plan, PlaneWave(1, plan.pulse))])[0]
    x_m = plan.places_m[0]
    inside, chosen = np.abs(x_m) < 800, np.flatnonzero((plan.freq_hz > 0.25) & (plan.freq_hz <= 1))[::-every]
    two_d = np.array([np.abs(surface_motion(section, x_m[inside], hz)) for hz in plan.freq_hz[chosen]])
    return plan.freq_hz[chosen], gain[inside][:, chosen].T, two_d


def left_after(steps, width_m=600):
    """The share of the peak velocity that is left in an undamped bowl of soft soil, a quarter of the way
    through a long run and at its end. The soil runs out through one side of the mesh."""

    def ground(x_m, y_m):
        depth_m = 100 * np.clip(1 - (x_m / 500) ** 2 - ((y_m - 100) / 300) ** 2, 0, 1)
        rows = np.ones((len(x_m), 1))
        return Layers.saturated(
            np.c_[0 * depth_m, depth_m], rows * [200, 760], rows * [1.8, 2.2], rows * [0, 0]
        )

    plan = plan_waves(ground, (0, 0, 600, width_m), 1)
    field = Wavefield(ground, plan.mesh, plan.relaxation)
    run = field.run(PlaneWave(0, plan.pulse))
    speeds = [np.abs(field.arrays.state[:, 0, :3]).max() for _ in islice(run, 0, steps, 10)]
    peaks = np.array([part.max() for part in np.array_split(np.array(speeds), 8)])
    return peaks[1] / peaks[0], peaks[-1] / peaks[0]


def reflected(spread_s=0.24, spacing_m=250):
    """The largest difference, over the peak velocity, between a tight mesh and one whose edges are too far
    to be heard in time. Receivers stand in the middle, at a side and in a corner."""
    source, times_s = DoubleCouple(0, 0, 1500, 30, 60, 45, Pulse(spread_s)), np.arange(0.1, 4.2, 0.02)
    places_m, found = [(300, 400), (1500, 0), (1500, 1500)], []
    for reach_m, depth_m in ((1875, 2500), (9875, 11_000)):
        rows = graded(spacing_m / 2, spacing_m, depth_m)
        mesh = Mesh.covering((-reach_m, -reach_m, reach_m, reach_m), spacing_m, rows)
        found.append(traces(LOH1, mesh, source, places_m, times_s))
    tight, wide = found
    return float((np.abs(tight - wide).max(axis=(0, 2)) / np.abs(wide).max(axis=(0, 2))).max())
