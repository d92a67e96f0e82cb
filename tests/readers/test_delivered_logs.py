"""Logs in the layouts that consultants deliver. Each is invented, and must read as the plain table would."""

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose
from pyproj import Transformer

from microzone.boreholes import read_boreholes
from microzone.boreholes.headings import role_of
from microzone.errors import InputError
from microzone.site.borehole import LogRules, vs30_m_s
from microzone.site.soils import KINDS

NAN = np.nan
PLACED = "borehole,lon,lat,{}\nA,88.35,22.57,{}\n"


def text(tmp_path, content, name="logs.csv", **options):
    (tmp_path / name).write_text(content, "utf-8")
    return read_boreholes(tmp_path / name, **options)


def table(tmp_path, header, *rows, **options):
    return text(tmp_path, PLACED.format(header, "\n,,,".join(rows)), **options)


def workbook(tmp_path, sheets, merged=(), **options):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(tmp_path / "logs.xlsx")
    return read_boreholes(tmp_path / "logs.xlsx", **options)


def soils(log):
    return [kind.name for kind in log.kinds]


def field_sheet(name, lon, first_n):
    return [
        ["GEOTECHNICAL INVESTIGATION FOR A SCHOOL"],
        ["Project:", "Ward school", None, "Bore Hole No.", ":", name],
        ["Location", "North campus", None, "Ground level (m)", 54.2],
        ["Latitude", "22°34'12\"N", None, "Longitude", lon],
        ["Depth of borehole", "9 m", None, "Ground Water Table", "1.20 m below EGL"],
        [],
        [
            "Sl. No.",
            "Depth (m)",
            "Sample",
            "SPT blows",
            None,
            None,
            "N value",
            "Description of strata",
            "Grain size (%)",
        ],
        [None, None, None, "0-15 cm", "15-30 cm", "30-45 cm", None, None, "Sand", "Silt", "Clay"],
        [1, "1.50-1.95", "SPT-1", 1, 2, first_n - 2, first_n, "Soft grey silty CLAY, some sand", 8, 50, 42],
        [2, "2.50-2.95", "UDS-1"],
        [3, "3.00-3.45", "SPT-2", 2, 2, 3, 5],
        [4, "4.50-4.95", "SPT-3", 4, 6, 8, None, "Medium dense silty SAND", 80, 15, 5],
        [5, "6.00-6.25", "SPT-4", 30, "50/10cm", None, "R", "Highly weathered gneiss"],
        [],
        ["Note: the borehole was terminated at 6.25 m"],
    ]


def test_a_sheet_for_each_borehole_with_its_details_above(tmp_path):
    sheets = {
        "Cover": [["Report 12"]],
        "1": field_sheet("BH-1", 88.35, 4),
        "2": field_sheet("BH-2", 88.36, 3),
    }
    logs = workbook(tmp_path, sheets, ["H9:H11", "D7:F7", "I7:K7", "A7:A8", "B7:B8", "G7:G8", "H7:H8"])
    first, second = logs.boreholes
    assert (first.name, first.lon, first.lat, first.water_table_m) == ("BH-1", 88.35, 22.57, 1.2)
    assert (second.name, second.lon, second.blows[0]) == ("BH-2", 88.36, 3)
    assert_allclose(first.blows, [4, NAN, 5, 14, 100])
    assert_allclose(first.test_depth_m, [1.725, 2.725, 3.225, 4.725, 6.125])
    assert soils(first) == ["clay"] * 3 + ["sand with fines", "weathered rock"]
    assert_allclose(first.fines_pct, [92, 92, 92, 20, NAN])
    assert logs.notes == []
    assert logs.readings[-1].column("spt_n") == "N value" and logs.readings[-1].total == 2


