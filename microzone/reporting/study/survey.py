"""The plan for the next survey, as a layer, a table and a part of the report."""

import numpy as np
import shapely
from geopandas import GeoDataFrame

from microzone.engine.job import Job
from microzone.reporting.common import column_table
from microzone.results.content import ResultTable, Section
from microzone.results.wards import ward_labels
from microzone.stages.index.survey import SurveySites

_REPORTED = 30


def survey_section(job: Job, sites: SurveySites) -> Section:
    wards, points = job.city.wards, shapely.points(sites.places_m)
    ward = shapely.STRtree(np.asarray(wards.geometry.values)).query_nearest(points, all_matches=False)[1]
    lon, lat = job.city.grid.to_lonlat(*sites.places_m.T)
    columns = {
        "priority": np.arange(len(points)) + 1,
        "name": [f"Borehole {place + 1}" for place in range(len(points))],
        "ward": wards["ward"].to_numpy()[ward],
        "ward_name": np.array(ward_labels(wards))[ward],
        "lon": lon.round(5),
        "lat": lat.round(5),
        "doubt_removed_pct": (100 * sites.variance_removed).round(1),
    }
    job.record.vectors["survey_sites"] = GeoDataFrame(columns, geometry=points, crs=wards.crs)
    job.record.tables["survey_plan"] = plan = column_table(columns)
    words = (
        f"These {len(points)} places are where a borehole or a shear-wave sounding would most reduce the "
        "uncertainty about who is most at risk. They favour places with many people, uncertain soil and an "
        "uncertain zone, and they keep away from each other and from earlier measurements. With less money, "
        f"take the first few. Any open ground within {sites.correlation_m / 10:,.0f} m will do. The last "
        "column is a running total. It assumes that the soil is correlated over about "
        f"{sites.correlation_m / 1000:.2g} km. survey_plan.csv has the list."
    )
    shown = [
        (n, name, f"{x:.4f}", f"{y:.4f}", f"{share:.0f}%")
        for n, _, _, name, x, y, share in plan.rows[:_REPORTED]
    ]
    headings = ["Order", "Ward", "Longitude", "Latitude", "Uncertainty removed"]
    return Section("Where to drill next", [words, ResultTable(headings, shown)])
