"""The districts within reach of an earthquake as a job, with their census and their towns."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import geopandas
import numpy as np
import shapely

from microzone.arrays import Bools, Floats
from microzone.engine.job import Job, Progress
from microzone.engine.runner import Runner
from microzone.errors import InputError
from microzone.grid.cells import Grid, utm_epsg
from microzone.grid.repair import repair
from microzone.inputs.census.housing import district_stocks
from microzone.inputs.job import job_for_wards
from microzone.inputs.layers.available import with_available_data
from microzone.inputs.layers.wards import WardMap
from microzone.provenance import Provenance
from microzone.readers.districts import (
    Outlines,
    Towns,
    district_facts,
    district_outlines,
    district_people,
    read_towns,
)
from microzone.readers.places import Bounds
from microzone.readers.table import read_table
from microzone.readers.vector import read_vector
from microzone.results.numbers import listing
from microzone.results.result import Record
from microzone.risk.towns import town_people
from microzone.sources.earth import distance_km
from microzone.sources.earthquake import Earthquake
from microzone.study.base import Download
from microzone.study.districts import Districts
from microzone.study.schema import Study

SEA = "sea"

# Below each magnitude: how far from the rupture districts are counted (km), and the cell size (m).
_REACHES = ((5.6, 60, 1000), (6.4, 110, 1500), (7.2, 200, 2500), (8.0, 350, 4000), (np.inf, 500, 5000))
_WIDEST_DEG = 22  # at its edges a UTM zone then stretches lengths by 1.5%
_OFFSHORE_DEG = 0.03  # the outlines are simplified, so a coastal town may lie this far outside its district
_MARKER_KM = 300
_FETCH = "Download it with: microzone data fetch india"


@dataclass(frozen=True, eq=False)
class DistrictData:
    outlines: Outlines  # of the whole country
    counted: Bools  # which of them are the job's wards
    counts: Floats  # people and homes x counted districts x rural and urban
    stock: Floats  # counted districts x rural and urban x the classes' shares and then the modifier
    towns: geopandas.GeoDataFrame  # name, district (its row), people and a point in the grid's CRS
    reach_km: float
    people: Provenance
    housing: Provenance

    @property
    def search_bounds(self) -> Bounds:
        """Wide enough to hold the rupture, wherever it is within reach of the districts."""
        west, south, east, north = shapely.total_bounds(self.outlines.polygons[self.counted])
        margin = self.reach_km / 100
        return west - margin, south - margin, east + margin, north + margin


def read_outlines(study: Study) -> Outlines:
    wards = study.layers.wards
    if wards.path is None or wards.id is None or wards.name is None:
        raise InputError("Districts need a path, an id and a name. Give all three.", place="layers.wards")
    vector = read_vector(_present(wards.path), kinds=["polygon"], layer=wards.layer, crs=wards.crs)
    return district_outlines(vector, wards.id, wards.name)


def open_districts(
    study: Study,
    settings: Districts,
    events: Sequence[Earthquake],
    folder: Path,
    record: Record,
    progress: Progress,
    runner: Runner,
) -> tuple[Job, DistrictData]:
    outlines = read_outlines(study)
    record.read(outlines.reading)
    reaches = [settings.reach_km or _reach(event)[0] for event in events]
    counted = np.any([_within(outlines, *each) for each in zip(events, reaches, strict=True)], axis=0)
    if "cell_size_m" not in study.grid.model_fields_set:
        grid = study.grid.model_copy(update={"cell_size_m": max(_reach(event)[1] for event in events)})
        study = study.model_copy(update={"grid": grid})
    study = with_available_data(study, folder, record)
    job = job_for_wards(study, _ward_map(study, outlines, counted), folder, record, progress, runner)
    job.city.wards.insert(2, "state", outlines.states[counted])
    counts, stock = _census(job, settings)
    towns = _towns(job, settings, outlines, counted, counts[0, :, 1])
    people, housing = (each.provenance(each.path) for each in (settings.people, settings.housing))
    return job, DistrictData(outlines, counted, counts, stock, towns, max(reaches), people, housing)


def land_beyond(lon: Floats, lat: Floats) -> np.ndarray:
    """For places outside the districts: the name of the nearest neighbouring country, or `SEA`."""
    markers = [(name, *place) for name, places in district_facts()["beyond"].items() for place in places]
    names, marker_lon, marker_lat = (np.array(column) for column in zip(*markers, strict=True))
    apart_km = distance_km(marker_lon[:, None], marker_lat[:, None], lon, lat)
    return np.where(apart_km.min(axis=0) < _MARKER_KM, names[apart_km.argmin(axis=0)], SEA).astype(object)


def _present(path: Path) -> Path:
    if isinstance(path, Download) and not path.exists():
        raise InputError(f"The data folder lacks this file. {_FETCH}", file=path)
    return path


def _reach(event: Earthquake) -> tuple[float, float]:
    return next((km, cell_m) for below, km, cell_m in _REACHES if event.magnitude < below)


def _within(outlines: Outlines, event: Earthquake, reach_km: float) -> Bools:
    if event.place is None:
        raise InputError(f"The {event.name} has no known place. Give --magnitude, --lon, --lat and --depth.")
    corners, district = shapely.get_coordinates(outlines.polygons, return_index=True)
    apart_km = np.full(len(outlines.codes), np.inf)
    np.minimum.at(apart_km, district, event.distances_km(*corners.T)["rjb_km"])
    if event.epicentre:
        apart_km[shapely.intersects_xy(outlines.polygons, *event.epicentre)] = 0
    if apart_km.min() > reach_km:
        raise InputError(
            f"No district is within {reach_km:g} km of {event.name}; the nearest, "
            f"{outlines.names[apart_km.argmin()]}, is {apart_km.min():,.0f} km away, where damage is "
            "unlikely. Check the longitude and latitude. To count farther, set reach_km under [districts] in "
            'a study that has extends = "india".'
        )
    return apart_km <= reach_km


def _ward_map(study: Study, outlines: Outlines, counted: Bools) -> WardMap:
    west, south, east, north = shapely.total_bounds(outlines.polygons[counted])
    if east - west > _WIDEST_DEG:
        raise InputError(
            f"The districts within reach span {east - west:.0f} degrees of longitude, and one map holds up "
            f"to {_WIDEST_DEG}. Run the earthquakes of each part of the country apart."
        )
    epsg = utm_epsg((west + east) / 2, (south + north) / 2)
    project = Grid(epsg, 0, 0, 1, 1, 1).from_lonlat
    polygons = shapely.transform(
        outlines.polygons[counted], lambda xy: np.column_stack(project(*xy.T)).round(3)
    )
    mended, settings = repair(shapely.normalize(polygons)), study.layers.wards
    ids, names = outlines.codes[counted].tolist(), outlines.names[counted].tolist()
    return WardMap(
        ids, names, mended.polygons, mended.outline, epsg, settings.provenance(settings.path), False
    )


def _census(job: Job, settings: Districts) -> tuple[Floats, Floats]:
    codes = list(job.city.wards["ward"])
    tables = [
        read_table(_present(each.path), expect=expected)
        for each, expected in ((settings.people, ["TOT_P", "TRU"]), (settings.housing, ["Rural/Urban"]))
    ]
    found = district_people(tables[0]), district_stocks(tables[1], codes)
    for table, by_code in zip(tables, found, strict=True):
        if missing := [
            f"{n} ({c})" for c, n in zip(codes, job.city.wards["name"], strict=True) if c not in by_code
        ]:
            raise table.error(f"It has no row for {listing(missing)}. Add those districts.")
        job.record.warn(*table.notes)
    files = {"population": settings.people, "construction": settings.housing}
    for table, (role, file) in zip(tables, files.items(), strict=True):
        job.record.read(table.reading(role))
        job.credit(role, file.provenance(file.path), file.path)
    return np.stack([found[0][code] for code in codes], axis=1), np.array([found[1][code] for code in codes])


def _towns(
    job: Job, settings: Districts, outlines: Outlines, counted: Bools, urban_people: Floats
) -> geopandas.GeoDataFrame:
    file, towns = settings.towns, Towns(np.empty(0, str), *np.empty((3, 0)))
    if file and isinstance(file.path, Download) and not file.path.exists():
        job.record.warn(f"The data folder lacks {file.path.name}, so no town is named. {_FETCH}")
    elif file:
        towns = read_towns(file.path, job.record.warnings, job.record.readings)
        job.credit("towns", file.provenance(file.path), file.path)
    (town, district), apart = shapely.STRtree(outlines.polygons).query_nearest(
        shapely.points(towns.lon, towns.lat), _OFFSHORE_DEG, return_distance=True, all_matches=False
    )
    kept = counted[district] & ((apart == 0) | (land_beyond(towns.lon[town], towns.lat[town]) == SEA))
    town, district = town[kept], (np.cumsum(counted) - 1)[district[kept]]
    town, district = (each[urban_people[district] > 0] for each in (town, district))
    townless = (urban_people > 0) & ~np.isin(np.arange(len(urban_people)), district)
    if townless.any():
        job.record.warn(
            f"No town is listed in {listing(list(job.city.wards['name'][townless]))}, so the "
            f"{urban_people[townless].sum():,.0f} urban people there are spread evenly."
        )
    columns = {
        "name": towns.names[town],
        "district": district,
        "people": town_people(district, towns.population[town], urban_people),
    }
    points = shapely.points(*job.city.grid.from_lonlat(towns.lon[town], towns.lat[town]))
    return geopandas.GeoDataFrame(columns, geometry=points, crs=job.city.grid.crs)
