"""The `[layers]` tables: where a study's data are."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from microzone.errors import suggest
from microzone.risk.construction import CLASSES
from microzone.study.base import Credited, Settings, StudyPath

# The keys that say where a layer's values come from. A table has one of them.
ORIGINS = ("path", "constant", "terrain", "total", "shares")


def _code_as_text(value: object) -> object:
    return str(value) if isinstance(value, int) else value


NameOrCode = Annotated[str, BeforeValidator(_code_as_text)]


class FileLayer(Credited):
    path: StudyPath | None = None
    """The file, relative to the study. `data:` before it means the data folder."""
    layer: str | None = None
    """The layer of a GIS file that has several, the folder of a KML file or the variable of a NetCDF file."""
    sheet: str | None = None
    """The sheet of a workbook that has several."""
    band: int | None = Field(default=None, ge=1)
    """The band of a raster that has several."""
    crs: str | None = None
    """The coordinate system of a file that does not state its own, such as "EPSG:32645"."""
    use: bool = True
    """False leaves out a layer that would be inherited or found in the data folder."""
    otherwise: Self | None = None
    """A fallback, with the same keys as this table. It is used if this table's `data:` file has not been
    downloaded, and wherever this table's data have gaps."""

    @property
    def origins(self) -> list[str]:
        values = {key: getattr(self, key, None) for key in ORIGINS}
        return [key for key, value in values.items() if value is not None and value is not False]

    def _needs_origin(self) -> bool:
        return self.use

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if len(self.origins) > 1:
            raise ValueError(f"it has both {' and '.join(self.origins[:2])}. Keep one.")
        if not self.origins and self._needs_origin():
            keys = " or ".join(key for key in ORIGINS if key in type(self).model_fields)
            raise ValueError(f"it does not say where its data are. Add {keys}.")
        return self


class Wards(FileLayer):
    """Give polygons, or a table with `lon`, `lat` and `area_km2` from which schematic outlines are drawn. The
    columns `elongation` (length over width) and `direction_deg` (east of north) improve their shapes."""

    id: str | None = None
    """The column that holds each ward's number or code. By default, each feature is an unnumbered area."""
    name: str | None = None
    """The column that holds each ward's name."""
    near: "Wards | None" = None
    """Other wards that these must lie near. `extends` sets it, so that one city does not inherit the data of
    another by mistake."""


class JoinedLayer(FileLayer):
    id: str | None = None
    """The column that holds the ward's id. With it, the file's rows are joined to the wards."""
    boundaries: Wards | None = None
    """The areas that `id` refers to, when they are not the study's wards."""
    unmatched: Literal["refuse", "skip"] = "refuse"
    """With "skip", the run goes on, with a warning, when a ward has no row or a row has no ward."""


class ValueLayer(JoinedLayer):
    """Give a raster, polygons, points, a table joined to the wards, or a constant."""

    value: str | None = None
    """The column that holds the values. A raster needs none."""
    constant: float | None = None
    """One value for the whole city, in place of a file."""
    no_data: tuple[float, ...] = ()
    """Numbers that stand for a missing value, such as [-9999]."""


class Vs30(ValueLayer):
    """The time-averaged shear-wave velocity of the top 30 m, in m/s. Points are interpolated by kriging, with
    `otherwise` as the trend."""

    terrain: Literal["active", "stable"] | None = None
    """Estimate it from the slope of `layers.elevation`, with the table for active or for stable crust."""
    lowland_below_m: float | None = None
    """With `terrain`: ground at or below this elevation is a flood plain, where slope does not indicate the
    soil."""
    lowland_vs30: float | None = Field(default=None, ge=50, le=3600)
    """The Vs30 of that flood plain."""
    softest_within_m: float | None = Field(default=None, ge=500, le=10_000)
    """To fill shores that a raster marks as water, give the raster again under `otherwise` with this key.
    Each gap takes the lowest Vs30 of the nearest pixels within this distance."""
    sigma_ln: float | None = Field(default=None, ge=0, le=1.5)
    """The standard deviation of ln Vs30, for the sensitivity analysis. By default it is 0.15 for measured
    data, 0.25 for published data, and 0.35 for any other."""

    @model_validator(mode="after")
    def _whole_lowland(self) -> Self:
        given = (self.lowland_below_m is not None) + (self.lowland_vs30 is not None)
        if given == 1 or (given and not self.terrain):
            raise ValueError("lowland_below_m, lowland_vs30 and terrain go together. Give all three.")
        if self.softest_within_m and not self.path:
            raise ValueError("softest_within_m needs the path of a raster.")
        return self


class Slope(ValueLayer):
    """It is in degrees. By default, it is computed from `layers.elevation`."""

    terrain: bool = False
    """True computes the slope from `layers.elevation`."""


class BuiltUp(ValueLayer):
    """It is the share of the ground that is built on. People are distributed by it, and the construction
    theme is multiplied by it."""

    unit: Literal["percent", "fraction"] = "percent"
    """Whether full cover is 100 or 1."""
    classes: tuple[int, ...] = ()
    """For a raster of land-cover classes: the codes that mean built up, such as [50] in ESA WorldCover."""


