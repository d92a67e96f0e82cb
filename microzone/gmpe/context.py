"""An earthquake and its sites, as the equations see them."""

import numpy as np
from numpy.typing import ArrayLike

from microzone.arrays import Bools, Floats

DISTANCES = {
    "rrup_km": "distance to the rupture",
    "rjb_km": "distance to the rupture's surface projection",
    "rhyp_km": "hypocentral distance",
    "repi_km": "epicentral distance",
}


class Context:
    """Numbers or arrays that broadcast together. Give what the model `needs`; the rest may be left out.

    Args:
        magnitude: On the model's own scale, which is Mw for most.
        rrup_km: The shortest distance to the rupture.
        rjb_km: The shortest distance to the ground above the rupture (the Joyner-Boore distance).
        rhyp_km: The distance to the hypocentre.
        repi_km: The distance to the epicentre.
        depth_km: The depth of the hypocentre.
        ztor_km: The depth of the rupture's top edge.
        rake_deg: The direction of slip: 90 is reverse, -90 normal and 0 strike-slip. Left out, it is unknown.
        dip_deg: The rupture's angle below the horizontal.
        vs30: The site's Vs30, in m/s.
        z2p5_km: The depth at which Vs reaches 2.5 km/s. Left out, it is the usual one for the Vs30.
        z1p0_km: The same for 1 km/s.
        vs30_measured: False if the Vs30 is inferred, which raises the sigma of some models.
        rx_km: The distance on the map from the line of the rupture's top edge, positive towards the dip.
        ry0_km: The distance along the strike from the rupture's nearer end.
        width_km: The rupture's width, down its dip.

    >>> Context(magnitude=[[5], [6]], rjb_km=[10, 20, 50]).shape
    (2, 3)
    """

    def __init__(
        self,
        *,
        magnitude: ArrayLike,
        rrup_km: ArrayLike = np.nan,
        rjb_km: ArrayLike = np.nan,
        rhyp_km: ArrayLike = np.nan,
        repi_km: ArrayLike = np.nan,
        depth_km: ArrayLike = np.nan,
        ztor_km: ArrayLike = np.nan,
        rake_deg: ArrayLike = np.nan,
        dip_deg: ArrayLike = np.nan,
        vs30: ArrayLike = 760.0,
        z2p5_km: ArrayLike = np.nan,
        z1p0_km: ArrayLike = np.nan,
        vs30_measured: ArrayLike = True,
        rx_km: ArrayLike = np.nan,
        ry0_km: ArrayLike = np.nan,
        width_km: ArrayLike = np.nan,
    ) -> None:
        self.magnitude = _floats(magnitude)
        self.rrup_km = _floats(rrup_km)
        self.rjb_km = _floats(rjb_km)
        self.rhyp_km = _floats(rhyp_km)
        self.repi_km = _floats(repi_km)
        self.depth_km = _floats(depth_km)
        self.ztor_km = _floats(ztor_km)
        rake = _floats(rake_deg)
        self.rake_deg: Floats = np.where(rake > 180, rake - 360, rake)
        self.dip_deg = _floats(dip_deg)
        self.vs30 = _floats(vs30)
        self.z2p5_km = _floats(z2p5_km)
        self.z1p0_km = _floats(z1p0_km)
        self.vs30_measured = _floats(vs30_measured)
        self.rx_km = _floats(rx_km)
        self.ry0_km = _floats(ry0_km)
        self.width_km = _floats(width_km)

    @classmethod
    def point_source(
        cls, magnitude: ArrayLike, repi_km: ArrayLike, depth_km: ArrayLike, **others: ArrayLike
    ) -> "Context":
        """Every distance of a rupture that has no size.

        >>> float(Context.point_source(6, 40, 30).rrup_km)
        50.0
        """
        slant = np.hypot(repi_km, depth_km)
        distances = {"repi_km": repi_km, "rjb_km": repi_km, "rhyp_km": slant, "rrup_km": slant}
        source = {"magnitude": magnitude, "depth_km": depth_km, "ztor_km": depth_km, "dip_deg": 90.0}
        return cls(**(distances | source | others))

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast(*vars(self).values()).shape

    def __getitem__(self, name: str) -> Floats:
        return vars(self)[name]

    def has(self, name: str) -> bool:
        value = self[name]
        return value.ndim > 0 or not np.isnan(value)

    def replace(self, **changes: ArrayLike) -> "Context":
        return Context(**(vars(self) | changes))

    def select(self, chosen: Bools) -> "Context":
        """The cases where `chosen` is true, as flat arrays."""
        fields = vars(self).items()
        return Context(**{k: np.broadcast_to(v, chosen.shape)[chosen] if v.ndim else v for k, v in fields})

    @property
    def reverse(self) -> Bools:
        """Reverse faulting, where strike-slip is a rake within 30 degrees of horizontal."""
        return (self.rake_deg > 30) & (self.rake_deg < 150)

    @property
    def normal(self) -> Bools:
        return (self.rake_deg > -150) & (self.rake_deg < -30)


def _floats(value: ArrayLike) -> Floats:
    return np.asarray(value, dtype=float)
