"""One station's level against return period."""

from typing import Any

from gfl_core.results.maps.palette import ACCENT, INK
from gfl_core.results.result import FitResult
from gfl_core.support.arrays import Floats
from layouts.figures.style import FONT, HOVER_LABEL, Figure


def return_curve(result: FitResult, station: str) -> Figure:
    grouped, single, peak_periods, peaks = result.level_curve(station)
    periods, period, unit = grouped.periods, result.settings.return_period, result.unit

    def trace(name: str, x: Floats, y: Floats, **style: Any) -> dict[str, Any]:
        hover = f"%{{y:.3r}} {unit}, %{{x:.3r}} years<extra>{name}</extra>"
        return {"name": name, "x": x.tolist(), "y": y.tolist(), "hovertemplate": hover, **style}

    edge: dict[str, Any] = {"mode": "lines", "line": {"width": 0}}
    band = {"fill": "tonexty", "fillcolor": "rgba(11,110,138,0.17)"}
    dashed = {"color": "#c25400", "width": 1.6, "dash": "dash"}
    dots = {"color": INK, "size": 5, "opacity": 0.75}
    ticks = [step * 10**power for power in range(7) for step in (1, 2, 5)]
    axis = {"gridcolor": "#e9edf1", "zeroline": False, "fixedrange": True, "automargin": True}
    return {
        "data": [
            trace("Lower bound", periods, grouped.lower, showlegend=False, **edge),
            trace(result.interval_name, periods, grouped.upper, **edge, **band),
            trace("Station-wise", periods, single.estimate, mode="lines", line=dashed),
            trace("Grouped", periods, grouped.estimate, mode="lines", line={"color": ACCENT}),
            trace("Observed", peak_periods, peaks, mode="markers", marker=dots),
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
                "tickvals": ticks if periods[-1] <= 1000 else ticks[::3],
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
