"""How much of each year each station observed."""

import pandas as pd
from plotly.colors import make_colorscale, sequential

from layouts.figures.charts import axis, chart, listed
from layouts.figures.style import Figure, as_text

_DROPPED = "#e8903a"


def completeness_chart(shares: pd.DataFrame, least_share: float | None, daily: bool) -> Figure:
    """With `least_share`, the colours tell only which years counted."""
    colours = make_colorscale(sequential.Blues)
    if least_share:
        steps = (0, 0.005, 0.005, *[least_share / 100 - 0.005] * 2, 1)
        parts = [sequential.Blues[0]] * 2 + [_DROPPED] * 2 + [sequential.Blues[-2]] * 2
        colours = [list(pair) for pair in zip(steps, parts, strict=True)]
    cells = {
        **{"type": "heatmap", "z": listed(shares), "zmin": 0, "zmax": 100},
        **{
            "x0": int(shares.columns[0]),
            "dx": 1,
            "y": [as_text(station) for station in shares.index],
        },
        "colorscale": colours,
        "showscale": daily,
        "colorbar": {"thickness": 10, "outlinewidth": 0, "ticksuffix": " %"},
        "hovertemplate": "%{y} in %{x}" + ": %{z} % of the days" * daily + "<extra></extra>",
    }
    stations = axis("", type="category", fixedrange=False, showgrid=False)
    return chart(
        [cells], axis("Year", tickformat="d", showgrid=False), stations, hovermode="closest"
    )
