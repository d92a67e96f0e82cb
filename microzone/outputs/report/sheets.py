"""The pages that are built around a map: the summary, and a sheet for each key layer."""

from collections.abc import Sequence

from microzone.outputs.canvas import MUTED, Type
from microzone.outputs.landmarks import landmark_credit
from microzone.outputs.report import paper as page
from microzone.outputs.report.alert import set_alert
from microzone.outputs.report.blocks import notice_height, set_notice
from microzone.outputs.report.frame import Frame
from microzone.outputs.report.landmarks import SHARPER
from microzone.outputs.report.maps import (
    MARKED_WARDS,
    Key,
    draw_lines,
    draw_map,
    draw_point,
    draw_rank,
    ranks,
)
from microzone.outputs.report.paper import BODY, FINE, LEFT, RIGHT, SMALL, SUBHEADING, WIDTH, Paper
from microzone.outputs.styles import style_of
from microzone.outputs.symbols import CASING_PX, Symbol
from microzone.outputs.texts import credit, titled
from microzone.results.layer import Layer
from microzone.results.result import Headline, MapResult
from microzone.results.wards import ward_labels

_ROW_MM, _TIGHT_ROW_MM = 4.3, 3.2
_LEGEND_ROWS = 10
_LEAST_MAP_MM = 84
_FIGURE = Type(10.5, True, spacing=1.3)


def summary_page(paper: Paper, result: MapResult, kind: str) -> None:
    """One page. The map takes the room that the words leave, and the words shrink before it grows small."""
    paper.add_page()
    paper.start_section("Summary")
    paper.paragraph(kind.upper(), Type(8, True, page.ACCENT), after_mm=0)
    paper.paragraph(result.name, page.TITLE, after_mm=0)
    paper.paragraph(result.subtitle, Type(11.5, colour=MUTED), after_mm=3)
    headlines, findings = list(result.headlines), list(result.findings)
    if result.alert:
        set_alert(paper, result.alert)
        headlines.remove(result.alert.headline)
        findings.remove(result.alert.finding)
    _headlines(paper, headlines)
    layer = result.layers[result.key_layers[0]]
    credits = f"{credit(layer.spec.provenance)} {landmark_credit(result)}"
    if result.focus_m:
        credits = f"The map shows the part that is shaken hardest. {credits}"
    for face in (BODY, Type(8.5, spacing=1.35), Type(7.5, spacing=1.3), Type(6.5, spacing=1.25)):
        words_mm = sum(paper.height(finding, WIDTH - 4, face) + 1.2 for finding in findings)
        credit_mm = paper.height(credits, WIDTH, FINE)
        map_mm = paper.room_mm - words_mm - credit_mm - notice_height(paper, result.caution) - 11
        if map_mm >= _LEAST_MAP_MM:
            break
    enough_mm = max((WIDTH - 58) * result.grid.rows / result.grid.cols + 20, 100)
    height_mm = min(max(map_mm, 70), enough_mm, 150)
    frame = Frame(result.grid, LEFT + 4, paper.y, WIDTH - 50, height_mm, result.focus_m)
    overlays = draw_map(paper, frame, result, layer)
    x, width = frame.x + frame.width + 4, RIGHT - frame.x - frame.width - 4
    y = _legend(paper, x, frame.y - 1, width, layer)
    y = _overlay_key(paper, x, y + 1, width, overlays)
    _first_wards(paper, x, y + 2, width, result, frame.y + frame.height + 4 - y - 7)
    paper.y = frame.y + frame.height + 5
    paper.paragraph(credits, FINE, after_mm=3)
    for finding in findings:
        paper.paragraph(finding, face, bullet=True, after_mm=1.2)
    paper.y += 2
    paper.need(notice_height(paper, result.caution))
    set_notice(paper, result.caution)


def _headlines(paper: Paper, headlines: Sequence[Headline]) -> None:
    count = len(headlines)
    across = 4 if count in (4, 7, 8) or count > 9 else min(max(count, 1), 3)
    fits = all(paper.measure(headline.text, _FIGURE) <= WIDTH / across - 7 for headline in headlines)
    face = _FIGURE if fits else Type(9.3, True)
    for start in range(0, count, across):
        row = headlines[start : start + across]
        width = (WIDTH + 2) / len(row) - 2
        label_mm = max(paper.height(headline.label, width - 5, FINE) for headline in row)
        height = label_mm + max(paper.height(headline.text, width - 5, face) for headline in row) + 3.5
        for place, headline in enumerate(row):
            x = LEFT + place * (width + 2)
            paper.box(x, paper.y, width, height, page.WASH)
            paper.block(x + 2.5, paper.y + 1.6, headline.label, width - 5, FINE)
            paper.block(x + 2.5, paper.y + 1.6 + label_mm, headline.text, width - 5, face)
        paper.y += height + 2
    paper.y += 2


