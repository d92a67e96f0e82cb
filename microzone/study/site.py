"""The `[grid]` and `[site]` tables."""

from typing import Literal

from pydantic import Field

from microzone.study.base import Settings


class GridSettings(Settings):
    cell_size_m: float = Field(default=100, ge=2, le=10_000)
    """The length of a cell's side."""


class Site(Settings):
    amplification: Literal["seyhan-stewart", "nehrp", "raghukanth-iyengar"] = "seyhan-stewart"
    """The factors that turn rock shaking into surface shaking, given Vs30."""
    combine: Literal["multiplication", "convolution"] = "multiplication"
    """Choose "convolution" to include the scatter of the amplification factors in the surface hazard."""
    sigma_ln: float = Field(default=0.3, ge=0, le=1)
    """For convolution: the standard deviation of a factor's logarithm. The default is an assumption."""
