"""Which columns number the wards and name them, and how another table's ids meet theirs."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from microzone.readers.table import Table, ward_id
from microzone.readers.table.ids import WARD_WORDS, name_key, number_inside, ward_ids
from microzone.readers.table.numbers import is_number

_WARD = rf"{WARD_WORDS}|^wr?d|^w(no|num|id|name)|division|^div|^dvn"
# A row counter joins to any table of wards, and wrongly.
_COUNTER = re.compile(
    r".*(objectid|index|serial|unnamed|osmid|uuid|guid|globalid).*|(ogc|ogr|orig|target|join)?fid\d*"
    r"|(o|g|u|row|cartodb|feature|gml|kml|mapinfo)id\d*|(s|sl|sr|si|row)(no|n|num)|sl|sr|row|cat"
    r"|क्र(म|मांक)?(सं(ख्या)?)?|अक्र|अनुक्रमांक"
)
_MEASURE = re.compile(r"area|pop|leng|perim|dens|count|total|house|male|voter|sqkm|^(lat|lon|x$|y$)|जनसंख्या")
_WIDER = re.compile(
    r"zon[ea]|assembl|const|^(ac|pc)(n|c)|district|state|town|city|ulb|borough|circle|taluk|pin"
)
_PERSON = re.compile(
    r"corporator|counci|member|officer|incharge|engineer|inspector|contact|father|husband|party|candidate|winner"
    r"|sevak|parshad|पार्षद|नगरसेवक|mla|elected|represent|mobile|phone|email|address"
)
_HONORIFIC = re.compile(
    r"((shri|sri|smt|shrimati|mr|mrs|ms|dr|thiru|tmt|councill?or|corporator)\b|श्री)", re.I
)
_MADE_UP = re.compile(r"untitled|(kml|polygon|feature|placemark|layer)[ _]?\d*$|(relation|way|node)/", re.I)
_FORMER = re.compile(r"old|prev|former|earlier|पुराना")
_NUMBER_HEADING = re.compile(r"no|num|number|code|क्रमांक")
_ROMAN = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100}
_NAME_HEADINGS = (
    rf".*({_WARD}).*(name?|नाम|नाव).*|(name|नाम).*({_WARD}).*",
    r"name(en|eng|english|\d)?|नाम|नाव",
    rf".*({WARD_WORDS}).*|(area|place|locality|village)name|title|label|locality",
)


def named_once(table: Table) -> list[str]:
    """The columns whose heading no other has."""
    return [column for column in table.columns if table.columns.count(column) == 1]


def _tells_apart(values: Sequence[str]) -> bool:
    """A few may be blank, and a ward may be drawn in several features."""
    given = [value for value in values if value and value != "0"]
    return (
        bool(given)
        and len(given) >= 0.5 * len(values)
        and len(set(given)) >= 0.5 * len(given) + (len(given) > 1) / 2
    )


def is_counter(column: str) -> bool:
    return bool(_COUNTER.fullmatch(name_key(column))) or column.startswith(("@", "#"))


def is_former(column: str) -> bool:
    """Whether a heading speaks of the wards before a new delimitation."""
    return bool(_FORMER.search(name_key(column).replace("household", "")))


def counts_rows(cells: Sequence[str]) -> bool:
    return ward_ids(cells) in ([str(n + first) for n in range(len(cells))] for first in (0, 1))


def _strength(column: str, cells: list[str]) -> int:
    """How surely a column holds ward numbers; 0 if it does not."""
    key, ids = name_key(column), ward_ids(cells)
    given = [id_ for id_ in ids if id_]
    of_wards = bool(re.search(_WARD, key))
    if is_counter(column) or _MEASURE.search(key) or _PERSON.search(key) or not _tells_apart(ids):
        return 0
    numbers = [int(found[1]) for id_ in given if (found := re.fullmatch(r"([0-9]{1,9})[A-Z]?", id_))]
    if len(numbers) < 0.6 * len(given):
        lettered = all(len(id_) <= 8 and not is_number(id_) for id_ in given) and "nam" not in key
        return 4 if of_wards and lettered else 0
    if max(numbers) > max(999, 3 * len(ids)):  # a database's key, or a code that holds the town's too
        return 0
    if of_wards:
        return 3 if _FORMER.search(key) else 5 if key.endswith(("id", "code")) else 7
    if sum(bool(re.search(WARD_WORDS, cell, re.I)) for cell in cells) >= 0.6 * len(given):
        return 6
    if _WIDER.search(key) or any(map(_MADE_UP.match, cells)):
        return 0
    if re.fullmatch(r"name|text|label|title|description", key):
        return 2
    if counts_rows(cells):
        return 0
    if _NUMBER_HEADING.fullmatch(key):
        return 2
    # Under any other heading, only the numbers from 1 up, out of the file's order, are not chance.
    return int(len(ids) > 2 and sorted(set(numbers)) == list(range(1, len(ids) + 1)))


def number_columns(table: Table) -> dict[str, int]:
    """The columns that may hold ward numbers, the likeliest first, each with its strength from 1 to 7."""
    strengths = {column: _strength(column, table.peek(column)) for column in named_once(table)}
    for column in (c for c in strengths if _NUMBER_HEADING.fullmatch(name_key(c))):
        ids = ward_ids(table.peek(column))  # so vague a heading is proved by a surer column that agrees
        strengths[column] = max(s for c, s in strengths.items() if ward_ids(table.peek(c)) == ids)
    bare = {column: sum(map(is_number, table.peek(column))) for column in strengths if strengths[column]}
    years = {column: re.findall(r"(?:19|20)\d\d", column) for column in bare}
    ranked = sorted(bare, key=lambda c: (strengths[c], years[c], "new" in c.lower(), bare[c]), reverse=True)
    return {column: strengths[column] for column in ranked}


def name_columns(table: Table) -> list[str]:
    """The likeliest first. Never the councillor's name."""
    found = []
    for heading in _NAME_HEADINGS:
        for column in named_once(table):
            key = name_key(column)
            if not re.fullmatch(heading, key) or _PERSON.search(key) or re.search("reserv|categ", key):
                continue
            cells = [cell for cell in table.peek(column) if cell]
            unfit = sum(bool(_HONORIFIC.match(c) or _MADE_UP.match(c) or is_number(c)) for c in cells)
            coded = all(len(c) < 4 or ward_id(c)[:1].isdigit() for c in cells)
            only_numbers = coded and heading is _NAME_HEADINGS[-1]
            if _tells_apart(table.peek(column)) and 2 * unfit < len(cells) and not only_numbers:
                found.append(column)
    return list(dict.fromkeys(found))


