"""What a file is, judged by its content. Its name counts only where a format has no mark of its own."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from microzone.errors import InputError
from microzone.readers.archive import ZIP_MARK, open_zip
from microzone.readers.text import check_file, sha256

Family = Literal["table", "vector", "raster", "other"]

# GDAL's settings that keep it from following an address inside a file.
OFFLINE = {"CPL_VSIL_CURL_ALLOWED_FILENAME": "none", "GML_SKIP_RESOLVE_ELEMS": "ALL"}
XLS_MARK = b"\xd0\xcf\x11\xe0"

_HEAD_BYTES = 8192


@dataclass(frozen=True)
class Format:
    name: str
    family: Family
    mark: bytes = b""  # a pattern that the file starts with
    suffixes: tuple[str, ...] = ()  # the first is the one that GDAL expects
    driver: str = ""  # GDAL's, for a raster
    remedy: str = ""  # for a format that is known and not read


_EXPORT = "Open it in QGIS, and export the layer as a GeoPackage, or as a GeoTIFF if it is a raster."
_UNPACK = "Unpack it, and name the file inside."
_NO_DATA = "Ask its maker for the GIS file or the table behind it."
_REAL_FILE = "It only points to data elsewhere. Name the file that holds them."

TEXT = Format("text", "table")
XLSX = Format("Excel workbook", "table")
XLS = Format("Excel 97 workbook", "table", XLS_MARK)
ODS = Format("OpenDocument sheet", "table")
ZIP = Format("zip", "vector")
SHAPEFILE = Format("Shapefile", "vector", rb"\0\0\x27\x0a", (".shp",))
GEOPACKAGE = Format("GeoPackage", "vector", rb"SQLite format 3", (".gpkg",))
FILE_GDB = Format("File Geodatabase", "vector")
MAPINFO = Format("MapInfo table", "vector", rb"\s*!table\s", (".tab",))
MIF = Format("MapInfo MIF", "vector", rb"\s*version\s+\d+\s+(charset|delimiter|coordsys|columns)", (".mif",))
DXF = Format("DXF", "vector", rb"(\s*999\s*\n.*\n)*\s*0\s*\n\s*SECTION|AutoCAD Binary DXF", (".dxf",))
FLATGEOBUF = Format("FlatGeobuf", "vector", rb"fgb\x03", (".fgb",))
JSON = Format("GeoJSON", "vector", rb'[\s\x1e]*(\[\s*)?\{\s*["}]')
XML = Format("XML", "vector", rb"\s*<[?!\w]")
GEOTIFF = Format("GeoTIFF", "raster", rb"II[*+]\0|MM\0[*+]", (".tif", ".tiff"), "GTiff")

# Only these reach GDAL. Left to itself, it opens formats that point at other files and at the network.
_MARKED = (
    Format(
        "GDAL virtual file", "other", rb"(?s).{0,1024}(<(OGR)?VRTData|gdal_streamed_alg)", remedy=_REAL_FILE
    ),
    Format(
        "web service's description", "other", rb"(?s).{0,1024}<(GDAL_WM|WCS_GDAL|OGRWFS)", remedy=_REAL_FILE
    ),
    Format("QGIS project", "other", rb"\s*<(!DOCTYPE )?qgis", remedy=_REAL_FILE),
    Format("web page", "other", rb"\s*<(!doctype html|html|table)", remedy="Save its table as xlsx or CSV."),
    XLS,
    SHAPEFILE,
    GEOPACKAGE,
    MAPINFO,
    MIF,
    DXF,
    FLATGEOBUF,
    JSON,
    XML,
    GEOTIFF,
    Format("NetCDF", "raster", rb"CDF[\x01\x02\x05]|\x89HDF", driver="netCDF"),
    Format("Surfer grid", "raster", rb"DSAA\s", driver="GSAG"),
    Format("Surfer grid", "raster", rb"DSBB", driver="GSBG"),
    Format("Surfer grid", "raster", rb"DSRB", driver="GS7BG"),
    Format("Esri ASCII grid", "raster", rb"\s*n(cols|rows)\s+\d", driver="AAIGrid"),
    Format("GRASS ASCII grid", "raster", rb"\s*north:\s*-?\d", driver="GRASSASCIIGrid"),
    Format("Erdas Imagine", "raster", rb"EHFA_HEADER_TAG", driver="HFA"),
    Format("JPEG 2000", "raster", rb"\0\0\0\x0cjP  ", driver="JP2OpenJPEG"),
    Format("DTED", "raster", rb"UHL1\d", driver="DTED"),
    Format("DWG drawing", "other", rb"AC10\d\d\0", remedy="Save it as DXF in AutoCAD."),
    Format("GeoParquet file", "other", rb"PAR1\x15", remedy=_EXPORT),
    Format("Access database", "other", rb"\0\x01\0\0Standard (Jet|ACE)", remedy=_EXPORT),
    Format("PDF document", "other", rb"%PDF", remedy=_NO_DATA),
    Format("picture", "other", rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", remedy=_NO_DATA),
    Format("RAR, 7z or gzip archive", "other", rb"Rar!\x1a|7z\xbc\xaf|\x1f\x8b", remedy=_UNPACK),
    Format("Git LFS pointer", "other", rb"version https://git-lfs", remedy="Download the file itself."),
)
_NAMED = (
    Format("SRTM tile", "raster", suffixes=(".hgt",), driver="SRTMHGT"),
    Format("XYZ grid", "raster", suffixes=(".xyz",), driver="XYZ"),
    Format("Esri binary grid", "raster", suffixes=(".bil", ".bip", ".bsq", ".flt"), driver="EHdr"),
    Format("SAGA grid", "raster", suffixes=(".sdat",), driver="SAGA"),
    Format("Idrisi raster", "raster", suffixes=(".rst",), driver="RST"),
    Format("ArcInfo grid", "raster", suffixes=(".adf",), driver="AIG"),
    Format("part of a Shapefile", "other", suffixes=(".shx", ".dbf", ".prj"), remedy="Name its .shp file."),
    Format("drawing or coverage", "other", suffixes=(".dgn", ".e00", ".ecw", ".sid"), remedy=_EXPORT),
    Format("GIS project", "other", suffixes=(".qgz", ".mxd", ".aprx", ".lyr", ".lyrx"), remedy=_REAL_FILE),
    Format("binary Excel workbook", "other", suffixes=(".xlsb",), remedy="Save it as .xlsx."),
    Format("Word document", "other", suffixes=(".doc", ".docx"), remedy="Copy its table into Excel."),
)
_RASTER_NAMES = (".tif", ".tiff", ".img", ".nc", ".grd", ".jp2")


def format_of(path: Path) -> Format:
    """Refuses, by its name, a format that is known and not read."""
    if is_geodatabase(path):
        return FILE_GDB
    with check_file(path).open("rb") as file:
        head = file.read(_HEAD_BYTES)
    suffix = path.suffix.lower()
    found = next((each for each in _NAMED if suffix in each.suffixes), None)
    if found is None or found.family == "raster":
        found = _zipped(path) if head.startswith(ZIP_MARK) else _marked(head) or found
    if found and found.family == "other":
        article = "an" if found.name[0] in "AEIOU" else "a"
        raise InputError(f"This is {article} {found.name}, which is not read. {found.remedy}", file=path)
    return found or (GEOTIFF if suffix in _RASTER_NAMES and b"\0" in head else TEXT)


def is_geodatabase(path: Path) -> bool:
    return path.is_dir() and any(path.glob("*.gdbtable"))


def content_sha256(path: Path) -> str:
    """Of a file, or of the tables in a File Geodatabase, which is a folder."""
    if is_geodatabase(path):
        return hashlib.sha256("".join(map(sha256, sorted(path.glob("*.gdbtable")))).encode()).hexdigest()
    return sha256(check_file(path))


def _marked(head: bytes) -> Format | None:
    text = head.lstrip(b"\xff\xfe\xef\xbb\xbf").replace(b"\0", b"")  # as if it were not UTF-16
    for each in _MARKED:
        if re.match(each.mark, head, re.I) or (each in (JSON, XML) and re.match(each.mark, text)):
            return each
    return None


def _zipped(path: Path) -> Format:
    with open_zip(path) as archive:
        names = archive.namelist()
    return XLSX if "xl/workbook.xml" in names else ODS if "content.xml" in names else ZIP
