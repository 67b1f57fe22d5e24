"""The controls, in the order of the work."""

import calendar
import math
from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import html

from gfl_core.fusion.selection import PENALTIES
from gfl_core.graphs.chi import ChiGraphs
from gfl_core.messages import counted, rounded
from gfl_core.model import Model
from gfl_core.records.season import describe_months
from gfl_core.records.units import UNITS
from gfl_core.settings import DEFAULT_QUANTILE, Settings
from layouts.figures.style import unit_label

EFFECTS = ("season", "threshold", "declustering", "graph", "grouping")
_DEFAULTS = Settings()
_GRAPHS = {"partners": "χ cut-off, plus strongest partners", "chi": "χ cut-off alone"}
_INTERVALS = {"adjusted": "Adjusted profile likelihood", "paper": "Paper (Yoshida et al.)"}


def sidebar(unit: str) -> html.Aside:
    name = [html.H1("TailFuse"), html.Span("Return levels for gauge networks")]
    brand = html.Div(name, className="brand")
    tuning = html.Div([_graph(), _grouping()], className="tuning")
    sections = html.Div([_data(unit), _threshold(), tuning, _return_level()], className="sections")
    return html.Aside([brand, sections], className="sidebar")


def effects(model: Model) -> dict[str, str]:
    """What each of EFFECTS has done. Folded settings must not act unseen."""
    tails = model.grouped.tails
    threshold = f"{rounded(float(np.median(tails.threshold)))} {unit_label(model.records.unit)}"
    events = rounded(float(np.median(tails.events_per_year)), 2)
    links, unlinked = counted(len(model.fusion.edges), "link"), model.unlinked_count
    decluster = model.settings.decluster
    return {
        "season": describe_months(model.season.months),
        "threshold": f"median {threshold}, {events} events a year",
        "declustering": counted(decluster, "day") if decluster else "off",
        "graph": f"{links}, {counted(unlinked, 'station')} unlinked",
        "grouping": counted(model.fusion.group_count, "group"),
    }


def cutoff_range(model: Model) -> list[float] | None:
    """The automatic range, widened to round ends and to the cut-off in use."""
    graphs, cutoff = model.grouping.graphs, model.grouping.cutoff
    if not isinstance(graphs, ChiGraphs) or cutoff is None:
        return None
    if graphs.strongest == 0:
        return [0, 1]
    low, high = min(graphs.candidates[0] - 0.01, cutoff), max(graphs.candidates[-1] + 0.01, cutoff)
    return [max(math.floor(low * 20) / 20, 0), min(math.ceil(high * 20) / 20, 1)]


def _data(unit: str) -> html.Section:
    units = [{"value": name, "label": unit_label(name)} for name in UNITS]
    months: Any = [{"value": str(n), "label": calendar.month_name[n]} for n in range(1, 13)]
    upload = dmc.Button("Upload files", size="xs", className="choose-files", flex=1)
    return _section(
        "Data",
        "dataset-effect",
        _row(upload, html.Label("Unit", htmlFor="unit"), _select("unit", "Unit", units, unit, 84)),
        _help("Drop daily values and a station table anywhere."),
        _folded(
            ["Season: ", html.Span(id="season-effect")],
            _row(
                _select("first-month", "First month", months, "1", 118),
                html.Span("to"),
                _select("last-month", "Last month", months, "12", 118),
            ),
            _help("Only these months count; the season may span the new year."),
        ),
    )


def _threshold() -> html.Section:
    rules = {"quantile": "Quantile", "exceedances": "Count", "threshold": "Value"}
    rule = dmc.SegmentedControl(
        id="threshold-rule",
        data=_options(rules),
        value="quantile",
        size="xs",
        flex=1,
        **{"aria-label": "Threshold rule"},
    )
    boxes = [
        _number("quantile", "Threshold quantile", DEFAULT_QUANTILE, step=0.005),
        _number("exceedances", "Count of exceedances", 100, step=10),
        _number("threshold", "Threshold value", 30, step=5),
    ]
    return _section(
        "Threshold",
        "threshold-effect",
        _row(
            rule, *(html.Div(box, id=f"{box.id}-box", hidden=box is not boxes[0]) for box in boxes)
        ),
        html.P(id="threshold-help", className="help"),
        _folded(
            ["Short records; declustering: ", html.Span(id="declustering-effect")],
            _labelled("decluster", "Quiet days that end an event", _DEFAULTS.decluster),
            _help("0 counts every day; rivers need several, so that a flood counts once."),
            _labelled("min-exceedances", "Fewest exceedances", _DEFAULTS.min_exceedances),
            _help("A station with fewer is left out."),
        ),
    )


