"""Stages applied to the city one tile at a time. A small city is one tile, and takes the same path."""

import pickle
import uuid
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import TypeVar

import numpy as np
import shapely

from microzone.arrays import Floats
from microzone.engine import tilefile
from microzone.engine.cache import Cache, has, is_whole, reading, storing
from microzone.engine.hashing import content_key
from microzone.engine.job import Job
from microzone.engine.stage import Stage
from microzone.errors import InputError
from microzone.grid.cells import Cells, Grid, Window
from microzone.results.layer import Layer
from microzone.results.numbers import percent

T = TypeVar("T")

TILE_SIDE = 512


@dataclass(frozen=True)
class _Tile:
    window: Window
    cache: Cache
    key: str  # of the grid and the wards

    def path(self, key: str) -> Path:
        return self.cache.path("tile", f"{key}-{self.window[0].start}-{self.window[1].start}")

    def cells(self) -> Cells:
        with reading(self.path(self.key)) as file:
            return pickle.load(file)

    def known(self, keys: Mapping[str, str]) -> tilefile.Known:
        return tilefile.Known({name: self.path(key) for name, key in keys.items()})


class Tiles:
    """The layers computed so far. Each stage's values are kept under a hash of it and all before it, so a
    stopped run resumes, and a change late in the chain repeats nothing early."""

    def __init__(self, job: Job, side: int | None = None) -> None:
        self.job = job
        self.layers: dict[str, Layer] = {}
        self._keys: dict[str, str] = {}  # the stage that holds each layer
        self._scratch: list[str] | None = None  # the stages whose files are not to be kept
        side = side or TILE_SIDE
        grid, wards = job.city.grid, np.asarray(job.city.wards.geometry.values)
        self.key = content_key(grid, side, wards)
        windows = list(grid.windows(side))
        shapely.prepare(job.city.outline)
        touched = shapely.intersects(job.city.outline, [shapely.box(*grid.part(w).bounds) for w in windows])
        tiles = [_Tile(w, job.cache, self.key) for w, hit in zip(windows, touched, strict=True) if hit]
        anchors = shapely.get_coordinates(shapely.point_on_surface(wards)).T
        if job.runner.scheduler:
            _check_shared(job)
        job.runner.map(
            partial(_store_cells, grid, wards, anchors), [t for t in tiles if not is_whole(t.path(t.key))]
        )
        counts = [len(tile.cells()) for tile in tiles]
        self._tiles = [tile for tile, count in zip(tiles, counts, strict=True) if count]
        self.cell_count = sum(counts)

    def is_whole(self) -> bool:
        """Whether every file is still in the cache, undamaged. Ask before using tiles that have waited."""
        return all(
            is_whole(tile.path(key)) for tile in self._tiles for key in {tile.key, *self._keys.values()}
        )

    def branch(self, job: Job | None = None) -> "Tiles":
        """The same layers, to which other stages can be added: one prepared city serves many scenarios."""
        other = object.__new__(Tiles)
        vars(other).update(vars(self), job=job or self.job, layers=dict(self.layers), _keys=dict(self._keys))
        return other

    @contextmanager
    def scratch(self) -> Iterator["Tiles"]:
        """A branch whose files are its own, and are deleted afterwards."""
        other = self.branch()
        other.key, other._scratch = uuid.uuid4().hex, []
        try:
            yield other
        finally:
            for key, tile in product(other._scratch, self._tiles):
                tile.path(key).unlink(missing_ok=True)

    def apply(self, *stages: Stage) -> None:
        """Adds the stages' layers, and warns of the cells that they flag."""
        steps = []
        for stage in stages:
            self.key = content_key(self.key, stage)
            steps.append((self.key, stage))
        if self._scratch is not None:
            self._scratch += [key for key, _ in steps]
        pending = [t for t in self._tiles if not all(is_whole(t.path(k)) for k, _ in steps)]
        self.job.runner.map(partial(_compute, steps, dict(self._keys)), pending, self.job.ticker("tiles"))
        for key, stage in steps:
            self._enter(key, stage)

    def gather(self, function: Callable[[Cells, Mapping[str, Floats]], T]) -> list[T]:
        """What a module-level function, or a partial of one, finds in each tile. Keep it small."""
        work = partial(self.job.runner.map, partial(_gather, function, dict(self._keys)), self._tiles)
        return (
            self.job.cache.remember("gathered", (self.key, function), work)
            if self._scratch is None
            else work()
        )

    def at(self, x_m: Floats, y_m: Floats, names: Sequence[str]) -> dict[str, Floats]:
        """Values at points in the grid's CRS. A point outside the city takes those of the nearest cell.
        The names "x_m" and "y_m" give that cell's centre."""
        nearest_m = np.full(len(x_m), np.inf)
        values = {name: np.full(len(x_m), np.nan) for name in names}
        for distance_m, found in self.gather(partial(_nearest, x_m, y_m, tuple(names))):
            nearer = distance_m < nearest_m
            nearest_m[nearer] = distance_m[nearer]
            for name in names:
                values[name][nearer] = found[name][nearer]
        return values

    def ward_means(self, names: Sequence[str]) -> dict[str, Floats]:
        """Means over each ward's area, in the order of `job.city.wards`."""
        sums = np.sum(self.gather(partial(_by_ward, tuple(names), None)), axis=0)
        with np.errstate(invalid="ignore"):
            return {name: total / area for name, (total, area) in zip(names, sums, strict=True)}

    def ward_totals(self, names: Sequence[str], density: Floats | None = None) -> dict[str, Floats]:
        """Sums of counts. A cell on a border is split by area times each ward's `density`, so that it
        is split as its people are."""
        sums = np.sum(self.gather(partial(_by_ward, tuple(names), density)), axis=0)
        empty = False if density is None else density == 0
        return {
            name: np.where((area > 0) | empty, total, np.nan)
            for name, (total, area) in zip(names, sums, strict=True)
        }

    def _enter(self, key: str, stage: Stage) -> None:
        files = [(tile.window, tile.path(key)) for tile in self._tiles]
        headers = [tilefile.read_header(path) for _, path in files]
        flagged: Counter[str] = sum((Counter(header.flagged) for header in headers), Counter())
        for what, count in flagged.items():
            self.flag(count, what)
        for spec in stage.layers:
            least, greatest = np.array([header.ranges[spec.name] for header in headers]).T
            data = tilefile.TiledData(spec.name, self.job.city.grid.shape, files)
            limits = float(np.fmin.reduce(least)), float(np.fmax.reduce(greatest))
            self.layers[spec.name] = Layer(spec, data, *limits, key=content_key(key, spec))
            self._keys[spec.name] = key

    def flag(self, count: int, what: str) -> None:
        """Warns that so many cells ..., unless there are none."""
        if count:
            self.job.record.warn(f"{count:,} cells ({percent(count / self.cell_count)}) {what.rstrip('.')}.")

    def describe(self, name: str, **changes: object) -> None:
        """Changes what is said about a layer, once its values are known."""
        layer = self.layers[name]
        spec = replace(layer.spec, **changes)  # type: ignore[arg-type]
        self.layers[name] = replace(layer, spec=spec, key=content_key(layer.key, spec))


