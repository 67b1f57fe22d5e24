"""The page: sidebar, tabs, station panel, and the state that the browser holds."""

import json
from typing import Any

import dash_mantine_components as dmc
import plotly
from dash import dcc, html
from dash.fingerprint import build_fingerprint

from gfl_core.support import limits
from layouts.climate_view import climate_view
from layouts.data_view import data_view
from layouts.diagnostics_view import diagnostics_view
from layouts.export_view import export_view
from layouts.figures.basemap import main_map_style
from layouts.figures.style import FONT
from layouts.map_view import map_view
from layouts.pointer import pointer
from layouts.scenarios_view import scenarios_view
from layouts.sidebar import sidebar
from layouts.station_panel import station_panel
from layouts.stations_view import stations_view
from layouts.status import status_area
from layouts.validation_view import validation_view

_FED_VIEWS = (
    "stations",
    "climate",
    "diagnostics",
    "validation",
    "scenarios",
    "data",
    "export",
    "panel",
)
_THEME = {
    "fontFamily": FONT["family"],
    "primaryColor": "water",
    "primaryShade": 7,
    "defaultRadius": "sm",
    "colors": {
        "water": [
            *("#e9f6fa", "#d2ebf2", "#a6d5e4", "#76bed5", "#4ea9c6"),
            *("#2f95b5", "#1881a0", "#0b6e8a", "#075a72", "#04485b"),
        ]
    },
}


def meta_tags() -> list[dict[str, str]]:
    """What the scripts in assets/ must know before there is a page."""
    # Under a versioned name the browser keeps the script, and what it has compiled of it.
    script = build_fingerprint("package_data/plotly.min.js", plotly.__version__, 0)
    return [
        {"name": "plotly-script", "content": f"_dash-component-suites/plotly/{script}"},
        {"name": "map-style", "content": json.dumps(main_map_style("outline"))},
        {"name": "most-upload-mb", "content": str(limits.UPLOAD_MB.value)},
    ]


def page() -> Any:
    tabs = {
        "map": map_view(),
        "stations": stations_view(),
        "climate": climate_view(),
        "diagnostics": diagnostics_view(),
        "validation": validation_view(),
        "scenarios": scenarios_view(),
        "data": data_view(),
        "export": export_view(),
    }
    search = html.Div(id="search-box", className="search", role="search")  # See assets/search.mjs.
    tab_list = dmc.TabsList([dmc.TabsTab(name.capitalize(), value=name) for name in tabs])
    panels = [
        dmc.TabsPanel(view if name == "map" else _unbuilt(name, view), value=name, className="view")
        for name, view in tabs.items()
    ]
    main = dmc.Tabs(
        [
            html.Header([tab_list, search], className="topbar"),
            status_area(),
            html.Div([*panels, station_panel(), pointer()], className="views"),
        ],
        id="tab",
        value="map",
        keepMountedMode="display-none",
        className="tabs",
    )
    shell = html.Div([sidebar(), html.Main(main)], className="shell")
    return dmc.MantineProvider([*_stores(), shell], theme=_THEME, forceColorScheme="light")


def _unbuilt(name: str, view: Any) -> Any:
    """The page loads sooner without it. assets/fitting.js opens it with its tab."""
    closed: Any = {"opened": False, "keepMounted": False, "transitionDuration": 0}
    return dmc.Collapse(view, id=f"{name}-view", className="contents", **closed)


def _stores() -> list[Any]:
    return [
        dcc.Store(id="dataset"),  # The id of the loaded data.
        dcc.Store(id="upload"),  # Files that have reached the server.
        dcc.Store(id="pending"),  # Files that wait for an answer.
        dcc.Store(id="read-differently"),  # The table that the user wants to point at.
        dcc.Store(id="pointing"),  # The table that is pointed at, and its upload.
        dcc.Store(id="pointed"),  # The reading options that this has given so far.
        dcc.Store(id="reading"),  # How reading them ended.
        dcc.Store(id="edits", data=[]),  # What the user changed by hand.
        dcc.Store(id="yearly-covariate", data=None),
        dcc.Store(id="scenarios", data=[]),
        dcc.Store(id="sites", data=[]),
        dcc.Store(id="projects-changed"),  # Which project is open, and when the list last changed.
        # The last state that could be fitted, with Auto's choices, while that view is open.
        *(dcc.Store(id=f"{view}-fit") for view in _FED_VIEWS),
        dcc.Store(id="place"),  # The chosen place: {lon, lat, name}, or null.
        html.Data(id="station", hidden=True),  # Its value is the chosen station's id.
        dcc.Store(id="rows-to-save"),
        dcc.Download(id="download"),
    ]
