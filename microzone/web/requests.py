"""These check a request's form. Its values meet the same rules as a study file's, further in."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from microzone.commands.library import MOST_PARTS

Name = Annotated[str, Field(max_length=300)]
Role = Literal["wards", "population", "boreholes", "vs30", "construction", "facilities"]


class Form(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, strict=True)


class CityRequest(Form):
    study: Name


class ScenarioRequest(CityRequest):
    event: Name | None = None
    draft: Name | None = None  # with it, `event` names a file that was uploaded there
    magnitude: float | None = None
    lon: float | None = None
    lat: float | None = None
    depth_km: float | None = None

    @property
    def figures(self) -> dict[str, float]:
        return self.model_dump(exclude={"study", "event", "draft"}, exclude_none=True)

    @model_validator(mode="after")
    def _one_earthquake(self) -> Self:
        if len(self.figures) != (4 if self.event is None else 0):
            raise ValueError("give an event, or all of magnitude, lon, lat and depth_km")
        return self


class ZonesRequest(CityRequest):
    weights: dict[Name, float] | None = Field(default=None, max_length=40)


class WeightsRequest(CityRequest):
    weights: dict[Name, float] = Field(max_length=40)


class NewDraftRequest(Form):
    study: Name | None = None


class DraftRequest(Form):
    draft: Name


class FilesRequest(DraftRequest):
    role: Role
    names: list[Name] = Field(max_length=MOST_PARTS)


class ReadRequest(DraftRequest):
    name: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    cell_size_m: float | None = None
    seismic_zone: Literal["", "II", "III", "IV", "V"] | None = None
    chosen: dict[Role, dict[Name, Name]] = {}
