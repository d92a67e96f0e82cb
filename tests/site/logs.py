"""Logs written in a line."""

import numpy as np

from microzone.boreholes.descriptions import soil_kind
from microzone.site.borehole import Borehole


def log_of(bottom_m, soils=("sand",), **columns):
    bottom_m = np.array(bottom_m, float)
    names = "blows", "vs_m_s", "fines_pct", "plasticity_index", "unit_weight_kn_m3"
    arrays = {name: np.full(len(bottom_m), columns.get(name, np.nan), float) for name in names}
    return Borehole(
        "A",
        88.0,
        22.0,
        bottom_m,
        np.array(columns.get("test_depth_m", bottom_m - np.diff(bottom_m, prepend=0) / 2)),
        kinds=tuple(soil_kind(name) for name in np.broadcast_to(soils, bottom_m.shape)),
        curves=(None,) * len(bottom_m),
        **arrays,
    )
