"""The map of stations. assets/map.js adds the view and sizes the markers to the zoom."""

from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from gfl_core.arrays import Ints
from gfl_core.explanation import interval_name
from gfl_core.maps.group_colours import LONE, PALETTE
from gfl_core.maps.layers import GROUPED, STATION_WISE, Layer, colour_ticks, fill_in, is_doubtful
from gfl_core.maps.projection import extent, with_continuous_lon
from gfl_core.messages import level_with_interval, station_title
from gfl_core.model import Model
from gfl_core.records.units import unit_label
from layouts.figures.colour_scales import colour_axis
from layouts.figures.style import FONT, HOVER_LABEL, INK, MUTED, Figure, as_text

Trace = dict[str, Any]


@dataclass(frozen=True)
class MapChoices:
    layer: Layer
    style: dict[str, Any]
    links: bool = False
    side_by_side: bool = False
    station: str | None = None


def network_map(model: Model, table: pd.DataFrame, colours: Ints, choices: MapChoices) -> Figure:
    """`table` has the layers' columns and at least one station with coordinates."""
    layer = choices.layer
    table = with_continuous_lon(table).assign(colour=np.array([*PALETTE, LONE])[colours])
    located = table[table["lon"].notna()]
    fitted = located[located["group"].notna()]
    panes = layer.pair if choices.side_by_side and layer.pair else ((GROUPED, layer.column),)
    layout: dict[str, Any] = {
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "showlegend": False,
        "font": FONT,
        "hoverlabel": HOVER_LABEL,
        "annotations": [],
        "meta": extent(located),
    }
    if layer.column != "group":
        shown = fitted[[column for _, column in panes]].to_numpy().ravel()
        layout["coloraxis"] = colour_axis(
            colour_ticks(layer, shown, table), fill_in(layer.legend, model)
        )

    traces: list[Trace] = []
    for position, (title, column) in enumerate(panes):
        subplot = "map2" if position else "map"
        left, right = position / len(panes), (position + 1) / len(panes)
        domain = [left + 0.002 * (left > 0), right - 0.002 * (right < 1)]
        layout[subplot] = {"style": choices.style, "domain": {"x": domain, "y": [0, 1]}}
        if len(panes) > 1:
            layout["annotations"].append(_pane_title(title, left))
        pane = [
            *(_links(model, table, choices) if title == GROUPED else []),
            *_left_out(located[located["group"].isna()], choices.station),
            *_stations(model, fitted, title, column, choices),
        ]
        # Even an empty trace costs the browser time at every redraw.
        drawn = [trace for trace in pane if trace["lon"] or trace["name"] == "stations"]
        traces += [{"type": "scattermap", "subplot": subplot, **trace} for trace in drawn]
    return {"data": traces, "layout": layout}


def _stations(
    model: Model, fitted: pd.DataFrame, pane: str, column: str, choices: MapChoices
) -> list[Trace]:
    chosen = fitted["station"] == choices.station
    lit = fitted["group"].isin(fitted["group"][chosen]).to_numpy(dtype=bool)
    opacity = np.where(lit | (not lit.any()), 1, 0.7).tolist()
    if column == "group":
        fill: dict[str, Any] = {"color": fitted["colour"].tolist()}
        undefined = fitted[:0]
    else:
        fill = {"color": fitted[column].round(4).tolist(), "coloraxis": "coloraxis"}
        undefined = fitted[fitted[column].isna()]
    hover = _hover_texts(model, fitted, pane, column, choices.layer)
    return [
        _discs("rims", fitted, 1.2, {"color": MUTED, "opacity": [o**3 * 0.9 for o in opacity]}),
        _discs("group", fitted[lit], 2.6, {"color": INK}),
        _discs("stations", fitted, 0, {**fill, "opacity": opacity}, hover),
        _discs("undefined", undefined, 0, {"color": LONE}),
        _discs("chosen rim", fitted[chosen], 15, {"color": INK}),
        _discs("chosen ring", fitted[chosen], 11, {"color": "white"}),
        _discs(
            "chosen", fitted[chosen], 5, {**fill, "color": list(compress(fill["color"], chosen))}
        ),
        _discs("doubtful", fitted[is_doubtful(fitted)], -9, {"color": "#d00000"}),
    ]


