"""The Stations tab: every station's numbers in a table."""

from typing import Any

import dash_mantine_components as dmc
import pandas as pd
from dash import html

from gfl_core.explanation import interval_name
from gfl_core.model import Model
from gfl_core.records.units import unit_label
from layouts.controls import number_box, segments
from layouts.grid import grid, number, station_columns, text

RESULTS, DESIGN, RARITY = "Results", "Design table", "How rare?"


def stations_view() -> list[Any]:
    selection = {"mode": "singleRow", "checkboxes": False, "enableClickSelection": True}
    table = grid(
        "table",
        {"rowSelection": selection},
        rowData=[],
        columnDefs=[],
        getRowId="params.data.row",
        rowClassRules={
            "in-group": "params.data.lit",
            "left-out": "!params.data.group",
            "flagged": "params.data.flags",
        },
    )
    quick_filter = dmc.TextInput(
        id="table-filter",
        placeholder="Filter by id, name or status",
        size="xs",
        w=220,
        **{"aria-label": "Filter the table"},
    )
    download = dmc.Button("Rows shown as CSV", id="save-table", size="xs", variant="default")
    value = [
        html.Label("Value", htmlFor="rare-everywhere"),
        number_box("rare-everywhere", "Value", "", 10),
    ]
    tools = [
        segments("table-kind", "Table", (RESULTS, DESIGN, RARITY)),
        html.Div(value, id="rare-everywhere-box", className="row", hidden=True),
        html.Span(className="grow"),
        quick_filter,
        download,
    ]
    return [html.Div(tools, className="toolbar"), html.P(id="table-help", className="help"), table]


def columns(model: Model) -> list[dict[str, Any]]:
    unit = unit_label(model.records.unit)

    def fit(title: str, prefix: str) -> dict[str, Any]:
        return {
            "headerName": f"{title}, with {interval_name(model)} ({unit})",
            "children": [
                number(
                    f"{prefix}return_level",
                    f"{model.settings.return_period:g}-year level",
                    width=108,
                ),
                number(f"{prefix}lower", "Lower"),
                number(f"{prefix}upper", "Upper"),
                number(f"{prefix}shape", "Shape", "shape"),
                number(f"{prefix}shape_lower", "Shape, lower", "shape"),
                number(f"{prefix}shape_upper", "Shape, upper", "shape"),
                number(f"{prefix}scale", "Scale"),
            ],
        }

    record = [
        number("years", "Years"),
        number("threshold", f"Threshold ({unit})", width=110),
        number("exceedances", "Events", "whole"),
        number("events_per_year", "Events a year"),
    ]
    group = [
        number("group", "Group", "whole"),
        number("group_size", "Size", "whole", 80),
        number("effective_stations", "Worth, if independent", "tenths", 125),
    ]
    return [
        *station_columns(),
        fit("Grouped", ""),
        {"headerName": "Group", "children": group},
        text("status", "Status and flags", 330),
        {"headerName": "Record", "children": record},
        fit("Station-wise", "single_"),
    ]


def rows(table: pd.DataFrame, station: str | None) -> Any:
    shown = table.drop(
        columns=["lon", "lat", "unit", "return_period", "interval", "confidence"], errors="ignore"
    )
    chosen_group = table["group"][table["station"] == station].dropna()
    shown = shown.assign(
        row=table.index.astype(str),
        status=table["status"].where(table["flags"] == "", table["flags"]),
        lit=table["group"].isin(chosen_group),
    )
    return shown.astype(object).where(shown.notna(), None).to_dict("records")
