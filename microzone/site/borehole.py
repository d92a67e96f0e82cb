"""A log of the ground at one place, and the column that it gives."""

import math
from dataclasses import dataclass, replace

import numpy as np

from microzone.arrays import Floats
from microzone.site.column import Column, thickest_m
from microzone.site.correlations import CORRELATIONS, DEFAULT_CORRELATION, REFUSAL_N, Correlation
from microzone.site.curves import Curves
from microzone.site.soils import ROCK, WEATHERED_ROCK, SoilKind
from microzone.site.strength import Strengths

REFERENCE_VS_M_S = 760.0
ROCK_DAMPING = 0.01

# Assumptions of ours about the soil under a log that stops short of rock.
DEEP_UNIT_WEIGHT_KN_M3, _DEEP_PLASTICITY = 20.0, 15.0
_WEATHERED_GRADIENT_M_S_PER_M = 20.0  # so that rock lies about 17 m under a log that ends in weathered rock


@dataclass(frozen=True, eq=False)
class Borehole:
    """Layers from the surface down, with no gaps. NaN is a value that the log does not give."""

    name: str
    lon: float
    lat: float
    bottom_m: Floats
    test_depth_m: Floats
    blows: Floats  # SPT N as measured
    vs_m_s: Floats  # as measured
    kinds: tuple[SoilKind, ...]
    fines_pct: Floats
    plasticity_index: Floats
    unit_weight_kn_m3: Floats
    curves: tuple[Curves | None, ...]  # the user's own
    water_table_m: float = math.nan
    rock_depth_m: float = math.nan  # where rock is known to lie, under the end of the log
    rock_depth_from: str = ""  # "log", "resonance" or "map"
    descriptions: tuple[str, ...] = ()  # as typed
    cohesion_kpa: Floats | float = math.nan  # or the undrained strength
    friction_deg: Floats | float = math.nan
    energy_pct: Floats | float = math.nan  # of the hammer, where it was measured

    @property
    def thickness_m(self) -> Floats:
        return np.diff(self.bottom_m, prepend=0)

    @property
    def depth_m(self) -> float:
        return float(self.bottom_m[-1])

    @property
    def is_rock(self) -> bool:
        return all(kind == ROCK for kind in self.kinds)

    @property
    def untested(self) -> np.ndarray:
        """The layers of soil that have neither a blow count nor a velocity."""
        return np.isnan(self.blows) & np.isnan(self.vs_m_s) & [kind != ROCK for kind in self.kinds]

    def blows_at_60(self, energy_pct: float) -> Floats:
        """For a hammer that delivers 60% of its energy. `energy_pct` is for tests that do not give theirs."""
        return self.blows * np.where(np.isnan(self.energy_pct), energy_pct, self.energy_pct) / 60

    def filled(self, name: str) -> Floats:
        """Fines, plasticity or unit weight, with the value of the soil's kind where the log has none."""
        logged = getattr(self, name)
        return np.where(np.isnan(logged), [getattr(kind, name) for kind in self.kinds], logged)


@dataclass(frozen=True)
class LogRules:
    correlation: Correlation = CORRELATIONS[DEFAULT_CORRELATION]
    gradient_m_s_per_m: float = 2.0  # of Vs under a log that ends in soil
    water_table_m: float = 0.0  # for a log that gives none
    rock_depth_m: float = math.nan  # likewise
    hammer_energy_pct: float = 60.0  # likewise
    with_strength: bool = True  # whether curves are bent towards the shear strength

    def water_table_of(self, log: Borehole) -> float:
        return self.water_table_m if math.isnan(log.water_table_m) else log.water_table_m


def layer_velocities(log: Borehole, rules: LogRules) -> Floats:
    """Measured if it is; else from N; else that of rock, or of the nearest tested layer of soil.

    Weathered rock with no test was cored, being too hard to drive, so it has the velocity of a refusal.
    """
    rock, weathered = (np.array([kind == which for kind in log.kinds]) for which in (ROCK, WEATHERED_ROCK))
    blows = np.where(weathered & log.untested, REFUSAL_N, log.blows)
    vs = np.where(np.isnan(log.vs_m_s), rules.correlation.vs_m_s(blows), log.vs_m_s)
    vs[rock & np.isnan(log.vs_m_s)] = REFERENCE_VS_M_S  # a blow count in rock only says that it is hard
    tested = ~log.untested & ~rock
    donors = np.flatnonzero(tested & ~weathered if (tested & ~weathered).any() else tested)
    for layer in np.flatnonzero(log.untested & ~weathered):
        vs[layer] = vs[donors[np.abs(log.test_depth_m[donors] - log.test_depth_m[layer]).argmin()]]
    return vs


