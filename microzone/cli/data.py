"""`microzone data`: the public data that studies can use."""

from dataclasses import asdict
from typing import Annotated

import typer

from microzone.cli.terminal import (
    DataDirOption,
    JsonOption,
    StudyArgument,
    download_bar,
    print_json,
    print_table,
    warn,
)
from microzone.errors import DownloadError
from microzone.folders import data_folder

command = typer.Typer(help="List and download public data.")


@command.command("list")
def list_(
    data_dir: DataDirOption = None,
    addresses: Annotated[
        bool, typer.Option("--addresses", help="Give each address, to download by hand.")
    ] = False,
    json: JsonOption = False,
) -> None:
    """Show what can be downloaded, what the data folder holds, and each licence."""
    from microzone.commands.data_list import holdings

    found = holdings(data_dir)
    if json:
        print_json({"data_dir": str(data_folder(data_dir)), "files": [asdict(file) for file in found]})
        return
    print(f"The data folder is {data_folder(data_dir)}\n")
    if addresses:
        print("\n".join(f"{file.path} ({file.status})\n  {file.url}" for file in found if file.url))
        return
    sizes = [f"{file.size_bytes / 1e6:.2f}" if file.size_bytes else "" for file in found]
    rows = [(f.path, f.status, mb, f.source, f.licence) for f, mb in zip(found, sizes, strict=True)]
    print_table(("File", "Status", "MB", "Source", "Licence"), rows)


@command.command()
def fetch(
    study: StudyArgument,
    data_dir: DataDirOption = None,
    population: Annotated[
        bool, typer.Option("--population", help="Also get the GHS population raster: about 160 MB.")
    ] = False,
) -> None:
    """Download the public data that a study can use. Files that are already there are kept."""
    from microzone.commands.data import fetch_for

    fetched = fetch_for(study, data_dir, population=population, bar=download_bar)
    warn(fetched.record.warnings)
    print(
        f"{len(fetched.new)} downloaded and {len(fetched.present)} already there, in {data_folder(data_dir)}"
    )
    if fetched.failed:
        raise DownloadError(
            f"{len(fetched.failed)} could not be downloaded. Run this again to try only those."
        )
