"""Earthquakes from the event service of the USGS."""

from urllib.parse import urlencode

from microzone.errors import DownloadError
from microzone.readers.downloads.client import Client

PAGE = 20_000  # the most that the service gives at once
MOST_PAGES = 25


def fetch_earthquakes(
    client: Client, url: str, lon: float, lat: float, radius_km: float, since_yr: int
) -> str:
    """The service's CSV, with its pages joined."""
    query = {
        "format": "csv",
        "eventtype": "earthquake",
        "starttime": f"{since_yr:04}-01-01",  # left out, it would be a month ago
        "longitude": f"{lon:.4f}",
        "latitude": f"{lat:.4f}",
        "maxradiuskm": f"{radius_km:.0f}",
        "minmagnitude": 3,
        "orderby": "time-asc",  # so that a new earthquake does not shift the pages
        "limit": PAGE,
    }
    lines: list[str] = []
    for page in range(MOST_PAGES):
        address = f"{url}?{urlencode({**query, 'offset': 1 + page * PAGE})}"
        try:
            found = client.content(address).decode("utf-8", "replace").strip().split("\n")
            if found != [""] and not found[0].startswith("time,"):
                raise DownloadError("what arrived is not a list of earthquakes")
        except DownloadError as error:
            raise DownloadError(
                f"The USGS catalogue could not be fetched: {error}. Save {address} from a browser, "
                "and name that file in its place."
            ) from None
        lines += found[1:] if lines else found
        if len(found) - 1 < PAGE:
            return "\n".join(lines) + "\n"
    raise DownloadError(
        f"The area has over {PAGE * MOST_PAGES:,} earthquakes, which is the limit. Narrow it."
    )
