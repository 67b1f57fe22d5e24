"""The Map tab."""

from typing import Any

import dash_mantine_components as dmc
import pandas as pd
from dash import html

from gfl_core.results.maps.layers import LAYERS, map_caption
from gfl_core.results.result import FitResult
from layouts.figures.basemap import BASEMAPS
from layouts.figures.network_map import MapChoices

DEFAULT_LAYER = "level"


def map_view() -> list[Any]:
    layers = dmc.SegmentedControl(
        id="layer",
        data=layer_options(synthetic=False),
        value=DEFAULT_LAYER,
        size="xs",
        color="water",
        **{"aria-label": "Map layer"},
    )
    switches = html.Div(
        [
            dmc.Switch(id="show-links", label="Links", checked=False, size="xs"),
            dmc.Switch(id="side-by-side", label="Side by side", checked=False, size="xs"),
        ],
        className="row",
    )
    basemap = dmc.Select(
        id="basemap",
        data=[{"value": value, "label": label} for value, label in BASEMAPS.items()],
        value="outline",
        allowDeselect=False,
        withCheckIcon=False,
        size="xs",
        w=140,
        **{"aria-label": "Basemap"},
    )
    buttons = html.Div(
        [
            html.Button(sign, id=name, title=title, **{"aria-label": title})  # type: ignore[arg-type]
            for sign, name, title in (
                ("+", "zoom-in", "Zoom in"),
                ("−", "zoom-out", "Zoom out"),
                ("Fit", "fit-view", "Show all stations"),
            )
        ],
        className="map-buttons",
    )
    graph = html.Div(html.Div(id="map-plot"), id="map")  # assets/map.js draws in it.
    return [
        html.Div([layers, switches], className="toolbar"),
        html.Div([graph, buttons, _no_coordinates()], className="map-frame"),
        html.Div(
            [html.P(id="map-caption", className="grow"), basemap], className="toolbar caption"
        ),
    ]


def layer_options(synthetic: bool) -> Any:
    return [
        {"value": name, "label": layer.label}
        for name, layer in LAYERS.items()
        if synthetic or name != "truth"
    ]


def caption(result: FitResult, table: pd.DataFrame, choices: MapChoices) -> str:
    parts = [map_caption(result, table, choices.layer)]
    if choices.links:
        parts.append("Grey links lie within a group, violet ones between groups.")
    if result.settings.cut_links or result.settings.add_links:
        parts.append("Orange links are cut by hand, blue ones added.")
    return " ".join(parts)


def _no_coordinates() -> html.Div:
    text = (
        "The results are on the Stations tab. For a map, drop a station table here: a CSV file "
        "with the columns station, lon and lat."
    )
    message = [html.H3("These stations have no coordinates"), html.P(text)]
    return html.Div(message, id="no-map", hidden=True)
