"""What is missing, dropped or doubtful in the data, and what the user has left out."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
import pandas as pd
from dash import html

from gfl_core.records.model import Dropped
from gfl_core.records.units import unit_label
from gfl_core.results.quality import Quality
from gfl_core.results.words.doubts import Finding
from gfl_core.support.messages import counted, station_title
from layouts.controls import facts_table, help_text, number_box, row, still_graph
from layouts.edits import edit_button
from layouts.figures.completeness import completeness_chart

_MOST_ROWS = 200


def quality_view() -> html.Div:
    label: Any = {"aria-label": "Date to leave out"}
    years = row(
        html.Span("Use the years"),
        number_box("first-year", "First year", "", 1),
        html.Span("to"),
        number_box("last-year", "Last year", "", 1),
        help_text("Empty is all."),
    )
    by_hand = row(
        dmc.Select(
            id="exclude-station",
            data=[],
            placeholder="Every station",
            searchable=True,
            clearable=True,
            limit=40,
            size="xs",
            flex=1,
            **{"aria-label": "Station to leave out"},
        ),
        dmc.TextInput(
            id="exclude-date", placeholder="YYYY-MM-DD, or all days", size="xs", w=165, **label
        ),
        dmc.Button("Leave out", id="exclude", size="xs", variant="default"),
    )
    chosen = html.Section(
        [
            html.H3("Left out by you"),
            help_text("What you leave out counts as missing."),
            years,
            by_hand,
            help_text("A year such as 1995 will do for a date.", "for-years"),
            html.Div(id="excluded"),
        ]
    )
    return html.Div(
        [chosen, html.Div(id="quality", className="contents")],
        id="quality-part",
        className="cards",
        hidden=True,
    )


def quality_cards(quality: Quality, table: pd.DataFrame | None) -> list[html.Section]:
    """`table` is the result, if these data have one."""
    records = quality.records
    titles = dict(zip(records.ids, map(station_title, records.ids, records.names), strict=True))
    unfitted: Any = (
        [] if table is None else table[table["group"].isna()][["station", "status"]].to_numpy()
    )
    return [
        _card(
            "Doubtful data",
            "These are fitted unless you leave them out.",
            [(titles[found.station], _doubt(found)) for found in quality.doubts],
        ),
        *_years(quality),
        _card(
            "Dropped while reading",
            "These values count as missing.",
            [
                (titles.get(entry.station, entry.station), _dropped(entry))
                for entry in records.dropped
            ],
        ),
        _card(
            "Not fitted",
            "They keep their rows in the results.",
            [(titles[station], why) for station, why in unfitted],
        ),
    ]


def _years(quality: Quality) -> list[html.Section]:
    kind, least, unit = quality.records.kind, quality.least_share, unit_label(quality.records.unit)
    if kind == "peaks":
        return []
    title, reading = "Completeness", "The share of each season's days that has a value"
    if least:
        title = "Years that count"
        reading = f"Blue years count; orange ones are under {least:g} % complete, and are dropped"
    elif kind == "maxima":
        title, reading = "Years that count", "Blue years have a maximum"
    figure = completeness_chart(quality.completeness(), least, kind == "daily")
    reading += ". The longest records are on top; drag to zoom."
    chart = html.Section([html.H3(title), help_text(reading), still_graph("completeness", figure)])
    if not least:
        return [chart]
    dropped = [
        (
            quality.records.ids[row],
            f"{value:.4g} {unit} on {date}; {int(share)} % of that year observed.",
        )
        for (row, value, date), share in quality.large_dropped
    ]
    about = "Each is above its station's median maximum. A fit to peaks uses them."
    return [chart, _card("Large values in dropped years", about, dropped)]


def _doubt(found: Finding) -> list[Any]:
    what = (
        "the station"
        if not found.dates
        else "that value"
        if len(found.dates) == 1
        else "those days"
    )
    kind = "values" if found.dates else "station"
    button = edit_button(
        f"Leave out {what}", kind, found.station, dates=found.dates, why=found.kind
    )
    return [html.Strong(f"{found.kind.capitalize()}. "), f"{found.text} ", button]


def _dropped(entry: Dropped) -> str:
    largest = (
        f"; the largest {entry.largest:.4g} on {entry.date_of_largest}" if entry.largest else ""
    )
    peak = ". One would have been its year's largest" if entry.hides_peak else ""
    return f"{counted(entry.days, 'day')}: {entry.reason}{largest}{peak}."


def _card(title: str, reading: str, pairs: Sequence[tuple[str, Any]]) -> html.Section:
    more = f" The first {_MOST_ROWS} are shown." if len(pairs) > _MOST_ROWS else ""
    content = html.Div(facts_table(pairs[:_MOST_ROWS]), className="list")
    return html.Section(
        [html.H3(f"{title}: {len(pairs) or 'none'}"), help_text(reading + more), content]
    )
