"""What to simulate: a TOML file, flags, or both."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, get_args

from microzone.errors import InputError, suggest
from microzone.motion.rvt import DurationModel
from microzone.readers.text import check_file
from microzone.simulation import checks
from microzone.simulation.fault import Fault, Method
from microzone.simulation.region import Region
from microzone.simulation.regions import PARAMETERS, REGIONS, Value, get_region, origins
from microzone.simulation.sweep import Sweep
from microzone.study.toml_file import parse_toml

MAX_MOTIONS = 2000
METHODS = ("point", *get_args(Method))
_TOP = (
    "region",
    "method",
    "magnitude",
    "distance_km",
    "sites_km",
    "seed",
    "realisations",
    "dt_s",
    "duration_model",
)
_TABLES = {
    "parameters": PARAMETERS,
    "fault": tuple(field.name for field in fields(Fault) if field.name not in ("magnitude", "method")),
    "sweep": tuple(field.name for field in fields(Sweep)),
}
_ASK = {
    "region": f"Give --region: one of {', '.join(REGIONS)}.",
    "magnitude": "Give --magnitude.",
    "distance_km": "Give --distance, in km.",
}


@dataclass(frozen=True, kw_only=True)
class SimulationPlan:
    region_name: str
    region: Region
    origins: Mapping[str, Value]
    seed: int
    duration_model: DurationModel
    sweep: Sweep | None = None  # in place of all below
    magnitude: float = 0.0
    distances_km: tuple[float, ...] = ()  # of each site, from the rupture
    fault: Fault | None = None  # None is a point source
    sites_km: tuple[tuple[float, float], ...] = ()
    realisations: int = 1
    dt_s: float | None = None


def read_plan(path: Path | None = None, /, **changes: Any) -> SimulationPlan:
    """Changes win over the file. A key of one of its tables is named alone, as in stress_bar=150."""
    table = parse_toml(check_file(path))[1] if path else {}
    try:
        return _plan(_sorted_out(table, changes))
    except InputError as error:
        raise InputError(str(error), file=path) from None


def _sorted_out(table: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """No two tables share a key, so one that is set in the wrong table still finds its place."""
    homes = {key: name for name, keys in {"": _TOP, **_TABLES}.items() for key in keys}
    if table.pop("format", 1) != 1:
        raise InputError("This version reads format 1. Update microzone.")
    nested = {name: table.pop(name) for name in _TABLES if isinstance(table.get(name), dict)}
    parts: dict[str, dict[str, Any]] = {"": {}, **{name: {} for name in nested}}
    for layer in (table, *nested.values(), changes):
        for key, value in layer.items():
            if key not in homes:
                raise InputError(f"{key!r} is not a key of a simulation. {suggest(key, [*homes, *_TABLES])}")
            parts.setdefault(homes[key], {})[key] = value
    if "distance_km" in changes and "sites_km" not in changes:
        parts[""].pop("sites_km", None)
    return parts


def _plan(parts: dict[str, dict[str, Any]]) -> SimulationPlan:
    top, overrides = parts[""], parts.get("parameters", {})
    name = str(_required(top, "region"))
    common: dict[str, Any] = {
        "region_name": name,
        "region": get_region(name, **overrides),
        "origins": origins(name, **overrides),
        "seed": checks.whole("seed", top.get("seed", 0), 0, 2**63),
        "duration_model": _choice(top, "duration_model", get_args(DurationModel)),
    }
    if "sweep" in parts:
        return SimulationPlan(**common, sweep=_sweep(parts))
    method = _choice(top, "method", METHODS) if "method" in top or "fault" not in parts else "exsim"
    checks.number("The magnitude", magnitude := _required(top, "magnitude"), *checks.MAGNITUDES)
    realisations = checks.whole("realisations", top.get("realisations", 1), 1, MAX_MOTIONS)
    common |= {"magnitude": float(magnitude), "realisations": realisations, "dt_s": top.get("dt_s")}
    if method == "point":
        if unused := [*parts.get("fault", {}), *top.keys() & {"sites_km"}]:
            raise InputError(
                f"{unused[0]} is for a finite fault. Remove it, or use the method exsim or finsim."
            )
        checks.number("The distance in km", _required(top, "distance_km"), *checks.DISTANCES_KM)
        return SimulationPlan(**common, distances_km=(float(top["distance_km"]),))
    fault = Fault.of_magnitude(magnitude, method=method, **parts.get("fault", {}))
    sites = _sites(top) if "sites_km" in top else (fault.site_at(_required(top, "distance_km")),)
    if len(sites) * realisations > MAX_MOTIONS:
        raise InputError(
            f"That is {len(sites) * realisations:,} motions; the limit is {MAX_MOTIONS:,}. Ask for fewer."
        )
    return SimulationPlan(
        **common, fault=fault, sites_km=sites, distances_km=tuple(map(fault.rupture_distance_km, sites))
    )


def _sweep(parts: dict[str, dict[str, Any]]) -> Sweep:
    unused = [*parts.get("fault", {}), *parts[""].keys() - {"region", "seed", "duration_model", "method"}]
    if unused or parts[""].get("method", "point") != "point":
        raise InputError(
            "A sweep finds a point source's expected peaks, and has no "
            f"{min(unused or ['method'])}. Remove it."
        )
    for key in ("magnitudes", "distances_km"):
        _required(parts["sweep"], key)
    return Sweep(**parts["sweep"])


def _sites(top: Mapping[str, Any]) -> tuple[tuple[float, float], ...]:
    sites = top["sites_km"]
    if "distance_km" in top:
        raise InputError("Both distance_km and sites_km place the site. Give one of them.")
    if not (
        isinstance(sites, list | tuple)
        and sites
        and all(isinstance(s, list | tuple) and len(s) == 2 for s in sites)
    ):
        raise InputError(f"sites_km is {sites!r}; it must be a list of places, as in [[along, across], ...].")
    for site in sites:
        for value in site:
            checks.number("A place in sites_km", value, -checks.DISTANCES_KM[1], checks.DISTANCES_KM[1])
    return tuple((float(along), float(across)) for along, across in sites)


def _required(table: Mapping[str, Any], key: str) -> Any:
    if key not in table:
        raise InputError(f"{key} is missing. {_ASK.get(key, 'Add it.')}")
    return table[key]


def _choice(table: Mapping[str, Any], key: str, choices: tuple[str, ...]) -> Any:
    value = str(table.get(key, choices[0])).lower()
    if value not in choices:
        raise InputError(f"{key} is {table[key]!r}, which is not a choice. {suggest(value, choices)}")
    return value
