import warnings
from contextlib import nullcontext
from io import BytesIO

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from pypdf import PdfReader

from microzone.outputs.canvas import Box, Canvas
from microzone.outputs.charts.axis import Axis
from microzone.outputs.charts.layout import draw_chart
from microzone.outputs.charts.marks import marks_of
from microzone.outputs.charts.picture import save_charts
from microzone.outputs.fonts import font_for
from microzone.outputs.report.paper import Paper
from microzone.results.content import PALETTE, Chart, Panels, Series
from tests.needs import need

BOX = Box(10, 20, 90, 70)


class Recorder(Canvas):
    """Every letter is 1.3 mm wide."""

    def __init__(self, chart):
        self.texts, self.shapes = [], []
        draw_chart(self, chart, BOX)

    def measure(self, text, face):
        return 1.3 * len(text)

    def words(self, x, y, text, face, align=0, angle_deg=0):
        self.texts.append((text, x, y + face.line_mm / 2, align))

    def lines(self, shapes, pen):
        self.shapes += [(pen.colour, shape) for shape in shapes]

    areas = lines

    def dots(self, points, pen):
        self.lines([points], pen)

    def clipped(self, box):
        self.plot = box
        return nullcontext()

    def first(self, colour):
        return next(shape for own, shape in self.shapes if own == colour)

    def place(self, label, align=0):
        return next((x, y) for text, x, y, own in self.texts if (text, own) == (label, align))


@pytest.mark.parametrize("y_down", [False, True])
def test_a_point_stands_at_the_ticks_that_bear_its_values(y_down):
    series = [Series([0.01, 0.1, 100], [0, 40, 100], mark="points")]
    drawn = Recorder(Chart("", "", "", series, x_log=True, y_down=y_down))
    first, middle, last = drawn.first(PALETTE[0])
    assert middle == pytest.approx([drawn.place("0.1", 0.5)[0], drawn.place("40", 1)[1]])
    assert (middle - first) / (last - first) == pytest.approx([0.25, 0.4])
    assert (last[1] > first[1]) == y_down


def test_bars_stack_by_name():
    series = [Series(["a", "b"], [1, 2], "first", "bars"), Series(["b"], [3], "second", "bars")]
    bars = [shape for mark in marks_of(Chart("", "", "", series)) for shape in mark.shapes]
    assert [(bar[:, 0].mean(), *np.unique(bar[:, 1])) for bar in bars] == [(0, 0, 1), (1, 0, 2), (1, 2, 5)]


def test_a_missing_value_leaves_a_gap_and_a_step_holds_its_value():
    gap, steps = Series(range(5), [1, 2, np.nan, 4, 5]), Series([0, 1], [5, 7], mark="steps")
    broken, stepped = marks_of(Chart("", "", "", [gap, steps]))
    assert [shape.tolist() for shape in broken.shapes] == [[[0, 1], [1, 2]], [[3, 4], [4, 5]]]
    assert stepped.points.tolist() == [[0, 5], [1, 5], [1, 7]]


def test_the_legend_takes_a_free_corner_or_goes_below():
    rising = Series([0, 1], [0, 1], "rising")
    alone = Recorder(Chart("", "", "", [rising]))
    x, y = alone.place("rising")
    assert x < alone.plot.left + 10 and y < alone.plot.top + 10
    crossed = Recorder(Chart("", "", "", [rising, Series([0, 1], [1, 0], "falling")]))
    assert crossed.plot.bottom < crossed.place("rising")[1] < BOX.bottom


def test_long_words_are_cut_short_and_leave_the_plot_its_room():
    series = [Series([0, 1], [n % 2, 1 - n % 2], f"Site {n} " + "of a long name " * 20) for n in range(9)]
    drawn = Recorder(Chart("A long title " * 30, "x", "y", series))
    assert drawn.plot.height > 0.25 * BOX.height
    assert sum(text.startswith("Site") and text.endswith("…") for text, *_ in drawn.texts) == 9


