"""The result of one column under one motion."""

import math
from typing import Any

import numpy as np

from microzone.motion.spectra import PERIODS_S
from microzone.reporting.soil.response import AnyResponse, response_charts, response_tables
from microzone.results.content import Panels, ResultTable
from microzone.results.numbers import significant
from microzone.results.result import Record, Result
from microzone.site.response import Response
from microzone.site.waves import fundamental_frequency_hz


def response_result(
    name: str, response: AnyResponse, record: Record, other: AnyResponse | None = None
) -> Result:
    """`other` is the same column by the other method, for strains past the equivalent-linear limit."""
    record.tables |= response_tables(response)
    record.warn(*response.cautions())
    figures, spectrum = _figures(response), record.tables["spectrum"]
    by_column = zip(spectrum.columns, significant(np.array(spectrum.rows).T, 6).tolist(), strict=True)
    files = {"response.png": Panels(response_charts(response, record.tables, other))}
    summary = figures | {"spectrum": dict(by_column)}
    if other:
        periods_s = np.array([0, *PERIODS_S])
        second = _figures(other) | {"surface_psa_g": significant(other.surface_psa_g(periods_s), 6).tolist()}
        summary["other_method"] = figures["other_method"] = second
        record.tables["other_method_spectrum"] = response_tables(other)["spectrum"]
    return Result("site-response", name, record, summary, files, [_overview(figures)])


def _figures(response: AnyResponse) -> dict[str, Any]:
    input_g = float(response.input_psa_g([0.0])[0])
    frequency_hz = fundamental_frequency_hz(response.column.at_small_strain())
    return {
        "method": response.method,
        "input_pga_g": input_g,
        "surface_pga_g": response.surface_pga_g,
        "amplification": response.surface_pga_g / input_g,
        "vs30_m_s": response.column.vs30_m_s,
        "fundamental_frequency_hz": None if math.isnan(frequency_hz) else frequency_hz,
        "peak_strain_pct": response.max_strain_pct,
        "iterations": response.iterations if isinstance(response, Response) else 1,
        "converged": response.converged if isinstance(response, Response) else True,
    }


def _overview(figures: dict[str, Any]) -> ResultTable:
    frequency_hz = figures["fundamental_frequency_hz"]
    rows = [
        ("Rock PGA", f"{figures['input_pga_g']:.3g} g"),
        ("Surface PGA", f"{figures['surface_pga_g']:.3g} g, {figures['amplification']:.2f} times the rock's"),
        ("Vs30", f"{figures['vs30_m_s']:.0f} m/s"),
        ("Fundamental frequency", f"{frequency_hz:.3g} Hz" if frequency_hz else "no clear resonance"),
        ("Peak strain", f"{figures['peak_strain_pct']:.2g}%"),
    ]
    if figures["method"] == "equivalent-linear":
        rows.append(
            ("Iterations", f"{figures['iterations']}, {'' if figures['converged'] else 'not '}converged")
        )
    if other := figures.get("other_method"):
        words = f"{other['surface_pga_g']:.3g} g at the surface, and {other['peak_strain_pct']:.2g}% strain"
        rows.append((f"By the {other['method']} method", words))
    return ResultTable(("", ""), rows, f"{figures['method'].capitalize()} response")
