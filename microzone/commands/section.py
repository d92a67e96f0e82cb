"""`microzone section`: SH waves through a cross-section, beside the answer for flat layers."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from microzone.commands.deliver import deliver
from microzone.engine.job import Progress
from microzone.engine.runner import Runner
from microzone.errors import InputError
from microzone.inputs.soil.section import section_through
from microzone.outputs.figures.soil_section import save_section
from microzone.readers.profiles import read_section
from microzone.reporting.soil.section import section_result
from microzone.results.result import Record, Result
from microzone.site.section import CrossSection
from microzone.site.section_waves import SectionResponse, flat_amplification, mesh, surface_motion

_OCTAVES, _PER_OCTAVE, _PLACES = 3, 16, 301
_MOST_PROCESSES = 4  # each may take 1 GB


def run_section(
    source: str, through: str | None, max_frequency_hz: float, out: Path, progress: Progress
) -> Result:
    if not 0.1 <= max_frequency_hz <= 25:
        raise InputError(f"--max-frequency is {max_frequency_hz:g}; it must be from 0.1 to 25 Hz.")
    if through is None and Path(source).suffix in ("", ".toml"):
        raise InputError("A section of a study needs its boreholes. Name them, as in --through BH1,BH7,BH4.")
    record = Record()
    if through is None:
        section = read_section(source, record.warnings, record.readings)
    else:
        section = section_through(source, through.split(","), record)

    def work() -> Result:
        response = _solve(section, max_frequency_hz, progress)
        result = section_result(Path(source).stem, section, response, record)
        return replace(result, files={"section.png": partial(save_section, section, response)})

    return deliver(work, out)


def _solve(section: CrossSection, max_freq_hz: float, progress: Progress) -> SectionResponse:
    x_m, z_m = mesh(section, max_freq_hz)
    freq_hz = max_freq_hz * 2.0 ** np.linspace(-_OCTAVES, 0, _OCTAVES * _PER_OCTAVE + 1)
    progress(f"Solving {len(freq_hz)} frequencies on up to {len(x_m) * len(z_m):,} nodes")
    distance_m = np.linspace(section.distances_m[0], section.distances_m[-1], _PLACES)
    runner = Runner(min(Runner().cores, _MOST_PROCESSES))
    two_d = np.abs(runner.map(partial(surface_motion, section, distance_m), freq_hz))
    return SectionResponse(distance_m, freq_hz, two_d, flat_amplification(section, distance_m, freq_hz))
