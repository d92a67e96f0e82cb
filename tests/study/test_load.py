import pytest

from microzone import InputError
from microzone.study.bundled import bundled_names
from microzone.study.load import load_study
from tests.towns import STUDY


def load(tmp_path, text):
    (tmp_path / "study.toml").write_bytes(text if isinstance(text, bytes) else text.encode())
    return load_study(tmp_path / "study.toml")


@pytest.mark.parametrize("name", bundled_names())
def test_every_bundled_study_loads(name):
    assert load_study(name).format == 1


@pytest.mark.parametrize(
    ("added", "words"),
    [
        ("[grid]\ncell_size = 50", ["line 9", "grid.cell_size", "Did you mean 'cell_size_m'?"]),
        ("[grid]\ncell_size_m = -5", ["line 9", "is -5", "at least 2"]),
        ("[grid]\ncell_size_m = nan", ["finite"]),
        ('[grid]\ncell_size_m = "big"', ['"big"', "a number"]),
        ("[layers.vs3o]\nconstant = 200", ["Did you mean 'vs30'?"]),
        ('[layers.vs30]\nconstant = 200\npath = "a.csv"', ["both path and constant"]),
        ('[layers.vs30]\nvalue = "v"', ["Add path or constant or terrain"]),
        ('[site]\namplification = "nehpr"', ["Did you mean 'nehrp'?"]),
        ("[site]\nseed = 3", ["above the first [table]"]),
        ("[site]\ncell_size_m = 30", ["belongs under [grid]"]),
        ("[index]\nweights = { shakin = 1 }", ["Did you mean 'shaking'?"]),
        ("[index]\nweights = { site = 0 }", ["every weight is 0"]),
        ('[index]\nweights = { site = 1 }\nrank = ["site"]', ["both weights and rank"]),
        ('[index.pairwise]\nthemes = ["site", "slope"]\nmatrix = [[1, 3], [3, 1]]', ["1 over the other"]),
        ('[index.themes.age]\npath = "a.csv"\nweight = 1', ["needs a scale"]),
        ("[index.themes.population]\nscale = [0, 50000]", ["logarithms", "above 0"]),
        ("[index.zones]\nlimits = [0.5, 0.4]", ["above the one before"]),
        ("[layers.construction]\nshares = { adobe = 40 }", ["add to 40"]),
        ("[grid]\ncell_size_m = 2,5", ["line 9", "cell_size_m = 2,5", "decimal points"]),
    ],
)
def test_a_mistake_is_told_with_its_file_place_value_and_remedy(tmp_path, added, words):
    with pytest.raises(InputError) as refused:
        load(tmp_path, STUDY + added)
    for word in ["study.toml", *words]:
        assert word in str(refused.value)


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: ("# Café survey\n" + text).encode("cp1252"),
        lambda text: text.replace('= "', "= “").replace('"', "”"),
        lambda text: text.replace("new/town.gpkg", "new\\town.gpkg").replace("data/", "data\\"),
    ],
)
def test_a_study_reads_the_same_however_an_editor_saved_it(tmp_path, saved):
    text = STUDY.replace("wards.gpkg", "data/new/town.gpkg")
    assert load(tmp_path, saved(text)) == load(tmp_path, text)


def test_a_later_format_is_refused_before_its_unknown_keys_are(tmp_path):
    with pytest.raises(InputError, match="Update microzone"):
        load(tmp_path, "format = 2\nnovelty = 1")


def test_a_study_cannot_extend_itself(tmp_path):
    with pytest.raises(InputError, match="extends itself"):
        load(tmp_path, 'extends = "study.toml"')


def test_new_data_do_not_inherit_the_credit_of_the_data_they_replace(tmp_path):
    study = load(tmp_path, 'extends = "kolkata"\n[layers.population]\npath = "new.csv"\nid = "w"')
    assert (study.name, study.seismic_zone) == ("Kolkata", "III")
    assert (study.layers.population.source, study.layers.population.otherwise) == ("", None)


def test_a_parents_paths_stay_beside_the_parent(tmp_path):
    (tmp_path / "base").mkdir()
    (tmp_path / "base/base.toml").write_text(STUDY + '[index]\nrank = ["site"]')
    study = load(tmp_path, 'extends = "base/base.toml"\n[index]\nweights = { slope = 1 }')
    assert study.layers.wards.path == tmp_path / "base/wards.gpkg"
    assert study.index.chosen == ["slope"]
