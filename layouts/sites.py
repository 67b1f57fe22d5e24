"""Sites: keeping a place as one, and their list. assets/sites.mjs acts on the buttons."""

from typing import Any

import dash_mantine_components as dmc
import pandas as pd
from dash import dcc, html

from gfl_core.results.words.coordinates import coordinates_text
from gfl_core.workspace.documents import LONGEST_NAME, MOST_SITES, Site
from layouts.controls import help_text, row
from layouts.grid import Column, grid, number, text

_HOW_TO_ADD = (
    "Click the map or search for a town, and keep the place under a name. Or upload a table with "
    "the columns name, lon and lat."
)


def keep_site_row() -> html.Div:
    """For the panel of the chosen place."""
    described: Any = {"aria-label": "Name of the site"}
    name = dmc.TextInput(
        id="site-name",
        value="",
        placeholder="Name this place",
        inputProps={"maxLength": LONGEST_NAME},
        size="xs",
        flex=1,
        **described,
    )
    keep = dmc.Button("Keep as a site", id="keep-site", size="xs", variant="default")
    return html.Div(row(name, keep), id="keep-site-row")


def sites_store() -> Any:
    return dcc.Store(id="sites", data=[])


def site_tools() -> html.Div:
    most: Any = {"title": f"A table or map file of up to {MOST_SITES:,} points"}
    upload = dmc.Button("Upload a list", id="upload-sites", size="xs", variant="default")
    save = dmc.Button("Sites as CSV", id="save-sites", size="xs", variant="default")
    return html.Div(
        [html.Span(upload, **most), save], id="site-tools", className="row", hidden=True
    )


def sites_part() -> html.Div:
    empty = [
        html.H3("No sites yet"),
        html.P(
            "A site is a place that you design for. Each is listed here with its levels from the "
            "atlas and their interval, and is compared between scenarios."
        ),
        help_text(_HOW_TO_ADD),
    ]
    options = {
        "stopEditingWhenCellsLoseFocus": True,
        "readOnlyEdit": True,
        "suppressClickEdit": True,
    }
    table = grid(
        "site-table",
        options,
        rowData=[],
        columnDefs=[],
        getRowId="params.data.name",
        rowClassRules={"flagged": "params.data.flags"},
        eventListeners={
            "cellClicked": ["siteClicked(params)"],
            "cellKeyDown": ["siteKeyed(params)"],
            "cellEditRequest": ["siteRenamed(params)"],
        },
    )
    parts = [html.Div(empty, id="no-sites"), html.P(id="sites-help", className="help"), table]
    return html.Div(parts, id="sites-part", hidden=True)


def site_columns(levels: pd.DataFrame | None, period: float, unit: str, interval: str) -> Any:
    """Without levels, the sites can still be opened, renamed and deleted."""
    name = text("name", "Site", 180, pinned="left", editable=True)
    name["cellEditorParams"] = {"maxLength": LONGEST_NAME}
    actions = [_action("rename", "Rename"), _action("delete", "Delete")]
    place = text("place", "Place", 170)
    if levels is None:
        return [name, place, *actions]
    asked = [number("return_level", "Level", width=78)]
    asked += [number(bound, bound.capitalize(), width=70) for bound in ("lower", "upper")]
    others = [
        number(_field(each), f"{each:g}", width=54, filter=False)
        for each in levels["return_period"].unique()
        if each != period
    ]
    return [
        name,
        {
            "headerName": f"{period:g}-year level ({unit})",
            "children": asked,
            "headerTooltip": interval,
        },
        {"headerName": f"Level for other periods, in years ({unit})", "children": others},
        text("status", "Nearest gauge, or flags", 170, flex=1, minWidth=170),
        *actions,
    ]


def site_rows(sites: list[Site], levels: pd.DataFrame | None, period: float) -> Any:
    rows = pd.DataFrame(
        {"place": [coordinates_text(site.lon, site.lat) for site in sites]},
        pd.Index([site.name for site in sites], name="name"),
    )
    if levels is not None:
        asked = levels[levels["return_period"] == period].set_index("point")
        by_period = levels.pivot(index="point", columns="return_period", values="return_level")
        nearest = asked["nearest_km"].map("{:,.1f} km, ".format) + asked["nearest_gauge"]
        rows = rows.join(asked[["return_level", "lower", "upper", "flags"]])
        rows = rows.join(by_period.rename(columns=_field))
        rows["status"] = nearest.where(asked["flags"] == "", asked["flags"])
    rows = rows.reset_index()
    return rows.astype(object).where(rows.notna(), None).to_dict("records")


def _field(period: float) -> str:
    """To the grid, a dot would mean a field within a field."""
    return f"level {period}".replace(".", ",")


def _action(name: str, label: str) -> Column:
    return {
        "colId": name,
        "headerName": "",
        "valueGetter": {"function": f"'{label}'"},
        "cellClass": "action",
        "width": 68,
        "pinned": "right",
        **dict.fromkeys(("filter", "sortable", "resizable"), False),
    }
