"""A map of one value a station, for a card."""

from typing import Any

import numpy as np
import pandas as pd

from gfl_core.results.maps.palette import INK, MUTED
from gfl_core.results.maps.projection import extent, with_continuous_lon
from gfl_core.support.messages import station_title
from layouts.figures.style import FONT, HOVER_LABEL, Figure, as_text

# The least that a card offers, less room for the legend.
_CARD = 340, 240
# Of the world's width: 20 to 40 km.
_LEAST_SPAN = 1e-3


def small_map(
    stations: pd.DataFrame,
    style: dict[str, Any],
    marked: list[str],
    colouring: dict[str, Any],
    room: tuple[int, int] = _CARD,
) -> Figure:
    """`stations` has coordinates, a `colour` (a number or a name) and a `label` for each."""
    stations = with_continuous_lon(stations)
    found = extent(stations)
    west, south, east, north = found["box"]
    pixels = min(room[0] / max(east - west, _LEAST_SPAN), room[1] / max(north - south, _LEAST_SPAN))
    # Plotly frames the stations in whatever room there is, but would zoom in on a point for ever.
    view: dict[str, Any] = {}
    if max(east - west, north - south) < _LEAST_SPAN:
        view = {"center": stations[["lon", "lat"]].mean().to_dict(), "zoom": 8}
    size = float(np.clip(found["spacing"] * pixels, 3.5, 10))

    def discs(rows: pd.DataFrame, grow: float, **marker: Any) -> dict[str, Any]:
        hover = [
            f"{as_text(station_title(station, name))}<br>{label}"
            for station, name, label in rows[["station", "name", "label"]].to_numpy()
        ]
        return {
            **{"type": "scattermap", "lon": rows["lon"].tolist(), "lat": rows["lat"].tolist()},
            **{"marker": {"size": size + grow, **marker}, "text": hover, "hoverinfo": "text"},
            "customdata": [["station", station] for station in rows["station"]],
        }

    chosen = stations[stations["station"].isin(marked)]
    return {
        "data": [
            discs(stations, 1, color=MUTED, opacity=0.5),
            discs(stations, 0, color=stations["colour"].tolist(), **colouring),
            discs(chosen, 7, color=INK),
            discs(chosen, 2, color="white"),
        ],
        "layout": {
            "map": {"style": style, **view},
            "uirevision": str(found["box"]),
            "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
            "font": {**FONT, "size": 11},
            "hoverlabel": HOVER_LABEL,
            "showlegend": False,
        },
    }
