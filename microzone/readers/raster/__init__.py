"""Rasters in any CRS and resolution, read by window onto the city's cells."""

from microzone.readers.raster.source import Raster, open_raster

__all__ = ["Raster", "open_raster"]