def _left_out(stations: pd.DataFrame, chosen: str | None) -> list[Trace]:
    hover = [
        f"<b>{as_text(station_title(station, name))}</b><br>Left out ({as_text(status)})"
        for station, name, status in stations[["station", "name", "status"]].to_numpy()
    ]
    return [
        _discs("chosen, left out", stations[stations["station"] == chosen], 9, {"color": INK}),
        _discs("left-out rims", stations, -1, {"color": "#8791a0"}),
        _discs("left out", stations, -3, {"color": "white"}, hover),
    ]


def _discs(
    name: str,
    stations: pd.DataFrame,
    grow: float,
    marker: dict[str, Any],
    hover: list[str] | None = None,
) -> Trace:
    """Map markers have no outline, so a rim is a larger disc beneath: `grow` pixels larger."""
    trace = {
        "name": name,
        "mode": "markers",
        "lon": stations["lon"].tolist(),
        "lat": stations["lat"].tolist(),
        "marker": marker,
        "meta": {"grow": grow},
        "hoverinfo": "skip",
    }
    if hover is not None:
        trace |= {"hoverinfo": "text", "text": hover, "customdata": stations["station"].tolist()}
    return trace


def _hover_texts(
    model: Model, fitted: pd.DataFrame, pane: str, column: str, layer: Layer
) -> list[str]:
    prefix = "single_" if pane == STATION_WISE else ""
    names = ["station", "name", "group", "group_size", "flags", column]
    names += [prefix + name for name in ("shape", "return_level", "lower", "upper")]
    unit, level_name = unit_label(model.records.unit), fill_in("{period}-year level", model)
    method = interval_name(model)
    extra = {
        "threshold": f"<br>Threshold {{:.4g}} {unit}",
        "change": "<br>{:+.1f} % from station-wise",
        "true_shape": "<br>True shape {:.2f}",
    }.get(layer.column if column == layer.column else "", "")
    texts = []
    for station, name, group, size, flags, value, shape, *bounded in fitted[names].to_numpy():
        level, lower, upper = bounded
        company = f"group {group} ({size} stations)" if size > 1 else "alone"
        texts.append(
            f"<b>{as_text(station_title(station, name))}</b><br>"
            f"{level_name} {level_with_interval(level, lower, upper, unit)}, {method}<br>"
            f"Shape {shape:.2f}, {'station-wise' if prefix else company}"
            f"{extra.format(value)}{flags and f'<br>⚠ {flags}'}"
        )
    return texts


def _links(model: Model, table: pd.DataFrame, choices: MapChoices) -> list[Trace]:
    """The chosen station's own links, and those edited by hand, are always drawn."""
    edges, edits = model.fusion.edges, model.grouping.edits
    fused = model.fusion.groups[edges[:, 0]] == model.fusion.groups[edges[:, 1]]
    fitted = table.iloc[model.peaks.fitted]
    own = (fitted["station"] == choices.station).to_numpy()[edges].any(axis=1)
    points = fitted[["lon", "lat"]].to_numpy()

    def lines(name: str, pairs: Any, colour: str, width: float = 1) -> Trace:
        ends = points[np.array(pairs, dtype=np.int64).reshape(-1, 2)]
        ends = ends[np.isfinite(ends).all(axis=(1, 2))]
        lon, lat = np.concatenate([ends, np.full((len(ends), 1, 2), np.nan)], 1).reshape(-1, 2).T
        path = {"lon": lon.tolist(), "lat": lat.tolist(), "line": {"color": colour, "width": width}}
        return {"name": name, "mode": "lines", "hoverinfo": "skip", **path}

    return [
        lines("links within groups", edges[fused & choices.links], "rgba(60,72,88,0.3)"),
        lines("links between groups", edges[~fused & choices.links], "rgba(123,50,200,0.6)"),
        lines("own links", edges[own], "rgba(31,42,55,0.75)", 1.4),
        lines("cut links", edits.cut, "#d55e00", 2.5),
        lines("added links", edits.added, "#0072b2", 2.5),
    ]


def _pane_title(title: str, left: float) -> dict[str, Any]:
    return {
        "text": f"<b>{title}</b>",
        **{"x": left, "xref": "paper", "xanchor": "left", "xshift": 10},
        **{"y": 1, "yref": "paper", "yanchor": "top", "yshift": -10},
        **{"showarrow": False, "bgcolor": "rgba(255,255,255,0.88)", "borderpad": 4},
    }
