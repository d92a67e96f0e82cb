"""How each layer looks. The web map, QGIS and the report all draw from here."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from microzone.arrays import Floats, Ints
from microzone.outputs import palettes
from microzone.outputs.palettes import Ramp, colour_at, spread
from microzone.results.layer import Layer, LayerSpec, Quantity
from microzone.results.numbers import degree, number_text, span
from microzone.results.result import MapResult

MOST_CLASSES = 7
NEARLY_UNIFORM = 0.04  # a range under this share of the largest value is less than the models can resolve

_RAMPS: Mapping[Quantity, Ramp] = {
    "index": palettes.YELLOW_RED,
    "zone": palettes.YELLOW_RED,
    "probability": palettes.PINK_PURPLE,
    "shaking": palettes.YELLOW_BROWN,
    "amplification": palettes.PINK_PURPLE,
    "ratio": palettes.PINK_PURPLE,
    "frequency": palettes.YELLOW_BLUE,
    "intensity": palettes.DEGREES,
    "vs30": palettes.YELLOW_BLUE,
    "site_class": palettes.YELLOW_BLUE,
    "people": palettes.BLUE_PURPLE,
    "vulnerability": palettes.REDS,
    "loss": palettes.REDS,
    "liquefaction": palettes.YELLOW_BLUE,
    "category": palettes.YELLOW_GREEN,
    "value": palettes.YELLOW_GREEN,
}
_VS30_LIMITS_M_S = (180, 240, 300, 360, 490, 620, 760)  # NEHRP classes, split as Wald and Allen (2007) do
_VS30_SHADES = (1, 0.76, 0.58, 0.45, 0.33, 0.22, 0.11, 0)  # further apart for soft soils, which matter most
_SLOPE_LIMITS_DEG = (1, 2, 5, 10, 15, 30)
_FREQUENCY_LIMITS_HZ = (0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10)
_RATIO_LIMITS = (0.7, 0.85, 0.95, 1.05, 1.15, 1.3, 1.5)
_RATIO_COLOURS = ("#2166ac", "#67a9cf", "#c5dfee", "#f4f1ea", "#fddbc7", "#f4a582", "#d6604d", "#a3142a")
_LEAST_LOSS = 0.001  # people or homes in a cell
_PROBABILITY_LIMITS = (0.1, 0.3, 0.5, 0.7, 0.9)
_LIQUEFACTION_LIMITS = (0, 5, 15)  # Iwasaki and others (1982)
_LIQUEFACTION_LABELS = ("0: very low", "0 to 5: low", "5 to 15: high", "over 15: very high")


@dataclass(frozen=True)
class Style:
    """Classes in rising order, each with a colour and a label. A layer with no values has none."""

    colours: tuple[str, ...]  # "#rrggbb"
    labels: tuple[str, ...]  # without the unit
    limits: tuple[float, ...] = ()  # between the classes: class i holds limits[i-1] < value <= limits[i]
    codes: tuple[int, ...] | None = None  # for a layer of classes, in place of limits
    note: str = ""  # a sentence for the legend, when the layer is uniform, nearly so, or empty

    def classify(self, values: Floats) -> Ints:
        """The class of each value, or -1 where nothing is drawn."""
        values = np.asarray(values, np.float64)
        if not self.colours:
            return np.full(values.shape, -1)
        if self.codes is None:
            classes = -np.isnan(values).astype(np.int16)
            for limit in self.limits:  # for so few, this is faster than a search
                classes += values > limit
            return classes
        place = np.minimum(np.searchsorted(self.codes, values), len(self.codes) - 1)
        return np.where(np.take(self.codes, place) == values, place, -1)


def style_of(layer: Layer) -> Style:
    spec, low, high = layer.spec, float(layer.minimum), float(layer.maximum)
    if not (math.isfinite(low) and math.isfinite(high)):
        return Style((), (), note="No cell has a value.")
    if spec.categories:
        return _categories(spec, spec.categories, low, high)
    note = _uniformity(low, high, spec.unit)
    ramp = _RAMPS[spec.quantity]
    if spec.quantity == "liquefaction":
        colours = tuple(colour_at(ramp, at) for at in (0, 0.25, 0.55, 0.9))
        return Style(colours, _LIQUEFACTION_LABELS, _LIQUEFACTION_LIMITS, note=note)
    if spec.quantity == "intensity":
        middle = (low + high) / 2
        if not note:
            return _intensity(low, high)
        return Style(
            _intensity(middle, middle).colours,
            (f"{degree(middle)} ({span(low, high, digits=3)})",),
            note=note,
        )
    if spec.quantity == "probability":
        limits: Sequence[float] = _PROBABILITY_LIMITS
        return Style(spread(ramp, len(limits) + 1), _labels(limits), tuple(limits), note=note)
    if spec.quantity == "vs30":
        return replace(_vs30(low, high), note=note)
    if spec.quantity == "ratio":
        first, last = np.searchsorted(_RATIO_LIMITS, (low, high)).tolist()
        colours, labels = _RATIO_COLOURS[first : last + 1], _labels(_RATIO_LIMITS)[first : last + 1]
        return Style(colours, labels, _RATIO_LIMITS[first:last], note=note)
    limits = [] if note else _fitted_limits(spec, low, high)
    if spec.quantity == "loss" and not note and min(limits, default=high) < _LEAST_LOSS:
        # A millionth of a home must not look like a disaster.
        limits = [limit for limit in limits if limit >= _LEAST_LOSS] or [_LEAST_LOSS]
        return Style(spread(ramp, MOST_CLASSES)[: len(limits) + 1], _labels(limits), tuple(limits))
    if not limits:
        return Style((colour_at(ramp, 0.25 if high else 0),), (span(low, high, digits=3),), note=note)
    return Style(spread(ramp, len(limits) + 1), _labels(limits), tuple(limits))


def zone_style(result: MapResult) -> Style:
    """The style of the polygons in `Record.vectors["zones"]`: that of the raster they were traced from."""
    zones = [layer for layer in result.listed if layer.spec.quantity == "zone"]
    return style_of(next((layer for layer in zones if layer.spec.name == "hazard_zone"), zones[0]))


def _uniformity(low: float, high: float, unit: str) -> str:
    share = (high - low) / (max(abs(low), abs(high)) or 1)
    if share < 1e-6:
        return f"Uniform: {number_text(high)} {unit}".strip() + " everywhere."
    if share < NEARLY_UNIFORM:
        return f"Nearly uniform: it varies by under {math.floor(share * 100) + 1}%, too little to map."
    return ""


def _labels(limits: Sequence[float]) -> tuple[str, ...]:
    texts = [number_text(limit, 6) for limit in limits]
    decimals = [len(text.partition(".")[2]) for text in texts]
    if max(decimals) - min(decimals) == 1 and "e" not in "".join(texts):
        texts = [f"{limit:,.{max(decimals)}f}" for limit in limits]
    return f"up to {texts[0]}", *(f"{a} to {b}" for a, b in pairwise(texts)), f"over {texts[-1]}"


def _inside(limits: Iterable[float], low: float, high: float) -> list[float]:
    # The margin keeps float32 noise at either end from making a class of its own.
    margin = 1e-6 * (high - low)
    return [float(x) for x in limits if low + margin + 1e-6 * abs(x) < x < high - margin - 1e-6 * abs(x)]


def _round_numbers(mantissas: Sequence[float], high: float) -> list[float]:
    top = math.floor(math.log10(high))
    return [float(f"{m}e{power}") for power in range(top - 8, top + 2) for m in mantissas]


def _fitted_limits(spec: LayerSpec, low: float, high: float) -> list[float]:
    if spec.unit.startswith(("deg", "°")) and len(limits := _inside(_SLOPE_LIMITS_DEG, low, high)) >= 3:
        return limits
    if spec.quantity == "frequency" and len(limits := _inside(_FREQUENCY_LIMITS_HZ, low, high)) >= 3:
        return limits[: MOST_CLASSES - 1]
    if spec.quantity in ("people", "loss", "shaking") and 0 <= 10 * low < high:
        # These pile up at the low end, where equal steps would leave most of the map one colour.
        mantissas = (1, 3) if spec.quantity == "loss" and 300 * low < high else (1, 2, 5)
        return _inside(_round_numbers(mantissas, high), low, high)[1 - MOST_CLASSES :]
    finest = max((high - low) / MOST_CLASSES, max(abs(low), abs(high)) * NEARLY_UNIFORM)
    for step in _round_numbers((1, 2, 2.5, 5), 10 * finest):
        if step >= finest:
            multiples = range(math.floor(low / step), math.ceil(high / step) + 1)
            limits = _inside((float(f"{n * step:.8g}") for n in multiples), low, high)
            if len(limits) < MOST_CLASSES:
                break
    return limits


def _vs30(low: float, high: float) -> Style:
    """A colour means one stiffness on every map. Soft is dark."""
    first, last = np.searchsorted(_VS30_LIMITS_M_S, (low, high))
    colours = tuple(colour_at(_RAMPS["vs30"], at) for at in _VS30_SHADES)
    kept = slice(first, last + 1)
    return Style(colours[kept], _labels(_VS30_LIMITS_M_S)[kept], _VS30_LIMITS_M_S[first:last])


def _intensity(low: float, high: float) -> Style:
    """Whole degrees, or halves where a city spans few. A colour means one intensity on every map."""
    step = 0.5 if high - low <= 3 else 1.0
    edges = np.arange(0.5, 12.6, step)
    first, last = np.clip(np.searchsorted(edges, (low, high)), 1, len(edges) - 1)
    classes = list(pairwise(edges[first - 1 : last + 1].tolist()))
    return Style(
        tuple(colour_at(_RAMPS["intensity"], ((a + b) / 2 - 1) / 11) for a, b in classes),
        tuple(f"{degree((a + b) / 2)} ({a:g} to {b:g})" for a, b in classes),
        tuple(b for _, b in classes[:-1]),
    )


def _categories(spec: LayerSpec, names: Mapping[int, str], low: float, high: float) -> Style:
    codes = sorted(names)
    if spec.quantity == "category":
        colours = [palettes.UNORDERED[place % len(palettes.UNORDERED)] for place in range(len(codes))]
    elif spec.quantity == "site_class" or (spec.quantity == "zone" and codes[0] > 1 and codes[-1] <= 5):
        colours = [colour_at(_RAMPS[spec.quantity], (code - 1) / 4) for code in codes]
    else:
        colours = list(spread(_RAMPS[spec.quantity], len(codes)))
    kept = [(code, colour) for code, colour in zip(codes, colours, strict=True) if low <= code <= high]
    return Style(
        colours=tuple(colour for _, colour in kept),
        labels=tuple(names[code] for code, _ in kept),
        codes=tuple(code for code, _ in kept),
        note=f"Uniform: {names[kept[0][0]]} everywhere." if len(kept) == 1 else "",
    )
