import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from microzone.outputs import palettes
from microzone.outputs.styles import MOST_CLASSES, style_of
from microzone.outputs.texts import column_texts
from tests.outputs.sample import layer_of

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISIONS = {
    "usual": np.eye(3),
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
RAMPS = ["YELLOW_RED", "YELLOW_BROWN", "YELLOW_BLUE", "PINK_PURPLE", "BLUE_PURPLE", "YELLOW_GREEN", "REDS"]


@pytest.mark.parametrize("vision", VISIONS)
def test_each_class_is_plainly_darker_than_the_last_to_any_eye(vision):
    for ramp in RAMPS:
        colours = palettes.spread(getattr(palettes, ramp), MOST_CLASSES + 1)
        rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]) / 255
        linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
        luminance = np.clip(linear @ np.transpose(VISIONS[vision]), 0, 1) @ [0.2126, 0.7152, 0.0722]
        assert np.diff(116 * np.cbrt(luminance)).max() < -4, ramp  # CIE lightness; about 2 can just be seen


@given(
    st.lists(st.floats(0, 1e6, width=32), min_size=1, max_size=5),
    st.sampled_from(["index", "shaking", "vs30", "people", "loss", "value", "intensity", "probability"]),
)
def test_every_value_has_a_class_with_its_own_label(values, quantity):
    style = style_of(layer_of(values, quantity=quantity))
    assert len(style.colours) == len(set(style.labels)) == len(style.limits) + 1
    assert set(style.classify(np.array(values))) <= set(range(len(style.colours)))
    assert style.classify(np.array([np.nan])) == -1


def test_a_stronger_intensity_is_darker_whatever_map_it_is_on():
    def lightness(value, low, high):
        style = style_of(layer_of([low, high], quantity="intensity"))
        return sum(bytes.fromhex(style.colours[style.classify(np.array([value]))[0]][1:]))

    assert lightness(6.2, 2, 6.4) == lightness(6.2, 3, 9) > lightness(7, 2, 8.2) > lightness(8, 7.4, 8.6)


def test_a_layer_that_hardly_varies_has_one_class_and_says_so():
    style = style_of(layer_of([0.0866, 0.0871], quantity="shaking", unit="g"))
    assert len(style.colours) == 1 and "Nearly uniform" in style.note


def test_losses_too_small_to_matter_are_pale():
    style = style_of(layer_of([1e-9, 3e-6], quantity="loss"))
    assert style.colours[style.classify(np.array([3e-6]))[0]] == palettes.REDS[0]


def test_soft_ground_is_dark():
    style = style_of(layer_of([150, 900], quantity="vs30"))
    assert style.colours[0] == palettes.YELLOW_BLUE[-1]


@given(st.lists(st.floats(-1e7, 1e7).filter(lambda x: x == 0 or abs(x) > 1e-6), min_size=1, max_size=6))
def test_a_number_in_a_table_keeps_two_digits_however_large_its_neighbours(values):
    for value, text in zip(values, column_texts(values), strict=True):
        assert float(text.replace(",", "")) == pytest.approx(value, rel=0.05, abs=0.5 * (abs(value) >= 1))
