"""What each map layer shows, and on which colour scale."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from plotly.colors import diverging, make_colorscale, sequential

from gfl_core.arrays import Floats
from layouts.figures.style import FONT

DIVERGING = make_colorscale(diverging.RdBu_r[1:-1])
SEQUENTIAL = make_colorscale(sequential.Viridis_r)
STATION_WISE, GROUPED = "Station-wise", "Grouped"


@dataclass(frozen=True)
class Layer:
    """Attributes:
    legend, caption: May hold {period}, {unit} and {interval}.
    column: Of the result table, with the derived columns of `with_layer_columns`.
    pair: (title, column) for the two maps that stand side by side, if the layer has two.
    """

    label: str
    legend: str
    caption: str
    column: str
    pair: tuple[tuple[str, str], ...] = ()
    centred: bool = False


def _both(column: str) -> tuple[tuple[str, str], ...]:
    return (STATION_WISE, f"single_{column}"), (GROUPED, column)


LAYERS = {
    "shape": Layer(
        "Shape",
        "GPD shape γ",
        "Above 0 the tail is heavy; below 0 it is bounded.",
        "shape",
        _both("shape"),
        centred=True,
    ),
    "groups": Layer(
        "Groups", "", "Stations of one group share a shape. Colours repeat; grey is alone.", "group"
    ),
    "level": Layer(
        "Return level",
        "{period}-year level ({unit})",
        "Exceeded once in {period} years on average. Hover for the {interval}.",
        "return_level",
        _both("return_level"),
    ),
    "lower": Layer(
        "Lower bound",
        "Lower bound ({unit})",
        "Lower end of the {interval} for the {period}-year level.",
        "lower",
        _both("lower"),
    ),
    "upper": Layer(
        "Upper bound",
        "Upper bound ({unit})",
        "Upper end of the {interval} for the {period}-year level.",
        "upper",
        _both("upper"),
    ),
    "width": Layer(
        "Interval width",
        "Interval width ({unit})",
        "Width of the {interval} for the {period}-year level.",
        "width",
        _both("width"),
    ),
    "change": Layer(
        "Change",
        "Change from station-wise (%)",
        "How grouping moves the {period}-year level from the station's own fit.",
        "change",
        centred=True,
    ),
    "threshold": Layer(
        "Threshold", "Threshold ({unit})", "The GPD describes values above this.", "threshold"
    ),
    "truth": Layer(
        "True shape",
        "GPD shape γ",
        "The shapes from which the synthetic demo was generated.",
        "true_shape",
        (("True", "true_shape"), (GROUPED, "shape")),
        centred=True,
    ),
}


def with_layer_columns(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(
        width=table["upper"] - table["lower"],
        single_width=table["single_upper"] - table["single_lower"],
        change=100 * (table["return_level"] / table["single_return_level"] - 1),
    )


def colour_axis(layer: Layer, shown: Floats, table: pd.DataFrame, legend: str) -> dict[str, Any]:
    """A few wild stations may lie beyond the ends, which the labels then mark with ≤ or ≥."""
    shown = shown[np.isfinite(shown)]
    if layer.column in ("shape", "true_shape"):
        # Set by the station-wise shapes, so that colours mean the same as the sliders move.
        reach = np.nanquantile(table["single_shape"].abs(), 0.9)
        high = max(float(np.ceil(reach * 10) / 10), 0.2)
        low = -high
    elif not len(shown):
        low, high = 0.0, 1.0
    elif layer.centred:
        high = max(float(np.ceil(np.quantile(np.abs(shown), 0.98, method="higher") / 10) * 10), 10)
        low = -high
    else:
        low = float(np.quantile(shown, 0.01, method="lower"))
        high = float(np.quantile(shown, 0.99, method="higher"))
        if high - low <= 1e-9 * abs(high):
            low, high = low - 0.5, high + 0.5
    ticks = np.linspace(low, high, 5) if layer.centred else _round_ticks(low, high)
    low, high = float(ticks[0]), float(ticks[-1])
    labels = [f"{round(tick, 9):,.7g}" for tick in ticks]
    labels[0] = ("≤ " if (shown < low).any() else "") + labels[0]
    labels[-1] = ("≥ " if (shown > high).any() else "") + labels[-1]
    return {
        "cmin": low,
        "cmax": high,
        "colorscale": DIVERGING if layer.centred else SEQUENTIAL,
        "colorbar": {
            "title": {"text": legend, "side": "right", "font": {**FONT, "size": 12}},
            "tickvals": ticks.tolist(),
            "ticktext": labels,
            "tickfont": {"size": 11},
            **{"x": 0.992, "xanchor": "right", "y": 0.42, "yanchor": "middle"},
            **{"len": 0.55, "thickness": 11, "xpad": 7, "ypad": 12},
            **{"outlinewidth": 0, "bgcolor": "rgba(255,255,255,0.88)"},
        },
    }


def _round_ticks(low: float, high: float) -> Floats:
    """Steps of 1, 2 or 5 times a power of ten, with the ends as near as may be to those given."""
    steps = 10 ** np.floor(np.log10((high - low) / 8)) * np.array([1, 2, 5, 10])
    step = steps[steps >= (high - low) / 8][0]
    ticks: Floats = step * np.arange(round(low / step), round(high / step) + 1)
    return ticks
