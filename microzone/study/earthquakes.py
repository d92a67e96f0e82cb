"""The `[[earthquakes]]` tables: single events, for the deterministic maps and for scenarios."""

from typing import Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from microzone.errors import suggest
from microzone.sources.scaling import Scaling
from microzone.study.base import Latitude, Longitude, Settings
from microzone.study.sources import Compass, Depth, Dip, Magnitude, Place, Rake, Strike, check_order

RAKES_DEG = {"reverse": 90.0, "thrust": 90.0, "normal": -90.0, "strike-slip": 0.0}


class PlaneSettings(Settings):
    trace: tuple[Place, ...] = Field(min_length=2)
    """The top edge of the plane, as [[lon, lat], ...]."""
    dip_deg: Dip
    """The dip of the plane."""
    dip_direction: Compass | None = None
    """The side that it dips to, such as "NE". It is needed unless the plane is vertical."""
    top_km: Depth
    """The depth of the plane's top."""
    bottom_km: Depth
    """The depth of the plane's bottom."""

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.top_km >= self.bottom_km or len(set(self.trace)) < 2:
            raise ValueError("top_km must be less than bottom_km, and the trace must have a length.")
        if self.dip_deg < 90 and not self.dip_direction:
            raise ValueError('a plane that is not vertical needs a dip_direction such as "NE".')
        return self


class EarthquakeSettings(Settings):
    """Give the place of each by `lon` and `lat`, by `line`, by `area`, by `trace` or by `distance_km`."""

    id: str = Field(min_length=1, max_length=80)
    """A short name for commands, such as "kopili-7"."""
    name: str = Field(default="", max_length=200)
    """The name of the earthquake, as it should appear on the maps."""
    magnitude: Magnitude
    """The moment magnitude (Mw)."""
    lon: Longitude | None = None
    """The longitude of the epicentre."""
    lat: Latitude | None = None
    """The latitude of the epicentre."""
    line: tuple[Place, ...] = ()
    """A line, as [[lon, lat], ...]. For each cell, the earthquake is placed at the nearest point of the
    line."""
    area: tuple[Place, ...] = ()
    """A polygon, as [[lon, lat], ...]. For each cell, the earthquake is placed at the nearest point of the
    polygon."""
    trace: tuple[Place, ...] = ()
    """The top edge of a rupture plane. It needs `dip_deg`, `top_km` and `bottom_km`."""
    distance_km: float | None = Field(default=None, gt=0, le=2000)
    """For an unknown place: the hypocentre is this far from every cell."""
    depth_km: Depth | None = None
    """The depth of the hypocentre. By default, it is the middle of the plane, or 15 km if no plane is
    given."""
    region: str | None = None
    """The tectonic region, which selects the ground-motion models. By default, it is chosen by the
    earthquake's place, depth, magnitude and mechanism."""
    strike_deg: Strike | None = None
    """With an epicentre: the strike of a plane around the hypocentre. By default, distances are averaged over
    all strikes."""
    dip_deg: Dip | None = None
    """The dip. By default, it is that of the bundled source zone at that place, or a typical dip if the
    mechanism differs from the zone's."""
    dip_direction: Compass | None = None
    """The side that a `trace` dips to, such as "NE". It is needed unless the plane is vertical."""
    rake_deg: Rake | None = None
    """The rake: 0 is strike-slip, 90 is reverse and -90 is normal. By default, it is that of the bundled
    source zone at that place. If that is strike-slip and `dip_deg` is below 45, it is reverse."""
    mechanism: str | None = None
    """In place of `rake_deg`: "reverse", "normal" or "strike-slip"."""
    length_km: float | None = Field(default=None, gt=0, le=2000)
    """With `strike_deg`: the plane's length. By default, it follows from the magnitude."""
    top_km: Depth | None = None
    """The depth of the plane's top."""
    bottom_km: Depth | None = None
    """The depth of the plane's bottom."""
    other_planes: tuple[PlaneSettings, ...] = Field(default=(), max_length=200)
    """With `trace`: more planes that break in the same earthquake."""
    scaling: Scaling | None = None
    """The relation between magnitude and rupture area, or "point" for a point source. By default, it is
    chosen by the region."""
    source: str = ""
    """The reference for the earthquake's parameters."""
    assumed: str = ""
    """Which of its parameters are assumed. This is shown with the results."""

    @field_validator("mechanism")
    @classmethod
    def _known_mechanism(cls, given: str | None, info: ValidationInfo) -> str | None:
        word = "-".join((given or "").casefold().replace("_", " ").split())
        if word and word not in RAKES_DEG:
            raise ValueError(f"it is not a mechanism. {suggest(word, RAKES_DEG)}")
        if word and info.data.get("rake_deg") is not None:
            raise ValueError("the earthquake has both a mechanism and a rake. Keep one.")
        return word or None

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        if (self.lon is None) != (self.lat is None):
            raise ValueError("lon and lat go together. Give both.")
        if self.lon is not None and self.lat is not None:
            check_order((self.lon, self.lat))
        ways = [self.lon is not None or bool(self.trace), self.line, self.area, self.distance_km]
        if sum(map(bool, ways)) != 1:
            raise ValueError(
                "it must be placed in one way. Give lon and lat, line, area, trace or distance_km."
            )
        for key, least in (("line", 2), ("trace", 2), ("area", 3)):
            if 0 < len(set(getattr(self, key))) < least:
                raise ValueError(f"{key} needs at least {least} distinct points. Add some.")
        if self.distance_km and self.distance_km < self.hypocentre_km:
            raise ValueError(
                f"distance_km is to the hypocentre; it cannot be under its depth, {self.hypocentre_km:g} km."
            )
        return self

    @model_validator(mode="after")
    def _whole_plane(self) -> Self:
        if self.strike_deg is not None and (self.lon is None or self.trace):
            raise ValueError("strike_deg goes with lon and lat alone. Remove it.")
        if (self.length_km and self.strike_deg is None) or (self.dip_direction and not self.trace):
            raise ValueError(
                "length_km goes with strike_deg, and dip_direction with trace. Add or remove one."
            )
        if self.other_planes and not self.trace:
            raise ValueError("other_planes go with a first plane. Give that one as trace.")
        if self.trace and (self.dip_deg is None or (self.dip_deg < 90 and not self.dip_direction)):
            raise ValueError('a trace needs dip_deg and, unless that is 90, a dip_direction such as "NE".')
        if self.trace or self.top_km is not None or self.bottom_km is not None:
            if (
                self.top_km is None
                or self.bottom_km is None
                or not (self.trace or self.strike_deg is not None)
            ):
                raise ValueError("top_km and bottom_km go together, with a trace or a strike_deg. Give all.")
            depths_km = [self.top_km, self.bottom_km]
            depths_km += [km for plane in self.other_planes for km in (plane.top_km, plane.bottom_km)]
            if not min(depths_km) <= self.hypocentre_km <= max(depths_km) or self.top_km >= self.bottom_km:
                raise ValueError("top_km must be less than bottom_km, with depth_km between them.")
        return self

    @property
    def hypocentre_km(self) -> float:
        if self.depth_km is not None:
            return self.depth_km
        return 15.0 if self.top_km is None or self.bottom_km is None else (self.top_km + self.bottom_km) / 2