@lru_cache(maxsize=4096)
def _place_key(name: str) -> str:
    return name_key(re.sub(rf"(?i)\b({WARD_WORDS})\b", "", name))


def by_name(cells: Sequence[str], wards: Sequence[str], names: Sequence[str]) -> list[str | None]:
    """The ward that each cell names, where only one has that name."""
    keys = [_place_key(name) for name in names]
    counts = Counter(keys)
    known = {key: ward for key, ward in zip(keys, wards, strict=False) if key and counts[key] == 1}
    return [known.get(_place_key(cell)) for cell in cells]


@lru_cache(maxsize=4096)
def _in_figures(id_: str) -> str:
    """
    >>> [_in_figures(id_) for id_ in ("WARD XIV", "3RD WARD", "7.", "CIVIL")]
    ['14', '3', '7', 'CIVIL']
    """
    bare = re.sub(r"\bWARD\b|\bNO\b|[\s.)-]+$|^[\s.-]+", "", id_).strip(" .-")
    if bare and re.fullmatch(r"C{0,3}(XC|XL|L?X{0,3})(IX|IV|V?I{0,3})", bare):
        worth = [_ROMAN[letter] for letter in bare]
        return str(sum(-a if a < b else a for a, b in zip(worth, [*worth[1:], 0], strict=True)))
    found = re.fullmatch(r"0*(\d+) ?(ST|ND|RD|TH)?", bare)
    return found[1] if found else id_


def matched_ids(cells: Sequence[str], wards: Sequence[str], names: Sequence[str] = ()) -> list[str]:
    """Each cell as an id, in the way that meets most wards: as typed, by the number inside it, or by name.

    >>> matched_ids(["Ghat", "Tila", "Airport"], ["1", "2"], ["Tila", "Ghat Ward"])
    ['2', '1', 'AIRPORT']
    """
    own, wanted = ward_ids(cells), set(wards)
    if wanted <= set(own):
        return own
    whole = [ward_id(cell) if id_ else "" for cell, id_ in zip(cells, own, strict=True)]
    named = by_name(cells, wards, names)
    figures = {_in_figures(ward): ward for ward in wards}
    spelt = [figures.get(_in_figures(id_), id_) for id_ in whole]
    ways = [
        own,
        whole,
        [number_inside(cell) or id_ for cell, id_ in zip(cells, whole, strict=True)],
        [ward or id_ for ward, id_ in zip(named, whole, strict=True)],
        [id_ if id_ in wanted else ward or id_ for ward, id_ in zip(named, own, strict=True)],
    ]
    # Among lettered wards, C and L are not numerals.
    if all(sum(_in_figures(id_).isdigit() for id_ in ids) >= 0.6 * len(ids) for ids in (set(whole), wanted)):
        ways.append(spelt)
    return max(ways, key=lambda ids: len(wanted.intersection(ids)))


def joining_columns(table: Table, wards: Sequence[str], names: Sequence[str] = ()) -> dict[str, int]:
    """The columns whose values meet the wards, the likeliest first, each with how many wards it meets."""
    wanted, found = set(wards), {}
    for column in named_once(table)[:200]:
        key = name_key(column)
        of_wards = bool(re.search(_WARD, key))
        cells = list(dict.fromkeys(table.peek(column)))[:50_000]
        measures = _MEASURE.search(key) and not of_wards and "nam" not in key and any(map(is_number, cells))
        if is_counter(column) or measures:
            continue
        met = len(wanted.intersection(matched_ids(cells, wards, names)))
        # Any column of small counts meets some ward numbers by chance.
        by_chance = not of_wards and met < 0.6 * len(cells) and sum(map(is_number, cells)) > len(cells) / 2
        if met and not by_chance:
            likely = of_wards and met >= len(wanted) / 2 and not _FORMER.search(key)
            found[column] = (likely, met, of_wards, key != "id", sum(map(is_number, cells)))
    return {column: found[column][1] for column in sorted(found, key=found.__getitem__, reverse=True)}


def names_disagree(
    table: Table, ids: Sequence[str], wards: Sequence[str], names: Sequence[str]
) -> str | None:
    """A warning, if the table also names its wards and gives those names other numbers."""
    for column in name_columns(table):
        named = by_name(table.peek(column), wards, names)
        others = [row for row, ward in enumerate(named) if ward and ward != ids[row]]
        if len(others) > max(1, sum(map(bool, named)) / 5):
            row = others[0]
            return (
                f"{table.path.name}: {len(others)} wards have other numbers than in the ward file. "
                f"{table.peek(column)[row]!r} is {ids[row]} here, and {named[row]} there. The rows were "
                "joined by number. If they are of an older set of wards, name that ward file with boundaries."
            )
    return None
