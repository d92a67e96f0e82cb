"""A log's words for a soil, read as an engineer reads them (IS 1498, BS 5930, ASTM D2488)."""

import re
from functools import lru_cache
from unicodedata import normalize

from microzone.site import soils
from microzone.site.soils import FILL, ROCK, SAND, SILTY_SAND, UNKNOWN, WEATHERED_ROCK, SoilKind

# Group symbols of the Unified system and of IS 1498, and the usual short forms for rock.
_SYMBOLS = {
    symbol: kind
    for kind, symbols in {
        soils.GRAVEL: "GW GP GM GC",
        SAND: "SW SP",
        SILTY_SAND: "SM SC",
        soils.SILT: "ML",
        soils.CLAY: "CL CI MI OL OI",
        soils.PLASTIC_CLAY: "CH MH OH",
        soils.PEAT: "PT",
        WEATHERED_ROCK: "SDR CWR HWR CDG HDG",
        ROCK: "MWR SWR MDG SDG",
    }.items()
    for symbol in symbols.split()
}
_NOUNS = {
    soils.GRAVEL: "gravels? boulders? cobbles? pebbles? shingle kank[ae]rs? m[ou]+rr?[au]m",
    SAND: "sands?",
    soils.SILT: "silts? loam loess",
    soils.CLAY: "clays? cotton mud",
    soils.PEAT: "peat",
    FILL: "(back|land|rock|earth)?fill(ed|ing|up)? made top(soil)? rubbish debris rubble brickbats? concrete "
    "asphalt pavement (fly)?ash",
    WEATHERED_ROCK: "laterite saprolite",
    ROCK: "(bed)?rocks? granites? gneiss basalt schist shale quartzite (sand|silt|clay|mud|lime)stone trap "
    "charnockite khondalite dolerite dolomite phyllite slate marble (grano)?diorite gabbro rhyolite tuff "
    "breccia conglomerate pegmatite amphibolite migmatite andesite",
}
_PATTERNS = {kind: re.compile(nouns.replace(" ", "|")) for kind, nouns in _NOUNS.items()}
_ADJECTIVES = {"gravelly": soils.GRAVEL, "sandy": SAND, "silty": soils.SILT, "clayey": soils.CLAY}

# What follows one of these, up to the next comma, is a minor part.
_MINOR = re.compile(
    r"\b(?:with|having|contain\w*|compris\w*|includ\w*|(?:inter)?mixed|traces?|some|few|little|occasional\w*|"
    r"rare|minor|locally|over|overlying|underlain|followed|derived|from)\b|\bw/",
    re.I,
)
_JOINED = re.compile(r"\b(?:and|or|of|to|in)\b|[&+/]", re.I)
_SEAMS = re.compile(r"\w+\s+(?:lens(?:es)?|pockets?|seams?|partings?|bands?|nodules?|traces?|binder)\b", re.I)
_PIECES = r"(?:fragments?|pieces?|chips?|clasts?)"
_STONES = re.compile(rf"\b(?:{_PATTERNS[ROCK].pattern}|stone)\s+{_PIECES}|\b{_PIECES}\s+of\s+rock", re.I)
_INTERBEDDED = re.compile(r"interbed|interlayer|interlaminat|alternat", re.I)
_DECAY = re.compile(r"((?:\w+ly\W+(?:(?:to|and)\s+)?)*)\b(?:weathered|decomposed|disintegrated)", re.I)
_VERY_PLASTIC = re.compile(r"\bfat\b|\belastic\b|high(?:ly)?\W+(?:plastic|compressib)", re.I)


def soil_kind(text: str) -> SoilKind:
    """From a group symbol, or else from the main noun: one in capitals, or the last before any minor part.

    >>> [soil_kind(text).name for text in ("SP-SM", "Silty SAND, some clay", "Fresh granite", "Rock flour")]
    ['sand', 'sand with fines', 'rock', 'silt']
    """
    return read_description(text)[0]


