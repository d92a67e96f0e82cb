"""Where a map stands on the page, with its coordinates, scale bar and north arrow."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from microzone.arrays import Floats
from microzone.grid.cells import Grid
from microzone.outputs.canvas import INK, MUTED, Type
from microzone.outputs.report.paper import FINE, Paper
from microzone.results.numbers import number_text, round_below


@dataclass(frozen=True)
class Frame:
    """A rectangle of the page, with the whole grid at its middle, or the part in `focus_m`."""

    grid: Grid
    x: float
    y: float
    width: float
    height: float
    focus_m: tuple[float, float, float, float] | None = None

    @cached_property
    def mm_per_m(self) -> float:
        # The margins leave room for the scale bar and the arrow.
        west, south, east, north = self.focus_m or self.grid.bounds
        return min((self.width - 8) / (east - west), (self.height - 14) / (north - south))

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        west, south, east, north = self.focus_m or self.grid.bounds
        x_m, y_m = (west + east) / 2, (south + north) / 2 - 3 / self.mm_per_m
        across, up = self.width / 2 / self.mm_per_m, self.height / 2 / self.mm_per_m
        return x_m - across, y_m - up, x_m + across, y_m + up

    def on_page(self, xy_m: Any) -> Floats:
        west, _, _, north = self.bounds
        return (np.asarray(xy_m) - (west, north)) * (self.mm_per_m, -self.mm_per_m) + (self.x, self.y)


def draw_frame(paper: Paper, frame: Frame) -> None:
    _coordinates(paper, frame)
    _scale_bar(paper, frame)
    _north_arrow(paper, frame)


def _coordinates(paper: Paper, frame: Frame) -> None:
    """Ticks where round longitudes cross the foot of the frame, and round latitudes its left side."""
    west, south, east, north = frame.bounds
    paper.pen(MUTED, 0.2)
    paper.rect(frame.x, frame.y, frame.width, frame.height)
    along = np.linspace(0, 1, 20)
    lon = frame.grid.to_lonlat(west + along * (east - west), np.full(20, south))[0]
    lat = frame.grid.to_lonlat(np.full(20, west), south + along * (north - south))[1]
    step = round_below(min(np.ptp(lon), np.ptp(lat)) / 2)
    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
    for degrees, sides in ((lon, "EW"), (lat, "NS")):
        for tick in np.arange(math.ceil(degrees[0] / step), degrees[-1] / step) * step:
            share, label = (
                float(np.interp(tick, degrees, along)),
                f"{abs(tick):.{decimals}f}°{sides[int(tick < 0)]}",
            )
            if sides == "EW":
                x, y = frame.x + share * frame.width, frame.y + frame.height
                paper.line(x, y, x, y + 1)
                paper.words(x, y + 0.8, label, FINE, align=0.5)
            else:
                x, y = frame.x, frame.y + (1 - share) * frame.height
                paper.line(x, y, x - 1, y)
                paper.words(x - 4.4, y, label, FINE, align=0.5, angle_deg=90)


def _scale_bar(paper: Paper, frame: Frame) -> None:
    length_m = round_below(0.25 * frame.width / frame.mm_per_m)
    x, y, length = frame.x + 5, frame.y + frame.height - 4.5, length_m * frame.mm_per_m
    paper.pen(INK, 0.15)
    paper.box(x, y, length, 1.2, "#ffffff", "DF")
    paper.box(x, y, length / 2, 1.2, INK)
    label = f"{number_text(length_m / 1000)} km" if length_m >= 1000 else f"{length_m:g} m"
    for at, text in ((x, "0"), (x + length, label)):
        paper.words(at, y - 3.6, text, Type(7), align=0.5)


def _north_arrow(paper: Paper, frame: Frame) -> None:
    """True north, which leans from the grid's by up to a degree or two."""
    _, _, east, north = frame.bounds
    lon, lat = frame.grid.to_lonlat(np.array(east), np.array(north))
    x_m, y_m = frame.grid.from_lonlat(lon, lat + 0.01)
    x, y = frame.x + frame.width - 6, frame.y + 9
    with paper.rotation(-math.degrees(math.atan2(x_m - east, y_m - north)), x, y):
        paper.set_fill_color(INK)
        paper.polygon([(x, y - 3), (x + 1.7, y + 3.5), (x, y + 2), (x - 1.7, y + 3.5)], style="F")
        paper.words(x, y - 7, "N", Type(8, True), align=0.5)
