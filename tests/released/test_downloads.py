"""Scripts written for the first release use the download client directly."""

import inspect

from microzone.readers.downloads.client import Client
from microzone.readers.downloads.facilities import fetch_facilities


def test_the_client_and_the_search_for_facilities_take_their_released_arguments():
    assert list(inspect.signature(fetch_facilities).parameters)[:3] == ["client", "url", "bounds"]
    with Client() as client:
        assert inspect.signature(client.content).bind("address", form={}).args == ("address",)
