"""Which models suit a place, given the tectonic regions of the earthquakes that reach it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from microzone.gmpe import tree
from microzone.gmpe.index import is_indian
from microzone.gmpe.measures import family
from microzone.gmpe.model import Model
from microzone.gmpe.presets import peninsular_variant, preset_tree

_HIMALAYAN = (tree.ACTIVE, tree.ACTIVE_NORMAL, tree.INTERFACE, tree.MEGATHRUST)
_NORTH_EAST = (tree.MARGIN_UPPER, tree.MARGIN_LOWER, tree.SLAB, tree.SLAB_HIMALAYA)
# The tectonic regions that an Indian model's own data come from
_HOMES = {
    "peninsular India": (tree.STABLE,),
    "Himalaya": _HIMALAYAN,
    "north-east India": _NORTH_EAST,
    "India": tree.REGIONS,
}
_SHORT = {
    tree.STABLE: "stable crust",
    **dict.fromkeys((tree.MARGIN_UPPER, tree.MARGIN_LOWER), "plate margin"),
    **dict.fromkeys((tree.ACTIVE, tree.ACTIVE_NORMAL), "active crust"),
    **dict.fromkeys((tree.INTERFACE, tree.MEGATHRUST), "subduction interface"),
    **dict.fromkeys((tree.SLAB, tree.SLAB_HIMALAYA), "slab"),
}
_SHIELD_VARIANTS = ("southern", "western_central", "koyna_warna")


@dataclass(frozen=True)
class Nearby:
    distance_km: float  # to the nearest zone of the region
    m_max: float


@dataclass(frozen=True)
class Verdict:
    model: Model
    suits: bool
    why: str
    serves: tuple[str, ...] = ()  # the tectonic regions for which a preset tree uses it


def judge(
    models: Iterable[Model], sources: Mapping[str, Nearby], place: tuple[float, float]
) -> list[Verdict]:
    """Those in a preset tree first, then the others that suit, then the rest."""
    trees = {name: preset_tree(name, place).regions for name in ("default", "india")}
    verdicts = []
    for model in models:
        serves = {
            name: [region for region in sources if any(b.model.name == model.name for b in regions[region])]
            for name, regions in trees.items()
        }
        verdicts.append(_verdict(model, sources, place, serves))
    return sorted(verdicts, key=lambda verdict: (not verdict.suits, not verdict.serves))


def _verdict(
    model: Model, sources: Mapping[str, Nearby], place: tuple[float, float], serves: Mapping[str, list[str]]
) -> Verdict:
    if model.equation is None:
        return Verdict(model, False, "It cannot be evaluated")
    if model.not_for_cities:
        return Verdict(model, False, model.not_for_cities.rstrip("."))
    regions = [region for region in sources if any(region in found for found in serves.values())]
    if regions:
        trees = [name for name, found in serves.items() if found]
        noun = "tree" if len(trees) == 1 else "trees"
        why = f"In the {' and '.join(trees)} {noun}, for the {_words(regions)}"
    else:
        regions = [region for region in sources if set(tree.SETTINGS[region]) & set(model.settings)]
        if not regions:
            return Verdict(model, False, "No earthquakes of its kind are near")
        if is_indian(model):
            regions = [region for region in regions if region in _HOMES.get(model.region, ())]
            if not regions or (
                model.variant in _SHIELD_VARIANTS and model.variant != peninsular_variant(*place)
            ):
                return Verdict(model, False, "It is for another part of India")
        elif any(family(imt) in ("PGA", "SA") for imt in model.imts) and not model.periods_s:
            return Verdict(model, False, "It is an old foreign model of PGA alone")
        why = f"For the {_words(regions)}; its data: {model.region}"
    reservations = _reservations(model, [sources[region] for region in regions])
    return Verdict(
        model, True, "; ".join([why, *reservations]), tuple(regions) if any(serves.values()) else ()
    )


def _words(regions: Iterable[str]) -> str:
    *first, last = dict.fromkeys(_SHORT[region] for region in regions)
    return f"{', '.join(first)} and {last}" if first else last


def _reservations(model: Model, sources: list[Nearby]) -> Iterable[str]:
    if model.magnitudes and model.magnitudes[1] < (largest := max(near.m_max for near in sources)):
        yield f"stops at M {model.magnitudes[1]:g}, short of {largest:g}"
    if model.distances_km and model.distances_km[1] < min(near.distance_km for near in sources):
        yield f"stops at {model.distances_km[1]:g} km, short of those zones"
    if model.component == "vertical":
        yield "vertical motion"
    if not model.has_sigma:
        yield "no sigma"
    if model.status == "as printed":
        yield "unchecked"