def _check_shared(job: Job) -> None:
    token = job.cache.path("probe", content_key())
    with storing(token) as draft:
        draft.touch()
    if not all(job.runner.map(has, [token] * 8)):
        raise InputError(
            f"The cluster's workers cannot see {job.cache.folder}. Set MICROZONE_CACHE to a folder that "
            "every machine has at the same path, and keep the study's files on such a folder too."
        )


def _store_cells(grid: Grid, wards: np.ndarray, anchors_m: Floats, tile: _Tile) -> None:
    cells = Cells.of_wards(grid.part(tile.window), wards, (anchors_m[0], anchors_m[1]))
    with storing(tile.path(tile.key)) as draft:
        draft.write_bytes(pickle.dumps(cells, protocol=5))


def _compute(steps: Sequence[tuple[str, Stage]], keys: Mapping[str, str], tile: _Tile) -> None:
    cells, keys = tile.cells(), dict(keys)
    for key, stage in steps:
        names = [spec.name for spec in stage.layers]
        if not is_whole(tile.path(key)):
            tilefile.write(tile.path(key), cells, names, stage.compute(cells, tile.known(keys)))
        keys.update(dict.fromkeys(names, key))


def _gather(function: Callable[[Cells, Mapping[str, Floats]], T], keys: Mapping[str, str], tile: _Tile) -> T:
    return function(tile.cells(), tile.known(keys))


def _by_ward(
    names: Sequence[str], density: Floats | None, cells: Cells, known: Mapping[str, Floats]
) -> Floats:
    shares = cells.wards if density is None else cells.wards.whole(density)
    return np.array([shares.onto_polygons(known[name]) for name in names])


def _nearest(
    x_m: Floats, y_m: Floats, names: Sequence[str], cells: Cells, known: Mapping[str, Floats]
) -> tuple[Floats, dict[str, Floats]]:
    from scipy.spatial import KDTree

    tree = KDTree(np.column_stack(cells.xy_m), balanced_tree=False, compact_nodes=False)
    distance_m, index = tree.query(np.column_stack([x_m, y_m]))
    centres = dict(zip(("x_m", "y_m"), cells.xy_m, strict=True))
    return distance_m, {name: (centres if name in centres else known)[name][index] for name in names}