def reaches_rock(log: Borehole) -> bool:
    return log.kinds[-1] == ROCK or log.vs_m_s[-1] >= REFERENCE_VS_M_S or log.rock_depth_m <= log.depth_m


def depth_to_rock(log: Borehole, rules: LogRules) -> tuple[float, str]:
    """Where the soil ends, and how that is known."""
    thickness, vs = profile_to_rock(log, rules)
    depth_m = float(thickness[_above_rock(vs)].sum())
    if log.rock_depth_from or len(vs) == len(log.kinds):
        return depth_m, log.rock_depth_from or "log"
    return depth_m, "study" if rules.rock_depth_m > log.depth_m else "assumed"


def vs30_m_s(log: Borehole, rules: LogRules) -> float:
    thickness, vs = profile_to_rock(log, rules)
    return Column.of(np.r_[thickness, 0], np.r_[vs, max(vs[-1], REFERENCE_VS_M_S)], 1, 0).vs30_m_s


def linear_column(log: Borehole, rules: LogRules) -> Column:
    """The log's layers, continued to the reference rock.

    Rock hazard is the motion of 760 m/s rock, so the half-space is that rock, and starts where the log has
    reached it for good. A stiffer half-space would amplify a second time.
    """
    thickness, vs = profile_to_rock(log, rules)
    weight = np.r_[log.filled("unit_weight_kn_m3"), [DEEP_UNIT_WEIGHT_KN_M3] * (len(vs) - len(log.kinds))]
    soil = _above_rock(vs)
    return Column.of(
        np.r_[thickness[soil], 0],
        np.r_[vs[soil], REFERENCE_VS_M_S],
        np.r_[weight[soil], ROCK.unit_weight_kn_m3],
        ROCK_DAMPING,
    )


def to_column(log: Borehole, rules: LogRules) -> Column:
    """The `linear_column` cut thin, with curves for each layer of soil."""
    column, logged = linear_column(log, rules), len(log.kinds)
    layers = len(column.vs_m_s)

    def by_layer(values: Floats | float, under_log: float = np.nan) -> Floats:
        return np.r_[np.broadcast_to(values, logged), np.full(layers, under_log)][:layers]

    plasticity = by_layer(log.filled("plasticity_index"), _DEEP_PLASTICITY)
    plasticity[column.vs_m_s >= REFERENCE_VS_M_S] = np.nan
    known = log.cohesion_kpa, log.friction_deg, log.blows_at_60(rules.hammer_energy_pct)
    strengths = Strengths(*map(by_layer, known)) if rules.with_strength else None
    column = replace(column, curves=(*(*log.curves, *[None] * layers)[: layers - 1], None))
    return column.split(plasticity, rules.water_table_of(log), strengths).at_small_strain()


def _above_rock(vs_m_s: Floats) -> slice:
    """The layers down to the last that is softer than the reference rock."""
    return slice(np.flatnonzero(vs_m_s < REFERENCE_VS_M_S).max(initial=-1) + 1)


def profile_to_rock(log: Borehole, rules: LogRules) -> tuple[Floats, Floats]:
    """Thickness and Vs of the log's layers, then of added ones down to rock.

    Vs rises by the gradient, and rock begins where it reaches 760 m/s. Rock known to be shallower cuts the
    rise short, with a step; rock known to be deeper slows it.
    """
    vs = layer_velocities(log, rules)
    if reaches_rock(log) or vs[-1] >= REFERENCE_VS_M_S:
        return log.thickness_m, vs
    rock_m = rules.rock_depth_m if math.isnan(log.rock_depth_m) else log.rock_depth_m
    least = _WEATHERED_GRADIENT_M_S_PER_M if log.kinds[-1] == WEATHERED_ROCK else 0
    by_gradient_m = log.depth_m + (REFERENCE_VS_M_S - vs[-1]) / max(rules.gradient_m_s_per_m, least)
    if not rock_m > log.depth_m:  # unknown, or belied by this log
        rock_m = by_gradient_m
    bounds = [log.depth_m]
    while bounds[-1] < rock_m:
        bounds.append(min(bounds[-1] + float(thickest_m(bounds[-1], vs[-1])), rock_m))
    bounds_m = np.array(bounds)
    ends_m = log.depth_m, max(rock_m, by_gradient_m)
    deep_vs = np.interp((bounds_m[1:] + bounds_m[:-1]) / 2, ends_m, (vs[-1], REFERENCE_VS_M_S))
    return np.r_[log.thickness_m, np.diff(bounds_m)], np.r_[vs, deep_vs]
