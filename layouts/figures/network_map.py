"""The map of stations. assets/map.js adds the view and sizes the markers to the zoom."""

from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from gfl_core.records.model import Records
from gfl_core.results.maps.group_colours import LONE, PALETTE
from gfl_core.results.maps.layers import (
    GROUPED,
    STATION_WISE,
    Layer,
    fill_in,
    is_doubtful,
    layer_ticks,
)
from gfl_core.results.maps.palette import DOUBTFUL, INK, MUTED
from gfl_core.results.maps.projection import extent, with_continuous_lon
from gfl_core.results.result import FitResult
from gfl_core.support.arrays import Floats, Ints
from gfl_core.support.messages import station_title
from layouts.figures.colour_scales import colour_axis
from layouts.figures.style import FONT, HOVER_LABEL, Figure, as_text

Trace = dict[str, Any]
_MOST_TRACES = 16


@dataclass(frozen=True)
class MapChoices:
    layer: Layer
    style: dict[str, Any]
    links: bool = False
    side_by_side: bool = False
    station: str | None = None
    surface: bool = False  # Whether one will be laid under the stations.


def network_map(
    result: FitResult, table: pd.DataFrame, colours: Ints | None, choices: MapChoices
) -> Figure:
    """`table` has the layers' columns and a station with coordinates. Groups need `colours`."""
    layer = choices.layer
    table = with_continuous_lon(table)
    if colours is not None:
        table = table.assign(colour=np.array([*PALETTE, LONE])[colours])
    located = table[table["lon"].notna()]
    fitted = located[located["group"].notna()]
    panes = layer.panes(choices.side_by_side)
    layout = _layout_around(located)
    layout["meta"] = {**layout["meta"], "surface": choices.surface}
    if layer.column != "group":
        ticks = layer_ticks(layer, table, choices.side_by_side)
        layout["coloraxis"] = colour_axis(ticks, fill_in(layer.legend, result))

    traces: list[Trace] = []
    for position, (title, column) in enumerate(panes):
        subplot = "map2" if position else "map"
        left, right = position / len(panes), (position + 1) / len(panes)
        domain = [left + 0.002 * (left > 0), right - 0.002 * (right < 1)]
        layout[subplot] = {
            "style": _with_slots(choices.style),
            "domain": {"x": domain, "y": [0, 1]},
        }
        if len(panes) > 1:
            on_atlas = choices.surface and title == GROUPED
            layout["annotations"].append(_pane_title(title + ", on the atlas" * on_atlas, left))
        pane = [
            *(_links(result, table, choices) if title == GROUPED else []),
            *_left_out(located[located["group"].isna()], choices.station),
            *_stations(result, fitted, title, column, choices),
        ]
        # Even an empty trace costs the browser time at every redraw.
        traces += [
            {
                "type": "scattermap",
                "subplot": subplot,
                "uid": f"{subplot}-{slot}",
                "below": f"slot-{slot}",
                **trace,
            }
            for slot, trace in enumerate(pane)
            if trace["lon"] or trace["name"] == "stations"
        ]
    return {"data": traces, "layout": layout}


def empty_map(records: Records, style: dict[str, Any]) -> Figure:
    """The ground under the stations, which the browser can get ready while they are fitted."""
    places = pd.DataFrame({"lon": records.lon, "lat": records.lat})[records.located]
    layout = _layout_around(with_continuous_lon(places)) | {"map": {"style": _with_slots(style)}}
    return {"data": [{"type": "scattermap", "lon": [], "lat": []}], "layout": layout}


def _layout_around(located: pd.DataFrame) -> dict[str, Any]:
    return {
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "showlegend": False,
        "font": FONT,
        "hoverlabel": HOVER_LABEL,
        "annotations": [],
        "meta": extent(located),
    }


def _with_slots(style: dict[str, Any]) -> dict[str, Any]:
    """A layer for each trace to lie below: Plotly rebuilds traces that share one, every time."""
    hidden = {"type": "background", "layout": {"visibility": "none"}}
    slots = [{"id": f"slot-{slot}", **hidden} for slot in range(_MOST_TRACES)]
    return {**style, "layers": style["layers"] + slots}


def _stations(
    result: FitResult, fitted: pd.DataFrame, pane: str, column: str, choices: MapChoices
) -> list[Trace]:
    chosen = (fitted["station"] == choices.station).to_numpy()
    lit = fitted["group"].isin(fitted["group"][chosen]).to_numpy(dtype=bool)
    opacity = np.where(lit, 1, 0.7) if lit.any() else np.array(1.0)
    places = fitted[["lon", "lat"]].to_numpy()
    if column == "group":
        fill: dict[str, Any] = {"color": fitted["colour"].tolist()}
    else:
        fill = {"color": fitted[column].round(4).tolist(), "coloraxis": "coloraxis"}
    rim = "white" if choices.surface and pane != STATION_WISE else MUTED
    stations = _discs("stations", places, 0, {**fill, "opacity": opacity.tolist()}, rim=rim)
    return [
        _discs("group", places[lit], 3.2, {"color": INK}),
        stations | _labels(fitted) | _hover(result, fitted, pane, column, choices.layer),
        _discs("undefined", places[fitted[column].isna()], 0, {"color": LONE}),
        _discs("chosen rim", places[chosen], 15, {"color": INK}),
        _discs("chosen ring", places[chosen], 11, {"color": "white"}),
        _discs(
            "chosen", places[chosen], 5, {**fill, "color": list(compress(fill["color"], chosen))}
        ),
        _discs("doubtful", places[is_doubtful(fitted)], -9, {"color": DOUBTFUL}),
    ]