def test_boreholes_under_one_another_in_one_sheet(tmp_path):
    log = "BORE LOG OF BH-{0}\nCoordinates: 22.5{0} N; 88.3{0} E\n"
    log += "{1}1.5,{0},SP\n3,9,SP\nWater table met at {0}.5 m\n\n"
    header = "Depth,N,Soil\n"
    for again in (header, ""):
        content = (log.format(1, header) + log.format(2, again)).replace(" N; ", " N  ")
        found = text(tmp_path, content).boreholes
        assert [(g.name, g.lon, g.lat, g.water_table_m, g.blows[0]) for g in found] == [
            ("BH-1", 88.31, 22.51, 1.5, 1),
            ("BH-2", 88.32, 22.52, 2.5, 2),
        ]


SEPARATE = {
    "Locations": [["BH No", "Longitude", "Latitude", "GWL (m)"], ["BH-01", 88.35, 22.57, 2],
        ["TP-1", 88.3, 22.5, None]],
    "Strata": [["BH No", "From (m)", "To (m)", "Strata"], ["BH1", 0, 4, "Soft clay"],
        [None, 4, 10, "Loose sand"]],
    "SPT": [["BH No", "Depth (m)", "Observed N", "Corrected N"],
        *(["BH 1", 1.5 * n, n, 99] for n in range(1, 6))],
    "Lab": [
        ["BH No", "Depth (m)", "LL (%)", "PL (%)", "Passing 75 micron (%)",
         "Bulk density (g/cc)", "C (kg/cm²)", "φ (°)"],
        ["BH-1", 2, 48, 22, 90, 1.8, 0.25, 0],
        ["BH-1", 7, "NP", "NP", 9, None, None, None],
    ],
}  # fmt: skip


def test_strata_tests_and_laboratory_results_in_separate_tables(tmp_path):
    logs = workbook(tmp_path, SEPARATE)
    (log,) = logs.boreholes
    assert_allclose(log.bottom_m, [2.25, 4, 5.25, 6.75, 10])
    assert log.blows.tolist() == [1, 2, 3, 4, 5]
    assert soils(log) == ["clay"] * 2 + ["sand"] * 3
    assert log.plasticity_index.tolist() == [26, 26, 0, 0, 0]
    assert log.fines_pct.tolist() == [90, 90, 9, 9, 9]
    assert_allclose(log.unit_weight_kn_m3[:3], [17.65, 17.65, NAN], rtol=1e-3)
    assert_allclose(log.cohesion_kpa[:3], [24.5, 24.5, NAN], rtol=1e-3)
    assert log.water_table_m == 2 and "TP-1" in logs.notes[0]


def test_the_tables_may_be_files_of_their_own(tmp_path):
    paths = [tmp_path / f"{name}.csv" for name in SEPARATE]
    for path, rows in zip(paths, SEPARATE.values(), strict=True):
        path.write_text(
            "\n".join(",".join("" if c is None else str(c) for c in row) for row in rows), "utf-8"
        )
    joined, (whole,) = read_boreholes(paths[0], more=paths[1:]), workbook(tmp_path, SEPARATE).boreholes
    assert repr(vars(joined.boreholes[0])) == repr(vars(whole))


@pytest.mark.parametrize(
    "rows",
    [
        ("0,3,Clay,1.5,4", ",,,3,5", "3,8,Sand,4.5,9", ",,,6,12"),
        ("0,3,Clay,1.5,4", "0,3,Clay,3,5", "3,8,Sand,4.5,9", "3,8,Sand,6,12"),
    ],
)
def test_a_stratum_with_several_tests(tmp_path, rows):
    (log,) = table(tmp_path, "From,To,Soil,Test depth,N", *rows).boreholes
    assert log.blows.tolist() == [4, 5, 9, 12] and log.depth_m == 8
    assert soils(log)[0] == "clay" and soils(log)[-2:] == ["sand", "sand"]


