"""Where a layer's tests contradict its description. The tests are contradictved."""

import re

from microzone.site import soils
from microzone.site.liquefaction import CLAY_LIKE_FINES_PCT
from microzone.site.soils import ROCK, WEATHERED_ROCK, SoilKind

# Assumptions of ours: the least that a test gives in each.
_ROCK_BLOWS, _WEATHERED_BLOWS, _ROCK_VS_M_S = 50, 15, 300


def tested_kind(
    kind: SoilKind, description: str, blows: float, vs_m_s: float, fines_pct: float
) -> tuple[SoilKind, str]:
    """The kind that the tests allow, and what is in doubt. NaN is a test that was not made.

    >>> kind, doubt = tested_kind(ROCK, "Granite", 6, float("nan"), float("nan"))
    >>> kind.name, doubt
    ('unknown', 'rock with N = 6')
    """
    if kind in (ROCK, WEATHERED_ROCK):
        if blows < _WEATHERED_BLOWS:
            return soils.UNKNOWN, f"{kind.name} with N = {blows:g}"
        if kind == ROCK and blows < _ROCK_BLOWS:
            return WEATHERED_ROCK, f"rock with N = {blows:g}"
        if kind == ROCK and vs_m_s < _ROCK_VS_M_S:
            return WEATHERED_ROCK, f"rock with Vs = {vs_m_s:g} m/s"
    elif kind in (soils.CLAY, soils.PLASTIC_CLAY) and fines_pct < CLAY_LIKE_FINES_PCT:
        return soils.SILTY_SAND, f"clay with {fines_pct:g}% of fines"
    elif blows >= 50 or blows <= 4:
        states = {" ".join(state.split()) for state in _STATES.findall(description.lower())}
        if states and states <= (_LOOSE if blows >= 50 else _DENSE):
            return kind, f"{min(states)} soil with N = {blows:g}"
    return kind, ""


_STATES = re.compile(r"\b((?:very\s+|medium\s+)?(?:soft|loose|firm|stiff|dense|hard))\b")
_LOOSE, _DENSE = {"very soft", "soft", "very loose", "loose"}, {"very stiff", "hard", "dense", "very dense"}
