"""The part of a station's panel that changes the model: its links, its storms, its membership."""

from typing import Any

import pandas as pd
from dash import html

from gfl_core.records.exclusions import EVERY_STATION
from gfl_core.results.result import FitResult
from gfl_core.support.messages import rounded
from layouts.controls import action, help_text, numbers_table
from layouts.edits import edit_button, undo_button

_MOST_LINKS = 40
_STORMS = 3


def what_if(result: FitResult, table: pd.DataFrame, station: str) -> list[Any]:
    if station in result.settings.keep_alone:
        links = [html.P(["Kept out of all groups. ", undo_button("Undo", "alone", station)])]
    else:
        buttons = [
            action("Add a link…", link_from=station),
            edit_button("Keep out of all groups", "alone", station),
        ]
        links = [html.P(buttons, className="row"), _links(result, table, station)]
    return [
        html.H3("Links"),
        *links,
        html.H3("Largest storms"),
        _storms(result, station),
        html.P(edit_button("Leave this station out", "station", station)),
    ]


def _links(result: FitResult, table: pd.DataFrame, station: str) -> Any:
    names = dict(zip(table["station"], table["name"], strict=True))
    links = result.link_table()
    own = links[(links["from"] == station) | (links["to"] == station)]
    rows: list[list[Any]] = [
        [names[other] or other, "", "cut", undo_button("Undo", "cut", station, other)]
        for pair in result.settings.cut_links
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


def _storms(result: FitResult, station: str) -> html.Div:
    rows: list[list[Any]] = []
    unit = result.unit
    for storm in result.diagnostics.largest_storms(station, _STORMS):
        here, everywhere = (
            edit_button(text, "values", where, dates=storm.dates, why="storm")
            for text, where in (("here", station), ("everywhere", EVERY_STATION))
        )
        value = f"{rounded(storm.peak)} {unit}"
        rows.append([storm.peak_date, value, len(storm.dates), [here, " ", everywhere]])
    storms = numbers_table(["Date", "Peak", "Days", "Leave out"], rows, id="station-storms")
    reading = "A storm is its days above the threshold here, and one more on each side."
    if result.records.kind == "maxima":
        rows = [[start, value, buttons] for start, value, _, buttons in rows]
        years = numbers_table(["Year from", "Maximum", "Leave out"], rows, id="station-storms")
        return html.Div([years, help_text("The year is left out for every duration.")])
    if result.model == "maxima":
        reading = (
            "A storm is a maximum's day, and one on each side. The year's next takes its place."
        )
    return html.Div([storms, help_text(reading)])
