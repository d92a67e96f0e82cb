import json
import zipfile

import pytest
import shapely

from microzone.errors import InputError
from microzone.readers.vector import read_vector
from microzone.readers.xml import parse_xml
from tests.readers.saved import kml, town, vector_ways

TOWN = town()
WAYS = vector_ways(TOWN)


def saved(frame, path):
    frame.to_file(path)
    return path


@pytest.mark.parametrize("way", WAYS)
def test_wards_read_the_same_however_they_were_saved(way, tmp_path):
    wards = read_vector(WAYS[way](tmp_path / "wards"), kinds=["polygon"]).merged("ward", ["name"])
    assert wards.table.ids("ward") == ["1", "2", "7", "10"]
    assert wards.table.text("name") == list(TOWN["name"])
    assert shapely.hausdorff_distance(wards.to(4326), TOWN.geometry.values).max() < 1e-9
    assert not shapely.has_z(wards.geometry).any()
    assert list(shapely.area(wards.to(32646))) == pytest.approx(list(TOWN.to_crs(32646).area), rel=1e-4)


def test_a_shapefile_with_no_crs_is_refused_until_one_is_stated(tmp_path):
    path = saved(TOWN.to_crs(32646), tmp_path / "wards.shp")
    path.with_suffix(".prj").unlink()
    with pytest.raises(InputError, match=r"no coordinate system.*\.prj"):
        read_vector(path)
    assert read_vector(path, crs="EPSG:32646").lonlat()[0][0] == pytest.approx(91.705)
    with pytest.raises(InputError, match="'UTM46' is not a known one"):
        read_vector(path, crs="UTM46")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_shapefile_that_does_not_name_its_encoding_keeps_its_names(encoding, tmp_path):
    TOWN.to_file(tmp_path / "wards.shp", encoding=encoding)
    (tmp_path / "wards.cpg").unlink()
    assert read_vector(tmp_path / "wards.shp").table.text("name")[1] == "Café Road"


@pytest.mark.filterwarnings("ignore")
def test_a_column_is_found_by_the_name_that_a_shapefile_cut_short(tmp_path):
    path = saved(TOWN.assign(population_2011=[1, 2, 3, 4]), tmp_path / "wards.shp")
    assert read_vector(path).table.numbers("population_2011").sum() == 10


@pytest.mark.parametrize(("lost", "message"), [(".dbf", r"\.dbf is missing"), (".shx", r"\.shx is missing")])
def test_a_shapefile_with_a_part_missing_names_it(lost, message, tmp_path):
    path = saved(TOWN, tmp_path / "wards.shp")
    path.with_suffix(lost).unlink()
    with pytest.raises(InputError, match=message):
        read_vector(path)


