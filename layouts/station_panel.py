"""One station: its return levels, its numbers and its group."""

from typing import Any

import pandas as pd
from dash import dcc, html

from gfl_core.explanation import interval_name
from gfl_core.messages import Note, counted, listed, rounded
from gfl_core.model import Model
from layouts.figures.return_curve import return_curve
from layouts.figures.style import GRAPH_CONFIG, unit_label
from layouts.quality_view import exclusion_button
from layouts.status import note_list


def station_panel() -> html.Aside:
    label: Any = {"aria-label": "Close the station panel"}
    close = html.Button("×", id="close-panel", **label)
    return html.Aside([close, html.Div(id="panel-body")], id="panel", hidden=True)


def panel_body(model: Model, table: pd.DataFrame, position: int) -> list[Any]:
    row, unit = table.iloc[position], unit_label(model.records.unit)
    place = f" · {row['lat']:.3f}°, {row['lon']:.3f}°" if pd.notna(row["lon"]) else ""
    title = [
        html.H2(row["name"] or row["station"]),
        html.P(row["station"] + place, className="help"),
    ]
    events = counted(int(row["exceedances"]), "event")
    record = html.P(
        f"{rounded(row['years'])} years observed. {events} above "
        f"{rounded(row['threshold'])} {unit}, {rounded(row['events_per_year'], 2)} a year."
        if pd.notna(row["threshold"])
        else ""
    )
    if pd.isna(row["group"]):
        return [*title, note_list([Note("left-out", f"Left out ({row['status']}).")]), record]

    config: Any = {**GRAPH_CONFIG, "displayModeBar": False}
    figure = return_curve(model, int(model.peaks.fitted.searchsorted(position)))
    flags = [Note("flag", f"{flag.capitalize()}.") for flag in row["flags"].split("; ") if flag]
    return [
        *title,
        _level(model, row, unit),
        note_list(flags),
        dcc.Graph(id="return-curve", figure=figure, config=config, responsive=True),
        _numbers(model, row, unit),
        record,
        _group(table, row),
        html.P(exclusion_button("Leave this station out", row["station"])),
    ]


def _level(model: Model, row: "pd.Series[Any]", unit: str) -> html.Div:
    name = f"{model.settings.return_period:g}-year level"
    if pd.isna(row["return_level"]):
        return html.Div(f"The {name} is undefined.", className="level")
    bounds = f"{rounded(row['lower'])} to {rounded(row['upper'])} {unit}, {interval_name(model)}"
    estimate = html.Strong(f"{rounded(row['return_level'])} {unit}")
    return html.Div([estimate, f" {name}", html.P(bounds)], className="level")


def _numbers(model: Model, row: "pd.Series[Any]", unit: str) -> html.Table:
    def cells(prefix: str) -> list[str]:
        return [
            rounded(row[f"{prefix}return_level"]),
            f"{rounded(row[f'{prefix}lower'])} to {rounded(row[f'{prefix}upper'])}",
            f"{row[f'{prefix}shape']:.3f}",
            f"{row[f'{prefix}shape_lower']:.2f} to {row[f'{prefix}shape_upper']:.2f}",
            rounded(row[f"{prefix}scale"]),
        ]

    names = [
        f"{model.settings.return_period:g}-year ({unit})",
        "Interval",
        "Shape",
        "Interval",
        f"Scale ({unit})",
    ]
    body = [
        html.Tr([html.Th(name, scope="row"), html.Td(grouped), html.Td(single)])
        for name, grouped, single in zip(names, cells(""), cells("single_"), strict=True)
    ]
    head = html.Tr([html.Td(), html.Th("Grouped"), html.Th("Station-wise")])
    return html.Table([html.Thead(head), html.Tbody(body)], className="numbers")


def _group(table: pd.DataFrame, row: "pd.Series[Any]") -> html.P:
    if row["group_size"] == 1:
        return html.P("In no group: no other station shares its shape.")
    members = table[table["group"].isin([row["group"]])]
    others = members[members["station"] != row["station"]]
    nearness = (others["lon"] - row["lon"]) ** 2 + (others["lat"] - row["lat"]) ** 2
    others = others.loc[nearness.sort_values().index]
    names = others["name"].where(others["name"] != "", others["station"]).tolist()
    size = f"{len(members):,} stations, worth {row['effective_stations']:.1f} independent ones"
    return html.P([html.Strong(f"Group {row['group']}"), f" ({size}) with {listed(names, 4)}."])
