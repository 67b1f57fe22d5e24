"""The Export tab. assets/exports.js acts on its buttons."""

import json
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from gfl_core.results.maps.layers import CURVE, FIGURES, LAYERS
from gfl_core.workspace.project_file import SUFFIX
from layouts.controls import help_text, options, row, select


def export_view() -> html.Div:
    label: Any = {"aria-label": "Stations in the report"}
    stations = dmc.MultiSelect(
        id="report-stations",
        placeholder="Stations for design tables",
        data=[],
        value=[],
        searchable=True,
        limit=40,
        maxValues=40,
        size="xs",
        flex=1,
        **label,
    )
    figures = {name: f"Map: {LAYERS[name].label.lower()}" for name in FIGURES if name != CURVE}
    figures[CURVE] = "Curve of the chosen station"
    cards = [
        _card(
            "Report",
            "One HTML file that opens offline and prints on A4: data, settings, maps, groups, "
            "design tables, method and limits. It bears the project's name, set on the Data tab.",
            row(stations, export_button("Report", ".html", filled=True)),
            html.P(id="report-help", className="help"),
        ),
        _card(
            "Project",
            "Data, settings, edits and scenarios in one file. Drop it on any TailFuse to go on "
            "there, or give it to tailfuse fit.",
            row(export_button("Project file", SUFFIX, filled=True)),
        ),
        _card(
            "Tables",
            "At full precision, with all that is needed to work a level out by hand. Excel holds "
            "stations, groups, settings, design tables and links.",
            row(
                export_button("Excel", ".xlsx"),
                export_button("Stations CSV", ".csv"),
                export_button("Design table CSV", ".csv", table="design"),
            ),
        ),
        _card(
            "GIS",
            "On WGS 84, with the settings as metadata. The GeoPackage has the layers stations and "
            "links; GeoJSON has the stations.",
            row(export_button("GeoPackage", ".gpkg"), export_button("GeoJSON", ".geojson")),
        ),
        _card(
            "Figures",
            "Drawn for print, with a caption. Other charts have PNG and SVG buttons of their own, "
            "in their corner.",
            row(
                select("figure", "Figure", options(figures), "level", 220),
                export_button("PNG", ".png"),
                export_button("SVG", ".svg"),
            ),
        ),
        html.Section(
            [
                html.H3("The command that reproduces this result"),
                html.P(id="command-help", className="help"),
                row(
                    html.Code(id="command", className="grow"),
                    dcc.Clipboard(target_id="command", title="Copy the command"),
                ),
            ]
        ),
    ]
    return html.Div(html.Div(cards, className="cards exports"), className="scrolling")


def export_button(text: str, ending: str, filled: bool = False, **more: str) -> Any:
    wanted: Any = {"data-export": json.dumps({"ending": ending, **more})}
    return dmc.Button(text, size="xs", variant="filled" if filled else "default", **wanted)


def unbroken_words(command: str) -> list[Any]:
    """A line must not break after the dashes of an option."""
    return [part for word in command.split(" ") for part in (" ", html.Span(word))][1:]


def command_help(command: str) -> str:
    if command.endswith(SUFFIX):
        return "Download the project file, and run this in its folder."
    return "Run it in the folder that holds your files. Add --out to write any of these exports."


def validation_help(validated: bool) -> str:
    if validated:
        return "It includes the validation of these settings."
    return "To include a validation, run one on these settings first."


def _card(title: str, reading: str, *content: Any) -> html.Section:
    return html.Section([html.H3(title), help_text(reading), *content])
