"""Every cell's values, packed small. The page draws the layers from these and looks clicks up in them."""

import base64
import math
import zlib
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from microzone.arrays import Floats, Ints
from microzone.outputs.styles import Style, style_of
from microzone.results.layer import Layer
from microzone.results.result import MapResult

MOST_CELLS = 250_000
_MOST_GRID_CELLS = 2_000_000  # with those around the city
_LEAST_POWER = -48  # below the last digit of any float32
_POWERS = 10.0 ** np.arange(_LEAST_POWER, 39)


def shown_step(result: MapResult) -> int:
    """One cell in so many, each way, goes into the page."""
    grid = result.grid
    return math.ceil(math.sqrt(max(result.cell_count / MOST_CELLS, grid.rows * grid.cols / _MOST_GRID_CELLS)))


def pack_cells(result: MapResult) -> dict[str, Any]:
    step = shown_step(result)
    scores = [result.layers[theme.score_layer] for theme in result.themes]
    scores += [layer for name, layer in result.layers.items() if name == "open_water"]
    layers: Sequence[Layer] = list({layer.spec.name: layer for layer in (*result.listed, *scores)}.values())
    # Kept flat, so that only one whole grid is in memory at a time.
    known = []
    inside = np.zeros(result.grid.coarsened(step).shape, bool).ravel()
    for layer in layers:
        values = layer.data.read(step=step).ravel()
        finite = np.isfinite(values)
        inside |= finite
        known.append((np.packbits(finite), values[finite]))
    packed = []
    for layer, (finite_bits, values) in zip(layers, known, strict=True):
        flat = np.full(np.count_nonzero(inside), np.nan)
        flat[np.unpackbits(finite_bits, count=inside.size).view(bool)[inside]] = values
        packed.append(_pack_layer(layer, flat))
    return {
        "grid": asdict(result.grid.coarsened(step)) | {"step": step},
        "inside": _compressed(inside.tobytes()),
        "layers": packed,
    }


def _pack_layer(layer: Layer, values: Floats) -> dict[str, Any]:
    spec, style = layer.spec, style_of(layer)
    return {
        "name": spec.name,
        "title": spec.title,
        "unit": spec.unit,
        "group": spec.group,
        "listed": spec.listed,
        "description": spec.description,
        **asdict(spec.provenance),
        "categories": spec.categories and {str(code): label for code, label in spec.categories.items()},
        "colours": style.colours,
        "labels": style.labels,
        "note": style.note,
        **encode(values, style),
    }


def encode(values: Floats, style: Style) -> dict[str, Any]:
    """A table of the rounded values with the class of each, and every cell's place in it (0 for no data).

    The class is found before rounding, so a cell has the colour that QGIS gives it.
    """
    known = ~np.isnan(values)
    exact = values[known]
    kinds = len(style.colours) + 1
    classes = style.classify(exact)
    levels = _levels(exact) if style.codes is None else np.zeros_like(classes)
    # Counting the few whole numbers that there can be is several times as fast as sorting the cells.
    keys = levels * kinds + classes + 1
    least = keys.min() if keys.size else 0
    keys -= least
    used = np.bincount(keys, minlength=1) > 0
    entries = np.flatnonzero(used) + least
    places = np.zeros(len(values), np.int32)
    places[known] = np.cumsum(used, dtype=np.int32).take(keys)
    entry_classes = (entries % kinds - 1).tolist()
    # Neighbours are alike, so their differences are small numbers, which compress well byte by byte.
    steps = np.diff(places, prepend=np.int32(0))
    folded = ((steps << 1) ^ (steps >> 31)).astype("<u4")
    width = max(1, -(-int(folded.max(initial=0)).bit_length() // 8))
    return {
        "values": _values(entries // kinds)
        if style.codes is None
        else [style.codes[place] if place >= 0 else None for place in entry_classes],
        "classes": entry_classes,
        "places": _compressed(folded.view(np.uint8).reshape(-1, 4).T[:width].tobytes()),
    }


def _levels(values: Floats) -> Ints:
    """Each value's place in the rising list of all numbers of three digits, where zero is place 0."""
    size = np.abs(values)
    size[size == 0] = 1
    power = np.floor(np.log10(size)) - (2 + _LEAST_POWER)
    digits = np.rint(size / _POWERS.take(power.astype(np.intp)))
    return (np.sign(values) * (900 * power + digits - 99)).astype(np.int32)


def _values(levels: Ints) -> list[float]:
    power, digits = np.divmod(np.abs(levels) - 1, 900)
    power, digits = power + _LEAST_POWER, np.sign(levels) * (digits + 100)
    # Dividing by an exact power of ten gives the float that prints as three digits.
    return np.where(power < 0, digits / 10.0**-power, digits * 10.0**power).tolist()


def _compressed(data: bytes) -> str:
    packer = zlib.compressobj(strategy=zlib.Z_RLE)  # as small as a full search on such data, and faster
    return base64.b64encode(packer.compress(data) + packer.flush()).decode()
