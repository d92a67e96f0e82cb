import json
import os
from collections import Counter
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from microzone.tuning import tune_process
from tests.needs import NO_SHARED, need_shared

tune_process()  # as the command does, so that NumPy's threads do not spin beside the other tests

settings.register_profile(
    "quick",
    max_examples=30,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


def pytest_terminal_summary(terminalreporter):
    """A run without ../shared can pass, so it says what it has not checked."""
    skipped = [each for each in terminalreporter.stats.get("skipped", []) if NO_SHARED in str(each.longrepr)]
    if skipped:
        terminalreporter.section(f"{len(skipped)} tests were skipped because {NO_SHARED}", yellow=True)
        terminalreporter.line("They compare microzone with reference answers, or run it on the public data.")
        for test, count in sorted(Counter(each.nodeid.partition("[")[0] for each in skipped).items()):
            terminalreporter.line(test + f" ({count} cases)" * (count > 1))


@pytest.fixture(scope="session", autouse=True)
def _own_folders(tmp_path_factory):
    """No test sees the user's downloads or cache."""
    os.environ["MICROZONE_DATA"] = str(tmp_path_factory.mktemp("data"))
    os.environ["MICROZONE_STUDIES"] = str(tmp_path_factory.mktemp("studies"))
    os.environ["MICROZONE_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def reference():
    return need_shared("reference")


@pytest.fixture(scope="session")
def public_data():
    return need_shared("data")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Runs the command in this process: cli("run", "guwahati", "--out", folder)."""
    from microzone.cli.main import main

    def run(*args):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stopped:
            main([str(arg) for arg in args])
        return Outcome(stopped.value.code or 0, *capsys.readouterr())

    return run
