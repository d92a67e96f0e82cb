"""The arguments that the gmpe commands share."""

from pathlib import Path
from typing import Annotated

import typer

ModelArgument = Annotated[
    str, typer.Argument(metavar="ID", help="A model of `gmpe list`, simulation:REGION, or a model file.")
]
RecordsArgument = Annotated[
    Path, typer.Argument(metavar="RECORDS", help="A table with event, magnitude, a distance and pga_g.")
]
VariantOption = Annotated[str | None, typer.Option(help="One of the model's variants. Default: the first.")]
ImtOption = Annotated[
    str | None, typer.Option(help="PGA, PGV, SA(0.2), PSV(0.2), V/H, EMS, D5-95, D5-75, ARIAS or ARMS.")
]
RegionOption = Annotated[
    str | None,
    typer.Option(help="himalaya, northeast, peninsular, india, foreign; or stable, active, interface, slab."),
]
CityOption = Annotated[str | None, typer.Option(help="A bundled city, or LON,LAT.")]
DepthOption = Annotated[float | None, typer.Option("--depth", help="The hypocentre's depth, in km.")]
RakeOption = Annotated[float | None, typer.Option("--rake", help="0 strike-slip, 90 reverse, -90 normal.")]
Vs30Option = Annotated[float, typer.Option("--vs30", help="The site's Vs30, in m/s.")]
