"""The Data tab: upload, example files, and what was read."""

from typing import Any

import dash_mantine_components as dmc
import pandas as pd
from dash import html

from gfl_core.messages import counted, rounded
from gfl_core.model import Model
from gfl_core.records.season import describe_months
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


def loaded_data(dataset: Dataset, model: Model, table: pd.DataFrame, synthetic: bool) -> list[Any]:
    records, season = model.records, model.season
    wettest = int(pd.Series(season.descending[:, 0]).argmax())
    largest = season.descending[wettest, 0]
    date = season.dates[(season.values[wettest] == largest).argmax()]
    years = table["years"]
    facts = {
        "Observations": "Generated: no value was observed, so design nothing from them"
        if synthetic
        else ", ".join(dataset.observation_files),
        "Station table": "Generated" if synthetic else dataset.station_file or "None",
        "Edge list": f"{dataset.edge_file}, {counted(len(dataset.edges), 'row')}"
        if dataset.edges
        else "None",
        "Stations": f"{len(table):,}: {len(model.peaks.fitted):,} fitted, "
        f"{records.located.sum():,} with coordinates",
        "Period": f"{records.dates[0]} to {records.dates[-1]}",
        "Season": describe_months(season.months),
        "Years observed": f"{rounded(years.min())} to {rounded(years.max())}, "
        f"median {rounded(years.median())}",
        "Largest value": f"{largest:g} {unit_label(records.unit)} on {date}, at "
        f"{station_title(records.ids[wettest], records.names[wettest])}",
    }
    left_out = table[table["group"].isna()][["station", "name", "status"]].to_numpy()
    reasons = [(station_title(station, name), status) for station, name, status in left_out]
    return [
        _pairs(list(facts.items())),
        html.H3(f"Left out: {counted(len(reasons), 'station')}"),
        _pairs(reasons) if reasons else html.P("Every station has enough events to be fitted."),
    ]


def _pairs(pairs: list[tuple[str, str]]) -> html.Table:
    rows = [html.Tr([html.Th(name, scope="row"), html.Td(value)]) for name, value in pairs]
    return html.Table(html.Tbody(rows), className="facts")