def map_sheet(paper: Paper, result: MapResult, layer: Layer) -> None:
    spec, grid = layer.spec, result.grid
    paper.add_page()
    paper.heading(spec.title)
    if spec.description:
        paper.paragraph(spec.description)
    wards = next(
        (used.provenance for used in result.record.inputs if used.role == f"{result.area_word}s"), None
    )
    credits = " ".join(
        [
            credit(spec.provenance),
            *([credit(wards).replace("Source", result.areas_title, 1)] if wards else []),
            landmark_credit(result),
            f"Cells of {grid.cell_size_m:g} m, WGS 84 / UTM zone {grid.epsg % 100}{'NS'[grid.epsg > 32700]}.",
        ]
    )
    key_mm = 12 + _LEGEND_ROWS * _ROW_MM
    foot_mm = paper.height(credits, WIDTH, FINE) + notice_height(paper, result.caution) + 3
    frame = Frame(grid, LEFT + 4, paper.y + 1, WIDTH - 4, max(paper.room_mm - key_mm - foot_mm - 6, 70))
    overlays = draw_map(paper, frame, result, layer)
    y = frame.y + frame.height + 7
    _legend(paper, LEFT, y, 66, layer)
    _overlay_key(paper, LEFT + 70, y + SUBHEADING.line_mm + 1, 42, overlays)
    _first_wards(paper, LEFT + 116, y, 58, result, MARKED_WARDS * _ROW_MM)
    paper.y = page.BOTTOM - foot_mm
    paper.paragraph(credits, FINE)
    set_notice(paper, result.caution)


def _legend(paper: Paper, x: float, y: float, width: float, layer: Layer) -> float:
    style = style_of(layer)
    y = paper.block(x, y, titled(layer.spec), width, SUBHEADING) + 1
    classes = list(zip(style.colours, style.labels, strict=True))[::-1]
    shown = classes if len(classes) <= _LEGEND_ROWS else classes[: _LEGEND_ROWS - 1]
    for colour, label in shown:
        paper.pen("#8a939c", 0.1)
        paper.box(x, y + 0.3, 6, _ROW_MM - 0.9, colour, "DF")
        if len(classes) <= 5:
            y = paper.block(x + 8, y, label, width - 8, SMALL) + _ROW_MM - SMALL.line_mm
        else:
            paper.words(x + 8, y, _one_line(paper, label, width - 8), SMALL)
            y += _ROW_MM
    if len(shown) < len(classes):
        y = paper.block(x, y, f"and {len(classes) - len(shown)} more: see map.html", width, FINE)
    return paper.block(x, y + 1, style.note, width, SMALL) if style.note else y


def _overlay_key(paper: Paper, x: float, y: float, width: float, overlays: Sequence[Key]) -> float:
    for symbol, dimension, label in overlays:
        middle = y + SMALL.line_mm / 2
        if dimension == 0:
            draw_point(paper, x + 3, middle, symbol)
        elif dimension == 2:
            paper.pen(symbol.colour, 0.1)
            paper.box(x, y + 0.6, 6, _ROW_MM - 1.5, symbol.fill, "DF")
        else:
            lines = [[(x + at, middle), (x + at + 1.4, middle)] for at in (0, 2.3, 4.6)]
            lines = lines if symbol.dashed else [[(x, middle), (x + 6, middle)]]
            if symbol.casing:  # wider than on the map, or a white road is lost on white paper
                draw_lines(paper, lines, Symbol(symbol.casing, symbol.width_px + 3 * CASING_PX))
            draw_lines(
                paper, lines, Symbol(symbol.colour, symbol.width_px * (1 if symbol.casing else SHARPER))
            )
        paper.words(x + 8, y, _one_line(paper, label, width - 8), SMALL)
        y += _ROW_MM
    return y


def _first_wards(paper: Paper, x: float, y: float, width: float, result: MapResult, room_mm: float) -> None:
    """The rows close up before any is left out."""
    row_mm = min(max(room_mm / MARKED_WARDS, _TIGHT_ROW_MM), _ROW_MM)
    count = int(room_mm / row_mm + 1e-6)
    if count < 1 or not (marked := ranks(result)):
        return
    y = paper.block(x, y, f"Highest-ranked {result.area_word}s", width, SUBHEADING) + 1
    for rank, name in zip(marked[:count], ward_labels(result.wards[:count], 1), strict=False):
        draw_rank(paper, x + 1.8, y + SMALL.line_mm / 2, rank, min(1.8, 0.47 * row_mm))
        paper.words(x + 5.5, y, _one_line(paper, name, width - 5.5), SMALL)
        y += row_mm


def _one_line(paper: Paper, text: str, width: float) -> str:
    return paper.cut_short(text, width, SMALL)[0]
