"""The `microzone` command."""

import sys
from importlib import import_module
from typing import Annotated

import typer

from microzone.cli.process import ending_cleanly, write_any_script
from microzone.errors import MicrozoneError
from microzone.readers.opened import noting_inputs
from microzone.tuning import tune_process
from microzone.version import __version__

# Each is a module here that holds `command`: a function, or a Typer of subcommands.
COMMANDS = (
    "run",
    "scenario",
    "serve",
    "init",
    "check",
    "data",
    "hazard",
    "catalogue",
    "gmpe",
    "site-response",
    "section",
    "basin",
    "simulate",
)
_WHERE_TO_START = """\
microzone makes seismic microzonation maps and earthquake scenarios for Indian cities.

  microzone serve                                     Work in a browser, with no more commands to type
  microzone run guwahati                              Map a bundled city: guwahati, kolkata or bangalore
  microzone scenario guwahati --event shillong-1897   Estimate the losses in one earthquake
  microzone init wards.shp --population census.xlsx   Start a study of your own city
  microzone --help                                    List every command"""


def _show_version(asked: bool) -> None:
    if asked:
        print(f"microzone {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Seismic microzonation maps and earthquake scenarios. Start with: microzone run guwahati"""


def _app(names: tuple[str, ...]) -> typer.Typer:
    app = typer.Typer(
        callback=_root, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
    )
    for name in names:
        command = import_module(f"microzone.cli.{name.replace('-', '_')}").command
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name, no_args_is_help=True)
        else:
            app.command(name)(command)
    return app


def main(argv: list[str] | None = None) -> None:
    """Run one command and exit: with status 2 and one message for a mistake of the user's."""
    args = sys.argv[1:] if argv is None else argv
    if not args:
        print(_WHERE_TO_START)
        sys.exit(0)
    tune_process()
    write_any_script()
    try:
        with ending_cleanly(), noting_inputs():
            _app((args[0],) if args[0] in COMMANDS else COMMANDS)(args, prog_name="microzone")
    except MicrozoneError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
