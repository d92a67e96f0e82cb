"""The tables and charts of motions."""

from collections.abc import Sequence
from dataclasses import astuple, fields, replace
from typing import Any

import numpy as np

from microzone.gmpe.records import Records
from microzone.imt import slug, unit
from microzone.motion.analysed import BANDS_HZ, SiteMotions
from microzone.motion.measures import Measures
from microzone.motion.spectra import PERIODS_S
from microzone.reporting.common import column_table
from microzone.results.content import Chart, ResultTable, Series

_SITES_DRAWN, _REALISATIONS_DRAWN = 6, 20


def motion_tables(sites: Sequence[SiteMotions]) -> dict[str, ResultTable]:
    columns = ("site", "realisation", *(field.name for field in fields(Measures)))
    rows = [
        (s, r, *astuple(one.measures))
        for s, site in enumerate(sites, 1)
        for r, one in enumerate(site.motions, 1)
    ]
    response = [(PERIODS_S, site.sa_g, site.expected_sa_g) for site in sites]
    fourier = [(BANDS_HZ, site.fourier_g_s, site.expected_fourier_g_s) for site in sites]
    return {
        "measures": ResultTable(columns, rows),
        "response_spectrum": _by_site(("period_s", "sa_g", "rvt_sa_g"), response),
        "fourier_spectrum": _by_site(("frequency_hz", "fourier_g_s", "model_g_s"), fourier),
    }


def records_table(records: Records) -> ResultTable:
    """As `microzone gmpe fit` and `rank` read them."""
    columns = {
        "event": records.events,
        "magnitude": records.context.magnitude,
        records.distance: records.context[records.distance],
        **{f"{slug(imt)}_{unit(imt).replace('/', '_')}": values for imt, values in records.motions.items()},
    }
    return column_table(columns)


def _by_site(columns: Sequence[str], spectra: Sequence[Sequence[Any]]) -> ResultTable:
    kept = [place for place, values in enumerate(spectra[0]) if values is not None]
    rows = [
        (number, *row)
        for number, spectrum in enumerate(spectra, 1)
        for row in zip(*(spectrum[place] for place in kept), strict=True)
        if np.isfinite(row[1])
    ]
    return ResultTable(("site", *(columns[place] for place in kept)), rows)


def motion_charts(title: str, sites: Sequence[SiteMotions]) -> list[Chart]:
    first = sites[0].motions[0]
    motion, found, time_s = first.motion, first.measures, first.motion.time_s
    energy = np.cumsum(motion.acc_g**2)
    start, end = time_s[np.searchsorted(energy, np.array([0.05, 0.95]) * energy[-1])]
    fourier, response = [], []
    for colour, site in enumerate(sites[:_SITES_DRAWN]):
        count = len(site.motions)
        label = "Recorded" if site.distance_km is None else f"At {site.distance_km:.4g} km"
        if len(sites) > 1:
            label = f"Site {colour + 1}, {label.lower()}"
        if count > 1:
            label += f", mean of {count}"
        known = np.isfinite(site.fourier_g_s)
        fourier.append(Series(BANDS_HZ[known], site.fourier_g_s[known], label, colour=colour))
        if len(sites) == 1 and count > 1:
            response += [
                Series(PERIODS_S, one.sa_g, mark="faint") for one in site.motions[:_REALISATIONS_DRAWN]
            ]
        response.append(Series(PERIODS_S, site.sa_g, label, colour=colour))
        if site.expected_sa_g is not None and site.expected_fourier_g_s is not None:
            fourier.append(
                Series(BANDS_HZ[known], site.expected_fourier_g_s[known], "Model", "dashed", colour=-1)
            )
            response.append(
                Series(PERIODS_S, site.expected_sa_g, "Random vibration theory", "dashed", colour=-1)
            )
    top, shaken = max(float(np.max(series.y)) for series in fourier), found.pga_g > 0
    which = ", site 1" if len(sites) > 1 else ""
    which += ", first motion" if len(sites[0].motions) > 1 else ""
    some = f", at the first {_SITES_DRAWN} of {len(sites)} sites" if len(sites) > _SITES_DRAWN else ""
    traces = (
        (f"{title}{which}: PGA {found.pga_g:.3g} g", "Acceleration (g)", motion.acc_g),
        (f"PGV {found.pgv_cm_s:.3g} cm/s", "Velocity (cm/s)", motion.velocity_cm_s),
        (f"PGD {found.pgd_cm:.3g} cm", "Displacement (cm)", motion.displacement_cm),
    )
    arias = [Series(time_s, found.arias_m_s * energy / (energy[-1] or 1))]
    duration = f"Significant duration {found.significant_duration_s:.3g} s"
    amplitudes = Chart(f"Fourier spectrum{some}", "Frequency (Hz)", "Amplitude (g s)", fourier, x_log=True)
    return [
        *(Chart(heading, "Time (s)", label, [Series(time_s, values)]) for heading, label, values in traces),
        Chart(duration, "Time (s)", "Arias intensity (m/s)", arias, x_marks=[(start, "5%"), (end, "95%")]),
        replace(amplitudes, y_log=True, y_limits=(top / 1e4, 2 * top)) if shaken else amplitudes,
        Chart(f"Response spectrum, 5% damping{some}", "Period (s)", "SA (g)", response, x_log=True),
    ]
