import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from microzone.errors import InputError
from microzone.readers import limits
from microzone.readers.table import read_table, table_from_text, ward_id
from tests.readers.saved import as_workbook, dms, indian, table_ways

ROWS = [
    ["ward", "name", "population", "vs30", "lon", "lat"],
    [1, "Pan Bazar", 123456, 240.5, 91.7412, 26.1851],
    [2, "Café Road", 48190, 1200.0, 91.75, 26.145],
    [7, "Uzan, Bazar", 987, 310.25, 91.7634, 26.19],
    [10, "Dispur", 53125, 185.0, 91.7901, 26.1433],
]
WAYS = table_ways(ROWS)


def table(text, **options):
    return table_from_text(text, Path("a.csv"), **options)


@pytest.mark.parametrize("expect", [(), ("ward", "population")])
@pytest.mark.parametrize("way", WAYS)
def test_a_table_reads_the_same_however_it_was_saved(way, expect, tmp_path):
    found = read_table(WAYS[way](tmp_path / "census"), expect=expect)
    numbers = found.numbers("population", count=True), found.numbers("vs30"), *found.lonlat()
    rows = zip(map(int, found.ids("ward", unique=True)), found.text("name"), *numbers, strict=True)
    assert sorted(map(list, rows)) == ROWS[1:]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ('a,v\nx,"1,234"\ny,"12,345"', {"count": True}, [1234, 12345]),
        ("a;v\nx;1.234\ny;987", {"count": True}, [1234, 987]),
        ('a,v\nx,"1,200"\ny,240', {"low": 50, "high": 3500}, [1200, 240]),
        ("a;v\n0,5;1,234\n0,5;2", {}, [1.234, 2]),
        ("a,v\nx,1.234\ny,2.500", {}, [1.234, 2.5]),
        ("a,v\nx,१२३\ny,−4\nz,1\u00a0234\nw,1.2E+03", {}, [123, -4, 1234, 1200]),
        ("a,v\nx,240 m/s\ny,NA\nz,", {"unit": "m/s", "blank": True}, [240, np.nan, np.nan]),
        ("sep=;\na;v\nx;2,5", {}, [2.5]),
        ("a  v\n1   2.5\n2   3.5\n", {}, [2.5, 3.5]),
        ("a,v\n-,(m/sec)\nx,240", {"unit": "m/s"}, [240]),
        ("v\n240\n310", {}, [240, 310]),
        ("# made, by hand\na,v\n1,2\n# checked\n3,4", {}, [2, 4]),
        ("Table 1,,,,\na,b,c,d,v\n,,,,\n1,2,3,4,5\n7,x,y,z,9", {}, [9]),
        ("a,v\nx,1\na,v\ny,2", {}, [1, 2]),
    ],
)
def test_numbers_are_read_when_the_file_leaves_one_meaning(text, options, expected):
    np.testing.assert_array_equal(table(text).numbers("v", **options), expected)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ('a,v\nx,5\ny,"1,234"', {}, r"a.csv, row 3, column 'v'.*'1,234'.*ambiguous.*1234 or 1.234"),
        ("a;v\nx;1.234", {}, "ambiguous"),
        ("a;v\nx;5,000", {"count": True}, "ambiguous"),
        ('a,v\nx,"5,000"', {}, "ambiguous"),
        ("a,v\nx,53.125\ny,987", {"count": True}, "ambiguous"),
        ("a;v\nx;1,5\ny;2.5\nz;3.5", {}, "row 2.*'1,5'.*one way"),
        ("a,v\nx,1,23,456", {}, "row 2.*4 values.*quotes"),
        ('a,v\nx,"12,34,5"', {}, "must be a number"),
        ("a,v\nx,inf", {}, "must be a number"),
        ("a,v\nx,1e999", {}, "must be a number"),
        ("a,v\nx,1\nWard 7,", {}, "row 3.*empty"),
        ("a,v\nx,-5", {"count": True}, "0 or more"),
        ("a,v\nx,0.24", {"low": 50, "high": 3500, "unit": "m/s"}, "km/s"),
        ("a,v,v \nx,1,2", {}, "2 columns"),
        ("a,v\n-,ft/s\nx,800", {"unit": "m/s"}, "units says 'ft/s'. Convert it to m/s"),
        ("a,v\n-,-\nx,800", {}, "row 2.*a number is needed"),
        ("a,vs\nx,1", {}, "no column 'v'.*Did you mean 'vs'"),
        ('a,v\n"x,1\ny,2', {}, "row 2.*never closed"),
        ("1,2\n3,4", {}, "No row names the columns"),
        ("a,v\n", {}, "no rows"),
        ("<!DOCTYPE html><html>", {}, "web page"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused_with_its_cause(text, options, message):
    with pytest.raises(InputError, match=message):
        table(text).numbers("v", **options)


def test_a_workbooks_own_numbers_are_never_in_doubt(tmp_path):
    path = as_workbook([["ward", "people"], [1, 53.125], [2, 987]])(tmp_path / "a")
    assert read_table(path).numbers("people", count=True).tolist() == [53.125, 987]


def test_subtotals_are_left_out_and_a_name_with_total_in_it_is_not():
    found = table(
        "a,v\n1,10\n2,20\nNorth total,30\nTotal Care Hospital,5\n4,6\nSouth total,11\nGrand Total,41"
    )
    assert found.numbers("v", count=True).tolist() == [10, 20, 5, 6]
    assert found.notes == ["a.csv: left out as a total: row 4, 7 and 8."]


def test_a_total_that_disagrees_with_its_rows_is_reported():
    found = table("ward,people\n1,10\n2,20\nTotal,45")
    found.numbers("people", count=True)
    assert "add to 30, but its total row says 45" in found.notes[-1]


def test_duplicate_ids_name_both_rows():
    with pytest.raises(InputError, match=r"row 4.*'Ward 07' is a duplicate of row 2"):
        table("ward,v\n7,1\n8,1\nWard 07,1").ids("ward", unique=True)


def test_different_wards_keep_different_ids():
    ids = [
        "7",
        "70",
        "7A",
        "7B",
        "7.1",
        "7.10",
        "7-1",
        "71",
        "0",
        "1.000",
        "1000",
        "Wardha",
        "Noida",
        "West 7",
    ]
    assert len(set(map(ward_id, ids))) == len(ids)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lon,lat\n91.7,26.1\n26.1,91.7", "row 3.*swapped"),
        ("lon,lat\n12.97,77.59", "swapped"),
        ("lon,lat\n26°08'N,91°44'E", "swapped"),
        ("x,y\n374000,2890000", "degrees.*metres"),
        ("lon,lat\n91°75',26.1", "91°75"),
    ],
)
def test_misplaced_points_are_explained(text, message):
    with pytest.raises(InputError, match=message):
        table(text).lonlat()


