"""One borehole's layers, from its strata, its tests and its samples, which may be in different tables."""

import math
from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import Any

from microzone.boreholes.depths import (
    JOIN_M,
    LONGEST_SAMPLE_M,
    DepthSeries,
    Stretch,
    arrange_depths,
    refuse_repeated_depths,
)
from microzone.boreholes.descriptions import soil_kind
from microzone.boreholes.entries import LABORATORY, TESTS, Entry
from microzone.site.soils import UNKNOWN


@dataclass(eq=False)
class Layering:
    layers: list[Stretch] = field(default_factory=list)
    carried_down: bool = False  # whether a row with no description took the one above
    guess: str = ""


def build_layers(entries: list[Entry]) -> Layering:
    """A test stands for the ground halfway to the next one, but never beyond its own stratum."""
    tables: dict[frozenset[str], list[Entry]] = {}
    for entry in entries:
        if entry.has_depth or entry.values:
            tables.setdefault(entry.roles, []).append(entry)
    series = [arrange_depths(rows, len(tables) == 1) for rows in tables.values()]
    found = Layering(guess=next((each.guess for each in series if each.guess), ""))
    stacks = sorted(
        (each.layers for each in series if each.layers), key=lambda layers: not _describes(layers)
    )
    strata = stacks[0] if stacks and _describes(stacks[0]) else []
    points, samples = _tests_and_samples(series, bool(strata))
    found.carried_down = _carry_down(strata or points)
    cuts = _cuts(stacks, strata, points)
    if len(cuts) < 2:
        return found

    ends = [[layer.bottom for layer in stack] for stack in stacks]
    points_m = [point.middle for point in points]

    def stratum(depth_m: float) -> int:
        return bisect_right(ends[0], min(depth_m, cuts[-1] - 1e-9)) if strata else 0

    for top, bottom in pairwise(cuts):
        middle = (top + bottom) / 2
        holders = [
            s[at] for s, e in zip(stacks, ends, strict=True) if (at := bisect_right(e, middle)) < len(s)
        ]
        at = bisect_right(points_m, middle)
        near = [p for p in points[max(at - 1, 0) : at + 1] if stratum(p.middle) == stratum(middle)]
        if near and (strata or middle < _reach(points)):
            holders.insert(0, min(near, key=lambda point: max(point.top - middle, middle - point.bottom)))
        found.layers.append(_merged(top, bottom, holders))
    _spread_samples(found.layers, samples, [stratum(layer.middle) for layer in found.layers])
    return found


def _describes(stretches: list[Stretch]) -> bool:
    return any("text" in stretch.values for stretch in stretches)


def _tests_and_samples(series: list[DepthSeries], has_strata: bool) -> tuple[list[Stretch], list[Stretch]]:
    """The points that each stand for a layer, from the surface down; and those with laboratory results."""
    by_depth: dict[float, Stretch] = {}
    samples = [p for each in series for p in each.points if any(key in p.values for key in LABORATORY)]
    for each in series:
        points = sorted(each.points, key=lambda point: point.middle)
        tests = [point for point in points if any(key in point.values for key in TESTS)]
        refuse_repeated_depths([(point.middle, point.entry) for point in tests])
        if not has_strata and (tests or _describes(points)):  # a sample's words may be all that shows a layer
            tests += [point for point in points if point not in tests and "text" in point.values]
        for point in tests:
            first = by_depth.setdefault(round(point.middle, 3), point)
            if any(
                first.values.get(key, point.values[key]) != point.values[key]
                for key in TESTS
                if key in point.values
            ):
                raise point.entry.error(
                    f"Another table has a different test at {point.middle:g} m, in its row "
                    f"{first.entry.number}. Keep one, or name one sheet in the study."
                )
            first.values = point.values | first.values
    return [by_depth[depth] for depth in sorted(by_depth)], samples


def _carry_down(stretches: list[Stretch]) -> bool:
    carried = False
    for above, stretch in pairwise(stretches):
        if "text" in above.values and "text" not in stretch.values:
            stretch.values["text"], carried = above.values["text"], True
    return carried


def _reach(points: list[Stretch]) -> float:
    """Where the ground of the deepest test ends."""
    last, before_m = points[-1], points[-2].middle if points[1:] else 0.0
    if last.bottom - last.top > LONGEST_SAMPLE_M:  # a run of core
        return last.bottom
    return max(last.middle + (last.middle - before_m) / 2, last.bottom)


def _cuts(stacks: list[list[Stretch]], strata: list[Stretch], points: list[Stretch]) -> list[float]:
    ends = [layer.bottom for layer in strata]
    cuts = [layer.bottom for stack in stacks for layer in stack]
    for above, below in pairwise(points):
        deepest = min(below.middle, ends[-1] - 1e-9) if ends and below.middle == ends[-1] else below.middle
        if bisect_right(ends, above.middle) == bisect_right(ends, deepest):
            apart = below.top >= above.bottom
            cuts.append((above.bottom + below.top) / 2 if apart else (above.middle + below.middle) / 2)
    if points and not (ends and points[-1].middle <= ends[-1] + JOIN_M):
        cuts.append(_reach(points))
    kept = [0.0]
    for cut in sorted(cuts):
        if cut - kept[-1] > (JOIN_M if stacks[1:] or points else 0):
            kept.append(cut)
    return kept


def _merged(top: float, bottom: float, holders: list[Stretch]) -> Stretch:
    """The first holder that has a value gives it."""
    values: dict[str, Any] = {}
    for holder in holders[::-1]:
        unknown = "text" in values and soil_kind(holder.values.get("text", "")) == UNKNOWN
        values |= {key: value for key, value in holder.values.items() if not (unknown and key == "text")}
    first = next((holder for holder in holders if "blows" in holder.values), holders[0])
    is_sample = first.bottom - first.top <= LONGEST_SAMPLE_M and math.isnan(first.test_m)
    test_m = first.middle if is_sample else first.test_m
    inside = top - JOIN_M <= test_m <= bottom + JOIN_M and test_m > 0
    return Stretch(top, bottom, first.entry, values, round(test_m, 9) if inside else (top + bottom) / 2)


def _spread_samples(layers: list[Stretch], samples: list[Stretch], strata: list[int]) -> None:
    """A layer takes each result from its own sample, or else from the nearest in the same described soil."""
    if not samples:
        return
    ends = [layer.bottom for layer in layers]
    within: list[list[Stretch]] = [[] for _ in layers]
    for sample in samples:
        if sample.middle <= ends[-1] + JOIN_M:
            within[min(bisect_right(ends, sample.middle), len(ends) - 1)].append(sample)
    keys = [
        (stratum, layer.values.get("text", at))
        for at, (stratum, layer) in enumerate(zip(strata, layers, strict=True))
    ]
    for _, members in groupby(range(len(layers)), keys.__getitem__):
        run = list(members)
        pool = [sample for at in run for sample in within[at]]
        for at in run:
            layer = layers[at]
            for sample in sorted(pool, key=lambda s: (s not in within[at], abs(s.middle - layer.test_m))):
                taken = {key: sample.values[key] for key in LABORATORY if key in sample.values}
                if "cohesion_kpa" in layer.values or "friction_deg" in layer.values:  # they come as a pair
                    taken = {key: value for key, value in taken.items() if key not in LABORATORY[-2:]}
                layer.values = taken | layer.values
