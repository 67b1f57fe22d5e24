"""The sidebar's own logic runs in the browser: see assets/controls.js and tuners.js."""

from dash import ClientsideFunction, Dash, Input, Output

# Number boxes that apply only with one threshold rule, graph or kind of weights.
_CONDITIONAL = (
    *("events-per-year", "quantile", "exceedances", "threshold"),
    *("neighbours", "distance", "delta", "links", "a"),
)


def register(app: Dash) -> None:
    for name in ("cutoff", "penalty"):
        app.clientside_callback(
            ClientsideFunction("tuners", f"{name}Moved"),
            Output(name, "value"),
            Output(f"{name}-auto", "checked"),
            Input(name, "value"),
            prevent_initial_call=True,
        )
    app.clientside_callback(
        ClientsideFunction("controls", "showRelevant"),
        [Output(f"{name}-box", "hidden") for name in _CONDITIONAL],
        Output("threshold-help", "children"),
        Output("graph-help", "children"),
        [Input(name, "value") for name in ("threshold-rule", "graph", "weights")],
    )
    values = (
        *("unit", "first-month", "last-month", "threshold-rule", "decluster", "min-exceedances"),
        *("graph", "cutoff", "chi-level", "penalty", "weights", "solver"),
        *("return-period", "interval", "confidence", "first-year", "last-year", *_CONDITIONAL),
        *("model", "year-start", "min-years", "duration", "fitted-duration"),
        *("sliding-factors", "read-every", "ratios", "complete-share"),
        *("trend", "as-of-year", "as-of-value", "warming", "warming-rate", "design-life"),
    )
    switches = (
        *("cutoff-auto", "penalty-auto", "reweight"),
        *("use-edges", "use-boundary", "use-covariate"),
    )
    app.clientside_callback(
        ClientsideFunction("controls", "request"),
        Input("dataset", "data"),
        Input("edits", "data"),
        Input("yearly-covariate", "data"),
        [Input(name, "value") for name in values],
        [Input(name, "checked") for name in switches],
    )
    app.clientside_callback(
        ClientsideFunction("fitting", "follow"), Input("tab", "value"), Input("station", "value")
    )
