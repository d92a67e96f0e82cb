"""Says where coordinates lie, and why they are not where they should be."""

import numpy as np

from microzone.arrays import Floats
from microzone.errors import InputError
from microzone.readers.text import AnyPath

Bounds = tuple[float, float, float, float]  # west, south, east, north, in degrees

INDIA_BOUNDS: Bounds = (68.0, 6.5, 97.5, 37.2)
_SOUTH_ASIA: Bounds = (60.0, 0.0, 100.0, 40.0)
_NEAR_KM = 600
_DIRECTIONS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
# Longitude and latitude to a tenth of a degree, after GeoNames. They serve only to name a place in words.
_CITIES = {
    "Agartala": (91.3, 23.8),
    "Ahmedabad": (72.6, 23.0),
    "Aizawl": (92.7, 23.7),
    "Bengaluru": (77.6, 13.0),
    "Bhopal": (77.4, 23.3),
    "Bhubaneswar": (85.8, 20.3),
    "Bhuj": (69.7, 23.3),
    "Chandigarh": (76.8, 30.7),
    "Chennai": (80.3, 13.1),
    "Coimbatore": (77.0, 11.0),
    "Dehradun": (78.0, 30.3),
    "Delhi": (77.2, 28.7),
    "Dibrugarh": (94.9, 27.5),
    "Gangtok": (88.6, 27.3),
    "Guwahati": (91.7, 26.2),
    "Hyderabad": (78.5, 17.4),
    "Imphal": (93.9, 24.8),
    "Jaipur": (75.8, 26.9),
    "Jodhpur": (73.0, 26.3),
    "Kathmandu": (85.3, 27.7),
    "Kolkata": (88.4, 22.6),
    "Lucknow": (80.9, 26.8),
    "Mumbai": (72.9, 19.1),
    "Nagpur": (79.1, 21.1),
    "Panaji": (73.8, 15.5),
    "Patna": (85.1, 25.6),
    "Port Blair": (92.7, 11.7),
    "Pune": (73.9, 18.5),
    "Raipur": (81.6, 21.2),
    "Ranchi": (85.3, 23.3),
    "Srinagar": (74.8, 34.1),
    "Thiruvananthapuram": (76.9, 8.5),
    "Varanasi": (83.0, 25.3),
    "Visakhapatnam": (83.2, 17.7),
}


def _overlap(one: Bounds, other: Bounds) -> bool:
    return one[0] <= other[2] and other[0] <= one[2] and one[1] <= other[3] and other[1] <= one[3]


def _swapped(bounds: Bounds) -> Bounds:
    return bounds[1], bounds[0], bounds[3], bounds[2]


def _describe(bounds: Bounds) -> str:
    west, south, east, north = bounds
    return f"longitude {west:.2f} to {east:.2f}, latitude {south:.2f} to {north:.2f}"


def bounds_of(lon: Floats, lat: Floats) -> Bounds:
    return float(np.nanmin(lon)), float(np.nanmin(lat)), float(np.nanmax(lon)), float(np.nanmax(lat))


def in_south_asia(bounds: Bounds) -> bool:
    return _overlap(bounds, _SOUTH_ASIA)


def near_india(lon: float, lat: float) -> bool:
    """Within reach of one of the cities, which leaves out the open sea and Tibet."""
    return any(np.hypot(lon - x, lat - y) < 3.6 for x, y in _CITIES.values())


def place_in_words(bounds: Bounds) -> str:
    """
    >>> place_in_words((92.78, 24.81, 92.82, 24.83))
    '24.82°N 92.80°E, 4 km by 2 km, about 110 km west of Imphal'
    >>> place_in_words((156.0, 27.0, 156.0, 27.0))
    '27.00°N 156.00°E, far from India'
    """
    west, south, east, north = bounds
    lon, lat = (west + east) / 2, (south + north) / 2
    km_east, km_north = 111.2 * np.cos(np.radians(lat)), 111.2
    words = [f"{abs(lat):.2f}°{'NS'[int(lat < 0)]} {abs(lon):.2f}°{'EW'[int(lon < 0)]}"]
    if max(size_km := ((east - west) * km_east, (north - south) * km_north)) >= 1:
        words.append("{:,.0f} km by {:,.0f} km".format(*size_km))
    apart = {name: ((lon - x) * km_east, (lat - y) * km_north) for name, (x, y) in _CITIES.items()}
    name = min(apart, key=lambda name: np.hypot(*apart[name]))
    if (km := np.hypot(*apart[name])) > _NEAR_KM:
        words += [] if in_south_asia(bounds) else ["far from India"]
    elif km < 20:
        words.append(f"at {name}")
    else:
        direction = _DIRECTIONS[round(np.degrees(np.arctan2(*apart[name])) / 45) % 8]
        words.append(f"about {round(km, -1):.0f} km {direction} of {name}")
    return ", ".join(words)


def looks_swapped(lon: Floats, lat: Floats) -> np.ndarray:
    """Points that lie in the Arctic, and would lie in South Asia the other way round."""
    west, south, east, north = _SOUTH_ASIA
    return (lat > west + 7) & (lat < east) & (lon > south + 5) & (lon < north)


def check_meets(layer: Bounds, city: Bounds, file: AnyPath, within_deg: float = 0) -> None:
    """Refuses a layer that lies wholly outside the city's bounds, by more than `within_deg`."""
    west, south, east, north = city
    if _overlap(layer, (west - within_deg, south - within_deg, east + within_deg, north + within_deg)):
        return
    remedy = (
        "It would fit with longitude and latitude swapped: swap them."
        if _overlap(_swapped(layer), city)
        else "Check that it is the right file, and that its coordinate system is the one it declares."
    )
    raise InputError(
        f"The layer misses the city: it covers {_describe(layer)}, and the city {_describe(city)}. {remedy}",
        file=file,
    )
