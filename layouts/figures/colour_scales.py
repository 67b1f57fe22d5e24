"""The maps' colour scales, which are safe for the colour-blind."""

from typing import Any

import numpy as np
from plotly.colors import diverging, hex_to_rgb, make_colorscale, sequential

from gfl_core.results.maps.layers import ColourTicks
from gfl_core.support.arrays import Floats
from layouts.figures.style import FONT

# Yellow in the middle: white would vanish on the land, and look like a station left out.
DIVERGING = make_colorscale(diverging.RdYlBu_r[1:-1])
SEQUENTIAL = make_colorscale(sequential.Viridis_r)


def sequential_colours(values: Floats, ticks: ColourTicks) -> Floats:
    """(values, 3) red, green and blue up to 255, as Plotly gives them to markers."""
    stops = np.linspace(ticks.values[0], ticks.values[-1], len(SEQUENTIAL))
    channels = np.transpose([hex_to_rgb(colour) for _, colour in SEQUENTIAL])
    return np.column_stack([np.interp(values, stops, channel) for channel in channels])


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
