"""Wiring: read the controls, call gfl_core, hand the results to layouts."""

from dash import Dash

from callbacks import (
    controls,
    data_view,
    diagnostics_view,
    fitting,
    map_view,
    reading,
    routes,
    station_panel,
    stations_view,
    validation_view,
)


def register(app: Dash) -> None:
    views = (map_view, stations_view, diagnostics_view, validation_view, data_view, station_panel)
    for module in (controls, reading, fitting, *views, routes):
        module.register(app)
