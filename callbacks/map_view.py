"""The Map tab. assets/map.js draws it, from what the fit and map routes answer."""

from dash import ClientsideFunction, Dash, Input


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("map", "choose"),
        [Input(name, "value") for name in ("tab", "layer", "basemap", "station")],
        [Input(name, "checked") for name in ("show-links", "side-by-side", "show-atlas")],
    )
