"""What the tables of logs and of profiles share: columns, units, and errors that name a row's owner."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields

import numpy as np

from microzone.arrays import Floats
from microzone.errors import InputError, suggest
from microzone.readers.table import Table
from microzone.readers.table.ids import name_key
from microzone.readers.table.numbers import MISSING
from microzone.site.column import GRAVITY_M_S2
from microzone.site.curves import Curves
from microzone.site.published_curves import SEED_IDRISS, VUCETIC_DOBRY, seed_idriss, vucetic_dobry

VS = ("vs_m_s", "vs", "vs_mps", "vs_m_sec", "shear_wave_velocity_m_s", "shear_wave_velocity")
THICKNESS = ("thickness_m", "thickness")
PLASTICITY = ("plasticity_index", "pi", "pi_pct", "ip", "plasticity")
WATER = ("water_table_m", "water_table", "water_table_depth_m", "gwt_m", "gwt", "gwl_m", "gwl")
UNIT_WEIGHT = ("unit_weight_kn_m3", "unit_weight", "bulk_unit_weight_kn_m3")
DENSITY = ("density_t_m3", "density_g_cc", "density_g_cm3", "bulk_density_g_cc", "bulk_density", "density")
NON_PLASTIC = ("np", "nonplastic", "nil")

_OTHER_UNITS = ("ft", "feet", "cm", "mm", "km", "fts", "fps", "kms", "cms", "kgm3", "pcf")


@dataclass(frozen=True, eq=False)
class OwnedTable(Table):
    """Each row belongs to a borehole, a soil unit or a station, which its errors name."""

    owners: Mapping[int, str] = field(default_factory=dict)  # by the row's number in the file

    @classmethod
    def of(cls, table: Table, owners: list[str]) -> "OwnedTable":
        parts = {part.name: getattr(table, part.name) for part in fields(Table)}
        return cls(**parts, owners=dict(zip(table.row_numbers, owners, strict=True)))

    def error(self, message: str, row: int | None = None, column: str | None = None) -> InputError:
        if row is None:
            return super().error(message, row, column)
        number = self.row_numbers[row]
        place = (
            f"sheet {self.ledger.sheet!r}, " if self.ledger.sheets[1:] and self.ledger.format != "AGS" else ""
        )
        place += f"{self.owners[number]}, {self.row_word} {number}"
        place += f", column {self.find(column) or column!r}" if column else ""
        return InputError(message, file=self.path, place=place)


def source_of(table: Table) -> str:
    """The file, and the sheet if it has several."""
    return table.path.name + (f", sheet {table.ledger.sheet!r}" if table.ledger.sheets[1:] else "")


def carried_down(table: Table, column: str) -> list[str]:
    """A name is often typed on its first row alone, or in merged cells."""
    names = table.text(column)
    table.require([names[0], *[True] * (len(names) - 1)], column, "the first row needs a name.")
    for row in range(1, len(names)):
        names[row] = names[row] if names[row].strip('"-') and names[row] != "-do-" else names[row - 1]
    return names


def groups(names: list[str]) -> dict[str, list[int]]:
    """The rows of each name, under its first spelling. Case and spaces do not tell names apart."""
    spelling: dict[str, str] = {}
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(names):
        rows.setdefault(spelling.setdefault("".join(name.casefold().split()), name), []).append(row)
    return rows


def refuse_other_units(table: Table, *quantities: tuple[str, ...]) -> None:
    """A column such as `Vs (ft/s)` would otherwise be passed over as unknown."""
    for names in quantities:
        if table.find(*names):
            continue
        foreign = {name_key(name) + unit for name in names for unit in _OTHER_UNITS}
        for column in table.columns:
            if name_key(column) in foreign:
                raise table.error(
                    f"This unit is not read. Convert the values and name it {names[0]}.", 0, column
                )


def optional(table: Table, names: tuple[str, ...], low: float, high: float, unit: str = "") -> Floats:
    column = table.find(*names)
    if column is None:
        return np.full(len(table), np.nan)
    return table.numbers(column, low=low, high=high, unit=unit, blank=True)


def velocities(table: Table) -> Floats:
    return optional(table, VS, 30, 5000, "m/s")


def plasticity(table: Table) -> Floats:
    column = table.find(*PLASTICITY)
    if column:
        cells = enumerate(table.text(column))
        table = table.with_cells(column, {r: "0" for r, c in cells if name_key(c) in NON_PLASTIC})
    return optional(table, PLASTICITY, 0, 300, "%")


def unit_weights(table: Table) -> Floats:
    """From unit weights, or else from densities. NaN where there is neither."""
    column = table.find(*UNIT_WEIGHT)
    if column is None:
        return optional(table, DENSITY, 1.02, 3.5, "t/m3") * GRAVITY_M_S2
    weights = table.numbers(column, low=0, high=1000, unit="kN/m3", blank=True)
    check_unit_weights(table, column, weights)
    return weights


def check_unit_weights(table: Table, column: str, weights: Floats) -> None:
    rule = "it must be from 10 to 35 kN/m3. Multiply a density in g/cc or t/m3 by 9.81."
    table.require(~((weights < 10) | (weights > 35)), column, rule)


def curve_names(table: Table, curves: Mapping[str, Curves]) -> list[Curves | str | None]:
    """Each row's own curves, or the name of published ones. No name, "darendeli" and "linear" give None."""
    column = table.find("curve", "curves")
    if column is None:
        return [None] * len(table)
    known: dict[str, Curves | str | None] = dict.fromkeys(map(name_key, (*MISSING, "darendeli", "linear")))
    for name, year in ((SEED_IDRISS, 1970), (VUCETIC_DOBRY, 1991)):
        spellings = (name, name.replace("-", "and"))
        known |= {name_key(f"{spelt}{end}"): name for spelt in spellings for end in ("", year)}
    known |= {name_key(name): curve for name, curve in curves.items()}
    exact = {name.casefold(): curve for name, curve in curves.items()}
    cells = table.text(column)
    if wrong := [cell for cell in cells if name_key(cell) not in known]:
        hint = suggest(wrong[0], [*curves, "darendeli", SEED_IDRISS, VUCETIC_DOBRY])
        hint += "" if curves else " For your own, give a table of curves."
        table.require((name_key(cell) in known for cell in cells), column, f"no curve has that name. {hint}")
    return [exact.get(cell.casefold()) or known[name_key(cell)] for cell in cells]


def curves_of(named: Curves | str | None, plasticity_index: float) -> Curves | None:
    if isinstance(named, str):
        return seed_idriss() if named == SEED_IDRISS else vucetic_dobry(plasticity_index)
    return named
