"""A study that the page has open: the command line's own steps, with the city kept ready between requests."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import geopandas

from microzone.commands.run import CityHazard, assess_city
from microzone.commands.scenario import one_scenario
from microzone.engine.job import Job
from microzone.errors import InputError, suggest
from microzone.folders import WORKFLOWS
from microzone.inputs.districts import read_outlines
from microzone.inputs.events import FARTHEST_KM, EventScope, choose_event, distance_km
from microzone.inputs.job import open_job
from microzone.inputs.rock.earthquakes import known_earthquakes, make_earthquake
from microzone.outputs.webmap.data import country_data, outline_data
from microzone.readers.places import INDIA_BOUNDS
from microzone.readers.text import AnyPath
from microzone.reporting.scenario.result import scenario_result
from microzone.results.result import MapResult
from microzone.sources.earthquake import Earthquake
from microzone.stages.scenario.impact import ExposedCity, exposed_city
from microzone.study.load import load_study
from microzone.web.tasks import progress

# A listed earthquake's id, the figures of one, or a file that was dropped on the page.
Asked = str | Mapping[str, float] | Path


class OpenStudy:
    """Each part is made when the page first needs it, and again if the cache has lost its files."""

    def __init__(self, path: Path, data_dir: AnyPath | None) -> None:
        self.path, self.data_dir, self._changed = path, data_dir, path.stat().st_mtime_ns
        self.study = load_study(path, data_dir)
        self._exposed: ExposedCity | None = None
        self._hazard: CityHazard | None = None

    @property
    def is_current(self) -> bool:
        return self.path.is_file() and self.path.stat().st_mtime_ns == self._changed

    @property
    def is_bundled(self) -> bool:
        return self.path.parent == WORKFLOWS

    @cached_property
    def job(self) -> Job:
        return open_job(self.study, self.data_dir, progress)

    def describe(self) -> dict[str, Any]:
        """Its outline, and the earthquakes that can be replayed there, nearest first."""
        if self.study.districts:
            return self._country()
        job, events = self.job, []
        own = {*job.study.hazard.deterministic, *(event.id for event in job.study.earthquakes)}
        for settings in known_earthquakes(job.study).values():
            event = make_earthquake(settings, job.city.centre)
            far_km = distance_km(job, event)
            # One with no place was chosen for some city, and means nothing in another.
            if far_km <= FARTHEST_KM and (event.place is not None or event.id in own):
                events.append((event.place is None, far_km, _listed(event, f", {far_km:,.0f} km")))
        events.sort(key=lambda entry: entry[:2])
        outline = outline_data(job.city.wards, job.city.grid)
        return {"name": job.study.name, "events": [entry[2] for entry in events], **outline}

    def _country(self) -> dict[str, Any]:
        placed = [each for each in known_earthquakes(self.study).values() if each.lon and each.lat]
        events = [_listed(make_earthquake(each, (each.lon or 0, each.lat or 0))) for each in placed]
        west, south, east, north = INDIA_BOUNDS
        bounds = [[south, west], [north, east]]
        found = {"name": self.study.name, "country": True, "bounds": bounds, "wards": [], "states": []}
        if self.study.layers.wards.path and self.study.layers.wards.path.exists():
            outlines = read_outlines(self.study)
            found |= country_data(
                geopandas.GeoDataFrame({"state": outlines.states}, geometry=outlines.polygons)
            )
        return found | {"events": sorted(events, key=lambda event: event["name"])}

    def scenario(self, event: Asked) -> MapResult:
        known = known_earthquakes(self.study)
        # Unlike the command line, the page may not name a file as its event.
        if isinstance(event, str) and event not in known:
            raise InputError(f"There is no earthquake {event!r}. {suggest(event, known)}")
        if isinstance(event, Path) and event.suffix.lower() in (".xml", ".zip"):
            return scenario_result(one_scenario(self.study, None, event, self.data_dir, progress))
        if isinstance(event, Path) and event.suffix.lower() not in (".json", ".geojson"):
            raise InputError(
                "Give the GeoJSON file from the earthquake's USGS page, or its ShakeMap's grid.xml.",
                file=event.name,
            )
        if self.study.districts or isinstance(event, Path):
            return scenario_result(one_scenario(self.study, event, None, self.data_dir, progress))
        if isinstance(event, str):
            earthquake = make_earthquake(known[event], self.job.city.centre)
        else:
            earthquake = choose_event(EventScope.of(self.job), event)
        if not (self._exposed and self._exposed.city.tiles.is_whole()):
            self._exposed = exposed_city(self.job.fork())
        return scenario_result(self._exposed.run_earthquake(earthquake))

    def zones(self, weights: Mapping[str, float] | None) -> MapResult:
        if not (self._hazard and self._hazard.city.tiles.is_whole()):
            self._hazard = assess_city(self.job.fork())
        return self._hazard.result(weights)


def _listed(event: Earthquake, distance: str = "") -> dict[str, Any]:
    lon, lat = event.epicentre or (None, None)
    figures = {"magnitude": event.magnitude, "depth_km": event.depth_km, "lon": lon, "lat": lat}
    title = f"{event.name} (Mw {event.magnitude:g}{distance})"
    return {"id": event.id, "name": event.name, "title": title, **figures}
