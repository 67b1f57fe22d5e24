"""The map as a scene: what each pane shows. The scripts in assets/ add the view, and paint it.

A list with one item a gauge leaves out those without coordinates, and `at` counts in such lists.
"""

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
from gfl_core.support.arrays import Bools, Floats, Ints
from gfl_core.support.caching import cached
from gfl_core.support.messages import station_title
from layouts.figures.colour_scales import colour_scale, legend
from layouts.figures.map_hover import hover_text

Scene = dict[str, Any]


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
) -> Scene:
    """`table` has the layers' columns and a station with coordinates. Groups need `colours`."""
    layer, located = choices.layer, result.records.located
    shown = table if located.all() else table[located]
    scene: Scene = empty_map(result.records, choices.style) | {"surface": choices.surface}
    if layer.column != "group":
        ticks = layer_ticks(layer, table, choices.side_by_side)
        scene["scale"] = colour_scale(ticks)
        scene["legend"] = legend(ticks, fill_in(layer.legend, result))
    panes = layer.panes(choices.side_by_side)
    scene["panes"] = []
    for title, column in panes:
        fill: Floats | list[str]
        if column == "group" and colours is not None:
            fill = np.array([*PALETTE, LONE])[colours[located]].tolist()
        else:
            fill = shown[column].to_numpy(dtype=float).round(4)
        on_atlas = choices.surface and title == GROUPED
        pane = {
            "title": title + ", on the atlas" * on_atlas if len(panes) > 1 else "",
            "fill": fill,
            "lines": _links(result, table, choices) if title == GROUPED else [],
            "discs": _discs(shown, title, column, choices),
            "hover": hover_text(result, shown, title, column),
        }
        scene["panes"].append(pane)
    left_out = _at(shown["group"].isna().to_numpy()).tolist()
    reasons = shown["status"].iloc[left_out].tolist()
    return scene | {"leftOut": dict(zip(map(str, left_out), reasons, strict=True))}


def empty_map(records: Records, style: dict[str, Any]) -> Scene:
    """The ground under the stations, which the browser can get ready while they are fitted."""
    return {**_places(records), "style": style, "panes": [{"lines": [], "discs": []}]}


@cached
def _places(records: Records) -> Scene:
    places = pd.DataFrame({"lon": records.lon, "lat": records.lat})[records.located]
    places = with_continuous_lon(places)
    ids, names = (list(compress(own, records.located)) for own in (records.ids, records.names))
    gauges = {
        "ids": ids,
        "names": names,
        "titles": list(map(station_title, ids, names)),
        **{axis: places[axis].to_numpy(copy=True) for axis in ("lon", "lat")},
    }
    return {"gauges": gauges, **extent(places)}


def _at(wanted: Bools) -> Ints:
    return np.flatnonzero(wanted)


def _discs(stations: pd.DataFrame, pane: str, column: str, choices: MapChoices) -> list[Scene]:
    """From the lowest. Each is `grow` pixels larger than a marker; most have the pane's fill."""
    groups = stations["group"].to_numpy(dtype=float)
    fitted = np.isfinite(groups)
    chosen = (stations["station"] == choices.station).to_numpy()
    lit = np.isin(groups, groups[chosen])
    rim = "white" if choices.surface and pane != STATION_WISE else MUTED
    layers: list[tuple[str, Bools, float, Scene]] = [
        ("chosen, left out", chosen & ~fitted, 9, {"colour": INK}),
        ("left out", ~fitted, -3, {"colour": "white", "rim": "#8791a0"}),
        ("stations", fitted & ~lit, 0, {"rim": rim, "opacity": 0.7 if lit.any() else 1}),
        ("halo", lit, 4.4, {"colour": INK}),
        ("group", lit, 0, {"rim": rim}),
        ("undefined", fitted & stations[column].isna().to_numpy(), 0, {"colour": LONE}),
        ("chosen rim", chosen & fitted, 15, {"colour": INK}),
        ("chosen ring", chosen & fitted, 11, {"colour": "white"}),
        ("chosen", chosen & fitted, 5, {}),
        ("doubtful", fitted & is_doubtful(stations).to_numpy(), -9, {"colour": DOUBTFUL}),
    ]
    return [
        {"name": name, "at": _at(which), "grow": grow, **look}
        for name, which, grow, look in layers
        if which.any()
    ]


def _links(result: FitResult, table: pd.DataFrame, choices: MapChoices) -> list[Scene]:
    """The chosen station's own links, and those edited by hand, are always drawn."""
    edges, cut, added = result.links
    groups = table["group"].to_numpy(dtype=float)
    fused = groups[edges[:, 0]] == groups[edges[:, 1]]
    own = (table["station"] == choices.station).to_numpy()[edges].any(axis=1)
    located = result.records.located
    among_located = located.cumsum() - 1
    layers = [
        ("links within groups", edges[fused & choices.links], "rgba(60,72,88,0.3)", 1),
        ("links between groups", edges[~fused & choices.links], "rgba(123,50,200,0.6)", 1),
        ("own links", edges[own], "rgba(31,42,55,0.75)", 1.4),
        ("cut links", cut, "#d55e00", 2.5),
        ("added links", added, "#0072b2", 2.5),
    ]
    return [
        {
            "name": name,
            "at": among_located[pairs[located[pairs].all(axis=1)]].ravel(),  # Both ends, in turn.
            "colour": colour,
            "width": width,
        }
        for name, pairs, colour, width in layers
        if len(pairs)
    ]