def test_a_merged_cell_holds_for_all_its_rows(tmp_path):
    head = ["borehole", "lon", "lat", "depth_m", "spt_n", "soil", "PI"]
    rows = [["A", 88, 22, 2, 4, "Silt", 14], [None] * 3 + [4, 5], [None] * 3 + [6, 6, "Silt"]]
    logs = workbook(tmp_path, {"Logs": [head, *rows]}, ["F2:F3", "G2:G4"])
    assert logs.boreholes[0].plasticity_index.tolist() == [14, 14, 14] and not logs.notes


def test_a_blank_description_takes_the_one_above_and_says_so(tmp_path):
    logs = table(tmp_path, "depth_m,n,uscs,description", "2,4,,Soft clay", "4,5,,", "6,9,SM,")
    assert soils(logs.boreholes[0]) == ["clay", "clay", "sand with fines"]
    assert "took that of the row above" in logs.notes[0]


def test_feet_become_metres(tmp_path):
    header = "From (ft),To (ft),Vs (ft/s),Unit weight (pcf),Water table"
    (log,) = table(tmp_path, header, "0,10,500,115,5", "10,50,1000,120,").boreholes
    assert_allclose([*log.bottom_m, *log.vs_m_s, log.water_table_m], [3.048, 15.24, 152.4, 304.8, 1.524])
    assert_allclose(log.unit_weight_kn_m3, [18.07, 18.85], rtol=1e-3)
    assert_allclose(table(tmp_path, "Depth,N", "5 ft,3", "10',4").boreholes[0].test_depth_m, [1.524, 3.048])


@pytest.mark.parametrize(
    "header",
    [
        "Blows,Blows 2,Blows 3",
        "N1,N2,N3",
        "15 cm,30 cm,45 cm",
        "150mm,150mm,150mm",
        "0-6 in,6-12 in,12-18 in",
        "First 15 cm,Second 15 cm,Third 15 cm",
        "No. of blows,,",
    ],
)
def test_the_count_is_the_last_two_increments(tmp_path, header):
    rows = "1.5,2,3,4,SP", "3,20,25,20/10cm,SP", "4.5,55,,,SP"
    assert table(tmp_path, f"Depth,{header},Soil", *rows).boreholes[0].blows.tolist() == [7, 54, 100]


def test_a_count_that_includes_the_seating_drive_is_doubted(tmp_path):
    logs = table(tmp_path, "Depth,0-15,15-30,30-45,N,Soil", "1.5,2,3,4,9,SP")
    assert logs.boreholes[0].blows[0] == 7 and "not the sum" in logs.notes[0]


def test_two_columns_that_could_be_the_count_are_refused_until_one_is_named(tmp_path):
    with pytest.raises(InputError, match=r"Both 'N' and 'SPT'.*columns"):
        table(tmp_path, "Depth,N,SPT", "2,280,4")
    assert table(tmp_path, "Depth,N,SPT", "2,280,4", columns={"spt_n": "spt"}).boreholes[0].blows[0] == 4
    assert table(tmp_path, "Depth,E,N,SPT", "2,370,280,4").boreholes[0].blows[0] == 4
    with pytest.raises(InputError, match="corrected twice"):
        table(tmp_path, "Depth,Corrected N", "2,4")


