"""The Export tab. assets/exports.js acts on its buttons."""

import json
from typing import Any, NamedTuple

import dash_mantine_components as dmc
from dash import dcc, html

from gfl_core.records.durations import Duration
from gfl_core.results.maps.layers import CURVE, FIGURES, LAYERS
from gfl_core.workspace.project_file import SUFFIX
from layouts.controls import help_text, only_for, options, row, select
from layouts.job_status import file_job_stores, job_error, job_progress
from layouts.report_card import report_card


class AtlasPart(NamedTuple):
    """`formats` are by ending; the command writes the first."""

    label: str
    formats: dict[str, str]
    about: str


_TABLES = {".csv": "CSV", ".xlsx": "Excel", ".gpkg": "GeoPackage"}
_TABLE = "with a row for each period, the interval, the distance to a gauge and any flags."
ATLAS_PARTS = {
    "grid": AtlasPart(
        "Grid",
        {".tif": "GeoTIFF", ".nc": "netCDF"},
        "Levels and bounds for each design period, on WGS 84, up to the coast or your boundary.",
    ),
    "sites": AtlasPart("Table of the kept sites", _TABLES, f"Levels at your sites, {_TABLE}"),
    "gauges": AtlasPart("Table of the gauges", _TABLES, f"Levels at the gauges, {_TABLE}"),
    "picture": AtlasPart(
        "Picture",
        {".png": "PNG", ".svg": "SVG"},
        "The surface for the chosen period, with gauges, sites and towns, drawn for print.",
    ),
}


def export_view() -> html.Div:
    figures = {name: f"Map: {LAYERS[name].label.lower()}" for name in FIGURES if name != CURVE}
    figures[CURVE] = "Curve of the chosen station"
    cards = [
        report_card(),
        _card(
            "Project",
            "Data, settings, edits and scenarios in one file. Drop it on any TailFuse to go on "
            "there, or give it to tailfuse fit.",
            row(export_button("Project file", SUFFIX)),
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
            html.Div(
                [
                    export_button("Annual maxima CSV", ".csv", table="maxima"),
                    export_button("Both models CSV", ".csv", table="models"),
                ],
                className="row for-daily",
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
                _command_row("command"),
            ],
            className="wide",
        ),
        _atlas_card(),
    ]
    notice = html.P(id="export-duration", className="banner")
    return html.Div([notice, html.Div(cards, className="cards exports")], className="scrolling")


def duration_notice(fitted: Duration | None, asked: Duration | None) -> str:
    return bool(asked) * (
        f"The map shows {asked}. The report, the design table CSV and the Atlas follow that. All "
        f"other files and the first command are of the fit, which is at {fitted}."
    )


def export_button(text: str, ending: str, filled: bool = False, **more: str) -> Any:
    wanted: Any = {"data-export": json.dumps({"ending": ending, **more})}
    return dmc.Button(text, size="xs", variant="filled" if filled else "default", **wanted)


def atlas_buttons(part: str, possible: bool) -> list[Any]:
    buttons = []
    for ending, name in ATLAS_PARTS[part].formats.items():
        buttons.append(button := export_button(name, ending, atlas=part))
        button.disabled = not possible
        setattr(button, "aria-label", f"Atlas as {name}")
    return buttons


def atlas_help(part: str, command: str) -> str:
    files = "the project file" if SUFFIX in command else "your files"
    return f"{ATLAS_PARTS[part].about} Or run the command in the folder with {files}."


def unbroken_words(command: str) -> list[Any]:
    """A line must not break after the dashes of an option."""
    return [part for word in command.split(" ") for part in (" ", html.Span(word))][1:]


def command_help(command: str) -> str:
    if command.endswith(SUFFIX):
        return "Download the project file, and run this in its folder."
    return "Run it in the folder that holds your files. Add --out to write any of these exports."


def _atlas_card() -> html.Section:
    described: Any = {"aria-label": "Cell size in km"}
    cell = dmc.NumberInput(
        id="atlas-cell",
        value="",
        placeholder="Auto",
        allowNegative=False,
        hideControls=True,
        size="xs",
        w=68,
        **described,
    )
    parts = options({name: part.label for name, part in ATLAS_PARTS.items()})
    controls = row(
        select("atlas-part", "What to export of the atlas", parts, "grid", 220),
        only_for("atlas-cell", row(html.Label("Cell (km)", htmlFor="atlas-cell"), cell)),
        html.Fieldset(id="atlas-buttons", className="row"),
        job_progress("grid"),
        only_for("atlas-command", _command_row("atlas-command")),
    )
    about = html.P(id="atlas-help", className="help")
    parts_of_job = job_error("grid"), *file_job_stores("grid")
    content = [html.H3("Atlas"), about, controls, *parts_of_job]
    return html.Section(content, id="atlas-card", className="wide")


def _command_row(name: str) -> html.Div:
    copy = dcc.Clipboard(target_id=name, title="Copy the command")
    return row(html.Code(id=name, className="grow"), copy)


def _card(title: str, reading: str, *content: Any) -> html.Section:
    return html.Section([html.H3(title), help_text(reading), *content])
