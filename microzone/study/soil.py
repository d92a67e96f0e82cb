"""The `[soil]` tables: boreholes, soil units, wave propagation and liquefaction."""

from typing import Literal, Self

from pydantic import Field, model_validator

from microzone.errors import suggest
from microzone.site.correlations import CORRELATIONS, DEFAULT_CORRELATION, Correlation
from microzone.site.soils import KINDS
from microzone.study.base import Credited, Settings, StudyPath
from microzone.study.basin import BasinSettings
from microzone.study.layers import ValueLayer


class Boreholes(Credited):
    """Give SPT logs or shear-wave profiles, in tables, workbooks or AGS files."""

    path: StudyPath
    """The file, with a row for each layer or each test."""
    sheet: str | None = None
    """The one sheet of a workbook to read. By default, every sheet is read."""
    more: tuple[StudyPath, ...] = Field(default=(), max_length=2000)
    """Other files of the same survey, such as more logs, the boreholes' coordinates or laboratory results."""
    columns: dict[str, str] = Field(default_factory=dict)
    """The heading of any column that is not recognised, such as { spt_n = "Count" }."""
    crs: str | None = None
    """The coordinate system of eastings and northings. By default, the city's UTM zone is assumed."""


class ResonanceFile(Credited):
    """They are peaks of the H/V spectral ratio (HVSR), and give the depth to rock under logs that do not
    reach it."""

    path: StudyPath
    """A table with `lon`, `lat`, and `frequency_hz` or `period_s`."""
    sheet: str | None = None
    """The sheet of a workbook that has several."""
    reach_m: float = Field(default=500, ge=1, le=50_000)
    """A log takes the peaks within this distance. The default is an assumption."""


class Units(ValueLayer):
    """Give polygons or a raster. `value` is the column that holds the name of each polygon's unit."""

    logs: StudyPath | None = None
    """A typical log for each unit: a table like that of the boreholes, with `unit` for the name."""

    @model_validator(mode="after")
    def _is_one_map(self) -> Self:
        if self.path is None or self.otherwise:
            raise ValueError("soil units come from one map. Give its path, and no constant or otherwise.")
        return self


class OwnCorrelation(Settings):
    """It is your own relation Vs = a N^b, in m/s."""

    a: float = Field(ge=20, le=300)
    """The Vs of soil with a blow count of 1."""
    b: float = Field(ge=0.1, le=0.8)
    """The power of the blow count."""


class WaveSettings(Settings):
    """With this table, a site response analysis of each soil column replaces the factors of
    `site.amplification`."""

    method: Literal["equivalent-linear", "linear", "nonlinear"] = "equivalent-linear"
    """The method of site response analysis. The nonlinear method works in the time domain."""
    past_limit: Literal["higher", "equivalent-linear"] = "higher"
    """What to do where equivalent-linear strain exceeds 0.4%. "higher" also uses the nonlinear method, and
    maps the higher shaking. "equivalent-linear" keeps that method's result."""
    motion: Literal["rvt", "time-series"] = "rvt"
    """What is fitted to the rock spectrum: a Fourier spectrum (random vibration theory) or a time series."""
    records: tuple[StudyPath, ...] = Field(default=(), max_length=20)
    """Accelerograms to use in place of a fitted motion. Each is scaled to the rock's PGA."""
    columns: Literal["boreholes", "units"] | None = None
    """Which soil columns to analyse: each borehole, with interpolation between them, or each unit's typical
    log. By default, it is the boreholes if there are any."""
    duration_s: float | None = Field(default=None, ge=1, le=200)
    """How long a fitted motion lasts. By default, it follows from the magnitude."""
    strain_ratio: float = Field(default=0.65, ge=0.1, le=1)
    """The ratio of the effective strain to the peak strain."""


