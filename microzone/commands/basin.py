"""`microzone basin`: waves through a study's basin in three dimensions, beside the answer for flat layers."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from microzone.commands.deliver import deliver, reopened
from microzone.engine.job import Progress, silent
from microzone.engine.runner import Runner
from microzone.engine.tiles import Tiles
from microzone.errors import InputError
from microzone.folders import default_folder
from microzone.inputs.job import open_job, study_with
from microzone.inputs.soil.basin import read_basin
from microzone.inputs.soil.logs import read_soil
from microzone.outputs.earlier import Identity
from microzone.outputs.figures.basin import save_rock_surface, save_waves
from microzone.readers.opened import noting_inputs
from microzone.readers.text import AnyPath
from microzone.reporting.soil.basin import basin_result
from microzone.results.result import MapResult
from microzone.results.saved import SavedResult
from microzone.stages.soil.basin import add_basin
from microzone.stages.soil.basin_runs import solve_basin
from microzone.study.basin import HIGHEST_HZ, LOWEST_HZ


@noting_inputs()
def run_basin(
    study: AnyPath,
    out: AnyPath | None = None,
    *,
    max_frequency_hz: float | None = None,
    cell_size_m: float | None = None,
    data_dir: AnyPath | None = None,
    outputs: str | Iterable[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> SavedResult:
    """Maps a basin's resonance and its factors of 3D over 1D, as `microzone basin` does.

    Args:
        study: A study with boreholes, resonance frequencies or a depth to rock.
        out: The folder to write. The default is under results/.
        max_frequency_hz: The highest frequency to resolve, in place of the study's.
        cell_size_m: The side of a map's cell, in place of the study's.
        data_dir: The folder of downloaded data, if it is not the usual one.
        outputs: The outputs to write, by the names that `--outputs` takes.
        workers: The number of processes.
        scheduler: The address of a Dask scheduler, to run on a cluster.
        progress: Called with a line of text at each step.
    """
    if max_frequency_hz is not None and not LOWEST_HZ <= max_frequency_hz <= HIGHEST_HZ:
        raise InputError(
            f"--max-frequency is {max_frequency_hz:g}; it must be from {LOWEST_HZ} to {HIGHEST_HZ} Hz."
        )
    runner, loaded = Runner(workers, scheduler), study_with(study, data_dir, cell_size_m)
    out = out or default_folder(loaded.name, "basin")

    def work() -> MapResult:
        progress(f"Reading the data of {loaded.name}")
        job = open_job(loaded, data_dir, progress, runner)
        soil = read_soil(job)
        ground = read_basin(job, soil)
        assert soil
        settings = soil.settings.basin
        if max_frequency_hz is not None:
            settings = settings.model_copy(update={"max_frequency_hz": float(max_frequency_hz)})
        tiles = Tiles(job)
        solved = solve_basin(job, ground, settings)
        add_basin(tiles, solved, soil.settings.reach_m)
        run = solved.first_run
        files = {
            "rock_surface.png": partial(save_rock_surface, ground.basin.rock_depth_m),
            "waves.gif": partial(
                save_waves, run.frames, run.frame_s, solved.plan.recorded_m, job.city.outline
            ),
        }
        return replace(basin_result(tiles, solved), files=files)

    return reopened(deliver(work, out, outputs, runner.cores, progress, identity=Identity("basin")), out)
