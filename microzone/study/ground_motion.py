"""The [ground_motion] table."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from microzone.study.base import Imt, Settings, StudyPath


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


class ModelChoice(Settings):
    model: str | None = None
    """A model from `microzone gmpe list`, written as "id" or "id:variant"; or "simulation:REGION"."""
    path: StudyPath | None = None
    """In place of model, a model file such as `microzone gmpe fit` writes."""
    weight: float = Field(default=1.0, gt=0, le=1)
    """Its weight in the logic tree. The weights for each tectonic region and intensity measure must add up to
    1."""
    region: Annotated[list[str], BeforeValidator(_listed)] = Field(default_factory=list)
    """The tectonic region or regions that it is used for. By default, it is used for all."""
    imts: Annotated[list[Imt], BeforeValidator(_listed)] = Field(default_factory=list)
    """The intensity measures that this weight is for. By default, it is for those that no other entry
    names."""
    only: Literal["probabilistic", "deterministic"] | None = None
    """Uses the entry only for the return-period maps ("probabilistic"), or only for DSHA and scenarios
    ("deterministic")."""
    sigma_ln: float | None = Field(default=None, ge=0.05, le=2)
    """Replaces the model's sigma. A model that has none needs it."""
    factor: float = Field(default=1.0, ge=0.1, le=10)
    """Multiplies the model's medians, to convert them to another component of motion or another reference
    rock."""
    parameters: dict[str, Any] = Field(default_factory=dict)
    """For a simulation, values in place of its region's, as in {stress_bar = 150}."""

    @model_validator(mode="after")
    def _names_one_model(self) -> Self:
        if (self.model is None) == (self.path is None):
            raise ValueError('give either model = "id" or the path of a model file.')
        if self.parameters and not (self.model or "").startswith("simulation"):
            raise ValueError('parameters belong to model = "simulation:REGION". Remove them.')
        return self


class GroundMotion(Settings):
    tree: Literal["default", "adjusted", "india", "modern"] = "default"
    """The logic tree. "default" is the published tree, and "adjusted" is the same on rock of 800 m/s. "india"
    has only Indian models, and "modern" has the NGA-West2 and BC Hydro models."""
    models: list[ModelChoice] = Field(default_factory=list, max_length=200)
    """Your own models and weights. They replace the tree's for the regions and measures that they name."""
