"""Tables for other programs."""

import os
import secrets
from pathlib import Path

import pandas as pd

from gfl_core.messages import InputError

_FORMULA = r"\s*[=+\-@]|[\t\r]"
_PLAIN_NUMBER = r"-[0-9]+(?:\.[0-9]+)?"


def csv_text(table: pd.DataFrame) -> str:
    """CSV at full precision. Text that a spreadsheet would run as a formula gets a leading '."""
    table = table.copy()
    for name in table.columns:
        if pd.api.types.is_string_dtype(cells := table[name]):
            runs = cells.str.match(_FORMULA) & ~cells.str.fullmatch(_PLAIN_NUMBER)
            table[name] = cells.mask(runs, "'" + cells)
    return table.to_csv(index=False, lineterminator="\n")


def write_atomically(path: Path, content: bytes) -> None:
    """The file is either as it was or complete."""
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}")
    try:
        try:
            draft.write_bytes(content)
            os.replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Choose another place."
        ) from None
