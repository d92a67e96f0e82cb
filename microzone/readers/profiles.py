"""Tables of layers from the surface down: one column, the columns of soil units, a section; and curves."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from microzone.arrays import Floats
from microzone.errors import suggest
from microzone.readers import soil_columns as shared
from microzone.readers.soil_columns import THICKNESS, UNIT_WEIGHT, VS, OwnedTable
from microzone.readers.table import Table, read_table
from microzone.readers.text import AnyPath
from microzone.results.reading import Reading
from microzone.site.borehole import REFERENCE_VS_M_S
from microzone.site.column import MAX_LAYERS, Column
from microzone.site.curves import Curves
from microzone.site.published_curves import VUCETIC_DOBRY
from microzone.site.section import CrossSection, Station
from microzone.site.strength import Strengths

_DAMPING = ("damping", "damping_pct", "damping_ratio", "initial_damping")
_STRENGTH = (
    "strength_kpa",
    "su_kpa",
    "cu_kpa",
    "cohesion_kpa",
    "c_kpa",
    "undrained_strength_kpa",
    "shear_strength_kpa",
)
_FRICTION = ("friction_deg", "friction_angle", "friction_angle_deg", "phi", "phi_deg")
_LEAST_GREATEST_DAMPING = 0.005  # of a curve that softens; any less is a fraction typed as a percentage
_EXPECTED = (*THICKNESS, *VS)


@dataclass(frozen=True, eq=False)
class Profile:
    column: Column
    plasticity_index: Floats  # NaN where none is given
    linear: np.ndarray  # the layers that are marked as never softening
    water_table_m: float  # NaN if none is given
    strengths: Strengths
    notes: list[str]
    reading: Reading

    @property
    def describes_softening(self) -> bool:
        return any(self.column.curves) or not np.isnan(self.plasticity_index[:-1]).all()

    def softening(self, with_strength: bool = True) -> tuple[Column, list[str]]:
        """Cut thin, with Darendeli's curves for soil that has none; and what was assumed for them."""
        bare = ~self.linear & [curves is None for curves in self.column.curves]
        bare[-1] = False
        guessed = bare & np.isnan(self.plasticity_index) & (self.column.vs_m_s < REFERENCE_VS_M_S)
        plasticity = np.where(guessed, 0, np.where(bare, self.plasticity_index, np.nan))
        notes = []
        if guessed.any():
            notes.append(
                f"Layers with no curve or plasticity_index ({guessed.sum()} of them) take the modulus and "
                "damping of Darendeli's curves for sand."
            )
        if np.isnan(self.water_table_m) and (
            not np.isnan(plasticity).all()
            or (with_strength and any(own and own.is_published for own in self.column.curves))
        ):
            notes.append("The profile has no water_table_m, so the water is taken to be at the surface.")
        # A layer with curves keeps them; its plasticity only tells clay from sand, for its strength.
        plasticity = np.where(
            [curves is None for curves in self.column.curves], plasticity, self.plasticity_index
        )
        water_m = float(np.nan_to_num(self.water_table_m))
        return self.column.split(plasticity, water_m, self.strengths if with_strength else None), notes


def read_profile(path: AnyPath, curves: Mapping[str, Curves] | None = None) -> Profile:
    """The last row is the half-space."""
    table = read_table(path, expect=_EXPECTED)
    thickness, vs, weight, damping = _layers(table)
    table.require(
        [*(thickness[:-1] > 0), True],
        table.column(*THICKNESS),
        "only the last row, the half-space, may have no thickness.",
    )
    names = table.text("curve") if table.find("curve") else [""] * len(table)
    plasticity = shared.plasticity(table)
    plasticity[np.isnan(plasticity) & [name.casefold() == "darendeli" for name in names]] = 0
    named = shared.curve_names(table, curves or {})
    for row in np.flatnonzero(np.isnan(plasticity) & [each == VUCETIC_DOBRY for each in named])[:1]:
        raise table.error("The curves of Vucetic and Dobry need the layer's plasticity_index. Add it.", row)
    column = Column.of(
        thickness, vs, weight, damping, tuple(map(shared.curves_of, named, plasticity.tolist()))
    )
    strengths = Strengths(
        shared.optional(table, _STRENGTH, 0, 5000, "kPa"),
        shared.optional(table, _FRICTION, 0, 55, "°"),
        shared.optional(table, ("spt_n",), 0, 1000),
    )
    water_m = shared.optional(table, shared.WATER, 0, 1000, "m")
    if thickness[-1] > 0:
        table.notes.append(
            f"{table.path.name}: the last row is the half-space, so its thickness is not used."
        )
    linear = np.array([name.casefold() == "linear" for name in names])
    like = "water|gw|plast|^pi|curve|soil|strength|cohes|frict|spt"
    remedy = "Those that are read are headed curve, plasticity_index, water_table_m and strength_kpa."
    table.assumed("what a layer does not state is assumed", remedy, like)
    depth_m = float(thickness[:-1].sum())
    reading = table.reading("profile", total=depth_m, total_unit="m above the half-space")
    return Profile(
        column, plasticity, linear, float(np.fmin.reduce(water_m)), strengths, table.notes, reading
    )


