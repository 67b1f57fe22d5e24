"""The part of a station's panel that changes the model: its links, its storms, its membership."""

from typing import Any

import pandas as pd
from dash import html

from gfl_core.fitting.fit import Model
from gfl_core.records.units import unit_label
from gfl_core.results.tables.stations import link_table
from gfl_core.sampling.storms import largest_storms
from gfl_core.settings import EVERY_STATION
from gfl_core.support.messages import rounded
from layouts.controls import action, help_text, numbers_table
from layouts.edits import edit_button, undo_button

_MOST_LINKS = 40
_STORMS = 3


def what_if(model: Model, table: pd.DataFrame, position: int) -> list[Any]:
    station = model.records.ids[position]
    if station in model.settings.keep_alone:
        links = [html.P(["Kept out of all groups. ", undo_button("Undo", "alone", station)])]
    else:
        buttons = [
            action("Add a link…", link_from=station),
            edit_button("Keep out of all groups", "alone", station),
        ]
        links = [html.P(buttons, className="row"), _links(model, table, station)]
    return [
        html.H3("Links"),
        *links,
        html.H3("Largest storms"),
        _storms(model, position),
        html.P(edit_button("Leave this station out", "station", station)),
    ]


def _links(model: Model, table: pd.DataFrame, station: str) -> Any:
    names = dict(zip(table["station"], table["name"], strict=True))
    links = link_table(model)
    own = links[(links["from"] == station) | (links["to"] == station)]
    rows: list[list[Any]] = [
        [names[other] or other, "", "cut", undo_button("Undo", "cut", station, other)]
        for pair in model.settings.cut_links
        if station in pair
        for other in set(pair) - {station}
    ]
    for link in own.sort_values(["added", "chi"], ascending=False)[:_MOST_LINKS].to_dict("records"):
        other = link["to"] if link["from"] == station else link["from"]
        state = "fused" if link["same_group"] else "apart" if link["weight"] else "no pull"
        button = (
            undo_button("Undo", "add", station, other)
            if link["added"]
            else edit_button("Cut", "cut", station, other)
        )
        rows.append([names[other] or other, rounded(link["chi"], 2), state, button])
    if not rows:
        return help_text("It has no link.")
    reading = "A link has no pull where the two stations' own shapes are too far apart."
    listed = numbers_table(["To", "χ", "Shapes", ""], rows, id="station-links")
    return html.Div([listed, None if own["weight"].all() else help_text(reading)])


def _storms(model: Model, position: int) -> html.Div:
    rows: list[list[Any]] = []
    unit = unit_label(model.records.unit)
    for storm in largest_storms(
        model.season, model.peaks, position, model.settings.decluster, _STORMS
    ):
        here, everywhere = (
            edit_button(text, "values", station, dates=storm.dates, why="storm")
            for text, station in (
                ("here", model.records.ids[position]),
                ("everywhere", EVERY_STATION),
            )
        )
        value = f"{rounded(storm.peak)} {unit}"
        rows.append([storm.peak_date, value, len(storm.dates), [here, " ", everywhere]])
    storms = numbers_table(["Date", "Peak", "Days", "Leave out"], rows, id="station-storms")
    reading = "A storm is its days above the threshold here, and one more on each side."
    return html.Div([storms, help_text(reading)])
