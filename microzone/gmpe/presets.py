"""The trees that a study can name. Weights are equal within a region."""

import math
from collections.abc import Iterable, Mapping
from typing import Literal, get_args

from microzone.errors import InputError, suggest
from microzone.gmpe import tree as t
from microzone.gmpe.adapted import with_factor
from microzone.gmpe.model import Model
from microzone.gmpe.registry import get_model
from microzone.gmpe.site_terms import raghukanth_iyengar_factor
from microzone.gmpe.tree import Branch, Tree

Preset = Literal["default", "adjusted", "india", "modern"]

_MARGIN = ("atkinson_boore_2006", "toro_2002", "sharma_2009")
_ACTIVE = ("akkar_bommer_2010", "boore_atkinson_2008", "campbell_bozorgnia_2008", "kanno_2006:shallow")
_INTERFACE = ("atkinson_boore_2003:interface", "zhao_2006:interface", "kanno_2006:shallow")
_SLAB = ("youngs_1997:slab", "zhao_2006:slab")

# Nath & Thingbaijam (2012), with Ackerley's errata
_PUBLISHED = {
    t.STABLE: ("atkinson_boore_2006", "toro_2002", "campbell_2003", "raghukanth_iyengar_2007:peninsular"),
    t.MARGIN_UPPER: (*_MARGIN, "nath_2012:upper"),
    t.MARGIN_LOWER: (*_MARGIN, "nath_2012:lower"),
    t.ACTIVE_NORMAL: _ACTIVE,
    t.ACTIVE: (*_ACTIVE, "sharma_2009"),
    t.INTERFACE: _INTERFACE,
    t.MEGATHRUST: (*_INTERFACE, "atkinson_macias_2009"),
    t.SLAB_HIMALAYA: ("atkinson_boore_2003:slab_japan", *_SLAB, "lin_lee_2008:slab"),
    t.SLAB: ("atkinson_boore_2003:slab_cascadia", *_SLAB, "gupta_2010"),
}
_ON_800 = {"toro_2002": "toro_2002:rock_800", "campbell_2003": "campbell_2003:rock_800"}

_STABLE_800 = ("atkinson_boore_2006", *_ON_800.values())
_NGA_WEST2 = ("abrahamson_2014", "boore_2014", "campbell_bozorgnia_2014", "chiou_youngs_2014")
_NEW_INTERFACE = ("bc_hydro_2016:interface", "zhao_2006:interface")
_MODERN = {
    t.STABLE: (*_STABLE_800, "raghukanth_iyengar_2007:peninsular"),
    t.MARGIN_UPPER: (*_STABLE_800[:2], "abrahamson_2014", "chiou_youngs_2014"),
    # Below 25 km, only the models whose depth terms level off.
    t.MARGIN_LOWER: (*_STABLE_800[:2], "abrahamson_2014", "campbell_bozorgnia_2014"),
    t.ACTIVE_NORMAL: _NGA_WEST2,
    t.ACTIVE: _NGA_WEST2,
    t.INTERFACE: _NEW_INTERFACE,
    t.MEGATHRUST: (*_NEW_INTERFACE, "atkinson_macias_2009"),
    t.SLAB_HIMALAYA: ("bc_hydro_2016:slab", "zhao_2006:slab"),
    t.SLAB: ("bc_hydro_2016:slab", "zhao_2006:slab"),
}
# For every tree, beyond 200 km: those of the published tree's models whose stated range reaches the limit.
# Waves from a shallow earthquake then travel mostly through the Indian shield, wherever they began.
_DISTANT = dict.fromkeys(t.REGIONS, _STABLE_800) | {
    t.SLAB_HIMALAYA: ("atkinson_boore_2003:slab_japan", "youngs_1997:slab"),
    t.SLAB: ("atkinson_boore_2003:slab_cascadia", "youngs_1997:slab"),
}

