"""The city-wide work of rock hazard, and the stages that carry it to the cells."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np

from microzone.arrays import Floats
from microzone.engine import tiles
from microzone.engine.job import City, Job
from microzone.engine.stage import Stage
from microzone.hazard.dsha import envelope
from microzone.hazard.model import HazardModel
from microzone.hazard.site import SiteHazard, site_hazards
from microzone.inputs.rock.sources import RockInputs, circle_of
from microzone.provenance import Provenance, derived
from microzone.results.layer import Case, LayerSpec
from microzone.sources.geometry import Area
from microzone.stages.layers.names import return_period_case, rock_spec
from microzone.stages.rock import layers as on_cells
from microzone.stages.rock.field import HazardField, compute_field, mapped_logs
from microzone.stages.rock.sites import spectrum_periods
from microzone.study.hazard import Hazard

GROUP = "Rock shaking"
_DETERMINISTIC = {
    Case("dsha", "deterministic"): "The median shaking of the worst of the listed earthquakes.",
    Case("dsha84", "deterministic 84th percentile"): "That earthquake would exceed this one time in six.",
}


@dataclass(frozen=True, eq=False)
class Rock:
    stage: Stage
    imts: tuple[str, ...]
    cases: tuple[str, ...]  # the return periods, rising, then "dsha" and "dsha84" if there are earthquakes
    magnitudes: Mapping[str, float]  # by case: the mean Mw behind the PGA at the city's centre
    provenance: Provenance
    model: HazardModel
    centre: SiteHazard
    field: HazardField


@dataclass(frozen=True, eq=False)
class DeterministicRock:
    """Of a study that lists earthquakes and has no sources."""

    imts: tuple[str, ...]
    cases: tuple[str, ...]
    magnitudes: Mapping[str, float]


AnyRock = Rock | DeterministicRock
Hazards = tuple[HazardModel, HazardField, SiteHazard]


@contextmanager
def computing_hazard(job: Job, inputs: RockInputs) -> Iterator[Callable[[], Hazards]]:
    """The probabilistic hazard cannot be cut into tiles. Over a large area it gets one core, while the
    others compute the tiles that do not need it."""
    settings, city = job.study.hazard, job.city
    sources = inputs.tree, inputs.method, inputs.india_model, inputs.smoothed, inputs.own, inputs.faults
    key = sources, city.grid, city.outline, settings.model_dump(exclude={"deterministic"})
    work = partial(job.cache.remember, "rock", key, partial(_compute, city, settings, inputs))
    tiled = max(city.grid.shape) > tiles.TILE_SIDE
    with job.runner.meanwhile(work, tiled and not job.cache.knows("rock", key)) as result:
        yield result


def prepare_rock(job: Job, inputs: RockInputs, hazards: Hazards | None = None) -> Rock:
    settings = job.study.hazard
    if hazards is None:
        with computing_hazard(job, inputs) as compute:
            hazards = compute()
    model, field, centre = hazards
    cases = [return_period_case(years) for years in settings.return_periods_yr]
    magnitudes = {case: d.mean_magnitude for case, d in zip(cases, centre.disaggregation["PGA"], strict=True)}
    sources = "; ".join(dict.fromkeys(parent.source for parent in inputs.provenance))
    provenance = derived(f"Probabilistic analysis. {sources}", *inputs.provenance)
    logs = mapped_logs(field.annual_rates, settings).astype(np.float32)
    stage = on_cells.ProbabilisticStage(field.lattice, logs, _probabilistic_layers(job, provenance))
    if inputs.earthquakes:
        magnitudes |= deterministic_rock(job, inputs).magnitudes
    return Rock(stage, settings.imts, tuple(magnitudes), magnitudes, provenance, model, centre, field)


def deterministic_rock(job: Job, inputs: RockInputs) -> DeterministicRock:
    worst = envelope(inputs.earthquakes, inputs.deterministic_tree, ["PGA"], *_as_arrays(job.city.centre))
    magnitudes = dict.fromkeys(("dsha", "dsha84"), inputs.earthquakes[worst.controlling[0]].magnitude)
    return DeterministicRock(job.study.hazard.imts, tuple(magnitudes), magnitudes)


def _as_arrays(place: tuple[float, float]) -> tuple[Floats, Floats]:
    return np.array(place[:1]), np.array(place[1:])


def _compute(city: City, settings: Hazard, inputs: RockInputs) -> Hazards:
    model = inputs.model(circle_of(city))
    field = compute_field(model, city, settings)
    periods = spectrum_periods(model, settings.spectrum_periods_s)
    place, years = _as_arrays(city.centre), settings.return_periods_yr
    (centre,) = site_hazards(model, *place, settings.imts, years, settings.fractiles, periods)
    return model, field, centre


def _probabilistic_layers(job: Job, provenance: Provenance) -> tuple[LayerSpec, ...]:
    settings = job.study.hazard
    layers = []
    for imt, years in product(settings.imts, settings.return_periods_yr):
        case = Case(return_period_case(years), f"{years:g} years", years)
        percent = -math.expm1(-50 / years) * 100
        words = f"On bare rock, this shaking has a {percent:.2g}% chance of being exceeded in 50 years."
        layers.append(rock_spec(imt, case, provenance, words))
    if level := settings.exceedance_pga_g:
        title = f"Chance of rock PGA above {level:g} g in {settings.exposure_yr:g} years"
        words = "From 0 to 1: the chance that it happens at least once."
        layers.append(LayerSpec(on_cells.CHANCE, title, "", GROUP, "probability", provenance, words))
    return tuple(layers)


def deterministic_stages(job: Job, inputs: RockInputs) -> list[Stage]:
    events, imts = inputs.earthquakes, job.study.hazard.imts
    if not events:
        return []
    placed = all(event.place is not None for event in events)
    names = ", ".join(event.name for event in events[:8]) + (" and others" if events[8:] else "")
    provenance = Provenance(f"Deterministic analysis of: {names}", "modelled" if placed else "assumed")
    job.credit("deterministic earthquakes", provenance)
    layers = [
        rock_spec(imt, case, provenance, words) for imt in imts for case, words in _DETERMINISTIC.items()
    ]
    words = "The listed earthquake that gives the highest median PGA."
    categories = {number: event.name for number, event in enumerate(events, 1)}
    layers.append(
        LayerSpec(
            on_cells.CONTROLLING,
            "Controlling earthquake",
            "",
            GROUP,
            "category",
            provenance,
            words,
            categories,
        )
    )
    stages: list[Stage] = [
        on_cells.DeterministicStage(events, inputs.deterministic_tree, imts, tuple(layers))
    ]
    places = [
        event.place for event in events if event.place is not None and not isinstance(event.place, Area)
    ]
    if places:
        words = "To the nearest listed fault or located earthquake. Unmapped faults may be nearer."
        located = Provenance("The study's faults and located earthquakes", "modelled")
        spec = LayerSpec(
            on_cells.DISTANCE, "Distance to the nearest source", "km", GROUP, "value", located, words
        )
        stages.append(on_cells.DistanceStage(tuple(places), (spec,)))
    return stages


def main_case(rock: AnyRock) -> str:
    """The return period of the index, the liquefaction and the headlines."""
    return "475yr" if "475yr" in rock.cases else rock.cases[0]
