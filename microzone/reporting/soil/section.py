"""A cross-section's amplification in 2D beside that of flat layers, by octave."""

import numpy as np

from microzone.results.content import ResultTable
from microzone.results.result import Record, Result
from microzone.site.section import CrossSection
from microzone.site.section_waves import SectionResponse


def section_result(name: str, section: CrossSection, response: SectionResponse, record: Record) -> Result:
    bands = []
    for low_hz, high_hz in response.octaves:
        two_d, one_d = response.band(low_hz, high_hz)
        worst = int((two_d / one_d).argmax())
        peaks = {"peak_2d": two_d.max(), "peak_1d": one_d.max(), "largest_ratio": two_d[worst] / one_d[worst]}
        band = {"from_hz": low_hz, "to_hz": high_hz} | {key: round(float(x), 2) for key, x in peaks.items()}
        bands.append(band | {"at_m": round(float(response.distance_m[worst]))})
    record.tables["section"] = _section_table(section, response)
    headings = "From (Hz)", "To (Hz)", "Peak in 2D", "Peak in 1D", "Largest 2D over 1D", "At (m)"
    table = ResultTable(headings, [list(band.values()) for band in bands], "Amplification over rock")
    return Result("section", name, record, summary={"bands": bands}, overview=[table])


def _section_table(section: CrossSection, response: SectionResponse) -> ResultTable:
    names = ["distance_m", "rock_depth_m"]
    columns = [response.distance_m, np.array([section.column_at(x).depth_m for x in response.distance_m])]
    for low_hz, high_hz in response.octaves:
        band = f"{low_hz:g}_to_{high_hz:g}_hz".replace(".", "p")
        names += [f"amplification_2d_{band}", f"amplification_1d_{band}"]
        columns += response.band(low_hz, high_hz)
    return ResultTable(names, np.column_stack(columns).round(3).tolist())
