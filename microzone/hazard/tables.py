"""Ruptures binned by distance, so that a model is evaluated only once for each bin."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from microzone.arrays import Bools, Floats, Ints, batches
from microzone.errors import InputError
from microzone.gmpe import Context, Model, Tree
from microzone.sources.ruptures import Pairs

STEP = 0.04  # between bins, in ln(1 + distance in km): 130 of them reach 200 km
_RATIOS = 8  # steps of Rjb over Rrup, the second axis of a model that reads both
_NEAREST_KM = 0.001  # some models have no value at zero
_GATHERED_AT_ONCE = 300_000  # values, which then stay in the processor's cache
_OF_SHAPE = {
    "depth_km": "depth_km",
    "ztor_km": "top_km",
    "rake_deg": "rake_deg",
    "dip_deg": "dip_deg",
    "width_km": "width_km",
}
_WALL = ("rrup_km", "rjb_km", "rx_km", "ry0_km")

Bins = dict[str, np.ndarray]  # fields of a context, by bin


@dataclass(frozen=True, eq=False)
class Binned:
    """Linear binning: each rupture's rate is split between the bins on either side of its distance."""

    context: Context  # of the bins that hold anything
    bins: Ints  # by pair, by neighbouring bin
    rates: Floats  # the same

    def by_row(self, rows: Ints, count: int, factors: Floats | None = None) -> Floats:
        """The rates by row, by bin, when each pair is given a row."""
        rates = self.rates if factors is None else self.rates * factors[:, None]
        length = len(self.context.magnitude)
        cells = self.bins + (rows * length)[:, None]
        sums = np.bincount(cells.ravel(), rates.ravel(), count * length)
        return np.asarray(sums, float).reshape(count, length)


