"""The maps' colour scales, which are safe for the colour-blind."""

from functools import cache
from typing import Any

import numpy as np
from dash import html
from plotly.colors import diverging, hex_to_rgb, make_colorscale, sequential, unlabel_rgb

from gfl_core.results.maps.layers import ColourTicks
from gfl_core.support.arrays import Floats
from layouts.figures.style import FONT

# Yellow in the middle: white would vanish on the land, and look like a station left out.
DIVERGING = make_colorscale(diverging.RdYlBu_r[1:-1])
SEQUENTIAL = make_colorscale(sequential.Viridis_r)
_SHADES = 256


def colours_of(values: Floats, ticks: ColourTicks) -> Floats:
    """(values, 3) red, green and blue up to 255."""
    given = [colour for _, colour in (DIVERGING if ticks.centred else SEQUENTIAL)]
    stops = np.linspace(ticks.values[0], ticks.values[-1], len(given))
    channels = np.transpose([(hex_to_rgb if c[0] == "#" else unlabel_rgb)(c) for c in given])
    return np.column_stack([np.interp(values, stops, channel) for channel in channels])


def colour_scale(ticks: ColourTicks) -> dict[str, Any]:
    """Its ends, and the colours of even steps between them."""
    return {"low": ticks.values[0], "high": ticks.values[-1], "colours": _shades(ticks.centred)}


@cache
def _shades(centred: bool) -> list[str]:
    colours = colours_of(np.linspace(0, 1, _SHADES), ColourTicks([0, 1], [], centred))
    return [f"#{bytes(colour).hex()}" for colour in colours.round().astype(np.uint8)]


def legend(ticks: ColourTicks, title: str) -> list[Any]:
    """The ticks are evenly spaced."""
    stops = ", ".join(colour for _, colour in (DIVERGING if ticks.centred else SEQUENTIAL))
    return [
        html.Div(className="bar", style={"background": f"linear-gradient(to top, {stops})"}),
        html.Div([html.Span(label) for label in reversed(ticks.labels)], className="ticks"),
        html.Div(title, className="title"),
    ]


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
