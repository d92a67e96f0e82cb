"""How the commands speak: results on standard output, progress and warnings on standard error."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from microzone.outputs.choices import HELP as OUTPUTS_HELP

if TYPE_CHECKING:
    from microzone.results.result import Result

StudyArgument = Annotated[
    str, typer.Argument(metavar="CITY|STUDY", help="kolkata, guwahati, bangalore, or a study file.")
]
OutOption = Annotated[Path | None, typer.Option("--out", help="The folder to write.")]
DataDirOption = Annotated[
    Path | None,
    typer.Option(
        "--data-dir", help="The folder of downloads. Default: MICROZONE_DATA, or your cache folder."
    ),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
CellSizeOption = Annotated[
    float | None,
    typer.Option(
        "--cell-size",
        metavar="M",
        help="The side of a cell in metres. Default: 100; for india, 1,000 to 5,000 by magnitude.",
    ),
]
OutputsOption = Annotated[str | None, typer.Option("--outputs", help=OUTPUTS_HELP)]
WorkersOption = Annotated[int | None, typer.Option("--workers", help="The cores to use. Default: all.")]
SchedulerOption = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
]


def progress(message: str) -> None:
    print(f"  {message}", file=sys.stderr, flush=True)


@contextmanager
def download_bar(name: str) -> Iterator[Callable[[int, int | None], None]]:
    """A bar on a terminal; in a log, one line for each file that arrives."""
    from rich.console import Console
    from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn, TransferSpeedColumn

    columns = (
        TextColumn("  {task.description}", markup=False),
        BarColumn(),
        DownloadColumn(),
        TransferSpeedColumn(),
    )
    shown = Progress(*columns, console=Console(stderr=True), transient=True)
    task = shown.add_task(name, total=None)
    if sys.stderr.isatty():
        shown.start()
    try:
        yield lambda done, total: shown.update(task, completed=done, total=total)
    finally:
        if sys.stderr.isatty():
            shown.stop()
    progress(f"Downloaded {name}")


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"Warning: {message}", file=sys.stderr)


def show(result: "Result", closing: str = "", json: bool = False) -> None:
    """A result's warnings, and then its overview and the closing words, or else its JSON."""
    warn(result.record.warnings)
    if json:
        from microzone.outputs.summary import summary_of

        return print_json(summary_of(result))
    for part in filter(None, [*result.overview, closing]):
        if isinstance(part, str):
            print(f"\n{part}")
        else:
            print_table(part.columns, part.rows, part.caption)
    return None


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def print_table(columns: Sequence[str], rows: Iterable[Sequence[object]], title: str = "") -> None:
    """Cells are printed as they are: a user's text is never read as markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console(highlight=False, width=None if sys.stdout.isatty() else 160)
    table = Table(box=box.SIMPLE_HEAD, show_header=any(columns), show_edge=False, pad_edge=False)
    for column in columns:
        table.add_column(Text(column), overflow="fold")
    for row in rows:
        table.add_row(*(Text(_printable(str(cell))) for cell in row))
    if title:
        console.print(Text(f"\n{_printable(title)}", style="bold"))
    console.print(table)


def _printable(text: str) -> str:
    """A control character in a ward's name must not drive the terminal."""
    return "".join(" " if ord(c) < 32 or 127 <= ord(c) < 160 else c for c in text)
