"""The charts and tables of one column's response."""

import numpy as np

from microzone.arrays import Floats
from microzone.motion.accelerogram import Accelerogram
from microzone.motion.spectra import PERIODS_S
from microzone.results.content import Chart, ResultTable, Series
from microzone.site.nonlinear import NonlinearResponse
from microzone.site.response import STRAIN_LIMIT_PCT, Response
from microzone.site.shaking import TimeSeries
from microzone.site.waves import transfer_function

_ROCK, _SOIL, _SOFTENED = -1, 0, 1  # places in the palette
_BAND_HZ = (0.1, 25.0)

AnyResponse = Response | NonlinearResponse


def response_tables(response: AnyResponse) -> dict[str, ResultTable]:
    """By file stem."""
    column = response.column
    periods_s = np.array([0, *PERIODS_S])
    rock_g, surface_g = response.input_psa_g(periods_s), response.surface_psa_g(periods_s)
    tables = {
        "spectrum": _table(
            period_s=periods_s, input_psa_g=rock_g, surface_psa_g=surface_g, amplification=surface_g / rock_g
        ),
        "layers": _table(
            top_m=column.top_m,
            thickness_m=column.thickness_m,
            vs_m_s=column.vs_m_s,
            g_gmax=response.g_gmax,
            **({"damping": response.damping} if isinstance(response, Response) else {}),
            peak_strain_pct=np.append(response.peak_strain_pct, np.nan),
            pga_at_top_g=response.pga_by_depth_g,
        ),
    }
    if isinstance(response, Response):
        gain = np.abs(response.transfer)
        tables["transfer_function"] = _table(freq_hz=response.shaking.freq_hz, amplification=gain)
    if motions := _motions(response):
        surface = motions[1]
        tables["surface_motion"] = _table(time_s=surface.time_s, accel_g=surface.acc_g)
    return tables


def _motions(response: AnyResponse) -> tuple[Accelerogram, Accelerogram] | None:
    """Of the rock and of the surface. Random vibration has neither."""
    if isinstance(response, NonlinearResponse):
        return response.motion, response.surface
    if isinstance(response.shaking, TimeSeries):
        return response.shaking.motion, response.shaking.series(response.transfer)
    return None


def _table(**columns: Floats) -> ResultTable:
    return ResultTable(list(columns), list(np.column_stack(list(columns.values())).astype(np.float32)))


def response_charts(
    response: AnyResponse, tables: dict[str, ResultTable], other: AnyResponse | None = None
) -> list[Chart]:
    periods_s, rock_g, surface_g, _ = np.array(tables["spectrum"].rows)[1:].T
    spectra = [
        Series(periods_s, rock_g, "Rock", colour=_ROCK),
        Series(periods_s, surface_g, "Surface", colour=_SOIL),
    ]
    if other:
        label = f"Surface, by the {other.method} method"
        spectra.append(Series(periods_s, other.surface_psa_g(periods_s), label, "dashed", colour=_SOFTENED))
    ratio = [Series(periods_s, surface_g / rock_g, colour=_SOIL)]
    by_period = Chart(
        "Amplification by period", "Period (s)", "Amplification (surface / rock)", ratio, x_log=True
    )
    charts = [
        Chart("Response spectra, 5% damping", "Period (s)", "Spectral acceleration (g)", spectra, x_log=True),
        _transfer(response) if isinstance(response, Response) else by_period,
    ]
    if motions := _motions(response):
        rock, surface = motions
        shown = slice(round(rock.acc_g.size * rock.dt_s / surface.dt_s))
        series = [
            Series(
                surface.time_s[shown],
                surface.acc_g[shown],
                f"Surface, peak {surface.pga_g:.3g} g",
                colour=_SOIL,
            ),
            Series(rock.time_s, rock.acc_g, f"Rock, peak {rock.pga_g:.3g} g", colour=_ROCK),
        ]
        if surface.pga_g < rock.pga_g:  # the weaker is drawn last, or the stronger would hide it
            series.reverse()
        charts.insert(0, Chart("Acceleration", "Time (s)", "Acceleration (g)", series))
    else:
        charts.insert(1, by_period)
    return [*charts, *_by_depth(response)]


def _transfer(response: Response) -> Chart:
    freq_hz, analysis = response.shaking.freq_hz, response.analysis
    shown = (freq_hz >= _BAND_HZ[0]) & (freq_hz <= _BAND_HZ[1])
    freq_hz, softened = freq_hz[shown], bool((response.g_gmax < 1).any())
    series = [
        Series(
            freq_hz,
            np.abs(response.transfer[shown]),
            "Strain-compatible" if softened else "",
            colour=_SOFTENED if softened else _SOIL,
        )
    ]
    if softened:
        weak = transfer_function(response.column.at_small_strain(), freq_hz, analysis.given, analysis.modulus)
        series.insert(0, Series(freq_hz, np.abs(weak), "At small strain", colour=_SOIL))
    return Chart("Transfer function", "Frequency (Hz)", "Amplification (surface / rock)", series, x_log=True)


def _by_depth(response: AnyResponse) -> list[Chart]:
    column = response.column
    foot_m = max(1.1 * column.depth_m, 1)
    steps_m = np.repeat(np.append(column.top_m, foot_m), 2)[1:-1]
    velocities = [Series(np.repeat(column.vs_m_s, 2), steps_m, colour=_SOIL)]
    if (response.g_gmax < 1).any():
        softened = np.repeat(column.vs_m_s * np.sqrt(response.g_gmax), 2)
        velocities = [
            Series(velocities[0].x, steps_m, "At small strain", colour=_SOIL),
            Series(softened, steps_m, "Strain-compatible", colour=_SOFTENED),
        ]
    near_limit = isinstance(response, Response) and response.max_strain_pct > STRAIN_LIMIT_PCT / 2
    panels = (
        ("Shear-wave velocity", "Vs (m/s)", velocities, ()),
        ("Peak acceleration", "Acceleration (g)", [Series(response.pga_by_depth_g, column.top_m)], ()),
        (
            "Peak shear strain",
            "Strain (%)",
            [Series(np.repeat(response.peak_strain_pct, 2), steps_m[:-2])],
            [(STRAIN_LIMIT_PCT, "limit of the method")] if near_limit else [],
        ),
    )
    return [
        Chart(title, label, "Depth (m)", series, y_down=True, y_limits=(0, foot_m), x_marks=marks)
        for title, label, series, marks in panels
    ]
