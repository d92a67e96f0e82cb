"""How the rows of one table lie in the ground: as layers that meet, or as tests and samples at points."""

import math
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from statistics import median
from typing import Any

from microzone.boreholes.entries import LABORATORY, Entry

JOIN_M = 0.011  # depths that are rounded to the centimetre still meet
LONGEST_SAMPLE_M = 0.65
_HALF_SPACE_TO_M = 30.0

_NO_DEPTH = "The row has no depth. Give top_m and bottom_m, or the depth_m of its test."


@dataclass(slots=True, eq=False)
class Stretch:
    """A layer, or a sample. A test at one depth has no length."""

    top: float
    bottom: float
    entry: Entry
    values: dict[str, Any]
    test_m: float = math.nan

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2


@dataclass(eq=False)
class DepthSeries:
    layers: list[Stretch] = field(default_factory=list)
    points: list[Stretch] = field(default_factory=list)
    guess: str = ""  # how a lone column of depths was understood


def arrange_depths(entries: list[Entry], is_alone: bool) -> DepthSeries:
    """`entries` are one borehole's rows of one table. A table that `is_alone` must describe the whole log."""
    if any(entry.bottom > 0 for entry in entries):
        return _from_ranges(entries, is_alone)
    if any(entry.thickness > 0 for entry in entries):
        return DepthSeries(_from_thickness(entries))
    keys = {key for entry in entries for key in entry.values}
    is_model = "vs_m_s" in keys or not (is_alone or keys & set(LABORATORY))
    if is_model and "blows" not in keys and "test_depth_m" not in entries[0].roles:
        return _from_interfaces(entries)
    return DepthSeries(points=[_point(entry, entry.values) for entry in entries])


def _depth(entry: Entry) -> float:
    depth = entry.top if math.isnan(entry.depth) else entry.depth
    if math.isnan(depth):
        raise entry.error(_NO_DEPTH)
    return depth


def _point(entry: Entry, values: dict[str, Any]) -> Stretch:
    return Stretch(depth := _depth(entry), depth, entry, values, depth)


def _half_space(top: float, entry: Entry) -> Stretch:
    """A model's last velocity holds for all below, which matters down to the 30 m of Vs30."""
    return Stretch(top, max(_HALF_SPACE_TO_M, top + 1), entry, entry.values)


def _from_thickness(entries: list[Entry]) -> list[Stretch]:
    if not entries[0].thickness > 0 and not entries[0].depth > 0:  # a profile may begin with the surface
        entries = entries[1:]
    has_base = not entries[-1].thickness > 0 and "vs_m_s" in entries[-1].values
    above = entries[:-1] if has_base else entries
    for entry in above:
        if not entry.thickness > 0:
            raise entry.error("The layer has no thickness. Only a last row with a velocity may have none.")
    bounds = list(accumulate((entry.thickness for entry in above), initial=0.0))
    layers = [_layer(entry, *pair) for entry, pair in zip(above, pairwise(bounds), strict=True)]
    if has_base:
        layers.append(_half_space(bounds[-1], entries[-1]))
    return layers


def _layer(entry: Entry, top: float, bottom: float) -> Stretch:
    if top >= bottom or entry.top >= bottom:
        raise entry.error(f"The layer ends at {bottom:g} m, which is not below its top. Mend it.")
    if entry.depth < top - JOIN_M or entry.depth > bottom + JOIN_M:
        raise entry.error(f"The test at {entry.depth:g} m is outside its layer. Mend the depths.")
    return Stretch(top, bottom, entry, entry.values, entry.depth if entry.depth > 0 else math.nan)


def _from_interfaces(entries: list[Entry]) -> DepthSeries:
    """A layered model, or a table of strata, with one depth on each row."""
    base = entries[-1] if len(entries) > 1 and not entries[-1].has_depth else None
    rows = sorted(((_depth(entry), entry) for entry in entries if entry is not base), key=lambda row: row[0])
    depths = [depth for depth, _ in rows]
    is_stairs = len(rows) > 2 and all(a == b for a, b in zip(depths[1::2], depths[2::2], strict=False))
    is_stairs = is_stairs and all(
        a.values == b.values for (_, a), (_, b) in zip(rows[::2], rows[1::2], strict=False)
    )
    if not is_stairs:
        refuse_repeated_depths(rows)
    are_tops = depths[0] == 0 and (is_stairs or len(rows) == 1 or rows[0][1].values != rows[1][1].values)
    if are_tops:
        layers = [
            Stretch(top, end, entry, entry.values) for (top, entry), (end, _) in pairwise(rows) if end > top
        ]
        base = rows[-1][1] if len(rows) % 2 or not is_stairs else base
    else:
        pairs = zip([0.0, *depths], rows, strict=False)
        layers = [Stretch(top, end, entry, entry.values) for top, (end, entry) in pairs if end > top]
    if base:
        layers.append(_half_space(depths[-1], base))
    is_stated = is_stairs or "top_m" in entries[0].roles
    return DepthSeries(layers, guess="" if is_stated else "top" if are_tops else "bottom")


