"""Our styles in QGIS's XML. The same elements go into .qml files, the GeoPackage and the project."""

from collections.abc import Sequence
from itertools import pairwise
from xml.etree.ElementTree import Element, tostring

from microzone.outputs.elements import node
from microzone.outputs.styles import Style
from microzone.outputs.symbols import CASING_PX, MM_PER_PX, Lettering, Symbol, VectorStyle

QGIS_VERSION = "3.22.0"  # the oldest that these files are tested in

_OVER_POINT = 1
_PLACEMENTS = (0, 2, 4)  # around a point, along a line, level inside a polygon
_SYMBOL_TYPES = ("marker", "line", "fill")  # by the geometry's dimension


def document(*children: Element, **attributes: object) -> str:
    root = node("qgis", *children, version=QGIS_VERSION, **attributes)
    return "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n" + tostring(root, "unicode") + "\n"


def raster_renderer(style: Style, least: float = 0, greatest: float = 1) -> Element:
    if style.codes is not None or not style.colours:
        classes = zip(style.codes or (), style.colours, style.labels, strict=True)
        entries = [node("paletteEntry", value=v, color=c, label=text, alpha=255) for v, c, text in classes]
        kind, content = "paletted", node("colorPalette", *entries)
    else:
        # Without "inf" the highest values are not drawn.
        ranges = zip((*style.limits, "inf"), style.colours, style.labels, strict=True)
        items = [node("item", value=v, color=c, label=text, alpha=255) for v, c, text in ranges]
        shader = node("colorrampshader", *items, colorRampType="DISCRETE", classificationMode=2, clip=0)
        kind, content = "singlebandpseudocolor", node("rastershader", shader)
    # Without a range of its own, the Properties dialog throws the classes away and makes others.
    ends = {"classificationMin": least, "classificationMax": greatest} if kind != "paletted" else {}
    fixed = node("minMaxOrigin", node("limits", "None"))
    return node(
        "pipe", node("rasterrenderer", fixed, content, type=kind, band=1, opacity=1, alphaBand=-1, **ends)
    )


def filled_renderer(style: Style, column: str) -> Element:
    """Polygons coloured as the raster of the same values is."""
    # A hairline of the same colour closes the seams between neighbours.
    symbols = [_symbol(2, color=_rgba(c), outline_color=_rgba(c), outline_width=0) for c in style.colours]
    if style.codes is not None:
        return _categorised(column, style.codes, style.labels, symbols)
    edges = pairwise((-1e30, *style.limits, 1e30))
    ranges = [
        node("range", lower=lower, upper=upper, label=label, symbol=place, render="true")
        for place, (label, (lower, upper)) in enumerate(zip(style.labels, edges, strict=False))
    ]
    return _renderer("graduatedSymbol", symbols, node("ranges", *ranges), attr=column)


def vector_renderer(style: VectorStyle, dimension: int) -> Element:
    if not (dimension or style.symbol.size_px):
        return node("renderer-v2", type="nullSymbol")
    if not style.by_value or (dimension == 2 and style.symbol.fill):
        return _renderer("singleSymbol", [_mark(style.symbol, dimension)])
    kinds = (
        {**style.by_value}
        if style.symbol in style.by_value.values()
        else {**style.by_value, "": style.symbol}
    )
    symbols = [_mark(symbol, dimension) for symbol in kinds.values()]
    return _categorised(
        style.column, [*kinds], [style.label(kind, dimension == 0) for kind in kinds], symbols
    )


def name_labels(
    lettering: Lettering, dimension: int, priority: int, from_scale: float, text: str, marked: bool = True
) -> Element:
    """Names with a white rim, once the view is close enough. QGIS leaves out those that would collide.
    A point that is not `marked` has its name over it, so of several names at one place only one is drawn."""
    rim = node(
        "text-buffer", bufferDraw=1, bufferSize=0.6, bufferSizeUnits="MM", bufferColor=_rgba("#ffffff")
    )
    style = node(
        "text-style",
        rim,
        fieldName=text,
        isExpression=int(text != "name"),
        fontSize=round(0.66 * lettering.size_px, 1),
        fontWeight=75 if lettering.bold else 50,
        fontItalic=int(lettering.italic),
        textColor=_rgba(lettering.colour),
        textOpacity=1,
    )
    placement = node(
        "placement",
        placement=_PLACEMENTS[dimension] if marked else _OVER_POINT,
        placementFlags=9,
        priority=priority,
        dist=0.5,
    )
    rendering = node(
        "rendering",
        drawLabels=1,
        scaleVisibility=1,
        scaleMin=0,
        scaleMax=from_scale,
        mergeLines=1,
        obstacle=0,
    )
    if dimension == 2:
        rendering.set("minFeatureSize", "12")
    settings = node("settings", style, node("text-format"), placement, rendering)
    return node("labeling", settings, type="simple")


def literal(text: str) -> str:
    """In a print layout and its legend, QGIS would run what stands between [% and %]."""
    return text.replace("[%", "[%'['%]%")


def _categorised(
    column: str, values: Sequence[object], labels: Sequence[str], symbols: Sequence[Element]
) -> Element:
    categories = [
        node("category", value=value, label=literal(label), symbol=place, render="true")
        for place, (value, label) in enumerate(zip(values, labels, strict=True))
    ]
    return _renderer("categorizedSymbol", symbols, node("categories", *categories), attr=column)


def _renderer(kind: str, symbols: Sequence[Element], *classes: Element, **attributes: object) -> Element:
    for place, symbol in enumerate(symbols):
        symbol.set("name", str(place))
    return node(
        "renderer-v2",
        *classes,
        node("symbols", *symbols),
        type=kind,
        symbollevels=int(any(len(symbol) > 1 for symbol in symbols)),  # so that roads join
        **attributes,
    )


def _mark(symbol: Symbol, dimension: int) -> Element:
    colour, width_mm = _rgba(symbol.colour, symbol.opacity), round(symbol.width_px * MM_PER_PX, 2)
    stroke = "dash" if symbol.dashed else "solid"
    if dimension == 0:
        size_mm = round(symbol.size_px * MM_PER_PX, 2)
        rim = _rgba("#ffffff")
        return _symbol(0, name=symbol.shape, color=colour, size=size_mm, outline_color=rim, outline_width=0.2)
    if dimension == 1:
        line = _symbol(1, line_color=colour, line_width=width_mm, line_style=stroke, joinstyle="round")
        if symbol.casing:
            line.insert(0, _mark(Symbol(symbol.casing, symbol.width_px + CASING_PX), 1)[0])
            line[1].set("pass", "1")
        return line
    if symbol.fill:
        return _symbol(2, color=_rgba(symbol.fill), outline_color=colour, outline_width=0.12)
    return _symbol(2, style="no", outline_color=colour, outline_width=width_mm, outline_style=stroke)


def _symbol(dimension: int, **properties: object) -> Element:
    kind = _SYMBOL_TYPES[dimension]
    options = [node("Option", name=key, value=value, type="QString") for key, value in properties.items()]
    layer = node("layer", node("Option", *options, type="Map"), enabled=1)
    layer.set("class", f"Simple{kind.capitalize()}")
    return node("symbol", layer, type=kind, alpha=1, clip_to_extent=1)


def _rgba(colour: str, opacity: float = 1) -> str:
    return ",".join(map(str, (*bytes.fromhex(colour[1:]), round(255 * opacity))))
