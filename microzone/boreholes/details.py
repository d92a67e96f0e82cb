"""The details that stand above or below a log's table: its name, place and water table."""

import re

from microzone.boreholes.headings import PLACES, role_of

_ROLES = ("borehole", *PLACES, "utm_zone", "water_table_m", "rock_depth_m", "energy_pct")
_OTHER_LABEL = re.compile(
    r"(project|client|location|site|job|date|sheet|page|chainage|method|type of|casing|dia|logged|checked|"
    r"co-?ordinates|(existing )?ground (level|elev)|reduced level|r\.?l\b|elevation|terminat|notes?\b|"
    r"vs ?30|average|source|remarks|"
    r"end of|(total|final) depth|depth of|name of|bore ?hole (dia|depth|terminat))",
    re.I,
)
_PAIRS = re.compile(r"\n|;|\s{3,}|[,\s]\s*(?=(?:lat|long?|easting|northing)\w*\.?\s*[:=])", re.I)
_LABELLED = re.compile(r"([^:=]*[A-Za-z][^:=]*?)\s*[:=]-?\s*(.*)", re.S)
_NAME = re.compile(
    r"(?:\b(?:bore ?hole|bore ?log|boring)\W*(?:no|number|id)\W*(\S*\d\S*)|\b(BH\W?\d\w*))", re.I
)
_WATER = re.compile(
    r"((?:ground ?)?water ?(?:table|level)?|\bgw[tl])\b[a-z .@-]{0,40}?"
    r"(\d+(?:[.,]\d+)? ?(?:m|ft|feet)\b|not (?:met|encountered|found|struck))",
    re.I,
)
_ANGLE = r"\d[\d.°º'′’\"″” ]*?"
_SIDE_FIRST = re.compile(rf"(?<![A-Za-z])([NE])\W{{0,3}}({_ANGLE})\s*m?\s*(?=[,;/]|[NE]\W*\d|$)")
_SIDE_LAST = re.compile(rf"({_ANGLE})\s*m?\s*([NE])\b")

Detail = tuple[str, str, str]  # role, label, value


def is_label(cell: str) -> bool:
    """Whether a row that begins with this cell is a detail or a footnote, and no row of the table."""
    if not cell[:1].isalpha():
        return cell.startswith(("#", "*"))
    return bool(names_a_detail(cell) or _OTHER_LABEL.match(cell) or cell.endswith(":"))


def names_a_detail(cell: str) -> bool:
    return bool(_role(re.split("[:=]", cell)[0]))


def details_in(cells: list[str]) -> list[Detail]:
    """
    >>> details_in(["Borehole No: BH-1", "Latitude", ":", "26.15"])
    [('borehole', 'Borehole No', 'BH-1'), ('lat', 'Latitude', '26.15')]
    """
    parts = [
        part if len(split) > 1 else cell  # a stored number must stay one
        for cell in cells
        if cell.strip(":=- ") and (split := _PAIRS.split(cell[:500]))
        for part in split
        if part.strip()
    ]
    found: list[tuple[str, str, str]] = []
    for at, part in enumerate(parts):
        labelled = _LABELLED.fullmatch(part)
        label, value = (labelled[1].strip(), labelled[2].strip()) if labelled else (part.strip(), "")
        after = parts[at + 1 : at + 2]
        if not value and after and not is_label(after[0]):
            value = after[0]
        role = _role(label) or ("northing" if label == "N" and any(d[0] == "easting" for d in found) else "")
        if role and value:
            found.append((role, label, value))
        elif re.search("co-?ordinate|gps|lat.*lon", label, re.I):
            found += _coordinates(value)
        elif water := _WATER.search(part):
            found.append(("water_table_m", water[1], water[2]))
        elif (name := _NAME.search(part)) and not re.search("terminat|end of", part, re.I):
            found.append(("borehole", "title", name[1] or name[2]))
    return found


def _role(label: str) -> str:
    role, rank = role_of(label) or ("", 0)
    # A site or a location is the whole project's.
    return role if role in _ROLES and not (role == "borehole" and rank) else ""


def _coordinates(text: str) -> list[Detail]:
    """Both in one cell: "26.15 N, 91.74 E", "E 374120 N 2893400", or latitude and longitude with no sides."""
    if text[:1].isalpha():
        sides = dict(_SIDE_FIRST.findall(text))
    else:
        sides = {side: value for value, side in _SIDE_LAST.findall(text)}
    if not sides and len(pair := re.findall(r"\d+\.\d+", text)) == 2:
        sides = dict(zip("NE", sorted(pair, key=float), strict=True))  # in India the longitude is the larger
        sides = sides if float(sides["E"]) <= 180 else {}
    if len(sides) < 2:
        return []
    return [
        ("easting", "Coordinates E", sides["E"].strip()),
        ("northing", "Coordinates N", sides["N"].strip()),
    ]
