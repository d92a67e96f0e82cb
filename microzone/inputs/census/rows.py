"""The rows of a census table that count one town's wards, each person once.

The Primary Census Abstract lists districts, towns, wards and enumeration blocks one under another, for
several towns, and as total, rural and urban."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from microzone.arrays import Floats
from microzone.inputs.census.numbering import is_counter, named_once
from microzone.readers.choice import ChoiceError
from microzone.readers.table import Table, ward_id
from microzone.readers.table.header import filled
from microzone.readers.table.ids import name_key, number_inside
from microzone.readers.table.numbers import is_number, reading
from microzone.results.numbers import listing

_LEVELS = ("india", "state", "district", "subdistrict", "cdblock", "town", "village", "ward", "eb")
_LEVEL_OF_HEADING = {"subdist": "subdistrict", "dist": "district", "town": "town", "state": "state"}
_RESIDENCE = ("total", "rural", "urban")
_TOWN = re.compile(
    r"(nameof(the)?)?(town(village)?|city|ulb|municipal\w*|localbody|नगर|शहर|निकाय)(name|code)?"
)
_STATUS = re.compile(r"\(.*?\)|ward ?no.*|municipal.*|corporation|nagar (nigam|palika).*|\bcity\b", re.I)
_PART = re.compile(
    r"section|block|^eb|^part|booth|colony|localit|mohalla|street|subward|subdist|tehsil|^tru$|मोहल्ला|भाग"
)
_WHOLE = re.compile(r"all|persons?|both|कुल|योग|.*total|(total)?population")
_YEAR = re.compile("year|census$|वर्ष")


def _column_of(table: Table, words: Sequence[str]) -> list[str] | None:
    """The cells of the column that holds little else than these words."""
    for at in range(min(len(table.columns), 20)):
        if sum(name_key(row[at]) in words for row in table.rows[:200]) >= 0.9 * min(len(table), 200):
            table.ledger.read[table.columns[at]] = None
            return [name_key(row[at]) for row in table.rows]
    return None


def town_rows(table: Table, id_column: str, town: str | None, city: str, key: str) -> Table:
    """`town` is the study's choice among several. With none, the town that has the `city`'s name is taken."""
    if levels := _column_of(table, _LEVELS):
        heading = name_key(id_column)
        meant = [level for word, level in _LEVEL_OF_HEADING.items() if word in heading]
        level = next(each for each in (*meant, "ward", *_LEVELS, levels[0]) if each in levels)
        kept = (level, "village") if level == "town" else (level,)
        table = table.without([each not in kept for each in levels], f"not at the level of a {level}")
    table = _of_one_town(table, id_column, town, city, key)
    if kinds := _column_of(table, _RESIDENCE):
        ids = [ward_id(cell) for cell in table.peek(id_column)]
        whole = {id_ for id_, kind in zip(ids, kinds, strict=True) if kind == "total"}
        parts = [id_ in whole and kind != "total" for id_, kind in zip(ids, kinds, strict=True)]
        table = table.without(parts, "the rural or urban part of a total")
    return table


def _town_key(name: str) -> str:
    return ward_id(name) if is_number(name) else name_key(_STATUS.sub("", name))


def _of_one_town(table: Table, id_column: str, town: str | None, city: str, key: str) -> Table:
    once = named_once(table)
    columns = [c for c in once if _TOWN.fullmatch(name_key(c)) and c != table.column(id_column)]
    if town and not columns:
        columns = [c for c in once if _town_key(town) in map(_town_key, set(table.peek(c)))][:1]
    names = [_carried_down(table.peek(column)) for column in columns]
    # The census names a ward after its town: "Nadipur (MB) WARD NO.-0001".
    if (name := table.find("name", "area name")) and all(
        re.search(r"(?i)\S +ward ?no", c) for c in table.peek(name)
    ):
        names.append([re.split(r"(?i) +ward ?no", cell)[0] for cell in table.peek(name)])
    headings = ["".join(row) if filled(list(row)) == 1 else "" for row in table.rows]
    headings = ["" if number_inside(cell) else cell for cell in headings]
    if not names and len(set(headings)) > 2:  # each town's name stands in a row above its wards
        names.append(_carried_down(headings))
    if not names:
        if town:
            table.notes.append(
                f"{table.path.name} does not name the town {town!r}, so all its rows are used."
            )
        return table
    spellings: dict[str, dict[str, None]] = {}
    for row in zip(*names, strict=True):
        spellings.setdefault(row[0], {}).update(dict.fromkeys(row))
    labels = {code: " ".join(list(each)[:2][::-1]) for code, each in spellings.items()}
    wanted = _town_key(town or city)
    found = [code for code, each in spellings.items() if wanted in map(_town_key, each)]
    ids = [ward_id(cell) for cell in table.peek(id_column)]
    repeats = len(set(zip(names[0], ids, strict=True))) > len(set(ids))
    if not town and not repeats:
        return table
    if len(found) != 1:
        problem = f"It has no town {town!r}." if town and not found else "It has the wards of several towns."
        raise ChoiceError(
            f"{problem} Name one, by its name or its code, with town under [{key}]: "
            f"{listing([labels[code] for code in found or labels], 30)}.",
            "town",
            found or labels,
            table.path,
        )
    table.ledger.read.update(dict.fromkeys(columns[:1]))
    return table.without([code != found[0] for code in names[0]], f"of another town than {labels[found[0]]}")


def _carried_down(cells: list[str]) -> list[str]:
    """A merged cell holds its value in its first row."""
    for row in range(1, len(cells)):
        cells[row] = cells[row] or cells[row - 1]
    return cells


def _people(table: Table, column: str) -> Floats:
    """Only to compare rows with one another: the column is read strictly once they are chosen."""
    return np.array([reading(cell, ".") or reading(cell, ",") or 0 for cell in table.peek(column)], float)


def counted_rows(table: Table, ids: list[str], wards: Sequence[str], column: str) -> tuple[Table, list[str]]:
    """Leaves out the rows that are no ward: headings, and totals under any name."""
    people, cells = _people(table, column), table.peek(column)
    if any(_PART.search(name_key(name)) for name in table.columns) and "" in ids[1:]:
        part = next(at for at, name in enumerate(table.columns) if _PART.search(name_key(name)))
        ids = list(ids)
        for row in range(1, len(ids)):
            label = name_key(table.rows[row][part])
            if not ids[row] and label not in ("", "0") and not _WHOLE.fullmatch(label):
                ids[row] = ids[row - 1]
    is_ward = np.isin(ids, wards)
    reasons = {}
    others = [-1, *np.flatnonzero(~is_ward).tolist(), len(ids)]
    for before, row, after in zip(others, others[1:], others[2:], strict=False):
        groups = (people[before + 1 : row], people[row + 1 : after], people[is_ward])
        numbered = ids[row][:1].isdigit() and ids[row] != "0"
        if not cells[row] and not numbered:
            reasons[row] = "a heading, with no count"
        elif not numbered and any(len(group) > 1 and group.sum() == people[row] for group in groups):
            reasons[row] = "a total"
        elif ids[row] == "0" and is_ward.any():
            reasons[row] = "the whole town's row"
            table.notes.append(
                f"{table.path.name}: ward 0 is taken for the whole town's row, and is left out."
            )
    reasons |= dict.fromkeys(_under_totals(table, _repeats(ids), people), "a part of its ward's total")
    for row, reason in reasons.items():
        table.ledger.drop(reason, [table.row_numbers[row]])
    kept = [row for row in range(len(ids)) if row not in reasons]
    return replace(table.take(kept), total=table.total), [ids[row] for row in kept]


def _under_totals(table: Table, repeats: list[list[int]], people: Floats) -> Iterator[int]:
    """The rows whose people another row of their ward counts too. That row says so, or is their sum."""
    largest = [max(rows, key=people.__getitem__) for rows in repeats]
    sums = [
        len(rows) > 2 and 2 * people[top] == people[rows].sum()
        for rows, top in zip(repeats, largest, strict=True)
    ]
    as_a_rule = sum(sums) > max(1, len(sums) / 2)  # in one ward it may be chance
    for rows, top, is_sum in zip(repeats, largest, sums, strict=True):
        telling, totals = _differing(table, rows), _called_totals(table, rows)
        if any(_YEAR.search(name_key(table.columns[at])) for at in telling):
            continue
        if len(totals) == 1 and people[totals[0]] == people[top]:
            yield from (row for row in rows if row != totals[0])
        elif is_sum and (as_a_rule or any(name_key(table.rows[top][at]) in ("", "0") for at in telling)):
            yield from (row for row in rows if row != top)


def _called_totals(table: Table, rows: list[int]) -> list[int]:
    telling = _differing(table, rows)
    return [row for row in rows if any(_WHOLE.fullmatch(name_key(table.rows[row][at])) for at in telling)]


def _repeats(ids: Sequence[str]) -> list[list[int]]:
    rows: dict[str, list[int]] = {}
    for row, id_ in enumerate(ids):
        rows.setdefault(id_, []).append(row)
    return [each for id_, each in rows.items() if id_ and each[1:]]


def _differing(table: Table, rows: list[int]) -> list[int]:
    return [at for at in range(len(table.columns)) if len({table.rows[row][at] for row in rows}) > 1]


def check_repeats(table: Table, ids: list[str], column: str, add: bool, key: str) -> None:
    """Refuses a ward in several rows, unless each row is known to count other people."""
    repeats = _repeats(ids)
    for rows in repeats:
        numbers = listing([str(table.row_numbers[row]) for row in rows])
        where = f"Ward {ids[rows[0]]} is in {table.row_word}s {numbers}"
        telling = [at for at in _differing(table, rows) if not is_counter(table.columns[at])]
        if len({tuple(table.rows[row][at] for at in telling) for row in rows}) < len(rows):
            raise table.error(f"{where}, and one is a duplicate of another. Delete the copy.", rows[1])
        headings = [table.columns[at] for at in telling if table.columns[at] != column]
        if years := [name for name in headings if _YEAR.search(name_key(name))]:
            raise table.error(f"{where}, one for each {years[0]!r}. Keep only the rows of one year.", rows[1])
        if totals := _called_totals(table, rows):
            raise table.error(
                f"{where}, and {table.row_word} {table.row_numbers[totals[0]]} is called a total, so they "
                "cannot be added. Keep only the one row that counts all of each ward's people.",
                totals[0],
            )
        parts = [name for name in headings if _PART.search(name_key(name))]
        # Another column of words may tell towns apart, and so may numbers that start again.
        worded = [
            table.columns[at] for at in telling if any(c.isalpha() for c in table.rows[rows[0]][at][:1])
        ]
        unexplained = [name for name in worded if name not in parts and name_key(name) != "name"]
        starts_again = 2 * len(repeats) > len(set(ids)) and rows[-1] - rows[0] >= len(rows)
        if not (add or (parts and not unexplained and not starts_again)):
            raise table.error(
                f"{where}, so its id is a duplicate. If an id is mistyped, correct it. If the rows are of "
                f"several towns, name yours with town under [{key}]. If each row counts a different part of "
                'the ward, add them up with repeated = "add" there.',
                rows[1],
            )
    if repeats:
        added = listing([ids[rows[0]] for rows in repeats], 10)
        table.notes.append(f"{table.path.name}: a ward's several rows were added up (ward {added}).")
