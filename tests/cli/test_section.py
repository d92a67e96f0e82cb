import pandas as pd
import pytest

from microzone.inputs.soil import section
from microzone.results.result import Record

LAYERS = """\
distance_m,thickness_m,vs_m_s,unit_weight_kn_m3,damping
0,,1000,22,0
60,50,200,18,0.05
,,1000,22,0
1500,50,200,18,0.05
,,1000,22,0
"""


@pytest.fixture(autouse=True)
def _few_frequencies(monkeypatch, tmp_path):
    monkeypatch.setattr("microzone.commands.section._PER_OCTAVE", 3)
    monkeypatch.setattr("microzone.commands.section._MOST_PROCESSES", 1)
    monkeypatch.chdir(tmp_path)


def test_a_steep_edge_shakes_harder_than_flat_layers_but_not_far_from_it(cli, tmp_path):
    (tmp_path / "valley.csv").write_text(LAYERS)
    highest = cli("section", "valley.csv", "--max-frequency", 2, "--json").json()["bands"][-1]
    assert highest["largest_ratio"] > 1.2
    last = pd.read_csv(tmp_path / "valley-section/section.csv").iloc[-1]
    assert last.amplification_2d_1_to_2_hz == pytest.approx(last.amplification_1d_1_to_2_hz, rel=0.05)
    assert (tmp_path / "valley-section/section.png").is_file()


def test_a_section_is_drawn_between_the_boreholes_of_a_study():
    drawn = section.section_through("kalpanapur", ["BH1", " bh2", "BH4"], record := Record())
    assert drawn.distances_m == pytest.approx([0, 350, 580], abs=2)
    assert drawn.column_at(0).depth_m < 5 < 100 < drawn.column_at(580).depth_m
    assert not any("end in soil" in warning for warning in record.warnings)  # each log states its rock


def test_only_a_depth_of_rock_that_nothing_states_is_called_assumed(tmp_path):
    rows = [
        "borehole,lon,lat,top,bottom,soil,n,rock_depth",
        "A,77.6,13,0,10,sand,20,40",
        "B,77.601,13,0,10,sand,20,",
    ]
    (tmp_path / "logs.csv").write_text("\n".join(rows))
    section.section_through(str(tmp_path / "logs.csv"), ["A", "B"], record := Record())
    assert any(warning.startswith("The logs of B end in soil") for warning in record.warnings)


def test_a_section_reads_the_logs_as_their_study_does(tmp_path):
    head = "borehole,lon,lat,top_m,bottom_m,soil,Quickness\n"
    (tmp_path / "a.csv").write_text(head + "A,91.75,26.15,0,20,clay,200\n")
    (tmp_path / "b.csv").write_text(head + "B,91.76,26.15,0,20,clay,300\n")
    (tmp_path / "study.toml").write_text(
        'extends = "guwahati"\n[soil]\nrock_depth = { constant = 45 }\n'
        '[soil.boreholes]\npath = "a.csv"\nmore = ["b.csv"]\ncolumns = { vs_m_s = "Quickness" }\n'
    )
    drawn = section.section_through("study.toml", ["A", "B"], Record())
    columns = [drawn.column_at(distance_m) for distance_m in drawn.distances_m]
    assert [column.vs_m_s[0] for column in columns] == pytest.approx([200, 300])
    assert [column.depth_m for column in columns] == pytest.approx([45, 45])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["kalpanapur"], "--through"),
        (["kalpanapur", "--through", "BH1"], "two or more"),
        (["kalpanapur", "--through", "BH1,BH1x"], "Did you mean 'BH1'"),
        (["valley.csv"], "station at 1500 m, row 6: Each station's last row is the rock"),
    ],
)
def test_a_mistake_gets_one_message(cli, tmp_path, arguments, words):
    (tmp_path / "valley.csv").write_text(LAYERS.removesuffix("1000,22,0\n") + "900,22,0\n")
    outcome = cli("section", *arguments)
    assert outcome.status == 2 and words in outcome.err
