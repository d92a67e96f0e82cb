"""The `[soil.basin]` table: waves through the basin in three dimensions."""

from pydantic import Field

from microzone.study.base import Latitude, Longitude, Settings

LOWEST_HZ, HIGHEST_HZ = 0.2, 10


class PointSource(Settings):
    """Each is a small earthquake under or beside the city. The mesh is enlarged to include it."""

    lon: Longitude
    """The longitude of the epicentre."""
    lat: Latitude
    """The latitude of the epicentre."""
    depth_km: float = Field(ge=0.2, le=30)
    """The depth of the hypocentre, which must be in the rock."""
    strike: float = Field(ge=0, le=360)
    """The strike in degrees, clockwise from north."""
    dip: float = Field(gt=0, le=90)
    """The dip in degrees."""
    rake: float = Field(ge=-180, le=180)
    """The rake in degrees."""


class BasinSettings(Settings):
    """These are the settings of `microzone basin`, which also runs without this table."""

    max_frequency_hz: float = Field(default=1, ge=LOWEST_HZ, le=HIGHEST_HZ)
    """The highest frequency to resolve. Doubling it takes over ten times as long."""
    apply_factors: bool = False
    """True makes `run` and `scenario` multiply the surface SA at resolved periods by the basin's factors."""
    surface_vs_m_s: float | None = Field(default=None, ge=80, le=700)
    """For a study with no boreholes: the Vs that you assume at the surface. It increases with depth by
    `soil.gradient_m_s_per_m`."""
    sources: tuple[PointSource, ...] = Field(default=(), max_length=20)
    """Point sources to use in place of the two vertically incident plane waves."""
    max_memory_gb: float | None = Field(default=None, gt=0)
    """A run that needs more is refused. By default, it is four fifths of this machine's memory."""
    max_hours: float = Field(default=24, gt=0)
    """Runs that may take longer than this in all are refused."""