def test_a_shared_legend_makes_the_picture_taller(tmp_path):
    chart = Chart("", "", "", [Series([0, 1], [0, n], f"Site {n} " + "far away " * 15) for n in range(9)])
    for name, one_legend in (("own", False), ("shared", True)):
        save_charts(Panels([chart], one_legend=one_legend), tmp_path / f"{name}.png")
    assert Image.open(tmp_path / "shared.png").height > 1.5 * Image.open(tmp_path / "own.png").height


def test_counts_have_whole_ticks_and_a_guides_label_keeps_clear_of_the_curve():
    counts = Recorder(Chart("", "", "", [Series(["a", "b"], [1, 0], mark="bars")]))
    assert [text for text, _, _, align in counts.texts if align == 1] == ["0", "1"]
    for y, on_the_left in (([1, 0], True), ([0, 1], False)):
        drawn = Recorder(Chart("", "", "", [Series([0, 1], y)], y_marks=[(0.03, "475 years")]))
        assert (drawn.place("475 years")[0] < drawn.plot.left + 5) == on_the_left


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    st.lists(st.tuples(*[st.floats(-1e9, 1e9, width=32) | st.just(np.nan)] * 2), max_size=4),
    st.sampled_from(["line", "steps", "points", "bars", "band"]),
    st.booleans(),
    st.booleans(),
)
def test_any_values_are_drawn_with_their_labels_in_the_box(points, mark, x_log, y_log):
    x, y = np.reshape(points, (-1, 2)).T
    drawn = Recorder(Chart("Title", "x", "y", [Series(x, y, "label", mark)], x_log=x_log, y_log=y_log))
    assert all(np.isfinite(shape).all() for _, shape in drawn.shapes)
    assert all(BOX.left <= x <= BOX.right and BOX.top <= y <= BOX.bottom for _, x, y, _ in drawn.texts)


@settings(derandomize=True)
@given(st.floats(1e-6, 1e6), st.floats(1.001, 1e12), st.booleans())
def test_an_axis_has_a_few_ticks_whose_labels_are_their_values(low, times, log):
    ticks = Axis(low, low * times, log).ticks(6)
    assert 2 <= len(ticks) <= 11
    assert [float(label.replace(",", "")) for _, label in ticks] == pytest.approx([at for at, _ in ticks])


def test_words_are_drawn_as_typed_on_paper_and_in_a_picture(tmp_path):
    chart = Chart("Cost in $ and $", "", "", [Series([1, 2], [1, 2], r"_first $\x^$")])
    paper = Paper("")
    paper.add_page()
    draw_chart(paper, chart, BOX)
    save_charts(Panels([chart]), tmp_path / "chart.pdf")
    for file in (BytesIO(paper.output()), tmp_path / "chart.pdf"):
        text = PdfReader(file).pages[0].extract_text()
        assert "Cost in $ and $" in text and r"_first $\x^$" in text


def test_a_picture_shows_bars_in_proportion_and_cuts_them_at_the_axes(tmp_path):
    bars = [Series([name], [height], mark="bars") for name, height in (("a", 1), ("b", 3), ("c", 9))]
    save_charts(Panels([Chart("", "", "", bars, y_limits=(0, 4))]), tmp_path / "chart.png")
    pixels = np.asarray(Image.open(tmp_path / "chart.png").convert("RGB"))
    areas = [(pixels == list(bytes.fromhex(colour[1:]))).all(axis=2).sum() for colour in PALETTE[:3]]
    assert np.divide(areas, areas[0]) == pytest.approx([1, 3, 4], rel=0.03)


@pytest.mark.parametrize(("script", "name"), [("Bengali", "শিলচর"), ("Kannada", "ಮೈಸೂರು")])
def test_a_title_in_an_indian_script_finds_its_font(script, name, tmp_path):
    need(font_for(script, name), f"a {script} font, such as Noto Sans {script}")
    with warnings.catch_warnings(record=True) as missing_letters:
        warnings.simplefilter("always")
        save_charts(
            Panels([Chart(f"Hazard at {name}", "", "", [Series([1, 2], [1, 2])])]), tmp_path / "chart.png"
        )
    assert missing_letters == []
