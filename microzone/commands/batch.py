"""`microzone scenario` on a table of earthquakes."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from microzone.engine.hashing import content_key
from microzone.engine.job import silent
from microzone.engine.runner import Runner
from microzone.reporting.scenario.batch import Outcome, batch_result, outcome_of
from microzone.results.result import MapResult
from microzone.sources.earthquake import Earthquake
from microzone.stages.scenario.impact import ExposedCity

_PIECES_PER_CORE = 8


def run_batch(exposed: ExposedCity, events: Sequence[Earthquake]) -> MapResult:
    city = exposed.city.branch()
    job = city.tiles.job
    job.progress(f"Running {len(events):,} earthquakes")
    # The earthquakes share out the cores, so each goes through its tiles in one process.
    alone = replace(exposed, city=exposed.city.branch(runner=Runner(1), progress=silent))
    size = max(1, min(10, len(events) // (_PIECES_PER_CORE * job.runner.cores)))
    pieces = [events[start : start + size] for start in range(0, len(events), size)]
    parts = job.runner.map(partial(_outcomes, alone), pieces, job.ticker("parts"))
    found = [each for part in parts for each in part]
    return batch_result(city, events, found, exposed.districts)


def _outcomes(exposed: ExposedCity, events: Sequence[Earthquake]) -> list[Outcome]:
    tiles = exposed.city.tiles
    inputs = tiles.key, exposed.tree, content_key(tiles.job.study.model_dump())
    return [
        tiles.job.cache.remember("event", (inputs, event), partial(_outcome, exposed, event))
        for event in events
    ]


def _outcome(exposed: ExposedCity, event: Earthquake) -> Outcome:
    # A thousand earthquakes' cells would fill the disk.
    with exposed.city.tiles.scratch() as tiles:
        scenario = replace(exposed, city=replace(exposed.city, tiles=tiles)).run_earthquake(event)
        return outcome_of(scenario, tiles.job.record.warnings)
