"""A long table's rows a part at a time, so that memory does not grow with their number."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from gfl_core.reading.readers.blocks import Body
from gfl_core.reading.readers.csv_table import CsvTable, NoRows, NoSuchRows, Rows
from gfl_core.reading.readers.framing import without_footer
from gfl_core.support.messages import InputError

PART_BYTES = 2**23


def rows_in_parts(
    table: CsvTable, text: Iterable[int], numeric: Sequence[int] = (), to_the_end: bool = True
) -> Iterator[Rows]:
    """Without `to_the_end`, only those that are in memory."""
    text, found = list(text), False
    refusal: InputError | None = None
    for body in _bodies(table, to_the_end):
        try:
            rows = replace(table, body=body).read(text, numeric)
        except (NoRows, NoSuchRows) as error:
            refusal = error if refusal is None or isinstance(error, NoSuchRows) else refusal
            continue
        found = True
        if table.options.dash is None and np.any(rows.values == 0):
            table = replace(table, options=replace(table.options, dash="missing"))
        yield rows
    if not found:
        raise refusal or NoRows(f"{table.name}: there are no rows below the header. Add the data.")


def _bodies(table: CsvTable, to_the_end: bool) -> Iterator[Body]:
    body, row = table.body, table.body.first_row
    start = body.start
    while start < body.end:
        stop = body.content.find(b"\n", start + PART_BYTES, body.end) + 1 or body.end
        # A short last part could leave open what the whole shows.
        stop = body.end if body.end - stop < PART_BYTES // 2 else stop
        yield replace(body, start=start, end=stop, first_row=row)
        start, row = stop, row + body.content.count(b"\n", start, stop)
    row += body.content.count(b"\n", body.end)
    for content in table.rest.blocks() if table.rest and to_the_end else ():
        more = replace(body, content=content, start=0, end=len(content), first_row=row)
        yield without_footer(replace(table, body=more)).body
        row += content.count(b"\n")
