"""The text of a first study."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from microzone.inputs.proposals import Proposal
from microzone.study.writing import toml_lines, toml_value

_HEAD = """\
# A microzone study. A line that starts with # is a comment: remove the # to use it.
# Paths start from this file's folder. `microzone check` reads everything and lists any problems.
format = 1
"""
_GRID = """
[grid]
cell_size_m = 100
"""
_WARDS = """
# The wards: GeoPackage, Shapefile (zipped too), GeoJSON, KML, KMZ and other GIS files.
"""
_OWN_WARDS = """\
[layers.wards]
path = "wards.geojson"
id = "ward"  # the column of ward numbers
name = "ward_name"
"""
_PEOPLE = """
# People: a CSV or Excel table with a row for each ward. Polygons or a raster of counts serve too.
"""
_OWN_PEOPLE = """\
[layers.population]
path = "census.csv"
id = "ward"
value = "population"
source = "Census of India 2011"
"""
_REST = """
# Soil stiffness, Vs30 in m/s: points with lon and lat, polygons, or a raster.
# With no survey, `microzone run --fetch` gets a coarse estimate from the terrain.
# [layers.vs30]
# path = "masw.csv"
# value = "vs30"
# grade = "measured"

# What homes are made of. A district's name uses the census table that `--fetch` gets, and gives every
# ward the same mix. To rank wards, give the path of the ward-level table HH-14 in its place.
# [layers.construction]
# district = "Cachar"

# [hazard]
# return_periods_yr = [475, 2475]
"""
_NOT_A_CITY = re.compile(
    r"wards?|wardmap|boundar(y|ies)|maps?|final|new|old|data|gis|downloads?|desktop|documents|of|the|shp|kml|kmz"
    r"|shape(file)?s?|geojson|gpkg|export|copy|updated?|revised|draft|latest|layer|polygons?|utm|wgs|admin|v|gdb"
    r"|municipal(ity)?|corporation|city|delimitation|census|wise|no",
    re.I,
)


def blank_form(name: str) -> str:
    text = f"{_HEAD}name = {toml_value(name)}\n{_GRID}{_WARDS}{_OWN_WARDS}"
    return f"{text}{_PEOPLE}{_commented(_OWN_PEOPLE)}{_REST}"


def extension(name: str, extends: str, grid: Mapping[str, Any]) -> str:
    text = f"{_HEAD}extends = {toml_value(extends)}  # whatever is not set here comes from that study\n"
    text += f"name = {toml_value(name)}\n\n{_table('grid', grid, Path())}"
    return f"{text}{_WARDS}{_commented(_OWN_WARDS)}{_PEOPLE}{_commented(_OWN_PEOPLE)}{_REST}"


def around_wards(
    name: str, folder: Path, wards: Proposal, people: Proposal | None, spare: Mapping[str, Any] | None
) -> str:
    """`spare` are the keys that would take the people from the ward file itself."""
    counts = _commented(_OWN_PEOPLE)
    if people:
        counts = _listed(people) + _table("layers.population", people.keys, folder)
    elif spare:
        counts = "# The ward file has counts of its own. Use them only if you know their year and source.\n"
        counts += _commented(_table("layers.population", spare, folder))
    own = _listed(wards) + _table("layers.wards", wards.keys, folder)
    return f"{_HEAD}name = {toml_value(name)}\n{_GRID}{_WARDS}{own}{_PEOPLE}{counts}{_REST}"


def _commented(text: str) -> str:
    return "".join(f"# {line}\n" for line in text.splitlines())


def _table(name: str, keys: Mapping[str, Any], folder: Path) -> str:
    def written(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: written(each) for key, each in value.items() if each not in (None, "")}
        return path_from(folder, value) if isinstance(value, Path) else value

    return "\n".join([f"[{name}]", *toml_lines(written(keys)), ""])


def _listed(proposal: Proposal) -> str:
    return f"# Its columns: {toml_value(proposal.columns[:30])[1:-1]}\n" if proposal.columns else ""


def path_from(folder: Path, path: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.absolute().as_posix()


def city_name(path: Path) -> str:
    """From the file's name, or else from its folder's.

    >>> city_name(Path("Ward Map of Navi Mumbai-SHP (1).zip")), city_name(Path("SilcharWards2020.shp"))
    ('Navi Mumbai', 'Silchar')
    """
    for stem in (path.stem, path.resolve().parent.name):
        words = re.split(r"[\s\d_.,()\[\]-]+|(?<=[a-z])(?=[A-Z])", stem)
        if kept := [word for word in words if word and not _NOT_A_CITY.fullmatch(word)]:
            name = " ".join(word if word.isupper() and len(word) < 5 else word.capitalize() for word in kept)
            return name[:200]
    return "My city"
