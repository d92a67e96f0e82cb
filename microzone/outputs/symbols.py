"""How wards, sources and places are drawn over a layer, on the web map, in QGIS and in the report."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from microzone.outputs.texts import sentence_case


@dataclass(frozen=True)
class Symbol:
    """Lines and outlines take `colour` and `width_px`, and polygons `fill` if there is one. Points are
    filled with `colour`, inside a thin white rim."""

    colour: str
    width_px: float = 1.0
    dashed: bool = False
    shape: Literal["circle", "square", "triangle", "diamond", "star"] = "circle"
    size_px: float = 8.0
    fill: str = ""
    casing: str = ""  # the colour of a thin edge on both sides of a line
    opacity: float = 1.0


@dataclass(frozen=True)
class Lettering:
    colour: str
    size_px: float
    bold: bool = False
    italic: bool = False


@dataclass(frozen=True)
class VectorStyle:
    title: str
    symbol: Symbol  # for features that `by_value` does not cover
    column: str = ""
    by_value: Mapping[str, Symbol] = field(default_factory=dict)
    best: int | None = None  # of ranked features, a map draws only so many at first
    superlative: str = "Best"

    @property
    def best_title(self) -> str:
        return f"{self.superlative} {self.best} {self.title.lower()}"

    def label(self, value: object, is_point: bool) -> str:
        """What a legend calls the features with this value in `column`."""
        if not isinstance(value, str) or value not in self.by_value:
            return "Other" if self.by_value else self.title
        return _LABELS.get((value, is_point)) or sentence_case(value)


MM_PER_PX = 25.4 / 96
CASING_PX = 0.8  # added to the width of a line
LANDMARKS = ("water", "roads", "railways", "localities")  # in the order of drawing, under all other vectors
LETTERING = {
    "river": Lettering("#1c5a85", 13, italic=True),
    "water": Lettering("#1c5a85", 11, italic=True),
    "major": Lettering("#14181d", 12, bold=True),
    "minor": Lettering("#14181d", 11),
    "ward": Lettering("#1f2933", 11),
    "outside": Lettering("#66717c", 11),
    "road": Lettering("#454d56", 10),
}

_ROAD = Symbol("#ffffff", 0.6, casing="#c4bdb2")
_WATER = Symbol("#5c9fcf", 0.9, size_px=0, fill="#bfe0f5")
_VECTORS = {
    "wards": VectorStyle("Wards", Symbol("#14181d", 0.6, opacity=0.55)),
    "water": VectorStyle("Water", _WATER, "kind", {"river": replace(_WATER, colour="#74b3de", width_px=2.6)}),
    "roads": VectorStyle(
        "Main roads", _ROAD, "kind", {"major": Symbol("#ffffff", 1.4, casing="#9a958d"), "minor": _ROAD}
    ),
    "railways": VectorStyle("Railways", Symbol("#3a4048", 1.1, dashed=True, shape="square", size_px=5)),
    "localities": VectorStyle("Place names", Symbol("#14181d", size_px=0)),
    "survey_sites": VectorStyle("Next boreholes", Symbol("#00796b", shape="diamond", size_px=11)),
    "sources": VectorStyle("Earthquake sources", Symbol("#1b1f27", 2, shape="star", size_px=16), "kind"),
    "facilities": VectorStyle("Facilities", Symbol("#1b1f27", size_px=9), "type"),
    "boreholes": VectorStyle("Boreholes", Symbol("#1b1f27", shape="diamond", size_px=10)),
    "towns": VectorStyle("Towns", Symbol("#1b1f27", size_px=7), best=10, superlative="Worst-hit"),
    "relief_sites": VectorStyle("Relief sites", Symbol("#00694a", shape="triangle", size_px=15), best=10),
}
_LABELS = {
    ("major", False): "Main road",
    ("minor", False): "Secondary road",
    ("area", False): "Edge of a source zone",
    ("earthquake", False): "Rupture, from above",
    ("earthquake", True): "Epicentre",
}
_SOURCE_ZONE = Symbol("#9a6fc4", 1, dashed=True)
_FACILITY_COLOURS = ("#0a4fa3", "#1b1f27", "#00806b", "#8a2a8f", "#5aa9dc", "#6b6b00", "#7a7f88")
_FACILITY_SHAPES: tuple[Literal["circle", "square", "triangle", "diamond"], ...] = (
    "circle",
    "square",
    "triangle",
    "diamond",
)


def vector_style(name: str, features: Mapping[str, Iterable[object]] | None = None) -> VectorStyle:
    """The style of the wards, or of one of `Record.vectors`. Given the features (a GeoDataFrame), each
    value in the style's column gets its symbol."""
    style = _VECTORS.get(name) or VectorStyle(sentence_case(name), Symbol("#1b1f27"))
    if features is None or style.by_value or style.column not in features:
        return style
    values = sorted({value for value in features[style.column] if isinstance(value, str)})
    if name == "sources":
        symbols = [_SOURCE_ZONE if value == "area" else style.symbol for value in values]
    else:
        symbols = [
            replace(
                style.symbol,
                colour=_FACILITY_COLOURS[place % len(_FACILITY_COLOURS)],
                shape=_FACILITY_SHAPES[place % len(_FACILITY_SHAPES)],
            )
            for place in range(len(values))
        ]
    return replace(style, by_value=dict(zip(values, symbols, strict=True)))
