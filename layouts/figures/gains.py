"""Each method's gain over station-wise fits on held-out years."""

from typing import Any

from gfl_core.results.maps.palette import ACCENT, MUTED
from layouts.figures.style import FONT, HOVER_LABEL, Figure


def gains(methods: list[dict[str, Any]]) -> Figure:
    traces = [
        {
            "x": [method["gain"]],
            "y": [method["method"][0].upper() + method["method"][1:]],
            "error_x": {"array": [method["gain_upper"] - method["gain"]], "width": 5},
            "mode": "markers+text",
            "text": [f"{method['gain']:+z.1f} %"],
            "textposition": "top center",
            "marker": {"size": 10, "color": MUTED if position else ACCENT},
            "hovertemplate": "{gain_lower:.1f} to {gain_upper:.1f} %<extra></extra>".format(
                **method
            ),
        }
        for position, method in enumerate(methods)
        if method["method"] != "station-wise"
    ]
    axis = {"fixedrange": True, "automargin": True, "gridcolor": "#e9edf1"}
    title = {"text": "Gain over station-wise fits (%), with 95 % interval", "standoff": 6}
    return {
        "data": traces,
        "layout": {
            "margin": {"l": 8, "r": 12, "t": 4, "b": 36},
            "font": {**FONT, "size": 12},
            "hoverlabel": HOVER_LABEL,
            "showlegend": False,
            "xaxis": {**axis, "title": title, "rangemode": "tozero", "zerolinecolor": MUTED},
            "yaxis": {**axis, "range": [len(traces) - 0.6, -0.7], "showgrid": False},
        },
    }
