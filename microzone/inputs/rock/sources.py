"""Reads and checks everything that rock hazard rests on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from microzone.engine.job import City, Job
from microzone.errors import InputError
from microzone.gmpe import Tree
from microzone.hazard.model import HazardModel, Method, model_for
from microzone.inputs.rock import india
from microzone.inputs.rock.earthquakes import find_earthquake
from microzone.inputs.rock.faults import FAULTS, read_faults
from microzone.inputs.rock.ground_motion import read_tree
from microzone.inputs.rock.method import read_method
from microzone.inputs.rock.own_sources import read_own_sources
from microzone.provenance import Provenance
from microzone.readers.smoothed import read_smoothed
from microzone.results.numbers import listing
from microzone.sources.earth import distance_km
from microzone.sources.earthquake import Earthquake
from microzone.sources.nearby import Circle, can_reach
from microzone.sources.overlap import without_faults
from microzone.sources.source import Source
from microzone.sources.zones import Smoothed

_MOST_DETERMINISTIC = 200


@dataclass(frozen=True, eq=False)
class RockInputs:
    tree: Tree
    method: Method
    india_model: bool
    smoothed: tuple[Smoothed, ...]
    own: tuple[Source, ...]
    earthquakes: tuple[Earthquake, ...]  # for the deterministic maps
    deterministic_tree: Tree
    provenance: tuple[Provenance, ...]  # of the sources
    faults: tuple[Source, ...] = ()  # of the bundled fault model

    @property
    def probabilistic(self) -> bool:
        return self.india_model or bool(self.own or self.faults)

    def model(self, sites: Circle) -> HazardModel:
        """With the sources that can reach the sites."""
        sources = self.reaching(sites, self.smoothed)
        return model_for(sites, sources, self.tree, self.method)

    def reaching(self, sites: Circle, grids: Sequence[Smoothed] = ()) -> list[Source]:
        reach = self.method.reach
        sources = india.india_sources(grids, sites, reach) if self.india_model else []
        sources = without_faults(sources, self.faults)
        sources += [
            source
            for source in (*self.faults, *self.own)
            if can_reach(source, sites, reach.of(source.region))
        ]
        if not sources:
            raise InputError(
                f"No seismic source is within reach of longitude {sites[0]:.2f}, latitude "
                f"{sites[1]:.2f}. Check the coordinates, add [[sources]], or raise hazard.max_distance_km."
            )
        return sources


def read_rock(job: Job) -> RockInputs:
    study, settings = job.study, job.study.hazard
    tree, own = read_tree(job), read_own_sources(job)
    if not (
        own or settings.india_model or settings.fault_model or settings.deterministic or study.earthquakes
    ):
        raise InputError(
            "It is false, and the study has no sources. Add [[sources]] or [[earthquakes]].",
            place="hazard.india_model",
        )
    ids = dict.fromkeys(
        id_.casefold() for id_ in (*settings.deterministic, *(e.id for e in study.earthquakes))
    )
    events = [find_earthquake(study, id_, job.city.centre) for id_ in ids]
    events += _largest_of(own, job)
    deterministic_tree = read_tree(job, deterministic=True) if events else tree
    _check_regions(own, tree, settings.imts)
    _check_regions(events, deterministic_tree, settings.imts)
    provenance = [given.provenance(given.path) for given in study.sources]
    smoothed = _smoothed(job) if settings.india_model and settings.smoothed else []
    if settings.india_model:
        india.check_coverage(job, has_own_sources=bool(own))
        job.credit("source model", india.ZONES, india.ZONES_FILE)
        provenance += [india.ZONES, india.SMOOTHED] if smoothed else [india.ZONES]
    faults = read_faults(job) if settings.fault_model else ()
    if faults:
        provenance.append(FAULTS)
    method = read_method(settings, [*tree.regions, *(source.region for source in own)])
    given = tuple(smoothed), tuple(own), tuple(events)
    inputs = RockInputs(
        tree, method, settings.india_model, *given, deterministic_tree, tuple(provenance), faults
    )
    reaching = inputs.reaching(circle_of(job.city)) if inputs.probabilistic else []
    if far := [source.name for source in own if source not in reaching]:
        job.record.warn(f"Too far from the city to add to its probabilistic hazard: {listing(far)}.")
    if faults and not any(fault in reaching for fault in faults):
        job.record.warn("No fault of hazard.fault_model is within reach of the city, so it changes nothing.")
    return inputs


def _largest_of(own: Sequence[Source], job: Job) -> list[Earthquake]:
    sources = [source for source in own if source.kind != "grid"]
    if len(sources) > _MOST_DETERMINISTIC:
        job.record.warn(
            f"The deterministic maps use only the {_MOST_DETERMINISTIC} of {len(sources):,} sources "
            "that are nearest to the centre. List any other that matters under [[earthquakes]]."
        )
        centre = np.array(job.city.centre)[:, None]
        sources = sorted(sources, key=lambda s: s.geometry.nearest_km(*centre)[0])[:_MOST_DETERMINISTIC]
    return [Earthquake.largest_of(source) for source in sources]


def _smoothed(job: Job) -> list[Smoothed]:
    files = india.smoothed_files(job.data_dir)
    missing = [path for path in files if not path.is_file()]
    if len(missing) == len(files):
        return []
    if missing:
        raise InputError(
            "It is missing, though the rest of the smoothed seismicity is there. Run: microzone data fetch; "
            "or set hazard.smoothed = false.",
            file=missing[0],
        )
    for path in files:
        job.credit("smoothed seismicity", india.SMOOTHED, path)
    return read_smoothed(files, job.record.warnings, job.record.readings)


def _check_regions(items: Sequence[Source | Earthquake], tree: Tree, imts: Sequence[str]) -> None:
    for region, name in {item.region: item.name for item in items}.items():
        try:
            for imt in imts:
                tree.branches(region, imt)
        except InputError as error:
            raise InputError(str(error), place=repr(name)) from None


def circle_of(city: City) -> Circle:
    west, south, east, north = city.grid.lonlat_bounds
    lon, lat = (west + east) / 2, (south + north) / 2
    return lon, lat, float(distance_km(lon, lat, [west, west], [south, north]).max())