class Screening(Settings):
    """It uses the model of Zhu and others (2017), which gives only a rough estimate."""

    water_distance: ValueLayer
    """Kilometres to the nearest river or coast; or, with no `value`, a GIS file of those waters."""
    water_table: ValueLayer
    """The depth of the water table, in metres."""
    rain: ValueLayer
    """The mean yearly rainfall, in millimetres."""


class Soil(Settings):
    boreholes: Boreholes | None = None
    """Borehole logs, from which Vs30 and liquefaction are computed."""
    units: Units | None = None
    """Mapped soil units. They guide the interpolation between boreholes, or are used where there are none."""
    resonances: ResonanceFile | None = None
    """Measured resonance frequencies."""
    rock_depth: ValueLayer | None = None
    """A map of the depth to rock, in metres. It is used for logs that do not reach rock and have no resonance
    measured near them."""
    descriptions: dict[str, str] = Field(default_factory=dict)
    """The soil that a log's description stands for, such as { "Kankar" = "clay" }. `check` lists them."""
    strength: bool = True
    """If true, the modulus reduction curves are adjusted to match the soil's shear strength at large
    strain."""
    correlation: str = DEFAULT_CORRELATION
    """The published relation that gives Vs from the blow count. docs/soil.md lists them."""
    own_correlation: OwnCorrelation | None = None
    """In place of `correlation`, such as { a = 90, b = 0.33 }."""
    curves: StudyPath | None = None
    """A table of your own modulus and damping curves, which a log's `curve` column names."""
    water_table_m: float | None = Field(default=None, ge=0, le=150)
    """The depth of the water table, for logs that do not give it. By default, the water is taken to be at the
    surface."""
    rock_depth_m: float | None = Field(default=None, ge=1, le=2000)
    """The depth to rock of 760 m/s, for logs that neither reach rock nor give its depth."""
    gradient_m_s_per_m: float = Field(default=2, ge=0.5, le=100)
    """How fast Vs rises with depth under a log that ends in soil. The default is an assumption."""
    liquefaction: Literal["boulanger-idriss-2014", "youd-2001", "none"] = "boulanger-idriss-2014"
    """The procedure by which liquefaction is assessed."""
    hammer_energy_pct: float = Field(default=60, ge=30, le=100)
    """The share of the SPT hammer's energy that reaches the rods. The default is an assumption."""
    reach_m: float = Field(default=2000, ge=10, le=50_000)
    """Cells farther than this from any borehole are reported, and get no liquefaction index from one."""
    waves: WaveSettings | None = None
    """One-dimensional site response."""
    basin: BasinSettings = Field(default_factory=BasinSettings)
    """Waves through the basin in three dimensions."""
    screening: Screening | None = None
    """The screening of liquefaction, for places with no logs."""

    @property
    def vs_from_n(self) -> Correlation:
        if own := self.own_correlation:
            return Correlation(own.a, own.b, "the study's own correlation")
        return CORRELATIONS[self.correlation]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.correlation not in CORRELATIONS:
            raise ValueError(
                f"correlation is {self.correlation!r}. {suggest(self.correlation, CORRELATIONS)}"
            )
        for text, kind in self.descriptions.items():
            if kind not in KINDS:
                raise ValueError(f"descriptions gives {text!r} the soil {kind!r}. {suggest(kind, KINDS)}")
        has_logs = {"boreholes": self.boreholes is not None, "units": bool(self.units and self.units.logs)}
        needs_none = self.screening or self.basin.surface_vs_m_s
        if not any(has_logs.values()) and (self.waves or self.units or not needs_none):
            if (self.resonances or self.rock_depth) and not (self.waves or self.units):
                raise ValueError(
                    "it has no logs. Add [soil.boreholes]; or, for `microzone basin` alone, assume the soil "
                    "with soil.basin.surface_vs_m_s."
                )
            raise ValueError("it has no logs. Add [soil.boreholes], or [soil.units] with logs.")
        if self.waves and self.waves.columns and not has_logs[self.waves.columns]:
            raise ValueError(
                f"waves.columns is {self.waves.columns!r}, but there are no such logs. Add them."
            )
        return self
