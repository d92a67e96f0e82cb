"""Where a layer came from, and how far it can be trusted."""

from dataclasses import dataclass
from typing import Literal, get_args

Grade = Literal["measured", "published", "modelled", "proxy", "assumed"]
GRADES: tuple[Grade, ...] = get_args(Grade)  # from the most reliable to the least


@dataclass(frozen=True)
class Provenance:
    source: str
    grade: Grade
    licence: str = ""


def derived(source: str, *parents: Provenance) -> Provenance:
    """A computed layer is modelled at best, and never more reliable than the weakest of its inputs.

    >>> derived("rock times amplification", Provenance("slope", "proxy")).grade
    'proxy'
    """
    grades: list[Grade] = ["modelled", *(parent.grade for parent in parents)]
    return Provenance(source, max(grades, key=GRADES.index))
