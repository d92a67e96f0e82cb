"""The ways in which people save a table or a map."""

import csv
import io
import json
import zipfile
from xml.sax.saxutils import escape

import geopandas
import numpy as np
import openpyxl
import rasterio
import shapely

from microzone.grid.cells import Grid, utm_epsg
from microzone.readers.crs import WGS84, transformer


def indian(number):
    head, tail = str(number)[:-3], str(number)[-3:]
    pairs = [head[max(end - 2, 0) : end] for end in range(len(head), 0, -2)]
    return ",".join([*reversed(pairs), tail])


def dms(degrees, side):
    whole, rest = divmod(round(degrees * 3600, 6), 3600)
    return f"{whole:.0f}°{rest // 60:02.0f}'{round(rest % 60, 6)}\"{side}"


def as_text(rows, separator=",", encoding="utf-8", newline="\n", quoting=csv.QUOTE_MINIMAL, suffix=".csv"):
    def save(stem):
        text = io.StringIO()
        csv.writer(text, delimiter=separator, lineterminator=newline, quoting=quoting).writerows(rows)
        path = stem.with_suffix(suffix)
        path.write_bytes(text.getvalue().encode(encoding))
        return path

    return save


def as_workbook(*sheets):
    def save(stem):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for rows in sheets:
            sheet = book.create_sheet()
            for row in rows:
                sheet.append(row)
        book.save(stem.with_suffix(".xlsx"))
        return stem.with_suffix(".xlsx")

    return save


def changed(rows, change, where):
    """The table with `change` applied to each value for which `where(column, value)` holds."""
    header, *data = rows
    return [
        header,
        *([change(v) if where(c, v) else v for c, v in zip(header, r, strict=True)] for r in data),
    ]


def table_ways(rows):
    """Each way as a function from a path with no suffix to the saved file. The first column is an id."""
    header, *data = rows

    def ids(change):
        return changed(rows, change, lambda column, _: column == header[0])

    def counts(change):
        return changed(rows, change, lambda column, value: column != header[0] and isinstance(value, int))

    def commas(table):
        return changed(table, lambda v: str(v).replace(".", ","), lambda _, v: isinstance(v, float))

    sums = [sum(column) if isinstance(column[0], int) else "" for column in zip(*data, strict=True)][1:]
    dressed = [
        ["Census of India, 2011"],
        ["Prepared by", "Town planning"],
        [],
        header,
        *data[:2],
        [],
        *data[2:],
    ]
    dressed += [["Total", *sums], [], ["Source: the municipal office"]]
    angles = changed(rows, lambda v: dms(v, "E"), lambda column, _: column == "lon")
    angles = changed(angles, lambda v: dms(v, "N"), lambda column, _: column == "lat")
    return {
        "clean": as_text(rows),
        "byte-order mark": as_text(rows, encoding="utf-8-sig", newline="\r\n"),
        "Excel's Unicode text": as_text(rows, "\t", "utf-16", "\r\n", suffix=".txt"),
        "UTF-16 with no mark": as_text(rows, encoding="utf-16-be"),
        "Windows code page": as_text(angles, encoding="cp1252", newline="\r\n"),
        "old Mac lines": as_text(rows, newline="\r", quoting=csv.QUOTE_ALL),
        "tabs": as_text(rows, "\t", suffix=".tsv"),
        "bars": as_text(rows, "|"),
        "semicolons and decimal commas": as_text(commas(rows), ";"),
        "quoted decimal commas": as_text(commas(rows)),
        "European grouping": as_text(commas(counts(lambda n: f"{n:,}".replace(",", "."))), ";"),
        "Indian grouping": as_text(counts(indian)),
        "Western grouping": as_text(counts(lambda n: f"{n:,}"), "\t"),
        "titles, blank rows, a total and a footnote": as_text(dressed),
        "a total with no label": as_text([*rows, ["", *sums]] if any(sums) else rows),
        "capitals and spaces": as_text([[f" {name.upper()} " for name in header], *data]),
        "empty columns": as_text([["", *row, "", ""] for row in rows]),
        "rows reversed": as_text([header, *data[::-1]]),
        "ids like 07": as_text(ids(lambda n: f"{n:03}")),
        "ids like 7.0": as_text(ids(float)),
        "ids like Ward 7": as_text(ids(lambda n: f"Ward {n}")),
        "ids with a line break": as_text(ids(lambda n: f"{n}\n")),
        "degrees, minutes and seconds": as_text(angles),
        "workbook": as_workbook(rows),
        "workbook with titles and a sheet of notes": as_workbook([["Read me first"]], dressed),
        "workbook with numbers as text": as_workbook(counts(indian)),
    }


