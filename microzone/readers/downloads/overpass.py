"""Searches of OpenStreetMap, through Overpass."""

import json
from collections.abc import Iterable
from typing import Any, Literal

from microzone.errors import DownloadError
from microzone.readers.downloads.client import Client
from microzone.readers.places import Bounds

QUIET_S = 30.0  # Overpass asks for this after a refusal, and blocks those who come back sooner
NOT_AN_ANSWER = "what arrived is not an answer from Overpass"


def tagged(kind: str, key: str, values: Iterable[str]) -> str:
    """A filter for the nodes, ways or relations whose tag has one of some values. "nwr" is all three.

    >>> tagged("way", "highway", ["trunk", "primary"])
    'way["highway"~"^(trunk|primary)$"]'
    """
    return f'{kind}["{key}"~"^({"|".join(values)})$"]'


def search(
    client: Client,
    url: str,
    filters: Iterable[str],
    bounds: Bounds,
    out: Literal["center", "geom"] = "center",
) -> list[dict[str, Any]]:
    """The elements in the area that pass any of the filters, each with its centre or its whole geometry."""
    west, south, east, north = bounds
    searches = "".join(f"{each}({south:.5f},{west:.5f},{north:.5f},{east:.5f});" for each in filters)
    query = f"[out:json][timeout:90];({searches});out {out};"
    answer = client.content(url, form={"data": query}, quiet_s=QUIET_S)
    try:
        document = json.loads(answer)
        # A search that ran out of time is answered as a success, with a part of the list and a remark.
        if "error" in document.get("remark", ""):
            raise DownloadError("the server gave up before the end of the search; try again later")
        return [dict(element) for element in document["elements"]]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise DownloadError(NOT_AN_ANSWER) from None
