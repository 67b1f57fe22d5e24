"""Wiring: read the controls, call gfl_core, hand the results to layouts."""

from dash import Dash

from callbacks import (
    climate_view,
    content_types,
    controls,
    data_view,
    diagnostics_view,
    export_view,
    guards,
    map_view,
    pointer,
    projects_view,
    reading,
    routes,
    scenarios_view,
    sites,
    station_panel,
    stations_view,
    validation_view,
    visitors,
)


def register(app: Dash) -> None:
    views = (map_view, stations_view, diagnostics_view, validation_view, scenarios_view)
    more_views = (climate_view, data_view, projects_view, export_view, sites, station_panel)
    for module in (controls, reading, pointer, *views, *more_views, routes, visitors, guards):
        module.register(app)
    content_types.register(app)  # Last, so that it runs before the guards read the type.
