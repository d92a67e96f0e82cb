"""The ground: slope, Vs30 with its uncertainty, and the site class."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from microzone.arrays import Floats
from microzone.engine.stage import Computed
from microzone.engine.tiles import Tiles
from microzone.grid.cells import Cells
from microzone.inputs.layers.fields import Link, PointField, chain
from microzone.provenance import GRADES, Provenance
from microzone.results.layer import LayerSpec
from microzone.site.kriging import Kriging, fit_kriging
from microzone.site.vs30 import SITE_CLASSES, site_class
from microzone.stages.layers.fields import credit_sources, link_stage

_SIGMA_LN = {"measured": 0.15, "published": 0.25}  # assumed
_PROXY_SIGMA_LN = 0.35
_MOST_KM2_PER_POINT = 5  # assumed


@dataclass(frozen=True, eq=False)
class KrigedStage:
    kriging: Kriging
    code: int
    has_trend: bool
    layers: tuple[LayerSpec, ...]

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        vs30, sigma = self.kriging.predict(*cells.xy_m, known["vs30"] if self.has_trend else None)
        return Computed({"vs30": vs30, "vs30_source": np.full(len(cells), self.code), "vs30_sigma": sigma})


@dataclass(frozen=True)
class SigmaStage:
    sigmas_ln: tuple[float, ...]  # by link; NaN for one that was kriged, and so has its own
    layers: tuple[LayerSpec]

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        sigma = np.array([np.nan, *self.sigmas_ln])[np.nan_to_num(known["vs30_source"]).astype(int)]
        return Computed({"vs30_sigma": np.where(np.isnan(sigma), known.get("vs30_sigma", np.nan), sigma)})


def vs30_specs(provenance: Provenance) -> tuple[LayerSpec, LayerSpec]:
    meaning = "The stiffness of the top 30 m of ground. Lower is softer, and softer ground shakes more."
    spread = "The standard deviation of ln Vs30. A value of 0.2 is about 20%."
    return (
        LayerSpec("vs30", "Vs30", "m/s", "Ground", "vs30", provenance, meaning, by_ward=True, map_sheet=True),
        LayerSpec("vs30_sigma", "Uncertainty of Vs30", "", "Ground", "value", provenance, spread),
    )


def add_vs30(tiles: Tiles, links: list[Link]) -> list[Kriging]:
    """Returns the kriging of each source that is a set of points."""
    if not links:
        return []
    spec, sigma = vs30_specs(links[0].provenance)
    sigmas_ln: list[float] = []
    krigings = []
    for link, settings in reversed(list(zip(links, chain(tiles.job.study.layers.vs30), strict=True))):
        stage, assumed = link_stage(links, link, spec), _SIGMA_LN.get(link.provenance.grade, _PROXY_SIGMA_LN)
        if isinstance(link.field, PointField):
            x_m, y_m = link.field.points_m.T
            trend = None if stage.is_first else tiles.at(x_m, y_m, ["vs30"])["vs30"]
            krigings.append(fit_kriging(x_m, y_m, link.field.values, trend))
            tiles.apply(KrigedStage(krigings[-1], stage.code, not stage.is_first, (*stage.layers, sigma)))
            assumed = np.nan
        else:
            tiles.apply(stage)
        sigmas_ln.insert(0, assumed if settings.sigma_ln is None else settings.sigma_ln)
    credit_sources(tiles, links, spec)
    if isinstance(links[0].field, PointField):
        _describe_survey(tiles, len(links[0].field.values), links[1:])
    sigma = replace(
        sigma, provenance=tiles.layers["vs30"].spec.provenance, listed=bool(np.isnan(sigmas_ln).any())
    )
    tiles.apply(SigmaStage(tuple(sigmas_ln), (sigma,)))
    return krigings


def _describe_survey(tiles: Tiles, points: int, around: list[Link]) -> None:
    """A few points do not make a measured map: between them it is still the trend, or their mean."""
    job, provenance = tiles.job, tiles.layers["vs30"].spec.provenance
    if around:
        job.credit("vs30", around[0].provenance, around[0].path)
        provenance = replace(provenance, source=f"{provenance.source}; around: {around[0].provenance.source}")
    if (area_km2 := job.city.outline.area / 1e6) > _MOST_KM2_PER_POINT * points:
        provenance = replace(provenance, grade=max(provenance.grade, "proxy", key=GRADES.index))
        job.record.warn(
            f"Vs30 has only {points:,} points for {area_km2:,.0f} km², so the map is graded "
            f"{provenance.grade}. vs30_sigma.tif shows where it is a guess."
        )
    tiles.describe("vs30", provenance=provenance)


@dataclass(frozen=True)
class SiteClassStage:
    layers: tuple[LayerSpec]

    def compute(self, cells: Cells, known: Mapping[str, Floats]) -> Computed:
        return Computed({"site_class": site_class(known["vs30"])})


def add_site_class(tiles: Tiles) -> None:
    if "vs30" in tiles.layers:
        meaning = "The NEHRP class of the ground, from Vs30: A is hard rock and E is soft soil."
        vs30 = tiles.layers["vs30"].spec.provenance
        spec = LayerSpec("site_class", "Site class", "", "Ground", "site_class", vs30, meaning, SITE_CLASSES)
        tiles.apply(SiteClassStage((spec,)))
