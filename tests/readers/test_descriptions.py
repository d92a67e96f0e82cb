import pytest
from hypothesis import given
from hypothesis import strategies as st

from microzone.boreholes.descriptions import read_description, soil_kind

DESCRIPTIONS = {
    "sand with fines": [
        "Medium dense grey silty fine SAND with mica",
        "Loose silty SAND, some clay",
        "loose silty sand, few rock fragments",
        "Silty sand, little clay",
        "SILTY SAND W/ CLAY",
        "Silty sand & occasional boulders",
        "Silty sand, clay lenses",
        "Silty sand derived from weathered granite",
        "Loose silty SAND (FILL)",
        "Completely weathered granite (SM)",
        "sm",
    ],
    "sand": ["Fine to medium sand", "Grey, trace of clay, fine sand", "Sand over rock", "Layer of sand"],
    "gravel": [
        "Angular GRAVEL sized rock fragments",
        "Granite boulders",
        "COBBLES of granite",
        "Rock pieces",
    ],
    "silt": ["CL-ML", "Soft clayey silt with decomposed wood", "Silty soil", "Sandy clay (ML)"],
    "clay": [
        "CI",
        "Soft clay, some sand",
        "Soft clay and some sand",
        "Black cotton soil",
        "Stiff CLAY with SAND partings",
        "MADE GROUND: soft CLAY",
        "Clayey silt (CI)",
        "Stiff silty clay with kankar, at ch. 12",
    ],
    "clay of high plasticity": ["Sandy clay (CH)", "Soft fat clay", "Silty clay of high plasticity"],
    "fill": ["Filled up soil", "Fill comprising clay and brickbats", "Top soil"],
    "weathered rock": [
        "Highly weathered gneiss",
        "Moderately to highly weathered basalt",
        "Granite, completely decomposed",
        "Weathered rock",
        "Soft rock",
        "SDR",
        "Extremely weak, completely decomposed GRANITE. (Sandy SILT with gravel)",
    ],
    "rock": [
        "Sandstone",
        "Sand stone",
        "Fresh to slightly weathered granite",
        "Highly fractured, moderately weathered gneiss",
        "Strong, pink, slightly decomposed GRANITE. Joints are clay coated.",
        "Hard rock with weathered joints",
        "Unweathered basalt",
        "Granite (SW)",
    ],
    "unknown": ["No recovery", "?", ""],
}


@pytest.mark.parametrize(("name", "texts"), DESCRIPTIONS.items())
def test_a_description_is_read_as_an_engineer_reads_it(name, texts):
    assert {text: soil_kind(text).name for text in texts} == dict.fromkeys(texts, name)


@pytest.mark.parametrize("text", ["Loose sand (CL)", "Interbedded clay and sand", "Grey CLAY and SAND"])
def test_of_two_readings_the_one_that_can_liquefy_is_taken_and_doubted(text):
    kind, doubt = read_description(text)
    assert kind.can_liquefy and doubt


@given(
    st.sampled_from(["silty sand", "Soft clay", "sandy SILT"]),
    st.sampled_from([" with", ", some", " & few", ", little", " w/", ", occasional", ", traces of"]),
    st.sampled_from(["clay", "sand", "gravel", "rock fragments", "peat"]),
)
def test_a_minor_part_never_changes_the_soil(main, joint, minor):
    assert soil_kind(f"{main}{joint} {minor}") == soil_kind(main)


def test_full_width_letters_and_ligatures_are_read_as_plain_ones():
    names = [
        soil_kind(text).name for text in ("ＣＬＡＹ", "Ｓｉｌｔｙ\u3000ｓａｎｄ", "（ＣＨ）", "\ufb01ll")
    ]
    assert names == ["clay", "sand with fines", "clay of high plasticity", "fill"]
