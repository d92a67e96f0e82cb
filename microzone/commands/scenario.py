"""A scenario or a batch of them, from the study to its folder."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from microzone.commands.batch import run_batch
from microzone.commands.deliver import deliver, reopened
from microzone.engine.job import Job, Progress, silent
from microzone.engine.runner import Runner
from microzone.errors import InputError
from microzone.folders import data_folder, default_folder
from microzone.inputs.districts import DistrictData, open_districts
from microzone.inputs.events import (
    Event,
    EventScope,
    check_shakemap_meets,
    choose_event,
    read_events,
    shakemap_event,
)
from microzone.inputs.job import open_job, study_with
from microzone.outputs.earlier import Identity, scenario_folder
from microzone.readers.opened import noting_inputs
from microzone.readers.shakemap_grid import read_shakemap
from microzone.readers.table import TABLE_SUFFIXES
from microzone.readers.text import AnyPath
from microzone.readers.usgs_event import read_usgs_event
from microzone.reporting.scenario.result import scenario_result
from microzone.results.result import MapResult, Record
from microzone.results.saved import SavedResult
from microzone.sources.earthquake import Earthquake
from microzone.stages.scenario.impact import Scenario, exposed_city
from microzone.study.load import override
from microzone.study.schema import Study


@noting_inputs()
def run_scenario(
    study: AnyPath,
    event: Event | None = None,
    out: AnyPath | None = None,
    *,
    shakemap: AnyPath | None = None,
    growth: float | None = None,
    cell_size_m: float | None = None,
    data_dir: AnyPath | None = None,
    outputs: str | Iterable[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> SavedResult:
    """Works out one earthquake's shaking and losses, as `microzone scenario` does with the same options.

    Args:
        study: A bundled city's name, a study file, or "india" for the districts within reach.
        event: The id of a bundled earthquake or of one in the study; a USGS GeoJSON file; a dictionary
            with the keys of a study's [[earthquakes]]; or a table of events, for a batch.
        out: The folder to write. The default is under results/.
        shakemap: A ShakeMap grid.xml, whose shaking replaces the predicted. It needs no `event`.
        growth: Multiplies the people and the homes, for growth since the census.
        cell_size_m: The side of a cell, in place of the study's.
        data_dir: The folder of downloaded data, if it is not the usual one.
        outputs: The outputs to write, by the names that `--outputs` takes.
        workers: The number of processes. The default is one for each core.
        scheduler: The address of a Dask scheduler, to run on a cluster.
        progress: Called with a line of text at each step.
    """
    runner, loaded = Runner(workers, scheduler), study_with(study, data_dir, cell_size_m)
    if growth is not None:
        loaded = override(loaded, {"impact": {"growth": growth}}, "--growth")
    if (named := shakemap if event is None else event) is None:
        raise InputError("A scenario needs an earthquake. Give event or shakemap.")
    asked = _figures(event)
    if not out:
        asked = asked or _id_in_file(event, shakemap)
        label = str(asked["id"]) if event is None else _label(named)
        out = scenario_folder(default_folder(loaded.name, label), asked)

    def work() -> MapResult:
        if event is None or isinstance(event, Mapping) or Path(event).suffix.lower() not in TABLE_SUFFIXES:
            scenario = one_scenario(loaded, event, shakemap, data_dir, progress, runner)
            scenario.city.tiles.job.record.figures["event_asked"] = asked
            return scenario_result(scenario)
        if shakemap is not None:
            raise InputError(
                "A ShakeMap is of one earthquake, so it cannot go with a table of them. Keep one."
            )
        table = Path(event)
        job, districts, events = _open(
            loaded, lambda scope: read_events(scope, table), data_dir, progress, runner
        )
        return run_batch(exposed_city(job, districts), events)

    return reopened(
        deliver(work, out, outputs, runner.cores, progress, identity=Identity("scenario", loaded.name)), out
    )


def _figures(event: Event | None) -> dict[str, float | str]:
    given = event.items() if isinstance(event, Mapping) else ()
    return {key: value for key, value in given if isinstance(value, int | float | str) and key != "name"}


def _id_in_file(event: Event | None, shakemap: AnyPath | None) -> dict[str, float | str]:
    """The USGS gives the files of every earthquake the same names, such as grid.xml and rupture.json."""
    if event is None and shakemap is not None:
        return {"id": read_shakemap(Path(shakemap)).event["id"]}
    if event and not isinstance(event, Mapping) and Path(event).suffix.lower() in (".json", ".geojson"):
        return {"id": read_usgs_event(Path(event), [])["id"]}
    return {}


def one_scenario(
    study: Study,
    event: Event | None,
    shakemap: AnyPath | None = None,
    data_dir: AnyPath | None = None,
    progress: Progress = silent,
    runner: Runner | None = None,
) -> Scenario:
    observed = None if shakemap is None else read_shakemap(Path(shakemap))

    def read(scope: EventScope) -> list[Earthquake]:
        return [shakemap_event(scope, observed, event) if observed else choose_event(scope, event or "")]

    job, districts, (earthquake,) = _open(study, read, data_dir, progress, runner or Runner())
    if observed:
        check_shakemap_meets(job, observed)
    return exposed_city(job, districts).run_earthquake(earthquake, observed)


def _open(
    study: Study,
    read: Callable[[EventScope], list[Earthquake]],
    data_dir: AnyPath | None,
    progress: Progress,
    runner: Runner,
) -> tuple[Job, DistrictData | None, list[Earthquake]]:
    """A city is there before its earthquakes, but districts are chosen by them."""
    progress(f"Reading the data of {study.name}")
    if not study.districts:
        job = open_job(study, data_dir, progress, runner)
        return job, None, read(EventScope.of(job))
    record, folder = Record(), data_folder(data_dir)
    events = read(EventScope(study, record))
    return *open_districts(study, study.districts, events, folder, record, progress, runner), events


def _label(event: Event) -> str:
    if not isinstance(event, Mapping):
        return Path(event).stem
    return str(
        event.get("id")
        or "m{magnitude} {lat}n {lon}e".format_map({"magnitude": "", "lat": "", "lon": "", **event})
    )
