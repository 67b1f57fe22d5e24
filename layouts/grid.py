"""Tables that sort and filter. assets/table.js holds the number formats."""

from typing import Any

import dash_ag_grid as dag
import pandas as pd

Column = dict[str, Any]


def grid(name: str, options: dict[str, Any] | None = None, **properties: Any) -> Any:
    return dag.AgGrid(
        id=name,
        defaultColDef={"filter": True, "wrapHeaderText": True, "autoHeaderHeight": True},
        dashGridOptions={
            "rowHeight": 28,
            "headerHeight": 30,
            "animateRows": False,
            "tooltipShowDelay": 300,
            **(options or {}),
        },
        className="grid",
        style={"height": None},
        **properties,
    )


def grid_rows(table: pd.DataFrame) -> Any:
    return table.astype(object).where(table.notna(), None).to_dict("records")


def text(field: str, title: str, width: int, **more: Any) -> Column:
    shown = {"width": width, "tooltipField": field, "cellDataType": "text"}
    return {"field": field, "headerName": title, **shown, **more}


def number(field: str, title: str, form: str = "level", width: int = 92, **more: Any) -> Column:
    return {
        "field": field,
        "headerName": title,
        "width": width,
        "type": "numericColumn",
        "cellDataType": "number",
        "valueFormatter": {"function": f"{form}(params.value)"},
        "getQuickFilterText": {"function": "''"},
        **more,
    }


def station_columns() -> list[Column]:
    return [text("station", "Station", 112, pinned="left"), text("name", "Name", 152)]
