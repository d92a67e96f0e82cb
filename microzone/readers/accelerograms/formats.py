"""Opens a file of motion, and refuses by name the formats that are known and not read."""

from pathlib import Path

from microzone.errors import InputError
from microzone.readers.archive import ZIP_MARK, open_zip
from microzone.readers.formats import XLS_MARK
from microzone.readers.signatures import refuse_named
from microzone.readers.text import decode, read_bytes

MAX_BYTES = 30_000_000

_WORKBOOK_PARTS = {"xl/workbook.xml", "content.xml"}
_SAC_UNDEFINED = "\x00\xe4\x40\xc6"  # -12345 as a little-endian float
_BINARY = {
    "miniSEED or SEED": r"\A([\d ]{6}[DRQMV][ *\x00](?=[\s\S]*\x00|\d{7}|0\d\d )|MS\x03)",
    "a SAC file": f"{_SAC_UNDEFINED}|{_SAC_UNDEFINED[::-1]}",
    "a Kinemetrics EVT file": r"\AK[\x00\x01][\x00-\x05]",
    "an HDF5 (ASDF) file": r"\A\x89HDF",
    "a MATLAB file": r"\AMATLAB \d",
}
_TEXT = {
    "a SAC file": r"^(\s*-12345\.?0*){5}\s*$",
    "a Mexican ASA record": "ARCHIVO ESTANDAR DE ACELERACION",
    "a GeoNet record": r"(?i)\A\s*(un)?corrected accelerogram.*\bGNS\b",
    "a CSMIP volume 1 record": r"(?i)\A\s*uncorrected accelerogram data",
    "a CSMIP volume 3 spectrum": r"(?i)\A\s*response and fourier amplitude spectra",
    "an Iranian BHRC record": r"\A\W*VOL\dDS\b",
    "a Turkish NSMN record": "STRONG GROUND MOTION RECORDS OF TURK",
    "a Taiwanese CWB record": r"^#DataSequence:",
    "a SESAME (SAF) record": r"\ASESAME ASCII data format",
    "a GSE2 waveform": r"^WID2 \d{4}/",
    "an SLIST or TSPAIR waveform": r"\ATIMESERIES .*(SLIST|TSPAIR)",
}
_REMEDY = (
    "With the network's own software, export one horizontal component, corrected for the instrument, as two "
    "columns: time_s and accel_g (or accel_cm_s2)."
)


def motion_text(path: Path) -> str | None:
    """The file's text, or None for a workbook."""
    raw = read_bytes(path, MAX_BYTES)
    if raw.startswith(ZIP_MARK):
        with open_zip(path) as archive:
            if _WORKBOOK_PARTS.isdisjoint(archive.namelist()):
                raise InputError("This is a zip archive. Unpack it, and name one record.", file=path)
    if raw.startswith((ZIP_MARK, XLS_MARK)):
        return None
    refuse_named(raw[:1000].decode("latin-1"), _BINARY, _REMEDY, path)
    return decode(raw, path)


def refuse_other_networks(text: str, path: Path) -> None:
    """Their samples would pass for plain columns, with the wrong unit or the wrong component."""
    refuse_named(text, _TEXT, _REMEDY, path)
