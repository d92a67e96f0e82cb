"""What the screening of liquefaction needs: rain, and the distance and depth to water."""

from dataclasses import dataclass

import numpy as np
import shapely

from microzone.arrays import Floats
from microzone.engine.job import Job
from microzone.errors import InputError
from microzone.grid.cells import Cells
from microzone.grid.nearest import nearest_distance
from microzone.grid.repair import areal
from microzone.inputs.layers.fields import Constant, Link, chain, read_link
from microzone.inputs.layers.origins import Quantity
from microzone.provenance import Provenance
from microzone.readers.formats import format_of
from microzone.readers.vector import read_vector
from microzone.results.numbers import listing
from microzone.study.layers import Layers, ValueLayer
from microzone.study.soil import Screening

SCREENING_INPUTS = {  # in the order of the model's arguments
    "rain": Quantity("Yearly rainfall", "mm", 20, 13_000, ("rain_mm", "rain")),
    "water_distance": Quantity("Distance to a river or coast", "km", 0, 500, ("distance_km",)),
    "water_table": Quantity("Depth of the water table", "m", 0, 300, ("water_table_m", "water_table")),
}
_LARGE_LAKE_M2 = 100_000
_SHORE_STEP_M = 50.0


@dataclass(frozen=True, eq=False)
class DistanceField:
    """To the nearest of points along the shores, which is many times as fast as to the lines between them."""

    waters: np.ndarray

    def on(self, cells: Cells) -> Floats:
        shores = shapely.segmentize(shapely.simplify(self.waters, 2, preserve_topology=False), _SHORE_STEP_M)
        distance_m = nearest_distance(*cells.xy_m, *shapely.get_coordinates(shores).T)
        lakes = shapely.disjoint_subset_union_all(
            areal(self.waters[shapely.get_dimensions(self.waters) == 2])
        )
        return np.where(shapely.contains_xy(lakes, *cells.xy_m), 0, distance_m / 1000)


def read_screening(job: Job) -> dict[str, list[Link]]:
    """From [soil.screening], or else from the layers if they have all that is needed. Empty if not."""
    layers, soil = job.study.layers, job.study.soil
    has_vs30 = layers.vs30 or (soil and (soil.boreholes or soil.units))
    if soil and soil.screening:
        if not has_vs30:
            raise InputError("The screening of liquefaction needs Vs30. Add [layers.vs30].")
        return {name: _links(job, "soil.screening", soil.screening, name) for name in SCREENING_INPUTS}
    links = {name: _links(job, "layers", layers, name) for name in ("rain", "water_table")}
    if not links["water_table"] and soil and soil.water_table_m is not None:
        links["water_table"] = [Link(Constant(soil.water_table_m), Provenance("Set in the study", "assumed"))]
    if not (links["rain"] or layers.water_table):
        return {}
    links["water_distance"] = _shores(job) or _links(job, "layers", layers, "water_distance")
    lacking = [name for name, chained in {**links, "vs30": has_vs30}.items() if not chained]
    if lacking:
        tables = listing([f"[layers.{name.removesuffix('_distance')}]" for name in lacking])
        job.record.warn(f"Liquefaction is not screened. For that, add {tables}.")
    return {} if lacking else links


def _shores(job: Job) -> list[Link]:
    """Rivers, coasts and large lakes, among the water that is drawn on the maps."""
    if (water := job.record.vectors.get("water")) is None:
        return []
    shapes = np.asarray(water.geometry.values)
    flowing = (shapely.get_dimensions(shapes) > 0) & water["kind"].isin(("river", "coast")).to_numpy()
    shores = shapes[flowing | (shapely.area(shapes) >= _LARGE_LAKE_M2)]
    source = Provenance("To the nearest mapped river, coast or lake of over 10 ha", "proxy")
    return [Link(DistanceField(shores), source)] if len(shores) else []


def _links(job: Job, key: str, settings: Screening | Layers, name: str) -> list[Link]:
    return [_link(job, key, name, each) for each in chain(getattr(settings, name))]


def _link(job: Job, key: str, name: str, settings: ValueLayer) -> Link:
    path = settings.path
    if name == "water_distance" and path and not settings.value and format_of(path).family == "vector":
        waters = read_vector(path, kinds=["line", "polygon"], layer=settings.layer, crs=settings.crs)
        job.record.warn(*waters.notes)
        job.record.read(waters.table.reading("water"))
        return Link(DistanceField(waters.to(job.city.grid.epsg)), settings.provenance(path), path)
    return read_link(job, f"{key}.{name}", settings, SCREENING_INPUTS[name])
