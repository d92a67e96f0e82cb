"""A city's microzonation, from the study to its folder."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from microzone.commands.deliver import deliver, reopened
from microzone.engine.job import Bar, Job, Progress, silent
from microzone.engine.runner import Runner
from microzone.folders import default_folder
from microzone.inputs.city import read_city
from microzone.inputs.job import open_job, study_with
from microzone.inputs.rock.sources import RockInputs, read_rock
from microzone.inputs.themes import read_own_theme
from microzone.outputs.earlier import Identity
from microzone.readers.opened import noting_inputs
from microzone.readers.text import AnyPath
from microzone.reporting.rock.city import describe_earthquakes, describe_rock
from microzone.reporting.soil.city import describe_ground, describe_soil_effects
from microzone.reporting.study.result import study_result, ward_means
from microzone.results.result import MapResult
from microzone.results.saved import SavedResult
from microzone.stages.city import GriddedCity, add_liquefaction, add_surface, grid_city
from microzone.stages.index.build import add_index
from microzone.stages.index.themes import add_own_theme
from microzone.stages.rock.convolution import convolution_stages
from microzone.stages.rock.prepare import (
    AnyRock,
    Rock,
    computing_hazard,
    deterministic_rock,
    deterministic_stages,
    main_case,
    prepare_rock,
)
from microzone.stages.soil.basin import apply_basin_factors
from microzone.study.load import override


@noting_inputs()
def run(
    study: AnyPath,
    out: AnyPath | None = None,
    *,
    cell_size_m: float | None = None,
    data_dir: AnyPath | None = None,
    fetch: bool = False,
    outputs: str | Iterable[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
    download_bar: Bar | None = None,
) -> SavedResult:
    """Makes the maps of a bundled city or a study file, as `microzone run` does with the same options.

    Args:
        study: A bundled city's name, or a study file.
        out: The folder to write. The default is results/<the study's name>.
        cell_size_m: The side of a cell, in place of the study's.
        data_dir: The folder of downloaded data, if it is not the usual one.
        fetch: Whether to download the public data that the study lacks.
        outputs: The outputs to write, by the names that `--outputs` takes.
        workers: The number of processes. The default is one for each core.
        scheduler: The address of a Dask scheduler, to run on a cluster.
        progress: Called with a line of text at each step.
        download_bar: Shows each download as a bar, in place of such lines.
    """
    runner, loaded = Runner(workers, scheduler), study_with(study, data_dir, cell_size_m)
    out = out or default_folder(loaded.name)

    def work() -> MapResult:
        failures = _fetch(study, data_dir, progress, download_bar) if fetch else []
        progress(f"Reading the data of {loaded.name}")
        job = open_job(loaded, data_dir, progress, runner)
        job.record.warn(*failures)
        return assess_city(job).result()

    return reopened(
        deliver(work, out, outputs, runner.cores, progress, identity=Identity("study", loaded.name)), out
    )


def _fetch(study: AnyPath, data_dir: AnyPath | None, progress: Progress, bar: Bar | None) -> list[str]:
    from microzone.commands.data import fetch_for, text_progress

    return fetch_for(study, data_dir, bar=bar or text_progress(progress)).record.warnings


@dataclass(frozen=True, eq=False)
class CityHazard:
    """All of a study but its index, which is quick to make again."""

    city: GriddedCity
    rock: AnyRock

    def result(self, weights: Mapping[str, float] | None = None) -> MapResult:
        """`weights`, by theme, replace the study's."""
        study = self.city.tiles.job.study
        if weights is not None:
            index = override(study, {"index": {"weights": dict(weights)}}, "weights").index
            study = study.model_copy(update={"index": index})
        city = self.city.branch(study=study)
        # What new weights leave as it is comes first, and so is found in the cache.
        wards = ward_means(city, self.rock)
        return study_result(city, self.rock, add_index(city.tiles, self.rock), wards)


def assess_city(job: Job) -> CityHazard:
    inputs, sources = read_city(job), read_rock(job)
    own_themes = {name: read_own_theme(job, name) for name in job.study.index.themes}
    rock: AnyRock
    if sources.probabilistic:
        with computing_hazard(job, sources) as hazards:
            city = _with_deterministic_shaking(job, inputs, sources)
            rock = prepare_rock(job, sources, hazards())
        describe_rock(job, sources, rock)
        city.tiles.apply(rock.stage)
    else:
        city, rock = _with_deterministic_shaking(job, inputs, sources), deterministic_rock(job, sources)
        describe_earthquakes(job, sources)
    job.progress("Amplifying the shaking for the soil")
    waves = add_surface(city, rock.imts, rock.magnitudes)
    if not waves and isinstance(rock, Rock):
        city.tiles.apply(*convolution_stages(city.tiles, rock))
    elif job.study.site.combine == "convolution":
        why = "propagates waves" if waves else "has no sources"
        job.record.warn(
            f"Convolution works with hazard curves and Vs30 factors. This study {why}, so it is not used."
        )
    apply_basin_factors(city.tiles, rock.imts, rock.magnitudes)
    case = main_case(rock)
    describe_soil_effects(city, waves, add_liquefaction(city, case, rock.magnitudes[case]))
    for name, links in own_themes.items():
        add_own_theme(city.tiles, name, links)
    return CityHazard(city, rock)


def _with_deterministic_shaking(job: Job, inputs: Mapping[str, Any], sources: RockInputs) -> GriddedCity:
    city = grid_city(job, inputs)
    describe_ground(city)
    job.progress("Computing the hazard on rock")
    city.tiles.apply(*deterministic_stages(job, sources))
    return city
