"""The Data tab: upload, example files, and what was read."""

from typing import Any

import dash_mantine_components as dmc
import numpy as np
import pandas as pd
from dash import html

from gfl_core.messages import counted
from gfl_core.records.model import Records
from gfl_core.simulation.examples import EXAMPLE_FILES
from gfl_core.workspace.datasets import Dataset
from layouts.figures.style import unit_label
from layouts.wording import station_title

MOST_UPLOAD_BYTES = 2**30


def data_view() -> html.Div:
    limit: Any = {"data-most-bytes": MOST_UPLOAD_BYTES}
    drop_zone = html.Div(
        [
            html.H3("Drop your files here"),
            html.P("Daily values and a station table, as CSV or CSV.gz, up to 1 GB."),
            dmc.Button("Choose files", size="sm", className="choose-files"),
            html.P(
                "New observations replace those loaded. A station table or an edge list can "
                "follow later.",
                className="help",
            ),
        ],
        id="drop-zone",
        **limit,
    )
    examples = [
        html.Li(
            [html.A(name, href=f"examples/{name}", download=name), html.P(about, className="help")]
        )
        for name, about in EXAMPLE_FILES.items()
    ]
    formats = "Dates are YYYY-MM-DD. Leave a missing day empty, and write a dry day as 0."
    left = [drop_zone, html.H3("Example files (synthetic)"), html.Ul(examples), html.P(formats)]
    back = dmc.Button("Back to the demo", id="load-demo", size="xs", variant="default")
    right = [html.Div([html.H3("Loaded data"), back], className="heading"), html.Div(id="loaded")]
    return html.Div([html.Div(left), html.Div(right)], className="data-view")


def loaded_data(dataset: Dataset, records: Records, synthetic: bool) -> Any:
    wettest, day = np.unravel_index(np.nanargmax(records.values), records.values.shape)
    days = np.isfinite(records.values).sum(axis=1)
    generated = "Generated: no value was observed, so design nothing from them"
    edges = dataset.edges and f"{dataset.edge_file}, {counted(len(dataset.edges), 'row')}"
    facts = {
        "Observations": generated if synthetic else ", ".join(dataset.observation_files),
        "Station table": "Generated" if synthetic else dataset.station_file or "None",
        "Edge list": edges or "None",
        "Stations": f"{len(records.ids):,}, of which {records.located.sum():,} have coordinates",
        "Period": f"{records.dates[0]} to {records.dates[-1]}",
        "Days with a value": f"{days.min():,} to {days.max():,}, median {np.median(days):,.0f}",
        "Largest value": f"{records.values[wettest, day]:g} {unit_label(records.unit)} on "
        f"{records.dates[day]}, at {station_title(records.ids[wettest], records.names[wettest])}",
    }
    return _pairs(list(facts.items()))


def left_out_stations(table: pd.DataFrame) -> list[Any]:
    left_out = table[table["group"].isna()][["station", "name", "status"]].to_numpy()
    reasons = [(station_title(station, name), status) for station, name, status in left_out]
    return [
        html.H3(f"Left out: {counted(len(reasons), 'station')}"),
        _pairs(reasons) if reasons else html.P("Every station has enough events to be fitted."),
    ]


def _pairs(pairs: list[tuple[str, str]]) -> html.Table:
    rows = [html.Tr([html.Th(name, scope="row"), html.Td(value)]) for name, value in pairs]
    return html.Table(html.Tbody(rows), className="facts")
