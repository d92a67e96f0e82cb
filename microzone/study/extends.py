"""How a study's own tables are merged with those of the study that it extends."""

from microzone.study.layers import ORIGINS
from microzone.study.toml_file import Table

_WEIGHT_KEYS = ("weights", "rank", "pairwise")


def extend(base: Table, own: Table) -> Table:
    layers, own_layers = base.get("layers", {}), own.get("layers")
    if isinstance(own_layers, dict):
        if _has_origin(own_layers.get("wards")):
            for layer in (*layers.values(), *base.get("index", {}).get("themes", {}).values()):
                _keep_boundaries(layer, layers["wards"])
            if _inherits_local_data(base, own):
                own_layers["wards"].setdefault("near", layers["wards"])
        if (
            _has_origin(own_layers.get("vs30"))
            and layers.get("vs30")
            and "otherwise" not in own_layers["vs30"]
        ):
            own_layers["vs30"]["otherwise"] = layers["vs30"]
    index, own_index = base.get("index", {}), own.get("index")
    if isinstance(own_index, dict):
        if any(key in own_index for key in _WEIGHT_KEYS):
            for key in _WEIGHT_KEYS:
                index.pop(key, None)
            for theme in index.get("themes", {}).values():
                theme.pop("weight", None)
        if isinstance(own_index.get("zones"), dict) and {"method", "limits"} & own_index["zones"].keys():
            for key in ("method", "limits"):
                index.get("zones", {}).pop(key, None)
    return _merge(base, own)


def _has_origin(table: object) -> bool:
    return isinstance(table, dict) and any(key in table for key in (*ORIGINS, "district"))


def _inherits_local_data(base: Table, own: Table) -> bool:
    """Whether anything is inherited that is true only of the parent's city."""

    def replaced(name: str) -> bool:
        layer = own["layers"].get(name)
        return isinstance(layer, dict) and (
            layer.get("use") is False or (_has_origin(layer) and name != "vs30")
        )

    inherited = [name for name, layer in base["layers"].items() if _has_origin(layer) and not replaced(name)]
    return bool(inherited) or any(key in base and key not in own for key in ("seismic_zone", "soil"))


def _keep_boundaries(layer: Table | None, wards: Table) -> None:
    """An inherited table's ids mean the inherited wards, not new ones that happen to share their numbers."""
    while layer and layer is not wards:
        if ("id" in layer or "total" in layer) and not layer.get("boundaries"):
            layer["boundaries"] = wards
        layer = layer.get("otherwise")


def _merge(base: Table, own: Table) -> Table:
    """Tables merge key by key. One that names its own data replaces the inherited one, credits and all."""
    merged = dict(base)
    for key, value in own.items():
        nested = isinstance(value, dict) and isinstance(base.get(key), dict) and not _has_origin(value)
        merged[key] = _merge(base[key], value) if nested else value
    return merged
