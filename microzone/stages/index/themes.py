"""Which themes a study's index has, and their weights."""

from dataclasses import replace

import numpy as np

from microzone.engine.tiles import Tiles
from microzone.errors import InputError, suggest
from microzone.inputs.layers.fields import Link
from microzone.inputs.themes import no_theme_error, theme_title, theme_weights
from microzone.results.layer import LayerSpec
from microzone.results.numbers import listing
from microzone.stages.layers.cover import FILLED, mean_of
from microzone.stages.layers.fields import add_field
from microzone.study.index import ThemeSettings
from microzone.zonation.themes import BUILT_IN, ClassScores, Scale, Theme


def add_own_theme(tiles: Tiles, name: str, links: list[Link]) -> None:
    if links:
        own = tiles.job.study.index.themes[name]
        group = "Ground" if _physical(name, own) else "People and buildings"
        spec = LayerSpec(
            f"theme_{name}", theme_title(name, own), own.unit, group, "value", links[0].provenance
        )
        spec = replace(spec, description="A theme of this study's own.")
        if own.scores:
            spec = replace(spec, quantity="category", categories=dict(enumerate(own.scores, 1)))
        add_field(tiles, links, spec)


def choose_themes(tiles: Tiles, first_case: str) -> list[Theme]:
    """Those that have both data and a weight. The weights add to 1."""
    index, record = tiles.job.study.index, tiles.job.record
    weights = theme_weights(tiles.job)
    themes, no_data, unweighted = [], [], []
    for name in dict.fromkeys([*BUILT_IN, *index.themes]):
        own = index.themes.get(name) or ThemeSettings()
        theme = _theme(name, own, weights.get(name, 0) if own.use else 0, tiles, first_case)
        if theme.layer not in tiles.layers or np.isnan(tiles.layers[theme.layer].maximum):
            # Few studies have boreholes or old maps, so these are missed only by those that ask for them.
            if theme.weight and (
                name not in ("liquefaction", FILLED) or index.chosen or name in index.themes
            ):
                no_data.append(name)
        elif theme.weight:
            themes.append(theme)
        else:
            unweighted.append(name)
    if no_data:
        record.warn(f"Left out of the index for lack of data: {listing(no_data, 30)}.")
    if unweighted:
        record.warn(f"Left out of the index because the study gives no weight: {listing(unweighted, 30)}.")
    record.figures["themes_left_out"] = no_data + unweighted
    if not themes:
        raise no_theme_error(no_data)
    total = sum(theme.weight for theme in themes)
    return [replace(theme, weight=theme.weight / total) for theme in themes]


def _physical(name: str, own: ThemeSettings) -> bool:
    return own.physical if own.physical is not None else name not in BUILT_IN or BUILT_IN[name].physical


def _theme(name: str, own: ThemeSettings, weight: float, tiles: Tiles, first_case: str) -> Theme:
    scale: Scale | ClassScores
    cover, title = "", theme_title(name, own)
    if own.raster and own.raster not in tiles.layers:
        raise InputError(
            f"index.themes.{name}.raster is {own.raster!r}, which this run does not make. "
            + suggest(own.raster, tiles.layers)
        )
    if own.raster or own.origins:
        layer = own.raster or f"theme_{name}"
        scale = (
            Scale(*own.scale, bool(own.log)) if own.scale else ClassScores(tuple((own.scores or {}).values()))
        )
    else:
        layer, default = BUILT_IN[name].layer, BUILT_IN[name].scale
        scale = Scale(
            *(own.scale or (default.zero, default.one)), default.log if own.log is None else own.log
        )
        if name == "shaking" and layer not in tiles.layers:
            layer = f"pga_surface_{first_case}"
            tiles.job.record.warn(f"The study has no 475-year shaking, so the index scores {layer}.")
        if name == "liquefaction" and "liquefaction_theme" in tiles.layers:
            layer = "liquefaction_theme"
        if name == "construction" and "built_up" in tiles.layers:
            cover, title = "built_up", own.title or "Construction with its built-up cover"
    unmapped = mean_of(tiles, FILLED)[0] if layer == FILLED and layer in tiles.layers else None
    return Theme(name, title, layer, scale, weight, _physical(name, own), cover, unmapped)