def _graph() -> html.Section:
    use_edges = dmc.Switch(
        id="use-edges", label="Use the edge list", checked=False, size="xs", mt=6
    )
    return _section(
        "Graph",
        "graph-effect",
        *_tuner("cutoff", "χ cut-off", min=0, max=1, step=0.005, precision=3, value=0.5),
        _help("Links stations that share more of their extreme days than this."),
        _folded(
            "Kind of graph",
            _row(_select("graph", "Kind of graph", _options(_GRAPHS), _DEFAULTS.graph, 280)),
            _help("Partners keep a station from being stranded by the cut-off."),
        ),
        html.Div(use_edges, id="edge-choice", hidden=True),
    )


def _grouping() -> html.Section:
    low, high = (round(math.log10(penalty)) for penalty in (PENALTIES[0], PENALTIES[-1]))
    marks = [{"value": power, "label": f"{10**power:g}"} for power in range(low, high + 1)]
    scale = {"min": low, "max": high, "step": 0.05, "precision": 2, "value": -1, "marks": marks}
    return _section(
        "Grouping",
        "grouping-effect",
        *_tuner("penalty", "Penalty λ", **scale, label={"function": "penaltyAt"}),
        _help("A larger λ pulls linked stations to one shape; Auto chooses by BIC."),
    )


def _return_level() -> html.Section:
    return _section(
        "Return level",
        None,
        _labelled("return-period", "Return period (years)", _DEFAULTS.return_period, step=10),
        _help("The mean time between events above the level."),
        _folded(
            "Interval",
            _row(_select("interval", "Interval", _options(_INTERVALS), _DEFAULTS.interval, 280)),
            _help("The adjusted one allows for shared storms; the paper's is too narrow."),
            _labelled("confidence", "Confidence (%)", 100 * _DEFAULTS.confidence),
            _help("How often the interval is meant to hold the true level."),
        ),
    )


def _tuner(name: str, title: str, **scale: Any) -> list[Any]:
    auto = dmc.Switch(
        id=f"{name}-auto", label="Auto", checked=True, size="xs", labelPosition="left"
    )
    setattr(auto, "aria-label", f"{title}: Auto")
    return [
        _row(
            html.Label(title, htmlFor=name, className="grow"), auto, _number(name, title, "", 0.01)
        ),
        dmc.Slider(id=f"{name}-slider", thumbLabel=title, size="sm", className="slider", **scale),
    ]


def _section(title: str, effect_id: str | None, *children: Any) -> html.Section:
    effect = html.Span(id=effect_id, className="effect") if effect_id else None
    return html.Section([html.Div([html.H2(title), effect], className="heading"), *children])


def _options(labels: dict[str, str]) -> Any:
    return [{"value": value, "label": label} for value, label in labels.items()]


def _row(*children: Any) -> html.Div:
    return html.Div(list(children), className="row")


def _help(text: str) -> html.P:
    return html.P(text, className="help")


def _folded(title: Any, *children: Any) -> html.Details:
    return html.Details([html.Summary(title), *children])


def _labelled(name: str, label: str, value: float, step: float = 1) -> html.Div:
    return _row(
        html.Label(label, htmlFor=name, className="grow"), _number(name, label, value, step)
    )


def _number(name: str, label: str, value: float | str, step: float) -> Any:
    # Sent on Enter or on leaving the box: half-typed numbers must not start a fit.
    return dmc.NumberInput(
        id=name,
        value=value,
        step=step,
        debounce=True,
        hideControls=True,
        size="xs",
        w=68,
        **{"aria-label": label},
    )


def _select(name: str, label: str, options: Any, value: str, width: int) -> Any:
    return dmc.Select(
        id=name,
        data=options,
        value=value,
        allowDeselect=False,
        withCheckIcon=False,
        size="xs",
        w=width,
        **{"aria-label": label},
    )