def test_eastings_and_northings(tmp_path):
    east, north = Transformer.from_crs(4326, 32645, always_xy=True).transform(88.35, 22.57)
    content = f"BH,Easting (m),Northing (m),Depth,N,Soil\nA,{east:.1f},{north:.1f},2,4,SP\n"
    for options in ({"crs": "EPSG:32645", "local_crs": "EPSG:32643"}, {"local_crs": "EPSG:32645"}):
        logs = text(tmp_path, content, **options)
        assert (logs.boreholes[0].lon, logs.boreholes[0].lat) == pytest.approx((88.35, 22.57), abs=1e-5)
        assert bool(logs.notes) == ("crs" not in options)
    with pytest.raises(InputError, match="coordinate system"):
        text(tmp_path, content)


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Depth (m),Vs (m/s)", "5,100 15,200 30,300"),
        ("Depth (m),Vs (m/s)", "0,100 5,200 15,300"),
        ("Depth (m),Vs (m/s)", "0,100 5,100 5,200 15,200 15,300 30,300"),
        ("Depth (m),Vs (m/s)", "0,100 5,100 15,200 30,300"),
        ("Depth (m),Vs (m/s)", "5,100 15,200 Half-space,300"),
        ("Thickness,Vs (km/s)", "5,0.1 10,0.2 0,0.3"),
        ("Top,Bottom,Vs", "0,5,100 5,15,200 15,inf,300"),
        ("Depth,Vs", "0-5,100 5-15,200 15-30,300"),
    ],
)
def test_a_layered_model_of_velocity(tmp_path, header, rows):
    (log,) = table(tmp_path, header, *rows.split()).boreholes
    assert vs30_m_s(log, LogRules()) == pytest.approx(30 / (5 / 100 + 10 / 200 + 15 / 300))


AGS4 = """\
"GROUP","PROJ"
"HEADING","PROJ_ID"
"DATA","7"

"GROUP","LOCA"
"HEADING","LOCA_ID","LOCA_LAT","LOCA_LON"
"UNIT","","",""
"TYPE","ID","DMS","DMS"
"DATA","B1","22:34:12","88:21:00"
"DATA","TP1","22:34:12","88:22:00"

"GROUP","GEOL"
"HEADING","LOCA_ID","GEOL_TOP","GEOL_BASE","GEOL_DESC"
"UNIT","","m","m",""
"DATA","B1","0.00","3.00","Soft, grey, sandy CLAY. (MARINE DEPOSIT)"
"DATA","B1","3.00","8.00","Grey, silty fine SAND with shell fragments"
"DATA","B1","8.00","12.00","Strong, pink, slightly decomposed GRANITE"
"DATA","TP1","0.00","2.00","Fill"

"GROUP","ISPT"
"HEADING","LOCA_ID","ISPT_TOP","ISPT_NVAL","ISPT_REP","ISPT_ERAT"
"UNIT","","m","","","%"
"DATA","B1","1.50","3","N=3","72"
"DATA","B1","3.00","","1,2/3,3,4,4 N=14","72"
"DATA","B1","7.00","","25/50 for 40mm","72"

"GROUP","LLPL"
"HEADING","LOCA_ID","SAMP_TOP","LLPL_LL","LLPL_PL","LLPL_PI"
"UNIT","","m","%","%",""
"DATA","B1","2.00","50","22","28"

"GROUP","WSTG"
"HEADING","LOCA_ID","WSTG_DPTH"
"UNIT","","m"
"DATA","B1","4.00"
"DATA","B1","1.10"
"""


def as_ags3(content):
    lines = []
    for line in (
        content.replace("LOCA", "HOLE").replace("WSTG_DPTH", "WSTK_DEP").replace("WSTG", "WSTK").splitlines()
    ):
        kind, _, rest = line.partition(",")
        forms = {
            '"GROUP"': '"**' + rest[1:],
            '"HEADING"': '"*' + rest[1:].replace(',"', ',"*'),
            '"DATA"': rest,
        }
        lines.append('"<UNITS>"' + rest[2:] if kind == '"UNIT"' else forms.get(kind, ""))
    return "\n".join(lines)


@pytest.mark.parametrize("content", [AGS4, "\ufeff" + AGS4.replace("\n", "\r\n"), as_ags3(AGS4)])
def test_an_ags_file(tmp_path, content):
    logs = text(tmp_path, content, "site.ags")
    (log,) = logs.boreholes
    assert (log.lon, log.lat, log.water_table_m) == (88.35, 22.57, 1.1)
    assert log.bottom_m.tolist() == [3, 5, 8, 12]
    assert_allclose(log.blows, [3, 14, 100, NAN])
    assert log.blows_at_60(60)[0] == pytest.approx(3.6)
    assert soils(log) == ["clay", "sand with fines", "sand with fines", "rock"]
    assert log.plasticity_index[0] == 28
    assert any("TP1" in note for note in logs.notes)


