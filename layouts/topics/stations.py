"""Diagnostics of one station, and of several side by side."""

from typing import Any

import pandas as pd
from dash import html

from gfl_core.results.maps.group_colours import LONE, PALETTE
from gfl_core.support.messages import rounded, station_title
from layouts.figures import (
    station_charts,
)
from layouts.topics.subject import Subject, card, stations_map


def station_cards(subject: Subject) -> list[html.Section]:
    result, row = subject.result, subject.row
    peaks, index = result.diagnostics.quantile_table(subject.station), row["extremal_index"]
    first_date, daily = result.diagnostics.daily_values(subject.station)
    clustering = (
        f" The peaks' extremal index is {index:.2f}, where 1 means that they do not cluster."
    )
    threshold = None if result.model == "maxima" else row["threshold"]
    return [
        card(
            "record",
            f"Record: {subject.title}",
            "Look for steps, trends and lone spikes; drag to zoom."
            + clustering * (result.model == "peaks"),
            station_charts.record_chart(first_date, daily, peaks, threshold, subject.unit),
        ),
        card(
            "qq",
            f"QQ plot: {subject.title}",
            "If the grouped fit is right, each value lies in the band with "
            f"{100 * result.settings.confidence:g} % probability.",
            station_charts.qq_chart(peaks, subject.unit),
        ),
    ]


def comparison_cards(subject: Subject) -> list[html.Section]:
    table = subject.table
    rows = table[table["station"].isin(subject.picked)]
    reading = "A group usually narrows the interval; take most care where it also lowers the level."
    if rows.empty:
        rows = table.drop_duplicates("group").sort_values("group").head(8)
        reading += " Until you pick some, this shows one station from each of the largest groups."
    period = f"{subject.result.settings.return_period:g}-year ({subject.unit})"

    def cells(row: "pd.Series[Any]", prefix: str) -> list[html.Td]:
        level, lower, upper = (
            rounded(row[prefix + name]) for name in ("return_level", "lower", "upper")
        )
        return [
            html.Td(text)
            for text in (f"{row[prefix + 'shape']:z.3f}", level, f"{lower} to {upper}")
        ]

    head = [
        html.Tr([html.Td(), html.Th("Station-wise", colSpan=3), html.Th("Grouped", colSpan=4)]),
        html.Tr(
            [
                html.Td(),
                *map(html.Th, ["Shape", period, subject.result.interval_name] * 2),
                html.Th("Group size"),
            ]
        ),
    ]
    body = [
        html.Tr(
            [
                html.Th(station_title(row["station"], row["name"]), scope="row"),
                *cells(row, "single_"),
                *cells(row, ""),
                html.Td(row["group_size"]),
            ]
        )
        for _, row in rows.iterrows()
    ]
    numbers = html.Table(
        [html.Thead(head), html.Tbody(body)], id="comparison", className="numbers roomy"
    )
    colours = {group: PALETTE[at % len(PALETTE)] for at, group in enumerate(rows["group"].unique())}
    groups = table.assign(
        colour=[colours.get(group, LONE) for group in table["group"]],
        label=table["group"].map("Group {}".format),
    )
    return [
        html.Section(
            [html.H3("Both fits, side by side"), html.P(reading, className="help"), numbers],
            className="wide",
        ),
        card(
            "groups-map",
            "Their groups",
            "Each picked station is ringed, and its group coloured.",
            stations_map(subject, groups, {}, rows["station"].tolist()),
        ),
    ]
