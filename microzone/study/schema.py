"""The study file as a whole."""

from typing import Literal, Self

from pydantic import Field, model_validator

from microzone.study.base import Settings
from microzone.study.districts import Districts
from microzone.study.earthquakes import EarthquakeSettings
from microzone.study.ground_motion import GroundMotion
from microzone.study.hazard import Hazard
from microzone.study.impact import Impact
from microzone.study.index import Index
from microzone.study.layers import Layers
from microzone.study.site import GridSettings, Site
from microzone.study.soil import Soil
from microzone.study.sources import SourceSettings

FORMAT = 1


class Study(Settings):
    format: Literal[1] = 1
    """The version of this file's layout."""
    name: str = Field(min_length=1, max_length=200)
    """The name of the city, as it should appear on the maps."""
    seed: int = Field(default=0, ge=0)
    """The seed of the random numbers. The same seed gives the same result."""
    seismic_zone: Literal["II", "III", "IV", "V"] | None = None
    """The city's zone in IS 1893:2016, for the comparison with the code."""
    grid: GridSettings = Field(default_factory=GridSettings)
    """The grid of square cells that is laid over the city."""
    layers: Layers
    """The city's data. A study needs at least [layers.wards] with a path."""
    ground_motion: GroundMotion = Field(default_factory=GroundMotion)
    """The ground-motion models and their weights."""
    hazard: Hazard = Field(default_factory=Hazard)
    """The settings of the seismic hazard on rock."""
    sources: tuple[SourceSettings, ...] = ()
    """Your own seismic sources. They add to the bundled model, unless `hazard.india_model` is false."""
    earthquakes: tuple[EarthquakeSettings, ...] = Field(default=(), max_length=200)
    """Your own earthquakes, for the deterministic maps and for scenarios."""
    site: Site = Field(default_factory=Site)
    """How the soil amplifies the shaking."""
    soil: Soil | None = None
    """Boreholes, soil units, wave propagation and liquefaction."""
    index: Index = Field(default_factory=Index)
    """The weights of the themes, and how the index is divided into zones."""
    impact: Impact = Field(default_factory=Impact)
    """How a scenario estimates its losses."""
    districts: Districts | None = None
    """The census and the towns of a whole country, for a scenario anywhere in it."""

    @model_validator(mode="after")
    def _one_census(self) -> Self:
        for name in ("population", "construction"):
            if self.districts and getattr(self.layers, name):
                raise ValueError(f"[districts] gives the people and their homes. Remove [layers.{name}].")
        return self

    @property
    def area_word(self) -> str:
        return "district" if self.districts else "ward"
