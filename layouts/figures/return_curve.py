"""Level against return period: at one station, or at any place by the atlas."""

from typing import Any

import numpy as np

from gfl_core.records.durations import Duration
from gfl_core.results.atlas import AtlasResult
from gfl_core.results.maps.palette import ACCENT, INK, OTHER_MODEL
from gfl_core.results.result import FitResult
from gfl_core.results.tables.design import DESIGN_PERIODS
from gfl_core.support.arrays import Floats
from layouts.figures.style import FONT, HOVER_LABEL, Figure

Trace = dict[str, Any]
_MAIN_LINE: dict[str, Any] = {"mode": "lines", "line": {"color": ACCENT}}
_OTHER_LINE: dict[str, Any] = {"mode": "lines", "line": {"color": OTHER_MODEL, "dash": "dot"}}


def return_curve(result: FitResult, station: str) -> Figure:
    grouped, single, peak_periods, peaks, other = result.level_curve(station)
    periods = grouped.periods
    dashed = {"color": "#c25400", "width": 1.6, "dash": "dash"}
    dots = {"color": INK, "size": 5, "opacity": 0.75}
    traces = [
        *_band(result.interval_name, periods, grouped.lower, grouped.upper),
        *(
            []
            if other is None
            else [_trace(result.other_model_name, periods, other, **_OTHER_LINE)]
        ),
        _trace("Station-wise", periods, single.estimate, mode="lines", line=dashed),
        _trace("Grouped", periods, grouped.estimate, **_MAIN_LINE),
        _trace("Observed", peak_periods, peaks, mode="markers", marker=dots),
    ]
    return _chart(result, traces, periods[-1])


def atlas_curve(atlas: AtlasResult, lon: float, lat: float, duration: Duration | None) -> Figure:
    period = atlas.result.settings.return_period
    spanned = np.geomspace(min(1, period), max(DESIGN_PERIODS[-1], 2 * period), 14)
    periods = np.union1d(spanned, [period])
    levels = atlas.levels(np.array([lon]), np.array([lat]), periods.tolist(), duration)
    traces = [
        *_band(atlas.interval_name, periods, levels.lower[0], levels.upper[0]),
        _trace(atlas.name, periods, levels.estimate[0], **_MAIN_LINE),
    ]
    return _chart(atlas.result, traces, periods[-1])


def _trace(name: str, x: Floats, y: Floats, **style: Any) -> Trace:
    return {"name": name, "x": x.tolist(), "y": y.tolist(), **style}


def _band(name: str, periods: Floats, lower: Floats, upper: Floats) -> list[Trace]:
    edge: dict[str, Any] = {"mode": "lines", "line": {"width": 0}}
    return [
        _trace("Lower bound", periods, lower, showlegend=False, **edge),
        _trace(name, periods, upper, fill="tonexty", fillcolor="rgba(11,110,138,0.17)", **edge),
    ]


def _chart(result: FitResult, traces: list[Trace], longest: float) -> Figure:
    period, unit = result.settings.return_period, result.unit
    hover = f"%{{y:.3r}} {unit}, %{{x:.3r}} years"
    ticks = [step * 10**power for power in range(7) for step in (1, 2, 5)]
    axis = {"gridcolor": "#e9edf1", "zeroline": False, "fixedrange": True, "automargin": True}
    return {
        "data": [
            {**trace, "hovertemplate": f"{hover}<extra>{trace['name']}</extra>"} for trace in traces
        ],
        "layout": {
            "margin": {"l": 44, "r": 8, "t": 8, "b": 36},
            "font": {**FONT, "size": 11},
            "hoverlabel": HOVER_LABEL,
            "legend": {
                "x": 0.01,
                "y": 1,
                "bgcolor": "rgba(0,0,0,0)",
                "traceorder": "reversed",
            },
            "xaxis": {
                **axis,
                "type": "log",
                "tickvals": ticks if longest <= 1000 else ticks[::3],
                "title": {"text": "Return period (years)", "standoff": 4},
            },
            "yaxis": {**axis, "title": {"text": f"Level ({unit})", "standoff": 4}},
            "shapes": [
                {
                    **{"type": "line", "x0": period, "x1": period, "y0": 0, "y1": 1},
                    **{"yref": "paper", "line": {"color": "#8791a0", "width": 1, "dash": "dot"}},
                }
            ],
        },
    }
