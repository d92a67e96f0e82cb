"""The columns of one table of a log, each read for its role and brought to the product's units."""

import re
from dataclasses import dataclass

import numpy as np

from microzone.arrays import Floats
from microzone.boreholes import counts
from microzone.boreholes.blocks import Roles
from microzone.boreholes.descriptions import soil_kind
from microzone.boreholes.headings import DEPTHS, INCREMENTS, unit_of
from microzone.readers import soil_columns as shared
from microzone.readers.table import Table
from microzone.readers.table.ids import name_key
from microzone.readers.table.numbers import MISSING, plain, reading
from microzone.site.column import GRAVITY_M_S2
from microzone.site.soils import UNKNOWN

_FOOT_M = 0.3048
_LENGTHS = {"m": 1.0, "ft": _FOOT_M, "cm": 0.01, "mm": 0.001}
_SPEEDS = {"m/s": 1.0, "ft/s": _FOOT_M, "km/s": 1000.0}
_WEIGHTS = {"kN/m3": 1.0, "t/m3": GRAVITY_M_S2, "kg/m3": GRAVITY_M_S2 / 1000, "pcf": 0.157087}
_STRESSES = {"kPa": 1.0, "MPa": 1000.0, "kg/cm2": 10 * GRAVITY_M_S2, "t/m2": GRAVITY_M_S2, "psf": 0.04788}

_DRY = re.compile(r"dry|nil|ne|nowater|not(met|encountered|found|struck|observed|reached).*")
_GROUND = re.compile(r"(at)?([en]?gl|groundlevel|surface)")
_HALF_SPACE = re.compile(r"inf(inite|inity)?|∞|halfspace|(bed)?rock")
_LENGTH = re.compile(
    r"([\d.,]+)\s*(m|mtrs?|met(?:er|re)s?|ft|feet|')?\.?\s*(\(?\s*(below|from|[be]\.?g\.?l).*)?", re.I
)
_RANGE = re.compile(r"(.*?[\w'.])\s*(?:-|–|—|to)\s*(\d.*)", re.I)
_DECISIVE = ("spt_n", "n60", "vs_m_s", "water_table_m", *DEPTHS)  # a wrong choice of these is never harmless
_BELOW = re.compile(r"(?:>|below|beyond)\s*([\d.]+)\s*m?|([\d.]+)\s*m?\s*(?:\+|and below|onwards?)", re.I)
_SIDE_BY_SIDE = (
    "If these are logs side by side, give each its own sheet, or put them under one another with a column "
    "borehole."
)


