"""How much of each year each station observed."""

import numpy as np
from plotly.colors import make_colorscale, sequential

from gfl_core.records.model import Records
from gfl_core.sampling.season import Season
from layouts.figures.charts import axis, chart, listed
from layouts.figures.style import Figure, as_text


def completeness_chart(records: Records, season: Season) -> Figure:
    years, starts = np.unique(season.year_of_day, return_index=True)
    shares = np.zeros((len(records.ids), np.ptp(years) + 1), dtype=int)
    days = np.add.reduceat(~np.isnan(season.values), starts, axis=1, dtype=np.int32)
    shares[:, years - years[0]] = np.rint(100 * days / season.days_a_year).clip(max=100)
    order = np.argsort(season.valid_days, kind="stable")
    ids = [records.ids[station] for station in order]
    cells = {
        **{"type": "heatmap", "z": listed(shares[order]), "zmin": 0, "zmax": 100},
        **{"x0": int(years[0]), "dx": 1, "y": [as_text(station) for station in ids]},
        "colorscale": make_colorscale(sequential.Blues),
        "colorbar": {"thickness": 10, "outlinewidth": 0, "ticksuffix": " %"},
        "hovertemplate": "%{y} in %{x}: %{z} % of the days<extra></extra>",
    }
    stations = axis("", type="category", fixedrange=False, showgrid=False)
    return chart(
        [cells], axis("Year", tickformat="d", showgrid=False), stations, hovermode="closest"
    )
