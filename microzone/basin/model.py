"""A basin of soil on rock, drawn between logs, resonance frequencies and a map of the depth to rock."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from microzone.arrays import Floats
from microzone.basin.layers import Layers
from microzone.site.borehole import DEEP_UNIT_WEIGHT_KN_M3, REFERENCE_VS_M_S, Borehole, LogRules, to_column
from microzone.site.column import GRAVITY_M_S2
from microzone.site.kriging import fit_kriging
from microzone.site.section import SOIL_DAMPING, row_shares
from microzone.site.soils import ROCK, SAND

Bounds = tuple[float, float, float, float]  # west, south, east and north, in metres

DEEPEST_M = 3000.0

_BOUNDS_M = np.r_[0, 3, 6, 10, 15, 21, 30 * 1.3 ** np.arange(19)]  # of the layers into which logs are cut
_DEEP_LAYERS = 8  # between the end of the logs and the rock
_DEEP_DENSITY_T_M3 = DEEP_UNIT_WEIGHT_KN_M3 / GRAVITY_M_S2
_DEPTH_SHIFT_M = 10.0  # depths are kriged as ln(depth + this), so that outcrops count
_BENT_M = 500.0  # how far a known depth corrects a map; an assumption
_SOIL_POINTS = 4000  # in the lattice on which the logs are interpolated


@dataclass(frozen=True, eq=False)
class Lattice:
    """Values on evenly spaced points, `[y, x, ...]`, from one corner of the bounds to the other."""

    bounds_m: Bounds
    values: Floats

    @staticmethod
    def points(bounds_m: Bounds, spacing_m: float) -> tuple[Floats, Floats]:
        west, south, east, north = bounds_m
        spans = (west, east), (south, north)
        x_m, y_m = np.meshgrid(*(np.linspace(a, b, math.ceil((b - a) / spacing_m) + 1) for a, b in spans))
        return x_m, y_m

    def _places(self, x_m: Floats, y_m: Floats) -> tuple[Floats, Floats]:
        west, south, east, north = self.bounds_m
        rows, columns = np.array(self.values.shape[:2]) - 1
        return np.interp(y_m, (south, north), (0, rows)), np.interp(x_m, (west, east), (0, columns))

    def at(self, x_m: Floats, y_m: Floats) -> Floats:
        """Bilinear. Beyond the bounds the values go on as they are."""
        row, column = self._places(x_m, y_m)
        j = np.minimum(row.astype(int), self.values.shape[0] - 2)
        i = np.minimum(column.astype(int), self.values.shape[1] - 2)
        up, right = row - j, column - i
        south, north = (
            self.values[n, i].T * (1 - right) + self.values[n, i + 1].T * right for n in (j, j + 1)
        )
        return (south * (1 - up) + north * up).T

    def nearest(self, x_m: Floats, y_m: Floats) -> Floats:
        row, column = self._places(x_m, y_m)
        return self.values[row.round().astype(int), column.round().astype(int)]


@dataclass(frozen=True, eq=False)
class SoilFill:
    """The soil at each place and depth, were there no rock. Under the logs its Vs rises towards that of the
    reference rock, by the rule that continues a single log."""

    bounds_m: Floats  # of the logged layers
    ln_vs: Lattice  # [y, x, layer]
    density_t_m3: Floats  # of each layer
    gradient_m_s_per_m: float
    damping: float = SOIL_DAMPING
    rock_vs_m_s: float = REFERENCE_VS_M_S

    @classmethod
    def logged(
        cls, area_m: Bounds, points_m: Floats, logs: Sequence[Borehole], rules: LogRules
    ) -> "SoilFill":
        """Each layer is kriged between the logs that found soil at its depth. One log at least must."""
        sums = np.zeros((3, len(logs), len(_BOUNDS_M) - 1))  # share of the layer, slowness and density
        for at, log in enumerate(logs):
            column = to_column(log, rules)
            ends_m = np.minimum(np.r_[column.top_m, np.inf], min(log.depth_m, column.depth_m))
            values = np.array([np.ones(len(column.vs_m_s)), 1 / column.vs_m_s, column.density_t_m3])
            sums[:, at] = values @ row_shares(ends_m, _BOUNDS_M)[:-1]
        share, slowness, density = sums
        count = int(share.any(axis=0).sum())
        x_m, y_m = _soil_points(area_m)
        ln_vs = np.empty((*x_m.shape, count))
        for layer in range(count):
            has = share[:, layer] >= share[:, layer].max() / 3
            kriging = fit_kriging(
                points_m[has, 0], points_m[has, 1], share[has, layer] / slowness[has, layer]
            )
            ln_vs[..., layer] = np.log(kriging.predict(x_m.ravel(), y_m.ravel())[0]).reshape(x_m.shape)
        end_m = _BOUNDS_M[count - 1] + share[:, count - 1].max() * np.diff(_BOUNDS_M)[count - 1]
        mean_density = density[:, :count].sum(axis=0) / share[:, :count].sum(axis=0)
        return cls(
            np.r_[_BOUNDS_M[:count], end_m], Lattice(area_m, ln_vs), mean_density, rules.gradient_m_s_per_m
        )

    @classmethod
    def assumed(cls, area_m: Bounds, surface_vs_m_s: float, gradient_m_s_per_m: float) -> "SoilFill":
        """With no logs: the same soil everywhere."""
        ln_vs = Lattice(area_m, np.full((*_soil_points(area_m)[0].shape, 1), math.log(surface_vs_m_s)))
        density = np.array([SAND.unit_weight_kn_m3 / GRAVITY_M_S2])
        return cls(np.array([0.0, 1.0]), ln_vs, density, gradient_m_s_per_m)

    def on_rock(self, x_m: Floats, y_m: Floats, depth_m: Floats, faster: Floats | float = 1.0) -> Layers:
        """The layers down to rock at those depths. `faster` multiplies the Vs of the logged layers."""
        logged = (np.exp(self.ln_vs.at(x_m, y_m)).T * faster).T
        rock_m, end_m, last = depth_m[:, None], self.bounds_m[-1], logged[:, -1:]
        deep_m = end_m + np.maximum(rock_m - end_m, 0) * np.linspace(0, 1, _DEEP_LAYERS + 1) ** 1.5
        rise = np.maximum(REFERENCE_VS_M_S - last, 0)
        gradient = np.minimum(self.gradient_m_s_per_m, rise / np.maximum(rock_m - end_m, 1e-6))
        deep = last + gradient * ((deep_m[:, 1:] + deep_m[:, :-1]) / 2 - end_m)
        top_m = np.minimum(np.c_[np.tile(self.bounds_m[:-1], (len(x_m), 1)), deep_m], rock_m)
        vs = np.c_[logged, deep, np.full(len(x_m), self.rock_vs_m_s)]
        density = np.r_[
            self.density_t_m3, [_DEEP_DENSITY_T_M3] * _DEEP_LAYERS, ROCK.unit_weight_kn_m3 / GRAVITY_M_S2
        ]
        damping = np.r_[[self.damping] * (len(density) - 1), 0]
        return Layers.saturated(top_m, vs, *(np.broadcast_to(each, vs.shape) for each in (density, damping)))

    def depth_resonating_at(self, x_m: Floats, y_m: Floats, freq_hz: Floats) -> Floats:
        """The depth of rock at which the ground at each place has that resonance; NaN if there is none."""
        return _solve(lambda depth_m: self.on_rock(x_m, y_m, depth_m), freq_hz, DEEPEST_M, 0.3)

    def resonating_at(self, points_m: Floats, depth_m: Floats, freq_hz: Floats) -> tuple["SoilFill", Floats]:
        """The same soil, made faster or slower so that it has those resonances over rock at those depths; and
        by how much at each point, which is NaN where nothing would do."""
        x_m, y_m = points_m.T
        faster = _solve(lambda ratio: self.on_rock(x_m, y_m, depth_m, ratio), freq_hz, 0.4, 2.5)
        has = np.isfinite(faster)
        if not has.any():
            return self, faster
        at_x, at_y = _soil_points(self.ln_vs.bounds_m)
        ratio = fit_kriging(x_m[has], y_m[has], faster[has]).predict(at_x.ravel(), at_y.ravel())[0]
        values = self.ln_vs.values + np.log(ratio).reshape(*at_x.shape, 1)
        return replace(self, ln_vs=replace(self.ln_vs, values=values)), faster


@dataclass(frozen=True, eq=False)
class Basin:
    """Ground that the solver can take. Its surface is level."""

    soil: SoilFill
    rock_depth_m: Lattice

    def __call__(self, x_m: Floats, y_m: Floats) -> Layers:
        return self.soil.on_rock(x_m, y_m, self.rock_depth_m.at(x_m, y_m))


def kriged_depth_m(points_m: Floats, depth_m: Floats, x_m: Floats, y_m: Floats) -> Floats:
    kriging = fit_kriging(points_m[:, 0], points_m[:, 1], depth_m + _DEPTH_SHIFT_M)
    return np.clip(kriging.predict(x_m, y_m)[0] - _DEPTH_SHIFT_M, depth_m.min(), depth_m.max())


def bent_depth_m(mapped: Lattice, points_m: Floats, depth_m: Floats, x_m: Floats, y_m: Floats) -> Floats:
    """A map of the depth, bent to pass through some points. Far from them it stays as it is."""
    from scipy.spatial import KDTree

    ln_ratio = np.log((depth_m + _DEPTH_SHIFT_M) / (mapped.at(*points_m.T) + _DEPTH_SHIFT_M))
    apart_m, nearest = KDTree(points_m).query(np.c_[x_m, y_m], range(1, min(len(depth_m), 8) + 1))
    weights = np.maximum(_BENT_M / np.maximum(apart_m, 0.01) - 1, 0) ** 2
    ratio = np.exp((weights * ln_ratio[nearest]).sum(axis=1) / (weights.sum(axis=1) + 1))
    return np.maximum((mapped.at(x_m, y_m) + _DEPTH_SHIFT_M) * ratio - _DEPTH_SHIFT_M, 0)


def _soil_points(area_m: Bounds) -> tuple[Floats, Floats]:
    west, south, east, north = area_m
    return Lattice.points(area_m, math.sqrt((east - west) * (north - south) / _SOIL_POINTS))


def _solve(ground: Callable[[Floats], Layers], freq_hz: Floats, lowest: float, highest: float) -> Floats:
    """By bisection, between the values that give the lowest resonance and the highest. Ground with no clear
    resonance is judged by the time that a wave takes to cross it."""
    low, high = np.full(len(freq_hz), lowest), np.full(len(freq_hz), highest)
    for _ in range(14):
        middle = np.sqrt(low * high)
        layers = ground(middle)
        found = layers.resonance()[0]
        above = np.where(np.isnan(found), 1 / (4 * layers.travel_time_s), found) > freq_hz
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return np.where(np.abs(found / freq_hz - 1) < 0.05, middle, np.nan)
