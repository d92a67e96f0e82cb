"""Surface hazard that carries the scatter of the soil's amplification."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from microzone.arrays import Floats, batches
from microzone.engine.stage import Computed
from microzone.engine.tiles import Tiles
from microzone.grid.cells import Cells
from microzone.hazard.convolution import SMALLEST_SIGMA_LN, rate_steps, surface_level
from microzone.hazard.lattice import Lattice
from microzone.results.layer import LayerSpec
from microzone.site.amplification import factors
from microzone.stages.layers.names import amplification_layer, motion_layer, return_period_case
from microzone.stages.rock.prepare import Rock

_AT_ONCE = 8192


@dataclass(frozen=True)
class ConvolutionStage:
    lattice: Lattice
    steps: Floats  # falling yearly rates
    ln_rock: Mapping[str, Floats]  # by measure: by node, by step
    return_periods_yr: tuple[float, ...]
    method: str
    sigma_ln: float
    layers: tuple[LayerSpec, ...]

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        values = {spec.name: np.full(len(cells), np.nan) for spec in self.layers}
        lon, lat = cells.lonlat
        for some in batches(len(cells), _AT_ONCE):
            rock = {
                imt: np.exp(self.lattice.interpolate(logs, lon[some], lat[some]))
                for imt, logs in self.ln_rock.items()
            }
            vs30 = np.broadcast_to(known["vs30"][some, None], rock["PGA"].shape)
            for imt in rock:
                # Where a factor depends on the rock's PGA, that is the PGA of the same return period.
                median = rock[imt] * factors(self.method, imt, vs30, rock[imt], rock["PGA"])
                for years in self.return_periods_yr:
                    case = return_period_case(years)
                    surface = surface_level(1 / years, median, self.steps, self.sigma_ln)
                    values[motion_layer(imt, "surface", case)][some] = surface
                    values[amplification_layer(imt, case)][some] = (
                        surface / known[motion_layer(imt, "rock", case)][some]
                    )
        return Computed(values)


def convolution_stages(tiles: Tiles, rock: Rock) -> list[ConvolutionStage]:
    """If the study asks for convolution: the stage that replaces the multiplied surface layers of the return
    periods. Apply it after the surface stage."""
    study = tiles.job.study
    site, periods = study.site, study.hazard.return_periods_yr
    if site.combine != "convolution" or "vs30" not in tiles.layers:
        return []
    if site.sigma_ln < SMALLEST_SIGMA_LN:
        tiles.job.record.warn(
            f"site.sigma_ln is under {SMALLEST_SIGMA_LN}, which is negligible, so factors were multiplied."
        )
        return []
    steps = rate_steps([1 / years for years in periods], site.sigma_ln)
    how = f" Convolved with a scatter of {site.sigma_ln:g} in ln (Bazzurro & Cornell 2004)."
    layers = []
    for case in map(return_period_case, periods):
        for imt in rock.imts:
            for name in (motion_layer(imt, "surface", case), amplification_layer(imt, case)):
                spec = tiles.layers[name].spec
                source = spec.provenance.source.replace("Rock shaking times amplification. ", "").rstrip(".")
                layers.append(replace(spec, provenance=replace(spec.provenance, source=f"{source}.{how}")))
    ln_rock = {imt: rock.field.ln_levels(imt, steps).astype(np.float32) for imt in rock.imts}
    soil = site.amplification, site.sigma_ln
    return [ConvolutionStage(rock.field.lattice, steps, ln_rock, periods, *soil, tuple(layers))]
