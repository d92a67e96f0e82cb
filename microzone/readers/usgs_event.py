"""One earthquake from a USGS GeoJSON file: an event's detail, a feed of one event, or a ShakeMap rupture."""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np

from microzone.errors import InputError
from microzone.readers.text import read_text
from microzone.sources.earth import KM_PER_DEGREE

_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_RAKES_DEG = {"RS": 90.0, "NM": -90.0, "SS": 0.0}


def read_usgs_event(path: Path, notes: list[str]) -> dict[str, Any]:
    """The keys of a study's `[[earthquakes]]`."""
    text = read_text(path)
    try:
        data = json.loads(text)
        features = data.get("features", [data])
        if "mag" in data.get("metadata", {}):
            event = _from_shakemap(data["metadata"], features, notes)
        elif len(features) != 1:
            raise InputError(
                f"It holds {len(features)} earthquakes, and one is needed. Save that one.", file=path
            )
        else:
            event = _from_feature(features[0], notes)
    except InputError:
        raise
    except (ValueError, KeyError, IndexError, TypeError, AttributeError, RecursionError):
        raise InputError(
            "It is not a USGS earthquake in GeoJSON, with a magnitude, a place and a depth. Save the event's "
            "GeoJSON again, or give --magnitude, --lon, --lat and --depth.",
            file=path,
        ) from None
    if event["depth_km"] < 0:
        notes.append(f"The depth is {event['depth_km']:g} km, above sea level; 0 km was used.")
        event["depth_km"] = 0.0
    return event | {"id": str(event["id"] or path.stem)[:80], "source": "US Geological Survey"}


def _from_feature(feature: dict[str, Any], notes: list[str]) -> dict[str, Any]:
    about, (lon, lat, depth_km) = feature["properties"], map(float, feature["geometry"]["coordinates"])
    event = {
        "id": feature.get("id"),
        "magnitude": float(about["mag"]),
        "lon": lon,
        "lat": lat,
        "depth_km": depth_km,
    }
    event["name"] = str(about.get("title") or about.get("place") or "")[:200]
    if not str(scale := about.get("magType") or "mw").casefold().startswith("mw"):
        notes.append(f"The magnitude is {scale} {about['mag']}, and is used as if it were Mw.")
    for product in ("moment-tensor", "focal-mechanism"):
        solutions = (about.get("products") or {}).get(product) or [{}]
        # Either nodal plane may be the fault, so only the style of faulting is taken.
        if (rake := solutions[0].get("properties", {}).get("nodal-plane-1-rake")) is not None:
            return event | {"rake_deg": (float(rake) + 180) % 360 - 180}
    return event


def _from_shakemap(about: dict[str, Any], features: list[Any], notes: list[str]) -> dict[str, Any]:
    event: dict[str, Any] = {
        "id": about.get("id"),
        "name": f"Mw {about['mag']}, {about.get('locstring', '')}".strip(", ")[:200],
    }
    event |= {key: float(about[name]) for key, name in (("magnitude", "mag"), ("lon", "lon"), ("lat", "lat"))}
    event["depth_km"] = float(about["depth"])
    if rake := about.get("rake"):  # zero stands for unknown
        event["rake_deg"] = float(rake)
    elif about.get("mech") in _RAKES_DEG:
        event["rake_deg"] = _RAKES_DEG[about["mech"]]
    planes = [_plane(np.array(ring, float)) for feature in features for ring in _rings(feature["geometry"])]
    if not planes:
        return event
    top_km, bottom_km = min(p["top_km"] for p in planes), max(p["bottom_km"] for p in planes)
    depth_km = min(max(event["depth_km"], top_km), bottom_km)
    if depth_km != event["depth_km"]:
        notes.append(
            f"The hypocentre was moved from {event['depth_km']:g} to {depth_km:g} km, to lie on the rupture."
        )
    # The largest plane gives the dip that the ground-motion models see.
    first, *others = sorted(planes, key=_area_km2, reverse=True)
    assumed = "one dip for each plane" if others else "one dip for the whole rupture"
    return event | first | {"other_planes": others, "depth_km": depth_km, "assumed": assumed}


def _rings(geometry: dict[str, Any]) -> list[Any]:
    """In a ShakeMap rupture every ring is a plane: none is a hole."""
    if geometry["type"] == "MultiPolygon":
        return [ring for polygon in geometry["coordinates"] for ring in polygon]
    return geometry["coordinates"] if geometry["type"] == "Polygon" else []


def _area_km2(plane: dict[str, Any]) -> float:
    lon, lat = np.array(plane["trace"]).T
    length_km = np.hypot(np.diff(lon) * np.cos(np.radians(lat[1:])), np.diff(lat)).sum() * KM_PER_DEGREE
    return length_km * (plane["bottom_km"] - plane["top_km"]) / math.sin(math.radians(plane["dip_deg"] or 90))


def _plane(ring: np.ndarray) -> dict[str, Any]:
    """ShakeMap lists the top edge, then the bottom edge backwards, then the first point again. Other
    programs start the ring anywhere, so the top edge is the shallowest run of half its points."""
    corners = ring[:-1] if (ring[0] == ring[-1]).all() else ring
    turns = (np.split(np.roll(corners, -start, axis=0), 2) for start in range(len(corners)))
    top, bottom = min(turns, key=lambda edges: edges[0][:, 2].sum())
    east, north, down_km = bottom.mean(axis=0) - top.mean(axis=0)
    squeeze = math.cos(math.radians(top[:, 1].mean()))
    along = (top[-1, :2] - top[0, :2]) * (squeeze, 1)
    side = np.array([along[1], -along[0]]) / np.hypot(*along)
    across_km = float(side @ (east * squeeze, north)) * KM_PER_DEGREE
    bearing_deg = math.degrees(math.atan2(*(side * math.copysign(1, across_km))))
    return {
        "trace": top[:, :2].tolist(),
        "top_km": float(top[:, 2].mean()),
        "bottom_km": float(bottom[:, 2].mean()),
        "dip_deg": round(math.degrees(math.atan2(down_km, abs(across_km))), 2),
        "dip_direction": _COMPASS[round(bearing_deg / 45) % 8],
    }
