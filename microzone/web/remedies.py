"""Remedies are written for the command line and the study file. Here they name the page's own controls."""

import re
from collections.abc import Collection, Mapping

_KEY_TITLES = {
    "id": "Ward number",
    "name": "Name",
    "value": "Value",
    "households": "Households",
    "material": "Wall material",
    "type": "Kind",
    "sheet": "Sheet",
    "layer": "Layer",
    "crs": "Coordinate system",
    "town": "Town",
    "district": "District",
    "unmatched": "Unmatched wards",
    "repeated": "Repeated wards",
}
_VALUE_TITLES = {"population": "People", "vs30": "Vs30 in m/s"}
CHOICE_TITLES = {
    "unmatched": {"refuse": "Stop", "skip": "Go on without them"},
    "repeated": {"refuse": "Stop", "add": "Add their rows up"},
}

_DOWNLOAD = "press “Get the public data”"
_COMMANDS = (
    (r"\nOr run init again.*", ""),
    (r" \(--crs\)", ""),
    (r"with --id\b", "with id under [layers.wards]"),
    (r"add --fetch( or run: microzone data fetch)?\.?", f"{_DOWNLOAD}."),
    (
        r"(Get it with --fetch or|Download it with): microzone data fetch( india)?\.?",
        f"To get it, {_DOWNLOAD}.",
    ),
    (r"Run: microzone data fetch; or set hazard\.smoothed = false", f"To get it, {_DOWNLOAD}"),
    (r"run: microzone data fetch", f"{_DOWNLOAD}."),
    (r"--magnitude, --lon, --lat and --depth", "the magnitude, depth, longitude and latitude"),
    (r"give the earthquake without --shakemap", "choose the city that it covers"),
)
_FILES = "under “Change the files”"
_SAVED_STUDY = (
    (r"Add \[layers\.population\]", f"Add a population table {_FILES}"),
    (r"Add \[layers\.vs30\]", f"Add a Vs30 file {_FILES}, or {_DOWNLOAD}"),
    (r"Set seismic_zone in the study", f"Choose the IS 1893 zone {_FILES}"),
)
_KEY_IN_TABLE = re.compile(
    r"(?P<lead>by adding |with |by setting )?\b(?P<key>\w+)(?: = [\"'](?P<value>[^\"']*)[\"'])?"
    r" (?:under \[(?:layers|soil)\.(?P<role>\w+)\]|there(?=\.))"
)
_NAMES_A_KEY = re.compile(r"under \[[\w.]+\]|in the study[.,:]")
_NO_MENU = "This page has no menu for that: it is set in the study file, study.toml, with a text editor."


def menu_title(role: str, key: str) -> str:
    return _VALUE_TITLES.get(role, "Value") if key == "value" else _KEY_TITLES[key]


def for_page(text: str, is_saved: bool = False) -> str:
    """Only a study that the page has saved has a form in which to change its files.

    >>> for_page("Their true outlines are a download: add --fetch.")
    'Their true outlines are a download: press “Get the public data”.'
    >>> for_page("Set seismic_zone in the study to compare it with IS 1893.", is_saved=True)
    'Choose the IS 1893 zone under “Change the files” to compare it with IS 1893.'
    """
    for pattern, words in (*_COMMANDS, *_SAVED_STUDY) if is_saved else _COMMANDS:
        text = re.sub(pattern, words, text)
    return text


def for_menus(text: str, role: str, menus: Mapping[str, Collection[str]]) -> str:
    """What is said of the file of `role`. `menus` has the keys that can be chosen, for each role.

    >>> for_menus('Add them up with repeated = "add" there.', "population", {"population": ["repeated"]})
    'Add them up by setting “Repeated wards” to “Add their rows up”.'
    """

    def as_menu(found: re.Match[str]) -> str:
        lead, key, value, owner = found["lead"] or "", found["key"], found["value"], found["role"] or role
        if key not in menus.get(owner, ()):
            return found[0]
        menu = f"“{menu_title(owner, key)}”" + ("" if owner == role else f" of the {owner} file")
        if value is None:
            return lead + menu
        return f"{'by setting ' if lead else ''}{menu} to “{CHOICE_TITLES.get(key, {}).get(value, value)}”"

    text = for_page(text)
    if "crs" in menus[role] and "crs = " in text:
        text = re.sub(r'crs = "([^"]*)"', r"\1", text).replace(
            "in the study", f"under “{_KEY_TITLES['crs']}”"
        )
    if "sheet" in menus[role]:
        text = text.replace("with `sheet` in the study", f"under “{_KEY_TITLES['sheet']}”")
    text = _KEY_IN_TABLE.sub(as_menu, text)
    return f"{text} {_NO_MENU}" if _NAMES_A_KEY.search(text) else text
