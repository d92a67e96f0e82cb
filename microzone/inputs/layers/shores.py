"""Vs30 for land that a coarse raster takes for water."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from microzone.arrays import Floats
from microzone.grid.cells import Cells, Grid
from microzone.readers.raster import Raster

_STEP_M = 500.0


@dataclass(frozen=True)
class SoftestNearby:
    """The least value in the smallest square round each cell that has one. Banks and shores are seldom
    stiffer than the land behind them. The squares are fixed on the ground, whatever the tiles. They grow
    by 500 m, or by a cell if that is larger."""

    raster: Raster
    within_m: float

    def on(self, cells: Cells) -> Floats:
        step_m = max(_STEP_M, cells.grid.cell_size_m)
        steps = max(round(self.within_m / step_m), 1)
        core = Grid.covering(cells.grid.bounds, cells.grid.epsg, step_m)
        lattice = core.part((slice(-steps, core.rows + steps), slice(-steps, core.cols + steps)))
        values = _least_around(self.raster.values(lattice))
        for _ in range(steps - 1):
            values = np.where(np.isnan(values), _least_around(values), values)
        return values[lattice.row_col(*cells.xy_m)]


def _least_around(values: Floats) -> Floats:
    squares = sliding_window_view(np.pad(values, 1, constant_values=np.nan), (3, 3))
    return np.fmin.reduce(squares, axis=(2, 3))
