"""How much of each year each station observed."""

import pandas as pd
from plotly.colors import make_colorscale, sequential

from layouts.figures.charts import axis, chart, listed
from layouts.figures.style import Figure, as_text


def completeness_chart(shares: pd.DataFrame) -> Figure:
    cells = {
        **{"type": "heatmap", "z": listed(shares), "zmin": 0, "zmax": 100},
        **{
            "x0": int(shares.columns[0]),
            "dx": 1,
            "y": [as_text(station) for station in shares.index],
        },
        "colorscale": make_colorscale(sequential.Blues),
        "colorbar": {"thickness": 10, "outlinewidth": 0, "ticksuffix": " %"},
        "hovertemplate": "%{y} in %{x}: %{z} % of the days<extra></extra>",
    }
    stations = axis("", type="category", fixedrange=False, showgrid=False)
    return chart(
        [cells], axis("Year", tickformat="d", showgrid=False), stations, hovermode="closest"
    )
