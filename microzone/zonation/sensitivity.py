"""How firm the index is, when the weights and Vs30 are drawn afresh.

A place's scores are known at a few errors of Vs30, the nodes. Each draw gives every ward one of those
errors, and every theme a weight.
"""

from dataclasses import dataclass, replace

import numpy as np

from microzone.arrays import Floats, Ints

# The means of the five equally likely slices of a normal distribution, scaled to a variance of 1.
NODES = np.array([-1.478, -0.5616, 0, 0.5616, 1.478])
MIDDLE = 2


@dataclass(frozen=True, eq=False)
class Draws:
    weights: Floats  # draws x themes, each row adding to 1
    nodes: Ints  # draws x wards
    rock_shift: Floats | None = None  # draws x wards: what the error of rock hazard adds to the index

    @classmethod
    def sample(cls, weights: Floats, spread_ln: float, wards: int, count: int, seed: int) -> "Draws":
        random = np.random.default_rng(seed)
        drawn = weights * np.exp(spread_ln * random.standard_normal((count, len(weights))))
        nodes = random.integers(len(NODES), size=(count, wards), dtype=np.int8)
        return cls(drawn / drawn.sum(axis=1, keepdims=True), nodes)

    def with_rock(self, wards_km: Floats, slope_per_km: float, gains: Floats, seed: int) -> "Draws":
        """Tilts ln rock shaking across the city, anew in each draw. An error that is the same everywhere
        would change no rank. `gains` is themes x wards: the change of a score for each unit of ln shaking."""
        slopes = slope_per_km * np.random.default_rng([seed, 1]).standard_normal((len(self.weights), 2))
        tilts = slopes @ (wards_km - wards_km.mean(axis=0)).T
        return replace(self, rock_shift=tilts * (self.weights @ gains))

    def rock_alone(self, weights: Floats) -> "Draws":
        return replace(self.weights_alone().vs30_alone(weights), rock_shift=self.rock_shift)

    def weights_alone(self) -> "Draws":
        return replace(self, nodes=np.full_like(self.nodes, MIDDLE), rock_shift=None)

    def vs30_alone(self, weights: Floats) -> "Draws":
        return replace(self, weights=np.broadcast_to(weights, self.weights.shape), rock_shift=None)

    def index(self, scores: Floats, rows: Ints, ward: int) -> Floats:
        """Draws x places, for places in one ward. `rows` is nodes x themes, and says which row of `scores`
        holds each: a theme that does not move with Vs30 has one row for all its nodes."""
        mix = np.zeros((len(self.weights), len(scores)), scores.dtype)
        mix[np.arange(len(mix))[:, None], rows.take(self.nodes[:, ward], axis=0)] = self.weights
        index = mix @ scores
        if self.rock_shift is not None:
            index += self.rock_shift[:, ward, None].astype(index.dtype)
        return index

    def ward_index(self, scores: Floats) -> Floats:
        """From nodes x themes x wards to draws x wards."""
        wards = np.arange(scores.shape[2])
        index = np.array([scores[n, :, wards] @ w for w, n in zip(self.weights, self.nodes, strict=True)])
        return index if self.rock_shift is None else index + self.rock_shift


def ranks(index: Floats) -> Floats:
    """1 for the highest. Equal values share a rank, and a place with no value has none.

    >>> ranks(np.array([0.2, 0.7, np.nan, 0.7])).tolist()
    [3.0, 1.0, nan, 1.0]
    """
    falling = -np.round(index, 6)
    return np.where(np.isnan(index), np.nan, np.searchsorted(np.sort(falling), falling) + 1.0)


def rank_ranges(index: Floats) -> Floats:
    """The best and worst rank of each ward, leaving out the outer 5% of the draws at each end."""
    return np.quantile([ranks(draw) for draw in index], [0.05, 0.95], axis=0, method="nearest")


def contrast_shares(covariance: Floats, weights: Floats) -> Floats:
    """Each theme's part of the index's variance. They add to 1; one that opposes the rest is negative."""
    parts = weights * (covariance @ weights)
    return parts / parts.sum() if parts.sum() > 1e-10 else np.zeros(len(weights))
