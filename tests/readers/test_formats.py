import json
import shutil
import zipfile

import geopandas
import numpy as np
import pytest
import rasterio
import rasterio.shutil
import shapely

from microzone.errors import InputError
from microzone.readers import limits
from microzone.readers.choice import ChoiceError
from microzone.readers.formats import format_of
from microzone.readers.landmarks import read_landmarks
from microzone.readers.opened import watching_inputs
from microzone.readers.raster import open_raster
from microzone.readers.raster.doubts import as_cover, survey, without_fillers
from microzone.readers.table import read_table, table_from_text
from microzone.readers.vector import read_vector
from tests.readers.saved import kml, pixels_at, save_raster, town

TOWN = town()
CITY = (91.70, 26.10, 91.72, 26.12)
ON_THE_TOWN = rasterio.Affine(0.005, 0, 91.69, 0, -0.005, 26.13)
pytestmark = pytest.mark.filterwarnings("ignore")


def is_the_town(vector, column="ward", within=1e-6):
    order = np.argsort(list(map(int, vector.table.ids(column))))
    assert [vector.table.ids(column)[row] for row in order] == ["1", "2", "7", "10"]
    assert shapely.hausdorff_distance(vector.to(4326)[order], TOWN.geometry.values).max() < within


@pytest.mark.parametrize(
    ("name", "driver"),
    [
        ("w.gdb", "OpenFileGDB"),
        ("w.tab", "MapInfo File"),
        ("w.mif", "MapInfo File"),
        ("w.fgb", "FlatGeobuf"),
        ("w.gml", "GML"),
        ("w.geojsonl", "GeoJSONSeq"),
        ("w.geojsons", "GeoJSONSeq"),
        ("w.gpkg", "GPKG"),
        ("w.shp", "ESRI Shapefile"),
    ],
)
def test_wards_are_read_from_each_format_zipped_or_under_any_name(name, driver, tmp_path):
    (folder := tmp_path / "gis").mkdir()
    TOWN.to_file(folder / name, driver=driver)
    before = sorted(folder.iterdir())
    is_the_town(read_vector(folder / name))
    assert sorted(folder.iterdir()) == before
    if name != "w.geojsons":
        is_the_town(read_vector(shutil.make_archive(tmp_path / "packed", "zip", folder)))
    is_the_town(read_vector((folder / name).rename(folder / "w.2017")))


def test_esris_json_and_shapes_in_a_table_are_read(tmp_path):
    features = [
        {"attributes": {"ward": ward}, "geometry": {"rings": [list(shape.reverse().exterior.coords)]}}
        for ward, shape in zip(TOWN.ward, TOWN.to_crs(3857).geometry, strict=True)
    ]
    layer = {"geometryType": "esriGeometryPolygon", "spatialReference": {"wkid": 102100}}
    layer |= {"fields": [{"name": "ward", "type": "esriFieldTypeInteger"}], "features": features}
    (tmp_path / "query").write_text(json.dumps(layer))
    is_the_town(read_vector(tmp_path / "query"))
    (tmp_path / "query").write_text(json.dumps(layer | {"exceededTransferLimit": True}))
    with pytest.raises(InputError, match="only part of this layer"):
        read_vector(tmp_path / "query")
    TOWN.to_csv(tmp_path / "wards.csv", index=False)
    is_the_town(read_vector(tmp_path / "wards.csv"))


def test_a_drawings_closed_lines_are_wards_numbered_by_the_text_inside(tmp_path):
    metres, entities = TOWN.to_crs(32646), []
    for ward, shape in zip(metres.ward, metres.geometry, strict=True):
        corners = [part for x, y in shape.exterior.coords[:-1] for part in (10, x, 20, y)]
        entities += [0, "LWPOLYLINE", 8, "WARDS", 90, 4, 70, 1, *corners]
        entities += [0, "TEXT", 8, "LABELS", 10, shape.centroid.x, 20, shape.centroid.y, 40, 5, 1, ward]
    drawing = [0, "SECTION", 2, "ENTITIES", *entities, 0, "ENDSEC", 0, "EOF"]
    (tmp_path / "w.dxf").write_text("\n".join(map(str, drawing)))
    with pytest.raises(ChoiceError, match=r"32646.*at Guwahati"):
        read_vector(tmp_path / "w.dxf", kinds=["polygon"])
    is_the_town(read_vector(tmp_path / "w.dxf", kinds=["polygon"], crs="EPSG:32646"), "Text")


