"""Places on a sphere, and flat maps of the ground about one of them."""

import math

import numpy as np
from numpy.typing import ArrayLike

from microzone.arrays import Floats

RADIUS_KM = 6371.0
KM_PER_DEGREE = RADIUS_KM * np.pi / 180


def offsets_km(lon0: ArrayLike, lat0: ArrayLike, lon: ArrayLike, lat: ArrayLike) -> tuple[Floats, Floats]:
    """East and north of an origin, true in distance and bearing from it. The arguments broadcast.

    >>> np.round(offsets_km(90, 25, 90, 26), 1).tolist()
    [0.0, 111.2]
    """
    turn, here, there = np.radians(np.subtract(lon, lon0)), np.radians(lat0), np.radians(lat)
    level = np.cos(there) * np.cos(turn)
    east = np.cos(there) * np.sin(turn)
    north = np.cos(here) * np.sin(there) - np.sin(here) * level
    sine = np.maximum(np.sqrt(east**2 + north**2), 1e-30)
    scale = RADIUS_KM * np.arctan2(sine, np.sin(here) * np.sin(there) + np.cos(here) * level) / sine
    return east * scale, north * scale


def distance_km(lon0: ArrayLike, lat0: ArrayLike, lon: ArrayLike, lat: ArrayLike) -> Floats:
    return np.hypot(*offsets_km(lon0, lat0, lon, lat))


def unit_vectors(lon: Floats, lat: Floats) -> Floats:
    """From the Earth's centre, by axis, by place."""
    lon, lat = np.radians(lon), np.radians(lat)
    return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def moved(lon0: ArrayLike, lat0: ArrayLike, east_km: ArrayLike, north_km: ArrayLike) -> tuple[Floats, Floats]:
    """The inverse of `offsets_km`."""
    arc, bearing = np.hypot(east_km, north_km) / RADIUS_KM, np.arctan2(east_km, north_km)
    here = np.radians(lat0)
    rise = np.sin(here) * np.cos(arc) + np.cos(here) * np.sin(arc) * np.cos(bearing)
    turn = np.arctan2(np.sin(bearing) * np.sin(arc) * np.cos(here), np.cos(arc) - np.sin(here) * rise)
    return np.add(lon0, np.degrees(turn)), np.degrees(np.arcsin(rise))


def along_and_across(east_km: Floats, north_km: Floats, strike_deg: float) -> tuple[Floats, Floats]:
    """Offsets along a strike and to its right, which is the way that a fault dips."""
    sine, cosine = math.sin(math.radians(strike_deg)), math.cos(math.radians(strike_deg))
    return east_km * sine + north_km * cosine, east_km * cosine - north_km * sine


def densified(lon: Floats, lat: Floats, longest_km: float) -> tuple[Floats, Floats]:
    """The same path, with corners added on the great circles so that no leg is longer than `longest_km`."""
    east, north = offsets_km(lon[:-1], lat[:-1], lon[1:], lat[1:])
    parts = np.ceil(np.hypot(east, north) / longest_km - 1e-9).astype(int)
    leg = np.repeat(np.arange(len(parts)), parts)
    share = (np.arange(len(leg)) - (np.cumsum(parts) - parts)[leg]) / parts[leg]
    new_lon, new_lat = moved(lon[leg], lat[leg], east[leg] * share, north[leg] * share)
    return np.append(new_lon, lon[-1]), np.append(new_lat, lat[-1])


def distance_to_path_km(east_km: Floats, north_km: Floats, x_km: Floats, y_km: Floats) -> Floats:
    """From points to the path with corners `x_km`, `y_km`, on one flat map."""
    least = np.hypot(east_km - x_km[0], north_km - y_km[0]) ** 2
    for x, y, dx, dy in zip(x_km, y_km, np.diff(x_km), np.diff(y_km), strict=False):
        share = np.clip(((east_km - x) * dx + (north_km - y) * dy) / max(dx**2 + dy**2, 1e-12), 0, 1)
        least = np.minimum(least, (east_km - x - share * dx) ** 2 + (north_km - y - share * dy) ** 2)
    return np.sqrt(least)
