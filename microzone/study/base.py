"""What every table of a study file has in common."""

import os
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo

from microzone.folders import LAYERS
from microzone.imt import parse_imt
from microzone.provenance import Grade, Provenance


class Settings(BaseModel):
    """A table of the study file. The docstring under each key is its line in the manual."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class Download(type(Path())):  # type: ignore[misc]
    """A file of the data folder. Unlike a user's own file, it may well be missing."""


def _locate(path: Path, info: ValidationInfo) -> Path:
    """`data:` names a file in the data folder and `bundled:` one of ours; others are beside the study."""
    context = info.context or {}
    text = str(path).replace("\\", "/")
    if isinstance(path, Download):
        return path
    if text.startswith("data:") and "data_dir" in context:
        return Download(context["data_dir"], text.removeprefix("data:"))
    if text.startswith("bundled:"):
        return LAYERS / text.removeprefix("bundled:")
    return Path(context.get("folder", Path.cwd())) / os.path.expanduser(text)  # noqa: PTH111  ("~old.csv")


StudyPath = Annotated[Path, AfterValidator(_locate)]
Imt = Annotated[str, BeforeValidator(parse_imt)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Latitude = Annotated[float, Field(ge=-90, le=90)]


class Credited(Settings):
    """A table that brings data in, and says where they came from."""

    source: str = ""
    """Who made the data, as it should be credited."""
    licence: str = ""
    """The terms that the data come under."""
    grade: Grade | None = None
    """How directly the values are known. By default, a file counts as published and a constant as assumed."""

    def provenance(self, path: Path | None) -> Provenance:
        if path is None:
            return Provenance(self.source or "Set in the study", self.grade or "assumed", self.licence)
        return Provenance(self.source or path.name, self.grade or "published", self.licence)
