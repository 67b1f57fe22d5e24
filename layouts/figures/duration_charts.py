"""Depth or intensity against duration, and a design storm's hyetograph."""

from typing import Any

import numpy as np
import pandas as pd

from gfl_core.records.durations import Duration
from gfl_core.results.design_storm import DesignStorm
from gfl_core.results.maps.palette import ACCENT, INK
from layouts.figures.charts import axis, band, chart, line, listed
from layouts.figures.style import Figure

# Besides the chosen one, which takes the place of the nearest.
_PERIODS = np.array([2.0, 10, 100])
_COLOURS = ("#c77700", "#7b32c8", "#5b6675")
# Plotly's own legend would cover the curves.
_ABOVE = {"xref": "paper", "yref": "paper", "x": 1, "y": 1, "yanchor": "bottom", "showarrow": False}
_TICK_MINUTES = (5, 15, 60, 360, 1440, 4320, 14400)


def duration_curves(table: pd.DataFrame, maxima: pd.DataFrame, chosen: float) -> Figure:
    """`table` is the atlas's at one place; `maxima` has a gauge's own, in the same unit."""
    unit, minutes = table["unit"].iloc[0], table["duration_min"].unique()
    periods = _PERIODS.copy()
    periods[np.abs(np.log(periods / chosen)).argmin()] = chosen
    bands, lines, keys = [], [], ["dots: maxima"] * bool(len(maxima))
    for period, colour in zip(periods[::-1], _COLOURS[::-1], strict=True):
        own, colour = (
            table[table["return_period"] == period],
            ACCENT if period == chosen else colour,
        )
        lower, upper = band(minutes, own["lower"], own["upper"])
        red, green, blue = bytes.fromhex(colour[1:])
        upper["fillcolor"] = f"rgba({red},{green},{blue},0.16)"
        bands += [lower, upper]
        keys.append(f'<b style="color:{colour}">{period:g} years</b>')
        hover = f"{period:g} years, %{{text}}: %{{y:.3r}} {unit}"
        style: dict[str, Any] = {
            "name": f"{period:g} years",
            "mode": "lines",
            "line": {"color": colour, "width": 2},
        }
        lines.append(
            line(minutes, own["return_level"], hover, text=listed(own["duration"]), **style)
        )
    dots: dict[str, Any] = {
        "mode": "markers",
        "marker": {"color": INK, "size": 3.5, "opacity": 0.45},
    }
    hover = f"%{{text}}: %{{y:.3r}} {unit}"
    observed = line(maxima["duration_min"], maxima["depth"], hover, name="Maxima", **dots)
    observed["text"] = listed(maxima["year"])
    ticks = [each for each in minutes.tolist() if each in _TICK_MINUTES or len(minutes) < 5]
    steps = (1, 2, 5) if table["upper"].max() > 10 * table["lower"].min() else (1, 1.5, 2, 3, 5, 7)
    is_rate = unit.endswith("/h")
    return chart(
        [*bands, *lines, *[observed] * bool(len(maxima))],
        axis(
            "Duration",
            type="log",
            tickvals=ticks,
            ticktext=[str(Duration(m)) for m in ticks],
            tickangle=0,
        ),
        axis(
            f"{'Intensity' if is_rate else 'Depth'} ({unit})",
            type="log",
            tickvals=[step * 10.0**power for power in range(-3, 4) for step in steps],
        ),
        hovermode="closest",
        hoverdistance=20,
        margin={"l": 44, "r": 14, "t": 20, "b": 36},
        annotations=[{"text": " · ".join(keys[::-1]), **_ABOVE}],
    )


def hyetograph(storm: DesignStorm) -> Figure:
    table, unit, step = storm.table, storm.choice.unit, Duration(storm.step)
    name, size = ("hours", 60) if storm.choice.duration.minutes > 120 else ("minutes", 1)
    bars = {
        "type": "bar",
        "x": listed(table["start_min"] / size),
        "y": listed(table["depth"]),
        **{"width": storm.step / size, "offset": 0},
        "marker": {"color": ACCENT, "line": {"color": "white", "width": 0.5 * (len(table) < 50)}},
        "hovertemplate": f"%{{y:.3r}} {unit} from %{{x:.4~g}} {name}<extra></extra>",
    }
    return chart([bars], axis(f"Time ({name})"), axis(f"Rain ({unit} in {step.words})"))
