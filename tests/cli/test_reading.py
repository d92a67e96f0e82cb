"""From an office's own files to the right people in the right wards, following each message's advice."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
import rasterio
import shapely

from microzone.commands.check import check_study
from microzone.commands.init import draft_study
from microzone.errors import InputError
from microzone.inputs import events
from microzone.inputs.job import open_job
from microzone.inputs.layers.people import read_census
from microzone.inputs.proposals import InitOptions
from microzone.readers.accelerograms import read_accelerogram
from microzone.readers.profiles import read_profile
from microzone.readers.smoothed import FILES
from microzone.results.result import Record
from microzone.study.load import load_study
from tests.readers.saved import as_workbook, save_raster, town

PEOPLE = {"1": 5200, "2": 7100, "7": 940, "10": 3300}
ROWS = "".join(f"{ward},{people}\n" for ward, people in PEOPLE.items())
STUDY = 'name = "Dhuli"\n[layers.wards]\npath = "w.gpkg"\nid = "ward"\nname = "name"\n'
CENSUS = '[layers.population]\npath = "p.csv"\nid = "Ward"\nvalue = "People"\n'


@pytest.fixture(autouse=True)
def office(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    town().to_file("w.gpkg")


def people():
    job = open_job(load_study("study.toml"))
    return dict(zip(job.city.wards["ward"], read_census(job).counts[0].tolist(), strict=True))


def checked(*tables, census=None):
    Path("study.toml").write_text("".join(tables))
    if census:
        Path("p.csv").write_text(census)
    result = check_study("study.toml")
    return " ".join(result.summary["problems"]), " ".join(result.record.warnings)


def abstract():
    """Two towns, of which one has a ward in two sub-districts, with enumeration blocks under the wards."""
    lines = ["State,District,Subdistt,Town/Village,Ward,EB,Level,Name,TRU,No_HH,TOT_P,TOT_M"]
    lines += [f"9,5,0,0,0,0,DISTRICT,Dhuli,{kind},9,99000,9" for kind in ("Total", "Rural", "Urban")]
    towns = {(1, 801, "Sonpur (NP)"): {"1": 11, "2": 12}, (1, 802, "Dhuli (M Corp.)"): PEOPLE | {"2": 7000}}
    for (part, code, name), wards in (towns | {(2, 802, "Dhuli (M Corp.) (Part)"): {"2": 100}}).items():
        lines.append(f"9,5,{part},{code},0000,0,TOWN,{name},Urban,9,{sum(wards.values())},9")
        for ward, count in wards.items():
            lines.append(f"9,5,{part},{code},{ward:0>4},0,WARD,{name} WARD NO.-{ward:0>4},Urban,9,{count},9")
            lines.append(f"9,5,{part},{code},{ward:0>4},1,EB,EB No.-1,Urban,9,{count},9")
    return "\n".join(lines)


TABLES = {
    "the Primary Census Abstract": abstract(),
    "names alone": "Sl No,Locality,Persons\n1,Dispur & Beltola,3300\n2,Café Road,7100\n3,PAN BAZAR,5200\n"
    "4,Uzan Bazar,940",
    "numbers inside names": "Area,Population\n" + re.sub(r"(?m)^(\d+)", r"Para (Ward \1)", ROWS),
    "Marathi": "अ. क्र.,प्रभाग क्रमांक,एकूण लोकसंख्या\n१,१,५२००\n२,२,७१००\n३,७,९४०\n४,१०,३३००",
    "men and women alone": "Ward,Male,Female\n" + "".join(f"{w},{n - 400},400\n" for w, n in PEOPLE.items()),
    "the town's total first, and zones": "Ward,Population\nDhuli MC,16540\nNorth zone,\n1,5200\n2,7100\n"
    "South zone,4240\n7,940\n10,3300",
    "a ward in sections, in merged cells": "Ward,Section,Population\n"
    "1,a,5000\n,b,200\n2,c,7100\n7,d,940\n10,e,3300",
    "a row for each sex and for both": "Ward,Sex,Population\n"
    + "".join(f"{w},Total,{n}\n{w},Male,{n - 400}\n{w},Female,400\n" for w, n in PEOPLE.items()),
    "Roman numerals": "Ward,Population\nI,5200\nII,7100\nWard VII,940\nX,3300",
    "ordinals": "Ward,Population in 2011\n1st Ward,5200\n2nd Ward,7100\n7.,940\n10th,3300",
    "a line of dashes": f"Ward,Corporation population\n---,---\n{ROWS}",
    "a third sex": "Ward,Male,Female,Transgender\n"
    + "".join(f"{w},{n - 410},400,10\n" for w, n in PEOPLE.items()),
    "Tamil": "வார்டு,ஆண்,பெண்,மொத்தம்\n" + "".join(f"{w},{n - 400},400,{n}\n" for w, n in PEOPLE.items()),
    "a total over some of its blocks": "Ward,Block,Population\n"
    + "".join(f"{w},Total,{n}\n{w},A,300\n" for w, n in PEOPLE.items()),
    "a total under the ward's name": "Ward,Locality,Population\n"
    + "".join(f"{w},Para {w},{n}\n{w},A,{n - 90}\n{w},B,90\n" for w, n in PEOPLE.items()),
    "towns as headings": f"Ward,Population\nSonpur,\n1,11\n2,12\nDhuli,\n{ROWS}",
    "towns in one list": "ULB,Ward,Population\nSonpur,1,11\n,2,12\nDhuli Municipal Board,"
    + ROWS.strip().replace("\n", "\n,"),
}


@pytest.mark.parametrize("way", TABLES)
def test_a_census_table_as_published_gives_each_ward_its_people(way, cli):
    Path("p.csv").write_text(TABLES[way], encoding="utf-8")
    done = cli("init", "w.gpkg", "--population", "p.csv", "--name", "Dhuli")
    assert (done.status, people()) == (0, PEOPLE)
    assert "16,540 people" in done.out


def test_a_town_is_asked_for_and_the_answer_replaces_the_unfinished_study(cli):
    Path("p.csv").write_text(abstract())
    start = ("init", "w.gpkg", "--population", "p.csv", "--name", "Ours")
    asked = cli(*start)
    assert asked.status == 2
    assert re.search(r"Sonpur \(NP\) 801 and Dhuli.*--town", asked.err, re.S)
    draft = Path("study.toml").read_text()
    Path("study.toml").write_text(draft.replace("= 100", "= 50"))
    assert "already there" in cli(*start, "--town", "802").err
    Path("study.toml").write_text(draft)
    assert (cli(*start, "--town", "802").status, people()) == (0, PEOPLE)


def test_the_sheet_that_joins_is_taken_and_of_two_the_user_chooses():
    rows = [["Ward", "Population"], *PEOPLE.items()]
    schools = [["Ward", "Schools"], *((ward, 2) for ward in PEOPLE)]
    options = InitOptions(population=as_workbook(schools, rows)(Path("p")))
    assert draft_study("w.gpkg", Path(), options).record.readings[1].sheet == "Sheet1"
    as_workbook(rows, rows)(Path("p"))
    (problem,) = draft_study("w.gpkg", Path(), options).summary["problems"]
    assert "'Sheet', 'Sheet1'" in problem and "give it with --sheet" in problem
    assert not Path("study.toml").exists()


def test_a_database_key_joins_but_is_not_shown(cli):
    town().assign(lgd=[70044, 70011, 70033, 70022]).to_file("k.gpkg")
    Path("p.csv").write_text("LGD code,Population\n70011,7100\n70022,3300\n70033,940\n70044,5200")
    assert (cli("init", "k.gpkg", "--population", "p.csv").status, people()) == (0, PEOPLE)


@pytest.mark.parametrize("census", ["p.csv", "k.gpkg"])
def test_areas_with_no_number_are_kept_and_named(census, cli):
    town().assign(ward=["1", "0", None, "0"], pop=[5200, None, None, None]).to_file("k.gpkg")
    Path("p.csv").write_text("Ward,Population\n1,5200")
    done = cli(
        "init",
        "k.gpkg",
        "--population",
        census,
        "--id",
        "ward",
        "--value",
        "pop" if census != "p.csv" else "Population",
    )
    assert "feature 2 Café Road" in done.err
    assert np.array_equal(list(people().values()), [5200, np.nan, np.nan, np.nan], equal_nan=True)


@pytest.mark.parametrize(
    ("heads", "cells"),
    [
        ("Persons per hectare", "90"),
        ("Population 18+", "900"),
        ("Total,Male voters,Female voters", "900,500,400"),
    ],
)
def test_what_is_not_all_the_people_is_not_taken_and_is_doubted_if_named(heads, cells, cli):
    Path("p.csv").write_text(f"Ward,{heads}\n" + "".join(f"{ward},{cells}\n" for ward in PEOPLE))
    start = ("init", "w.gpkg", "--population", "p.csv")
    assert cli(*start).status == 2
    assert "does not seem to count all" in cli(*start, "--value", heads.split(",")[0]).err


def test_two_towns_are_not_added_up_as_parts_of_wards():
    rows = [f"Dhuli,{w},a,{n}\nSonpur,{w},b,77\n" for w, n in PEOPLE.items()]
    assert "with town" in checked(STUDY, CENSUS, census="Body,Ward,Locality,People\n" + "".join(rows))[0]
    assert (checked(STUDY, CENSUS, 'town = "Dhuli"')[0], people()) == ("", PEOPLE)


def test_a_column_that_counts_the_rows_joins_only_if_the_user_says_so(cli):
    town().rename(columns={"ward": "No"}).assign(No=[1, 2, 3, 4]).to_file("k.gpkg")
    Path("p.csv").write_text("Ward,Population\n4,400\n3,300\n2,200\n1,100")
    start = ("init", "k.gpkg", "--population", "p.csv")
    assert "'No' in k.gpkg only counts the rows" in cli(*start).err
    assert (cli(*start, "--id", "No").status, people()) == (0, {"1": 100, "2": 200, "3": 300, "4": 400})


def test_a_census_of_the_old_numbers_is_joined_by_the_old_numbers(cli):
    town().assign(old_ward=[10, 7, 2, 1]).to_file("k.gpkg")
    Path("p.csv").write_text("Old ward no,Population\n10,5200\n7,7100\n2,940\n1,3300")
    assert (cli("init", "k.gpkg", "--population", "p.csv").status, people()) == (0, PEOPLE)


def test_wards_numbered_from_0_are_not_joined_to_rows_numbered_from_1():
    town().assign(ward=[0, 1, 2, 3]).to_file("w.gpkg")
    census = "Ward,People\n1,100\n2,200\n3,300\n4,400"
    assert "numbered from 1" in checked(STUDY, CENSUS, 'unmatched = "skip"', census=census)[0]


def test_ward_numbers_are_found_in_the_description_of_a_converted_kml(cli):
    tables = [f"<table><tr><td>WARD_NO</td><td>{ward}</td></tr></table>" for ward in PEOPLE]
    town().drop(columns="ward").assign(description=tables).to_file("k.geojson")
    Path("p.csv").write_text(f"Ward,Population\n{ROWS}")
    assert (cli("init", "k.geojson", "--population", "p.csv").status, people()) == (0, PEOPLE)


def test_init_names_two_wards_that_share_a_number(cli):
    town().assign(ward=[1, 2, 2, 3]).to_file("k.gpkg")
    done = cli("init", "k.gpkg")
    assert (done.status, "duplicate id" in done.err, Path("study.toml").exists()) == (2, True, True)


def test_places_in_the_file_are_not_called_ward_numbers():
    _, warnings = checked(STUDY.replace('id = "ward"\nname = "name"\n', ""))
    assert "not ward numbers. Set id = 'ward'" in warnings
    assert open_job(load_study("study.toml")).city.wards["name"][0] == "Area 1"


def test_the_advice_for_a_repeated_ward_loses_and_doubles_nobody():
    split = "Ward,People\n" + ROWS.replace("1,5200", "1,5000\n1,200")
    advice = re.search(r'repeated = "\w+"', checked(STUDY, CENSUS, census=split)[0])[0]
    assert (checked(STUDY, CENSUS, advice)[0], people()) == ("", PEOPLE)
    assert "Delete the copy" in checked(STUDY, CENSUS, advice, census=f"Ward,People\n{ROWS}7,940")[0]
    years = "Year,Ward,People\n" + "".join(f"{y},{w},{y}\n" for y in (2001, 2011) for w in PEOPLE)
    assert "one year" in checked(STUDY, CENSUS, advice, census=years)[0]


@pytest.mark.parametrize(
    ("census", "keys", "warning"),
    [
        ("Ward,People\n1,5.2\n2,7.1\n7,0.94\n10,3.3", CENSUS, "has fractions"),
        ("Ward,People\n1,5\n2,7\n7,1\n10,3", CENSUS, "4 per km².*thousands"),
        ("Ward,People,Families\n" + ROWS.replace("\n", ",200\n"), CENSUS, "'Families' was not read"),
        (
            "Ward,Persons,Men\n" + ROWS.replace("\n", ",200\n"),
            CENSUS.replace("People", "Men"),
            "'Persons' seems",
        ),
        (f"Figures in hundreds\nWard,People\n{ROWS}", CENSUS, "its title says 'in hundreds'"),
        (f"Slums of Dhuli\nWard,People\n{ROWS}", CENSUS, "its title has the word 'Slum'"),
        ("Ward,People\n" + ROWS.replace("940", "99999"), CENSUS, "row 4 has 99,999 people"),
        (
            "Ward,People,Male,Female\n1,900,500,400\n2,9000,500,400\n7,800,400,400\n10,700,300,400",
            CENSUS,
            "in row 3, 'People' is not the sum",
        ),
        (f"Ward,People\n{ROWS}11,555", CENSUS + 'unmatched = "skip"', "555 people"),
        (
            "Ward,People,Name\n1,5,Café Road\n2,5,Pan Bazar\n7,5,Dispur & Beltola\n10,5,Uzan Bazar",
            CENSUS,
            "other numbers than in the ward file",
        ),
    ],
)
def test_a_doubtful_count_is_named(census, keys, warning):
    problems, warnings = checked(STUDY, keys, census=census)
    assert not problems
    assert re.search(warning, warnings)


@pytest.mark.parametrize(
    ("corner", "refused"), [((91.72, 0), True), ((90.72, 26.1), True), ((91.72, 26.06), False)]
)
def test_a_stray_vertex_is_named(corner, refused):
    wards = town()
    wards.loc[1, "geometry"] = shapely.Polygon([(91.71, 26.1), corner, (91.72, 26.11), (91.71, 26.11)])
    wards.to_file("w.gpkg")
    assert "A vertex of ward 2" in checked(STUDY)[0 if refused else 1]


def test_another_citys_data_are_not_inherited_in_silence():
    assert "remove extends" in checked('extends = "bangalore"\n', STUDY)[0]
    assert "extends" not in "".join(checked('extends = "guwahati"\n', STUDY))


def test_a_city_outside_the_source_model_is_refused():
    town().translate(9.5, 1).to_file("far.gpkg")
    assert "outside the bundled source model" in checked('name = "Far"\n[layers.wards]\npath = "far.gpkg"')[0]


def test_a_themes_misspelt_raster_is_caught_before_the_run():
    theme = '[index.themes.tall]\nraster = "{}"\nscale = [0.1, 1]\nweight = 1\n'
    assert "Did you mean 'pga_rock_475yr'" in checked(STUDY, theme.format("pga_rok_475yr"))[0]
    assert checked(STUDY, theme.format("pga_rock_475yr"))[0] == ""


def test_land_cover_is_read_by_the_classes_that_the_warning_asks_for(cli):
    classes = np.tile(np.array([7, 7, 2, 2], "uint8"), (4, 1))
    save_raster("c.tif", classes, rasterio.Affine(0.005, 0, 91.7, 0, -0.005, 26.12), "EPSG:4326")
    layer = '[layers.built_up]\npath = "c.tif"\n'
    assert "classes = " in checked(STUDY, layer)[1]
    assert "classes" not in checked(STUDY, layer, "classes = [7]")[1]
    assert "values 0 to 100" in cli("check", "study.toml").out


def test_a_facilitys_type_is_read_or_the_unread_column_is_named():
    layer = '[layers.facilities]\npath = "p.csv"\n'
    checked(STUDY, layer, census="name,lon,lat,Category\nA,91.71,26.11,school")
    assert check_study("study.toml").record.vectors["facilities"]["type"][0] == "school"
    assert (
        "'Used as' was not read" in checked(STUDY, layer, census="name,lon,lat,Used as\nA,91.71,26.11,x")[1]
    )


def test_a_studys_own_sources_have_an_account_and_an_unread_depth_is_named():
    table = "lon,lat,a,b,m_max,Focal depth\n91.9,26.3,3,1,7,60"
    assert "'Focal depth' was not read" in checked(STUDY, '[[sources]]\npath = "p.csv"', census=table)[1]
    (account,) = (each for each in check_study("study.toml").record.readings if each.role == "sources")
    assert (account.rows, account.ignored, account.bounds) == (1, ("Focal depth",), (91.9, 26.3, 91.9, 26.3))


def test_sources_are_read_from_a_mapinfo_table():
    points = town().set_geometry(shapely.centroid(np.asarray(town().geometry)), crs=4326)
    points.assign(a=3, b=1, m_max=7).to_file("s.tab", driver="MapInfo File")
    assert checked(STUDY, '[[sources]]\npath = "s.tab"')[0] == ""


def test_a_profile_has_an_account_and_an_unread_column_is_named():
    header = "thickness_m,vs_m_s,unit_weight_kn_m3,damping,Plastic or not"
    Path("p.csv").write_text(f"{header}\n12,180,18,0.05,yes\n0,900,22,0.01,no")
    profile = read_profile("p.csv")
    assert (profile.reading.total, profile.reading.ignored) == (12, ("Plastic or not",))
    assert "'Plastic or not' was not read" in profile.notes[0]


def test_one_mistake_in_a_list_gets_one_message():
    problems, _ = checked(STUDY, "[hazard]\nreturn_periods_yr = [1e9]")
    assert "at most" in problems and "at least" not in problems
    assert "at least 1" in checked(STUDY, "[hazard]\nreturn_periods_yr = []")[0]


def test_times_may_be_typed_with_their_unit():
    Path("a.csv").write_text(
        "time_s,accel_g\n" + "".join(f"{n / 50} s,{(-0.1) ** (n % 2 + 1):g}\n" for n in range(40))
    )
    assert read_accelerogram("a.csv").dt_s == pytest.approx(0.02)


def test_a_bad_last_earthquake_is_refused_before_any_is_placed(monkeypatch):
    checked(STUDY)
    Path("e.csv").write_text("magnitude,lon,lat,depth\n6,91.5,26,10\n66,91.6,26,10")
    monkeypatch.setattr(events, "make_earthquake", None)
    with pytest.raises(InputError, match=r"row 3.*magnitude"):
        events.read_events(events.EventScope(load_study("study.toml"), Record()), Path("e.csv"))


def test_check_prints_each_reading_and_a_result_keeps_it(cli):
    soil = "[layers.vs30]\nconstant = 250\n[layers.construction]\nshares = { brick_slab = 100 }\n"
    checked(STUDY, CENSUS, soil, census="Ward,People,Remark\n" + ROWS.replace("\n", ",ok\n") + "Total,16540,")
    printed = " ".join(cli("check", "study.toml").out.split())
    for words in ("at Guwahati", "Ignored 'Remark'", "row 6, as a total", "Ward = 10; People = 3300"):
        assert words in printed
    event = ("--magnitude", "6", "--lon", "91.7", "--lat", "26", "--depth", "10")
    cli(
        "scenario",
        "study.toml",
        *event,
        "--cell-size",
        "500",
        "--outputs",
        "tables",
        "--workers",
        "1",
        "--out",
        "r",
    )
    wards, census = json.loads(Path("r/summary.json").read_text(encoding="utf-8"))["readings"]
    assert (wards["total"], census["total"], census["ignored"]) == (
        pytest.approx(4.43, 0.01),
        16540,
        ["Remark"],
    )


def test_check_refuses_weights_that_are_only_on_themes_with_no_data():
    weights = "[index]\nweights = { population = 1, construction = 1 }\n"
    assert "(population and construction) have no data" in checked(STUDY, weights)[0]
    assert not checked(STUDY, CENSUS, weights, census="Ward,People\n" + ROWS)[0]
    assert not checked(STUDY, weights, "[index.themes.population]\nconstant = 5\nscale = [0, 9]\n")[0]
    assert "have no data" not in checked(STUDY, CENSUS, "colour = 1\n", weights)[0]


def test_use_false_ends_the_fallbacks_of_a_theme():
    theme = "[index.themes.fill]\nconstant = 5\nscale = [0, 9]\nweight = 1\notherwise = { use = false }\n"
    assert not checked(STUDY, theme)[0]


@pytest.mark.parametrize(("last", "setting"), [("900", ""), ("-999", "no_data = [-999]\n")])
def test_round_counts_with_commas_are_thousands_and_the_user_is_told(last, setting):
    Path("study.toml").write_text(STUDY + CENSUS + setting)
    Path("p.csv").write_text(f'Ward,People\n1,"5,000"\n2,"7,000"\n7,"12,000"\n10,{last}\n')
    assert list(people().values())[:3] == [5000, 7000, 12_000]
    assert any("5,000 is read as 5000" in words for words in check_study("study.toml").record.warnings)


def test_the_smoothed_seismicity_has_an_account_and_a_file_saved_again_has_its_own():
    (folder := Path("data/india/smoothed")).mkdir(parents=True)
    for name in FILES:
        (folder / name).write_text("lon,lat,nu4_5\n91.7,26.1,0.5\n91.8,26.2,0\n")
    (folder / name).write_text("Lat;Lon;Events\n26,1;91,7;0,5\n")
    Path("study.toml").write_text(STUDY)
    readings = check_study("study.toml", "data").record.readings
    again, published = (each for each in readings if each.role == "smoothed seismicity")
    assert (again.file, again.column("count")) == (name, "Events")
    assert (published.file, published.rows) == ("lay1smooth4.5.txt and 6 more", 14)
    assert published.bounds == (91.7, 26.1, 91.8, 26.2)
