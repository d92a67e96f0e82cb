"""Kriging from the nearest measurements, so that a cell's value does not depend on the tile it falls in.

>>> x_m, y_m = np.array([0.0, 2000.0]), np.zeros(2)
>>> kriging = fit_kriging(x_m, y_m, np.array([200.0, 400.0]))
>>> kriging.predict(np.array([0.0, 1000.0]), y_m)[0].round()
array([200., 283.])
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from microzone.arrays import Floats, Ints, batches
from microzone.errors import InputError
from microzone.site.variogram import Variogram, VariogramFit, fit_variogram

NEIGHBOURS = 16
TREND_BIAS_SIGMA = 0.2  # how far a trend is assumed to be off across a whole city, in ln units
_BATCH = 4096


@dataclass(frozen=True, eq=False)
class Weights:
    """For a batch of places: places x neighbours, and then one value for each place."""

    rows: slice
    index: Ints
    weights: Floats
    explained: Floats  # the share of the variance
    nearest_m: Floats

    @property
    def left_to_mean(self) -> Floats:
        return 1 - self.weights.sum(axis=1)


def kriging_weights(
    points_m: Floats, variogram: Variogram, x_m: Floats, y_m: Floats, *, leave_out: bool = False
) -> Iterator[Weights]:
    """Simple-kriging weights. With `leave_out` the places are the points, and none sees itself."""
    from scipy.spatial import KDTree

    tree = KDTree(points_m)
    count = min(NEIGHBOURS + leave_out, len(points_m))
    for rows in batches(len(x_m), _BATCH):
        apart_m, index = tree.query(np.column_stack([x_m[rows], y_m[rows]]), range(1, count + 1))
        if leave_out:
            own = np.arange(rows.start, rows.stop)[:, None]
            others = np.argsort(index == own, axis=1, kind="stable")[:, :-1]
            apart_m, index = (np.take_along_axis(a, others, 1) for a in (apart_m, index))
        order = index.argsort(axis=1)
        apart_m, index = (np.take_along_axis(a, order, 1) for a in (apart_m, index))
        # Cells in a row mostly share their neighbours with the cell before, and so share its matrix.
        fresh = np.r_[True, (index[1:] != index[:-1]).any(axis=1)]
        east, north = points_m[index[fresh], 0], points_m[index[fresh], 1]
        between = (east[:, :, None] - east[:, None]) ** 2 + (north[:, :, None] - north[:, None]) ** 2
        matrix = variogram.correlation(np.sqrt(between)) + variogram.nugget_share * np.eye(index.shape[1])
        towards = variogram.correlation(apart_m)
        weights = np.einsum("pij,pj->pi", np.linalg.inv(matrix)[fresh.cumsum() - 1], towards)
        explained = (weights * towards).sum(axis=1)
        yield Weights(rows, index, weights, explained, apart_m.min(axis=1, initial=np.inf))


@dataclass(frozen=True, eq=False)
class Residuals:
    """Several fields of residuals at the same points, kriged with the same weights."""

    points_m: Floats  # points x 2
    values: Floats  # points x fields
    fit: VariogramFit

    @classmethod
    def fitted(cls, x_m: Floats, y_m: Floats, values: Floats, mean_sigma: float) -> "Residuals":
        points_m = np.column_stack([x_m, y_m]).astype(float)
        return cls(points_m, values, fit_variogram(points_m, values, mean_sigma))

    def at(self, x_m: Floats, y_m: Floats, *, leave_out: bool = False) -> tuple[Floats, Floats, Floats]:
        """The estimate and its standard deviation (places x fields), and how far the nearest point is."""
        fit = self.fit
        estimate, sigma = np.empty((2, len(x_m), self.values.shape[1]))
        nearest_m = np.empty(len(x_m))
        for batch in kriging_weights(self.points_m, fit.variogram, x_m, y_m, leave_out=leave_out):
            rest = batch.left_to_mean[:, None]
            near = (batch.weights[:, :, None] * self.values[batch.index]).sum(axis=1)
            estimate[batch.rows] = near + rest * fit.mean
            unexplained = 1 - batch.explained[:, None]
            sigma[batch.rows] = np.sqrt(fit.sill * unexplained + rest**2 * fit.mean_variance)
            nearest_m[batch.rows] = batch.nearest_m
        return estimate, sigma, nearest_m


@dataclass(frozen=True, eq=False)
class LeaveOneOut:
    """Each measurement beside its estimate from the others. The variogram and the mean are not refitted."""

    measured: Floats
    predicted: Floats
    sigma_ln: Floats
    trend: Floats  # the trend alone, or the mean of the measurements where there is none

    @property
    def rms_ln(self) -> float:
        return float(np.sqrt(np.mean(np.log(self.measured / self.predicted) ** 2)))

    @property
    def trend_rms_ln(self) -> float:
        return float(np.sqrt(np.mean(np.log(self.measured / self.trend) ** 2)))

    @property
    def share_within_two_sigma(self) -> float:
        return float(np.mean(np.abs(np.log(self.measured / self.predicted)) <= 2 * self.sigma_ln))


@dataclass(frozen=True, eq=False)
class Kriging:
    """A positive quantity, kriged in logs around a trend."""

    residuals: Residuals
    ln_trend: Floats  # at the points
    uses_trend: bool

    @property
    def variogram(self) -> Variogram:
        return self.residuals.fit.variogram

    @property
    def sill(self) -> float:
        return float(self.residuals.fit.sill[0])

    def predict(self, x_m: Floats, y_m: Floats, trend: Floats | None = None) -> tuple[Floats, Floats]:
        """The median, and the standard deviation of its logarithm. Where the trend is NaN, its mean over
        the measurements stands in."""
        estimate, sigma, _ = self.residuals.at(x_m, y_m)
        ln_trend = _ln_filled(trend if self.uses_trend else None, len(x_m), self.ln_trend.mean())
        return np.exp(ln_trend + estimate[:, 0]), sigma[:, 0]

    def leave_one_out(self) -> LeaveOneOut | None:
        """None with fewer than three points, where it would say nothing."""
        if len(self.ln_trend) < 3:
            return None
        estimate, sigma, _ = self.residuals.at(*self.residuals.points_m.T, leave_out=True)
        trend = np.exp(self.ln_trend)
        measured = trend * np.exp(self.residuals.values[:, 0])
        return LeaveOneOut(measured, trend * np.exp(estimate[:, 0]), sigma[:, 0], trend)


def fit_kriging(x_m: Floats, y_m: Floats, values: Floats, trend: Floats | None = None) -> Kriging:
    """`trend` is what was expected at the points before they were measured. It may hold NaN."""
    values = np.asarray(values, float)
    if not (len(values) and np.isfinite([x_m, y_m, values]).all() and (values > 0).all()):
        raise InputError("Kriging needs at least one point, and a place and a value above zero for each.")
    expected = np.empty(0) if trend is None else np.asarray(trend, float)[np.asarray(trend) > 0]
    uses_trend = len(expected) > 0
    ln_trend = _ln_filled(trend, len(values), np.log(expected if uses_trend else values).mean())
    residuals = (np.log(values) - ln_trend)[:, None]
    mean_sigma = TREND_BIAS_SIGMA if uses_trend else np.inf
    return Kriging(Residuals.fitted(x_m, y_m, residuals, mean_sigma), ln_trend, uses_trend)


def _ln_filled(trend: Floats | None, count: int, ln_fill: float) -> Floats:
    filled = np.full(count, ln_fill)
    if trend is None:
        return filled
    trend = np.asarray(trend, float)
    return np.log(trend, out=filled, where=trend > 0)
