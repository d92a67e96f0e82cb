"""One spelling for each ward id and each column name."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from microzone.readers.table.numbers import MISSING, plain

WARD_WORDS = "ward|prabhag|वार्ड|वॉर्ड|प्रभाग|ওয়ার্ড|ৱাৰ্ড|ವಾರ್ಡ್|வார்டு|వార్డు|വാർഡ്|વોર્ડ"
UNNUMBERED = "UNNUMBERED"  # starts the id of an area that its file does not number

_NO = r"[\s._:#-]*(?:(?:NUMBER|NUM|NO|संख्या|सं|नंबर|नं|क्रमांक|क्र|নং)[\s._:#-]*)?"
_WARD_WORD = re.compile(rf"(?:{WARD_WORDS.upper()}|W)?{_NO}(?=\d)")
_OWN = r"(\d{1,4}[A-Z]?)"
_INSIDE = (
    re.compile(rf".*?(?<![A-Z])(?:{WARD_WORDS.upper()}){_NO}{_OWN}(?![A-Z\d]|[./-]\d).*"),
    re.compile(rf"\(?{_OWN}[\s._:,)-]+[^\W\d_].+"),
    re.compile(rf"\D+(?:\(| ?- ?){_OWN}\)?"),
)
_NUMBER = re.compile(r"0*(\d+?)(?:[.,]0{1,2}|\.0{4,})?(?:[\s-]?([A-Z]))?")


def ward_id(value: object) -> str:
    r"""The form in which ids are compared: no `Ward`, leading zeros or `.0`, and in capitals.

    >>> [ward_id(v) for v in (7, 7.0, "07", "7.0", "Ward 7", "WARD NO.-0007", "7\n", "७")]
    ['7', '7', '7', '7', '7', '7', '7', '7']
    >>> ward_id("ward 07 a"), ward_id(" Salt  Lake"), ward_id("7.10"), ward_id(-7)
    ('7A', 'SALT LAKE', '7.10', '-7')
    """
    return _ward_id(str(value))


@lru_cache(maxsize=4096)  # a column is tried in several ways, and every table repeats the same wards
def _ward_id(cell: str) -> str:
    text = " ".join(plain(cell).upper().split())
    word = None if text.startswith(("-", ".")) else _WARD_WORD.match(text)
    rest = text[word.end() :] if word else text
    number = _NUMBER.fullmatch(rest.removesuffix(".000"))
    return number[1] + (number[2] or "") if number else rest


@lru_cache(maxsize=4096)
def number_inside(cell: str) -> str | None:
    """
    >>> [number_inside(c) for c in ("Ward 7 Ghat", "07-Ghat", "Ghat (7)", "Nadipur (MB) WARD NO.-0007")]
    ['7', '7', '7', '7']
    >>> [number_inside(c) for c in ("relation/901", "Sector 7", "7th Block")]
    [None, None, None]
    """
    if _NUMBER.fullmatch(whole := ward_id(cell)):
        return whole
    text = " ".join(plain(cell).upper().split())
    found = next(filter(None, (pattern.fullmatch(text[:200]) for pattern in _INSIDE)), None)
    return ward_id(found[1]) if found else None


def ward_ids(cells: Sequence[str]) -> list[str]:
    """A column's ids, with "" for none. Numbers inside names are taken if they tell the same wards apart.

    >>> ward_ids(["01 Ghat", "02 Bazar", "NA"]), ward_ids(["1 East", "1 West"])
    (['1', '2', ''], ['1 EAST', '1 WEST'])
    """
    whole = {cell: id_ for cell in set(cells) if (id_ := ward_id(cell)).lower() not in MISSING}
    inside = {cell: number_inside(cell) for cell in whole}
    numbers = {cell: inside[cell] or whole[cell] for cell in whole}
    mostly = sum(map(bool, inside.values())) >= 0.6 * len(whole)
    ids = numbers if mostly and len(set(numbers.values())) == len(set(whole.values())) else whole
    return [ids.get(cell, "") for cell in cells]


def area_ids(cells: Sequence[str]) -> list[str]:
    """As `ward_ids`, for shapes. A river or an airport is often left blank or numbered 0.

    >>> area_ids(["1", "0", "", "0"])
    ['1', 'UNNUMBERED 1', 'UNNUMBERED 2', 'UNNUMBERED 3']
    """
    ids = ward_ids(cells)
    none = ("", "0") if ids.count("0") > 1 else ("",)
    counter = iter(range(1, len(ids) + 1))
    return [f"{UNNUMBERED} {next(counter)}" if id_ in none else id_ for id_ in ids]


def id_order(id_: str) -> list[tuple[int, str]]:
    """A sort key under which ward 2 comes before ward 10.

    >>> sorted(["10", "2A", "2", "EAST"], key=id_order)
    ['2', '2A', '10', 'EAST']
    """
    runs = re.findall(r"[0-9]+|[^0-9]+", id_)
    return [(len(run), run) if run[0] in "0123456789" else (1 << 30, run) for run in runs]


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """Column names are compared without case, spaces or punctuation.

    >>> name_key("Depth (m)") == name_key("depth_m")
    True
    """
    folded = unicodedata.normalize("NFKC", name).casefold()
    return "".join(c for c in folded if unicodedata.category(c)[0] in "LMN") or folded.strip()
