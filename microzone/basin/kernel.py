"""One time step of the velocity-stress equations on a staggered grid, to fourth order in space
(Levander 1988; Graves 1996).

The state is one array, `[y, z, field, x]`. Normal stresses lie on the nodes. Each velocity lies half a cell
along its own axis, and each shear stress half a cell along both of its axes.

A sweep updates the stresses two slices behind the velocities, while those are still in the processor's cache.
So a step reads the state from memory once, not twice. Rows are too short for the processor to foresee the
next, so each loop asks for it ahead.
"""

from typing import Any, NamedTuple

from microzone.basin.lanes import WIDTH, address, flushed, load, prefetch, spread, store
from microzone.compiling import compiled_for_threads, inlined

VX, VY, VZ, XX, YY, ZZ, XY, XZ, YZ = range(9)
FIELDS = 9
# A row of material: buoyancies, stiffnesses in Voigt's numbering, and the shear moduli that are lost.
BX, BY, BZ, C11, C12, C13, C33, C66, C55, C44, LOSS, LOSS_XY, LOSS_XZ, LOSS_YZ = range(14)
PROPERTIES = 14
MEMORIES = 5  # for each relaxation: xx, yy and the three shears. There is no loss in bulk, so zz follows.
VERTICALS = 6  # vertical derivatives: of three stresses, then of three velocities
NODE, HALF = 0, 1
REACH = 2  # of the stencil, in cells

_OUTER = -1 / 27  # the stencil's outer weight, -1/24, over its inner weight, 9/8


class Arrays(NamedTuple):
    """What the kernel works on. A leading axis of two is NODE or HALF."""

    state: Any  # [y, z, field, x], with room on both sides to read one vector too far
    memory: Any  # [y, damped z, memory, relaxation, x]
    relaxation: Any  # [relaxation, (what is kept, what is gained) in one step]
    material: Any  # [row, property, x]
    material_row: Any  # [y, z]
    along_x: Any  # [2, x]: 9/8 of the time step over the cell's width. Zero in the outermost cells.
    along_y: Any
    down: Any  # [2, z, 5]: the weights of a vertical derivative, times the time step
    first_row: Any  # [2, z]: where those weights start
    base_memory: Any  # [y, z of the absorbing base, vertical derivative, x]
    base: Any  # [2, z, (what that memory keeps, what it gains) in one step]
    smooth_x: Any  # [2, 5, x]: the filter in the absorbing sides
    smooth_y: Any
    margin: int  # the width of those sides, in cells


@inlined
def _ahead(f: Any, at: int, stride: int) -> Any:
    """The difference half a cell ahead."""
    inner = load(f, at + stride) - load(f, at)
    return inner + (load(f, at + 2 * stride) - load(f, at - stride)) * _OUTER


@inlined
def _downwards(a: Arrays, half: int, j: int, k: int, field: int, which: int) -> Any:
    """All that `_vertical` needs for one row. Above the base, the last part is a gain of zero."""
    _, nz, _, nx = a.state.shape
    w, first = address(a.down), (half * nz + k) * 5
    at = ((j * nz + a.first_row[half, k]) * FIELDS + field) * nx
    rows = a.base_memory.shape[1]
    past = ((j * rows + k - (nz - rows)) * VERTICALS + which) * nx
    base = address(a.base_memory), past, a.base[half, k, 0], a.base[half, k, 1]
    return at, FIELDS * nx, (w[first], w[first + 1], w[first + 2], w[first + 3], w[first + 4]), base


