"""The chance of exceeding a level, as a map of the whole city."""

from dataclasses import replace

import numpy as np

from microzone.engine.job import Job
from microzone.engine.tiles import Tiles
from microzone.inputs.rock.sources import RockInputs
from microzone.reporting.maps import assemble
from microzone.reporting.rock.city import describe_rock
from microzone.results.numbers import span
from microzone.results.result import Headline, MapResult, Record
from microzone.stages.rock.layers import CHANCE
from microzone.stages.rock.prepare import prepare_rock


def map_of_chance(job: Job, inputs: RockInputs) -> MapResult:
    job.progress("Mapping the chance of exceedance")
    job = replace(job, record=Record(inputs=list(job.record.inputs)))
    tiles = Tiles(job)
    inputs = replace(inputs, earthquakes=())
    rock = prepare_rock(job, inputs)
    describe_rock(job, inputs, rock)
    tiles.apply(rock.stage)
    job.record.tables.clear()
    layer = tiles.layers[CHANCE]
    wards = job.city.wards.assign(**tiles.ward_means([CHANCE])).sort_values(CHANCE, ascending=False)
    wards = wards.assign(rank=np.arange(1, len(wards) + 1)).reset_index(drop=True)
    title, caution = layer.spec.title, "This is for bare rock. Soil can shake much harder."
    headlines = [Headline(title, span(100 * layer.minimum, 100 * layer.maximum, "%"))]
    whole = assemble.result(
        tiles, "study", title, [CHANCE], wards, {CHANCE: "Chance"}, headlines, [], caution
    )
    return replace(whole, layers={CHANCE: layer})