def test_a_code_page_is_reported_and_indian_scripts_survive(tmp_path):
    path = tmp_path / "a.csv"
    path.write_bytes("name,v\nCafé,1".encode("cp1252"))
    assert "cp1252" in read_table(path).notes[0]
    path.write_bytes("name,v\nCafé,1\n".encode("cp1252") + "পানবজাৰ,2".encode())
    assert read_table(path).text("name") == ["Café", "পানবজাৰ"]
    path.write_bytes("वार्ड,name\nवार्ड ७,পানবজাৰ".encode("utf-16"))
    assert (read_table(path).ids("वार्ड"), read_table(path).text("name")) == (["7"], ["পানবজাৰ"])


def test_two_likely_sheets_are_not_guessed_between(tmp_path):
    path = as_workbook([["ward", "v"], [1, 2001]], [["ward", "v"], [1, 2011]])(tmp_path / "a")
    with pytest.raises(InputError, match="'Sheet', 'Sheet1'"):
        read_table(path, expect=["v"])
    assert read_table(path, sheet="sheet1").numbers("v").tolist() == [2011]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "damaged or locked with a password"),
        (b"PK\x03\x04 cut short", "cannot be unpacked"),
        (bytes(range(256)) * 4, "not a text file"),
        ("a,v\n1,2".encode("utf-16")[:-1], "damaged"),
    ],
)
def test_a_file_that_is_no_table_says_so(content, message, tmp_path):
    (tmp_path / "a.csv").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_table(tmp_path / "a.csv")


def test_a_missing_file_suggests_its_neighbour(tmp_path):
    (tmp_path / "Census.csv").write_text("a")
    with pytest.raises(InputError, match=r"Did you mean 'Census\.csv'"):
        read_table(tmp_path / "census.xls")
    with pytest.raises(InputError, match="a folder"):
        read_table(tmp_path)


def test_input_past_a_limit_is_refused_before_it_is_read(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.TEXT_BYTES + 1)
    with pytest.raises(InputError, match="limit for such a file is 200 MB"):
        read_table(tmp_path / "huge.csv")
    with zipfile.ZipFile(tmp_path / "swollen.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(limits.ARCHIVE_SMALL_BYTES + 1))
    with pytest.raises(InputError, match="200 times the packed size"):
        read_table(tmp_path / "swollen.xlsx")
    with pytest.raises(InputError, match="2,000 columns"):
        table("a," * 3000 + "\n1,2")


def test_reading_a_table_loads_no_gis_library():
    code = "import sys, microzone.readers.table; print({'pandas', 'pyproj', 'shapely'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_ids_that_end_in_a_line_break_join_kolkatas_census(public_data):
    buildings = read_table(public_data / "kolkata/ward_building_features.csv")
    census = read_table(public_data / "kolkata/ward_population_2011.csv")
    assert set(buildings.ids("ward_id", unique=True)) == set(census.ids("ward_id", unique=True))
    assert census.numbers("population", count=True).sum() == 4_496_694


def test_census_rows_for_town_and_country_together_are_not_taken_for_totals(public_data):
    assert len(read_table(public_data / "india/census2011_pca_districts.csv")) == 640


@given(
    st.lists(st.integers(0, 10**9), min_size=1, max_size=8),
    st.sampled_from([str, indian, "{:,}".format, "{}.0".format, lambda n: f"{n:_}".replace("_", " ")]),
    st.sampled_from(",;\t|"),
)
def test_any_count_survives_any_grouping_and_separator(counts, write, separator):
    text = f"ward{separator}v\n" + "".join(f'{i}{separator}"{write(n)}"\n' for i, n in enumerate(counts))
    assert table(text).numbers("v", count=True).tolist() == counts


@given(st.floats(68, 98), st.floats(6, 37))
def test_degrees_minutes_and_seconds_are_the_same_place(lon, lat):
    found = table(f"Longitude\tLatitude\n{dms(lon, 'E')}\t{dms(lat, 'N')}").lonlat()
    np.testing.assert_allclose(np.ravel(found), [lon, lat], atol=1e-9, rtol=0)


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*'av,,;\t\n\n" 12.#-°', "Total", "v,a\n", "sep=", "\x1e"])).map("".join))
def test_any_text_gives_a_table_or_a_message(text):
    try:
        found = table(text)
        assert len(found.numbers("v", count=True)) == len(found.ids("v")) == len(found)
    except InputError as error:
        assert str(error).startswith("a.csv")
