"""The report's card on the Export tab. assets/report.mjs acts on it."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from gfl_core.exports.cover import COVER_FIELDS, longest
from gfl_core.exports.report_order import PAPERS
from layouts.controls import action, folded, only_for, options, row, select
from layouts.job_status import file_job_stores, job_error, job_progress

_PLACEHOLDERS = {"title": "From the site", "project": "The project's name", "date": "Today"}


def report_card() -> html.Section:
    label: Any = {"aria-label": "Gauges in the report"}
    gauges = dmc.MultiSelect(
        id="report-stations",
        placeholder="Choose gauges",
        data=[],
        value=[],
        searchable=True,
        limit=40,
        maxValues=40,
        size="xs",
        **label,
    )
    unit = select(
        "report-unit", "Unit of the report", options({"mm": "mm", "in": "inches"}), "mm", 88
    )
    paper = select("report-paper", "Paper", options(PAPERS), "a4", 84)
    unit.persistence = paper.persistence = True
    controls = row(
        select(
            "report-covers",
            "What the report covers",
            options({"network": "The network"}),
            "network",
            260,
        ),
        only_for("report-unit", unit),
        paper,
        dmc.Button("Report as PDF", id="report-pdf", size="xs"),
        dmc.Button("HTML", id="report-html", size="xs", variant="default"),
        job_progress("report"),
    )
    return html.Section(
        [
            html.H3("Report"),
            html.P(id="report-help", className="help"),
            controls,
            only_for("report-stations", gauges),
            job_error("report"),
            folded("Cover: title, client, names, logo and remarks", _cover(), id="cover"),
            *file_job_stores("report"),
        ],
        id="report-card",
        className="wide",
    )


def report_help(level_name: str, validated: bool) -> str:
    test = "uses the validation of these settings" if validated else "runs the held-out test"
    return (
        f"Page 1 gives the {level_name}, with map, curves, design table and lines to sign on. The "
        f"evidence follows. Making it {test}."
    )


def _cover() -> html.Div:
    logo = html.Div(
        [
            html.Div(id="logo-preview"),
            dmc.Button("Logo…", id="choose-logo", size="xs", variant="default"),
            html.Span(action("Remove", remove_logo="yes"), id="remove-logo", hidden=True),
        ],
        className="row",
    )
    *lines, remarks = map(_field, COVER_FIELDS)
    problem = html.P(id="cover-problem", className="banner error", role="alert", hidden=True)
    return html.Div([*lines, logo, remarks, problem], id="cover-fields")


def _field(name: str) -> html.Div:
    """Without a hard limit, which would cut pasted text short unseen."""
    box: Any = {"id": f"cover-{name}", "label": name.capitalize(), "value": "", "size": "xs"}
    if name == "remarks":
        field = dmc.Textarea(autosize=True, minRows=2, maxRows=6, **box)
    else:
        field = dmc.TextInput(placeholder=_PLACEHOLDERS.get(name, ""), **box)
    data: Any = {"data-cover": name, "data-most": longest(name)}
    return html.Div(field, **data)
