"""Charts of one station's data."""

import pandas as pd

from gfl_core.results.maps.group_colours import LONE
from gfl_core.results.maps.palette import ACCENT, INK
from gfl_core.support.arrays import Floats
from layouts.figures.charts import Trace, axis, band, chart, line, listed
from layouts.figures.style import Figure


def record_chart(
    first_date: str, daily: Floats, peaks: pd.DataFrame, threshold: float | None, unit: str
) -> Figure:
    record = {
        **{"x0": first_date, "dx": 86_400_000, "y": listed(daily)},
        **{"mode": "lines", "line": {"color": LONE, "width": 0.7}, "hoverinfo": "skip"},
    }
    dots: Trace = {"mode": "markers", "marker": {"size": 4.5, "color": ACCENT}}
    events = line(peaks["date"], peaks["observed"], f"%{{x|%Y-%m-%d}}: %{{y:.4~g}} {unit}", **dots)
    time = axis("", type="date", fixedrange=False)
    values = axis(f"{'Daily value' if len(daily) else 'Value'} ({unit})")
    return chart([record, events], time, values, at_y=threshold, hovermode="closest")


def qq_chart(peaks: pd.DataFrame, unit: str) -> Figure:
    x = peaks["fitted"]
    equal = {
        "x": listed(x),
        "y": listed(x),
        "mode": "lines",
        "line": {"color": ACCENT},
        "hoverinfo": "skip",
    }
    dots: Trace = {
        "mode": "markers",
        "marker": {"size": 5, "color": INK},
        "text": listed(peaks["date"]),
    }
    observed = line(x, peaks["observed"], f"%{{text}}: %{{y:.4~g}} {unit}", **dots)
    traces = [*band(x, peaks["lower"], peaks["upper"]), equal, observed]
    return chart(traces, axis(f"Fitted quantile ({unit})"), axis(f"Observed ({unit})"))