def test_sloppy_kml_is_read_and_two_maps_in_one_file_are_not_mixed(tmp_path):
    text = kml(TOWN).replace("<Document>", '<Document xsi:schemaLocation="a b"><gx:x/>').replace("&amp;", "&")
    (tmp_path / "w.kml").write_text(text)
    is_the_town(wards := read_vector(tmp_path / "w.kml"))
    assert wards.table.text("name")[3] == "Dispur & Beltola"

    def folder(name, frame):
        marks = kml(frame).partition("<Document>")[2].partition("</Document>")[0]
        return f"<Folder><name>{name}</name>{marks.replace('<Folder>', '').replace('</Folder>', '')}</Folder>"

    (tmp_path / "w.kml").write_text(f"<kml>{folder('South', TOWN[:2])}{folder('North', TOWN[2:])}</kml>")
    is_the_town(read_vector(tmp_path / "w.kml"))
    (tmp_path / "w.kml").write_text(f"<kml>{folder('2010', TOWN[:3])}{folder('2022', TOWN)}</kml>")
    with pytest.raises(ChoiceError, match="'2010' and '2022' cover the same ground"):
        read_vector(tmp_path / "w.kml")
    is_the_town(read_vector(tmp_path / "w.kml", layer="2022"))


def test_text_that_is_labelled_with_the_wrong_code_page_keeps_its_script(tmp_path):
    names = ["किला", "মণ্ডি", "ಸೇತುವೆ", "पुल बाज़ार"]
    TOWN.assign(name=names).to_file(tmp_path / "w.shp", encoding="utf-8")
    for label in ("1252", "ISO-8859-1"):
        (tmp_path / "w.cpg").write_text(label)
        assert read_vector(tmp_path / "w.shp").table.peek("name") == names


def test_metres_called_degrees_are_offered_only_a_system_that_puts_them_in_india(tmp_path):
    TOWN.to_crs(3857).set_crs(4326, allow_override=True).to_file(tmp_path / "w.geojson")
    with pytest.raises(ChoiceError, match="at Guwahati") as refusal:
        read_vector(tmp_path / "w.geojson")
    (crs,) = refusal.value.choices
    is_the_town(read_vector(tmp_path / "w.geojson", crs=crs))


def test_a_datum_with_no_shift_is_shifted_or_named(tmp_path):
    zone = "+proj=utm +zone=46 +a=6377301.243 +rf=300.8017255"
    shifted = TOWN.to_crs(f"{zone} +towgs84=295,736,257").set_crs(zone, allow_override=True)
    shifted.to_file(tmp_path / "w.shp")
    is_the_town(wards := read_vector(tmp_path / "w.shp"))
    assert "Kalianpur 1975 was assumed" in wards.notes[0]
    TOWN.set_crs("+proj=longlat +ellps=evrst30", allow_override=True).to_file(tmp_path / "x.shp")
    assert "100 m or more" in read_vector(tmp_path / "x.shp").notes[0]
    TOWN.to_crs(4146).to_file(tmp_path / "y.gpkg")
    assert read_vector(tmp_path / "y.gpkg").notes == []


@pytest.mark.parametrize("driver", ["netCDF", "GSAG", "GSBG", "GS7BG", "XYZ", "AAIGrid", "HFA"])
def test_a_raster_is_read_from_each_format_whatever_its_name(driver, tmp_path):
    pixels = 200 + np.arange(64, dtype="float32").reshape(8, 8)
    path = tmp_path / ("a.xyz" if driver == "XYZ" else "a.grd")
    rasterio.shutil.copy(save_raster(tmp_path / "a.tif", pixels, ON_THE_TOWN, "EPSG:4326"), path, driver)
    path.with_name(f"{path.name}.aux.xml").unlink(missing_ok=True)
    assert format_of(path).family == "raster"
    assert pixels_at(open_raster(path), np.array([91.7075]), np.array([26.1225])).tolist() == [211]


