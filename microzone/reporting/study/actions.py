"""From the map to a decision: what drives each zone and each top ward, and what to do next."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from geopandas import GeoDataFrame

from microzone.arrays import Floats
from microzone.engine.tiles import Tiles
from microzone.grid.cells import Cells
from microzone.results.content import ResultTable, Section
from microzone.results.wards import has_order, ward_labels
from microzone.stages.index.build import CityIndex
from microzone.stages.index.scores import score_layer
from microzone.zonation.actions import INSPECT, RELIEF, SURVEY, drivers, next_step
from microzone.zonation.sensitivity import MIDDLE
from microzone.zonation.themes import Theme

_TOP_WARDS = 10
_ROUTINE, _NO_DRIVER = "Build to the code", "No theme stands out"
_MEANINGS = [
    (SURVEY, "Drill, or take shear-wave soundings, before deciding anything costly. The ground may be bad."),
    (
        INSPECT,
        "Do a rapid visual screening of buildings, starting with hospitals, schools and crowded homes.",
    ),
    (
        RELIEF,
        "Many people live here. Keep open ground, routes, water and rescue teams ready for them, and inspect "
        "the most crowded buildings.",
    ),
    (_ROUTINE, "Nothing sets the place apart. That does not make it safe: IS 1893 applies everywhere."),
]


def _advice(tiles: Tiles, index: CityIndex, scores: Floats) -> tuple[list[Theme], list[str]]:
    if index.sensitivity.unordered:
        return [], [SURVEY]
    measured = tiles.job.study.soil is not None and tiles.job.study.soil.boreholes is not None
    measured |= "vs30" in tiles.layers and tiles.layers["vs30"].spec.provenance.grade == "measured"
    leading = drivers(index.themes, scores, index.sensitivity.score_means)
    return leading, list(dict.fromkeys(next_step(theme, measured) for theme in leading)) or [_ROUTINE]


def _words(leading: Sequence[Theme], steps: Sequence[str]) -> tuple[str, str]:
    def joined(texts: Sequence[str]) -> str:
        return "; ".join([*texts[:1], *(text[:1].lower() + text[1:] for text in texts[1:])])

    return joined([theme.title for theme in leading]), joined(steps)


def ward_advice(tiles: Tiles, index: CityIndex) -> dict[str, list[str]]:
    """Two columns, in the order of the city's wards. A ward that has no index gets no advice."""
    by_ward = index.scores.ward_scores[index.scores.rows[MIDDLE]].T
    words = [("", "") if np.isnan(each).any() else _words(*_advice(tiles, index, each)) for each in by_ward]
    return {"main_driver": [driver for driver, _ in words], "next_step": [step for _, step in words]}


def actions_section(tiles: Tiles, index: CityIndex, wards: GeoDataFrame) -> Section:
    """Also completes the zones in the summary's figures."""
    names = tuple(score_layer(theme) for theme in index.themes)
    cells, *sums = np.sum(tiles.gather(partial(_zone_sums, names)), axis=0)
    codes = {label: code for code, label in (tiles.layers["hazard_zone"].spec.categories or {}).items()}
    weights, zones = np.array([theme.weight for theme in index.themes]), []
    for figures in tiles.job.record.figures["zones"]:
        code = codes[figures["zone"]]
        scores = np.array(sums)[:, code] / cells[code]
        # A theme may stand out in a low zone, but work must not start there.
        low = weights @ (scores - index.sensitivity.score_means) < 0
        driver, step = _words(*_advice(tiles, index, index.sensitivity.score_means if low else scores))
        figures |= {"main_driver": driver, "next_step": step}
        zones.append((figures["zone"], driver or _NO_DRIVER, step))
    why = (
        "A place's drivers are the themes that raise its index furthest above the city's mean. A zone below "
        "that mean has none. The next step follows from them by a simple rule, and is a suggestion, not an "
        "order."
    )
    content: list[str | ResultTable] = [why, ResultTable(["Hazard zone", "Driven by", "Next step"], zones)]
    if has_order(wards) and len(top := wards[wards["rank"].notna()][:_TOP_WARDS]):
        columns = (
            top["rank"].astype(int),
            ward_labels(top),
            top["main_driver"].replace("", _NO_DRIVER),
            top["next_step"],
        )
        headings = ["Rank", "Ward", "Driven by", "Next step"]
        content.append(ResultTable(headings, list(zip(*columns, strict=True)), "The top wards"))
    return Section("What to do next", [*content, ResultTable(["Step", "What it means"], _MEANINGS)])


def _zone_sums(names: tuple[str, ...], cells: Cells, known: Mapping[str, Floats]) -> Floats:
    zones = np.nan_to_num(known["hazard_zone"]).astype(int)
    columns = np.ones(len(cells)), *(np.nan_to_num(known[name]) for name in names)
    return np.array([np.bincount(zones, column, 6) for column in columns])
