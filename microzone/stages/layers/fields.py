"""A layer's sources put on the cells, each filling the gaps of the one before."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from microzone.arrays import Floats, Ints
from microzone.engine.stage import Computed
from microzone.engine.tiles import Tiles
from microzone.errors import InputError
from microzone.grid.cells import Cells
from microzone.inputs.layers.fields import Link, PointField, SpatialField
from microzone.provenance import GRADES, derived
from microzone.results.layer import LayerSpec


@dataclass(frozen=True, eq=False)
class FieldStage:
    """Lays a field over what the weaker links left, and notes in a second layer which link each cell has."""

    field: SpatialField
    code: int
    is_first: bool
    factor: float
    layers: tuple[LayerSpec, LayerSpec]

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        values, source = self.factor * self.field.on(cells), np.full(len(cells), float(self.code))
        gaps = np.isnan(values)
        return Computed(
            {
                spec.name: np.where(gaps, np.nan if self.is_first else known[spec.name], own)
                for spec, own in zip(self.layers, (values, source), strict=True)
            }
        )


def link_stage(links: Sequence[Link], link: Link, spec: LayerSpec, factor: float = 1) -> FieldStage:
    """`links` run from the preferred source to the last resort, and are laid in the reverse order."""
    name, title = f"{spec.name}_source", f"Source of {spec.title}"
    words = "Which of the study's data each cell's value comes from."
    sources = {code: each.provenance.source[:70] for code, each in enumerate(links, 1)}
    source = LayerSpec(name, title, "", spec.group, "category", spec.provenance, words, sources, listed=False)
    return FieldStage(link.field, links.index(link) + 1, link is links[-1], factor, (spec, source))


def add_layer(tiles: Tiles, links: Sequence[Link], name: str, title: str, unit: str, meaning: str) -> None:
    """A plain layer of the ground, if the study has it."""
    if links:
        spec = LayerSpec(name, title, unit, "Ground", "value", links[0].provenance, meaning, by_ward=True)
        add_field(tiles, links, spec)


def add_field(tiles: Tiles, links: Sequence[Link], spec: LayerSpec, factor: float = 1) -> None:
    tiles.apply(*(link_stage(links, link, spec, factor) for link in reversed(links)))
    credit_sources(tiles, links, spec)


def credit_sources(tiles: Tiles, links: Sequence[Link], spec: LayerSpec) -> None:
    """Credits the links that were used, and says where the first had no value."""
    gaps, *counts = np.sum(tiles.gather(partial(_count_sources, spec.name, len(links))), axis=0)
    if gaps == tiles.cell_count:
        raise InputError(
            f"It has no value anywhere in the city, so {spec.title} cannot be mapped. Check that it covers "
            "the wards, and its no-data value.",
            file=links[0].path,
        )
    used = [link for link, count in zip(links, counts, strict=True) if count]
    for link, count in zip(links, counts, strict=True):
        if count:
            tiles.job.credit(spec.name.removeprefix("theme_").replace("_", " "), link.provenance, link.path)
        if link is not links[0]:
            tiles.flag(
                count, f"have no {spec.title} in the first source, and take it from: {link.provenance.source}"
            )
    tiles.flag(gaps, f"have no {spec.title}. To fill them, add an `otherwise` table under that layer")
    grade = max((link.provenance.grade for link in used), key=GRADES.index)
    provenance = replace(
        used[0].provenance, source="; else ".join(link.provenance.source for link in used), grade=grade
    )
    if isinstance(used[0].field, PointField):
        provenance = derived(f"Interpolated between points. {provenance.source}", provenance)
    tiles.describe(spec.name, provenance=provenance)
    tiles.describe(f"{spec.name}_source", provenance=provenance, listed=len(used) > 1)


def _count_sources(name: str, links: int, cells: Cells, known: Mapping[str, Floats]) -> Ints:
    return np.bincount(np.nan_to_num(known[f"{name}_source"]).astype(int), minlength=links + 1)
