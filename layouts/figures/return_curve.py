"""One station's level against return period."""

from typing import Any

import numpy as np

from gfl_core.arrays import Floats
from gfl_core.explanation import interval_name
from gfl_core.model import Model
from layouts.figures.style import ACCENT, FONT, HOVER_LABEL, INK, Figure, unit_label


def return_curve(model: Model, station: int) -> Figure:
    """`station` counts among the fitted ones."""
    tails, excesses, period = (
        model.grouped.tails,
        model.profile.excesses,
        model.settings.return_period,
    )
    rate, unit = tails.events_per_year[station], unit_label(model.records.unit)
    peaks = tails.threshold[station] + excesses.values[excesses.of(station)]
    peak_periods = (len(peaks) + 1) / np.arange(len(peaks), 0, -1) / rate
    shortest = max(1.2 / rate, min(0.5, period))
    periods = np.geomspace(shortest, max(200, 2 * period, 1.2 * peak_periods[-1]), 40)
    periods = np.union1d(periods, [max(period, shortest)])
    same = np.full(len(periods), station)
    grouped, single = (model.levels(fit, same, periods) for fit in (model.grouped, model.single))
    seen = peak_periods >= shortest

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
            trace(interval_name(model), periods, grouped.upper, **edge, **band),
            trace("Station-wise", periods, single.estimate, mode="lines", line=dashed),
            trace("Grouped", periods, grouped.estimate, mode="lines", line={"color": ACCENT}),
            trace("Observed", peak_periods[seen], peaks[seen], mode="markers", marker=dots),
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
