"""The `[[sources]]` tables: a study's own seismic sources."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from microzone.sources.scaling import Scaling
from microzone.study.base import Credited, Latitude, Longitude, Settings, StudyPath

COMPASS = {name: 45.0 * turn for turn, name in enumerate(("N", "NE", "E", "SE", "S", "SW", "W", "NW"))}


def _compass(text: object) -> object:
    letters = str(text).upper()
    for word in ("NORTH", "SOUTH", "EAST", "WEST"):
        letters = letters.replace(word, word[0])
    return letters.replace("-", "").replace(" ", "")


def check_order(place: tuple[float, float]) -> tuple[float, float]:
    if 5 < place[0] < 40 and 67 < place[1] < 100:
        raise ValueError(f"{list(place)} looks swapped, for in India longitude is 68 to 98. Put it first.")
    return place


Place = Annotated[tuple[Longitude, Latitude], AfterValidator(check_order)]
Magnitude = Annotated[float, Field(ge=3, le=10)]
Depth = Annotated[float, Field(ge=0, le=700)]
Strike = Annotated[float, Field(ge=0, le=360)]
Dip = Annotated[float, Field(ge=1, le=90)]
Rake = Annotated[float, Field(ge=-180, le=360)]
Weight = Annotated[float, Field(gt=0, le=1)]
Rate = Annotated[float, Field(ge=0, le=1e5)]
Compass = Annotated[Literal["N", "NE", "E", "SE", "S", "SW", "W", "NW"], BeforeValidator(_compass)]


class NodalPlane(Settings):
    strike_deg: Strike
    """The strike, clockwise from north. The plane dips to the right of this direction."""
    dip_deg: Dip
    """The dip, measured down from the horizontal."""
    rake_deg: Rake
    """The rake: 0 is strike-slip, 90 is reverse and -90 is normal."""
    weight: Weight = 1
    """The share of the source's earthquakes that have this mechanism."""


