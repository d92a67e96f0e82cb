"""The names of the studies that come with microzone."""

from microzone.folders import WORKFLOWS

COUNTRY = "india"
_OTHER_NAMES = {"bengaluru": "bangalore", "calcutta": "kolkata"}


def bundled_names() -> list[str]:
    """The bundled cities and examples. `COUNTRY` is bundled too, but serves scenarios alone."""
    return sorted(path.stem for path in WORKFLOWS.glob("*.toml") if path.stem != COUNTRY)


def bundled_spelling(city: str) -> str:
    """
    >>> bundled_spelling("Bengaluru"), bundled_spelling("Guwahati")
    ('bangalore', 'guwahati')
    """
    return _OTHER_NAMES.get(city.casefold(), city.casefold())
