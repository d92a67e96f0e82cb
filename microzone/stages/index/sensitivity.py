"""What the map rests on: each theme's share of the contrast, and how firm the zones and ranks are."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from microzone.arrays import Floats, Ints
from microzone.engine.stage import Computed
from microzone.engine.tiles import Tiles
from microzone.grid.cells import Cells
from microzone.provenance import Provenance
from microzone.results.layer import LayerSpec
from microzone.stages.index.scores import node_layers, score_layer
from microzone.stages.layers.cover import on_water
from microzone.zonation.sensitivity import MIDDLE, Draws, contrast_shares, rank_ranges
from microzone.zonation.themes import Theme
from microzone.zonation.zones import LEAST_CONTRAST

_SAMPLE_CELLS = 20_000
_BATCH = 1024
_NO_SPREAD = 1e-3


@dataclass(frozen=True, eq=False)
class IndexSensitivity:
    contrast: Floats  # by theme
    score_means: Floats
    score_spreads: Floats  # standard deviations over the city
    unordered: str  # why the wards' order means nothing, when that is so
    rank_range: Floats | None = None  # best and worst, by ward
    rank_width: Mapping[str, float] | None = None  # the median ward's, by what was drawn


@dataclass(frozen=True, eq=False)
class ScoreSummary:
    """The scores over the whole city, whatever their weights."""

    names: tuple[str, ...]  # the layers of scores
    rows: Ints  # nodes x themes: a place in `names`
    moments: Floats  # of 1 and the themes' scores, over the cells that have them all
    ward_scores: Floats  # layers x wards; NaN for a ward with no index over half of it
    sample: Floats  # layers x some cells
    sample_wards: Ints


@dataclass(frozen=True, eq=False)
class ChanceStage:
    names: tuple[str, ...]
    rows: Ints
    draws: Draws
    thresholds: Floats  # by draw
    layers: tuple[LayerSpec, ...]

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        scores, chance = np.array([known[name] for name in self.names], np.float32), np.empty(len(cells))
        thresholds = self.thresholds.astype(np.float32)[:, None] - 1e-6
        for ward, batch in _by_ward(cells.wards.main_polygon()):
            above = self.draws.index(scores.take(batch, axis=1), self.rows, ward) >= thresholds
            chance[batch] = above.view(np.uint8).sum(axis=0, dtype=np.uint16) / len(thresholds)
        return Computed({"top_zones_chance": np.where(np.isnan(known["hazard_index"]), np.nan, chance)})


def summarise_scores(tiles: Tiles, themes: Sequence[Theme]) -> ScoreSummary:
    table = [[name if name in tiles.layers else score_layer(t) for name in node_layers(t)] for t in themes]
    names = tuple(dict.fromkeys(name for row in table for name in row))
    rows = np.array([[names.index(name) for name in row] for row in table]).T
    stride = max(1, math.isqrt(tiles.cell_count // _SAMPLE_CELLS))
    moments, ward_sums, *sampled = zip(
        *tiles.gather(partial(_summarise, names, rows[MIDDLE], stride)), strict=True
    )
    totals, areas = np.sum(ward_sums, axis=0).transpose(1, 0, 2)
    # The last row is the wards' dry area. One that is mostly unknown is not ranked on the rest.
    ward_scores = totals[:-1] / np.where((areas[:-1] >= areas[-1] / 2) & (areas[:-1] > 0), areas[:-1], np.nan)
    sample, sample_wards = (np.concatenate(parts, axis=-1) for parts in sampled)
    return ScoreSummary(names, rows, np.sum(moments, axis=0), ward_scores, sample, sample_wards)


def add_sensitivity(
    tiles: Tiles, themes: Sequence[Theme], summary: ScoreSummary, limits: list[float]
) -> IndexSensitivity:
    job, settings = tiles.job, tiles.job.study.index.sensitivity
    weights = np.array([theme.weight for theme in themes])
    moments = summary.moments / max(summary.moments[0, 0], 1)
    means = moments[0, 1:]
    covariance = moments[1:, 1:] - np.outer(means, means)
    spreads = np.sqrt(np.maximum(np.diag(covariance), 0))
    basics = contrast_shares(covariance, weights), means, spreads, _unordered(tiles, themes, spreads)
    if not settings.samples or not moments[0, 0]:
        return IndexSensitivity(*basics)

    draws = Draws.sample(
        weights, settings.weight_spread, len(job.city.wards), settings.samples, job.study.seed
    )
    wards_km = shapely.get_coordinates(job.city.wards.centroid.values) / 1000
    draws = draws.with_rock(wards_km, settings.rock_slope_per_km, _rock_gains(tiles, themes), job.study.seed)
    trials = {"both": draws, "weights": draws.weights_alone(), "vs30": draws.vs30_alone(weights)}
    trials["rock"] = draws.rock_alone(weights)
    ranges = {
        name: rank_ranges(each.ward_index(summary.ward_scores[summary.rows])) for name, each in trials.items()
    }
    widths = {name: float(np.nanmedian(worst - best)) for name, (best, worst) in ranges.items()}
    if limits and len(summary.sample_wards):
        top = min(2, len(limits))
        spec = _chance_spec(top, tiles.layers["hazard_index"].spec.provenance)
        count = int((weights @ summary.sample[summary.rows[MIDDLE]] > limits[-top]).sum())
        tiles.apply(
            ChanceStage(summary.names, summary.rows, draws, _thresholds(draws, summary, count), (spec,))
        )
    return IndexSensitivity(*basics, ranges["both"], widths)


def _follows_rock(tiles: Tiles, theme: Theme) -> bool:
    return tiles.layers[theme.layer].spec.group in ("Rock shaking", "Surface shaking")


def _unordered(tiles: Tiles, themes: Sequence[Theme], spreads: Floats) -> str:
    """Across one city, the pattern of rock hazard depends more on the source model than on the ground."""
    index, vs30 = tiles.layers["hazard_index"], tiles.layers.get("vs30")
    soil_varies = vs30 is not None and vs30.maximum > 1.01 * vs30.minimum
    varying = [theme for theme, spread in zip(themes, spreads, strict=True) if spread > _NO_SPREAD]
    if not index.maximum - index.minimum >= LEAST_CONTRAST:
        return "The data do not tell one part of the city from another"
    by_soil = soil_varies and any(
        tiles.layers[theme.layer].spec.group == "Surface shaking" for theme in varying
    )
    if not by_soil and all(_follows_rock(tiles, theme) for theme in varying):
        return "Only rock shaking tells one part of the city from another. Its pattern is too uncertain"
    return ""


def _rock_gains(tiles: Tiles, themes: Sequence[Theme]) -> Floats:
    gains = np.zeros((len(themes), len(tiles.job.city.wards)))
    for place, theme in enumerate(themes):
        if _follows_rock(tiles, theme) and tiles.layers[theme.layer].spec.quantity == "shaking":
            shaking = tiles.ward_means([theme.layer])[theme.layer]
            lower, higher = (theme.scale.score(shaking * np.exp(step)) for step in (-0.05, 0.05))
            gains[place] = np.nan_to_num(higher - lower) / 0.1
    return gains


def _thresholds(draws: Draws, summary: ScoreSummary, count: int) -> Floats:
    """In each draw, the index above which lies as much of the sample as the top zones cover on the map."""
    if not count:
        return np.full(len(draws.weights), np.inf)
    index, filled = np.empty((len(draws.weights), len(summary.sample_wards)), summary.sample.dtype), 0
    for ward, batch in _by_ward(summary.sample_wards):
        index[:, filled : filled + len(batch)] = draws.index(summary.sample[:, batch], summary.rows, ward)
        filled += len(batch)
    index.partition(-count, axis=1)
    return index[:, -count].round(6)


def _by_ward(wards: Ints) -> list[tuple[int, Ints]]:
    order = np.argsort(wards.astype(np.uint16), kind="stable")
    edges = np.union1d(np.flatnonzero(np.diff(wards[order])) + 1, np.arange(_BATCH, len(order), _BATCH))
    return [(int(wards[batch[0]]), batch) for batch in np.split(order, edges.astype(int))]


def _summarise(
    names: tuple[str, ...], middle: Ints, stride: int, cells: Cells, known: Mapping[str, Floats]
) -> tuple[Floats, Floats, Floats, Ints]:
    """The sample is every few cells of the ground, so it is the same for any tiles."""
    scores = np.array([known[name] for name in names])
    whole = ~np.isnan(scores).any(axis=0)
    scores[:, ~whole] = np.nan
    rows = np.vstack([np.ones(whole.sum()), scores[middle][:, whole]])
    across, up = (np.floor(metres / cells.grid.cell_size_m) % stride for metres in cells.xy_m)
    taken = whole & (across == 0) & (up == 0)
    dry = np.where(on_water(cells, known), np.nan, 1)
    ward_sums = np.array([cells.wards.onto_polygons(row) for row in (*scores, dry)])
    return rows @ rows.T, ward_sums, scores[:, taken].astype(np.float32), cells.wards.main_polygon()[taken]


def _chance_spec(top: int, index: Provenance) -> LayerSpec:
    zones = "the top two zones" if top == 2 else "the top zone"
    title = f"Chance of being in {zones}"
    drawn = Provenance("The index, with its weights, Vs30 and rock hazard drawn afresh", index.grade)
    words = f"How often a place falls in {zones} under other plausible weights and soils."
    words += " Near 0 or 1, the zone is reliable."
    return LayerSpec(
        "top_zones_chance", title, "", "Sensitivity", "probability", drawn, words, map_sheet=True
    )
