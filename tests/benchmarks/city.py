"""Times a whole city and a scenario beside OpenQuake, whole process, each from an empty cache.

    python -m tests.benchmarks.city --openquake DIR

DIR is a virtual environment that holds OpenQuake, set up as docs/hazard.md describes.
"""

import argparse
import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path

import geopandas
import numpy as np
import shapely

from microzone.grid.cells import Grid
from tests.benchmarks.measure import microzone, side_by_side
from tests.benchmarks.openquake import JOBS, grid_job, run_openquake
from tests.needs import SHARED

TARGETS = {"default": 15, "all": 5}  # the least ratio of CPU times, by the outputs
SIDE = 317  # 100,489 cells
SCENARIO = """\
name = "A square around Guwahati"
[layers]
wards = { path = "square.gpkg" }
population = { total = 1000000 }
vs30 = { constant = 800 }
construction = { shares = { brick_slab = 100 } }
[impact]
samples = 0
[[ground_motion.models]]
model = "boore_atkinson_2008"
[[earthquakes]]
id = "reference"
magnitude = 8.1
lon = 91.2
lat = 25.8
depth_km = 27
trace = [[91.75, 25.7], [90.65, 25.7]]
dip_deg = 57
dip_direction = "N"
rake_deg = 90
top_km = 9
bottom_km = 45
"""


def compare(name, theirs, ours, target):
    ratio = theirs.cpu_s / ours.cpu_s
    print(f"  {name}: {ours}; CPU ratio {ratio:.1f} (target {target})", flush=True)
    return ratio >= target and ours.peak_mb < 1000


def city(peer, scratch):
    command = "run", "bangalore", "--data-dir", SHARED / "data", "--out", scratch / "out", "--outputs"
    theirs, *ours = side_by_side(
        partial(run_openquake, peer, grid_job(10, scratch / "kolkata")),
        *(partial(microzone, *command, outputs) for outputs in TARGETS),
    )
    print(f"OpenQuake, rock hazard at 100 Kolkata sites: {theirs}")
    return [
        compare(f"Bangalore at 100 m, public data, {outputs}", theirs, cost, target)
        for (outputs, target), cost in zip(TARGETS.items(), ours, strict=True)
    ]


def scenario(peer, scratch):
    """The same rupture, model and places. We also amplify, and count the losses."""
    folder = scratch / "scenario"
    folder.mkdir()
    for name in ("job.ini", "rupture.xml"):
        shutil.copyfile(JOBS / "scenario" / name, folder / name)
    with (folder / "job.ini").open("a") as file:
        file.write("\navg_gmf = false\n")
    grid = Grid(32646, 358_000, 2_908_000, 100, SIDE, SIDE)
    steps = 100 * (np.arange(SIDE) + 0.5)
    lon, lat = grid.to_lonlat(
        *(axis.ravel() for axis in np.meshgrid(grid.west_m + steps, grid.north_m - steps))
    )
    np.savetxt(folder / "sites.csv", np.c_[lon, lat], "%.5f", ",", header="lon,lat", comments="")
    geopandas.GeoDataFrame(geometry=[shapely.box(*grid.bounds)], crs=grid.crs).to_file(folder / "square.gpkg")
    (folder / "study.toml").write_text(SCENARIO)
    theirs = run_openquake(peer, folder)
    print(f"OpenQuake, a median scenario at {SIDE**2:,} sites: {theirs}")
    flags = ["--event", "reference", "--out", folder / "ours", "--outputs", "rasters"]
    return [
        compare("microzone, rasters only", theirs, microzone("scenario", folder / "study.toml", *flags), 5)
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--openquake", type=Path, required=True, metavar="DIR")
    parser.add_argument("--only", choices=["city", "scenario"])
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        parts = [part for part in (city, scenario) if args.only in (None, part.__name__)]
        met = [each for part in parts for each in part(args.openquake, Path(scratch))]
    sys.exit(0 if all(met) else "A target was missed.")


if __name__ == "__main__":
    main()
