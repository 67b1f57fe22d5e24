"""The controls, in the order of the work."""

import calendar
from typing import Any

import dash_mantine_components as dmc
from dash import html

from gfl_core.records.units import UNITS, unit_label
from gfl_core.results.result import FitResult
from gfl_core.settings import (
    DEFAULT_MIN_YEARS,
    DEFAULT_NEIGHBOURS,
    GRAPHS,
    INTERVALS,
    SOLVERS,
    WEIGHTS,
    Settings,
)
from gfl_core.support.environment import fetching_is_on
from gfl_core.support.messages import counted, rounded
from layouts.controls import (
    folded,
    help_text,
    labelled,
    number_box,
    only_for,
    options,
    row,
    section,
    select,
    tuner,
)
from layouts.duration_controls import duration_settings

_DEFAULTS = Settings()
_MODELS = {"peaks": "Peaks", "maxima": "Maxima"}
_MONTHS = list(enumerate(calendar.month_name))[1:]
_RULES = {
    "auto": "Automatic",
    "events-per-year": "Events a year",
    "quantile": "Quantile",
    "exceedances": "Count",
    "threshold": "Value",
}


def sidebar() -> html.Aside:
    name = [html.H1("TailFuse"), html.Span(id="open-project"), html.Span(id="save-status")]
    brand = html.Div(name, className="brand")
    tuning = html.Div([_graph(), _grouping()], className="tuning")
    sections = html.Div([_data(), _extremes(), tuning, _rare_options()], className="sections")
    label: Any = {"aria-label": "How to fit"}
    return html.Aside([brand, sections, _history()], className="sidebar", **label)


def effects(result: FitResult) -> dict[str, str]:
    """What each part of the settings has done. Folded settings must not act unseen."""
    links, unlinked = counted(result.link_count, "link"), result.unlinked_count
    settings, decluster = result.settings, result.fit.decluster
    weights = [WEIGHTS[settings.weights]]
    weights += [f"a = {settings.a:g}"] if settings.a else []
    weights += ["re-weighted"] * settings.reweight + ["ADMM"] * (settings.solver == "admm")
    kind = "edge list" if settings.edges is not None else GRAPHS[settings.graph]
    if settings.chi_level != _DEFAULTS.chi_level:
        kind += f", u = {settings.chi_level:g}"
    return {
        "season": result.quality.season,
        "threshold": _picked(result),
        "years": str(settings.min_years or DEFAULT_MIN_YEARS),
        "declustering": counted(decluster, "day") if decluster else "off",
        "graph": links + f", {unlinked:,} alone" * bool(unlinked),
        "grouping": counted(result.group_count, "group"),
        "kind": kind,
        "interval": f"{100 * settings.confidence:g} % {settings.interval}",
        "weights": ", ".join(weights),
    }


def _picked(result: FitResult) -> str:
    fitted = result.fitted_stations
    if result.model == "maxima":
        start = f", from {result.year_start}" * (result.records.kind == "daily")
        return f"median {fitted['years'].median():g} years{start}"
    threshold = f"{rounded(fitted['threshold'].median())} {result.unit}"
    return f"median {threshold}, {rounded(fitted['events_per_year'].median(), 2)} events a year"


def _data() -> html.Section:
    units = [{"value": name, "label": unit_label(name)} for name in UNITS]
    months = options({str(n): name for n, name in _MONTHS})
    unit = html.Span(id="own-unit"), select("unit", "Unit", units, "mm", 76)
    look: Any = {"size": "xs", "flex": "auto", "px": 6}
    buttons = [dmc.Button("Upload files", className="choose-files", **look)]
    if fetching_is_on():
        buttons.append(dmc.Button("Get gauges", id="get-gauges", variant="outline", **look))
    return section(
        "Data",
        "dataset-effect",
        row(*buttons, html.Label("Unit", htmlFor="unit"), *unit),
        help_text("Drop records and a station table anywhere."),
        _atlas_file("boundary", "Boundary"),
        _atlas_file("covariate", "Covariate", html.P(id="covariate-verdict", className="help")),
        folded(
            ["Season: ", html.Span(id="season-effect")],
            row(
                select("first-month", "First month", months, "1", 118),
                html.Span("to"),
                select("last-month", "Last month", months, "12", 118),
            ),
            help_text("Only these months count; the season may span the new year."),
            className="for-daily",
        ),
    )


def _atlas_file(kind: str, title: str, *more: Any) -> html.Div:
    """assets/atlas_files.mjs shows it, and names the file, once there is one."""
    switch = dmc.Switch(id=f"use-{kind}", label=title, checked=True, size="xs")
    name = html.Span(id=f"{kind}-name", className="grow file-name")
    return html.Div([row(switch, name), *more], id=f"{kind}-choice", hidden=True)