SOURCES: dict[str, str] = {
    "default": "Ground-motion tree of Nath & Thingbaijam (2012), with Ackerley's errata",
    "adjusted": "Ground-motion tree of Nath & Thingbaijam (2012), with two models moved to 800 m/s rock",
    "india": "Indian ground-motion models, with equal weights of our choosing",
    "modern": "Ground-motion models of NGA-West2 and BC Hydro, with equal weights of our choosing",
}
LIMITS: dict[str, str] = {
    "default": "The published ground-motion tree mixes models for hard rock with models for 800 m/s rock, "
    "and different components of motion, with no adjustment. Its result is taken as the reference rock.",
    "adjusted": "The models of Toro and Campbell are moved to 800 m/s rock. Nath et al. (2012) stays on hard "
    "rock, and no component of motion is converted.",
    "india": "Several Indian models rest on simulations or on few records, and have small sigmas, which "
    "lower the hazard at long return periods. NDMA's give PGA only, so PGA and SA come from different sets "
    "of models.",
    "modern": "The modern ground-motion tree is our own choice, and no committee has weighed it. Its models "
    "rest on records from outside India, and those for the stable shield are the older ones.",
}


def preset_tree(name: str = "default", place: tuple[float, float] | None = None) -> Tree:
    """`place` is the city's longitude and latitude, by which "india" picks its peninsular model."""
    if name not in get_args(Preset):
        raise InputError(f"There is no tree {name!r}. {suggest(name, get_args(Preset))}")
    distant = _by_region(_DISTANT)
    if name == "india":
        return Tree(_indian(place), name, distant=distant)
    if name == "modern":
        return Tree(_by_region(_MODERN), name, z2p5_km=math.nan, distant=distant)
    swap = _ON_800 if name == "adjusted" else {}
    published = {region: [swap.get(one, one) for one in names] for region, names in _PUBLISHED.items()}
    return Tree(_by_region(published), name, distant=distant)


def _by_region(names: Mapping[str, Iterable[str]]) -> dict[str, tuple[Branch, ...]]:
    return {region: _equal(map(get_model, own)) for region, own in names.items()}


def peninsular_variant(lon: float, lat: float) -> str:
    """The region of Raghukanth & Iyengar (2007). Off the shield it is their pooled model.

    >>> peninsular_variant(77.6, 13.0), peninsular_variant(79.1, 21.1), peninsular_variant(88.4, 22.6)
    ('southern', 'western_central', 'peninsular')
    """
    if math.hypot(lon - 75, lat - 17) <= 2:
        return "koyna_warna"
    if lon > 85 or lat > 25:
        return "peninsular"
    return "southern" if lat < 22 - 5 * (lon - 72) / 11 else "western_central"


def _indian(place: tuple[float, float] | None) -> dict[str, tuple[Branch, ...]]:
    shield = f"raghukanth_iyengar_2007:{peninsular_variant(*place) if place else 'peninsular'}"
    # NDMA's models are for class A rock, and the others are evaluated on class B.
    to_class_b = float(raghukanth_iyengar_factor("PGA", "B", 0) / raghukanth_iyengar_factor("PGA", "A", 0))

    def with_ndma(region: str, *names: str) -> tuple[Branch, ...]:
        spectral = [get_model(name) for name in names]
        ndma = with_factor(get_model("ndma_2010", region), to_class_b)
        return _equal(spectral) + _equal([*spectral, ndma], ("PGA",))

    thrust, slab = with_ndma("himalaya", "anbazhagan_2013"), _equal([get_model("gupta_2010")])
    return {
        t.STABLE: with_ndma("peninsular", shield),
        t.MARGIN_UPPER: with_ndma("northeast", "nath_2012:upper", "sharma_2009"),
        t.MARGIN_LOWER: with_ndma("northeast", "nath_2012:lower", "sharma_2009"),
        t.ACTIVE_NORMAL: thrust,
        t.ACTIVE: with_ndma("himalaya", "anbazhagan_2013", "sharma_2009"),
        t.INTERFACE: thrust,
        t.MEGATHRUST: thrust,
        t.SLAB_HIMALAYA: slab,
        t.SLAB: slab,
    }


def _equal(models: Iterable[Model], imts: tuple[str, ...] = ()) -> tuple[Branch, ...]:
    chosen = list(models)
    return tuple(Branch(model, 1 / len(chosen), imts) for model in chosen)
