"""The `[impact]` table: how a scenario counts its losses, and the norms of relief."""

from typing import Literal

from pydantic import Field

from microzone.risk.skill import BUILDINGS_SIGMA, LETHALITY
from microzone.study.base import Settings


class Relief(Settings):
    """The rates of the State Disaster Response Fund (SDRF) are those of the Ministry of Home Affairs for
    2022-23 to 2025-26. The Sphere standards are those of the Sphere Handbook."""

    sheltered_share: float = Field(default=1, ge=0, le=1)
    """The share of the displaced who need shelter, water, food and toilets. The default assumes that all
    do."""
    shelter_m2: float = Field(default=3.5, ge=0, le=100)
    """The covered area for one person. The default is from NDMA's Minimum Standards of Relief, and was not
    checked against their text."""
    water_litres: float = Field(default=15, ge=0, le=1000)
    """Water for one person a day, to drink, cook and wash. The default is the Sphere standard."""
    food_kcal: float = Field(default=2100, ge=0, le=10_000)
    """Food for one person a day. The default is the Sphere standard."""
    food_kcal_per_kg: float = Field(default=3500, ge=100, le=9000)
    """The energy in a kilogram of dry rations. The default is an assumption."""
    people_per_toilet: float = Field(default=20, ge=1, le=1000)
    """People who share one toilet. The default is the Sphere standard."""
    death_inr: float = Field(default=400_000, ge=0, le=1e9)
    """Rupees paid for each death. The default is the SDRF rate."""
    long_stay_inr: float = Field(default=16_000, ge=0, le=1e9)
    """Rupees for over a week in hospital, counted for each critical injury. The default is the SDRF rate."""
    short_stay_inr: float = Field(default=5_400, ge=0, le=1e9)
    """Rupees for under a week in hospital, counted for each serious injury. The default is the SDRF rate."""
    house_inr: float = Field(default=120_000, ge=0, le=1e9)
    """Rupees for a destroyed home. The default is the SDRF rate for the plains, taken from a news report. In
    the hills it is 130000."""
    belongings_inr: float = Field(default=5_000, ge=0, le=1e9)
    """Rupees for the clothing and utensils of a destroyed home. The default is the SDRF rate."""


class Impact(Settings):
    growth: float = Field(default=1, ge=0.1, le=10)
    """Multiplies people and homes, to bring a census up to date. The bundled counts are of 2011."""
    intensity: Literal["combined", "ground-motion", "szeliga"] = "combined"
    """The intensity from which losses are computed. "ground-motion" comes from the surface PGV, "szeliga"
    comes from the Indian intensity equation, and "combined" is their mean."""
    indoors_night: float = Field(default=0.95, ge=0, le=1)
    """The share of people who are indoors at night. The default is an assumption."""
    indoors_day: float = Field(default=0.6, ge=0, le=1)
    """The share of people who are indoors by day. The default is an assumption."""
    lethality: float = Field(default=LETHALITY, ge=0.1, le=3.5)
    """Multiplies the Hazus death rates. The default is fitted to the death tolls of real earthquakes."""
    injuries_per_death: float | None = Field(default=None, ge=0, le=100)
    """People injured for each one killed. By default, injuries follow the damage grades."""
    samples: int = Field(default=500, ge=0, le=10_000)
    """The number of random outcomes from which the ranges are computed; at least 100 are used. Zero gives the
    estimate with no range."""
    buildings_sigma: float = Field(default=BUILDINGS_SIGMA, ge=0, le=1.5)
    """The uncertainty of the buildings' strength, as a standard deviation in units of intensity. The default
    is fitted to real earthquakes."""
    correlation_km: float = Field(default=25, gt=0, le=200)
    """The distance at which the correlation of shaking within one earthquake has fallen to 5%. The default is
    an assumption."""
    relief_reach_km: float = Field(default=2, gt=0, le=50)
    """How far displaced people can be expected to go to a relief camp. The default is an assumption."""
    camp_types: dict[str, bool] = Field(default={})
    """Adds to or changes the types of facility that can host a relief camp, such as { temple = true }."""
    relief: Relief = Field(default_factory=Relief)
    """The norms for the needs of the displaced, and the rates of relief."""
