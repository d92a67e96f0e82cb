"""Themes: each turns one layer into a score from 0 to 1, on a fixed physical scale.

A scale stretched between a city's own least and greatest values would turn noise into zones.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from microzone.arrays import Floats


@dataclass(frozen=True)
class Scale:
    zero: float  # the value that scores 0
    one: float  # the value that scores 1
    log: bool = False

    def score(self, values: Floats) -> Floats:
        """Values past either end take that end's score.

        >>> Scale(0.05, 0.8, log=True).score(np.array([0, 0.2, 1.0, np.nan])).round(3)
        array([0. , 0.5, 1. , nan])
        """
        values = np.clip(values, min(self.zero, self.one), max(self.zero, self.one))
        if self.log:
            return np.log(values / self.zero) / np.log(self.one / self.zero) + 0.0
        return (values - self.zero) / (self.one - self.zero) + 0.0

    def describe(self, unit: str) -> str:
        return f"{self.zero:,g} to {self.one:,g} {unit}".strip() + (", in logs" if self.log else "")


@dataclass(frozen=True)
class ClassScores:
    scores: tuple[float, ...]  # of the classes 1, 2, ...

    def score(self, values: Floats) -> Floats:
        return np.array([np.nan, *self.scores])[np.nan_to_num(values).astype(int)]

    def describe(self, unit: str) -> str:
        return f"{len(self.scores)} classes"


@dataclass(frozen=True)
class BuiltIn:
    title: str
    layer: str
    scale: Scale
    weight: float  # our judgement
    physical: bool
    survey: str  # what would make it firmer


BUILT_IN: Mapping[str, BuiltIn] = {
    "shaking": BuiltIn(
        "Surface shaking",
        "pga_surface_475yr",
        Scale(0.05, 0.8, log=True),
        0.30,
        True,
        "boreholes or shear-wave (MASW) soundings",
    ),
    "site": BuiltIn(
        "Soft ground",
        "vs30",
        Scale(760, 150, log=True),
        0.20,
        True,
        "boreholes or shear-wave (MASW) soundings",
    ),
    "distance": BuiltIn(
        "Nearness to a source", "source_distance", Scale(100, 0), 0.05, True, "fault mapping"
    ),
    "slope": BuiltIn("Slope", "slope", Scale(0, 30), 0.05, True, "a finer elevation model"),
    "liquefaction": BuiltIn(
        "Liquefaction", "liquefaction_index", Scale(0, 15), 0.10, True, "more borehole logs with water levels"
    ),
    "filled_ground": BuiltIn(
        "Filled ground", "filled_ground", Scale(0, 100), 0.10, True, "boreholes in the former lakes"
    ),
    "population": BuiltIn(
        "Population density",
        "population_density",
        Scale(1000, 100_000, log=True),
        0.25,
        False,
        "a current count of people by ward or block",
    ),
    "construction": BuiltIn(
        "Construction",
        "construction_vulnerability",
        Scale(0.3, 0.9),
        0.15,
        False,
        "a survey of building materials by ward",
    ),
}


@dataclass(frozen=True)
class Theme:
    name: str
    title: str
    layer: str
    scale: Scale | ClassScores
    weight: float
    physical: bool
    cover_layer: str = ""  # a percentage that scales the score, where it is known
    unmapped: float | None = None  # the value taken where the layer has none

    def score(self, known: Mapping[str, Floats]) -> Floats:
        values = known[self.layer]
        score = self.scale.score(
            values if self.unmapped is None else np.nan_to_num(values, nan=self.unmapped)
        )
        return score * np.nan_to_num(known[self.cover_layer] / 100, nan=1) if self.cover_layer else score


def weighted_index(scores: Floats, weights: Floats) -> Floats:
    """Scores are themes x cells. A cell that lacks one theme has no index: unknown is not safe."""
    return weights @ scores / weights.sum()