def refuse_repeated_depths(rows: list[tuple[float, Entry]]) -> None:
    for (above, first), (depth, entry) in pairwise(rows):
        if depth == above:
            raise entry.error(
                f"Depth {depth:g} m is a duplicate of row {first.number}, so the layers overlap. If the "
                "borehole is entered twice, keep one; if there are two, give each its own name."
            )


def _from_ranges(entries: list[Entry], is_alone: bool) -> DepthSeries:
    ranged = sorted((entry for entry in entries if not math.isnan(entry.bottom)), key=lambda e: e.bottom)
    loose = [entry for entry in entries if math.isnan(entry.bottom)]
    if _are_samples(ranged, is_alone):
        samples = [_layer(entry, entry.top, entry.bottom) for entry in ranged if entry.top != entry.bottom]
        others = [*loose, *(entry for entry in ranged if entry.top == entry.bottom)]
        return DepthSeries(points=[*samples, *(_point(entry, entry.values) for entry in others)])
    base = loose.pop() if loose and math.isnan(loose[-1].depth) and "vs_m_s" in loose[-1].values else None
    # A stratum with several tests is typed once, or on each of their rows.
    strata = [
        ranged[0],
        *(e for above, e in pairwise(ranged) if e.bottom != above.bottom or math.isnan(e.depth)),
    ]
    refuse_repeated_depths([(entry.bottom, entry) for entry in strata])
    has_tests = bool(loose) or len(strata) < len(ranged)
    series, above = DepthSeries(), None
    for entry in strata:
        top = above.bottom if above else 0.0
        if entry.top < entry.bottom and abs(entry.top - top) > JOIN_M:
            other = f"row {above.number} ends" if above else "the ground is"
            fault = "leaves a gap" if entry.top > top else "overlaps the one above"
            raise entry.error(
                f"The layer {fault}: it starts at {entry.top:g} m, but {other} at {top:g} m. Make the layers "
                "meet, or give only the depth_m of each test."
            )
        if has_tests and not math.isnan(entry.depth):
            text = {"text": entry.values["text"]} if "text" in entry.values else {}
            series.layers.append(Stretch(top, entry.bottom, entry, text))
        else:
            series.layers.append(_layer(entry, top, entry.bottom))
        above = entry
    if base:
        series.layers.append(_half_space(strata[-1].bottom, base))
    if has_tests:
        series.points = [
            _beside_strata(entry)
            for entry in (*ranged, *loose)
            if not math.isnan(entry.depth) or entry in loose
        ]
    return series


def _beside_strata(entry: Entry) -> Stretch:
    """A test at the very end of its own row's stratum is in it. One outside it only shares the row."""
    point = _point(entry, dict(entry.values))
    if point.top < entry.top or point.top > entry.bottom:
        point.values.pop("text", None)
    elif point.top == entry.bottom:
        point.top = point.bottom = point.top - JOIN_M / 2
    return point


def _are_samples(ranged: list[Entry], is_alone: bool) -> bool:
    if any(math.isnan(entry.top) for entry in ranged):
        return False
    ends = [0.0, *(entry.bottom for entry in ranged)]
    if all(abs(entry.top - end) <= JOIN_M for entry, end in zip(ranged, ends, strict=False)):
        return False
    tests = [entry for entry in ranged if "blows" in entry.values]
    is_short = median(entry.bottom - entry.top for entry in tests or ranged) <= LONGEST_SAMPLE_M
    describes_strata = not tests and all(set(entry.values) <= {"text"} for entry in ranged)
    repeats_strata = all(not math.isnan(entry.depth) for entry in ranged)
    return not describes_strata and (is_short or not (is_alone or repeats_strata))
