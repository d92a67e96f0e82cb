"""What an intensity does to groups of people and their homes. Every figure follows the damage grades."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields

import numpy as np

from microzone.arrays import Floats, Ints
from microzone.risk.casualties import casualty_rates
from microzone.risk.construction import CLASSES, INDICES, Stock
from microzone.risk.damage import destroyed_share, grade_shares
from microzone.risk.skill import LETHALITY

INJURIES = ("injuries_minor", "injuries_serious", "injuries_critical")
# The rows of `harm`. The first four are as if everyone were indoors.
HARMS = (*INJURIES, "deaths", "displaced", "homes_destroyed")


@dataclass(frozen=True, eq=False)
class Residents:
    """Groups of people, each in one cell and one ward. NaN is a count or a construction that is unknown."""

    cell: Ints
    ward: Ints
    town: Ints  # -1 outside the towns
    people: Floats
    homes: Floats
    shares: Floats  # groups x construction classes
    modifier: Floats

    @property
    def vulnerability(self) -> Floats:
        return Stock(self.shares, self.modifier).vulnerability

    def __add__(self, other: "Residents") -> "Residents":
        pairs = ((getattr(self, each.name), getattr(other, each.name)) for each in fields(self))
        return Residents(*(np.concatenate(pair) for pair in pairs))


@dataclass(frozen=True)
class CasualtyRules:
    lethality: float = LETHALITY
    indoors_night: float = 0.95
    indoors_day: float = 0.6
    injuries_per_death: float | None = None  # in place of the injuries of the damage grades


def class_grades(intensity: Floats, modifier: Floats) -> Iterator[Floats]:
    """For each construction class, the shares of its homes in the grades 0 to 5, along a new first axis."""
    return (grade_shares(intensity, index + modifier) for index in INDICES)


def harm(intensity: Floats, people: Floats, homes: Floats, modifier: Floats, lethality: float) -> Floats:
    """The `HARMS`, along a new first axis. `people` and `homes` have the classes along their first.

    >>> mud = np.eye(8)[0]
    >>> harm(np.array(8.0), 1000 * mud, 200 * mud, np.array(0.0), 2).round().tolist()
    [44.0, 13.0, 2.0, 9.0, 561.0, 112.0]
    """
    return harm_of_grades(class_grades(intensity, modifier), people, homes, lethality)


def harm_of_grades(by_class: Iterable[Floats], people: Floats, homes: Floats, lethality: float) -> Floats:
    total = np.zeros(())
    for name, grades, residents, dwellings in zip(CLASSES, by_class, people, homes, strict=True):
        hurt = np.tensordot(casualty_rates(name, lethality), grades, axes=1)
        destroyed = destroyed_share(grades)
        total = total + np.array([*(residents * hurt), residents * destroyed, dwellings * destroyed])
    return total


def figures(harms: Floats, rules: CasualtyRules) -> Mapping[str, Floats]:
    """The rows of `harm` as the figures that are reported. Those with no hour in their name are by night.
    A destroyed home displaces its people whatever the hour."""
    injured, (killed, displaced, destroyed) = harms[:3], harms[3:]
    if rules.injuries_per_death is not None:
        injured = injured * rules.injuries_per_death * killed / np.maximum(injured.sum(axis=0), 1e-300)
    night, day = rules.indoors_night, rules.indoors_day
    return {
        "deaths": night * killed,
        "deaths_day": day * killed,
        "injuries": night * injured.sum(axis=0),
        "injuries_day": day * injured.sum(axis=0),
        **dict(zip(INJURIES, night * injured, strict=True)),
        "hospital_cases": night * injured[1:].sum(axis=0),
        "displaced": displaced,
        "homes_destroyed": destroyed,
    }
