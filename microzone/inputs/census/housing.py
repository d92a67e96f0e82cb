"""Table HH-14 of the Census of India 2011: households by the condition, roof and walls of their house."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from microzone.arrays import Floats
from microzone.errors import suggest
from microzone.readers.table import Table, ward_id
from microzone.results.numbers import listing
from microzone.risk.construction import Stock, stock_from_census
from microzone.study.layers import Construction

# Columns are known by their place, counted from 0: every copy of the table words their headings differently.
_DISTRICT, _SUBDISTRICT, _TOWN, _WARD, _KIND = (2, 3), (4, 5), (6,), 7, 9
_DILAPIDATED, _CONCRETE_ROOF, _WALLS = 13, 29, range(31, 41)
_KINDS = ("urban", "total", "rural")  # unless the study chooses, the first that is there is used


@dataclass(frozen=True, eq=False)
class CensusHomes:
    table: Table  # the rows that apply
    ids: list[str] | None  # their wards; None for one row that covers the whole city
    stock: Stock
    area: str  # urban, rural or total


def is_hh14(table: Table) -> bool:
    if len(table.columns) <= _WALLS[-1] or table.columns.count(table.columns[_KIND]) > 1:
        return False
    return sum(word.casefold() in _KINDS for word in _text(table, _KIND)) > len(table) / 2


def read_hh14(table: Table, settings: Construction, ward_ids: Collection[str]) -> CensusHomes:
    table = _data_rows(table)
    for key, places in (("district", _DISTRICT), ("subdistrict", _SUBDISTRICT), ("town", _TOWN)):
        if wanted := getattr(settings, key):
            table = _named(table, key, wanted, places)
    place = table.columns.index(found) if settings.id and (found := table.find(settings.id)) else None
    if place in _DISTRICT:
        return _by_district(table, place, settings.area or "total", ward_ids)
    if len(set(_codes(table, _DISTRICT[0]))) > 1:
        raise table.error(
            f"It covers several districts: {listing(list(dict.fromkeys(_text(table, _DISTRICT[1]))))}. Under "
            "[layers.construction], name one with district. Or, if the study's wards are districts, join "
            f'them with id = "{table.columns[_DISTRICT[0]]}".'
        )
    by_ward = _codes(table, _WARD) != "0"
    table = table.take(by_ward) if by_ward.any() else _whole_areas(table)
    if by_ward.any() and len(towns := list(dict.fromkeys(_codes(table, _TOWN[0])))) > 1:
        raise table.error(
            f"It has the wards of the towns {listing(towns)}. Name one with town under [layers.construction]."
        )
    present = [kind for kind in _KINDS if kind in _kinds(table)]
    area = settings.area or present[0]
    if area not in present:
        raise table.error(
            f"It has no {area} row here, only {listing(present)}. Change area, or leave it out."
        )
    if settings.district and not settings.area and len(present) == len(_KINDS):
        table.notes.append(
            f"The homes are those of the census's {area} row for {settings.district}. Unless the study "
            'is of a town, set area = "total" or "rural" under [layers.construction].'
        )
    table = table.take(_kinds(table) == area)
    if len(table) > 1 and not by_ward.any():
        raise table.error("It has several areas, and no row for them all. Name one with subdistrict or town.")
    ids = table.ids(table.columns[_WARD], unique=True) if by_ward.any() else None
    return CensusHomes(table, ids, _stock(table), area)


def district_stocks(table: Table, codes: Collection[str]) -> dict[str, Floats]:
    """By district code: a rural and an urban row, each of the classes' shares and then the modifier.
    A district that is all one or the other has only that row, which is also its total."""
    if not is_hh14(table):
        raise table.error("It is not in the layout of census table HH-14. Keep that table's own columns.")
    table, found = _data_rows(table), dict[str, list[Floats]]()
    for area in ("rural", "urban"):
        homes = _by_district(table, _DISTRICT[0], area, codes, warn=False)
        rows = np.column_stack([homes.stock.shares, homes.stock.modifier])
        for code, row in zip(homes.ids or (), rows, strict=True):
            found.setdefault(code, []).append(row)
    return {code: np.array(rows) for code, rows in found.items() if len(rows) == 2}


def _by_district(table: Table, place: int, area: str, ids: Collection[str], warn: bool = True) -> CensusHomes:
    """A table of all India serves a study of a few districts, so its other rows are no mismatch."""
    if (wanted := np.isin(_codes(table, place), list(ids))).any():
        table = table.take(wanted)
    table = _whole_areas(table.take(_codes(table, _WARD) == "0"))
    codes, kinds = _codes(table, _DISTRICT[0]), _kinds(table)
    stands_in = (kinds == "total") & ~np.isin(codes, codes[kinds == area])
    if warn and stands_in.any():
        names = listing(_text(table.take(stands_in), _DISTRICT[1]))
        table.notes.append(f"The census has no {area} row for {names}, so the total row is used there.")
    table = table.take((kinds == area) | stands_in)
    return CensusHomes(table, table.ids(table.columns[place], unique=True), _stock(table), area)


def _data_rows(table: Table) -> Table:
    return table.take(np.isin(_kinds(table), _KINDS))


def _whole_areas(table: Table) -> Table:
    """Without the rows of towns and tehsils, where there are rows for what holds them."""
    for place in (_TOWN[0], _SUBDISTRICT[0]):
        whole = _codes(table, place) == "0"
        table = table.take(whole) if whole.any() else table
    return table


def _stock(table: Table) -> Stock:
    walls = np.column_stack([_percent(table, place) for place in _WALLS])
    rule = (
        "the ten wall columns that start here must add to 100%. Keep the census's own columns and their "
        "order."
    )
    table.require(np.abs(walls.sum(axis=1) - 100) < 3, table.columns[_WALLS[0]], rule)
    return stock_from_census(
        walls, _percent(table, _CONCRETE_ROOF) / 100, _percent(table, _DILAPIDATED) / 100
    )


def _kinds(table: Table) -> np.ndarray:
    return np.array([word.casefold() for word in _text(table, _KIND)])


def _text(table: Table, place: int) -> list[str]:
    return [" ".join(row[place].split()) for row in table.rows]


def _codes(table: Table, place: int) -> np.ndarray:
    return np.array([ward_id(cell) or "0" for cell in _text(table, place)])


def _percent(table: Table, place: int) -> Floats:
    return table.numbers(table.columns[place], low=0, high=100, unit="%")


def _named(table: Table, key: str, wanted: str, places: tuple[int, ...]) -> Table:
    found = np.any([_codes(table, place) == ward_id(wanted) for place in places], axis=0)
    if not found.any():
        raise table.error(
            f"It has no {key} {wanted!r}. {suggest(wanted, dict.fromkeys(_text(table, places[-1])))}"
        )
    chosen = table.take(found)
    if len(codes := list(dict.fromkeys(_codes(chosen, places[0])))) > 1:
        raise table.error(
            f"More than one {key} is called {wanted!r}. Give its code instead: {listing(codes)}."
        )
    return chosen
