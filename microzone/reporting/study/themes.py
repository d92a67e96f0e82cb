"""The index explained: what it is made of, what it rests on, and what would improve it."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from microzone.engine.tiles import Tiles
from microzone.results.content import ResultTable, Section
from microzone.results.numbers import listing
from microzone.stages.index.sensitivity import IndexSensitivity
from microzone.study.index import Index
from microzone.zonation.themes import BUILT_IN, Theme
from microzone.zonation.weights import CONSISTENT_UP_TO, pairwise_weights

FLAT_SPREAD = 0.01  # of a score, as a standard deviation
# Our judgement of how much a better survey could change data of each grade.
_UNCERTAINTY = {"measured": 0.1, "published": 0.25, "modelled": 0.5, "proxy": 0.75, "assumed": 1.0}
_METHODS = {
    "natural": "natural breaks",
    "quantile": "equal areas",
    "equal": "equal steps of the index",
    "fixed": "the limits that the study sets",
}


def _flat_themes(themes: Sequence[Theme], sensitivity: IndexSensitivity) -> list[Theme]:
    return [
        theme for theme, spread in zip(themes, sensitivity.score_spreads, strict=True) if spread < FLAT_SPREAD
    ]


def explain_index(tiles: Tiles, themes: Sequence[Theme], sensitivity: IndexSensitivity) -> list[str]:
    """Adds the report's sections and the summary's figures, and returns the findings in plain words."""
    record, settings = tiles.job.record, tiles.job.study.index
    flat, survey = _flat_themes(themes, sensitivity), _best_survey(tiles, themes)
    rows, figures = [], {}
    for theme, share, mean in zip(themes, sensitivity.contrast, sensitivity.score_means, strict=True):
        spec = tiles.layers[theme.layer].spec
        scale = theme.scale.describe(spec.unit) + (", times built-up cover" if theme.cover_layer else "")
        percent = f"{round(100 * share)}%"
        rows.append(
            [theme.title, scale, f"{theme.weight:.2f}", f"{mean:.2f}", percent, spec.provenance.grade]
        )
        figures[theme.name] = {
            "layer": theme.layer,
            "scale": scale,
            "weight": round(theme.weight, 6),
            "mean_score": round(float(mean), 4),
            "contrast_share": round(float(share), 4),
            "tells_places_apart": theme not in flat,
        }
    record.figures |= {"themes": figures, "most_useful_survey": survey}

    findings = []
    leading = sorted(zip(sensitivity.contrast, themes, strict=True), key=lambda pair: -pair[0])
    if parts := [theme.title.lower() for share, theme in leading[:3] if share >= 0.1 and theme not in flat]:
        findings.append(
            f"The differences between places come from {parts[0]} most of all"
            + (f", then {listing(parts[1:])}." if parts[1:] else ".")
        )
    if flat:
        names = listing([theme.title.lower() for theme in flat], 30)
        findings.append(
            f"These themes are nearly the same everywhere, and do not tell places apart: {names}."
        )
    findings.append(f"To improve this map further, the most useful step is to get {survey}.")

    columns = ["Theme", "Scores 0 to 1", "Weight", "Mean score", "Share of variance", "Data"]
    how = (
        "Each theme is scored from 0 to 1 on a fixed physical scale, and the hazard index is the weighted "
        "mean of the scores. The ground index leaves out people and buildings. The zones are divided at "
        f"{_METHODS[settings.zones.method]}. {_weights_basis(settings)}"
    )
    shares = (
        "A theme's share is its part of the variance of the index over the city. It is negative "
        "when the theme is high where the others are low."
    )
    table, trials = ResultTable(columns, rows, "The themes"), _sensitivity_words(tiles, sensitivity)
    content: list[str | ResultTable] = [how, table, shares, *trials, " ".join(findings)]
    record.sections.insert(0, Section("What the index rests on", content))
    return findings


def _sensitivity_words(tiles: Tiles, sensitivity: IndexSensitivity) -> list[str]:
    if sensitivity.rank_width is None:
        return []
    settings, width = tiles.job.study.index.sensitivity, sensitivity.rank_width
    tiles.job.record.figures["median_rank_range"] = dict(width)
    if sensitivity.unordered:
        tiles.job.record.figures["median_rank_range"]["both"] = len(tiles.job.city.wards) - 1.0
        return ["Any ward could be first or last. Add soil or population data to rank them."]
    return [
        f"The index was computed {settings.samples:,} more times, with each weight varied by about "
        f"{settings.weight_spread:.0%}, each ward's Vs30 varied by its own uncertainty, and the rock hazard "
        f"tilted across the city by about {10 * settings.rock_slope_per_km:.0%} in 10 km. In nine trials of "
        f"ten, a typical ward's rank stays within a range of {width['both']:.0f} places out of "
        f"{len(tiles.job.city.wards):,}. The weights alone give a range of {width['weights']:.0f}, Vs30 "
        f"alone {width['vs30']:.0f}, and rock hazard alone {width['rock']:.0f}. Treat wards whose ranges "
        "overlap as equal."
    ]


def _best_survey(tiles: Tiles, themes: Sequence[Theme]) -> str:
    """The survey behind the most weight on the weakest data. Missing soil data come before all else."""
    if "vs30" not in tiles.layers:
        return BUILT_IN["site"].survey
    gain: defaultdict[str, float] = defaultdict(float)
    for theme in themes:
        grade = tiles.layers["vs30" if theme.name == "shaking" else theme.layer].spec.provenance.grade
        survey = BUILT_IN[theme.name].survey if theme.name in BUILT_IN else f"better data on {theme.title}"
        gain[survey] += theme.weight * _UNCERTAINTY[grade]
    return max(gain, key=gain.__getitem__)


def _weights_basis(index: Index) -> str:
    if index.pairwise:
        ratio = pairwise_weights(np.array(index.pairwise.matrix)).consistency_ratio
        verdict = "within" if ratio <= CONSISTENT_UP_TO else "above"
        return (
            "The weights come from the study's pairwise judgements (Saaty's analytic hierarchy process). "
            f"Their consistency ratio is {ratio:.3f}, {verdict} the usual limit of {CONSISTENT_UP_TO}."
        )
    if index.rank:
        return (
            "The weights follow the study's order of importance: each is its rank over the sum of the ranks."
        )
    if index.weights or any(theme.weight is not None for theme in index.themes.values()):
        return "The weights are the study's own choice."
    return "The weights are the defaults. They are the judgement of microzone's authors, not a standard."
