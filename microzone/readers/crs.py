"""Coordinate systems, as a file declares them or a study states them."""

from functools import lru_cache
from pathlib import Path

import numpy as np
from pyproj import CRS, Transformer
from pyproj.crs import BoundCRS
from pyproj.crs.coordinate_operation import ToWGS84Transformation
from pyproj.exceptions import CRSError

from microzone.readers.choice import ChoiceError
from microzone.readers.places import Bounds, near_india, place_in_words
from microzone.readers.text import AnyPath

WGS84 = "EPSG:4326"

_IN_INDIA = {
    **{f"EPSG:{32600 + zone}": f"UTM zone {zone}N" for zone in range(42, 48)},
    "EPSG:3857": "Web Mercator",
    "EPSG:7755": "India's Lambert grid",
}
# Everest 1830 as defined in 1962 and 1975, and the shift of Kalianpur 1975 to WGS 84 (EPSG operation 1156).
_EVEREST_AXES_M, _EVEREST_SHIFT_M = (6_377_301.243, 6_377_299.151), (295, 736, 257)
_WGS84_AXIS_M = 6_378_137


@lru_cache(maxsize=64)
def transformer(source: CRS | str | int, target: CRS | str | int) -> Transformer:
    """It takes and gives x before y."""
    return Transformer.from_crs(source, target, always_xy=True)


def choose_crs(
    declared: str | None, stated: str | None, extent: Bounds, file: AnyPath, remedy: str, notes: list[str]
) -> CRS:
    """What the study states wins, so that a wrong label can be mended with no GIS. `extent` is in the file's
    own coordinates."""
    text = stated or declared
    if not text:
        raise _which_crs(
            f"It has no coordinate system (CRS). {remedy}, or state it in the study", extent, file
        )
    try:
        crs = CRS.from_user_input(text).to_2d()
    except CRSError:
        crs = None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        problem = f"The coordinate system (CRS) {text[:60]!r} is not a known one on the Earth."
        raise _which_crs(f"{problem} State its EPSG code in the study", extent, file)
    if crs.is_geographic and (largest := max(map(abs, extent))) > 361:
        problem = (
            f"Its coordinates reach {largest:,.0f}, so they are not the degrees that its coordinate system "
            "(CRS) says. State the true one in the study"
        )
        raise _which_crs(problem, extent, file)
    return _with_datum_shift(crs, extent, Path(file).name, notes)


def in_degrees(extent: Bounds) -> bool:
    west, south, east, north = map(abs, extent)
    return max(west, east) <= 361 and max(south, north) <= 91


def fitting_systems(extent: Bounds) -> dict[str, str]:
    """The usual systems that put these coordinates in or beside India, and where.

    >>> fitting_systems((8938955, 3054923, 8942295, 3056166))
    {'EPSG:3857': 'Web Mercator, which puts it at 26.45°N 80.32°E, about 70 km south-west of Lucknow'}
    """
    x, y = (extent[0] + extent[2]) / 2, (extent[1] + extent[3]) / 2
    found = {}
    for code, name in ({WGS84: "longitude and latitude"} if in_degrees(extent) else _IN_INDIA).items():
        lon, lat = transformer(code, WGS84).transform(x, y)
        if near_india(lon, lat) and not (name.startswith("UTM") and not 0 < x < 1e6):
            found[code] = f"{name}, which puts it at {place_in_words((lon, lat, lon, lat))}"
    return found


def _which_crs(problem: str, extent: Bounds, file: AnyPath) -> ChoiceError:
    fitting = fitting_systems(extent)
    options = [f'crs = "{code}" for {words}' for code, words in fitting.items()]
    if options[1:]:
        advice = ". Choose the one that puts it at your city:" + "".join(f"\n  {each}" for each in options)
    elif options:
        advice = f": {options[0]}."
    else:
        advice = (
            ', as crs = "EPSG:" and its code. No usual system puts it in India, so ask the file\'s maker.'
        )
    return ChoiceError(problem + advice, "crs", fitting, file)


def _with_datum_shift(crs: CRS, extent: Bounds, name: str, notes: list[str]) -> CRS:
    """Knowing no shift from a datum, PROJ silently takes it for WGS 84."""
    if crs.is_bound or not crs.ellipsoid or abs(crs.ellipsoid.semi_major_metre - _WGS84_AXIS_M) < 5:
        return crs
    move = Transformer.from_crs(crs, WGS84, always_xy=True, allow_ballpark=True)
    place = move.transform((extent[0] + extent[2]) / 2, (extent[1] + extent[3]) / 2)
    if not np.isfinite(place).all() or crs.ellipsoid.inverse_flattening == 0:  # a world grid's sphere
        return crs
    used = move if move.operations or move.definition.startswith("proj=") else move.get_last_used_operation()
    if "ballpark" not in used.description.lower():
        return crs
    datum = crs.datum.name if crs.datum else crs.name
    if min(abs(crs.ellipsoid.semi_major_metre - axis) for axis in _EVEREST_AXES_M) < 0.5:
        notes.append(
            f"{name} is on the datum {datum!r} and gives no shift to WGS 84. That of Kalianpur 1975 was "
            "assumed (295, 736 and 257 m). Check the outline against the map."
        )
        shift = ToWGS84Transformation(crs.geodetic_crs, *_EVEREST_SHIFT_M)
        return BoundCRS(crs, WGS84, shift)
    notes.append(
        f"{name} is on the datum {datum!r}, whose shift to WGS 84 is not known here, so it may lie 100 m or "
        "more from its true place. Ask its maker for a copy in WGS 84."
    )
    return crs
