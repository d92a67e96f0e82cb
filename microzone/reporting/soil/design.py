"""The surface spectrum of each ground zone, beside that of IS 1893:2016 for its type of soil."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from microzone.arrays import Floats
from microzone.engine.tiles import Tiles
from microzone.grid.cells import Cells
from microzone.hazard import is1893
from microzone.imt import period_s
from microzone.results.content import Chart, ResultTable, Section, Series
from microzone.results.numbers import listing, percent, significant
from microzone.results.result import CodeSpectra
from microzone.stages.layers.names import motion_layer

_SHARES_OF_Z = {475: (0.5, "Z/2"), 500: (0.5, "Z/2"), 2475: (1.0, "Z"), 2500: (1.0, "Z")}  # by return period
_HEADINGS = (
    "case",
    "ground_zone",
    "soil_type",
    "area_km2",
    "period_s",
    "mean_g",
    "highest_g",
    "is1893_g",
    "share_of_area_over_code",
)


@dataclass(frozen=True, eq=False)
class _Level:
    """One return period."""

    title: str
    layers: list[str]  # by period
    share_of_z: float
    code_name: str
    code_g: Floats  # soil type x period; NaN if the study has no seismic zone


def describe_design_spectra(tiles: Tiles, imts: Sequence[str], cases: Iterable[str]) -> None:
    if not {"ground_zone", "site_class"} <= tiles.layers.keys():
        return
    record, zone = tiles.job.record, tiles.job.study.seismic_zone
    imts = sorted((imt for imt in imts if imt != "PGV"), key=period_s)
    periods_s = np.array([period_s(imt) for imt in imts])
    levels = [level for case in cases if (level := _level(tiles, imts, periods_s, case))]
    labels = tiles.layers["ground_zone"].spec.categories or {}
    cell_km2 = (tiles.job.city.grid.cell_size_m / 1000) ** 2
    rows: list[list[str | float]] = []
    brief, charts = [], []
    for level in levels:
        parts = np.array(tiles.gather(partial(_by_zone_and_soil, level.layers, level.code_g, max(labels))))
        (cells, total_g, over), highest_g = parts[:, :3].sum(axis=0), parts[:, 3].max(axis=0)
        for code, soil in np.argwhere(cells[..., 0]).tolist():
            at, name = (code, soil), labels[code + 1]
            mean_g, share = total_g[at] / cells[at], over[at] / cells[at] if zone else np.nan * periods_s
            numbers = cells[at] * cell_km2, periods_s, mean_g, highest_g[at], level.code_g[soil], share
            lead = [level.title, name, is1893.SOIL_NAMES[soil]]
            rows += [[*lead, *row] for row in significant(np.column_stack(numbers), 4).tolist()]
            beyond = [f"{imt} ({percent(x)})" for imt, x in zip(imts, share, strict=True) if x > 0]
            brief.append([*lead, f"{numbers[0][0]:,.2f}", listing(beyond, 20) if beyond else "at no period"])
            if level is levels[0] and soil == cells[code, :, 0].argmax():
                series = [
                    Series(periods_s, mean_g, "Mean", colour=0),
                    Series(periods_s, mean_g, "", "points", colour=0),
                ]
                series.append(Series(periods_s, highest_g[at], "Highest cell", "points", colour=1))
                if zone:
                    fine_s = np.linspace(0, max(periods_s[-1], 1), 201)
                    code_g = level.share_of_z * is1893.spectrum_g(fine_s, zone, is1893.SOILS[soil])
                    series.append(Series(fine_s, code_g, level.code_name, "dashed", colour=-1))
                title = f"Ground zone: {name}. Soil type {lead[2]}, {level.title}"
                charts.append(Chart(title, "Period (s)", "Spectral acceleration (g)", series))
    if not rows:
        return
    top_g = max((np.nanmax(series.y) for chart in charts for series in chart.series), default=0)
    charts = [replace(chart, y_limits=(0, 1.05 * float(top_g))) for chart in charts]  # one scale for all
    record.tables["design_spectra"] = ResultTable(_HEADINGS, rows)
    words = (
        f"These are the 5%-damped spectra at the surface, at the mapped periods: {listing(imts, 20)}. "
        "Nothing is known between them; add periods to hazard.imts for a fuller spectrum. "
        "Each chart shows a ground zone's most common type of soil, and design_spectra.csv has every type. "
        "The code classifies soil by its SPT blow count. Here site class E is taken as soft, class D as "
        "medium, and stiffer ground as rock."
    )
    if not zone:
        words += " Set seismic_zone in the study to compare them with IS 1893."
        record.sections.append(Section("Spectra at the surface", [words, *charts]))
        return
    custom = (
        "The code gives its levels no return period. By convention Z/2 is compared with 475 years, and Z "
        "with 2,475 years. A spectrum below the code's is no reason to design for less than the code."
    )
    headings = "Case", "Ground zone", "Soil type", "Area (km²)", "Exceeds the code at (share of the area)"
    table = ResultTable(
        headings, brief, f"Where the surface spectrum exceeds that of IS 1893:2016, zone {zone}"
    )
    record.sections.append(Section("Spectra at the surface, beside IS 1893", [words, custom, table, *charts]))
    soils = [is1893.SOIL_NAMES[soil] for soil in is1893.SOIL_OF_SITE_CLASS]
    record.code_spectra = [
        CodeSpectra(
            f"{level.title}, beside {level.code_name}",
            periods_s.tolist(),
            level.layers,
            soils,
            level.code_g[list(is1893.SOIL_OF_SITE_CLASS)].round(4).tolist(),
        )
        for level in levels
    ]


def _level(tiles: Tiles, imts: Sequence[str], periods_s: Floats, case: str) -> _Level | None:
    """None for shaking that has no counterpart in the code."""
    layers, zone = [motion_layer(imt, "surface", case) for imt in imts], tiles.job.study.seismic_zone
    if not set(layers) <= tiles.layers.keys():
        return None
    shaking = tiles.layers[layers[0]].spec.case
    if (years := round(shaking.return_period_yr or 0)) not in _SHARES_OF_Z:
        return None
    share, symbol = _SHARES_OF_Z[years]
    code_g = [
        is1893.spectrum_g(periods_s, zone, soil) if zone else np.nan * periods_s for soil in is1893.SOILS
    ]
    return _Level(shaking.title, layers, share, f"IS 1893, zone {zone} ({symbol})", share * np.array(code_g))


def _by_zone_and_soil(
    layers: Sequence[str], code_g: Floats, zones: int, cells: Cells, known: Mapping[str, Floats]
) -> Floats:
    """The count, the sum, the count over the code, and the highest; each as zone x soil type x period."""
    values_g = np.column_stack([known[name] for name in layers]).astype(float)
    has = np.isfinite(values_g.sum(axis=1) + known["ground_zone"] + known["site_class"])
    soils = np.array(is1893.SOIL_OF_SITE_CLASS)[known["site_class"][has].astype(int) - 1]
    groups, values_g = (known["ground_zone"][has].astype(int) - 1) * len(code_g) + soils, values_g[has]
    found = np.zeros((4, zones * len(code_g), len(layers)))
    for group in np.unique(groups):
        own_g = values_g[groups == group]
        found[0, group] = len(own_g)
        over = own_g > code_g[group % len(code_g)]
        found[1:, group] = own_g.sum(axis=0), over.sum(axis=0), own_g.max(axis=0)
    return found.reshape(4, zones, len(code_g), len(layers))