def read_section(path: AnyPath, notes: list[str], readings: list[Reading] | None = None) -> CrossSection:
    """A profile at each `distance_m`. Each ends in the same rock."""
    table = read_table(path, expect=(*_EXPECTED, "distance_m"))
    column = table.column("distance_m", "distance", "x_m", "chainage_m")
    names = shared.carried_down(table, column)
    filled = table.with_cells(column, {r: names[r] for r, c in enumerate(table.text(column)) if not c})
    distance_m = filled.numbers(column, low=-1e6, high=1e6, unit="m")
    owned = OwnedTable.of(table, [f"station at {distance:g} m" for distance in distance_m])
    stations, rock = [], None
    for distance in np.unique(distance_m):
        rows = owned.take(distance_m == distance)
        thickness, *properties = _layers(rows)
        rock = rock or (float(properties[0][-1]), float(properties[1][-1]))
        if (properties[0][-1], properties[1][-1]) != rock:
            raise rows.error(
                f"Each station's last row is the rock, which must be the same throughout: {rock[0]:g} m/s "
                f"and {rock[1]:g} kN/m3. Add that row.",
                len(rows) - 1,
            )
        stations.append(Station(float(distance), thickness[:-1], np.array(properties)[:, :-1]))
    if rock is None or len(stations) < 2 or not any(station.thickness_m.any() for station in stations):
        raise table.error("A section needs profiles at two or more distances, and soil in at least one.")
    notes.extend(table.notes)
    if readings is not None:
        readings.append(table.reading("section", total=len(stations), total_unit="stations"))
    return CrossSection(tuple(stations), *rock, layers_match=True)


def _layers(table: Table) -> tuple[Floats, Floats, Floats, Floats]:
    if len(table) > MAX_LAYERS:
        raise table.error(f"There are {len(table):,} layers; the limit is {MAX_LAYERS:,}. Join thin ones.")
    shared.refuse_other_units(table, THICKNESS, VS, shared.DENSITY)
    column = table.column(*THICKNESS)
    if re.match("inf|∞|half|rock|bedrock", table.text(column)[-1], re.I):
        table = table.with_cells(column, {len(table) - 1: ""})
    thickness = table.numbers(column, low=0, high=20_000, unit="m", blank=True)
    table.require([*~np.isnan(thickness[:-1]), True], column, "each layer above the half-space needs one.")
    vs, weight = shared.velocities(table), shared.unit_weights(table)
    table.require(~np.isnan(vs), table.column(*VS), "each layer needs a velocity.")
    table.require(~np.isnan(weight), table.column(*UNIT_WEIGHT, *shared.DENSITY), "each layer needs one.")
    return np.nan_to_num(thickness), vs, weight, _damping(table, table.column(*_DAMPING), blank=False)


def _damping(table: Table, column: str, *, blank: bool) -> Floats:
    in_pct = np.array([cell.endswith("%") for cell in table.text(column)]) | bool(
        re.search("%|pct", column, re.I)
    )
    damping = table.numbers(column, low=0, high=100, unit="%", blank=blank) / np.where(in_pct, 100, 1)
    table.require(~(damping >= 0.5), column, "damping must be under 0.5. Write 5% as 0.05.")
    return damping


def read_curves(path: AnyPath, readings: list[Reading] | None = None) -> dict[str, Curves]:
    """`curve`, `strain_pct`, then `g_gmax` and `damping_pct`; or a `quantity` and its `value`."""
    plain = read_table(path, expect=("curve", "strain_pct"))
    names = shared.carried_down(plain, plain.column("curve"))
    table = OwnedTable.of(plain, [f"curve {name}" for name in names])
    strain_pct = table.numbers(table.column("strain_pct"), low=1e-8, high=100, unit="%")
    if table.find("quantity"):
        modulus_column = damping_column = table.column("value")
        is_modulus = np.array(table.choices("quantity", ("g_gmax", "damping_pct"))) == "g_gmax"
        values = table.numbers("value", low=0, high=49.9)
        g_gmax, damping = np.where(is_modulus, values, np.nan), np.where(is_modulus, np.nan, values / 100)
    else:
        modulus_column, damping_column = table.column("g_gmax"), table.column("damping_pct", "damping")
        g_gmax = table.numbers(modulus_column, blank=True)
        damping = _damping(table, damping_column, blank=True)
    table.require(~((g_gmax <= 0) | (g_gmax > 1)), modulus_column, "G/Gmax must be above 0 and at most 1.")

    curves = {}
    for name, rows in shared.groups(names).items():
        strains, tabled = np.unique(strain_pct[rows]), []
        for values, column, what in (
            (g_gmax, modulus_column, "G/Gmax"),
            (damping, damping_column, "damping"),
        ):
            given = sorted((row for row in rows if not np.isnan(values[row])), key=strain_pct.__getitem__)
            if not given:
                raise table.error(f"The curve has no {what}. Add it.", rows[0], column)
            for repeat in np.flatnonzero(np.diff(strain_pct[given]) == 0):
                raise table.error(f"This strain has a {what} already. Keep one.", given[repeat + 1])
            tabled.append(np.interp(np.log(strains), np.log(strain_pct[given]), values[given]))
        if len(strains) < 2:
            others = [other for other in dict.fromkeys(names) if other != name]
            hint = f" {suggest(name, others)}" if others else ""
            raise table.error(f"The curve has only one strain. Add more, or mend its name.{hint}", rows[0])
        if tabled[0].min() < 0.8 and 0 < tabled[1].max() < _LEAST_GREATEST_DAMPING:
            raise table.error(
                f"The damping is at most {100 * tabled[1].max():g}%, far too little for soil that softens. "
                "It must be in per cent: if these are fractions, multiply them by 100.",
                rows[0],
                damping_column,
            )
        curves[name] = Curves(strains, tabled[0], tabled[1])
    if readings is not None:
        readings.append(plain.reading("curves", total=len(curves), total_unit="curves"))
    return curves