@lru_cache(maxsize=4096)
def read_description(text: str) -> tuple[SoilKind, str]:
    """The soil, and what is in doubt about it. Of two readings, the one that can liquefy is taken."""
    text = normalize("NFKC", text[:2000])  # full-width letters, and the ligatures of text copied from a PDF
    text = re.sub(r"\b(sand|silt|clay|mud|lime|bed)\s+(stone|rock)\b", r"\1\2", text, flags=re.I)
    text = re.sub(r"\b(rock|stone)\s+(flour|dust)\b", "silt", text, flags=re.I)
    symbol, (named, doubt) = _by_symbol(text), _by_noun(text)
    if symbol is None or (named in (ROCK, WEATHERED_ROCK) and re.search(r"\bSW\b", text)):
        return named, doubt  # in rock, SW is "slightly weathered"
    if named in (SAND, SILTY_SAND, soils.GRAVEL) and not symbol.can_liquefy:
        return named, f"its symbol says {symbol.name} but its words say {named.name}"
    return symbol, ""


def _by_symbol(text: str) -> SoilKind | None:
    words = re.findall(r"[A-Za-z]+", text)
    only_symbols = all(word.upper() in _SYMBOLS for word in words)
    bracketed = re.findall(r"[A-Za-z]+", " ".join(re.findall(r"\(([A-Za-z/ -]{2,7})\)", text)))
    found = [
        _SYMBOLS[word.upper()]
        for word in words
        if word.upper() in _SYMBOLS and (only_symbols or word.isupper() or word in bracketed)
    ]
    # Of a dual symbol such as CL-ML, the half that can liquefy decides.
    return next((kind for kind in found if kind.can_liquefy), found[0] if found else None)


def _by_noun(text: str) -> tuple[SoilKind, str]:
    text = _STONES.sub(lambda found: " GRAVEL " if found[0].isupper() else " gravel ", text)
    outside = re.sub(r"\([^()]*\)", ",", text)
    main, minor = [], []
    for clause in re.split(r"[,;:]|\.(?!\d)", outside):
        first, *others = _MINOR.split(clause)
        main.append(_SEAMS.sub("", first))
        minor += others
    phrases = [phrase for clause in main for phrase in _JOINED.split(clause)]
    named = [nouns[-1] for phrase in phrases if (nouns := _nouns(phrase))]
    capitals = [] if text.isupper() else _capitals(main)
    if not (capitals or named or text.isupper()):
        capitals = _capitals(minor)
    kinds = capitals or named
    if not kinds:
        adjectives = [
            _ADJECTIVES[w] for w in re.findall("[a-z]+", " ".join(main).lower()) if w in _ADJECTIVES
        ]
        kinds = adjectives[-1:] or [nouns[-1] for part in (*minor, text) if (nouns := _nouns(part))]
    if not kinds:
        return UNKNOWN, ""
    kind, doubt, words = kinds[0], "", ",".join(main)
    if capitals and kind == FILL:  # "MADE GROUND: soft CLAY" says what the fill is
        kind = next((each for each in capitals if each != FILL), FILL)
    loose = [each for each in kinds if each.can_liquefy and each != FILL]
    if kind in (soils.CLAY, soils.PEAT) and loose and (capitals or _INTERBEDDED.search(text)):
        kind, doubt = loose[0], f"it names both {kind.name} and {loose[0].name}"
    return _refined(kind, words, text), doubt


def _nouns(phrase: str) -> list[SoilKind]:
    words = re.findall(r"[a-z]+", phrase.lower())
    return [kind for word in words for kind, nouns in _PATTERNS.items() if nouns.fullmatch(word)]


def _capitals(clauses: list[str]) -> list[SoilKind]:
    phrases = (phrase for clause in clauses for phrase in _JOINED.split(clause))
    found = (_nouns(" ".join(re.findall(r"\b[A-Z]{3,}\b", phrase))) for phrase in phrases)
    return [nouns[-1] for nouns in found if nouns]


def _refined(kind: SoilKind, main: str, whole: str) -> SoilKind:
    if kind == SAND and re.search(r"(?<!slightly )(silty|clayey)", main, re.I):
        return SILTY_SAND
    if kind in (soils.CLAY, soils.SILT) and _VERY_PLASTIC.search(main):
        return soils.PLASTIC_CLAY
    if kind != ROCK:
        return kind
    if decay := _DECAY.search(main) or _DECAY.search(" ".join(re.findall(r"\([^()]*\)", whole))):
        grades = set(re.findall(r"[a-z]+ly", decay[1].lower()))
        return ROCK if grades and grades <= {"slightly", "moderately", "faintly"} else WEATHERED_ROCK
    decayed = re.search(r"\bsoft\b|\bresidual\b|\bgrade\W+(IV|VI?)\b", main, re.I)
    return WEATHERED_ROCK if decayed else ROCK