@dataclass(frozen=True, eq=False)
class LogColumns:
    table: Table
    roles: Roles
    length_unit: str = "m"  # of a depth whose heading gives none

    def column(self, role: str) -> str | None:
        """The likeliest column that holds anything. Two that are equally likely and differ are refused."""
        table = self.table
        held = [(rank, table.columns[at]) for rank, at in self.roles.get(role, ()) if self._holds(role, at)]
        if not held:
            return None
        best = [name for rank, name in held if rank == held[0][0]]
        best = [name for name in best if unit_of(name) not in ("ft", "ft/s")] or best
        if role in _DECISIVE and any(table.peek(name) != table.peek(best[0]) for name in best):
            remedy = (
                f'Name the right one in the study, such as columns = {{ {role} = "{best[0]}" }} under '
                "[soil.boreholes]."
            )
            if best[1] == f"{best[0]} (2)":
                remedy = f"{_SIDE_BY_SIDE} Otherwise give the two columns different headings."
            raise table.error(f"Both {best[0]!r} and {best[1]!r} could be {role}, and they differ. {remedy}")
        return table.use(role, best[0], [name for _, name in held])

    def _holds(self, role: str, at: int) -> bool:
        cells = [row[at] for row in self.table.rows if row[at].lower() not in MISSING]
        if role == "spt_n" and len(self.roles[role]) > 1:  # and not the numbers of the tests: SPT-1, SPT-2
            return any(plain(cell)[:1].isdigit() for cell in cells)
        return bool(cells)

    def _blank(self) -> Floats:
        return np.full(len(self.table), np.nan)

    def quantity(
        self, role: str, low: float, high: float, units: dict[str, float], plain_unit: str
    ) -> Floats:
        column = self.column(role)
        if column is None:
            return self._blank()
        unit = unit_of(column) if unit_of(column) in units else plain_unit
        factor, cells = units.get(unit, 1.0), enumerate(self.table.text(column))
        words = {row: "0" for row, cell in cells if name_key(cell) in shared.NON_PLASTIC}
        table = self.table.with_cells(column, words if plain_unit in ("%", "kPa", "°") else {})
        return factor * table.numbers(column, low=low / factor, high=high / factor, unit=unit, blank=True)

    def length(self, role: str, high: float, replaced: dict[int, str] | None = None) -> Floats:
        """In metres. A cell may carry its own unit, and words such as "below ground"."""
        column = self.column(role)
        if column is None:
            return self._blank()
        unit = unit_of(column) if unit_of(column) in _LENGTHS else self.length_unit
        changed, factors = dict(replaced or {}), np.full(len(self.table), _LENGTHS[unit])
        cells = self.table.text(column)
        for row, typed in enumerate(cells):
            cell = changed.get(row, typed)
            if role in DEPTHS and row and _is_below(cell, cells[row - 1]):
                changed[row] = cell = ""
            if cell[-1:].isdigit() or not cell:
                continue
            if _GROUND.fullmatch(key := name_key(cell)) or _HALF_SPACE.fullmatch(key):
                changed[row] = "0" if _GROUND.fullmatch(key) else ""
            elif found := _LENGTH.fullmatch(plain(cell)):
                changed[row] = found[1]
                factors[row] = {"m": 1.0, "": factors[row]}.get((found[2] or "")[:1].lower(), _FOOT_M)
        table = self.table.with_cells(column, changed)
        rule = "a depth is measured down from the ground. Remove the minus sign, or convert levels to depths."
        table.require(
            (not re.match(r"-[\d.,]*[1-9]", plain(cell)) for cell in table.peek(column)), column, rule
        )
        return factors * table.numbers(column, low=0, high=high / _LENGTHS[unit], unit=unit, blank=True)

    def depths(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Top, bottom, the depth of a test, and thickness. A range, as 1.50-1.95, is a top and a bottom."""
        top, bottom = self.length("top_m", 1e6), self.length("bottom_m", 1e6)
        depth = self._blank()
        for role in ("depth_m", "test_depth_m"):
            column = self.column(role)
            cells = enumerate(self.table.text(column) if column else ())
            ranges = {row: found for row, cell in cells if (found := _RANGE.fullmatch(plain(cell)))}
            # The unit is typed once, after the second number.
            units = {
                row: re.sub(r"^[\d.,]+", "", found[2]) if found[1][-1].isdigit() else ""
                for row, found in ranges.items()
            }
            start = self.length(role, 1e6, {row: found[1] + units[row] for row, found in ranges.items()})
            end = self.length(role, 1e6, {row: found[2] for row, found in ranges.items()})
            is_layer = np.isin(np.arange(len(start)), list(ranges)) & np.isnan(bottom)
            top, bottom = np.where(is_layer, start, top), np.where(is_layer, end, bottom)
            if role == "test_depth_m" and np.isnan(bottom).all() and not np.isnan(start).all():
                bottom = depth  # beside the depths of tests, a plain depth is where a stratum ends
            depth = np.where(is_layer | np.isnan(start), depth, (start + end) / 2)
        return top, bottom, depth, self.length("thickness_m", 1e6)

    def blows(self) -> tuple[Floats, Floats]:
        """N, and the hammer's energy where it is given."""
        table, energy = self.table, self.quantity("energy_pct", 20, 100, {}, "%")
        column, drive = self.column("spt_n"), [table.columns[at] for _, at in self.roles.get(INCREMENTS, ())]
        if not (column or drive) and (column := self.column("n60")):
            energy = np.full(len(table), 60.0)
        blows = counts.blow_counts(table, column) if column else self._blank()
        for part, name in enumerate(drive, 1):
            table.use(f"increment {part}", name)
        return counts.with_increments(table, drive, blows) if drive else blows, energy

    def velocities(self) -> Floats:
        if column := self.column("vs_m_s"):
            at, first = self.table.columns.index(column), self.table.rows[0]
            if (
                not any(first[:at])
                and first[at + 1 :]
                and all(cell[:1].isalpha() for cell in first[at : at + 2])
            ):
                raise self.table.error(f"This row holds names, not velocities. {_SIDE_BY_SIDE}", 0, column)
        return self.quantity("vs_m_s", 15, 5000, _SPEEDS, "m/s")

    def descriptions(self) -> list[str]:
        """Each row's words, with its symbol in brackets; "" where it has neither, or a ditto."""
        table = self.table
        words, symbols = (self._soil_texts(role) for role in ("soil", "symbol"))
        if not (words or symbols):
            for column in table.unread:  # its heading says nothing, but its cells do
                cells = [cell for cell in table.peek(column) if cell]
                if 2 * sum(soil_kind(cell) != UNKNOWN for cell in cells) > len(cells):
                    words = [table.text(table.use("soil", column) or column)]
                    break
        found = []
        for row in range(len(table)):
            said, symbol = (_best_description([cells[row] for cells in each]) for each in (words, symbols))
            found.append(f"{said} ({symbol})" if said and symbol and symbol not in said else said or symbol)
        return found

    def _soil_texts(self, role: str) -> list[list[str]]:
        found: list[list[str]] = []
        for rank, at in self.roles.get(role, ()):
            cells = {row[at] for row in self.table.rows}
            if any(soil_kind(cell) != UNKNOWN for cell in cells) or (
                rank <= 1 and role == "soil" and _has_words(cells)
            ):
                self.table.use(f"{role} {len(found) + 1}" if found else role, self.table.columns[at])
                found.append(self.table.text(self.table.columns[at]))
        return found

    def fines_pct(self, descriptions: list[str]) -> Floats:
        if not (column := self.column("fines_pct")):
            silt, clay = (self.quantity(role, 0, 100, {}, "%") for role in ("silt_pct", "clay_pct"))
            return np.minimum(silt + np.nan_to_num(clay), 100)
        fines = self.quantity("fines_pct", 0, 100, {}, "%")
        if np.fmax.reduce(fines) <= 1:
            fractions = (fines > 0) & (fines < 1) & [soil_kind(text).fines_pct > 5 for text in descriptions]
            self.table.require(~fractions, column, "fines must be in per cent. Multiply the column by 100.")
        return fines

    def plasticity(self) -> Floats:
        index = self.quantity("plasticity_index", 0, 300, {}, "%")
        if not ("liquid_limit" in self.roles and "plastic_limit" in self.roles and np.isnan(index).any()):
            return index
        liquid, plastic = (self.quantity(role, 0, 600, {}, "%") for role in ("liquid_limit", "plastic_limit"))
        from_limits = np.where((plastic == 0) | (liquid == 0), 0, np.maximum(liquid - plastic, 0))
        return np.where(np.isnan(index), from_limits, index)

    def unit_weights(self) -> Floats:
        column = self.column("unit_weight_kn_m3")
        if column is None:
            return self.quantity("density_t_m3", 10, 35, _WEIGHTS, "t/m3")
        weights = self.quantity("unit_weight_kn_m3", 0, 1e5, _WEIGHTS, "kN/m3")
        shared.check_unit_weights(self.table, column, weights)
        return weights

    def strengths(self) -> tuple[Floats, Floats]:
        """Cohesion and the angle of friction. Laboratories give cohesion in three units, so it needs one."""
        stated = [
            c for c in self.roles.get("strength_kpa", ()) if unit_of(self.table.columns[c[1]]) in _STRESSES
        ]
        cohesion = LogColumns(self.table, {"strength_kpa": stated}).quantity(
            "strength_kpa", 0, 5000, _STRESSES, "kPa"
        )
        if not stated and any(rank == 0 for rank, _ in self.roles.get("strength_kpa", ())):
            self.table.assumed(
                "the strength is estimated",
                "Put its unit in its heading, such as (kPa).",
                "cohesion|strength|^su$",
            )
            return cohesion, self._blank()
        return cohesion, self.quantity("friction_deg", 0, 55, {}, "°")

    def water_depths(self) -> Floats:
        """Infinite where the borehole stayed dry."""
        column = self.column("water_table_m")
        if column is None:
            return self._blank()
        dry = [bool(_DRY.fullmatch(name_key(cell))) for cell in self.table.text(column)]
        return np.where(
            dry, np.inf, self.length("water_table_m", 150, dict.fromkeys(np.flatnonzero(dry).tolist(), ""))
        )


def _is_below(cell: str, above: str) -> bool:
    """Whether a depth stands for all the ground under the row above, as a half-space does.

    >>> _is_below(">20", "8-20"), _is_below("20+", "20.0"), _is_below(">25", "8-20")
    (True, True, False)
    """
    found, depths = _BELOW.fullmatch(cell), re.findall(r"[\d.]+", above)
    return bool(found and depths and reading(found[1] or found[2], ".") == reading(depths[-1], "."))


def _has_words(cells: set[str]) -> bool:
    return any(re.search(r"[^\W\d]{2}", cell) and cell.lower() not in MISSING for cell in cells)


def _best_description(cells: list[str]) -> str:
    said = [
        c
        for c in cells
        if c.lower() not in MISSING and name_key(c) not in ("do", "ditto", '"', ",,", "same", "sameasabove")
    ]
    return next((cell for cell in said if soil_kind(cell) != UNKNOWN), said[0] if said else "")