@pytest.mark.parametrize(
    ("role", "headings"),
    {
        "soil": "strata|Description of Strata|Type of Soil|Lithology|Visual description|Soil/Rock type",
        "symbol": "Soil type (USCS)|Soil Classification|I.S. Classification|Group symbol",
        "fines_pct": "Passing 75 micron (%)|Silt+Clay (%)|% finer than 0.075 mm|"
        "Fines content (%)|Passing #200",
        "water_table_m": "Ground Water Table (m)|Water level (m)|Water Table (m bgl)|Depth to water|G.W.T.",
        "spt_n": "Measured N|SPT 'N' value|N-value (observed)|Blows/30cm|Nspt|No. of blows|Field SPT value",
        None: "Water content (%)|Water level RL|Dry density|SPT No.|Depth of borehole|Vs30|Soil colour|Vp",
    }.items(),
)
def test_the_usual_headings(role, headings):
    assert {heading: (role_of(heading) or [None])[0] for heading in headings.split("|")} == dict.fromkeys(
        headings.split("|"), role
    )


def test_what_had_to_be_assumed_is_said(tmp_path):
    notes = " ".join(table(tmp_path, "Depth,N,Soil code,Water struck", "2,4,7,1").notes)
    assert "taken as sand" in notes and "'Soil code' was not read" in notes and "'Water struck'" in notes
    sheets = {"Log": [["BH", "lon", "lat", "Depth", "N"], ["A", 88, 22, 2, 4]], "More": [["B", 1], ["C", 2]]}
    assert "sheet 'More'" in workbook(tmp_path, sheets).notes[0]


def test_tests_outrank_the_words_and_the_study_outranks_both(tmp_path):
    rows = "2,6,Granite,", "4,6,Clay,12", "6,40,Granite,", "8,9,Mitti,"
    logs = table(tmp_path, "Depth,N,Soil,Fines", *rows)
    assert soils(logs.boreholes[0]) == ["unknown", "sand with fines", "weathered rock", "unknown"]
    assert "rock with N = 6" in logs.notes[0] and "'Mitti'" in logs.notes[1]
    logs = table(tmp_path, "Depth,N,Soil,Fines", *rows, soils={"mitti": KINDS["clay"]})
    assert soils(logs.boreholes[0])[-1] == "clay"


@pytest.mark.parametrize("name", ["X", "E", "Site 1", "Location 2", "Diamond Harbour", "#3"])
def test_a_name_is_never_mistaken_for_a_note(tmp_path, name):
    content = f"borehole,lon,lat,depth_m,n\nA,88,22,2,4\n{name},88.1,22,2,5\n{name},88.1,22,4,6\n"
    assert [len(log.blows) for log in text(tmp_path, content).boreholes] == [1, 2]


def test_one_borehole_may_have_degrees_and_another_a_grid(tmp_path):
    east, north = Transformer.from_crs(4326, 32645, always_xy=True).transform(88.36, 22.58)
    rows = f"A,88.35,22.57,1,1,2,4\nA,,,1,1,4,6\nB,,,{east},{north},2,5\n"
    logs = text(tmp_path, "BH,lon,lat,Easting,Northing,Depth,N\n" + rows, crs="EPSG:32645")
    assert_allclose([(log.lon, log.lat) for log in logs.boreholes], [(88.35, 22.57), (88.36, 22.58)])