@inlined
def _vertical(f: Any, i: int, row: Any) -> Any:
    start, stride, w, (memory, past, kept, gained) = row
    at = start + i
    upper = load(f, at) * w[0] + load(f, at + stride) * w[1]
    total = upper + load(f, at + 2 * stride) * w[2] + load(f, at + 3 * stride) * w[3]
    if w[4]:  # in one row, near the surface
        total = total + load(f, at + 4 * stride) * w[4]
    if gained:
        prefetch(memory, past + i + stride // FIELDS * VERTICALS)
        absorbed = flushed(load(memory, past + i) * kept + total * gained)
        store(memory, past + i, absorbed)
        return total + absorbed
    return total


@inlined
def _relax(memory: Any, at: int, nx: int, table: Any, count: int, strained: Any) -> Any:
    """Advances one stress's memory variables by the trapezoid rule, and gives the stress that they lose."""
    lost = spread(0)
    for each in range(count):
        prefetch(memory, at + (each + MEMORIES * count) * nx)
        old = load(memory, at + each * nx)
        new = old * table[2 * each] + strained * table[2 * each + 1]
        store(memory, at + each * nx, new)
        lost = lost + (old + new)
    return lost * 0.5


@inlined
def _smoothed(f: Any, at: int, weights: Any, place: int, nx: int) -> Any:
    here = load(f, at)
    total = here
    for n in (0, 1, 3, 4):
        total = total + (load(f, at + n - 2) - here) * load(weights, place + n * nx)
    return total


@inlined
def _smooth_row(f: Any, row: int, weights: Any, start: int, stop: int, table: int, nx: int) -> None:
    """Each vector is stored only after the next has read it."""
    waiting = _smoothed(f, row + start, weights, table + start, nx)
    for i in range(start + WIDTH, stop, WIDTH):
        following = _smoothed(f, row + i, weights, table + i, nx)
        store(f, row + i - WIDTH, waiting)
        waiting = following
    store(f, row + stop - WIDTH, waiting)


@compiled_for_threads
def _velocities(a: Arrays, j: int) -> None:
    _, nz, _, nx = a.state.shape
    f, m, along_x, smooth = address(a.state), address(a.material), address(a.along_x), address(a.smooth_x)
    dz = FIELDS * nx
    for k in range(nz):
        row, material = (j * nz + k) * dz, a.material_row[j, k] * PROPERTIES * nx
        next_material = a.material_row[j, min(k + 1, nz - 1)] * PROPERTIES * nx
        for v in range(3):
            # Where this velocity lies, and the stresses that push it across x, y and z.
            half_x, half_y, half_z = int(v == VX), int(v == VY), int(v == VZ)
            on_x, on_y, on_z = ((XX, XY, XZ), (XY, YY, YZ), (XZ, YZ, ZZ))[v]
            along_y, z = a.along_y[half_y, j], _downwards(a, half_z, j, k, on_z, v)
            dy = nz * dz if along_y else 0
            own, buoyancy = row + v * nx, material + (BX + v) * nx
            x, y = row + on_x * nx + half_x - 1, row + on_y * nx + (half_y - 1) * dy
            coming = row + REACH * nz * dz + dz + 3 * v * nx
            if a.margin:
                _smooth_row(f, own, smooth, 0, a.margin, half_x * 5 * nx, nx)
                _smooth_row(f, own, smooth, nx - a.margin, nx, half_x * 5 * nx, nx)
            for i in range(0, nx, WIDTH):
                prefetch(f, coming + 3 * i)
                prefetch(f, coming + 3 * i + 12)
                prefetch(m, next_material + v * nx + i)
                force = _ahead(f, x + i, 1) * load(along_x, half_x * nx + i) + _ahead(f, y + i, dy) * along_y
                force = force + _vertical(f, i, z)
                store(f, own + i, flushed(load(f, own + i) + force * load(m, buoyancy + i)))


@compiled_for_threads
def _stresses(a: Arrays, j: int) -> None:
    _, nz, _, nx = a.state.shape
    _, damped_rows, _, count, _ = a.memory.shape
    f, m, along_x = address(a.state), address(a.material), address(a.along_x)
    memory, table = address(a.memory), address(a.relaxation)
    dz, dm = FIELDS * nx, count * nx
    y_node, y_half = a.along_y[NODE, j], a.along_y[HALF, j]
    dy = nz * dz if y_node else 0
    for k in range(nz):
        row, own = (j * nz + k) * dz, a.material_row[j, k] * PROPERTIES * nx
        damped, past = k < damped_rows, (j * damped_rows + k) * MEMORIES * dm

        next_material = a.material_row[j, min(k + 1, nz - 1)] * PROPERTIES * nx
        z = _downwards(a, NODE, j, k, VZ, 5)
        for i in range(0, nx, WIDTH):
            at, c = row + i, own + i
            prefetch(m, next_material + C11 * nx + 4 * i)
            prefetch(m, next_material + C11 * nx + 4 * i + 16)
            exx = _ahead(f, at + VX * nx - 1, 1) * load(along_x, i)
            eyy = _ahead(f, at + VY * nx - dy, dy) * y_node
            c11, c12, c13 = load(m, c + C11 * nx), load(m, c + C12 * nx), load(m, c + C13 * nx)
            c33 = load(m, c + C33 * nx)
            ezz = _vertical(f, i, z) if k else (exx + eyy) * c13 / c33 * -1.0
            xx, yy = c11 * exx + c12 * eyy + c13 * ezz, c12 * exx + c11 * eyy + c13 * ezz
            zz = c13 * (exx + eyy) + c33 * ezz
            if damped:
                loss, mean = load(m, c + LOSS * nx) * 2.0, (exx + eyy + ezz) * (1 / 3)
                lost_x = _relax(memory, past + i, nx, table, count, (exx - mean) * loss)
                lost_y = _relax(memory, past + dm + i, nx, table, count, (eyy - mean) * loss)
                xx, yy, zz = xx - lost_x, yy - lost_y, zz + lost_x + lost_y
            if not k:  # the free surface moves until it bears no stress
                xx, yy, zz = xx - zz * c13 / c33, yy - zz * c13 / c33, spread(0)
            store(f, at + XX * nx, load(f, at + XX * nx) + xx)
            store(f, at + YY * nx, load(f, at + YY * nx) + yy)
            store(f, at + ZZ * nx, load(f, at + ZZ * nx) + zz)

        for shear in range(3):
            z = _downwards(a, HALF, j, k, shear - 1, 2 + shear)  # of VX for XZ, and of VY for YZ
            at, modulus, lossy = (
                row + (XY + shear) * nx,
                own + (C66 + shear) * nx,
                own + (LOSS_XY + shear) * nx,
            )
            for i in range(0, nx, WIDTH):
                prefetch(m, next_material + (C66 + shear) * nx + i)
                if shear == 0:
                    strain = _ahead(f, row + VY * nx + i, 1) * load(along_x, nx + i)
                    strain = strain + _ahead(f, row + VX * nx + i, dy) * y_half
                elif shear == 1:
                    strain = _ahead(f, row + VZ * nx + i, 1) * load(along_x, nx + i)
                    strain = strain + _vertical(f, i, z)
                else:
                    strain = _ahead(f, row + VZ * nx + i, dy) * y_half + _vertical(f, i, z)
                stress = load(f, at + i) + strain * load(m, modulus + i)
                if damped:
                    strained = strain * load(m, lossy + i)
                    stress = stress - _relax(memory, past + (2 + shear) * dm + i, nx, table, count, strained)
                store(f, at + i, stress)


@compiled_for_threads
def smooth_ends(a: Arrays, start: int, stop: int) -> None:
    """Filters the velocities along y in the two absorbing ends, for the rows from `start` to `stop`."""
    ny, nz, _, nx = a.state.shape
    f, dy = address(a.state), nz * FIELDS * nx
    for first in (REACH, ny - a.margin):
        for k in range(start, stop):
            for v in range(3):
                w = a.smooth_y[int(v == VY)]
                for i in range(0, nx, WIDTH):
                    at = first * dy + (k * FIELDS + v) * nx + i
                    far, near, here = load(f, at - 2 * dy), load(f, at - dy), load(f, at)
                    following = load(f, at + dy)
                    for j in range(first, first + a.margin - REACH):
                        last = load(f, at + 2 * dy)
                        behind = (far - here) * w[0, j] + (near - here) * w[1, j]
                        store(f, at, here + behind + (following - here) * w[3, j] + (last - here) * w[4, j])
                        far, near, here, following = near, here, following, last
                        at += dy


@compiled_for_threads
def sweep(a: Arrays, start: int, stop: int) -> None:
    """One thread's slices, but for the stresses at their two ends, which its neighbours still read."""
    for j in range(start, stop):
        _velocities(a, j)
        if j - REACH >= start + REACH:
            _stresses(a, j - REACH)


@compiled_for_threads
def finish(a: Arrays, start: int, stop: int) -> None:
    """The stresses that `sweep` left, once every thread has swept."""
    for j in range(start, stop):
        if j < start + REACH or j >= stop - REACH:
            _stresses(a, j)
