"""A sheet that is ready to print from QGIS. Its map and legend follow the layers that are switched on."""

from xml.etree.ElementTree import Element

from microzone.outputs.elements import node
from microzone.outputs.landmarks import landmark_credit
from microzone.outputs.qgis.renderers import literal
from microzone.results.numbers import round_below
from microzone.results.result import MapResult

_WIDTH, _HEIGHT, _MARGIN, _SIDE = 420, 297, 12, 88  # A3, in millimetres
_PAGE, _MAP, _PICTURE, _LABEL, _LEGEND, _SCALE_BAR = 65638, 65639, 65640, 65641, 65642, 65646
_MAP_ID = "{00000000-0000-0000-0000-000000000001}"
_INK, _MUTED = (31, 41, 51), (86, 98, 110)

Box = tuple[float, float, float, float]  # left, top, width, height


def print_layout(result: MapResult, crs: Element) -> Element:
    frame = _MARGIN, _MARGIN, _WIDTH - 3 * _MARGIN - _SIDE + 4, _HEIGHT - 2 * _MARGIN
    west, south, east, north = result.grid.bounds
    m_per_mm = max((east - west) / (frame[2] - 16), (north - south) / (frame[3] - 20))
    x_m, y_m = (west + east) / 2, (south + north) / 2
    across, up = frame[2] * m_per_mm / 2, frame[3] * m_per_mm / 2
    extent = node("Extent", xmin=x_m - across, xmax=x_m + across, ymin=y_m - up, ymax=y_m + up)
    left, foot = _WIDTH - _MARGIN - _SIDE, _HEIGHT - _MARGIN
    credits = f"{landmark_credit(result)} Cells of {result.grid.cell_size_m:g} m, in {result.grid.crs}."
    ground = node("BackgroundColor", red=238, green=241, blue=244, alpha=255)
    items = [
        _item(
            _MAP,
            "Map",
            frame,
            extent,
            node("crs", crs),
            ground,
            uuid=_MAP_ID,
            frame="true",
            background="true",
        ),
        _label("Title", result.name, (left, _MARGIN - 1, _SIDE, 13), 24, bold=True),
        _label("Subtitle", result.subtitle, (left, _MARGIN + 12, _SIDE, 14), 12, _MUTED),
        _legend((left - 2, _MARGIN + 26, _SIDE + 2, 185)),
        _label("Caution", result.caution, (left, foot - 58, _SIDE, 34), 9, bottom=True),
        _label(
            "Credits",
            f"{credits} Made with microzone.".strip(),
            (left, foot - 23, _SIDE, 23),
            7,
            _MUTED,
            bottom=True,
        ),
        _scale_bar((_MARGIN + 4, foot - 15, 90, 12), round_below(frame[2] * m_per_mm / 10)),
        _item(
            _PICTURE,
            "North",
            (_MARGIN + frame[2] - 16, _MARGIN + 4, 12, 14),
            file=":/images/north_arrows/layout_default_north_arrow.svg",
            mapUuid=_MAP_ID,
            northMode=1,  # true north
            svgFillColor="31,41,51,255",
        ),
    ]
    for place, item in enumerate(items, 1):
        item.set("zValue", str(place))
    page = node("PageCollection", _item(_PAGE, "", (0, 0, _WIDTH, _HEIGHT), background="true"))
    return node("Layout", page, *items, name="Map sheet (A3)", units="mm", printResolution=300)


def _item(kind: int, name: str, box: Box, /, *children: Element, **attributes: object) -> Element:
    left, top, width, height = box
    place = {
        "position": f"{left},{top},mm",
        "positionOnPage": f"{left},{top},mm",
        "size": f"{width},{height},mm",
    }
    settings = {"frame": "false", "background": "false", "outlineWidthM": "0.2,mm", **place, **attributes}
    return node("LayoutItem", *children, type=kind, id=name, visibility=1, **settings)


def _font(tag: str, size_pt: float, bold: bool = False) -> Element:
    return node(tag, description=f"Arial,{size_pt},-1,5,{75 if bold else 50},0,0,0,0,0", style="")


def _label(
    name: str,
    text: str,
    box: Box,
    size_pt: float,
    colour: tuple[int, int, int] = _INK,
    bold: bool = False,
    bottom: bool = False,
) -> Element:
    ink = node("FontColor", **dict(zip(("red", "green", "blue"), colour, strict=True)), alpha=255)
    font = _font("LabelFont", size_pt, bold)
    return _item(
        _LABEL,
        name,
        box,
        font,
        ink,
        labelText=literal(text),
        halign=1,
        valign=64 if bottom else 32,
        htmlState=0,
    )


def _legend(box: Box) -> Element:
    faces = {"title": (11, True), "group": (9, True), "subgroup": (10, False), "symbolLabel": (9, False)}
    styles = [
        node("style", _font("styleFont", *face), name=name, marginTop=top, marginLeft=left)
        for (name, face), top, left in zip(faces.items(), (0, 5, 3, 1.5), (0, 0, 0, 2), strict=True)
    ]
    return _item(
        _LEGEND,
        "Legend",
        box,
        node("styles", *styles, node("style", name="symbol", marginTop=1.5)),
        title="",
        map_uuid=_MAP_ID,
        legendFilterByMap=1,
        resizeToContents=0,
        symbolWidth=8,
        symbolHeight=4.5,
        rasterBorder=0,
    )


def _scale_bar(box: Box, segment_m: float) -> Element:
    return _item(
        _SCALE_BAR,
        "Scale",
        box,
        _font("scaleBarFont", 9),
        mapUuid=_MAP_ID,
        style="Single Box",
        unitType="km",
        unitLabel="km",
        numUnitsPerSegment=segment_m / 1000,
        numMapUnitsPerScaleBarUnit=1,
        numSegments=2,
        numSegmentsLeft=0,
        height=2,
        labelBarSpace=1.5,
        outlineWidth=0.2,
    )
