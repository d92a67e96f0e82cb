"""Makes a `Borehole` of one borehole's rows, and keeps what the user must be told of them."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from microzone.boreholes.contradictions import tested_kind
from microzone.boreholes.depths import Stretch
from microzone.boreholes.descriptions import read_description
from microzone.boreholes.entries import LABORATORY, TESTS, Entry
from microzone.boreholes.layers import build_layers
from microzone.readers import soil_columns as shared
from microzone.readers.table.ids import name_key
from microzone.results.numbers import listing
from microzone.site import soils
from microzone.site.borehole import Borehole
from microzone.site.soils import ROCK, UNKNOWN, WEATHERED_ROCK, SoilKind

_DEEPEST_M, _DEEPEST_SPT_M = 2000.0, 150.0
_OVERRIDE = "To say what one is, list it under [soil.descriptions] in the study."
# By kind of note: its words, around the list of the logs or descriptions that it is about.
_NOTES = {
    "unknown": "soil names that are not known were taken as sand, which can liquefy: {}. " + _OVERRIDE,
    "doubt": "some layers contradict themselves: {}. Check the logs. " + _OVERRIDE,
    "undescribed": "layers with no description were taken as sand, which can liquefy, in {}. Add a "
    "column soil.",
    "carried": "a row with no description took that of the row above, in {}.",
    "bottom": "each depth was taken as the bottom of a layer, in {}. If they are the depths of tests, head "
    "the column test_depth_m.",
    "top": "each depth was taken as the top of a layer, since the first is 0, in {}.",
    "untested": "left out, having no blow count or velocity in their soil: {}. If one is another "
    "spelling of a borehole's name, make the two the same.",
}


class LogBuilder:
    def __init__(self, overrides: Mapping[str, SoilKind], needs_place: bool) -> None:
        self.needs_place = needs_place
        self._overrides = {name_key(text): kind for text, kind in overrides.items()}
        self._noted: dict[tuple[str, str], list[str]] = defaultdict(list)  # by file and kind of note

    def notes(self) -> list[str]:
        return [
            f"{file}: {_NOTES[key].format(listing(list(dict.fromkeys(about))))}"
            for (file, key), about in self._noted.items()
        ]

    def _note(self, key: str, about: str, entry: Entry) -> None:
        self._noted[entry.table.path.name, key].append(about)

    def build(self, entries: list[Entry], may_skip: bool) -> Borehole | None:
        """With `may_skip`, a hole with no tests, such as a trial pit in a list of places, is left out."""
        name, place = entries[0].owner, _place(entries)
        found = build_layers(entries)
        layers = found.layers
        numbers: dict[str, Any] = {
            key: np.array([layer.values.get(key, math.nan) for layer in layers], float)
            for key in (*TESTS, *LABORATORY, "energy_pct")
        }
        described = next((entry for entry in entries if "text" in entry.values), entries[0])
        kinds = [self._kind(name, layer, described) for layer in layers]
        tested = [
            any(key in layer.values for key in TESTS) and kind != ROCK
            for layer, kind in zip(layers, kinds, strict=True)
        ]
        if not layers or not (any(tested) or all(kind in (ROCK, WEATHERED_ROCK) for kind in kinds)):
            if not may_skip:
                raise entries[0].error(
                    "No layer of soil has a blow count or a velocity. Add one, or delete the log."
                )
            self._note("untested", name, entries[0])
            return None
        if self.needs_place and not place:
            raise entries[0].error(
                "The borehole has no longitude and latitude. Add them, or its easting and northing, to its "
                "rows, above its table, or in a table of places under the same name. If that table is a "
                "file of its own, list it in `more` under [soil.boreholes]."
            )
        for layer, kind in zip(layers, kinds, strict=True):
            _check_units(layer, kind)
        if found.carried_down:
            self._note("carried", name, described)
        if found.guess:
            self._note(found.guess, name, entries[0])
        water_m, rock_m, energy = (
            _one_value(entries, key) for key in ("water_table_m", "rock_depth_m", "energy_pct")
        )
        numbers["energy_pct"][np.isnan(numbers["energy_pct"])] = energy
        plasticity = zip(layers, kinds, numbers["plasticity_index"], strict=True)
        return Borehole(
            name,
            *(place or (math.nan, math.nan)),
            bottom_m=np.array([layer.bottom for layer in layers]),
            test_depth_m=np.array([layer.test_m for layer in layers]),
            kinds=tuple(kinds),
            curves=tuple(
                shared.curves_of(
                    layer.values.get("curve"), kind.plasticity_index if math.isnan(index) else index
                )
                for layer, kind, index in plasticity
            ),
            # A dry borehole shows only that the water is below its end.
            water_table_m=layers[-1].bottom if water_m == math.inf else water_m,
            rock_depth_m=rock_m,
            rock_depth_from="" if math.isnan(rock_m) else "log",
            descriptions=tuple(layer.values.get("text", "") for layer in layers),
            **numbers,
        )

    def _kind(self, name: str, layer: Stretch, described: Entry) -> SoilKind:
        text = layer.values.get("text", "")
        if self._overrides:
            for key in override_keys(text):
                if key in self._overrides:
                    return self._overrides[key]
        named, doubt = read_description(text)
        tests = (layer.values.get(key, math.nan) for key in (*TESTS, "fines_pct"))
        kind, contradiction = tested_kind(named, text, *tests)
        if doubt or contradiction:
            taken = "sand" if kind == UNKNOWN else kind.name
            layer_in_doubt = f"{name} at {layer.test_m:.3g} m ({contradiction or doubt}; taken as {taken})"
            self._note("doubt", layer_in_doubt, layer.entry)
        elif kind == UNKNOWN and text:
            self._note("unknown", repr(text[:40]), described)
        elif kind == UNKNOWN and "blows" in layer.values:
            self._note("undescribed", name, layer.entry)
        return kind


def override_keys(description: str) -> list[str]:
    """A study may give the whole description, or its words or its symbol alone."""
    parts = re.fullmatch(r"(.+?) \(([^()]+)\)", description)
    return [name_key(text) for text in (description, *(parts.groups() if parts else ()))]


def _check_units(layer: Stretch, kind: SoilKind) -> None:
    if layer.bottom > _DEEPEST_M or (layer.test_m > _DEEPEST_SPT_M and "blows" in layer.values):
        raise layer.entry.error(
            f"A depth of {layer.bottom:g} m is beyond such a test. Depths must be in metres, unless their "
            "heading gives another unit, such as (ft) or (cm)."
        )
    vs_m_s = layer.values.get("vs_m_s", 0)
    if vs_m_s > 900 and layer.test_m < 30 and kind not in (ROCK, WEATHERED_ROCK, soils.GRAVEL, UNKNOWN):
        raise layer.entry.error(
            f"{vs_m_s:g} m/s is too fast for shallow {kind.name}. If it is in ft/s, say so in its heading.",
            "vs_m_s",
        )


def _one_value(entries: list[Entry], key: str) -> float:
    given = [entry for entry in entries if key in entry.of_log]
    for entry in given:
        first: Any = given[0].of_log[key]
        if entry.of_log[key] != first and entry.table.columns == given[0].table.columns:
            raise entry.error(
                f"The value is {entry.of_log[key]:g}, but row {given[0].number} has {first:g}. "
                "A log has one.",
                key,
            )
    # Of a strike and a later reading, in two tables, the shallower water is the safer.
    return min((entry.of_log[key] for entry in given), default=math.nan)


def _place(entries: list[Entry]) -> tuple[float, float] | None:
    """It need stand on only one of a log's rows."""
    placed = [entry for entry in entries if "place" in entry.of_log]
    if not placed:
        return None
    lon, lat = placed[0].of_log["place"]
    for entry in placed:
        if max(abs(entry.of_log["place"][0] - lon), abs(entry.of_log["place"][1] - lat)) > 1e-5:
            raise entry.error(
                f"The name is a duplicate: row {placed[0].number} puts this borehole at another place. Give "
                "each borehole its own name, or mend the coordinates."
            )
    return lon, lat


def check_shared_places(built: list[tuple[Borehole, Entry]]) -> list[str]:
    """Neighbours often share rounded coordinates. Only the same log at the same place is a duplicate."""
    seen: dict[tuple[float, float], list[tuple[Borehole, Entry]]] = {}
    for log, entry in built:
        here = seen.setdefault((round(log.lon, 6), round(log.lat, 6)), [])
        for other, first in here:
            pairs = (log.bottom_m, other.bottom_m), (log.blows, other.blows), (log.vs_m_s, other.vs_m_s)
            if all(np.array_equal(ours, theirs, equal_nan=True) for ours, theirs in pairs):
                raise entry.error(
                    f"This is a duplicate of borehole {other.name} at row {first.number}: the place and the "
                    "log are the same. Keep one."
                )
        here.append((log, entry))
    crowded = [here for here in seen.values() if len(here) > 1]
    if not crowded:
        return []
    (one, _), (another, entry) = crowded[0][:2]
    return [
        f"{entry.table.path.name}: {sum(map(len, crowded))} boreholes share their coordinates with another, "
        f"such as {one.name} and {another.name} (row {entry.number}). All were used; check for duplicates."
    ]
