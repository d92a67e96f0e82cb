"""Words, tables and charts as data, so that one writer draws them all."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

# Okabe and Ito's colours, then three of Tol's: all told apart by colour-blind readers.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#332288", "#999933", "#882255")


@dataclass(frozen=True, eq=False)
class ResultTable:
    columns: Sequence[str]
    rows: Sequence[Sequence[str | float | int | None]]
    caption: str = ""


@dataclass(frozen=True, eq=False)
class Series:
    """A "band" fills from `y` to `y_upper`. "bars" take numbers or names as `x`, and several stack."""

    x: ArrayLike
    y: ArrayLike
    label: str = ""
    mark: Literal["line", "dashed", "faint", "steps", "points", "bars", "band"] = "line"
    y_upper: ArrayLike | None = None
    colour: int | None = None  # a place in the palette, for series that belong together; -1 is black


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    x_log: bool = False
    y_log: bool = False
    y_down: bool = False  # for depth
    x_limits: tuple[float, float] | None = None
    y_limits: tuple[float, float] | None = None
    x_marks: Sequence[tuple[float, str]] = ()  # labelled guide lines
    y_marks: Sequence[tuple[float, str]] = ()


@dataclass(frozen=True, eq=False)
class LogDrawing:
    """A borehole's layers from the surface down."""

    name: str
    bottom_m: Sequence[float]
    soils: Sequence[str]
    tests: Sequence[tuple[float, str]]  # the depth of each, and its result
    water_table_m: float
    note: str


@dataclass(frozen=True, eq=False)
class Section:
    """A part of the report. Neighbouring charts are set side by side."""

    title: str
    content: Sequence[str | ResultTable | Chart | LogDrawing]


@dataclass(frozen=True, eq=False)
class Panels:
    """Charts that are saved as one picture."""

    charts: Sequence[Chart]
    columns: int | None = None
    one_legend: bool = False  # the first chart's serves for all, and stands below them
