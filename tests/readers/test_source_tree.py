"""Branches that add sources or replace a law, against the Gutenberg-Richter law worked by hand."""

import shutil
from pathlib import Path

import pytest

from microzone.readers.nrml_trees import read_source_tree

MIXED = Path(__file__).parent / "mixed_job"  # fault.xml has a = 3.4 and b = 0.9, from Mw 5.5 to 6.9


def branch_set(kind, weights):
    branches = "".join(
        f'<logicTreeBranch branchID="{kind}{number}"><uncertaintyModel>{model}</uncertaintyModel>'
        f"<uncertaintyWeight>{weight}</uncertaintyWeight></logicTreeBranch>"
        for number, (model, weight) in enumerate(weights.items())
    )
    return (
        f'<logicTreeBranchSet uncertaintyType="{kind}" branchSetID="{kind}">{branches}</logicTreeBranchSet>'
    )


def paths(folder, *sets):
    shutil.copytree(MIXED, folder, dirs_exist_ok=True)
    (tree := folder / "tree.xml").write_text(
        '<nrml xmlns="http://openquake.org/xmlns/nrml/0.5"><logicTree logicTreeID="tree">'
        f"{branch_set('sourceModel', {'fault.xml': 1})}{''.join(sets)}</logicTree></nrml>"
    )
    return read_source_tree(tree, 0.1, [])[0]


def rate(a, b, m_max):
    return 10 ** (a - b * 5.5) - 10 ** (a - b * m_max)


def test_absolute_branches_replace_a_b_and_the_largest_magnitude_and_do_not_keep_the_moment(tmp_path):
    found = paths(
        tmp_path,
        branch_set("abGRAbsolute", {"4.0 1.0": 0.25, "3.0 0.8": 0.75}),
        branch_set("maxMagGRAbsolute", {"6.5": 0.6, "7.5": 0.4}),
    )
    expected = {
        0.15: (rate(4, 1, 6.5), 6.45),
        0.1: (rate(4, 1, 7.5), 7.45),
        0.45: (rate(3, 0.8, 6.5), 6.45),
        0.3: (rate(3, 0.8, 7.5), 7.45),
    }
    assert sorted(weight for weight, _ in found) == pytest.approx(sorted(expected))
    for weight, (fault,) in found:
        law = fault.recurrence
        assert (law.annual_rate, law.magnitudes[-1]) == pytest.approx(expected[round(weight, 2)])


@pytest.mark.parametrize(
    ("kind", "value", "expected"),
    [("abGRAbsolute", "4.0 1.0", rate(4, 1, 6.9)), ("maxMagGRAbsolute", "7.5", rate(3.4, 0.9, 7.5))],
)
def test_an_absolute_branch_leaves_the_rest_of_the_law_alone(tmp_path, kind, value, expected):
    ((_, (fault,)),) = paths(tmp_path, branch_set(kind, {value: 1}))
    assert fault.recurrence.annual_rate == pytest.approx(expected)


def test_an_extension_adds_its_sources_to_the_model_before_it(tmp_path):
    text = (MIXED / "fault.xml").read_text().replace('id="f"', 'id="g"')
    for name, a in (("quiet", 2), ("busy", 4)):
        (tmp_path / f"{name}.xml").write_text(text.replace('aValue="3.4"', f'aValue="{a}"'))
    found = paths(tmp_path, branch_set("extendModel", {"quiet.xml": 0.7, "busy.xml": 0.3}))
    assert [weight for weight, _ in found] == pytest.approx([0.7, 0.3])
    for (_, sources), a in zip(found, (2, 4), strict=True):
        rates = [source.recurrence.annual_rate for source in sources]
        assert rates == pytest.approx([rate(3.4, 0.9, 6.9), rate(a, 0.9, 6.9)])
