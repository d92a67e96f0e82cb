"""One earthquake, and its distances from sites."""

import math
from dataclasses import dataclass, replace

import numpy as np

from microzone.arrays import Floats
from microzone.sources.earth import distance_km
from microzone.sources.geometry import Area, Line, Points
from microzone.sources.patches import Patches
from microzone.sources.recurrence import tabulated
from microzone.sources.ruptures import Shapes, rectangle_distances_km, shapes_of
from microzone.sources.scaling import Scaling, area_km2, usual_scaling
from microzone.sources.source import Geometry, Plane, Source
from microzone.sources.surface import Surface

_BEARINGS = np.radians(np.arange(-87.5, 90, 5))  # half a turn serves, as a rupture is centred along strike
_PATCH_KM = 8


@dataclass(frozen=True, eq=False, kw_only=True)
class Earthquake:
    """Where it happens is one of four things:

    - a `Surface` with an `epicentre`: that rupture, with any `other_planes`;
    - one point: a rupture of unknown strike, with distances averaged over all strikes;
    - a `Line`, an `Area` or a `Surface` alone: the worst case, as near to each site as that allows;
    - nowhere (None): a point at `distance_km` from every site.
    """

    id: str
    name: str
    magnitude: float
    region: str
    place: Geometry | None
    depth_km: float  # of the hypocentre
    rake_deg: float = 90.0
    dip_deg: float = 45.0
    epicentre: tuple[float, float] | None = None
    other_planes: tuple[Surface, ...] = ()  # that break together with `place`
    distance_km: float = math.nan  # hypocentral
    scaling: Scaling = "point"  # sizes a rupture of unknown strike
    citation: str = ""
    assumed: str = ""  # in words, what about it is not published
    rake_assumed: bool = False  # taken from the source zone

    @classmethod
    def at(
        cls,
        magnitude: float,
        lon: float,
        lat: float,
        depth_km: float,
        region: str,
        *,
        rake_deg: float = 90.0,
        dip_deg: float = 45.0,
        strike_deg: float | None = None,
        length_km: float | None = None,
        depths_km: tuple[float, float] | None = None,
        scaling: Scaling | None = None,
    ) -> "Earthquake":
        """With a strike, a rectangle about the hypocentre. What is not given of its length and of its top
        and bottom depths follows from the magnitude."""
        north, east = "S" if lat < 0 else "N", "W" if lon < 0 else "E"
        event = cls(
            id="event",
            name=f"Mw {magnitude:g} at {abs(lat):.2f}°{north} {abs(lon):.2f}°{east}",
            magnitude=magnitude,
            region=region,
            place=Points.single(lon, lat),
            depth_km=depth_km,
            rake_deg=rake_deg,
            dip_deg=dip_deg,
            epicentre=(lon, lat),
            scaling=scaling or usual_scaling(region),
        )
        if strike_deg is None:
            return event
        shape, sine = event._shape(), math.sin(math.radians(dip_deg))
        area = float(area_km2(event.scaling, magnitude, rake_deg))
        if depths_km is None:
            height = min(area / length_km * sine, event._bottom_km) if length_km else shape.width_km[0] * sine
            top = max(min(depth_km - height / 2, event._bottom_km - height), 0)
            depths_km = float(top), float(top + height)
        length_km = length_km or area * sine / (depths_km[1] - depths_km[0])
        return replace(
            event, place=Surface.about((lon, lat, depth_km), strike_deg, dip_deg, length_km, depths_km)
        )

    @classmethod
    def largest_of(cls, source: Source) -> "Earthquake":
        """A source's greatest magnitude, at its shallowest depth and with its likeliest mechanism."""
        plane, place = max(source.planes, key=lambda p: p.weight), source.geometry
        fault = place if isinstance(place, Surface) else None
        return cls(
            id=source.name,
            name=source.name,
            magnitude=source.largest_magnitude,
            region=source.region,
            place=place,
            depth_km=(fault.top_km + fault.bottom_km) / 2 if fault else min(source.depths_km)[0],
            rake_deg=plane.rake_deg,
            dip_deg=fault.dip_deg if fault else plane.dip_deg,
            scaling=source.scaling,
        )

    @property
    def planes(self) -> tuple[Surface, ...]:
        return (self.place, *self.other_planes) if isinstance(self.place, Surface) else ()

    @property
    def top_km(self) -> float:
        return min(plane.top_km for plane in self.planes) if self.planes else float(self._shape().top_km[0])

    def distances_km(self, lon: Floats, lat: Floats) -> dict[str, Floats]:
        """rrup_km, rjb_km, rhyp_km and repi_km."""
        place = self.place
        if isinstance(place, Surface):
            rrup, rjb = np.min([plane.whole_distances_km(lon, lat) for plane in self.planes], axis=0)
            if self.epicentre:
                repi = distance_km(*self.epicentre, lon, lat)
            else:
                repi = np.min([plane.to_contour_km(lon, lat, self.depth_km) for plane in self.planes], axis=0)
        else:
            repi = self._epicentral_km(place, lon, lat)
            rrup, rjb = self._over_strikes(repi)
        return {"rrup_km": rrup, "rjb_km": rjb, "rhyp_km": np.hypot(repi, self.depth_km), "repi_km": repi}

    def equivalent_distance_km(self, lon: Floats, lat: Floats) -> Floats:
        """How far off one point would be that sent each site the energy of the whole rupture: the inverse
        square distance, averaged over its area. A rupture of unknown strike is taken as a level disc."""
        place = self.place
        if isinstance(place, Surface):
            areas = [plane.length_km * plane.width_km for plane in self.planes]
            energy = [_mean_inverse_square(plane, lon, lat) for plane in self.planes]
            return np.average(energy, axis=0, weights=areas) ** -0.5
        repi, depth = self._epicentral_km(place, lon, lat), max(self.depth_km, 1)
        if self.scaling == "point":
            return np.hypot(repi, self.depth_km)
        radius_squared = float(area_km2(self.scaling, self.magnitude, self.rake_deg)) / math.pi
        spread = 2 * depth * np.maximum(repi, 1e-3)
        inner = depth**2 - repi**2
        integral = np.arcsinh((inner + radius_squared) / spread) - np.arcsinh(inner / spread)
        return np.sqrt(radius_squared / integral)

    def _epicentral_km(
        self, place: Points | Line | Area | Patches | None, lon: Floats, lat: Floats
    ) -> Floats:
        if place is None:
            return np.full(len(lon), math.sqrt(self.distance_km**2 - self.depth_km**2))
        return place.nearest_km(lon, lat)

    @property
    def _bottom_km(self) -> float:
        """Crust is assumed to break down to 40 km, or to 20 km below a hypocentre deeper than 20 km."""
        return max(40.0, self.depth_km + 20) if self.scaling == "wells-coppersmith" else self.depth_km + 40

    def _shape(self) -> Shapes:
        source = Source(
            name=self.name,
            region=self.region,
            geometry=Points.single(0, 0),
            recurrence=tabulated([self.magnitude], [1]),
            depths_km=((self.depth_km, 1),),
            bottom_km=self._bottom_km,
            scaling=self.scaling,
        )
        return shapes_of(source, Plane(0, self.dip_deg, self.rake_deg))

    def _over_strikes(self, repi_km: Floats) -> tuple[Floats, Floats]:
        if self.scaling == "point":
            return np.hypot(repi_km, self.depth_km), repi_km
        radii = np.sinh(np.linspace(0, 10.7, 600))
        along, across = np.outer(radii, np.cos(_BEARINGS)), np.outer(radii, np.sin(_BEARINGS))
        rrup, rjb = rectangle_distances_km(self._shape(), along, across)
        return np.interp(repi_km, radii, rrup.mean(axis=1)), np.interp(repi_km, radii, rjb.mean(axis=1))


def _mean_inverse_square(plane: Surface, lon: Floats, lat: Floats) -> Floats:
    counts = (max(4, math.ceil(size_km / _PATCH_KM)) for size_km in (plane.length_km, plane.width_km))
    along, down = np.meshgrid(*((np.arange(count) + 0.5) / count for count in counts))
    patches = np.column_stack(plane.point(along.ravel() * plane.length_km, down.ravel() * plane.width_km))
    x, y = plane.local(lon, lat)
    total = np.zeros(len(x))
    for patch_x, patch_y, depth_km in patches:
        total += 1 / ((x - patch_x) ** 2 + (y - patch_y) ** 2 + depth_km**2)
    return total / len(patches)
