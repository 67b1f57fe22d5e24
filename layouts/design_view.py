"""Design tables and rarity: as a grid of all stations, and for one in its panel."""

import math
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from dash import html

from gfl_core.fitting.fit import Model
from gfl_core.inference.rarity import LONGEST_PERIOD, annual_probability
from gfl_core.records.units import unit_label
from gfl_core.results.tables.design import (
    DESIGN_PERIODS,
    PERIOD_MEANING,
    design_table,
    period_text,
    probability_text,
    rarity_table,
)
from gfl_core.results.words.notes import interval_name
from gfl_core.support.messages import counted, level_with_interval, rounded
from layouts.controls import help_text, numbers_table
from layouts.grid import Column, number, station_columns, text

Grid = tuple[pd.DataFrame, list[Column]]
_NO_BREAK = "\u00a0"


def asked_value(typed: Any) -> float | None:
    with suppress(TypeError, ValueError):
        return float(typed) if math.isfinite(float(typed)) else None
    return None


def reading(model: Model) -> str:
    return f"{PERIOD_MEANING} In brackets, the {interval_name(model)}."


def design_grid(model: Model, table: pd.DataFrame) -> Grid:
    """Further columns by station, and their definitions. A cell shows words and sorts by number."""
    unit, columns = unit_label(model.records.unit), []
    cells: dict[str, Any] = {}
    for period, chance in zip(
        DESIGN_PERIODS, annual_probability(np.array(DESIGN_PERIODS)), strict=True
    ):
        own = table[table["return_period"] == period]
        bounded = own[["return_level", "lower", "upper"]].to_numpy()
        cells[f"level{period}"] = bounded[:, 0]
        cells[f"level{period}_words"] = [level_with_interval(*row) for row in bounded]
        title = f"{period}-year ({unit}), " + f"AEP {probability_text(chance)}".replace(
            " ", _NO_BREAK
        )
        columns.append(_worded(f"level{period}", title, 128))
    return pd.DataFrame(cells, table["station"].unique()), [*station_columns(), *columns, _status()]


def rarity_grid(model: Model, table: pd.DataFrame, value: float | None) -> Grid:
    cells = table.set_index("station")[
        ["annual_probability", "times_observed", "threshold"]
    ].assign(
        period=table["return_period"].clip(upper=LONGEST_PERIOD).to_numpy(),
        period_words=[_period_with_interval(row) for row in table.to_dict("records")],
        annual_probability_words=[
            "" if np.isnan(chance) else probability_text(chance)
            for chance in table["annual_probability"]
        ],
    )
    unit = unit_label(model.records.unit)
    asked = "the value that you enter" if value is None else f"{value:g} {unit}"
    columns = [
        _worded("period", f"Return period of {asked} (years)", 250),
        _worded("annual_probability", "AEP", 110),
        number("times_observed", "Times reached", "whole", 110),
        number("threshold", f"Threshold ({unit})", width=110),
    ]
    return cells, [*station_columns(), *columns, _status()]


def station_design(model: Model, station: int) -> list[Any]:
    table = design_table(model, stations=np.array([station]))
    rows = [
        [
            f"{row['return_period']:g} years",
            probability_text(row["annual_probability"]),
            html.Strong(rounded(row["return_level"])),
            "too short"
            if np.isnan(row["lower"])
            else f"{rounded(row['lower'])} to {rounded(row['upper'])}",
        ]
        for row in table.to_dict("records")
    ]
    head = ["Period", "AEP", f"Level ({unit_label(model.records.unit)})", "Interval"]
    return [numbers_table(head, rows, id="design-table"), help_text(PERIOD_MEANING)]


def station_rarity(model: Model, station: int, value: float | None) -> str:
    if value is None:
        return ""
    row = rarity_table(model, value, np.array([station])).iloc[0]
    unit, period = unit_label(model.records.unit), row["return_period"]
    if np.isnan(period):
        return (
            f"{value:g} {unit} is not above the threshold, {rounded(row['threshold'])} {unit}, "
            f"which is passed {rounded(row['events_per_year'], 2)} times a year."
        )
    return (
        f"{value:g} {unit} is exceeded once in {period_text(period)} years on average "
        f"({_bounds(row)}, {interval_name(model)}): AEP "
        f"{probability_text(row['annual_probability'])}. "
        f"The record has {counted(row['times_observed'], 'event')} at least as large."
    )


def _period_with_interval(row: Any) -> str:
    if np.isnan(row["return_period"]):
        return "not above the threshold"
    return f"{period_text(row['return_period'])} ({_bounds(row)})"


def _bounds(row: Any) -> str:
    lower, upper = period_text(row["period_lower"]), period_text(row["period_upper"])
    return lower if lower == upper else f"{lower} to {upper}"


def _worded(field: str, title: str, width: int) -> Column:
    return number(
        field,
        title,
        width=width,
        filter=False,
        valueFormatter={"function": f"params.data.{field}_words"},
    )


def _status() -> Column:
    return text("status", "Status and flags", 300)
