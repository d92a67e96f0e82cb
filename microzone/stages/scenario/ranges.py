"""The range of the losses: what they would be if the shaking, the buildings or the rates were otherwise."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from microzone.arrays import Floats, Ints, batches
from microzone.engine.tiles import Tiles
from microzone.grid.cells import Cells
from microzone.risk.construction import CLASSES
from microzone.risk.damage import mean_grade
from microzone.risk.losses import HARMS, CasualtyRules, figures, harm
from microzone.risk.uncertainty import NO_SHIFT, PERCENTILES, SHIFTS, Uncertainty, sample_harm
from microzone.stages.scenario.losses import MAIN_LOSSES
from microzone.stages.scenario.residents import Inhabitants

_INTENSITY_STEP = 0.1
_AT_ONCE = 1000  # groups or wards
_PEOPLE, _HOMES = slice(6, 6 + len(CLASSES)), slice(6 + len(CLASSES), None)


@dataclass(frozen=True, eq=False)
class Ranges:
    """The wards' percentiles do not add up to the city's: the wards do not all peak at once."""

    outcomes: Mapping[str, Floats]  # each figure of the city, in equally likely outcomes
    wards: Mapping[str, Floats]  # percentiles x wards
    curves: Floats  # of the city: the rows of `harm` x 1 x `SHIFTS`
    radius_km: Floats  # how widely its damage is spread

    @property
    def city(self) -> dict[str, Floats]:
        return {name: np.percentile(values, PERCENTILES) for name, values in self.outcomes.items()}


def loss_ranges(
    tiles: Tiles, inhabitants: Inhabitants, harms: Floats, rules: CasualtyRules, uncertainty: Uncertainty
) -> Ranges | None:
    """`harms` are the estimate: the rows of `harm`, by ward."""
    samples, wards = tiles.job.study.impact.samples, harms.shape[1]
    if not samples:
        return None
    found = tiles.gather(partial(_groups, inhabitants))
    keys, sums = _summed(*(np.concatenate(parts) for parts in zip(*found, strict=True)))
    if not len(keys):
        return None
    curves, moments = _curves(keys[:, 0], sums, wards, rules), np.zeros((wards, 4))
    np.add.at(moments, keys[:, 0], sums[:, 2:6])
    # Grouping blurs the intensities a little, so each curve is made to pass through the estimate.
    middle = curves[..., NO_SHIFT]
    curves *= np.clip(np.divide(harms, middle, out=np.ones_like(harms), where=middle > 0), 0.5, 2)[..., None]
    curves[..., :NO_SHIFT] = np.minimum(curves[..., :NO_SHIFT], harms[..., None])
    curves[..., NO_SHIFT:] = np.maximum(curves[..., NO_SHIFT:], harms[..., None])
    by_ward = {name: np.empty((len(PERCENTILES), wards)) for name in MAIN_LOSSES}
    for part in batches(wards, _AT_ONCE):
        drawn = figures(sample_harm(curves[:, part], _radius_km(moments[part]), uncertainty, samples), rules)
        for name, rows in by_ward.items():
            rows[:, part] = np.percentile(drawn[name], PERCENTILES, axis=1)
    whole, radius_km = curves.sum(axis=1, keepdims=True), _radius_km(moments.sum(axis=0, keepdims=True))
    return Ranges(
        figures(sample_harm(whole, radius_km, uncertainty, samples)[:, 0], rules), by_ward, whole, radius_km
    )


def _curves(ward: Ints, sums: Floats, wards: int, rules: CasualtyRules) -> Floats:
    curves = np.zeros((len(HARMS), wards, len(SHIFTS)))
    for part in batches(len(ward), _AT_ONCE):
        columns = sums[part].T[..., None]
        intensity, modifier = columns[:2] / columns[_PEOPLE].sum(axis=0)
        harms = harm(intensity + SHIFTS, columns[_PEOPLE], columns[_HOMES], modifier, rules.lethality)
        present, starts = np.unique(ward[part], return_index=True)
        curves[:, present] += np.add.reduceat(harms, starts, axis=1)
    return curves


def _radius_km(moments: Floats) -> Floats:
    _, x_km, y_km, squared = moments.T / np.maximum(moments[:, 0], 1e-300)
    return np.sqrt(np.maximum(squared - x_km**2 - y_km**2, 0))


def _groups(inhabitants: Inhabitants, cells: Cells, known: Mapping[str, Floats]) -> tuple[Ints, Floats]:
    """Sums by ward and level of shaking: of people times their intensity and their modifier, the moments of
    the heavy damage about the grid's origin, and the people and the homes of each class."""
    residents = inhabitants.on(cells, known)
    people, intensity = residents.people, known["intensity"][residents.cell]
    x_km, y_km = (metres[residents.cell] / 1000 for metres in cells.xy_m)
    weight = people * (1e-6 + mean_grade(intensity, residents.vulnerability) ** 3)
    values = np.column_stack(
        [
            people * intensity,
            people * residents.modifier,
            *(weight * moment for moment in (1, x_km, y_km, x_km**2 + y_km**2)),
            people[:, None] * residents.shares,
            residents.homes[:, None] * residents.shares,
        ]
    )
    peopled = np.isfinite(values).all(axis=1) & (people > 0)
    keys = np.column_stack([residents.ward, np.floor(intensity / _INTENSITY_STEP)])[peopled]
    return _summed(keys.astype(int), values[peopled])


def _summed(keys: Ints, values: Floats) -> tuple[Ints, Floats]:
    if not len(keys):
        return keys, values
    order = np.lexsort(keys.T[::-1])
    starts = np.flatnonzero(np.r_[True, np.diff(keys[order], axis=0).any(axis=1)])
    return keys[order[starts]], np.add.reduceat(values[order], starts)