def test_an_ags_test_with_no_n_value_is_worked_out_or_named(tmp_path):
    headings = ["TOP", "NVAL", "REP", "MAIN", "NPEN", "INC3", "INC4", "INC5", "INC6"]
    tests = [
        '1.5,,"2,3/4,4,5,5",,,,,,',
        "3,,,28,,,,,",
        "4.5,,,31,450.0,,,,",
        "6,,,,,1,2,3,3",
        "7,,,,,,,,",
        "7.5,,,50,210,,,,",
    ]
    group = [
        "GROUP,ISPT",
        "HEADING,LOCA_ID,ISPT_" + ",ISPT_".join(headings),
        *(f"DATA,B1,{t}" for t in tests),
    ]
    logs = text(tmp_path, "\n".join(group) + "\n" + AGS4.partition('"GROUP","ISPT"')[0], "site.ags")
    assert_allclose(logs.boreholes[0].blows, [18, 28, 31, 9, 100, NAN])
    assert "refusal: row 8." in logs.notes[0] and "no blow count in ISPT_NVAL: row 7." in logs.notes[1]


@pytest.mark.parametrize("footer", ["Vs30 (m/s)", "Average Vs"])
def test_the_average_under_a_profile_is_not_its_half_space(tmp_path, footer):
    rows = [["Latitude", 22.57], ["Longitude", 88.35], ["Layer", "Thickness (m)", "Vs (m/s)"]]
    rows += [[1, 4, 150], [2, 16, 300], [], [footer, None, 250]]
    assert workbook(tmp_path, {"M1": rows}).boreholes[0].vs_m_s.tolist() == [150, 300]


@pytest.mark.parametrize("depths", [("0-4", "4-20", ">20"), ("4", "20", "20+"), ("4", "20", "")])
def test_a_half_space_is_kept_whatever_its_depth_or_its_name(tmp_path, depths):
    rows = (f"Site 1,88.35,22.57,{depth},{vs}\n" for depth, vs in zip(depths, (150, 300, 600), strict=True))
    (log,) = text(tmp_path, "Site,lon,lat,Depth (m),Vs (m/s)\n" + "".join(rows)).boreholes
    assert (log.bottom_m.tolist(), log.vs_m_s.tolist()) == ([4, 20, 30], [150, 300, 600])


def test_a_list_of_places_may_call_each_profile_a_test(tmp_path):
    places = [["Test No.", "Latitude", "Longitude"], ["M-1", 22.57, 88.35], ["M-2", 22.58, 88.36]]
    profile = [["Test No.", "Depth (m)", "Vs (m/s)"], [1, 4, 150], [2, 20, 300]]
    logs = workbook(tmp_path, {"Places": places, "M-1": profile, "M-2": profile})
    assert [(log.name, log.lon) for log in logs.boreholes] == [("M-1", 88.35), ("M-2", 88.36)]


@pytest.mark.parametrize(
    ("content", "remedy"),
    [
        ("Depth (m),Vs (m/s),\n,M-1,M-2\n2,150,160\n6,190,210", "side by side"),
        ("Depth (m),Vs (m/s),Depth (m),Vs (m/s)\n2,150,3,160\n6,190,7,210", "side by side"),
        ("Depth (m),Vs (m/s)\n0,150\n-6,190", "row 3.*Remove the minus sign"),
        ("BH,Depth (m),N\nA,2,5", "list it in `more`"),
    ],
)
def test_a_layout_that_is_not_read_is_refused_with_its_own_remedy(tmp_path, content, remedy):
    with pytest.raises(InputError, match=remedy):
        text(tmp_path, content)


def test_laboratory_results_under_another_name_are_reported_with_their_own_file(tmp_path):
    (tmp_path / "lab.csv").write_text("BH,Sample depth,LL,PL\nA,2,Non Plastic,\nA1,2,40,20\n")
    logs = table(tmp_path, "Depth,N,Soil", "2,4,Silt", more=[tmp_path / "lab.csv"])
    assert logs.boreholes[0].plasticity_index.tolist() == [0]
    assert logs.notes[0].startswith("lab.csv: left out") and "A1" in logs.notes[0]
