"""Tables as CSV, and metadata as text."""

import json
from collections.abc import Mapping
from typing import Any

import pandas as pd

# The byte-order mark makes Excel read names as UTF-8.
FOR_EXCEL = "\ufeff"
_FORMULA = r"\s*[=+\-@]|[\t\r]"
_PLAIN_NUMBER = r"-[0-9]+(?:\.[0-9]+)?"


def csv_text(table: pd.DataFrame) -> str:
    """CSV at full precision. Text that a spreadsheet would run as a formula gets a leading '."""
    table = table.copy()
    for name in table.columns:
        if pd.api.types.is_string_dtype(cells := table[name]):
            kinds = cells.drop_duplicates()
            runs = kinds[kinds.str.match(_FORMULA) & ~kinds.str.fullmatch(_PLAIN_NUMBER)]
            if len(runs):
                table[name] = cells.mask(cells.isin(runs), "'" + cells)
    return table.to_csv(index=False, lineterminator="\n")


def flat_text(metadata: Mapping[str, Any]) -> dict[str, str]:
    """For formats that hold only text under a name: all else becomes JSON."""
    return {
        name: value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        for name, value in metadata.items()
    }
