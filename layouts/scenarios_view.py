"""The Scenarios tab: what is pinned, what was changed by hand, and the choice of two to compare."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from gfl_core.records.units import unit_label
from layouts.controls import action, help_text, name_box, row, select

CURRENT = "current"


def scenarios_view() -> html.Div:
    name = name_box("scenario-name", "Name of the scenario", "Name this result")
    own = html.Div(
        [
            row(name, dmc.Button("Pin", id="pin", size="xs")),
            html.Div(id="scenario-list"),
            html.H3("Changed by hand"),
            help_text("Click a station, then “What if”, to edit its links or leave out a storm."),
            html.Div(id="scenario-edits"),
        ]
    )
    current = [{"value": CURRENT, "label": "Current"}]
    choice = html.Div(
        [
            html.Span("From"),
            select("compare-a", "Compare from", current, CURRENT, 220),
            html.Span("to"),
            select("compare-b", "Compare to", current, CURRENT, 220),
        ],
        id="compare-row",
        className="row",
        hidden=True,
    )
    compared = html.Div([choice, html.Div(id="scenario-comparison")])
    return html.Div([own, compared], className="scrolling scenarios")


def scenario_list(scenarios: Sequence[dict[str, Any]]) -> Any:
    if not scenarios:
        return help_text(
            "Pin this result under a name. Then change anything, and see here what it does to the "
            "levels and groups."
        )
    items = [
        html.Li(
            [
                row(
                    html.Strong(scenario["name"], className="grow"),
                    action("Restore", restore=position),
                    action("Delete", unpin=position),
                ),
                help_text(unit_label(scenario["summary"])),
            ]
        )
        for position, scenario in enumerate(scenarios)
    ]
    return html.Ul(items)
