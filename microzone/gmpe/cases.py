"""A context from the few numbers that a person types."""

from collections.abc import Mapping, Sequence

from microzone.errors import InputError, suggest
from microzone.gmpe.context import DISTANCES, Context
from microzone.gmpe.model import Model

REFERENCE_VS30 = 800.0
LIMITS: dict[str, tuple[float, float]] = {
    "magnitude": (-2, 9.6),
    **dict.fromkeys(DISTANCES, (0, 3000)),
    "depth_km": (0, 700),
    "ztor_km": (0, 700),
    "rake_deg": (-180, 360),
    "dip_deg": (1, 90),
    "vs30": (50, 5000),
    "z2p5_km": (0, 15),
    "z1p0_km": (0, 5),
    "vs30_measured": (0, 1),
    "rx_km": (-3000, 3000),
    "ry0_km": (0, 3000),
    "width_km": (0, 1000),
}


def check_values(values: Mapping[str, object]) -> None:
    for name, value in values.items():
        if name not in LIMITS:
            raise InputError(f"No model reads {name!r}. {suggest(name, LIMITS)}")
        low, high = LIMITS[name]
        if not isinstance(value, int | float) or not low <= value <= high:
            raise InputError(
                f"{name} is {value!r}; it must be a number from {low} to {high}. Check its unit."
            )


def usual_depth_km(models: Sequence[Model]) -> float:
    settings = {setting for model in models for setting in model.settings}
    return 100.0 if settings == {"slab"} else 1.0 if settings == {"mine"} else 15.0


def one_case(
    model: Model, magnitude: float, distance_km: float, given: Mapping[str, float]
) -> tuple[Context, list[str]]:
    """The distance is in the model's own measure. The sentences say what had to be assumed."""
    values = {**given, "magnitude": magnitude, model.distance or "repi_km": distance_km}
    check_values(values)
    usual = {
        "depth_km": usual_depth_km([model]),
        "rjb_km": distance_km,
        "dip_deg": 90.0,
        "ztor_km": 0.0,
        "z2p5_km": 2.0,
    }
    assumed = {name: value for name, value in usual.items() if name in model.needs and name not in values}
    notes = [f"{name} was not given; {value:g} is assumed." for name, value in assumed.items()]
    if "rake_deg" in model.needs and "rake_deg" not in values:
        notes.append("No rake was given; the mechanism is taken as unknown or, failing that, as strike-slip.")
    if "rx_km" in model.may_read and "rx_km" not in values and values.get("dip_deg", 90) < 90:
        notes.append("No rx_km was given; the site is taken as equally likely on either side of the fault.")
    read = (*model.needs, *model.may_read)
    stated = [name for name, value in given.items() if (name, value) != ("vs30", REFERENCE_VS30)]
    if unread := [name for name in stated if name not in read]:
        notes.append(f"{model.name} takes no account of {', '.join(unread)}.")
    if values.get("rjb_km", 0) > values.get("rrup_km", float("inf")):
        raise InputError(f"rjb_km is {values['rjb_km']:g}; it cannot exceed the distance to the rupture.")
    return Context(**(assumed | values)), notes
