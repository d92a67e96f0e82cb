import pytest

from tests import towns
from tests.browser import chromium
from tests.country import write_country
from tests.web.serving import serving


@pytest.fixture(scope="package")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def library(tmp_path_factory):
    return tmp_path_factory.mktemp("library")


@pytest.fixture(scope="package")
def data(tmp_path_factory):
    return write_country(tmp_path_factory.mktemp("country"))


@pytest.fixture(scope="package")
def study(tmp_path_factory):
    return towns.write_town(tmp_path_factory.mktemp("town"), towns.PEOPLE, towns.SOIL, towns.HOMES)


@pytest.fixture(scope="package")
def address(study, library, data):
    with serving(study, "guwahati", "--studies", library, "--data-dir", data) as address:
        yield address
