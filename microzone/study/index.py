"""The `[index]` tables: themes, weights, zones and the sensitivity study."""

import re
from fractions import Fraction
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from microzone.errors import suggest
from microzone.study.base import Settings
from microzone.study.layers import ValueLayer
from microzone.zonation.themes import BUILT_IN

Weight = Annotated[float, Field(ge=0, le=1e6)]
Score = Annotated[float, Field(ge=0, le=1)]


def _fraction(value: object) -> object:
    if not isinstance(value, str):
        return value
    try:
        return float(Fraction(value.replace(" ", "")))
    except (ValueError, ZeroDivisionError):
        raise ValueError('it must be a number, or a fraction in quotes such as "1/3".') from None


Judgement = Annotated[float, BeforeValidator(_fraction), Field(ge=0.11, le=9)]


class ThemeSettings(ValueLayer):
    """Each table changes a built-in theme, or adds a theme of your own with its data."""

    constant: float | str | None = None  # type: ignore[assignment]
    """One value or class for the whole city. Under `otherwise`, it fills the gaps."""
    raster: str | None = None
    """A raster of this run to score in place of a file, such as "sa1p0_surface_475yr"."""
    title: str | None = Field(default=None, max_length=80)
    """The theme's name on the maps and in the report."""
    unit: str = Field(default="", max_length=20)
    """The unit of the theme's values."""
    weight: Weight | None = None
    """The theme's weight, relative to the default weights of the other themes. Zero leaves it out."""
    scale: tuple[float, float] | None = None
    """The values that score 0 and 1. Put the larger first if small values are worse."""
    log: bool | None = None
    """True makes the scale logarithmic."""
    scores: dict[str, Score] | None = Field(default=None, min_length=1, max_length=100)
    """For classes, in place of `scale`: the score of each class, such as { alluvium = 1, gneiss = 0 }."""
    physical: bool | None = None
    """True if the theme describes the ground, so that it is part of `ground_index` too. For your own themes,
    it is true by default."""

    def _needs_origin(self) -> bool:
        return False

    @model_validator(mode="after")
    def _usable_scale(self) -> Self:
        if self.scale and self.scores:
            raise ValueError("it has both scale and scores. Keep scale for numbers, or scores for classes.")
        if self.raster and self.origins:
            raise ValueError(f"it has both raster and {self.origins[0]}. Keep one.")
        if self.scale and self.scale[0] == self.scale[1]:
            raise ValueError("the two ends of scale are equal. Give the values that score 0 and 1.")
        return self


class Pairwise(Settings):
    """The weights are found by the analytic hierarchy process (Saaty 1980)."""

    themes: list[str] = Field(min_length=2, max_length=15)
    """The themes, in the order of the matrix's rows and columns."""
    matrix: list[list[Judgement]]
    """How many times more the row's theme matters than the column's, from "1/9" to 9."""

    @model_validator(mode="after")
    def _reciprocal(self) -> Self:
        size, matrix = len(self.themes), self.matrix
        if len(matrix) != size or any(len(row) != size for row in matrix):
            raise ValueError(f"there are {size} themes, so matrix needs {size} rows of {size} numbers.")
        for i, first in enumerate(self.themes):
            for j, second in enumerate(self.themes[i:], i):
                if abs(matrix[i][j] * matrix[j][i] - 1) > 0.05:
                    raise ValueError(
                        f"{first} against {second} is {matrix[i][j]:.3g}, and the reverse is "
                        f"{matrix[j][i]:.3g}. Each must be 1 over the other, and the diagonal 1."
                    )
        return self


class Zones(Settings):
    method: Literal["natural", "quantile", "equal", "fixed"] = "natural"
    """Natural breaks, zones of equal area, equal steps of the index, or the `limits` given."""
    count: int = Field(default=5, ge=1, le=5)
    """The largest number of zones. An index that varies little gets fewer."""
    limits: list[Score] = Field(default=[], max_length=4)
    """For "fixed": the values of the index that separate the zones, in increasing order."""
    min_area_km2: float = Field(default=0, ge=0, le=1000)
    """A patch smaller than this joins its largest neighbour."""

    @model_validator(mode="before")
    @classmethod
    def _limits_mean_fixed(cls, table: object) -> object:
        return {"method": "fixed", **table} if isinstance(table, dict) and table.get("limits") else table

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if (self.method == "fixed") != bool(self.limits):
            raise ValueError('method = "fixed" and limits go together. Give both, or neither.')
        if any(low >= high for low, high in pairwise(self.limits)):
            raise ValueError(f"limits are {self.limits}; each must be above the one before.")
        return self


