"""The sidebar's own logic runs in the browser: see assets/controls.js."""

from dash import ClientsideFunction, Dash, Input, Output, State

THRESHOLD_RULES = ("quantile", "exceedances", "threshold")


def register(app: Dash) -> None:
    for name in ("cutoff", "penalty"):
        parts = [(f"{name}-slider", "value"), (name, "value"), (f"{name}-auto", "checked")]
        app.clientside_callback(
            ClientsideFunction("controls", f"{name}Moved"),
            [Output(*part) for part in parts],
            [Input(*part) for part in parts[:2]],
            prevent_initial_call=True,
        )
    app.clientside_callback(
        ClientsideFunction("controls", "showRule"),
        [Output(f"{rule}-box", "hidden") for rule in THRESHOLD_RULES],
        Output("threshold-help", "children"),
        Input("threshold-rule", "value"),
    )
    values = (
        *("unit", "first-month", "last-month", "threshold-rule", *THRESHOLD_RULES),
        *("decluster", "min-exceedances", "cutoff", "penalty", "return-period", "confidence"),
        *("graph", "interval"),
    )
    app.clientside_callback(
        ClientsideFunction("controls", "request"),
        Output("request", "data"),
        Input("dataset", "data"),
        Input("retry", "n_clicks"),
        [Input(name, "value") for name in values],
        [Input(name, "checked") for name in ("cutoff-auto", "penalty-auto", "use-edges")],
    )
    app.clientside_callback(
        ClientsideFunction("controls", "answered"),
        Input("answer", "data"),
        State("cutoff-auto", "checked"),
        State("penalty-auto", "checked"),
        prevent_initial_call=True,
    )
