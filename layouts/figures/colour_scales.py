"""The maps' colour scales, which are safe for the colour-blind."""

from typing import Any

from plotly.colors import diverging, make_colorscale, sequential

from gfl_core.results.maps.layers import ColourTicks
from layouts.figures.style import FONT

# Yellow in the middle: white would vanish on the land, and look like a station left out.
DIVERGING = make_colorscale(diverging.RdYlBu_r[1:-1])
SEQUENTIAL = make_colorscale(sequential.Viridis_r)


def colour_axis(ticks: ColourTicks, legend: str) -> dict[str, Any]:
    return {
        "cmin": ticks.values[0],
        "cmax": ticks.values[-1],
        "colorscale": DIVERGING if ticks.centred else SEQUENTIAL,
        "colorbar": {
            "title": {"text": legend, "side": "right", "font": {**FONT, "size": 12}},
            "tickvals": ticks.values,
            "ticktext": ticks.labels,
            "tickfont": {"size": 11},
            **{"x": 0.992, "xanchor": "right", "y": 0.42, "yanchor": "middle"},
            **{"len": 0.55, "thickness": 11, "xpad": 7, "ypad": 12},
            **{"outlinewidth": 0, "bgcolor": "rgba(255,255,255,0.88)"},
        },
    }
