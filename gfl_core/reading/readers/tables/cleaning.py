"""The last steps for every layout: codes, traces, and whether the values are daily."""

from dataclasses import replace

import numpy as np

from gfl_core.reading.quality import without_missing_codes
from gfl_core.reading.readers import numbers
from gfl_core.reading.readers.csv_table import TRACE, CsvTable
from gfl_core.reading.readers.tables.preamble import stated_codes
from gfl_core.reading.steps import only_daily
from gfl_core.records.model import Records
from gfl_core.support.messages import Note


def finished(table: CsvTable, records: Records, fillers: list[float]) -> Records:
    """With codes for missing days and traces put right, and checked for being daily."""
    options = table.options
    if traces := [code for code in options.trace if not isinstance(code, str)]:
        found = np.isin(records.values, traces)
        records = replace(records, values=np.where(found, 0, records.values))
        table.notes.extend([TRACE] * bool(found.any()))
    stated = stated_codes(table)
    codes = (*options.missing_numbers, *fillers, *filter(numbers.looks_like_code, stated))
    records = without_missing_codes(records, codes)
    note_stated_codes(table, records)
    return only_daily(records, table.name, options)


def note_stated_codes(table: CsvTable, records: Records) -> None:
    for code in stated_codes(table):
        if (records.values == code).any():
            table.notes.append(
                Note(
                    "stated-code",
                    f"its title calls {code:g} missing, but it is read as a value. "
                    "Add it to the missing-value codes.",
                )
            )
