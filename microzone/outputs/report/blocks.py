"""Tables, charts and notices, set on the page at the place that it has come to."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from microzone.outputs.canvas import MUTED, Box, Type
from microzone.outputs.charts.layout import draw_chart
from microzone.outputs.report.logs import set_logs
from microzone.outputs.report.paper import BODY, LEFT, SMALL, SUBHEADING, WASH, WIDTH, Paper
from microzone.outputs.texts import column_texts, is_number
from microzone.results.content import Chart, LogDrawing, ResultTable, Section

MOST_ROWS = 1000

_GAP_MM, _PAD_MM, _MOST_SLACK_MM = 3.5, 0.55, 14
_FIGURES = re.compile(r"([-+<>\d.,%()– ]|to)*")
_CHART_MM = 78.0


@dataclass(frozen=True)
class _Layout:
    face: Type
    head: Type
    widths: list[float]
    numeric: list[bool]
    header: list[list[str]]  # the lines of each cell
    rows: list[list[list[str]]]

    def height(self, cells: list[list[str]]) -> float:
        return max(map(len, cells)) * self.face.line_mm + 2 * _PAD_MM


def _lay_out(paper: Paper, table: ResultTable, count: int) -> _Layout:
    """Columns have their natural widths where all fit; otherwise the widest give way."""
    values = [[row[place] for row in table.rows[:count]] for place in range(len(table.columns))]
    texts = [column_texts(column) for column in values]
    room = WIDTH - _GAP_MM * len(values)
    for size_pt in (8, 7, 6):
        face = Type(size_pt, spacing=1.3)
        head = Type(size_pt - 0.5, True, MUTED, 1.3 * size_pt / (size_pt - 0.5))
        least, natural, whole = np.array(
            [
                _widths(paper, name, head, column, face)
                for name, column in zip(table.columns, texts, strict=True)
            ]
        ).T
        if least.sum() <= room:
            break
    if whole.sum() <= room:
        widths = whole + min((room - whole.sum()) / len(whole), _MOST_SLACK_MM)
    elif natural.sum() <= room:
        widths = natural + (whole - natural) * (room - natural.sum()) / (whole - natural).sum()
    elif least.sum() <= room:
        share = np.sqrt(natural - least)
        widths = least + share * (room - least.sum()) / share.sum()
    else:
        widths = least * room / least.sum()

    def wrapped(row: Sequence[str], face: Type) -> list[list[str]]:
        return [paper.wrap(text, width, face) for text, width in zip(row, widths, strict=True)]

    numeric = [
        any(map(is_number, column)) or all(map(_FIGURES.fullmatch, words))
        for column, words in zip(values, texts, strict=True)
    ]
    rows = [wrapped(row, face) for row in zip(*texts, strict=True)]
    return _Layout(face, head, widths.tolist(), numeric, wrapped(table.columns, head), rows)


def _widths(paper: Paper, name: str, head: Type, texts: list[str], face: Type) -> tuple[float, float, float]:
    """Of the longest word, of the longest cell, and of that or the heading on one line."""
    words = {word for text in texts for word in text.split()}
    least = max(
        [2, *(paper.measure(w, head) for w in name.split()), *(paper.measure(w, face) for w in words)]
    )
    natural = max([least, *(paper.measure(text, face) for text in set(texts))])
    return min(least, 40), natural, max(natural, paper.measure(name, head))


def table_height(paper: Paper, table: ResultTable, count: int) -> float:
    layout = _lay_out(paper, table, count)
    caption = paper.height(table.caption, WIDTH, SUBHEADING) + 1 if table.caption else 0
    return caption + sum(map(layout.height, (layout.header, *layout.rows))) + 4


def set_table(paper: Paper, table: ResultTable, count: int = MOST_ROWS) -> None:
    """The first `count` rows. The headings stand again on each new page."""
    if not table.rows:
        return
    layout = _lay_out(paper, table, count)
    width_mm = sum(layout.widths) + _GAP_MM * len(layout.widths)

    def set_row(cells: list[list[str]], face: Type) -> None:
        x = LEFT + _GAP_MM / 2
        for place, (lines, width) in enumerate(zip(cells, layout.widths, strict=True)):
            # A first column of numbers is a label, and reads better from the left.
            right = layout.numeric[place] and place > 0
            for number, line in enumerate(lines):
                paper.words(x + width * right, paper.y + _PAD_MM + number * face.line_mm, line, face, right)
            x += width + _GAP_MM
        paper.y += layout.height(cells)

    def set_header() -> None:
        set_row(layout.header, layout.head)
        paper.box(LEFT, paper.y - 0.2, width_mm, 0.2, MUTED)

    paper.need(table_height(paper, table, min(count, 12 if len(table.rows) <= 12 else 4)) - 4)
    if table.caption:
        paper.paragraph(table.caption, SUBHEADING, after_mm=1)
    set_header()
    for number, cells in enumerate(layout.rows):
        if layout.height(cells) > paper.room_mm + 1e-6:
            paper.add_page()
            set_header()
        if number % 2:
            paper.box(LEFT, paper.y, width_mm, layout.height(cells), WASH)
        set_row(cells, layout.face)
    paper.y += 4
    if count == MOST_ROWS < len(table.rows):
        paper.paragraph(f"These are the first {count:,} of {len(table.rows):,} rows.", SMALL)


def set_charts(paper: Paper, charts: Sequence[Chart]) -> None:
    """Two to a row."""
    for start in range(0, len(charts), 2):
        row = charts[start : start + 2]
        width_mm = (WIDTH if len(row) == 2 else 0.75 * WIDTH) / len(row)
        paper.need(_CHART_MM)
        for place, chart in enumerate(row):
            draw_chart(paper, chart, Box(LEFT + place * width_mm, paper.y + 1, width_mm - 1, _CHART_MM - 1))
        paper.y += _CHART_MM + 4


def set_section(paper: Paper, section: Section) -> None:
    follows_mm = 0.0  # the heading and the opening words stay with the chart or table that they lead to
    for part in section.content[:2]:
        if not isinstance(part, str):
            follows_mm += table_height(paper, part, 12) if isinstance(part, ResultTable) else _CHART_MM
            break
        follows_mm += min(paper.height(part, WIDTH, BODY), 20) + 2
    paper.heading(section.title, follows_mm)
    for are_charts, run in groupby(section.content, lambda part: isinstance(part, Chart)):
        parts = list(run)
        if are_charts:
            set_charts(paper, [part for part in parts if isinstance(part, Chart)])
        for part in parts:
            if isinstance(part, ResultTable):
                set_table(paper, part)
            elif isinstance(part, str):
                paper.paragraph(part)
        set_logs(paper, [part for part in parts if isinstance(part, LogDrawing)])


def notice_height(paper: Paper, text: str) -> float:
    return paper.height(text, WIDTH - 7, SMALL) + 4


def set_notice(paper: Paper, text: str) -> None:
    height = notice_height(paper, text)
    paper.box(LEFT, paper.y, WIDTH, height, "#fff8e1")
    paper.box(LEFT, paper.y, 1, height, "#e0a100")
    paper.block(LEFT + 4, paper.y + 2, text, WIDTH - 7, SMALL)
    paper.y += height