def _extremes() -> html.Section:
    boxes = {
        "events-per-year": number_box("events-per-year", "Events a year", 5, step=0.5),
        "quantile": number_box("quantile", "Threshold quantile", 0.98, step=0.005),
        "exceedances": number_box("exceedances", "Count of exceedances", 100, step=10),
        "threshold": number_box("threshold", "Threshold value", 30, step=5),
    }
    model = select("model", "Model", options(_MODELS), "peaks", 90)
    rule = select("threshold-rule", "Threshold rule", options(_RULES), "auto", 116)
    months = options({"usual": "Automatic start"} | {str(n): f"From {name}" for n, name in _MONTHS})
    choices = row(
        html.Div(model, className="for-daily"),
        html.Div(
            [rule, *(only_for(name, box) for name, box in boxes.items())], className="row for-peaks"
        ),
        html.Div(
            select("year-start", "Start of the year", months, "usual", 150),
            className="for-maxima for-daily",
        ),
    )
    of_maxima = [
        help_text("Fits each year's largest value (a GEV)."),
        folded(
            ["Fewest years: ", html.Span(id="years-effect")],
            labelled("min-years", "Fewest years", ""),
            help_text(f"A station with fewer is left out; empty is {DEFAULT_MIN_YEARS}."),
        ),
    ]
    of_peaks = [
        html.P(id="threshold-help", className="help for-daily"),
        help_text(
            "Automatic takes each station's smallest listed peak as its threshold.", "for-lists"
        ),
        folded(
            ["Short records; declustering: ", html.Span(id="declustering-effect")],
            labelled("decluster", "Quiet days that end an event", _DEFAULTS.decluster),
            help_text("0 counts every day; rivers need several, so that a flood counts once."),
            labelled("min-exceedances", "Fewest exceedances", _DEFAULTS.min_exceedances),
            help_text("A station with fewer is left out."),
        ),
    ]
    return section(
        "Extremes",
        "threshold-effect",
        choices,
        html.Div(of_peaks, className="for-peaks"),
        html.Div(of_maxima, className="for-maxima"),
    )


def _graph() -> html.Section:
    use_edges = dmc.Switch(
        id="use-edges", label="Use the edge list", checked=False, size="xs", mt=6
    )
    return section(
        "Links by shared storms",
        "graph-effect",
        *tuner("cutoff", "Cut-off (χ)", min=0, max=1, step=0.005),
        help_text(
            "Links gauges with more than this share of their wettest or highest days in common.",
            "for-days",
        ),
        help_text("Links neighbours whose maxima go together more than this.", "for-years"),
        html.Div(use_edges, id="edge-choice", hidden=True),
    )


def _rare_options() -> html.Section:
    level = [
        labelled("chi-level", "Level u of χ", _DEFAULTS.chi_level, step=0.005),
        help_text("χ counts the days above this quantile as extreme."),
    ]
    graph = folded(
        ["Graph: ", html.Span(id="kind-effect")],
        row(select("graph", "Kind of graph", options(GRAPHS), _DEFAULTS.graph, 280)),
        html.P(id="graph-help", className="help"),
        only_for("neighbours", labelled("neighbours", "Neighbours", DEFAULT_NEIGHBOURS)),
        only_for("distance", labelled("distance", "Distance (km)", "")),
        only_for("delta", labelled("delta", "Largest gap δ", "", step=0.001)),
        only_for("links", labelled("links", "Or most links", "", step=100)),
        html.Div(level, className="for-days"),
    )
    weights = folded(
        ["Weights and solver: ", html.Span(id="weights-effect")],
        row(select("weights", "Weights", options(WEIGHTS), _DEFAULTS.weights, 280)),
        help_text("They loosen the links between stations whose own shapes differ."),
        only_for(
            "a",
            labelled("a", "a", "", step=0.1),
            help_text("Links break at a gap of aλ; empty is 3.7, or 3 for MCP."),
        ),
        dmc.Switch(id="reweight", label="Re-weight until stable", checked=False, size="xs", mt=6),
        help_text("Renews the weights from the fused shapes."),
        row(select("solver", "Solver", options(SOLVERS), _DEFAULTS.solver, 280)),
        help_text("ADMM is the paper's; it nears the same answer, more slowly."),
    )
    return html.Section([graph, weights, duration_settings(), _interval()], className="rare")


def _grouping() -> html.Section:
    return section(
        "Grouping",
        "grouping-effect",
        *tuner("penalty", "Pull (penalty λ)", min=-2, max=1, step=0.05),
        help_text(
            "More pull gives linked gauges one tail shape. Auto weighs fit against the number of "
            "groups (BIC).",
            "for-peaks",
        ),
        help_text(
            "More pull gives linked gauges one tail shape. Auto starts from BIC, and may go on.",
            "for-maxima",
        ),
        help_text("Orange ticks mark where the groups change, while the other slider stays."),
    )


def _interval() -> html.Details:
    return folded(
        ["Interval: ", html.Span(id="interval-effect")],
        row(select("interval", "Interval", options(INTERVALS), _DEFAULTS.interval, 280)),
        help_text(
            "For the gauges' fits: the adjusted one allows for shared storms, and the paper's is "
            "too narrow. The atlas has its own."
        ),
        labelled("confidence", "Confidence (%)", 100 * _DEFAULTS.confidence),
        help_text("How often any interval is meant to hold the truth."),
    )


def _history() -> html.Div:
    """assets/history.mjs acts on these."""
    kept = (
        "Resets the threshold, the fewest events or years, the graph, λ, the weights, the solver "
        "and the kind of interval. Your data, edits and declustering stay."
    )
    buttons = [
        html.Button("Undo", id="undo", title="Ctrl+Z", disabled=True, className="link"),
        html.Button("Redo", id="redo", title="Ctrl+Y", disabled=True, className="link"),
        html.Button("Reset to automatic", id="reset", title=kept, className="link"),
    ]
    return html.Div(buttons, className="history")
