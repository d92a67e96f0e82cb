"""The `[hazard]` table."""

from itertools import pairwise
from typing import Annotated, Any

from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, WrapValidator, field_validator

from microzone.study.base import Imt, Settings
from microzone.study.sources import Magnitude


def _one_limit(given: object, check: ValidatorFunctionWrapHandler) -> Any:
    rule = (
        "give a distance from 10 to 1,000 km, or rising magnitudes with one each, as in [[6, 200], [8, 600]]."
    )
    try:
        limit = check(given)
    except ValidationError:
        raise ValueError(rule) from None
    if isinstance(limit, tuple) and (not limit or any(a[0] >= b[0] for a, b in pairwise(limit))):
        raise ValueError(rule)
    return limit


Km = Annotated[float, Field(ge=10, le=1000)]
DistanceLimit = Annotated[Km | tuple[tuple[Magnitude, Km], ...], WrapValidator(_one_limit)]
USUAL_LIMIT = ((6.0, 200.0), (7.5, 600.0))


class Hazard(Settings):
    return_periods_yr: tuple[Annotated[float, Field(ge=10, le=100_000)], ...] = Field(
        default=(475, 2475), min_length=1, max_length=12
    )
    """The return periods to map. 475 years is a 10% chance of exceedance in 50 years, and 2475 years is a 2%
    chance."""
    imts: tuple[Imt, ...] = Field(default=("PGA", "SA(0.2)", "SA(1.0)"), max_length=20)
    """The intensity measures to map. PGA is always included."""
    india_model: bool = True
    """False leaves out the bundled model of Nath & Thingbaijam (2012), so that only `sources` count."""
    smoothed: bool = True
    """False leaves out that model's smoothed seismicity, even when it is in the data folder."""
    fault_model: bool = False
    """True models the Himalayan thrust and the Dauki and Kopili faults as faults. They replace the large
    earthquakes of the source zones around them. Many of their parameters are assumed."""
    deterministic: tuple[str, ...] = ()
    """The ids of the bundled earthquakes to use for the deterministic maps. Your own `earthquakes` and
    `sources` are used too."""
    max_distance_km: DistanceLimit = USUAL_LIMIT
    """Ruptures farther than this are left out of the probabilistic hazard. Give one distance, or a distance
    for each magnitude as [[Mw, km], ...]. 200 gives the published model. With the default, the limit for
    intraslab earthquakes is 500 km."""
    max_distance_by_region_km: dict[str, DistanceLimit] = Field(default_factory=dict, max_length=50)
    """A different `max_distance_km` for each tectonic region that is named here."""
    distant_models: bool | None = None
    """If true, ruptures beyond 200 km use ground-motion models that are valid at such distances. By default
    it is true, unless `max_distance_km` is a single distance."""
    hypocentre_limit: bool = False
    """True also leaves out ruptures whose hypocentre is beyond 1.5 times the greatest limit, as OpenQuake
    does. It never applies to faults."""
    truncation_sigma: float = Field(default=3, ge=0, le=100)
    """The scatter of shaking is cut off at this many standard deviations. 0 keeps only the median."""
    refinement: float = Field(default=1, ge=1, le=8)
    """Every spatial step of the calculation is divided by this, to check that a result has converged. The run
    time grows as its square."""
    fractiles: tuple[Annotated[float, Field(gt=0, lt=1)], ...] = Field(
        default=(0.16, 0.5, 0.84), max_length=9
    )
    """Fractiles over the ground-motion models, for the hazard curves."""
    spectrum_periods_s: tuple[Annotated[float, Field(gt=0, le=10)], ...] = Field(
        default=(0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1.0, 1.5, 2.0), max_length=40
    )
    """The periods of the uniform hazard spectrum."""
    exceedance_pga_g: float | None = Field(default=None, ge=0.001, le=5)
    """Adds a map of the chance that rock PGA exceeds this level within `exposure_yr`."""
    exposure_yr: float = Field(default=50, gt=0, le=10_000)
    """The number of years over which that chance is computed."""

    @field_validator("return_periods_yr", "fractiles", "spectrum_periods_s")
    @classmethod
    def _rising(cls, values: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(sorted(set(values)))

    @field_validator("imts")
    @classmethod
    def _pga_first(cls, imts: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(("PGA", *imts)))
