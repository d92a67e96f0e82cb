"""The wards, zones and places in other programs' formats. The cells stay in the GeoPackage."""

import math
from collections.abc import Iterable, Iterator
from html import escape
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.etree.ElementTree import Element, ElementTree

import pyogrio
import shapely

from microzone.outputs.elements import node
from microzone.outputs.styles import zone_style
from microzone.outputs.symbols import vector_style
from microzone.outputs.tables import csv_field, table_of, write_csv
from microzone.outputs.texts import input_table, is_number, printable, without_folders
from microzone.outputs.vectors import vector_layers
from microzone.results.content import ResultTable
from microzone.results.result import MapResult

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


def export(result: MapResult, kind: str, folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    {"shapefile": _shapefiles, "geojson": _geojson, "kml": _kml, "xlsx": _workbook}[kind](result, folder)


def short_names(names: Iterable[str], letters: int) -> list[str]:
    """Names cut to a length, and numbered where that makes two alike.

    >>> short_names(["pga_surface_475yr_g", "pga_surface_2475yr_g", "rank"], 10)
    ['pga_surfac', 'pga_surf_2', 'rank']
    """
    taken: dict[str, str] = {}
    for name in names:
        endings = ("" if number == 1 else f"_{number}" for number in count(1))
        tries = (name.encode()[: letters - len(end)].decode(errors="ignore") + end for end in endings)
        short = next(short for short in tries if short.lower() not in taken)
        taken[short.lower()] = short
    return list(taken.values())


def _shapefiles(result: MapResult, folder: Path) -> None:
    """A Shapefile's columns have ten letters, so a table beside them gives the full names."""
    key = []
    for name, features in vector_layers(result).items():
        columns = table_of(features[:0]).columns
        short = dict(zip(columns, short_names(columns, 10), strict=True))
        pyogrio.write_dataframe(features.rename(columns=short), folder / f"{name}.shp", encoding="UTF-8")
        key += [(f"{name}.shp", cut, full) for full, cut in short.items()]
    write_csv(ResultTable(["file", "column", "full_name"], key), folder / "shapefile_columns.csv")


def _geojson(result: MapResult, folder: Path) -> None:
    for name, features in {"wards": result.wards, **result.record.vectors}.items():
        options = {"RFC7946": "YES"}
        pyogrio.write_dataframe(features.to_crs(4326), folder / f"{name}.geojson", layer_options=options)


def _kml(result: MapResult, folder: Path) -> None:
    """Written here because GDAL's KML would lose the zones' colours."""
    for name, features in {"wards": result.wards, **result.record.vectors}.items():
        fills = {}
        if name == "zones":
            style = zone_style(result)
            fills = dict(zip(style.codes or (), style.colours, strict=True))
        about = node("description", escape(result.caution))
        content = node("Document", node("name", name), about, *_placemarks(name, features, fills))
        root = node("kml", content, xmlns="http://www.opengis.net/kml/2.2")
        ElementTree(root).write(folder / f"{name}.kml", encoding="utf-8", xml_declaration=True)


def _placemarks(name: str, features: "GeoDataFrame", fills: dict[int, str]) -> Iterator[Element]:
    def colour(opacity: str, rgb: str) -> Element:
        return node("color", opacity + rgb[5:7] + rgb[3:5] + rgb[1:3])

    table, style = table_of(features), vector_style(name, features)
    for values, shape in zip(table.rows, features.geometry.to_crs(4326), strict=True):
        row: dict[str, Any] = dict(zip(table.columns, values, strict=True))
        fill = fills.get(row.get("zone", 0))
        ink = fill or style.by_value.get(row.get(style.column, ""), style.symbol).colour
        # Google Earth reads the values as HTML.
        data = [
            node(
                "Data", node("value", csv_field(value) if is_number(value) else escape(str(value))), name=key
            )
            for key, value in row.items()
            if key != "name" and value is not None
        ]
        yield node(
            "Placemark",
            node("name", str(row.get("name") or "")),
            node(
                "Style",
                node("LineStyle", colour("ff", ink)),
                node("PolyStyle", colour("b0" if fill else "01", ink)),
            ),
            node("ExtendedData", *data),
            node("MultiGeometry", *map(_kml_shape, shapely.get_parts(shapely.get_parts(shape)))),
        )


def _kml_shape(shape: Any) -> Element:
    def places(part: Any) -> Element:
        return node("coordinates", " ".join(f"{x:.7f},{y:.7f}" for x, y in shapely.get_coordinates(part)))

    if shape.geom_type != "Polygon":
        return node(shape.geom_type, places(shape))
    holes = (node("innerBoundaryIs", node("LinearRing", places(ring))) for ring in shape.interiors)
    return node("Polygon", node("outerBoundaryIs", node("LinearRing", places(shape.exterior))), *holes)


def _workbook(result: MapResult, folder: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    record = result.record
    notes = [
        (result.name, result.subtitle),
        *((headline.label, headline.text) for headline in result.headlines),
        ("Caution", result.caution),
        *(("Warning", without_folders(warning)) for warning in record.warnings),
        *(("Limit", limit) for limit in record.limits),
    ]
    tables = {"wards": table_of(result.wards), **record.tables}
    tables |= {"inputs": input_table(result), "about": ResultTable(["Item", "Text"], notes)}
    book = Workbook()
    book.remove(book.worksheets[0])
    for title, table in zip(short_names(tables, 31), tables.values(), strict=True):
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for row, values in enumerate((table.columns, *table.rows), 1):
            for column, value in enumerate(values, 1):
                _fill(sheet.cell(row, column), value)
        for column, heading in enumerate(table.columns, 1):
            sheet.cell(1, column).font = Font(bold=True)
            texts = [row[column - 1] for row in table.rows if isinstance(row[column - 1], str)]
            width = max(len(str(text)) for text in (heading, *texts, " " * 8))
            sheet.column_dimensions[get_column_letter(column)].width = min(width, 60) + 2
    book.save(folder / "tables.xlsx")


def _fill(cell: Any, value: Any) -> None:
    if is_number(value) and not math.isinf(value):
        cell.value = None if math.isnan(value) else float(csv_field(value))
    elif value is not None:
        cell.value = printable(value)
        cell.data_type = "s"  # or "=1+1" would become a formula
