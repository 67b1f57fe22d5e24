"""Wiring: read the controls, call gfl_core, hand the results to layouts."""

from dash import Dash

from callbacks import controls, data_view, fitting, map_view, routes, station_panel, stations_view


def register(app: Dash) -> None:
    for module in (controls, fitting, map_view, stations_view, station_panel, data_view, routes):
        module.register(app)
