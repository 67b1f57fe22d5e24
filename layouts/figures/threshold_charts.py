"""Charts for choosing the threshold."""

import pandas as pd

from gfl_core.results.maps.group_colours import LONE
from layouts.figures.charts import Trace, axis, band, chart, line
from layouts.figures.style import Figure


def risk_chart(path: pd.DataFrame, current_rate: float, stable_risk: float) -> Figure:
    rates = path["events_per_year"]
    dotted: Trace = {"mode": "lines", "line": {"color": LONE, "dash": "dot"}, "hoverinfo": "skip"}
    traces: list[Trace] = [
        {"x": [rates.min(), rates.max()], "y": [stable_risk] * 2, **dotted},
        line(rates, path["risk"], "%{x} events a year: R = %{y:.2f}", ("events-per-year", rates)),
    ]
    risk = axis("R, relative to its start", range=[0, min(1.05 * path["risk"].max(), 2)])
    return chart(traces, axis("Events a year"), risk, current_rate)


def scan_chart(scan: pd.DataFrame, column: str, title: str, unit: str, current: float) -> Figure:
    x, hover = (
        scan["threshold"],
        f"%{{y:.3r}} at %{{x:.3r}} {unit} (%{{customdata[1]}} events a year)",
    )
    traces = [
        *band(x, scan[f"{column}_lower"], scan[f"{column}_upper"]),
        line(x, scan[column], hover, ("events-per-year", scan["events_per_year"])),
    ]
    y = axis(title)
    if scan[f"{column}_upper"].max() > 3 * scan[column].max() and column == "level":
        y["range"] = [0, 3 * scan[column].max()]  # A dozen events allow almost any level.
    return chart(traces, axis(f"Threshold ({unit})"), y, current)
