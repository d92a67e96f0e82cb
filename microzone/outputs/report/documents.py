"""report.pdf, and for a scenario brief.pdf: two pages for a duty officer."""

from dataclasses import replace
from itertools import takewhile
from pathlib import Path

from microzone.outputs.canvas import Type
from microzone.outputs.fonts import missing_font_warning
from microzone.outputs.report.blocks import MOST_ROWS, set_section, set_table, table_height
from microzone.outputs.report.paper import BOTTOM, FINE, LEFT, SMALL, SUBHEADING, WIDTH, Paper
from microzone.outputs.report.sheets import map_sheet, summary_page
from microzone.outputs.styles import style_of
from microzone.outputs.texts import (
    GRADE_MEANINGS,
    input_table,
    printable,
    titled,
    ward_table,
    without_folders,
)
from microzone.results.content import ResultTable, Section
from microzone.results.numbers import span
from microzone.results.result import MapResult
from microzone.version import __version__

_BRIEF_ROWS = 6
_NOTE = Type(8.5)


def write_documents(result: MapResult, folder: Path) -> None:
    _report(result).save(folder / "report.pdf")
    if result.kind == "scenario":
        _brief(result).save(folder / "brief.pdf")


def _paper(result: MapResult) -> Paper:
    title = printable(f"{result.name}: {result.subtitle}")
    paper = Paper(f"microzone {__version__}  ·  {title}")
    paper.set_title(title)
    paper.set_creator(f"microzone {__version__}")
    paper.set_lang("en")
    return paper


def _report(result: MapResult) -> Paper:
    paper, record = _paper(result), result.record
    summary_page(paper, result, "Summary")
    uniform = []
    for layer in (result.layers[name] for name in result.key_layers):
        style = style_of(layer)
        if len(style.colours) > 1 or layer.spec.name == result.key_layers[0]:
            map_sheet(paper, result, layer)
        else:
            value = "".join(style.labels) if layer.spec.categories else span(layer.minimum, layer.maximum)
            uniform.append((titled(layer.spec), value, style.note, layer.spec.provenance.grade))
    paper.add_page()
    if uniform:
        why = "These maps would be of one colour. They do not tell places apart."
        table = ResultTable(["Layer", "Value", "Variation", "Grade"], uniform)
        set_section(paper, Section("The same across the area", [why, table]))
    for section in record.sections:
        set_section(paper, section)
    if len(result.wards) > MOST_ROWS:
        record.warn(
            f"report.pdf lists the first {MOST_ROWS:,} of {len(result.wards):,} wards. wards.csv has all."
        )
    for name in result.wards["name"][:MOST_ROWS]:
        paper.measure(printable(name), SMALL)  # finds any missing font before the warnings are set
    grades = ResultTable(
        ["Grade", "Meaning, from the most reliable to the least"], list(GRADE_MEANINGS.items())
    )
    rule = "A computed layer is never graded above the weakest of its inputs."
    set_section(paper, Section("Data and grades", [input_table(result), rule, grades]))
    record.warn(*(missing_font_warning(*missing, "report.pdf") for missing in paper.missing_fonts.items()))
    for title, notes in (
        ("Limits of the method", record.limits),
        ("Warnings from this run", record.warnings),
    ):
        if notes:
            paper.heading(title, 12)
        for note in notes:
            paper.paragraph(without_folders(note), _NOTE, bullet=True, after_mm=1.2)
    set_section(
        paper,
        Section(result.areas_title, ["In order of rank. wards.csv has more columns.", ward_table(result)]),
    )
    return paper


def _brief(result: MapResult) -> Paper:
    """The second page takes the worst wards, then the tables before the method, and the limits."""
    paper, record = _paper(result), result.record
    summary_page(paper, result, "Situation brief")
    if paper.page_no() == 1:
        paper.add_page()
    foot_mm = 8
    limits_mm = 7 + sum(paper.height(limit, WIDTH - 4, SMALL) + 0.6 for limit in record.limits[:2])
    tables = [
        part if part.caption else replace(part, caption=section.title)
        for section in takewhile(lambda section: section.title != "Method", record.sections)
        for part in section.content
        if isinstance(part, ResultTable) and part.rows
    ]
    for table, count in [(replace(ward_table(result), caption=f"{result.areas_title} hit hardest"), 10)] + [
        (table, len(table.rows) if len(table.rows) <= 10 else _BRIEF_ROWS) for table in tables
    ]:
        if count < len(table.rows):
            table = replace(table, caption=f"{table.caption.rstrip('.')} (first {count})")
        if table_height(paper, table, count) <= paper.room_mm - foot_mm - limits_mm:
            set_table(paper, table, count)
    for place, limit in enumerate(record.limits):
        if paper.height(limit, WIDTH - 4, SMALL) + (0 if place else 6) > paper.room_mm - foot_mm:
            break
        if not place:
            paper.paragraph("Limits", SUBHEADING, after_mm=1)
        paper.paragraph(limit, SMALL, bullet=True, after_mm=0.6)
    more = (
        f"report.pdf has every {result.area_word}, the method, the data grades, the limits and the warnings."
    )
    paper.words(LEFT, BOTTOM - FINE.line_mm, more, FINE)
    return paper
