"""How wards are named and ordered wherever they are listed."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pandas import DataFrame

NO_ORDER = "The wards' order means nothing."  # stands in the caution of a result whose ranks are all alike


def ward_label(name: str, localities: str = "", most: int = 2) -> str:
    """A ward that has only a number is known by the localities in it.

    >>> ward_label("Ward 46", "Esplanade; Dharmatala; Janbazar"), ward_label("Atturu", "Yelahanka")
    ('Ward 46 (Esplanade, Dharmatala)', 'Atturu')
    """
    if not (localities and name.rstrip("ABab ")[-1:].isdigit()):
        return name
    return f"{name} ({', '.join(localities.split('; ')[:most])})"


def ward_labels(wards: "DataFrame", most: int = 2) -> list[str]:
    localities = wards.get("localities", [""] * len(wards))
    return [ward_label(str(name), own, most) for name, own in zip(wards["name"], localities, strict=True)]


def has_order(wards: "DataFrame") -> bool:
    """False when every ward could be first or last."""
    if "rank_from" not in wards or (count := (ranked := wards["rank"].notna()).sum()) < 2:
        return True
    return not ((wards["rank_from"][ranked] == 1) & (wards["rank_to"][ranked] == count)).all()
