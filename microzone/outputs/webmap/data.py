"""A result as the JSON values that the page reads."""

import math
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from microzone.grid.cells import Grid
from microzone.outputs.symbols import LANDMARKS, vector_style
from microzone.outputs.tables import table_of
from microzone.outputs.texts import (
    GRADE_MEANINGS,
    NO_VALUE,
    column_texts,
    input_table,
    is_number,
    sentence_case,
    ward_columns,
    ward_table,
    without_folders,
)
from microzone.outputs.webmap.cells import pack_cells, shown_step
from microzone.outputs.webmap.landmarks import landmark_data
from microzone.results.result import MapResult, RockCurves
from microzone.version import __version__

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

MOST_FEATURES = 20_000
_MOST_CURVES = 300
_CROWDED = 200  # an overlay with more features than this starts switched off


def map_data(result: MapResult) -> dict[str, Any]:
    record, step = result.record, shown_step(result)
    size_m = result.grid.cell_size_m
    coarse = ""
    if step > 1:
        coarse = (
            f"The web map shows one {size_m:g} m cell in every {size_m * step:g} m, to stay small enough for "
            "a browser. The GeoTIFFs hold every cell."
        )
        record.warn(coarse)
    overlays = list(_overlays(result, size_m * step))
    return {
        "name": result.name,
        "subtitle": result.subtitle,
        "caution": f"{result.caution} {coarse}".strip(),
        "headlines": [asdict(headline) for headline in result.headlines],
        "findings": list(result.findings),
        "warnings": [without_folders(warning) for warning in record.warnings],
        "limits": list(record.limits),
        "inputs": input_table(result).rows,
        "grades": GRADE_MEANINGS,
        "version": __version__,
        "bounds": _bounds(result.grid),
        "focus": result.focus_m and _corners(result.grid, result.focus_m),
        "first": result.key_layers[0],
        "themes": [asdict(theme) for theme in result.themes],
        "wards": _wards(result, size_m * step),
        "overlays": overlays,
        "landmarks": landmark_data(result),
        "spectra": [asdict(spectra) for spectra in record.code_spectra],
        "curves": record.curves and _curves(record.curves),
        **pack_cells(result),
    }


def outline_data(wards: "GeoDataFrame", grid: Grid) -> dict[str, Any]:
    """What a page can show of a city before it has a result."""
    outlines = wards.geometry.simplify(grid.cell_size_m / 2).to_crs(4326).boundary
    return {"bounds": _bounds(grid), "wards": [line for shape in outlines for line in _lines(shape)]}


def ward_outlines(wards: "GeoDataFrame", grid: Grid) -> dict[str, Any]:
    """Each ward apart, for a page that marks some of them."""
    outlines = wards.geometry.simplify(grid.cell_size_m / 10).to_crs(4326).boundary
    named = zip(wards["ward"], wards["name"], outlines, strict=True)
    return {"bounds": _bounds(grid), "wards": [[str(w), str(name), _lines(s)] for w, name, s in named]}


def country_data(districts: "GeoDataFrame") -> dict[str, Any]:
    """Districts in degrees, each with its `state`, for a page on which an epicentre is to be chosen."""
    outlines = shapely.boundary(shapely.simplify(np.asarray(districts.geometry.values), 0.02))
    states = [
        [str(state), _lat_lon(shapely.multipoints(shapely.centroid(own.geometry.values)).centroid)[0]]
        for state, own in districts.groupby("state")
        if len(own) > 5
    ]
    return {"wards": [line for shape in outlines for line in _lines(shape)], "states": states}


def _bounds(grid: Grid) -> list[list[float]]:
    west, south, east, north = grid.lonlat_bounds
    return [[south, west], [north, east]]


def _corners(grid: Grid, bounds_m: tuple[float, float, float, float]) -> list[list[float]]:
    lon, lat = grid.to_lonlat(*np.reshape(bounds_m, (2, 2)).T)
    return np.column_stack([lat, lon]).round(4).tolist()


def _overlays(result: MapResult, cell_size_m: float) -> Iterator[dict[str, Any]]:
    for name, features in result.record.vectors.items():
        if name in ("zones", *LANDMARKS) or not len(features):  # those are drawn already
            continue
        if len(features) > MOST_FEATURES:
            result.record.warn(
                f"The web map shows the first {MOST_FEATURES:,} of {len(features):,} "
                f"{name.replace('_', ' ')}. The GeoPackage holds them all."
            )
        whole, style = _overlay(name, features[:MOST_FEATURES], cell_size_m), vector_style(name)
        if style.best and len(features) > style.best:
            best, others = whole["features"][: style.best], whole["features"][style.best :]
            yield whole | {"title": style.best_title, "features": best, "shown": True}
            whole |= {"name": f"other_{name}", "title": f"Other {style.title.lower()}"}
            whole |= {"features": others, "shown": False}
        yield whole