def test_a_netcdf_file_of_several_grids_asks_for_one(tmp_path):
    pixels = np.array([np.full((8, 8), 200), np.full((8, 8), 30)], "float32")
    tiff = save_raster(tmp_path / "a.tif", pixels, ON_THE_TOWN, "EPSG:4326")
    rasterio.shutil.copy(tiff, tmp_path / "a.nc", "netCDF")
    with pytest.raises(ChoiceError, match="Band1, Band2"):
        open_raster(tmp_path / "a.nc")
    assert pixels_at(open_raster(tmp_path / "a.nc", layer="Band2"), np.array([91.71]), np.array([26.11])) == [
        30
    ]


def with_one(value, others, tmp_path, name="a.tif"):
    pixels = np.resize(np.array(others, "int32"), (8, 8))
    pixels[3, 4] = value
    return open_raster(save_raster(tmp_path / name, pixels, ON_THE_TOWN, "EPSG:4326"), high=2e9)


@pytest.mark.parametrize(
    ("value", "others", "heights", "missing"),
    [
        (32767, [40, 900], False, True),
        (255, [0, 40], False, True),
        (-9999, [0, 4000], False, True),
        (255, [10, 300], False, False),
        (0, [640, 655], True, True),
        (0, [2, 9], True, False),
        (999, [950, 1020], True, False),
    ],
)
def test_a_filler_is_no_data_only_where_it_stands_apart(value, others, heights, missing, tmp_path):
    raster = with_one(value, others, tmp_path)
    raster = without_fillers(raster, survey(raster, CITY, heights))
    assert np.isnan(pixels_at(raster, np.array([91.7125]), np.array([26.1125]))[0]) == missing
    assert ("row 4, column 5" in "".join(raster.notes)) == missing


@pytest.mark.parametrize(
    ("name", "others", "note"),
    [("ESA_2021.tif", [50, 10], "class 50"), ("a.tif", [1, 2, 7], "classes = "), ("a.tif", range(64), None)],
)
def test_class_codes_are_not_taken_for_percent_in_silence(name, others, note, tmp_path):
    raster = with_one(80, others, tmp_path, name)
    notes = as_cover(raster, survey(raster, CITY), "layers.built_up").notes
    assert note in notes[0] if note else not notes


def test_an_ods_sheet_and_an_old_workbook_are_read(tmp_path):
    import xlwt

    rows = [[], ["", "ward", "people"], ["", 1, 1200.5], ["", 2, 80]]
    book = xlwt.Workbook()
    sheet = book.add_sheet("2011")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell) if cell else None
    book.save(tmp_path / "a.xls")
    geopandas.GeoDataFrame({"ward": [1, 2], "people": [1200.5, 80]}, geometry=[None] * 2).to_file(
        tmp_path / "a.ods", driver="ODS", layer="2011"
    )
    for name, first in (("a.xls", 3), ("a.ods", 2)):
        found = read_table(tmp_path / name)
        assert (found.ids("ward"), found.numbers("people").tolist()) == (["1", "2"], [1200.5, 80])
        assert (found.ledger.sheet, found.row_numbers[0]) == ("2011", first)


@pytest.mark.parametrize(
    ("content", "name"),
    [(b"AC1027\0\0", "DWG"), (b"%PDF-1.7", "PDF"), (b"Rar!\x1a\x07", "RAR"), (b"PAR1\x15\0", "GeoParquet")],
)
def test_a_format_that_is_not_read_is_refused_by_its_name(content, name, tmp_path):
    (tmp_path / "wards").write_bytes(content)
    with pytest.raises(InputError, match=f"This is a {name}"):
        read_vector(tmp_path / "wards")


