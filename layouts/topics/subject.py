"""What the topics are about, and the parts that they share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd
from dash import html

from gfl_core.results.result import FitResult
from gfl_core.settings import Choice
from gfl_core.support.messages import station_title
from layouts.controls import still_graph
from layouts.figures.small_map import small_map
from layouts.figures.style import Figure

CLICK = " Click to set it."
NO_COORDINATES = "This needs coordinates: add a station table."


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


def card(name: str, title: str, reading: str, content: Figure | str) -> html.Section:
    if isinstance(content, str):
        return html.Section([html.H3(title), html.P(content, className="help")])
    graph = still_graph(name, content, id={"diagnostic": name}, className=f"chart {name}")
    return html.Section([html.H3(title), html.P(reading, className="help"), graph])


def stations_map(
    subject: Subject,
    stations: pd.DataFrame,
    colouring: dict[str, Any],
    marked: list[str] | None = None,
) -> Figure | str:
    located = stations.dropna(subset="lon")
    marked = marked or [subject.station]
    return (
        small_map(located, subject.map_style, marked, colouring) if len(located) else NO_COORDINATES
    )
