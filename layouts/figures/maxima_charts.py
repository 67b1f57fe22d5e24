"""Charts that tell whether annual maxima suit the GEV, and where to start the year."""

import calendar

import numpy as np
import pandas as pd

from gfl_core.results.maps.group_colours import LONE
from gfl_core.results.maps.palette import ACCENT, INK
from gfl_core.support.arrays import Floats
from layouts.figures.charts import CURRENT, Trace, axis, chart, line, listed
from layouts.figures.style import Figure, as_text


def lmoment_chart(ratios: pd.DataFrame, gev: pd.DataFrame) -> Figure:
    """Both have `skewness` and `kurtosis`; the stations' also `station` and `years`."""
    dots: Trace = {"mode": "markers", "marker": {"size": 4.5, "color": LONE}}
    names = [as_text(station) for station in ratios["station"]]
    mean = np.average(ratios[["skewness", "kurtosis"]], axis=0, weights=ratios["years"])
    cross: Trace = {"mode": "markers", "marker": {"size": 11, "color": INK, "symbol": "cross"}}
    traces = [
        line(ratios["skewness"], ratios["kurtosis"], "%{text}", text=names, **dots),
        line(gev["skewness"], gev["kurtosis"], "GEV", mode="lines"),
        line(mean[:1], mean[1:], "The network's mean", **cross),
    ]
    return chart(traces, axis("L-skewness"), axis("L-kurtosis"), hovermode="closest")


def months_chart(shares: Floats, first_month: int) -> Figure:
    """`shares` are from January on."""
    months = [(first_month - 1 + step) % 12 for step in range(12)]
    bars = {
        "type": "bar",
        "x": [calendar.month_abbr[month + 1] for month in months],
        "y": listed(100 * shares[months]),
        "marker": {"color": [CURRENT] + [ACCENT] * 11},
        "customdata": [["year-start", str(month + 1)] for month in months],
        "hovertemplate": "%{x}: %{y:.0f} % of the maxima<extra></extra>",
    }
    return chart([bars], axis("", type="category"), axis("Share of the maxima (%)"))
