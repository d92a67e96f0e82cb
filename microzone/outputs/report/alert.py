"""The band that leads a brief: the alert level, and the chance of each number of deaths."""

from microzone.outputs.canvas import INK, MUTED, Type
from microzone.outputs.report.paper import FINE, LEFT, SMALL, WASH, WIDTH, Paper
from microzone.results.result import Alert

# The fill, and the colour of words on it
_COLOURS = {
    "green": ("#1e7b46", "#ffffff"),
    "yellow": ("#ffd43b", INK),
    "orange": ("#f58a1f", INK),
    "red": ("#b3202c", "#ffffff"),
}
_BAR_LEVELS = ("green", "yellow", "yellow", "orange", "red", "red", "red")
_HEIGHT_MM, _LEVEL_MM, _BAR_MM = 26.0, 56.0, 9.0


def set_alert(paper: Paper, alert: Alert) -> None:
    top, (fill, ink) = paper.y, _COLOURS[alert.level]
    width = _LEVEL_MM if alert.chances else WIDTH
    paper.box(LEFT, top, width, _HEIGHT_MM, fill)
    y = paper.block(LEFT + 3, top + 1.5, f"{alert.level.upper()} ALERT", width - 6, Type(15, True, ink))
    paper.block(LEFT + 3, y, alert.meaning, width - 6, Type(7.5, colour=ink, spacing=1.3))
    if alert.chances:
        _chances(paper, alert, LEFT + width, top, WIDTH - width)
    paper.y = top + _HEIGHT_MM + 2


def _chances(paper: Paper, alert: Alert, left: float, top: float, width: float) -> None:
    paper.box(left, top, width, _HEIGHT_MM, WASH)
    paper.words(left + 3, top + 1.4, "The chance of each number of deaths, at night", FINE)
    step, base = (width - 4) / len(alert.chances), top + 18.6
    tallest = max(chance for _, chance in alert.chances)
    for place, ((label, chance), level) in enumerate(zip(alert.chances, _BAR_LEVELS, strict=True)):
        x, height = left + 2 + place * step, max(_BAR_MM * chance / tallest, 0.25)
        paper.box(x + 1, base - height, step - 2, height, _COLOURS[level][0])
        percent = "<1%" if chance < 0.005 else ">99%" if chance >= 0.995 else f"{chance:.0%}"
        paper.words(x + step / 2, base - height - SMALL.line_mm, percent, Type(7.5, True), align=0.5)
        face = Type(6.2, colour=MUTED, spacing=1.2)
        for number, line in enumerate(paper.wrap(label, step - 1, face)):
            paper.words(x + step / 2, base + 0.7 + number * face.line_mm, line, face, align=0.5)
