"""The readers' own messages, as the page shows them."""

import re
from contextlib import closing

import pytest

from microzone.commands.library import Draft
from microzone.errors import InputError
from microzone.web.accounts import draft_data
from microzone.web.remedies import for_page
from microzone.web.workspace import Workspace
from tests import towns

FOR_PROGRAMMERS = re.compile(r"--[a-z]|microzone [a-z]|\[layers|\w = |in the study\b")


def accounts(folder, **files):
    draft = Draft(folder)
    for role, paths in files.items():
        for path in paths:
            draft.arrival(path.name).write_bytes(path.read_bytes())
        draft.take(role, [path.name for path in paths])
    return draft_data(draft, draft.read({}, None, None, None))["files"]


@pytest.mark.parametrize(
    ("rows", "remedy"),
    [
        ("1,4000\n2,9000\n3,3000\n", "by setting “Unmatched wards” to “Go on without them”"),
        ("1,4000\n2,9000\n3,3000\n3,3100\n", "by setting “Repeated wards” to “Add their rows up”"),
        ("1,4000\n2,9000\n3,-5\n", "Unmatched wards"),
    ],
)
def test_a_problem_names_its_menu_and_an_unmatched_ward_is_marked_beside_it(rows, remedy, study, tmp_path):
    (census := tmp_path / "census.csv").write_text(f"Ward No,Population\n{rows}")
    account = accounts(tmp_path, wards=[study.with_name("wards.gpkg")], population=[census])["population"]
    assert remedy in account["problem"] and not FOR_PROGRAMMERS.search(account["problem"])
    assert account["unmatched"] == ["4"]


def test_a_missing_coordinate_system_is_asked_for_in_its_box(tmp_path):
    towns.write_vector(tmp_path / "w.shp", towns.strips(), ward_no=[1, 2, 3, 4])
    problem = accounts(tmp_path, wards=[tmp_path / f"w.{part}" for part in ("shp", "shx", "dbf")])["wards"][
        "problem"
    ]
    assert "under “Coordinate system”" in problem and "EPSG:32643 for" in problem
    assert not FOR_PROGRAMMERS.search(problem)


def test_the_remedies_beside_a_map_name_the_pages_controls(tmp_path):
    (folder := tmp_path / "library/testpur").mkdir(parents=True)
    towns.write_town(folder, "[grid]\ncell_size_m = 500\n")
    with closing(Workspace(["guwahati"], library=folder.parent)) as workspace:
        zones = workspace.zones("saved:testpur", None)["map"]
        with pytest.raises(InputError) as refused:
            workspace.scenario("india", {"magnitude": 6, "lon": 77.7, "lat": 13, "depth_km": 10})
    told = " ".join([*zones["findings"], *zones["warnings"], for_page(str(refused.value))])
    assert "Add a Vs30 file under “Change the files”" in told
    assert told.endswith("press “Get the public data”.") and not FOR_PROGRAMMERS.search(told)
