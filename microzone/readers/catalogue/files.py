"""Tells a catalogue's format from its content."""

import re
from pathlib import Path

from microzone.readers.archive import ZIP_MARK
from microzone.readers.catalogue import isc
from microzone.readers.catalogue.agencies import ndk_table, quakeml_table
from microzone.readers.catalogue.events import catalogue_from
from microzone.readers.formats import XLS_MARK
from microzone.readers.signatures import refuse_named
from microzone.readers.table import Table, read_table, table_from_text
from microzone.readers.text import AnyPath, decode, read_bytes
from microzone.readers.xml import parse_xml
from microzone.results.reading import Reading
from microzone.sources.catalogue.events import Catalogue

_EXPECTED = ("lat", "latitude", "lon", "longitude")
_WORKBOOKS = (ZIP_MARK, XLS_MARK)
_COMMENTS = re.compile(r'^"?#.*\n(?:[ \t,;|]*\n|"?#.*\n)*', re.MULTILINE)
_NOT_READ = {
    "an ISF or IMS1.0 bulletin": r"(?i)^\s*DATA_TYPE +(BULLETIN|EVENT) +(IMS1|ISF)",
    "a GSE2 bulletin": r"(?i)^\s*BEGIN +GSE2",
    "a SEISAN (Nordic) bulletin": r"^ \d{4} [ \d]{4} [ \d]{4} [ \d]\d\.\d.[LRD].{57}1$",
    "a CMTSOLUTION file": r"^half duration:",
    "SeisComP XML": r"<seiscomp\b",
    "KML": r"<kml\b",
    "GeoJSON": r'"type"\s*:\s*"Feature(Collection)?"',
    "a ZMAP table, with no names for its columns": r"\A\s*(-?[\d.]+\s+){2}[12]\d{3}\.?\d*(\s+\S+){6}",
}


def read_catalogue(path: AnyPath, readings: list[Reading] | None = None) -> tuple[Catalogue, list[str]]:
    """The events, and what the user should be warned of. The account of the reading joins `readings`."""
    return catalogue_from(_table(Path(path)), readings)


def _table(path: Path) -> Table:
    raw, notes = read_bytes(path), list[str]()
    if raw.startswith(_WORKBOOKS):
        return read_table(path, expect=_EXPECTED)
    text = decode(raw, path, notes)
    if re.search(r"<(\w+:)?quakeml\b", text[:4000]):
        return quakeml_table(parse_xml(raw, path), path)
    if re.search(r"^\s*CENTROID:", text[:4000], re.MULTILINE):
        return ndk_table(text, path)
    remedy = "Get the events as CSV or QuakeML, or make a table with the columns time, lon, lat and mag."
    refuse_named(text, _NOT_READ, remedy, path)
    bulletin = isc.bulletin_text(text)
    return table_from_text(bulletin or _without_preamble(text), path, expect=_EXPECTED, notes=notes)


def _without_preamble(text: str) -> str:
    r"""ISC-GEM starts with many lines of comment, of which the last names the columns. They are made blank,
    so that the rows keep their numbers.

    >>> _without_preamble("# Licence\n# date, lat, lon\n2001-01-26, 23.4, 70.2")
    '\n date, lat, lon\n2001-01-26, 23.4, 70.2'
    """
    comments = _COMMENTS.search(text, 0, 200_000)
    if not comments or comments.start() > 500 or _names_places(text[: comments.start()]):
        return text
    lines, rest = comments[0].split("\n"), text[comments.end() :]
    named = [at for at, line in enumerate(lines) if _names_places(line)]
    kept = [""] * len(lines)
    if named and not _names_places(rest[:2000].partition("\n")[0]):
        kept[named[-1]] = lines[named[-1]].replace("#", "", 1)
    return text[: comments.start()] + "\n".join(kept) + rest


def _names_places(line: str) -> bool:
    return all(re.search(rf"(?<![a-z]){name}", line, re.I) for name in ("lat", "lon"))
