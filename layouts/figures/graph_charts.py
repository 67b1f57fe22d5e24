"""Charts for choosing the graph."""

import pandas as pd

from gfl_core.results.maps.palette import ACCENT, MUTED
from layouts.figures.charts import axis, chart, line
from layouts.figures.style import Figure


def links_chart(scan: pd.DataFrame, current: float | None) -> Figure:
    x, sets = scan["cutoff"], ("cutoff", scan["cutoff"])
    grey = {"yaxis": "y2", "line": {"color": MUTED, "dash": "dot"}}
    traces = [
        line(x, scan["links"], "%{y:,} links", sets),
        line(x, scan["stranded"], "%{y:,} stations unlinked by χ", sets, **grey),
    ]
    right = axis("Stations unlinked by χ (dotted)", overlaying="y", side="right", showgrid=False)
    right |= {"rangemode": "tozero", "tickmode": "auto"}
    return chart(
        traces, axis("χ cut-off"), axis("Links", rangemode="tozero"), current, yaxis2=right
    )


def cutoff_bic_chart(scan: pd.DataFrame, current: float | None) -> Figure:
    hover, penalties = (
        "Cut-off %{x}, λ = %{text}: %{y:,.1f}",
        scan["penalty"].map("{:g}".format).tolist(),
    )
    above = scan["bic"] - scan["bic"].min()
    trace = line(scan["cutoff"], above, hover, ("cutoff", scan["cutoff"]), text=penalties)
    return chart([trace], axis("χ cut-off"), axis("BIC above its minimum"), current)


def distance_chart(pairs: pd.DataFrame, current: float | None) -> Figure:
    sets = None if current is None else ("cutoff", pairs["chi"].round(3))
    dots = {"mode": "markers", "marker": {"size": 3.5, "color": ACCENT, "opacity": 0.35}}
    trace = line(pairs["km"].round(1), pairs["chi"].round(3), "χ = %{y} at %{x} km", sets, **dots)
    return chart(
        [trace], axis("Distance (km)"), axis("χ", range=[0, 1]), at_y=current, hovermode="closest"
    )
