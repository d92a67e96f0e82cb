"""The `[districts]` table: a study of a whole country, of which a scenario takes the part within reach."""

from pydantic import Field

from microzone.study.base import Credited, Settings, StudyPath


class DistrictFile(Credited):
    path: StudyPath
    """The file, relative to the study. `data:` before it means the data folder."""


class Districts(Settings):
    """With this table, `layers.wards` are districts, and their ids are the census's district codes.
    `extends = "india"` sets all of it."""

    people: DistrictFile
    """The Primary Census Abstract, with the columns District, TRU, No_HH and TOT_P."""
    housing: DistrictFile
    """Census table HH-14, with a rural and an urban row for each district."""
    towns: DistrictFile | None = None
    """A table of name, lon, lat and population. A district's urban people are shared among its towns."""
    reach_km: float | None = Field(default=None, ge=10, le=800)
    """Districts within this distance of the rupture are counted. By default, it is 60 to 500 km, depending on
    the magnitude."""
