"""Two scenarios compared."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from dash import html

from gfl_core.records.units import unit_label
from gfl_core.results.comparison import compare, differing_settings
from gfl_core.results.maps.layers import LAYERS, colour_ticks
from gfl_core.results.result import FitResult
from gfl_core.support.messages import counted, level_with_interval, station_title
from layouts.controls import help_text, numbers_table, still_graph
from layouts.figures.colour_scales import colour_axis
from layouts.figures.small_map import small_map
from layouts.grid import grid, number, text

_MOVERS = 10
# In per cent: less than this is no change.
_NOTICED = 0.005


@dataclass(frozen=True)
class Side:
    """`unit` is that of the values as they were stored."""

    name: str
    result: FitResult
    dataset: str
    unit: str


def comparison(first: Side, second: Side, map_style: dict[str, Any]) -> list[Any]:
    table = compare(first.result, second.result)
    differences = differing_settings(first.result, second.result)
    if not _same_data(first, second):
        before, after = _data(first), _data(second)
        differences.insert(0, ("Data", before, after + ": other data" * (before == after)))
    if not differences:
        return [html.P("These two are the same. Change a setting to see its effect.", id="change")]
    names = [first.name, second.name]
    return [
        html.P(_periods(first, second) + _sentence(table), id="change"),
        numbers_table(["Setting", *names], differences, id="settings-compared"),
        *_map(table, map_style),
        html.H3("Largest movers"),
        _movers(table, first, second),
        html.H3(f"Stations that changed group: {int(table['regrouped'].sum()) or 'none'}"),
        *_regrouped(table[table["regrouped"]]),
    ]


def _same_data(first: Side, second: Side) -> bool:
    """Files that were read again may have given the very same."""
    if first.unit != second.unit:
        return False
    one, other = first.result.records, second.result.records
    return first.dataset == second.dataset or (
        one.ids == other.ids
        and all(
            np.array_equal(getattr(one, name), getattr(other, name), equal_nan=True)
            for name in ("dates", "values", "lon", "lat")
        )
    )


def _data(side: Side) -> str:
    records = side.result.records
    places = f"{records.located.sum():,} with coordinates"
    return f"{counted(len(records.ids), 'station')}, {places}, in {unit_label(side.unit)}"


def _periods(first: Side, second: Side) -> str:
    before, after = (side.result.settings.return_period for side in (first, second))
    return f"From {before:g}-year to {after:g}-year levels. " * (before != after)


def _sentence(table: pd.DataFrame) -> str:
    change = table["change"].dropna()
    parts = ["No level changes"]
    if not len(change):
        parts = ["No station has a level in both"]
    elif change.abs().max() >= _NOTICED:
        low, middle, high = (_per_cent(value) for value in change.quantile([0, 0.5, 1]))
        parts = [f"Levels change by {low}" + f" to {high} (median {middle})" * (low != high)]
    parts.append(
        counted(int(table["regrouped"].sum()), "station changes", "stations change") + " group"
    )
    if only_one := int((table["return_level_a"].isna() != table["return_level_b"].isna()).sum()):
        parts.append(f"{counted(only_one, 'has', 'have')} a level in only one")
    return "; ".join(parts) + "."


def _per_cent(change: float) -> str:
    return f"{change:+z.1f} %".replace("-", "−")


def _map(table: pd.DataFrame, style: dict[str, Any]) -> list[Any]:
    stations = table.dropna(subset=["lon", "change"])
    if not len(stations):
        return []
    ticks = colour_ticks(LAYERS["change"], stations["change"].to_numpy(), stations)
    # The largest changes lie on top.
    stations = stations.sort_values("change", key=abs)
    stations = stations.assign(
        colour=stations["change"].round(3), label=stations["change"].map(_per_cent)
    )
    colours = colour_axis(ticks, "Change in level (%)")
    colours["colorbar"] |= {"x": 1, "xanchor": "left", "len": 0.8, "y": 0.5}
    figure = small_map(stations, style, [], colours, (480, 340))
    return [html.H3("Change in return level"), still_graph("change-map", figure)]


def _movers(table: pd.DataFrame, first: Side, second: Side) -> Any:
    moved = table[table["change"].abs() >= _NOTICED].sort_values("change", key=abs, ascending=False)
    if not len(moved):
        return help_text("No level moves.")

    def title(side: Side) -> list[Any]:
        level = f"{side.result.settings.return_period:g}-year, {side.result.unit}"
        return [side.name, help_text(f"{level} ({side.result.interval_name})")]

    rows = [
        [
            station_title(row["station"], row["name"]),
            *(
                level_with_interval(
                    *(row[f"{name}_{side}"] for name in ("return_level", "lower", "upper"))
                )
                for side in "ab"
            ),
            _per_cent(row["change"]),
        ]
        for row in moved[:_MOVERS].to_dict("records")
    ]
    return numbers_table(["Station", title(first), title(second), "Change"], rows, id="movers")


def _regrouped(table: pd.DataFrame) -> list[Any]:
    if not len(table):
        return []

    def company(row: Any, side: str) -> str:
        size = row[f"group_size_{side}"]
        return "alone" if size == 1 else f"a group of {size:,}"

    rows = [
        {
            "station": station_title(row["station"], row["name"]),
            **{side: company(row, side) for side in "ab"},
            "change": None if pd.isna(row["change"]) else row["change"],
        }
        for row in table.sort_values("change", key=abs, ascending=False).to_dict("records")
    ]
    columns = [
        text("station", "Station", 180, flex=1, minWidth=150),
        text("a", "From", 160),
        text("b", "To", 160),
        number("change", "Level (%)", "tenths", 105),
    ]
    reading = (
        "Each group is paired with the one that shares most of its stations; these left the pair."
    )
    return [help_text(reading), grid("regrouped", columnDefs=columns, rowData=rows)]