class Sensitivity(Settings):
    samples: int = Field(default=200, ge=0, le=5000)
    """The number of random samples of the weights, Vs30 and rock hazard. Zero leaves out the sensitivity
    analysis."""
    weight_spread: float = Field(default=0.3, ge=0, le=2)
    """The standard deviation of each weight's logarithm. The default is an assumption."""
    rock_slope_per_km: float = Field(default=0.0035, ge=0, le=0.1)
    """The uncertainty of the gradient of ln rock shaking across the city, per km. The default is measured on
    large towns."""


class NextSurvey(Settings):
    boreholes: int = Field(default=20, ge=0, le=300)
    """How many places to propose for boreholes or soundings. Zero leaves the plan out."""


class Index(Settings):
    weights: dict[str, Weight] | None = None
    """The themes to use, each with its weight. They are scaled to add to 1."""
    rank: list[str] | None = Field(default=None, min_length=1)
    """In place of `weights`: the themes to use, the most important first."""
    pairwise: Pairwise | None = None
    """In place of `weights`: the themes to use, compared two at a time."""
    themes: dict[str, ThemeSettings] = Field(default={}, max_length=30)
    """The settings of each theme, under its name. The built-in themes are shaking, site, distance, slope,
    liquefaction, filled_ground, population and construction."""
    zones: Zones = Field(default_factory=Zones)
    """How the index is divided into zones."""
    sensitivity: Sensitivity = Field(default_factory=Sensitivity)
    """The sensitivity analysis, which tests how reliable the zones and ranks are."""
    survey: NextSurvey = Field(default_factory=NextSurvey)
    """The plan for the next survey."""

    @property
    def chosen(self) -> list[str] | None:
        """The themes that `weights`, `rank` or `pairwise` names, when one of them is given."""
        names = self.pairwise.themes if self.pairwise else self.rank or self.weights
        return None if names is None else list(names)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        ways = [key for key in ("weights", "rank", "pairwise") if getattr(self, key) is not None]
        if len(ways) > 1:
            raise ValueError(f"it has both {ways[0]} and {ways[1]}. Keep one.")
        known, chosen = [*BUILT_IN, *self.themes], self.chosen or []
        for name in chosen:
            if name not in known:
                raise ValueError(f"{ways[0]} names {name!r}, which is not a theme. {suggest(name, known)}")
            if chosen.count(name) > 1:
                raise ValueError(f"{ways[0]} names {name!r} twice. Keep one.")
        if self.weights is not None and not any(self.weights.values()):
            raise ValueError("every weight is 0. Give at least one theme a weight.")
        for name, theme in self.themes.items():
            if ways and theme.weight is not None:
                raise ValueError(f"themes.{name} has a weight, but {ways[0]} sets them all. Remove one.")
            _check_theme(name, theme, weighted=bool(ways))
        return self


def _check_theme(name: str, theme: ThemeSettings, weighted: bool) -> None:
    built_in, has_data = BUILT_IN.get(name), bool(theme.origins or theme.raster)
    if not re.fullmatch("[a-z][a-z0-9_]{0,39}", name):
        raise ValueError(f"{name!r} cannot name a theme's file. Use small letters, digits and _.")
    if not built_in and not has_data:
        raise ValueError(f"themes.{name} is not built in and has no path. {suggest(name, BUILT_IN)}")
    if has_data and not (theme.scale or theme.scores):
        raise ValueError(f"themes.{name} needs a scale for numbers, such as [0, 10], or scores for classes.")
    if theme.scores and not theme.path:
        raise ValueError(f"themes.{name} has scores, which are for the classes of a file. Add its path.")
    if not built_in and not weighted and theme.weight is None:
        raise ValueError(f"themes.{name} needs a weight, such as weight = 0.1.")
    in_logs = theme.log if theme.log is not None else built_in and not has_data and built_in.scale.log
    ends = theme.scale or (built_in and (built_in.scale.zero, built_in.scale.one))
    if in_logs and ends and min(ends) <= 0:
        raise ValueError(f"themes.{name} is scored in logarithms, so both ends of scale must be above 0.")