class SourceSettings(Credited):
    """Each table is one source, or a file of them. In a file, a column that has the name of a key overrides
    that key."""

    name: str = Field(default="", max_length=200)
    """The name of the source, as it should appear in tables."""
    kind: Literal["point", "line", "area", "fault", "grid"] | None = None
    """The shape of the source. Epicentres lie along a "line", and whole ruptures lie on a "fault". Lines in a
    file are faults by default."""
    coordinates: tuple[Place, ...] = ()
    """The point, the corners or the top edge of the fault, as [[lon, lat], ...]."""
    path: StudyPath | None = None
    """In place of `coordinates`: a GIS layer, a table with lon and lat, or an NRML source model."""
    layer: str | None = None
    """The layer of a GeoPackage or the sheet of a workbook, when it has several."""
    crs: str | None = None
    """The coordinate system of a file that does not state its own."""
    cell_deg: float = Field(default=0, ge=0, le=1)
    """For a grid: the spacing of its points. The file gives each point's `annual_rate`."""
    region: str | None = None
    """The tectonic region, which selects the ground-motion models. By default, it is that of the bundled
    source zone at that place."""
    weight: Weight = 1
    """Multiplies the rates, for a source that is one of several alternatives."""
    recurrence: Literal["exponential", "characteristic", "single", "table"] = "exponential"
    """The magnitude-frequency distribution. "exponential" is truncated Gutenberg-Richter, and
    "characteristic" is Youngs & Coppersmith (1985). "single" has only `m_max`, and "table" has the
    `magnitudes` that you list."""
    a: float | None = Field(default=None, ge=-5, le=12)
    """The Gutenberg-Richter a-value: the whole source has 10^(a - b M) earthquakes a year of magnitude M or
    more."""
    annual_rate: Rate | None = None
    """In place of `a`: the number of earthquakes a year of magnitude `m_min` or more."""
    slip_rate_mm_yr: float | None = Field(default=None, gt=0, le=200)
    """In place of `a`, for a fault: its slip rate. The earthquake rates are set to release the seismic moment
    of this slip."""
    b: float | None = Field(default=None, ge=0.2, le=2.5)
    """The Gutenberg-Richter b-value."""
    m_min: Magnitude = 4.5
    """The smallest moment magnitude (Mw) that is counted."""
    m_max: Magnitude | None = None
    """The largest moment magnitude (Mw)."""
    magnitudes: tuple[Magnitude, ...] = Field(default=(), max_length=1000)
    """For recurrence = "table": the magnitudes (Mw)."""
    annual_rates: tuple[Rate, ...] = ()
    """For recurrence = "table": the number of earthquakes a year of each magnitude. The rates are not
    cumulative."""
    strike_deg: Strike | None = None
    """The strike of the ruptures of a point, line, area or grid. By default, the earthquakes are shared among
    four strikes."""
    dip_deg: Dip | None = None
    """The dip. A fault needs it. For other sources, the default is that of the bundled source zone at that
    place."""
    dip_direction: Compass | None = None
    """The side that a fault dips to, such as "NE". It is needed unless the fault is vertical."""
    rake_deg: Rake | None = None
    """The rake: 0 is strike-slip, 90 is reverse and -90 is normal. By default, it is that of the bundled
    source zone at that place."""
    planes: tuple[NodalPlane, ...] = Field(default=(), max_length=24)
    """Several mechanisms, in place of the one strike, dip and rake."""
    depth_km: Depth | None = None
    """The depth of the hypocentres. By default, it is halfway between `top_km` and `bottom_km`."""
    depths_km: tuple[tuple[Depth, Weight], ...] = Field(default=(), max_length=24)
    """Several depths, as [[km, weight], ...]."""
    top_km: Depth = 0
    """Ruptures stay below this depth."""
    bottom_km: Depth = 25
    """Ruptures stay above this depth."""
    scaling: Scaling | None = None
    """The relation between magnitude and rupture area. By default, it is Strasser's for subduction, and Wells
    & Coppersmith's elsewhere."""
    aspect_ratio: float = Field(default=2, ge=0.2, le=20)
    """A rupture's length divided by its width."""

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if bool(self.coordinates) == bool(self.path):
            raise ValueError("it must say where it is in one way. Give coordinates or path.")
        if self.coordinates:
            self._check_place()
            self._check_depths()
            self._check_recurrence()
        return self

    def _check_place(self) -> None:
        if self.kind is None:
            raise ValueError('it has no kind. Add kind = "point", "line", "area" or "fault".')
        least, given = {"line": 2, "fault": 2, "area": 3}.get(self.kind, 1), len(set(self.coordinates))
        if given < least or (self.kind == "point" and given > 1):
            raise ValueError(f"it has {given} distinct coordinates; a {self.kind} needs {least}. Check them.")
        if self.kind == "fault":
            if self.dip_deg is None or (self.dip_deg < 90 and not self.dip_direction):
                raise ValueError(
                    'a fault needs dip_deg and, unless that is 90, a dip_direction such as "NE".'
                )
            for key in ("strike_deg", "planes", "depth_km", "depths_km"):
                if getattr(self, key) not in (None, ()):
                    raise ValueError(f"ruptures float on a fault, so {key} has no meaning there. Remove it.")
        elif self.slip_rate_mm_yr or self.dip_direction:
            raise ValueError('slip_rate_mm_yr and dip_direction are for kind = "fault". Remove them.')
        if self.planes and (self.strike_deg, self.dip_deg, self.rake_deg) != (None, None, None):
            raise ValueError("it has planes and also a strike, dip or rake. Keep one way.")

    def _check_depths(self) -> None:
        if self.top_km >= self.bottom_km:
            raise ValueError(
                f"top_km is {self.top_km:g}; it must be less than bottom_km, {self.bottom_km:g}."
            )
        if self.depths_km and self.depth_km is not None:
            raise ValueError("it has both depth_km and depths_km. Keep one.")
        for depth in (self.depth_km, *(km for km, _ in self.depths_km)):
            if depth is not None and not self.top_km <= depth <= self.bottom_km:
                layer = f"top_km ({self.top_km:g}) and bottom_km ({self.bottom_km:g})"
                raise ValueError(f"a depth is {depth:g} km; it must lie between {layer}. Widen them.")
        for key, weights in (
            ("planes", [p.weight for p in self.planes]),
            ("depths_km", [w for _, w in self.depths_km]),
        ):
            if weights and abs(sum(weights) - 1) > 0.011:
                raise ValueError(f"the weights of {key} add to {sum(weights):g}; they must add to 1.")

    def _check_recurrence(self) -> None:
        sizes = [key for key in ("a", "annual_rate", "slip_rate_mm_yr") if getattr(self, key) is not None]
        if self.recurrence == "table":
            if sizes or not any(self.annual_rates) or len(self.magnitudes) != len(self.annual_rates):
                raise ValueError("a table needs as many annual_rates as magnitudes, and no other rate.")
            return
        if self.magnitudes or self.annual_rates:
            raise ValueError('magnitudes and annual_rates need recurrence = "table". Add it.')
        if len(sizes) != 1 or (sizes == ["a"] and self.recurrence != "exponential"):
            choices = ("a, " if self.recurrence == "exponential" else "") + "annual_rate or slip_rate_mm_yr"
            raise ValueError(f"it must say how active it is in one way. Give {choices}.")
        if self.m_max is None or (self.b is None and self.recurrence != "single"):
            raise ValueError(f"it has no {'m_max' if self.m_max is None else 'b'}. Add it.")
        if self.m_max <= self.m_min and self.recurrence != "single":
            raise ValueError(f"m_max is {self.m_max:g}; it must be above m_min, {self.m_min:g}.")
