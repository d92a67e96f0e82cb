"""The manual works as written.

Each page runs in an empty folder, from top to bottom. A block named after a file (```csv wells.csv) is saved
as that file, and `sh` and `python` blocks are run. `console` and `bash` blocks need a network, a server or
the user's own files.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from microzone.study.bundled import bundled_names

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def steps(page):
    return [
        block
        for block in BLOCK.findall(page.read_text(encoding="utf-8"))
        if block[1] or block[0] in ("sh", "python")
    ]


@pytest.mark.parametrize("page", [page for page in PAGES if steps(page)], ids=lambda page: page.name)
def test_a_page_runs_as_written(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "workflows", "workflows")
    names = {}
    for language, file, text in steps(page):
        if file:
            Path(file).parent.mkdir(parents=True, exist_ok=True)
            Path(file).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(compile(text, page.name, "exec"), names)
        else:
            for line in text.replace("\\\n", " ").splitlines():
                program, *arguments = shlex.split(line, comments=True)
                assert program == "microzone"
                outcome = cli(*arguments)
                assert outcome.status == 0, f"{line}\n{outcome.err}"


@pytest.mark.parametrize("page", [*PAGES, *ROOT.glob("layers/**/*.md")], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], (
                anchor
            )


@pytest.mark.parametrize("name", sorted(set(bundled_names()) - {"kolkata", "guwahati", "bangalore"}))
def test_an_example_study_runs(name, cli, tmp_path):
    outcome = cli("run", name, "--cell-size", 250, "--outputs", "tables", "--out", tmp_path / "out")
    assert outcome.status == 0, outcome.err
    assert (tmp_path / "out/wards.csv").stat().st_size > 500
