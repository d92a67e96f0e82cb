"""Vs30 from logs: that of each soil unit, then boreholes kriged around whatever was mapped before."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from microzone.arrays import Floats
from microzone.engine.stage import Computed
from microzone.engine.tiles import Tiles
from microzone.grid.cells import Cells
from microzone.inputs.layers.fields import AreaField
from microzone.inputs.soil.logs import BoreholeSurvey, SoilInputs, UnitMap
from microzone.provenance import derived
from microzone.results.layer import LayerSpec
from microzone.results.numbers import listing
from microzone.site.borehole import vs30_m_s
from microzone.site.kriging import Kriging, fit_kriging
from microzone.stages.layers.fields import add_field
from microzone.stages.layers.ground import vs30_specs

UNIT = "soil_unit"
_UNIT_SIGMA_LN = 0.25  # assumed


def by_unit(values: Floats, codes: Floats) -> Floats:
    """Each cell's row of `values`; NaN for a cell in no unit."""
    return np.concatenate([np.full((1, *values.shape[1:]), np.nan), values])[np.nan_to_num(codes).astype(int)]


def units_at(tiles: Tiles, units: UnitMap, points_m: Floats) -> Floats:
    """A point near a border belongs to the polygon that holds it, which its cell may not."""
    field = units.link.field
    if not (isinstance(field, AreaField) and field.areas.polygons is not None):
        return tiles.at(points_m[:, 0], points_m[:, 1], [UNIT])[UNIT]
    codes = np.full(len(points_m), np.nan)
    point, polygon = shapely.STRtree(field.areas.polygons).query(shapely.points(points_m), "intersects")
    codes[point] = field.values[polygon]
    return codes


@dataclass(frozen=True, eq=False)
class UnitVs30Stage:
    vs30_m_s: Floats  # by unit
    has_prior: bool
    layers: tuple[LayerSpec, LayerSpec]

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        own = by_unit(self.vs30_m_s, known[UNIT])
        return Computed(
            {
                name: np.where(np.isnan(own), known[name] if self.has_prior else np.nan, value)
                for name, value in (("vs30", own), ("vs30_sigma", _UNIT_SIGMA_LN))
            }
        )


@dataclass(frozen=True, eq=False)
class BoreholeVs30Stage:
    kriging: Kriging
    layers: tuple[LayerSpec, LayerSpec]

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        vs30, sigma = self.kriging.predict(*cells.xy_m, known["vs30"] if self.kriging.uses_trend else None)
        return Computed({"vs30": vs30, "vs30_sigma": sigma})


def add_soil_vs30(tiles: Tiles, soil: SoilInputs) -> Kriging | None:
    """Returns the kriging of the boreholes, if there are any."""
    survey, units, of_unit = soil.survey, soil.units, None
    measured = np.array([vs30_m_s(log, soil.rules) for log in (survey.logs if survey else ())])
    if units:
        vs30 = _add_units(tiles, soil, units, measured)
        of_unit = by_unit(vs30, units_at(tiles, units, survey.points_m)) if survey else None
    kriging = _add_boreholes(tiles, soil, survey, measured, of_unit) if survey else None
    if (soil.units or soil.survey) and "vs30_source" in tiles.layers:
        tiles.describe("vs30_source", listed=False)  # it now tells only where the trend came from
    return kriging


def _add_units(tiles: Tiles, soil: SoilInputs, units: UnitMap, measured: Floats) -> Floats:
    """Returns each unit's Vs30."""
    names, provenance = dict(enumerate(units.names, 1)), units.link.provenance
    spec = LayerSpec(UNIT, "Soil unit", "", "Ground", "category", provenance, "The kind of ground.", names)
    add_field(tiles, [units.link], spec)
    if units.logs:
        vs30 = np.array([vs30_m_s(log, soil.rules) for log in units.logs])
    else:
        assert soil.survey
        codes = units_at(tiles, units, soil.survey.points_m)
        vs30 = np.exp([np.log(measured[codes == c]).mean() if c in codes else np.nan for c in names])
        if bare := [name for name, value in zip(units.names, vs30, strict=True) if np.isnan(value)]:
            tiles.job.record.warn(
                f"No borehole lies in the soil unit {listing(bare)}, so the unit does not guide its Vs30. "
                "Add typical logs under [soil.units]."
            )
    specs = vs30_specs(derived(f"The soil units' logs. {provenance.source}", provenance))
    tiles.apply(UnitVs30Stage(vs30, "vs30" in tiles.layers, specs))
    return vs30


def _add_boreholes(
    tiles: Tiles, soil: SoilInputs, survey: BoreholeSurvey, measured: Floats, of_unit: Floats | None
) -> Kriging:
    prior, reach_m = tiles.layers.get("vs30"), soil.settings.reach_m
    x_m, y_m = survey.points_m.T
    trend = tiles.at(x_m, y_m, ["vs30"])["vs30"] if prior else None
    if trend is not None and of_unit is not None:
        trend = np.where(np.isnan(of_unit), trend, of_unit)
    kriging = fit_kriging(x_m, y_m, measured, trend)
    far = sum(tiles.gather(partial(count_far, survey.points_m, reach_m)))
    tiles.flag(far, f"are over {reach_m:,g} m from any borehole, so the boreholes say little of their soil")
    source = f"Kriged from {len(measured):,} boreholes. {survey.provenance.source}"
    parents = [survey.provenance]
    if prior and far > tiles.cell_count / 2:
        source = f"{source}; away from them: {prior.spec.provenance.source}"
        parents = [*parents, prior.spec.provenance]
    tiles.apply(BoreholeVs30Stage(kriging, vs30_specs(derived(source, *parents))))
    return kriging


def count_far(points_m: Floats, reach_m: float, cells: Cells, known: Mapping[str, Floats]) -> int:
    from scipy.spatial import KDTree

    return int((KDTree(points_m).query(np.column_stack(cells.xy_m))[0] > reach_m).sum())