def _wards(result: MapResult, cell_size_m: float) -> dict[str, Any]:
    wards, table = result.wards, ward_table(result)
    columns = dict(zip(ward_columns(result), zip(*table.rows, strict=True), strict=True))
    sorted_by = dict(columns)
    if "hazard_zone" in columns:  # shown by name, and sorted by number
        sorted_by["hazard_zone"] = tuple(wards["hazard_zone"])
    outlines = wards.geometry.boundary.simplify(cell_size_m / 10, preserve_topology=False)
    return {
        "symbol": asdict(vector_style("wards").symbol),
        "word": result.area_word,
        "title": result.area_word.capitalize(),
        "ids": [str(ward) for ward in wards["ward"]],
        "names": [str(name) for name in wards["name"]],
        "localities": [
            text.split("; ") if text else [] for text in wards.get("localities", [""] * len(wards))
        ],
        "advice": _advice(wards),
        "rings": [_lines(shape) for shape in outlines.to_crs(4326)],
        "anchors": _lat_lon(wards.geometry.representative_point().to_crs(4326).values),
        "columns": [
            {
                "key": key,
                "heading": heading,
                "texts": column_texts(columns[key]),
                "numbers": [_finite(v) for v in values] if any(map(is_number, values)) else None,
            }
            for heading, (key, values) in zip(table.columns, sorted_by.items(), strict=True)
        ],
    }


def _advice(wards: "GeoDataFrame") -> list[str] | None:
    if "next_step" not in wards:
        return None
    return [
        step
        and f"What raises this ward's index most: {driver.lower() or 'nothing'}. Next step: {step.lower()}."
        for driver, step in zip(wards["main_driver"], wards["next_step"], strict=True)
    ]


def _finite(value: Any) -> float | None:
    return float(f"{value:.9g}") if is_number(value) and math.isfinite(value) else None


def _overlay(name: str, features: "GeoDataFrame", cell_size_m: float) -> dict[str, Any]:
    """Points, lines and outlines, each with its symbol and what is said of it."""
    features = features[~(features.geometry.isna() | features.geometry.is_empty)]
    style = vector_style(name, features)
    kinds = list(style.by_value)
    table = table_of(features.drop(columns=["lon", "lat"], errors="ignore"))
    texts = {key: column_texts([row[place] for row in table.rows]) for place, key in enumerate(table.columns)}
    names = texts.pop("name", [NO_VALUE] * len(features))
    details = {key: column for key, column in texts.items() if key != style.column}
    shapes = np.asarray(features.geometry.to_crs(4326).values)
    dimensions = shapely.get_dimensions(shapes)
    shapes = np.where(dimensions == 2, shapely.boundary(shapes), shapes)
    shapes = shapely.simplify(shapes, cell_size_m / 10 / 111_000)
    points = _lat_lon(shapely.centroid(shapes))
    places = [
        kinds.index(kind) if kind in kinds else len(kinds)
        for kind in texts.get(style.column, [""] * len(features))
    ]
    symbols = [*style.by_value.values(), style.symbol]
    labels = [[style.label(kind, is_point) for is_point in (False, True)] for kind in (*kinds, None)]
    return {
        "name": name,
        "title": style.title,
        "shown": len(features) <= _CROWDED and name not in ("facilities", "survey_sites"),
        "kinds": [{"labels": pair, **asdict(symbol)} for pair, symbol in zip(labels, symbols, strict=True)],
        "headings": [sentence_case(key) for key in details],
        "features": [
            [
                places[row],
                _lines(shapes[row]) if dimensions[row] else points[row],
                names[row],
                *(column[row] for column in details.values()),
            ]
            for row in range(len(features))
        ],
    }


def _lat_lon(shapes: Any) -> list[list[float]]:
    return shapely.get_coordinates(shapes)[:, ::-1].round(6).tolist()


def _lines(shape: shapely.Geometry) -> list[list[list[float]]]:
    return [_lat_lon(part) for part in shapely.get_parts(shape)]


def _curves(curves: RockCurves) -> dict[str, Any]:
    kept = slice(None, None, math.ceil(len(curves.lon) / _MOST_CURVES))

    def short(values: Any) -> list[float]:
        return [float(f"{value:.3g}") for value in np.nan_to_num(values)]

    return {
        "points": np.column_stack([curves.lat, curves.lon])[kept].round(5).tolist(),
        "measures": [
            {
                "name": imt,
                "levels": short(levels),
                "rates": [short(r) for r in curves.annual_rates[imt][kept]],
            }
            for imt, levels in curves.levels_g.items()
        ],
    }
