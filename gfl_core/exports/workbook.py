"""Excel. Text is written as text, so that no name can become a formula or a link."""

import gc
import io
import json
from collections.abc import Mapping
from typing import Any

import pandas as pd
import xlsxwriter

from gfl_core.exports.handout import Handout
from gfl_core.support.held_files import scratch_folder

_LONGEST_TEXT = 32_000  # A cell holds 32,767 characters.
_MOST_ROWS_IN_MEMORY = 100_000


def workbook(handout: Handout) -> bytes:
    sheets = {
        "stations": handout.stations,
        "groups": handout.table("groups"),
        "settings": settings_sheet(handout.metadata),
        "design": handout.table("design"),
        "links": handout.table("links"),
    }
    if handout.result.model == "maxima":
        sheets["maxima"] = handout.table("maxima")
    if handout.result.settings.has_trend:
        sheets["trend"] = handout.table("trend")
    return workbook_of(sheets)


def workbook_of(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    if any(len(table) > _MOST_ROWS_IN_MEMORY for table in sheets.values()):
        with scratch_folder() as folder:
            try:
                return _written(sheets, {"constant_memory": True, "tmpdir": folder})
            except xlsxwriter.exceptions.FileCreateError as error:
                # XlsxWriter gives up if a virus scanner holds one of its temporary files.
                if not isinstance(error.args[0], PermissionError):
                    raise
            gc.collect()  # Closes the others.
    return _written(sheets, {"in_memory": True})


def _written(sheets: Mapping[str, pd.DataFrame], options: dict[str, Any]) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, options) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        wrapped = book.add_format({"text_wrap": True, "valign": "top", "align": "left"})
        for name, table in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, table.columns, bold)
            for column, title in enumerate(table.columns):
                width = {"name": 30, "setting": 26, "value": 110}.get(title, len(title) + 5)
                sheet.set_column(
                    column, column, max(width, 14), wrapped if name == "settings" else None
                )
            for row, values in enumerate(table.astype(object).itertuples(index=False), 1):
                for column, value in enumerate(values):
                    _write(sheet, row, column, value)
            sheet.freeze_panes(1, 1)
            if name != "settings":
                sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
    return content.getvalue()


def _write(sheet: Any, row: int, column: int, value: Any) -> None:
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif not isinstance(value, str):
        if not pd.isna(value):
            sheet.write_number(row, column, value)
    elif value.startswith("<r>") and value.endswith("</r>"):
        # XlsxWriter would copy this into the file as markup, unless it comes in pieces.
        sheet.write_rich_string(row, column, value[0], value[1], value[2:])
    elif value:
        sheet.write_string(row, column, value)


def settings_sheet(metadata: Mapping[str, Any]) -> pd.DataFrame:
    metadata = dict(metadata)
    rows = list(metadata.pop("description").items())
    exact = {
        f"{part}.{name}": json.dumps(value, ensure_ascii=False)
        if isinstance(value, tuple | dict)
        else value
        for part in ("chosen", "settings")
        for name, value in metadata.pop(part).items()
        if value not in (None, ())
    }
    for name, value in (metadata | exact).items():
        rows += [(name, each) for each in (value if isinstance(value, list) else [value])]
    pieces = [
        (name, value[start : start + _LONGEST_TEXT] if isinstance(value, str) else value)
        for name, value in rows
        for start in range(0, len(str(value)), _LONGEST_TEXT)
    ]
    return pd.DataFrame(pieces, columns=["setting", "value"])