def kml(frame):
    def ring(line):
        points = "\n".join(f"{x!r},{y!r},0" for x, y in line.coords)
        return f"<LinearRing><coordinates>{points}</coordinates></LinearRing>"

    marks = []
    for record in frame.to_dict("records"):
        shape = record.pop("geometry")
        data = "".join(f'<Data name="{k}"><value>{escape(str(v))}</value></Data>' for k, v in record.items())
        holes = "".join(f"<innerBoundaryIs>{ring(hole)}</innerBoundaryIs>" for hole in shape.interiors)
        marks.append(
            f"<Folder><Placemark><ExtendedData>{data}</ExtendedData><MultiGeometry>"
            f"<Point><coordinates>{shape.centroid.x},{shape.centroid.y}</coordinates></Point>"
            f"<Polygon><outerBoundaryIs>{ring(shape.exterior)}</outerBoundaryIs>{holes}</Polygon>"
            "</MultiGeometry></Placemark></Folder>"
        )
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{"".join(marks)}</Document></kml>'


def vector_ways(frame):
    """As `table_ways`, for polygons in degrees whose first column is an id."""
    id_ = frame.columns[0]

    def by_gdal(suffix, saved=frame, **options):
        def save(stem):
            saved.to_file(stem.with_suffix(suffix), **options)
            return stem.with_suffix(suffix)

        return save

    def as_bytes(suffix, content):
        def save(stem):
            stem.with_suffix(suffix).write_bytes(content)
            return stem.with_suffix(suffix)

        return save

    def packed(suffix, inner):
        def save(stem):
            (folder := stem.parent / "packed").mkdir()
            inner(folder / "Ward map")
            with zipfile.ZipFile(stem.with_suffix(suffix), "w", zipfile.ZIP_DEFLATED) as archive:
                for part in folder.iterdir():
                    archive.write(part, f"maps/{part.name}")
                    archive.writestr(f"__MACOSX/maps/._{part.name}", "")
            return stem.with_suffix(suffix)

        return save

    west, south, east, north = frame.geometry[0].bounds
    middle = (west + east) / 2
    halves = [shapely.box(west, south, middle, north), shapely.box(middle, south, east, north)]
    split = frame.iloc[[0, *range(1, len(frame)), 0]].reset_index(drop=True)
    split.loc[[0, len(frame)], "geometry"] = shapely.intersection(frame.geometry[0], halves)
    text = json.dumps(json.loads(frame.to_json(drop_id=True)), ensure_ascii=False)
    return {
        "clean": by_gdal(".geojson"),
        "GeoJSON in UTM": by_gdal(".geojson", frame.to_crs(32646)),
        "GeoJSON with a byte-order mark": as_bytes(".json", text.encode("utf-8-sig")),
        "GeoJSON in UTF-16": as_bytes(".geojson", text.encode("utf-16")),
        "GeoPackage in Web Mercator": by_gdal(".gpkg", frame.to_crs(3857)),
        "GeoPackage in India's Lambert": by_gdal(".gpkg", frame.to_crs(7755)),
        "Shapefile": by_gdal(".shp"),
        "Shapefile in a Windows code page": by_gdal(".shp", encoding="cp1252"),
        "zipped Shapefile": packed(".zip", by_gdal(".shp", frame.to_crs(32645))),
        "KML": as_bytes(".kml", kml(frame).encode()),
        "KML from a GIS": by_gdal(".kml", driver="KML"),
        "KMZ": packed(".kmz", as_bytes(".kml", kml(frame).encode())),
        "with heights": by_gdal(".gpkg", frame.set_geometry(frame.force_3d(55))),
        "wound the other way, last first": by_gdal(".geojson", frame.set_geometry(frame.reverse())[::-1]),
        "a ward in two features": by_gdal(".gpkg", split),
        "ids like Ward 07": by_gdal(
            ".geojson", frame.assign(**{id_: [f"Ward {n:02}\n" for n in frame[id_]]})
        ),
        "ids like 7.0, in capitals": by_gdal(
            ".shp", frame.astype({id_: float}).rename(columns={id_: id_.upper()})
        ),
    }


def town():
    """Four invented wards, each about 1 km across."""
    corners = [(91.70, 26.10), (91.71, 26.10), (91.70, 26.11), (91.71, 26.11)]
    shapes = [shapely.box(x, y, round(x + 0.01, 2), round(y + 0.01, 2)) for x, y in corners]
    names = ["Pan Bazar", "Café Road", "Uzan, Bazar", "Dispur & Beltola"]
    return geopandas.GeoDataFrame({"ward": [1, 2, 7, 10], "name": names}, geometry=shapes, crs=4326)


def save_raster(path, pixels, transform, crs, **profile):
    bands = np.asarray(pixels).reshape(-1, *np.shape(pixels)[-2:])
    count, height, width = bands.shape
    with rasterio.open(
        path, "w", "GTiff", width, height, count, crs, transform, bands.dtype, **profile
    ) as file:
        file.write(bands)
    return path


def pixels_at(raster, lon, lat):
    """The value under each point, as a cell of 10 m there takes it."""
    values = []
    for place in zip(np.atleast_1d(lon), np.atleast_1d(lat), strict=True):
        epsg = utm_epsg(*place)
        x_m, y_m = transformer(WGS84, epsg).transform(*place)
        values.append(raster.classes(Grid(epsg, x_m - 5, y_m + 5, 10, 1, 1)).item())
    return np.array(values)
