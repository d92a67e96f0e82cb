"""Steps the waves through time, on several threads."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np

from microzone.arrays import Floats
from microzone.basin import kernel
from microzone.basin.damping import Relaxation
from microzone.basin.layers import Ground
from microzone.basin.materials import average
from microzone.basin.mesh import Mesh
from microzone.basin.sources import Source

_LEAST_SLICES, _LEAST_CELLS = 8, 50_000  # for each thread; with fewer, sharing out costs more than it saves
_LINE = 16  # single-precision numbers in a line of the processor's cache


class Wavefield:
    """The velocities and stresses in a mesh. They start at rest."""

    def __init__(self, ground: Ground, mesh: Mesh, relaxation: Relaxation) -> None:
        materials = average(ground, mesh, relaxation)
        self.mesh, self.dt_s = mesh, mesh.stable_step_s(materials.vp_m_s)
        self._rock_vs_m_s = float(
            ground(np.array([mesh.x.start_m]), np.array([mesh.y.start_m])).vs_m_s[0, -1]
        )
        nx, ny, nz = mesh.x.size, mesh.y.size, mesh.z.size
        down, first_row = mesh.z.stencils()
        step_m = self.dt_s * float(materials.vp_m_s.max())

        def single(values: Floats) -> Floats:
            return np.ascontiguousarray(values, np.float32)

        self.arrays = kernel.Arrays(
            state=_zeros(ny, nz, kernel.FIELDS, nx),
            memory=_zeros(ny, materials.damped_rows, kernel.MEMORIES, len(relaxation.omega), nx),
            relaxation=single(relaxation.steps(self.dt_s)),
            material=materials.rows,
            material_row=materials.row_of,
            along_x=single(9 / 8 * self.dt_s * mesh.x.per_m),
            along_y=single(9 / 8 * self.dt_s * mesh.y.per_m),
            down=single(self.dt_s * down),
            first_row=np.ascontiguousarray(first_row, np.intp),
            base_memory=_zeros(ny, mesh.z.base_rows, kernel.VERTICALS, nx),
            base=single(mesh.z.absorbing(self.dt_s * self._rock_vs_m_s)),
            smooth_x=single(mesh.x.smoothing(step_m)),
            smooth_y=single(mesh.y.smoothing(step_m)),
            margin=mesh.x.margin,
        )

    def run(self, source: Source, threads: int = 1) -> Iterator[float]:
        """Takes one step after another, without end, and yields the time that the velocities have reached."""
        mesh, state = self.mesh, self.arrays.state
        threads = max(1, min(threads, mesh.y.size // _LEAST_SLICES, mesh.cells // _LEAST_CELLS))
        drive = source.drive(mesh, self._rock_vs_m_s)
        with ThreadPoolExecutor(threads) as pool:

            def share(part: Callable[..., None], size: int) -> None:
                own, *others = pairwise(size * n // threads for n in range(threads + 1))
                started = [pool.submit(part, self.arrays, *span) for span in others]
                part(self.arrays, *own)
                for each in started:
                    each.result()

            time_s = 0.0
            while True:
                if time_s < 2 * source.pulse.middle_s:
                    strength = self.dt_s * source.strength(time_s, self.dt_s)
                    for where, rate in drive:
                        state[where] += np.float32(strength * rate)
                if mesh.y.margin:
                    share(kernel.smooth_ends, mesh.z.size)
                share(kernel.sweep, mesh.y.size)
                share(kernel.finish, mesh.y.size)
                time_s += self.dt_s
                yield time_s - self.dt_s / 2

    def surface(self) -> Floats:
        """The velocities east and north on the nodes between the sides, `[direction, y, x]`."""
        x, y = (np.arange(axis.count) + axis.margin for axis in (self.mesh.x, self.mesh.y))
        east, north = (self.arrays.state[:, 0, field] for field in (kernel.VX, kernel.VY))
        return np.array([_on_nodes(east[y], x, 1), _on_nodes(north[:, x], y, 0)])


def _on_nodes(values: Floats, nodes: np.ndarray, axis: int) -> Floats:
    far, before, after, last = (values.take(nodes + shift, axis, mode="clip") for shift in (-2, -1, 0, 1))
    return (9 * (before + after) - far - last) / 16


def _zeros(*shape: int) -> Floats:
    """Starts on a line of the cache, with room on both sides for the kernel to read a little too far."""
    whole = np.zeros(math.prod(shape) + 3 * _LINE, np.float32)
    start = _LINE + -whole.ctypes.data // 4 % _LINE
    return whole[start : start + math.prod(shape)].reshape(shape)
