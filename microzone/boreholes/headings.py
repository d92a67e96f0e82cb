"""What a column holds, from the many ways in which logs head it."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

_SIGNS = str.maketrans(
    {
        "%": " pct ",
        "μ": "u",
        "φ": " phi ",
        "ϕ": " phi ",
        "ø": " phi ",
        "ɸ": " phi ",
        "γ": " gamma ",
        "#": " no ",
    }
)
_UNITS = {
    "m/s": r"m s(ec)?|mps",
    "ft/s": r"(ft|feet) s(ec)?|fps",
    "km/s": r"km s(ec)?",
    "kN/m3": r"kn m ?3|kn cum",
    "kg/m3": r"kg m ?3",
    "t/m3": r"(t|mg) m ?3|(g|gm|gms) (cc|cm ?3)",
    "pcf": r"pcf|lbs? ft ?3",
    "kPa": r"kpa|kn m ?2",
    "MPa": r"mpa|n mm ?2",
    "kg/cm2": r"kgf? (cm ?2|sq ?cm)|ksc",
    "t/m2": r"t (m ?2|sq ?m)",
    "psf": r"psf",
    "ft": r"ft|feet|foot",
    "cm": r"cms?",
    "mm": r"mm",
    "m": r"m|mtrs?|mt|met(er|re)s?|mbgl",
}
_UNIT = re.compile("|".join(rf"\b({pattern})\b" for pattern in _UNITS.values()))
_FILLER = re.compile(
    r"\b(in|of|the|at|pct|percent|per cent|deg|degrees?|dd|dms|decimal|wgs ?84|[be]gl|b g l|e g l|ngl|"
    r"(below|from) (existing |natural )?(ground( level| surface)?|gl|g l|egl|surface))\b"
)

_HOLE = r"(bore ?holes?|bore ?log|bore|boring|bh|b h|hole)"
_NO = r"( (id|no|number|name|ref|code|designation))*"
_LAYER = r"(depth|layer|strata|stratum|soil|sample|sampling|test|spt|interval|run|z)"
_COUNT = r"(n|nspt|spt|s p t|n ?values?|nval|value|blows?|counts?|standard penetration( test| resistance)?)"
_RAW = r"(observed|obs|measured|field|recorded|raw|uncorrected|actual)"
_COUNT_WORDS = rf"({_COUNT}|{_RAW}|no|number|total|per|for|last|30|300|0 3|12|30cm|300mm|penetration|n2 n3)"

# By role, which is the column's plain name: patterns for the whole heading, the likeliest first.
ROLES: dict[str, tuple[str, ...]] = {
    "borehole": (
        rf"{_HOLE}{_NO}|(name|no) {_HOLE}|(loca|location|point) ?id",
        rf"(site|station|profile|point|masw|line){_NO}",
        r"name",
        r"id|location",
    ),
    "unit": (r"(soil )?unit",),
    "lon": (r"(gps |co ?ordinates? |location )?(lon|long|lng|longitude)( e| east)?",),
    "lat": (r"(gps |co ?ordinates? |location )?(lat|latitude)( n| north)?",),
    "easting": (
        r"(utm |co ?ordinates? )?(eastings?|east)( x| e| utm)?",
        r"(utm |co ?ordinates? )?(x|e)( coord\w*)?",
    ),
    "northing": (
        r"(utm |co ?ordinates? )?(northings?|north)( y| n| utm)?|(utm|co ?ordinates?) n",
        r"(utm |co ?ordinates? )?y( coord\w*)?",
    ),
    "utm_zone": (r"utm ?zone",),
    "water_table_m": (
        r"(depth (to )?)?(static |standing )?(ground ?water|water|gw)( ?table| level)?( depth)?",
        r"(depth (to )?)?(gwt|gwl|swl|wt|wl|g w t|g w l|w t)( depth)?",
    ),
    "rock_depth_m": (r"(bed ?)?rock ?(head|depth)|depth (to )?(bed ?)?rock",),
    "top_m": (rf"({_LAYER} )*(top|from|start|upper)( {_LAYER})*",),
    "bottom_m": (rf"({_LAYER} )*(bottom|bot|to|base|end|lower)( {_LAYER})*",),
    "test_depth_m": (
        r"(test|spt|sample|sampling|mid|middle|mean) depth|depth (test|spt|sample|sampling|mid)",
    ),
    "depth_m": (rf"({_LAYER} )*(depths?|z)( (range|interval|from to|layer|strata|stratum))?",),
    "thickness_m": (rf"({_LAYER} )*(thickness|thick|thk)( {_LAYER})*", r"h"),
    "n60": (r"(spt )?n ?60( value)?",),
    "corrected_n": (r"(?=.*\b(n|spt|blows?)\b).*\b(corr\w*|modified|overburden|dilatancy)\b.*|.*n ?1 ?60.*",),
    "spt_n": (
        rf"spt n|(?=.*\b{_RAW}\b)(?=.*\b{_COUNT}\b)({_COUNT_WORDS} ?)+",
        rf"(?=.*\b(n ?values?|nspt|n spt|spt n|nval|n2 n3)\b)({_COUNT_WORDS} ?)+"
        r"|.*\bn ?values?|.*(spt|blows|test) n",
        rf"(?=.*\b(n|spt|s p t|blows?|standard)\b)(?!(spt|s p t) (no|number)$)({_COUNT_WORDS} ?)+",
    ),
    "energy_pct": (r"(hammer |spt )?(energy( ratio| efficiency)?|efficiency)|er",),
    "vs_m_s": (r"(measured )?(vs|v s|(shear|s)( ?wave)? (velocity|speed)( vs)?)|vs velocity", r"velocity"),
    "fines_pct": (
        r"(.* )?(fines|fine content|fine fraction|fc)( content)?( fc)?|(.* )?silt (and )?clay( content)?",
        r"(?!.*\b(4 75|425|0 425)\b)(?=.*\b(75|75u|75um|0 075|200|0 063|63)\b)"
        r".*(pass|finer|micron|sieve|u).*",
    ),
    "silt_pct": (r"(.* )?silt( content| size| fraction)?",),
    "clay_pct": (r"(.* )?clay( content| size| fraction)?",),
    "plasticity_index": (r"(.* )?(plastic(ity)? index|pi|ip|p i)( pi| ip)?|plasticity",),
    "liquid_limit": (r"(.* )?(liquid limit( \w\w)?|ll|l l|wl)",),
    "plastic_limit": (r"(.* )?(plastic limit( \w\w)?|pl|p l|wp)",),
    "unit_weight_kn_m3": (
        r"(?!.*\b(dry|sub\w*|effective|water)\b)(.* )?"
        r"(unit (weight|wt)( bulk| gamma\w*)?|gamma( ?(b|t|sat|bulk))?)",
    ),
    "density_t_m3": (r"(?!.*\b(dry|relative|sub\w*|particle)\b)(.* )?(density|rho)( bulk| wet)?",),
    "strength_kpa": (
        r"(.* )?(cohesion( c| cu)?|undrained (shear )?strength( su| cu)?|su)|(shear )?strength",
        r"(.*(shear|triaxial|strength).* )?(c|cu)",
    ),
    "friction_deg": (r"(.* )?(phi|friction( angle)?( phi)?|shearing resistance( phi)?)",),
    "symbol": (
        r".*\b(uscs|usc|iscs|classification|group symbol|soil group|soil class|is group|is class)\b.*"
        r"|is ?(1498|symbol)",
        r"(soil )?symbol|class|group",
    ),
    "soil": (
        r"(?!.*\b(project|site|work|location|test)\b).*\b(descriptions?|desc|lithology)\b.*",
        r"((type|name|nature|kind) )?(sub ?)?(soils?|strata|stratum|material|formation|geology|litho)"
        r"( rock| soil| strata| layer)?( (type|name|profile|encountered|details))?",
    ),
    "curve": (r"curves?",),
}
_PATTERNS = [(role, rank, re.compile(one)) for role, each in ROLES.items() for rank, one in enumerate(each)]

DEPTHS = ("top_m", "bottom_m", "depth_m", "test_depth_m", "thickness_m")
PLACES = ("lon", "lat", "easting", "northing")
INCREMENTS = "increments"

_DRIVE = re.compile(
    r"\b(0+ (to )?(15|150|6)|15 (to )?30|30 (to )?45|45 (to )?60|150 (to )?300|300 (to )?450|"
    r"6 12|12 18|18 24|"
    r"(15|30|45|150|300|450|75) ?(cms?|mm)|6 ?in(ch)?|seating|n ?[1-4]$|"
    r"(inc\w*|drive) ?\d|blows?)(cms?|mm)?\b|"
    r"^(spt|s p t)\b.*\b(\d+|i+|1st|2nd|3rd)$|^(15|30|45|150|300|450|1st|2nd|3rd)$"
)
_WHOLE_DRIVE = re.compile(rf"\b(n ?values?|total|n2 n3|{_RAW} n|n {_RAW})\b|\bn$|\bn ?1? ?60|corr|depth|pass")


def _words(heading: str) -> str:
    text = unicodedata.normalize("NFKC", heading[:200])
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID\b|No\b)", " ", text).casefold().translate(_SIGNS)
    return " ".join(re.findall(r"[a-z0-9]+", text))


def unit_of(heading: str) -> str:
    """
    >>> unit_of("Depth (feet)"), unit_of("vs_m_s"), unit_of("C, kg/cm²"), unit_of("Depth")
    ('ft', 'm/s', 'kg/cm2', '')
    """
    words = _words(heading)
    return next((unit for unit, typed in _UNITS.items() if re.search(rf"\b({typed})\b", words)), "")


@lru_cache(maxsize=8192)
def role_of(heading: str) -> tuple[str, int] | None:
    """The role, and how likely the heading makes it: 0 is the likeliest.

    >>> role_of("Ground Water Table (m bgl)"), role_of("Silt+Clay (%)"), role_of("Field N"), role_of("RL (m)")
    (('water_table_m', 0), ('fines_pct', 0), ('spt_n', 0), None)
    """
    words = _words(heading)
    # Brackets may hold what matters, as in "SPT (N1)60", or a remark.
    for text in dict.fromkeys((words, _words(re.sub(r"\([^()]*\)|\[[^][]*\]", " ", heading)))):
        bare = " ".join(_FILLER.sub(" ", _UNIT.sub(" ", text)).split())
        if len(bare.split()) > 10 or re.search(r"\b(rl|msl|amsl|elevation|reduced)\b", words):
            return None
        for role, rank, pattern in _PATTERNS:
            if role == "water_table_m" and "pct" in words.split():
                continue  # a water content, or wL for the liquid limit
            if pattern.fullmatch(bare):
                return role, rank
    return None


def roles_of(headings: Sequence[str]) -> dict[str, list[tuple[int, int]]]:
    """For each role, the rank and the place of every column that could have it, the likeliest first.

    Three or more neighbouring columns of blows are the increments of one drive, in their order.
    """
    words = [_words(heading) for heading in headings]
    drive = _increments(words)
    found: dict[str, list[tuple[int, int]]] = {INCREMENTS: [(0, at) for at in drive]} if drive else {}
    beside_easting = "e" in words or any((role_of(each) or "-")[0] == "easting" for each in headings)
    has_northing = any((role_of(each) or "-")[0] == "northing" for each in headings)
    for at, heading in enumerate(headings):
        role = role_of(heading)
        if words[at] in ("n", "n m") and beside_easting and not has_northing:
            role, has_northing = ("northing", 1), True
        if role and at not in drive:
            found.setdefault(role[0], []).append((role[1], at))
    tests = [(1, at) for at, each in enumerate(words) if re.fullmatch(f"test( point| location)?{_NO}", each)]
    if tests and found.keys().isdisjoint(("borehole", *DEPTHS)):  # beside depths, it numbers the samples
        found["borehole"] = tests
    return {role: sorted(columns) for role, columns in found.items()}


def _increments(words: list[str]) -> list[int]:
    parts = "".join("x" if _DRIVE.search(each) and not _WHOLE_DRIVE.search(each) else " " for each in words)
    if run := re.search("x{3,}", parts):
        start, end = run.span()
        # A fourth column is the count itself, unless it is headed as a fourth part.
        fourth = end - start == 4 and re.search(r"45 (to )?60|18 24|4(th)?\b", words[end - 1])
        if end - start == 4 and not fourth and re.search(r"\b(45|450|3|3rd)(cm|mm)?\b", words[end - 1]):
            start += 1
        return list(range(start, end if end - start == 6 or fourth else start + 3))
    pair = re.search("xx", parts)
    second = pair and re.search(r"\b15(0)? (to )?30|\bn ?2$|2nd|second", words[pair.start()])
    return list(range(*pair.span())) if pair and second else []
