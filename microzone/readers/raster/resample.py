"""Pixels onto cells. Positions are in pixels from the window's corner: `u` across and `v` down."""

import numpy as np

from microzone.arrays import Floats


class _Edges:
    """Straight edges, cut at every pixel boundary that they cross."""

    def __init__(self, u0: Floats, v0: Floats, u1: Floats, v1: Floats) -> None:
        cuts = [np.zeros((1, *u0.shape)), np.ones((1, *u0.shape))]
        for start, end in ((u0, u1), (v0, v1)):
            span = end - start
            lines = np.ceil(np.minimum(start, end)) + np.arange(np.ceil(np.abs(span).max()))[:, None, None]
            cuts.append(np.divide(lines - start, span, np.zeros(lines.shape), where=span != 0))
        along = np.sort(np.clip(np.concatenate(cuts), 0, 1), axis=0)  # pieces x rows x columns
        middle = (along[1:] + along[:-1]) / 2
        u = u0 + middle * (u1 - u0)
        self.row = (v0 + middle * (v1 - v0)).astype(int)
        self.col = u.astype(int)
        self.across = u - self.col
        self.dv = np.diff(along, axis=0) * (v1 - v0)

    def integral(self, pixels: Floats, before: Floats) -> Floats:
        at = self.row * pixels.shape[1] + self.col
        return ((before.take(at) + self.across * pixels.take(at)) * self.dv).sum(axis=0)


class Footprints:
    """The cells as quadrilaterals on the pixels, given by their corners.

    By Green's theorem the sum inside a cell is the integral, round its edge, of each pixel row's running sum.
    That is exact, and neighbours share an edge, so what one loses the other gains.

    >>> v, u = np.mgrid[0:2, 0:3] * 1.0
    >>> Footprints(u * 0.75 + 0.5, v).sums(np.array([[4.0, 8.0, 0.0], [0.0, 0.0, 0.0]])).tolist()
    [[4.0, 6.0]]
    """

    def __init__(self, u: Floats, v: Floats) -> None:
        self._down = _Edges(u[:-1], v[:-1], u[1:], v[1:])
        self._across = _Edges(u[:, :-1], v[:, :-1], u[:, 1:], v[:, 1:])
        turn = (u[0, 1] - u[0, 0]) * (v[1, 0] - v[0, 0]) - (u[1, 0] - u[0, 0]) * (v[0, 1] - v[0, 0])
        self._sign = np.sign(turn)  # negative for a raster stored from the south up
        # Half the cross product of the diagonals
        falling, rising = (
            [at[1:, 1:] - at[:-1, :-1] for at in (u, v)],
            [at[:-1, 1:] - at[1:, :-1] for at in (u, v)],
        )
        self._areas = np.abs(falling[0] * rising[1] - falling[1] * rising[0]) / 2

    def sums(self, pixels: np.ndarray) -> Floats:
        """Each cell's sum of the pixels, each weighted by the part of it that is in the cell."""
        pixels = np.asarray(pixels, float)
        running = np.cumsum(pixels, axis=1)
        before = running - pixels
        down, across = self._down.integral(pixels, before), self._across.integral(pixels, before)
        sums = self._sign * (np.diff(down, axis=1) - np.diff(across, axis=0))
        rounding = 1e-13 * np.abs(running).max() * len(self._down.dv)
        return np.where(np.abs(sums) > rounding, sums, 0.0)

    def counts(self, pixels: Floats) -> Floats:
        known = ~np.isnan(pixels)
        return np.where(self.sums(known) > 0, self.sums(np.where(known, pixels, 0)), np.nan)

    def means(self, pixels: Floats) -> Floats:
        """A cell has a value if any real part of it has."""
        known = ~np.isnan(pixels)
        if known.all():
            return self.sums(pixels) / self._areas
        cover = self.sums(known)
        return self.sums(np.where(known, pixels, 0)) / np.where(cover > 1e-3, cover, np.nan)

    def largest(self, pixels: Floats, classes: Floats) -> Floats:
        """The class that covers most of each cell; the lowest wins a tie."""
        best = self.sums(np.zeros(pixels.shape))
        result = np.full(best.shape, np.nan)
        for value in classes:
            cover = self.sums(pixels == value)
            wins = cover > best + 1e-6
            result[wins], best[wins] = value, cover[wins]
        return result


def bilinear(pixels: Floats, u: Floats, v: Floats) -> Floats:
    """Interpolates among the neighbours that have a value. A point in a pixel with none gets none."""
    col, row = np.floor(u - 0.5).astype(int), np.floor(v - 0.5).astype(int)
    right, below = u - 0.5 - col, v - 0.5 - row
    near = np.array([pixels[row + down, col + across] for down in (0, 1) for across in (0, 1)])
    weights = np.array([a * b for a in (1 - below, below) for b in (1 - right, right)]) * ~np.isnan(near)
    here = ~np.isnan(pixels[v.astype(int), u.astype(int)])
    return np.nansum(near * weights, axis=0) / np.where(here, weights.sum(axis=0), np.nan)