@pytest.mark.parametrize("suffix", [".shp", ".dbf", ".gpkg", ".geojson"])
def test_a_file_cut_short_is_refused(suffix, tmp_path):
    path = saved(TOWN, tmp_path / f"wards{suffix.replace('.dbf', '.shp')}")
    part = path.with_suffix(suffix)
    part.write_bytes(part.read_bytes()[: part.stat().st_size * 2 // 3])
    with pytest.raises(InputError, match="wards"):
        read_vector(path)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (
            TOWN.set_geometry(shapely.transform(TOWN.geometry.values, lambda xy: xy[:, ::-1]), crs=4326),
            "swapped",
        ),
        (TOWN.to_crs(32646).set_crs(4326, allow_override=True), "not the degrees"),
        (TOWN.set_crs(32646, allow_override=True), "look like degrees"),
        (TOWN.set_geometry(TOWN.boundary), "holds lines, but polygons are needed"),
    ],
)
def test_misplaced_or_wrong_shapes_are_explained(frame, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read_vector(saved(frame, tmp_path / "wards.geojson"), kinds=["polygon"])


def test_a_layer_that_misses_the_city_says_where_both_are(tmp_path):
    wards = read_vector(saved(TOWN, tmp_path / "wards.gpkg"))
    wards.check_meets((91.6, 26.0, 91.9, 26.2))
    with pytest.raises(InputError, match=r"misses the city.*91\.70 to 91\.72.*88\.20 to 88\.50"):
        wards.check_meets((88.2, 22.4, 88.5, 22.7))


def test_two_wards_with_one_id_are_not_joined(tmp_path):
    wards = read_vector(saved(TOWN.assign(ward=[1, 2, 2, 3]), tmp_path / "wards.geojson"))
    with pytest.raises(InputError, match=r"feature 3, column 'name'.*feature 2 has a duplicate id"):
        wards.merged("ward", ["name"])


def test_features_that_are_left_out_are_listed(tmp_path):
    shapes = [TOWN.geometry[0], None, shapely.Point(91.7, 26.1), TOWN.geometry[3]]
    wards = read_vector(saved(TOWN.set_geometry(shapes, crs=4326), tmp_path / "wards.geojson"))
    assert wards.table.ids("ward") == ["1", "10"]
    assert wards.notes == ["wards.geojson: left out for having no polygon: feature 2 and 3."]


def test_a_geopackages_layer_is_chosen_only_when_one_fits(tmp_path):
    path = tmp_path / "city.gpkg"
    TOWN.to_file(path, layer="wards")
    TOWN.set_geometry(TOWN.boundary).to_file(path, layer="roads")
    assert len(read_vector(path, kinds=["polygon"])) == 4
    TOWN[:1].to_file(path, layer="lakes")
    with pytest.raises(InputError, match=r"`layer`.*wards, roads, lakes"):
        read_vector(path, kinds=["polygon"])
    assert len(read_vector(path, layer="Lakes")) == 1


def test_attributes_are_found_in_the_description_that_arcgis_writes(tmp_path):
    description = (
        "<description><![CDATA[<table><tr bgcolor='x'>\n<td>NO</td><td>7</td></tr></table>]]></description>"
    )
    (tmp_path / "a.kml").write_text(kml(TOWN[:1]).replace("<Placemark>", f"<Placemark>{description}"))
    assert read_vector(tmp_path / "a.kml").table.ids("no") == ["7"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<OGRVRTDataSource><OGRVRTLayer name="other"/></OGRVRTDataSource>', "GDAL virtual file"),
        ("<osm/>", "not KML"),
        ("<kml><NetworkLink><Link><href>other.kml</href></Link></NetworkLink></kml>", "only links"),
        ('{"type": "Topology"}', "not GeoJSON"),
        ('{"a":' * 100_000, "nests too deep"),
        (
            json.dumps({"type": "Point", "coordinates": [91, 26], "crs": {"type": "link"}}),
            "no coordinate system",
        ),
        ('{"type": "Polygon", "coordinates": [[[91, 26]]]}', "feature 1.*malformed"),
        ("ward,name\n1,a", "not a GeoPackage"),
    ],
    ids=range(8),
)
def test_a_file_that_holds_no_shapes_of_its_own_is_refused(text, message, tmp_path):
    (tmp_path / "wards.geojson").write_text(text)
    with pytest.raises(InputError, match=message):
        read_vector(tmp_path / "wards.geojson")


def test_an_archive_is_unpacked_nowhere_that_it_names(tmp_path):
    (tmp_path / "in").mkdir()
    with zipfile.ZipFile(tmp_path / "in/wards.kmz", "w") as archive:
        archive.writestr(zipfile.ZipInfo(str(tmp_path / "doc.kml")), kml(TOWN))
    assert len(read_vector(tmp_path / "in/wards.kmz")) == 4
    assert [path.name for path in tmp_path.rglob("*.*")] == ["wards.kmz"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE a [<!ENTITY b "bbbb">]><a>&b;</a>', "entities"),
        ('<!DOCTYPE a [<!ENTITY b SYSTEM "other.txt">]><a>&b;</a>', "entities"),
        ("<a>" * 101 + "</a>" * 101, "more than 100 deep"),
        ("<a>\n<b></a>", "line 2.*mismatched tag"),
    ],
    ids=range(4),
)
def test_xml_that_swells_reaches_out_or_is_broken_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_xml(text.encode(), "a.xml")


def test_the_public_ward_files_are_read_whole(public_data):
    files = {"kolkata/wards_141": "ward", "guwahati/wards_2022": "no", "bangalore/wards_198": "ward_no"}
    found = [len(read_vector(public_data / f"{name}.geojson").merged(id_)) for name, id_ in files.items()]
    assert found == [141, 60, 198]


@pytest.mark.parametrize("way", ["Shapefile", "with heights"])
@pytest.mark.parametrize("name", ["wards (new) #2; 50%", "final!", "বাৰ্ড", "maps.zip"])
def test_a_folder_or_file_may_have_any_name(name, way, tmp_path):
    WAYS[way](tmp_path / "wards")
    parts = list(tmp_path.iterdir())
    (tmp_path / name).mkdir()
    moved = [part.rename(tmp_path / name / f"{name}{part.suffix.upper()}") for part in parts]
    (main,) = (path for path in moved if path.suffix in (".SHP", ".GPKG"))
    assert len(read_vector(main)) == 4
