"""A finished result, in a screenful."""

import csv
import re
import textwrap
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from microzone.cli.terminal import print_table, warn
from microzone.results.numbers import number_text
from microzone.results.wards import NO_ORDER, ward_label

if TYPE_CHECKING:
    from microzone.results.saved import SavedResult

_TOP_WARDS = 5
_OPEN_FIRST = {
    "brief.pdf": "the situation brief",
    "map.html": "the interactive map",
    "report.pdf": "the report",
    "project.qgz": "the QGIS project",
    "rock_surface.png": "the rock surface",
    "waves.gif": "the waves, animated",
    "events.csv": "the earthquakes compared",
    "wards.csv": "the table of {}s",
    "rasters": "the GeoTIFFs",
}


def print_result(result: "SavedResult") -> None:
    from microzone.outputs.texts import zone_name  # it loads numpy, which --help does without

    summary = result.summary
    word = summary["area_word"]
    warn(summary["warnings"])
    headlines = [(each["label"], each["text"]) for each in summary["headlines"]]
    print_table(["", ""], headlines, f"{summary['name']}: {summary['subtitle']}")
    wrapper = textwrap.TextWrapper(100, initial_indent="- ", subsequent_indent="  ")
    print_table([""], [[line] for each in summary["findings"] for line in wrapper.wrap(each)], "Findings")
    with (result.folder / "wards.csv").open(encoding="utf-8-sig", newline="") as file:
        columns = summary["ward_columns"]
        top = list(islice(csv.DictReader(file), _TOP_WARDS))
    for row in top:
        row.update({column: _as_typed(cell) for column, cell in row.items()})
        row["name"] = ward_label(row["name"], row.get("localities", ""), 1)
        if row.get("hazard_zone"):
            zones = next(layer for layer in summary["layers"] if layer["name"] == "hazard_zone")
            row["hazard_zone"] = zone_name(zones["categories"][row["hazard_zone"]])
    rows = [[_tidy(name, row[name]) for name in columns] for row in top]
    unordered = NO_ORDER in summary["caution"]
    print_table(
        list(columns.values()),
        rows,
        f"Some {word}s, in no reliable order" if unordered else f"The top {word}s",
    )
    grades = [
        (e["role"], e["grade"], textwrap.shorten(e["source"], 70, placeholder="…")) for e in summary["inputs"]
    ]
    print_table(["Input", "Grade", "Source"], dict.fromkeys(grades), "The data")
    folder = result.folder
    with suppress(ValueError):
        folder = folder.relative_to(Path.cwd())
    files = [
        (folder / name, what.format(word)) for name, what in _OPEN_FIRST.items() if (folder / name).exists()
    ]
    print_table(["", ""], files, "The files")
    print(f"\n{summary['caution']}")


def _as_typed(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running the cell as a formula."""
    return re.sub(r"^'(?=\s*[=+@-])", "", cell)


def _tidy(column: str, cell: str) -> str:
    if column not in ("ward", "name"):
        with suppress(ValueError):
            return number_text(float(cell), max(3, len(cell.partition(".")[0])))
    return cell