class RateMatrix:
    """Binned rates by place, by bin. Where most of them are zero, each place lists only its own bins.
    `scipy.sparse` multiplies faster, but importing it takes longer than a city's products do."""

    def __init__(self, binned: Binned, place: Ints, count: int) -> None:
        """`place` is that of each pair, and must rise."""
        self.length = len(binned.context.magnitude)
        self.bins: Ints | None = None
        if count * self.length <= 8 * binned.rates.size:
            self.rates: Floats = binned.by_row(place, count).astype(np.float32)
            return
        counts = np.bincount(place, minlength=count) * binned.rates.shape[1]
        filled = np.arange(counts.max()) < counts[:, None]
        self.bins, self.rates = np.zeros(filled.shape, np.intp), np.zeros(filled.shape, np.float32)
        self.bins[filled], self.rates[filled] = binned.bins.ravel(), binned.rates.ravel()

    def over_places(self, shares: Floats) -> Floats:
        """`shares @ matrix`: the last axis, of places, becomes one of bins."""
        if self.bins is None:
            return shares @ self.rates
        rows = shares.reshape(-1, len(self.rates))
        sums = np.zeros((len(rows), self.length), np.float32)
        for total, row in zip(sums, rows, strict=True):
            used = np.flatnonzero(row)
            rates = self.rates[used] * row[used, None]
            total += np.bincount(self.bins[used].ravel(), rates.ravel(), self.length)
        return sums.reshape(*shares.shape[:-1], self.length)

    def over_bins(self, factors: Floats, table: Floats) -> Floats:
        """`matrix * row @ table`, for each row of `factors`."""
        if self.bins is None:
            return np.array([self.rates @ (row[:, None] * table) for row in factors])
        sums = np.empty((len(self.rates), len(factors), table.shape[1]), np.float32)
        for some in batches(len(sums), _GATHERED_AT_ONCE // (self.bins.shape[1] * table.shape[1])):
            weights = (factors.take(self.bins[some], axis=1) * self.rates[some]).swapaxes(0, 1)
            np.matmul(weights, table.take(self.bins[some], axis=0), out=sums[some])
        return sums.swapaxes(0, 1)


def reads(model: Model) -> tuple[str, ...]:
    """The distances that a model reads, in the order of the bins' axes."""
    names = tuple(sorted(model.distance_measures, reverse=True)) or ("rrup_km",)
    if len(names) > 1 and names != _WALL[:2]:
        raise InputError(f"{model.name} reads {' and '.join(names)}, a pair that hazard cannot use.")
    return _WALL if "rx_km" in model.may_read else names


def bin_ruptures(pairs: Pairs, models: Sequence[Model], tree: Tree, step: float) -> Binned:
    """For models that read the same distances."""
    names, shapes, km = reads(models[0]), pairs.shapes, pairs.distances_km
    # Shapes that the models cannot tell apart share their bins.
    needed = [name for name in _OF_SHAPE if any(name in (*m.needs, *m.may_read) for m in models)]
    traits = np.column_stack([shapes.magnitude, *(getattr(shapes, _OF_SHAPE[name]) for name in needed)])
    kinds, kind_of_shape = _distinct(traits)
    kind, rate = kind_of_shape[pairs.shape], pairs.annual_rate.astype(np.float32, copy=False)
    if names == _WALL:
        span_km = shapes.width_km * np.cos(np.radians(shapes.dip_deg))
        bins, shares, values = _by_hanging_wall(kind, km, span_km[pairs.shape], step)
    else:
        bins, shares, values = _by_distance(kind, {name: km[name] for name in names}, step)
    of_kind = dict(zip(["magnitude", *needed], kinds[values.pop("kind").astype(int)].T, strict=True))
    if names == _WALL:
        # Far out on the hanging wall, a site is as good as abreast of the rupture.
        abreast_km = values["rjb_km"] + of_kind["width_km"] * np.cos(np.radians(of_kind["dip_deg"]))
        values["rx_km"] = np.where(np.isinf(values["rx_km"]), abreast_km, values["rx_km"])
    return Binned(Context(**of_kind, **values, **tree.ground), bins, shares * rate[:, None])


def _by_distance(kind: Ints, km: dict[str, Floats], step: float) -> tuple[Ints, Floats, Bins]:
    """Each pair's neighbouring bins, its share in each, and what the bins stand for."""
    first, ratios = next(iter(km)), round(_RATIOS * STEP / step) if len(km) == 2 else 0
    distance = km[first].astype(np.float32, copy=False)
    index, upper = _split(np.log1p(distance) / step)
    length = int(index.max(initial=0)) + 2
    key = kind * ((ratios + 1) * length) + index
    keys, shares = [key, key + 1], [1 - upper, upper]
    if ratios:
        ratio = km["rjb_km"] / np.maximum(distance, _NEAREST_KM)
        side, outer = _split(np.minimum(ratio * ratios, ratios - 1e-4).astype(np.float32))
        keys = [(side + more) * length + key for key in keys for more in (0, 1)]
        shares = [part * share for part in shares for share in (1 - outer, outer)]
    held, bins = _numbered(np.column_stack(keys))
    (kind, side), index = np.divmod(held // length, ratios + 1), held % length
    values: Bins = {"kind": kind, first: np.maximum(np.expm1(index * step), _NEAREST_KM)}
    if ratios:
        values["rjb_km"] = values["rrup_km"] * side / ratios
    return bins, np.column_stack(shares), values


def _by_hanging_wall(
    kind: Ints, km: dict[str, Floats], span_km: Floats, step: float
) -> tuple[Ints, Floats, Bins]:
    """Close in on a hanging wall all four distances matter. There each is rounded to a quarter of a step, and
    only ruptures that are then alike share a bin. Elsewhere it is enough to know the side."""
    hanging = (km["rx_km"] >= 0) & (span_km > 1e-3)
    close: Bools = hanging & (km["rjb_km"] < 2.3 * span_km + 10)  # Abrahamson's tapers end within this
    far = ~close
    bins, shares = np.zeros((len(kind), 4), np.intp), np.zeros((len(kind), 4), np.float32)
    two = {name: km[name][far] for name in _WALL[:2]}
    bins[far], shares[far], outer = _by_distance(2 * kind[far] + hanging[far], two, step)
    outer |= {"rx_km": np.where(outer["kind"] % 2, np.inf, -1), "ry0_km": outer["rjb_km"]}
    outer["kind"] = outer["kind"] // 2
    fine = max(step / 4, 0.002)
    nodes = np.array([kind[close], *(np.rint(np.log1p(km[name][close]) / fine) for name in _WALL)], np.int64)
    sizes = nodes.max(axis=1, initial=0) + 1
    held, index = _numbered(np.ravel_multi_index(tuple(nodes), sizes))
    bins[close], shares[close, 0] = index[:, None] + len(outer["kind"]), 1
    kind, *places = np.unravel_index(held, sizes)
    inner = {"kind": kind} | {name: np.expm1(at * fine) for name, at in zip(_WALL, places, strict=True)}
    inner["rrup_km"] = np.maximum(inner["rrup_km"], _NEAREST_KM)
    return bins, shares, {name: np.append(values, inner[name]) for name, values in outer.items()}


def deviates(model: Model, imt: str, context: Context, levels: Floats) -> Floats:
    """How many standard deviations each level is above the median, by bin, by level."""
    found = model.predict(imt, context)
    z = np.log(levels).astype(np.float32) - found.ln_median.astype(np.float32)[:, None]
    z /= np.maximum(found.sigma, 1e-6).astype(np.float32)[:, None]
    if np.isnan(z[:, 0]).any():
        raise InputError(f"{model.name} has no {imt} for some of the ruptures. Choose another model.")
    return z


def _numbered(keys: Ints) -> tuple[Ints, Ints]:
    """The distinct keys, rising, and the place of each key among them."""
    if (size := int(keys.max(initial=0)) + 1) > 20 * keys.size + 100_000:
        distinct, place = np.unique(keys, return_inverse=True)
        return distinct, place.reshape(keys.shape)
    held = np.zeros(size, bool)
    held[keys] = True
    distinct, place = np.flatnonzero(held), np.zeros(size, np.int32)
    place[distinct] = np.arange(len(distinct))
    return distinct, place.take(keys)


def _split(place: Floats) -> tuple[Ints, Floats]:
    below = np.floor(place)
    return below.astype(np.intp), place - below


def _distinct(rows: Floats) -> tuple[Floats, Ints]:
    """Runs of equal rows, which is how shapes come."""
    new = np.append(True, (rows[1:] != rows[:-1]).any(axis=1))
    return rows[new], np.cumsum(new) - 1
