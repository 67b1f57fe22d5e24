"""The Diagnostics tab: each figure with a sentence on how to read it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import dash_mantine_components as dmc
import numpy as np
import pandas as pd
from dash import dcc, html

from gfl_core.results.maps.group_colours import LONE, PALETTE
from gfl_core.results.result import FitResult
from gfl_core.settings import Choice
from gfl_core.support.messages import rounded, station_title
from layouts.controls import segments, still_graph
from layouts.figures import (
    graph_charts,
    grouping_charts,
    maxima_charts,
    station_charts,
    threshold_charts,
)
from layouts.figures.colour_scales import DIVERGING, SEQUENTIAL
from layouts.figures.small_map import small_map
from layouts.figures.style import Figure

_CLICK = " Click to set it."
_NO_COORDINATES = "This needs coordinates: add a station table."
_COLOUR_BAR = {"thickness": 10, "outlinewidth": 0, "xpad": 4}


@dataclass(frozen=True)
class Subject:
    """Attributes:
    position: Of the chosen station, among the fitted ones.
    penalty: As the user set it, which may be "auto".
    picked: The stations to compare.
    """

    result: FitResult
    position: int
    penalty: Choice
    picked: list[str]
    map_style: dict[str, Any]

    @cached_property
    def table(self) -> pd.DataFrame:
        return self.result.fitted_stations

    @property
    def row(self) -> "pd.Series[Any]":
        return self.table.iloc[self.position]

    @property
    def station(self) -> str:
        return str(self.row["station"])

    @property
    def title(self) -> str:
        return station_title(self.station, self.row["name"])

    @property
    def unit(self) -> str:
        return self.result.unit


def diagnostics_view() -> html.Div:
    topics = segments("topic", "Topic", list(TOPICS))
    picker = dmc.MultiSelect(
        id="picked",
        placeholder="Pick stations",
        data=[],
        value=[],
        searchable=True,
        limit=40,
        size="xs",
        **{"aria-label": "Stations to compare"},
    )
    hint = "The dashed line is the current setting. Choose a station with the search box or a map."
    bar = [topics, html.Div(picker, id="picker", hidden=True, className="grow")]
    figures = dcc.Loading(
        html.Div(id="diagnostics", className="cards"),
        delay_show=300,
        color="#0b6e8a",
        overlay_style={"visibility": "visible", "opacity": 0.4},
    )
    bar.append(html.P(hint, id="topic-hint", className="help grow"))
    return html.Div([html.Div(bar, className="row topics"), figures], className="scrolling")


def _card(name: str, title: str, reading: str, content: Figure | str) -> html.Section:
    if isinstance(content, str):
        return html.Section([html.H3(title), html.P(content, className="help")])
    graph = still_graph(name, content, id={"diagnostic": name}, className=f"chart {name}")
    return html.Section([html.H3(title), html.P(reading, className="help"), graph])


def _extremes(subject: Subject) -> list[html.Section]:
    return _maxima(subject) if subject.result.model == "maxima" else _threshold(subject)


def _maxima(subject: Subject) -> list[html.Section]:
    diagnostics, kind = subject.result.diagnostics, subject.result.records.kind
    return [
        _card(
            "lmoments",
            "L-moment ratios",
            "Stations scatter widely, but if the GEV suits them, their mean (the cross) lies "
            "near its curve.",
            maxima_charts.lmoment_chart(*diagnostics.lmoment_ratios()),
        ),
        _card(
            "months",
            "When the maxima fall",
            "Start the year in a quiet month, or one wet season can give two." + _CLICK,
            maxima_charts.months_chart(*diagnostics.month_shares())
            if kind == "daily"
            else "This needs daily records.",
        ),
    ]


def _threshold(subject: Subject) -> list[html.Section]:
    result, unit, diagnostics = subject.result, subject.unit, subject.result.diagnostics
    scan, path = diagnostics.threshold_scan(subject.station), diagnostics.risk_table()
    rate = result.events_per_year or subject.table["events_per_year"].median()
    period, band = f"{result.settings.return_period:g}-year level", result.interval_name

    def against_threshold(column: str, title: str) -> Figure:
        return threshold_charts.scan_chart(scan, column, title, unit, subject.row["threshold"])

    return [
        _card(
            "risk",
            "QQ risk R of the network",
            "R falls as events are added, and turns up where the GPD stops fitting. Auto stops at "
            "the dotted line, or at the turn." + _CLICK,
            threshold_charts.risk_chart(path, float(rate), diagnostics.stable_risk)
            if len(path)
            else "This needs daily records, and long enough ones.",
        ),
        _card(
            "mean-excess",
            f"Mean residual life: {subject.title}",
            "Above a good threshold this is a straight line, within its band. A click gives every "
            "station that point's events a year.",
            against_threshold("mean_excess", f"Mean excess ({unit})"),
        ),
        _card(
            "shape",
            f"Own shape: {subject.title}",
            f"Above a good threshold the shape stays level, within its {band}." + _CLICK,
            against_threshold("shape", "Shape"),
        ),
        _card(
            "level",
            f"Own {period}: {subject.title}",
            f"A level that drifts with the threshold by more than its {band} is not safe." + _CLICK,
            against_threshold("level", f"{period} ({unit})"),
        ),
    ]


def _beyond_bic(subject: Subject) -> str:
    return " For maxima, Auto may pool more than BIC would." * (subject.result.model == "maxima")


def _graph(subject: Subject) -> list[html.Section]:
    if len(subject.table) == 1:
        return [_card("links", "No graph", "", "One station has none to be linked to.")]
    result, cutoff = subject.result, subject.result.cutoff
    links: Figure | str = "The graph in use has no cut-off."
    bic = links
    if cutoff is not None:
        scan = result.diagnostics.cutoff_scan(subject.penalty)
        links, bic = (
            graph_charts.links_chart(scan, cutoff),
            graph_charts.cutoff_bic_chart(scan, cutoff),
        )
    pairs, chi = result.diagnostics.chi_by_distance(), result.diagnostics.chi_to(subject.station)
    others = subject.table.assign(colour=chi.round(3), label=[f"χ = {value:.2f}" for value in chi])
    others.loc[others.index[subject.position], "label"] = "The chosen station"
    colouring = {
        "colorscale": SEQUENTIAL,
        "cmin": 0,
        "colorbar": {**_COLOUR_BAR, "title": {"text": "χ"}},
    }
    return [
        _card(
            "links",
            "Links against cut-off",
            "A higher cut-off leaves fewer links, and more stations with none above it." + _CLICK,
            links,
        ),
        _card(
            "cutoff-bic",
            "BIC against cut-off",
            f"Lower is better; λ is {'chosen anew' if subject.penalty == 'auto' else 'fixed'}."
            + _beyond_bic(subject)
            + _CLICK,
            bic,
        ),
        _card(
            "distance",
            "χ against distance",
            "χ should fade with distance; a near pair with χ close to 0 may have shifted dates. A "
            "large network is sampled." + ("" if cutoff is None else " A click sets the cut-off."),
            graph_charts.distance_chart(pairs, cutoff)
            if len(pairs)
            else "This needs two or more stations with coordinates.",
        ),
        _card(
            "chi-map",
            f"χ to {subject.title}",
            "Dark stations share its storms. Click one to choose it.",
            _map(subject, others, colouring),
        ),
    ]


def _grouping(subject: Subject) -> list[html.Section]:
    if len(subject.table) == 1:
        return [_card("sizes", "No groups", "", "One station has none to be grouped with.")]
    result, table = subject.result, subject.table
    moved = table["shape"] - table["single_shape"]
    reach = max(float(moved.abs().quantile(0.98)), 0.01)
    colouring = {"colorscale": DIVERGING, "cmin": -reach, "cmax": reach, "colorbar": _COLOUR_BAR}
    changes = table.assign(colour=moved.round(3), label=moved.map("Shape moved by {:+z.2f}".format))
    return [
        _card(
            "penalty-bic",
            "BIC against λ",
            "Lower is better: it weighs fit against the number of groups."
            + _beyond_bic(subject)
            + _CLICK,
            grouping_charts.bic_chart(result, False),
        ),
        _card(
            "groups-bic",
            "BIC against the number of groups",
            "A flat bottom means that the data do not settle the number. A click sets λ.",
            grouping_charts.bic_chart(result, True),
        ),
        _card(
            "paths",
            "Shapes as they fuse",
            f"Lines that meet have fused; the dark one is {subject.title}. A click sets λ.",
            grouping_charts.paths_chart(result, subject.position),
        ),
        _card(
            "sizes",
            "Group sizes",
            "Small groups gain little from grouping. The chosen station's is orange.",
            grouping_charts.sizes_chart(table["group"].to_numpy(dtype=np.int64), subject.position),
        ),
        _card(
            "moved-map",
            "Grouped less station-wise shape",
            "Grouping made the tail heavier at red stations, and lighter at blue ones.",
            _map(subject, changes, colouring),
        ),
    ]


def _station(subject: Subject) -> list[html.Section]:
    result, row = subject.result, subject.row
    peaks, index = result.diagnostics.quantile_table(subject.station), row["extremal_index"]
    first_date, daily = result.diagnostics.daily_values(subject.station)
    clustering = (
        f" The peaks' extremal index is {index:.2f}, where 1 means that they do not cluster."
    )
    threshold = None if result.model == "maxima" else row["threshold"]
    return [
        _card(
            "record",
            f"Record: {subject.title}",
            "Look for steps, trends and lone spikes; drag to zoom."
            + clustering * (result.model == "peaks"),
            station_charts.record_chart(first_date, daily, peaks, threshold, subject.unit),
        ),
        _card(
            "qq",
            f"QQ plot: {subject.title}",
            "If the grouped fit is right, each value lies in the band with "
            f"{100 * result.settings.confidence:g} % probability.",
            station_charts.qq_chart(peaks, subject.unit),
        ),
    ]


def _comparison(subject: Subject) -> list[html.Section]:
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
        _card(
            "groups-map",
            "Their groups",
            "Each picked station is ringed, and its group coloured.",
            _map(subject, groups, {}, rows["station"].tolist()),
        ),
    ]


def _map(
    subject: Subject,
    stations: pd.DataFrame,
    colouring: dict[str, Any],
    marked: list[str] | None = None,
) -> Figure | str:
    located = stations.dropna(subset="lon")
    marked = marked or [subject.station]
    return (
        small_map(located, subject.map_style, marked, colouring)
        if len(located)
        else _NO_COORDINATES
    )


TOPICS: dict[str, Callable[[Subject], list[html.Section]]] = {
    "Extremes": _extremes,
    "Graph": _graph,
    "Grouping": _grouping,
    "Station": _station,
    "Compare stations": _comparison,
}