class Population(JoinedLayer):
    """Give the counts as a table joined to the wards, polygons, points, or a raster of people per pixel."""

    value: str | None = None
    """The column that holds the number of people, or a sum such as "Male + Female". A raster needs none."""
    town: NameOrCode | None = None
    """The town's name or code, when the table has several. By default, it is the study's name."""
    repeated: Literal["refuse", "add"] = "refuse"
    """With "add", the rows of a ward that has several are added up."""
    total: float | None = Field(default=None, gt=0, le=2e9)
    """One count for the whole city, in place of a file."""
    households: str | None = None
    """The column that holds the number of households."""
    household_size: float = Field(default=4.5, ge=1, le=20)
    """People in a household, assumed when `households` is left out."""
    no_data: tuple[float, ...] = ()
    """Numbers that stand for a missing value, such as [-200]."""


class Elevation(FileLayer):
    """Give a raster, in metres."""

    no_data: tuple[float, ...] = ()
    """Numbers that stand for a missing value, such as [-32768]."""


class Construction(JoinedLayer):
    """Give census table HH-14, a table of class shares by ward, or building footprints."""

    district: NameOrCode | None = None
    """The district's name or code in an HH-14 table. With no `path`, the downloaded table of all districts is
    used."""
    area: Literal["urban", "rural", "total"] | None = None
    """Which row of HH-14 to use. By default it is the urban row, or the total row if `id` joins the table by
    district."""
    subdistrict: NameOrCode | None = None
    """The name or code of a tehsil in that district."""
    town: NameOrCode | None = None
    """The town's code, when the table has the wards of several towns."""
    shares: dict[str, float] | None = None
    """The percentage of homes in each class, for the whole city, in place of a file."""
    dilapidated: float = Field(default=0, ge=0, le=100)
    """With `shares`: the percentage of homes that are dilapidated."""
    material: str | None = None
    """For footprints: the column that holds the wall material or the class."""
    materials: dict[str, str] = Field(default={})
    """For footprints: the class of each of your own words, such as { kutcha = "adobe" }."""
    year: str | None = None
    """For footprints: the column that holds the year of building, or the age in years."""
    storeys: str | None = None
    """For footprints: the column that holds the number of storeys."""
    all_buildings: bool = False
    """For footprints: true if the file has every building, and not a sample. They then give the built-up
    cover, by which people are distributed."""

    def _needs_origin(self) -> bool:
        return self.use and not self.district

    @model_validator(mode="after")
    def _known_classes(self) -> Self:
        for name in (*(self.shares or ()), *self.materials.values()):
            if name not in CLASSES:
                raise ValueError(f"{name!r} is not a construction class. {suggest(name, CLASSES)}")
        if self.shares is not None:
            total = sum(self.shares.values())
            if min(self.shares.values(), default=0) < 0 or not (
                abs(total - 100) < 3 or abs(total - 1) < 0.03
            ):
                raise ValueError(f"the shares add to {total:g}; they must add to 100, with none below 0.")
        return self


class Facilities(FileLayer):
    """Give points or polygons, or a table with lon and lat."""

    name: str = "name"
    """The column that holds the name of each facility."""
    type: str = "type"
    """The column that holds the type of each facility, such as hospital, school or fire_station."""


class LandCoverLayer(FileLayer):
    """Give a raster of classes, such as ESA WorldCover. People are placed on its built-up ground."""

    built_classes: tuple[int, ...] = Field(default=(50,), min_length=1)
    """The pixel values of built-up ground."""
    water_classes: tuple[int, ...] = (80,)
    """The pixel values of open water."""


class LandmarkLayer(FileLayer):
    """Give a GIS file, a table of points with lon and lat, or a file saved from OpenStreetMap's Overpass
    service."""

    name: str | None = None
    """The column that holds the names. By default, it is found by its heading, such as name."""


class Localities(LandmarkLayer, JoinedLayer):  # type: ignore[misc]
    """Give named points or polygons. With `id`, give a table of each ward's localities, separated by
    semicolons."""


class FilledGround(ValueLayer):
    """Give their outlines; or, with `value`, the percentage of the ground that is filled."""

    partial: bool = False
    """True if only part of the city was searched. That part is taken as the convex hull of the outlines."""


class Layers(Settings):
    wards: Wards
    """The city's wards, which together form its outline."""
    population: Population | None = None
    """Where people live."""
    built_up: BuiltUp | None = None
    """Built-up cover."""
    construction: Construction | None = None
    """What the homes are made of."""
    vs30: Vs30 | None = None
    """The stiffness of the ground."""
    elevation: Elevation | None = None
    """The elevation of the ground."""
    slope: Slope | None = None
    """The slope of the ground."""
    facilities: Facilities | None = None
    """Places that matter in an emergency: hospitals, schools, fire stations and open grounds."""
    land_cover: LandCoverLayer | None = None
    """Which ground is built up, and which is water. `--fetch` downloads it."""
    water: LandmarkLayer | None = None
    """Rivers, lakes and coasts. A cell that is mostly inside a polygon of water has no people and no zone."""
    roads: LandmarkLayer | None = None
    """The main roads, which are drawn on the maps."""
    railways: LandmarkLayer | None = None
    """Railway lines and stations, which are drawn on the maps."""
    localities: Localities | None = None
    """Names of places. They are drawn on the maps, can be searched for, and are shown beside ward numbers."""
    filled_ground: FilledGround | None = None
    """Former lakes and tanks, as a theme of the index."""
    water_table: ValueLayer | None = None
    """The depth of the water table, in metres. If `rain`, `water` and `vs30` are given too, liquefaction is
    screened."""
    rain: ValueLayer | None = None
    """The mean yearly rainfall, in millimetres."""
    water_distance: ValueLayer | None = None
    """The distance in km to a river, coast or large lake. It is used if `water` has none of these."""