def _left_out(stations: pd.DataFrame, chosen: str | None) -> list[Trace]:
    places = stations[["lon", "lat"]].to_numpy()
    hover = {
        "hovertext": [as_text(status) for status in stations["status"].tolist()],
        "hovertemplate": "<b>%{text}</b><br>Left out (%{hovertext})<extra></extra>",
    }
    return [
        _discs("chosen, left out", places[stations["station"] == chosen], 9, {"color": INK}),
        _discs("left out", places, -3, {"color": "white"}, rim="#8791a0")
        | _labels(stations)
        | hover,
    ]


def _discs(
    name: str, places: Floats, grow: float, marker: dict[str, Any], rim: str | None = None
) -> Trace:
    """`grow` pixels larger than a station's marker. assets/map.js draws the rim."""
    lon, lat = places.T.tolist()
    shown = {"marker": marker, "meta": {"grow": grow, "rim": rim}, "hoverinfo": "skip"}
    return {"name": name, "mode": "markers", "lon": lon, "lat": lat, **shown}


def _labels(stations: pd.DataFrame) -> Trace:
    ids, names = stations["station"].tolist(), stations["name"].tolist()
    titles = [as_text(title) for title in map(station_title, ids, names)]
    return {"ids": ids, "text": titles, "hoverinfo": "text"}


def _hover(result: FitResult, fitted: pd.DataFrame, pane: str, column: str, layer: Layer) -> Trace:
    """Numbers and one template: a sentence for each station would be most of what is sent."""
    prefix = "single_" if pane == STATION_WISE else ""
    levels = fitted[[prefix + name for name in ("return_level", "lower", "upper")]].to_numpy()
    others = fitted[[prefix + "shape", "group", "group_size"]].to_numpy(dtype=float)
    storm = _three_digits(fitted.filter(["storm_depth", "storm_period"]).to_numpy(dtype=float))
    unit = result.unit
    extra = {
        "threshold": f"<br>Threshold %{{marker.color:.4~g}} {unit}",
        "change": "<br>%{marker.color:+.1f} % from station-wise",
        "storm": f"<br>This storm: %{{customdata[6]:,}} {unit}, %{{customdata[7]:,.2~r}} years",
        "true_shape": "<br>True shape %{marker.color:.2f}",
        "true_level": f"<br>True level %{{marker.color:.3~r}} {unit}",
    }.get(layer.column if column == layer.column else "", "")
    company = "station-wise" if prefix else "group %{customdata[4]} of size %{customdata[5]:,}"
    return {
        "customdata": np.hstack([_three_digits(levels), others.round(2), storm]).tolist(),
        # Plotly would show the placeholder itself for an empty text.
        "hovertext": [f"<br>⚠ {flags}" if flags else " " for flags in fitted["flags"].tolist()],
        "hovertemplate": (
            f"<b>%{{text}}</b><br>{fill_in('{period}-year level', result)} %{{customdata[0]:,}} "
            f"{unit} (%{{customdata[1]:,}} to %{{customdata[2]:,}}), {result.interval_name}<br>"
            f"Shape %{{customdata[3]:.2f}}, {company}{extra}%{{hovertext}}<extra></extra>"
        ),
    }


def _three_digits(values: Floats) -> Floats:
    """Whole numbers stay whole."""
    factor = 10 ** (2 - np.floor(np.log10(np.abs(values).clip(1e-9)))).clip(0)
    shortened: Floats = np.rint(values * factor) / factor
    return shortened


def _links(result: FitResult, table: pd.DataFrame, choices: MapChoices) -> list[Trace]:
    """The chosen station's own links, and those edited by hand, are always drawn."""
    edges, cut, added = result.links
    groups = table["group"].to_numpy(dtype=float)
    fused = groups[edges[:, 0]] == groups[edges[:, 1]]
    own = (table["station"] == choices.station).to_numpy()[edges].any(axis=1)
    points = table[["lon", "lat"]].to_numpy()

    def lines(name: str, pairs: Ints, colour: str, width: float = 1) -> Trace:
        ends = points[pairs]
        ends = ends[np.isfinite(ends).all(axis=(1, 2))]
        lon, lat = np.concatenate([ends, np.full((len(ends), 1, 2), np.nan)], 1).reshape(-1, 2).T
        path = {"lon": lon.tolist(), "lat": lat.tolist(), "line": {"color": colour, "width": width}}
        return {"name": name, "mode": "lines", "hoverinfo": "skip", **path}

    return [
        lines("links within groups", edges[fused & choices.links], "rgba(60,72,88,0.3)"),
        lines("links between groups", edges[~fused & choices.links], "rgba(123,50,200,0.6)"),
        lines("own links", edges[own], "rgba(31,42,55,0.75)", 1.4),
        lines("cut links", cut, "#d55e00", 2.5),
        lines("added links", added, "#0072b2", 2.5),
    ]


def _pane_title(title: str, left: float) -> dict[str, Any]:
    return {
        "text": f"<b>{title}</b>",
        **{"x": left, "xref": "paper", "xanchor": "left", "xshift": 10},
        **{"y": 0, "yref": "paper", "yanchor": "bottom", "yshift": 38},
        **{"showarrow": False, "bgcolor": "rgba(255,255,255,0.88)", "borderpad": 4},
    }
