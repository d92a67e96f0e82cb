"""Wards that cannot be where their file says: a stray corner or feature, or far from the city they extend."""

import numpy as np
import shapely

from microzone.folders import LAYERS
from microzone.grid.repair import stray_vertex
from microzone.readers.crs import WGS84
from microzone.readers.places import Bounds, bounds_of, place_in_words
from microzone.readers.table import Table
from microzone.readers.vector import Vector, read_rows_or_shapes
from microzone.sources.earth import KM_PER_DEGREE, distance_km
from microzone.study.layers import Wards

# How many times the width of the rest, and how many km, a corner may lie apart from it. Both are assumed.
_ODD, _IMPOSSIBLE = (2, 2), (10, 10)
_SAME_CITY_KM = 50


def _beyond(limit: tuple[float, float], apart_deg: float, width_deg: float) -> bool:
    return apart_deg > limit[0] * width_deg and apart_deg * KM_PER_DEGREE > limit[1]


def check_strays(wards: Vector) -> None:
    """One mistyped digit makes a ward a hundred kilometres long, or moves it as far."""
    shapes, table = wards.to(WGS84), wards.table
    west, south, east, north = shapely.bounds(shapes).T
    for row in np.flatnonzero(np.hypot(east - west, north - south) * KM_PER_DEGREE > _ODD[1]).tolist():
        lon, lat, apart, width = stray_vertex(shapes[row])
        if _beyond(_ODD, apart, width):
            id_column = table.ledger.roles["id"].column
            ward = f"ward {table.peek(id_column)[row]}" if id_column else "this ward"
            message = (
                f"A vertex of {ward}, at longitude {lon:.4f}, latitude {lat:.4f}, lies about "
                f"{apart * KM_PER_DEGREE:,.0f} km from all its others. Move or delete that stray vertex."
            )
            if _beyond(_IMPOSSIBLE, apart, width):
                raise table.error(message, int(row))
            table.notes.append(f"{table.path.name}, feature {table.row_numbers[row]}: {message}")
    if len(shapes) > 2:
        middles = np.column_stack([west + east, south + north]) / 2
        row = int(np.hypot(*(middles - np.median(middles, axis=0)).T).argmax())
        rest = shapely.box(*shapely.total_bounds(np.delete(shapes, row)))
        if _beyond((1, 20), apart := rest.distance(shapes[row]), rest.length / 2):
            table.notes.append(
                f"{table.path.name}: feature {table.row_numbers[row]} lies about "
                f"{apart * KM_PER_DEGREE:,.0f} km from all the other wards. If it is a stray, delete it."
            )


def check_near(table: Table, bounds: Bounds, parent: Wards) -> None:
    """A bundled city's data are surely its own. Another study may be a template for many towns."""
    while parent.otherwise:
        parent = parent.otherwise
    if not (parent.use and parent.path and parent.path.exists()):
        return
    file = read_rows_or_shapes(parent.path, ["polygon"], ["area_km2"], parent.sheet, parent.layer, parent.crs)
    theirs = file.lonlat_bounds if isinstance(file, Vector) else bounds_of(*file.lonlat())
    (lon, lat), (their_lon, their_lat) = shapely.shortest_line(_frame(bounds), _frame(theirs)).coords
    if (km := float(distance_km(lon, lat, their_lon, their_lat))) > _SAME_CITY_KM:
        message = (
            f"These wards lie {km:,.0f} km from those of the study that this one extends "
            f"({place_in_words(theirs)}), whose soil, housing or seismic zone they would inherit. "
            "For another city, remove extends."
        )
        if parent.path.is_relative_to(LAYERS):
            raise table.error(message)
        table.notes.append(f"{table.path.name}: {message}")


def _frame(bounds: Bounds) -> shapely.Geometry:
    return shapely.multipoints([bounds[:2], bounds[2:]]).envelope
