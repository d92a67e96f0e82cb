"""Words, numbers and credits as a reader is shown them, the same in every output."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import PureWindowsPath
from typing import Any

import numpy as np

from microzone.outputs.tables import table_of
from microzone.provenance import Grade, Provenance
from microzone.results.content import ResultTable
from microzone.results.layer import LayerSpec
from microzone.results.numbers import number_text, significant
from microzone.results.result import MapResult
from microzone.results.wards import ward_labels

NO_VALUE = "–"
GRADE_MEANINGS: Mapping[Grade, str] = {
    "measured": "surveyed or counted on the ground",
    "published": "taken from a published study or register",
    "modelled": "computed by a published method",
    "proxy": "inferred from something else, such as the slope of the land",
    "assumed": "a stated assumption, with no local data behind it",
}
_FOLDERS = re.compile(r"""(?<![^\s'"(=])(?:/|[A-Za-z]:[\\/])(?:[^\s/\\'"][^/\\'":;,]*[/\\])+(?=[^\s/\\])""")
_NUMBERS = (float, int, np.floating, np.integer)
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: object) -> str:
    """Without the control characters that XML, a spreadsheet or a font cannot hold."""
    return _UNPRINTABLE.sub(" ", str(text))


def without_folders(text: str) -> str:
    """Results are handed on, so they name files but not the folders of the machine that made them.

    >>> without_folders("/srv/city data/wards.shp, row 3: Vs30 in m/s, see https://example.org/a/b")
    'wards.shp, row 3: Vs30 in m/s, see https://example.org/a/b'
    """
    if re.fullmatch(r"(/|[A-Za-z]:[\\/]|\\\\)[^\s][^\n]*", text) and ": " not in text:
        return PureWindowsPath(text).name
    return _FOLDERS.sub("", text)


def titled(spec: LayerSpec) -> str:
    return f"{spec.title} ({spec.unit})" if spec.unit else spec.title


def credit(provenance: Provenance) -> str:
    licence = f" ({provenance.licence})" if provenance.licence else ""
    return f"Source: {provenance.source.rstrip('.')}{licence}. Grade: {provenance.grade}."


def is_number(value: object) -> bool:
    return isinstance(value, _NUMBERS) and not isinstance(value, bool)


def column_texts(values: Sequence[Any]) -> list[str]:
    """One column of a table. Its numbers line up: all have the decimals that the largest needs.

    >>> column_texts([0.4567, 0.08, None]), column_texts([1897, 2021]), column_texts([45210.4, 12])
    (['0.457', '0.08', '–'], ['1897', '2021'], ['45,210', '12'])
    """
    distinct = set(values)
    numbers = [float(value) for value in distinct if is_number(value) and math.isfinite(value)]
    largest = max(map(abs, numbers), default=0)
    fractions = [abs(number) for number in numbers if number != round(number)]
    decimals = max(2 - math.floor(math.log10(largest)), 0) if fractions else 0
    while decimals and all(abs(round(x, decimals - 1) - x) < 1e-7 * largest for x in fractions):
        decimals -= 1
    comma = "," if largest >= 3000 else ""  # years have none

    def text(value: Any) -> str:
        if isinstance(value, str):
            return value
        if value is None or (is_number(value) and math.isnan(value)):
            return NO_VALUE
        if not is_number(value) or math.isinf(value):
            return str(value)
        if value and abs(value) < min(1, 10 ** (1 - decimals)):  # under two digits would be left
            return number_text(value, 2)
        # A published 0.66 must not become 0.660.
        rounded = len(values) <= 20 and decimals > 2 and value == round(value, decimals - 1)
        return f"{value:{comma}.{decimals - rounded}f}"

    texts = {value: text(value) for value in distinct}
    return [texts[value] for value in values]


def zone_name(label: str) -> str:
    """A zone as a table names it. Its number would be mistaken for a zone of IS 1893.

    >>> zone_name("Highest (over 0.45)"), zone_name("Flood plain")
    ('Highest', 'Flood plain')
    """
    return label.partition(" (")[0]


def ward_columns(result: MapResult) -> dict[str, str]:
    """The id is left out where every name holds it, as "Ward 12" does."""
    pairs = zip(result.wards["ward"], result.wards["name"], strict=True)
    repeated = "name" in result.ward_columns and all(str(id_) in str(name).split() for id_, name in pairs)
    return {key: heading for key, heading in result.ward_columns.items() if key != "ward" or not repeated}


def ward_table(result: MapResult) -> ResultTable:
    """The columns of the wards that a reader is shown, under their headings, and no finer than the method."""
    columns, wards = ward_columns(result), result.wards.copy()
    wards["name"] = ward_labels(wards)
    for key in columns.keys() - {"rank", "ward", "population"}:
        if result.kind == "scenario" and wards[key].dtype.kind in "if":
            wards[key] = significant(wards[key].to_numpy(float), 2)
    if "hazard_zone" in columns:
        labels = result.layers["hazard_zone"].spec.categories or {}
        wards["hazard_zone"] = wards["hazard_zone"].map({code: zone_name(x) for code, x in labels.items()})
    return ResultTable(list(columns.values()), table_of(wards[[*columns, wards.geometry.name]]).rows)


def input_table(result: MapResult) -> ResultTable:
    rows = [
        (sentence_case(used.role), used.provenance.source, used.provenance.grade, used.provenance.licence)
        for used in result.record.inputs
    ]
    return ResultTable(
        ["Input", "Source", "Grade", "Licence"], [[*map(without_folders, row)] for row in dict.fromkeys(rows)]
    )


def sentence_case(name: str) -> str:
    """
    >>> sentence_case("fire_station"), sentence_case("smoothed PGA")
    ('Fire station', 'Smoothed PGA')
    """
    return name[:1].upper() + name[1:].replace("_", " ")
