"""The index's weights, and the themes that a study brings."""

import numpy as np

from microzone.engine.job import Job
from microzone.errors import InputError
from microzone.inputs.layers.fields import Link, chain, read_link
from microzone.inputs.layers.origins import Quantity
from microzone.results.numbers import listing
from microzone.study.index import ThemeSettings
from microzone.zonation.themes import BUILT_IN
from microzone.zonation.weights import CONSISTENT_UP_TO, Conflict, pairwise_weights, rank_weights


def read_own_theme(job: Job, name: str) -> list[Link]:
    """Empty for a theme that brings no layer of its own."""
    own = job.study.index.themes[name]
    quantity = Quantity(theme_title(name, own), own.unit, columns=(name,), classes=tuple(own.scores or ()))
    tables = chain(own) if own.origins else []
    return [read_link(job, f"index.themes.{name}", each, quantity) for each in tables]


def theme_weights(job: Job) -> dict[str, float]:
    index = job.study.index
    if index.pairwise:
        names, found = index.pairwise.themes, pairwise_weights(np.array(index.pairwise.matrix))
        job.record.figures["consistency_ratio"] = round(found.consistency_ratio, 4)
        if found.consistency_ratio > CONSISTENT_UP_TO:
            worst = "; ".join(_conflict(names, conflict) for conflict in found.conflicts[:3])
            job.record.warn(
                f"The pairwise judgements contradict each other: their consistency ratio is "
                f"{found.consistency_ratio:.2f}, above {CONSISTENT_UP_TO}. Look again at {worst}."
            )
        return dict(zip(names, found.weights.tolist(), strict=True))
    if index.rank:
        return dict(zip(index.rank, rank_weights(len(index.rank)).tolist(), strict=True))
    own = {name: theme.weight for name, theme in index.themes.items() if theme.weight is not None}
    return index.weights or {name: theme.weight for name, theme in BUILT_IN.items()} | own


def check_weights(job: Job) -> None:
    """Refuses, before anything is computed, weights that leave the index no theme."""
    layers, soil, themes = job.study.layers, job.study.soil, job.study.index.themes
    has_logs = soil and (soil.boreholes or (soil.units and soil.units.logs))
    needs = {
        "site": layers.vs30 or has_logs,
        "slope": layers.slope,
        "liquefaction": soil and has_logs and soil.liquefaction != "none",
        "filled_ground": layers.filled_ground,
        "population": layers.population,
        "construction": layers.construction,
    }
    own_data = {name for name, theme in themes.items() if theme.origins or theme.raster}
    unused = {name for name, theme in themes.items() if not theme.use}
    weighted = [name for name, weight in theme_weights(job).items() if weight and name not in unused]
    if not any(name in own_data or needs.get(name, True) for name in weighted):
        raise no_theme_error(weighted)


def no_theme_error(weighted: list[str]) -> InputError:
    return InputError(
        f"The only themes with a weight ({listing(weighted) or 'none'}) have no data. Add their layers, "
        "or give other themes a weight under [index]."
    )


def _conflict(names: list[str], conflict: Conflict) -> str:
    judged, implied = (
        f"{x:.2g}" if x > 0.95 else f"1/{1 / x:.2g}" for x in (conflict.judged, conflict.implied)
    )
    return f"{names[conflict.first]} against {names[conflict.second]} ({judged}; the rest imply {implied})"


def theme_title(name: str, own: ThemeSettings) -> str:
    return own.title or (BUILT_IN[name].title if name in BUILT_IN else name.replace("_", " ").capitalize())
