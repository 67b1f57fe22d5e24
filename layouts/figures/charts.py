"""Building blocks of the diagnostic charts."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gfl_core.results.maps.palette import ACCENT
from layouts.figures.style import FONT, HOVER_LABEL, Figure

Trace = dict[str, Any]
CURRENT = "#c25400"


def listed(values: ArrayLike) -> list[Any]:
    return list(np.asarray(values).tolist())


def line(
    x: ArrayLike, y: ArrayLike, hover: str, sets: tuple[str, ArrayLike] | None = None, **style: Any
) -> Trace:
    """`sets` names the control that a click on a point changes, and the value for each point."""
    trace = {
        "x": listed(x),
        "y": listed(y),
        "mode": "lines+markers",
        "line": {"color": ACCENT, "width": 1.8},
        "marker": {"size": 4},
        "hovertemplate": f"{hover}<extra></extra>",
    }
    if sets:
        trace["customdata"] = [[sets[0], float(f"{value:.3g}")] for value in listed(sets[1])]
    return trace | style


def band(x: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> list[Trace]:
    edge = {"x": listed(x), "mode": "lines", "line": {"width": 0}, "hoverinfo": "skip"}
    fill = {"fill": "tonexty", "fillcolor": "rgba(11,110,138,0.17)"}
    return [{**edge, "y": listed(lower)}, {**edge, "y": listed(upper), **fill}]


def axis(title: str, **options: Any) -> dict[str, Any]:
    plain: dict[str, Any] = {
        "gridcolor": "#e9edf1",
        "zeroline": False,
        "fixedrange": True,
        "automargin": True,
    }
    if options.get("type") == "log":
        plain["tickvals"] = [step * 10.0**power for power in range(-4, 6) for step in (1, 3)]
    return {**plain, "title": {"text": title, "standoff": 4}, "exponentformat": "none", **options}


def chart(
    traces: list[Trace],
    x: dict[str, Any],
    y: dict[str, Any],
    at_x: float | None = None,
    at_y: float | None = None,
    **layout: Any,
) -> Figure:
    """`at_x` and `at_y` mark the current setting."""
    marks = []
    for along, across, value in (("x", "y", at_x), ("y", "x", at_y)):
        if value is not None:
            place = {f"{along}0": value, f"{along}1": value, f"{across}0": 0, f"{across}1": 1}
            dashed = {"color": CURRENT, "width": 1.5, "dash": "dash"}
            marks.append({"type": "line", **place, f"{across}ref": "paper", "line": dashed})
    return {
        "data": traces,
        "layout": {
            "margin": {"l": 48, "r": 12, "t": 6, "b": 38},
            "font": {**FONT, "size": 11},
            "hoverlabel": HOVER_LABEL,
            "hovermode": "x",
            "hoverdistance": -1,
            "showlegend": False,
            "xaxis": x,
            "yaxis": y,
            "shapes": marks,
            **layout,
        },
    }