def test_a_table_of_too_many_rows_is_refused_before_it_is_split(tmp_path, monkeypatch):
    monkeypatch.setattr("microzone.readers.table.files._lines", None)
    with pytest.raises(InputError, match="2,000,000 rows"):
        table_from_text("a,b\n" + "1,2\n" * limits.TABLE_ROWS, tmp_path / "a.csv")


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_a_workbook_of_too_many_cells_is_refused_before_it_is_opened(suffix, tmp_path, monkeypatch):
    path = tmp_path / f"a.{suffix}"
    sheet = geopandas.GeoDataFrame({"ward": range(9), "people": 80}, geometry=[None] * 9)
    sheet.to_file(path, driver=suffix.upper())
    monkeypatch.setattr(limits, "WORKBOOK_CELLS", 20)
    assert len(read_table(path)) == 9
    monkeypatch.setattr(limits, "WORKBOOK_CELLS", 19)
    with pytest.raises(InputError, match="limit of 19 cells"):
        read_table(path)


def test_a_stray_cell_far_out_in_an_ods_sheet_does_not_fill_the_memory(tmp_path):
    cells = '<table:table-cell table:number-columns-repeated="90"/>'
    cells += '<table:table-cell office:value-type="float" office:value="1"/>'
    rows = (
        f'<table:table-row table:number-rows-repeated="1000000"/><table:table-row>{cells}</table:table-row>'
    )
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as book:
        book.writestr("content.xml", f"<table:table>{rows}</table:table>")
    with pytest.raises(InputError, match="stray cell"):
        read_table(tmp_path / "a.ods")


def test_no_address_inside_a_file_is_followed(tmp_path):
    from http.server import BaseHTTPRequestHandler, HTTPServer
    from threading import Thread

    asked = []

    class Handler(BaseHTTPRequestHandler):
        def parse_request(self):
            asked.append(self.raw_requestline)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/wfs?SERVICE=WFS&amp;REQUEST=DescribeFeatureType"
        TOWN.to_file(tmp_path / "w.gml")
        gml = (tmp_path / "w.gml").read_text().replace("w.xsd", url)
        virtual = f"<OGRVRTLayer name='w'><SrcDataSource>/vsicurl/{url}</SrcDataSource></OGRVRTLayer>"
        link = {"type": "link", "properties": {"href": url}}
        files = {
            "w.gml": gml,
            "w.vrt": f"<OGRVRTDataSource>{virtual}</OGRVRTDataSource>",
            "w.tab": f'!table\n!version 300\nOpen Table "/vsicurl/{url}"\nCreate View w As Select * From w',
            "w.json": json.dumps({"type": "Topology", "crs": link, "objects": {}, "arcs": []}),
        }
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        is_the_town(read_vector(tmp_path / "w.gml"))
        with zipfile.ZipFile(tmp_path / "w.zip", "w") as archive:
            archive.writestr("w.gpkg", files["w.vrt"])
        for name in ("w.vrt", "w.tab", "w.json", "w.zip"):
            with pytest.raises(InputError):
                read_vector(tmp_path / name)
        save_raster(tmp_path / "a.tif", np.ones((8, 8)), ON_THE_TOWN, "EPSG:4326")
        (tmp_path / "a.tif.msk").write_text(f"<GDAL_WMS><ServerUrl>{url}</ServerUrl></GDAL_WMS>")
        with pytest.raises(InputError, match=r"a\.tif\.msk"):
            open_raster(tmp_path / "a.tif")
        server.shutdown()
    assert asked == []


def test_landmarks_in_a_geodatabase_are_read_and_count_among_a_commands_inputs(tmp_path):
    TOWN.to_file(tmp_path / "lakes.gdb", driver="OpenFileGDB")
    with watching_inputs((opened := []).append):
        assert len(read_landmarks(tmp_path / "lakes.gdb", "water").shapes) == len(TOWN)
    assert tmp_path / "lakes.gdb" in opened
