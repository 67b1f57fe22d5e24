"""Daily values from a user's table."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from gfl_core.reading.grid import Cells, check_size, to_records
from gfl_core.reading.options import Question
from gfl_core.reading.quality import without_missing_codes
from gfl_core.reading.readers import numbers, vocabulary
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.dates import MONTHS, checked, from_parts
from gfl_core.reading.readers.layout import EACH_A_STATION, Layout
from gfl_core.reading.readers.outcome import Reading, look_alike
from gfl_core.reading.readers.stations import coordinate_columns, sites_in
from gfl_core.reading.readers.vocabulary import plain
from gfl_core.records.model import Records, unlocated_records
from gfl_core.records.units import split_unit, unit_named
from gfl_core.support.arrays import Dates, Floats
from gfl_core.support.messages import InputError, Note, listed, quoted

_OTHER_UNIT = r"(?i)\binch(es)?\b|\(in\)|0[.,]1 ?mm|tenths|\bcfs\b|ft.?3.?s|cubic feet"
_IN_WORDS = {
    "wide": "a column a station",
    "long": "a row a value, from the column {column}",
    "single": "one station, named after the file or sheet, from the column {column}",
    "monthly": "a month a row",
}


def read_observations(table: CsvTable, layout: Layout) -> Reading:
    rows = table.rows(numeric=layout.values)
    _check_other_columns(table, layout, rows)
    given = _finite(table, rows, layout.values)
    dates, spelling = _dates(table, layout, rows)
    ids = table.stem if layout.station is None else rows[layout.station]
    if (
        layout.kind == "long"
        and not table.options.column
        and _ids_look_like_values(rows[layout.station], dates)
    ):
        title = quoted(table.header[layout.station or 0])
        problem = f"the column {title} changes from day to day, as values do. Is it a station?"
        as_ids = {table.header[layout.values[0]]: f"it holds the values, and {title} the ids"}
        raise Question(f"{table.name}: {problem}", "column", EACH_A_STATION | as_ids)
    if layout.kind == "wide":
        records = _wide(table, tuple(table.header[at] for at in layout.values), dates, given, rows)
    else:
        records = _stacked(table, ids, dates, given, rows)
    records = without_missing_codes(records, table.options.missing)
    steps = np.diff(records.dates).astype(int)
    if len(steps) > 1 and steps.min() > 1:
        product = "monthly" if 28 <= steps.min() <= 31 else f"{steps.min()}-day or sparser"
        raise look_alike(table.name, f"a table of {product} values")
    named = table.column(vocabulary.NAME) not in (None, layout.station)
    described = layout.kind != "wide" and (named or coordinate_columns(table))
    return Reading(
        table.name,
        f"{_IN_WORDS[layout.kind].format(column=quoted(table.header[layout.values[0]]))}; "
        f"{spelling}",
        records,
        _stated_unit(table, layout, rows),
        sites_in(table, rows, ids) if described else None,
        notes=(*dict.fromkeys(table.notes), *_cautions(table, layout, records)),
    )


def _ids_look_like_values(ids: "pd.Series[str]", dates: Dates) -> bool:
    if len(ids) > 100_000 or len(np.unique(dates)) < len(dates):
        return False
    in_time = ids.to_numpy()[np.argsort(dates)]
    return bool(np.sum(in_time[1:] != in_time[:-1]) > max(0.1 * len(ids), len(ids) > 2))


def _wide(
    table: CsvTable, ids: tuple[str, ...], dates: Dates, given: Floats, rows: pd.DataFrame
) -> Records:
    check_size(len(ids), dates, table.name)
    order = np.argsort(dates, kind="stable")
    if (np.diff(dates[order]).astype(int) > 0).all():
        values = given.T if (np.diff(order) == 1).all() else given[order].T
        return unlocated_records(dates[order], np.ascontiguousarray(values), ids)
    stations = np.tile(np.arange(len(ids)), len(dates))
    cells = Cells(
        ids,
        stations,
        dates.repeat(len(ids)),
        given.ravel(),
        lambda at: f"row {rows.index[at // len(ids)]}",
    )
    return to_records(cells, table.name, table.options)


def _stacked(
    table: CsvTable, ids: "pd.Series[str] | str", dates: Dates, given: Floats, rows: pd.DataFrame
) -> Records:
    """`dates` and `given` have one entry a row, or 31."""
    stations, names = pd.factorize(pd.Series(ids, index=rows.index))
    if "" in names:
        row = rows.index[int(np.argmax(stations == names.get_loc("")))]
        raise table.error("the station id is empty. Fill it in or remove the row.", row)
    real = np.flatnonzero(~np.isnat(dates.ravel()))
    # Days that a month lacks are padded with a blank, a code or 0; a real value means a shift.
    stray = np.flatnonzero(np.isnat(dates.ravel()) & (given.ravel() > 0) & (given.ravel() < 999))
    if len(stray):
        raise table.error(
            f"this month has no day {stray[0] % 31 + 1}, yet it has a value.",
            rows.index[stray[0] // 31],
        )
    row_of = real // given.shape[1]
    cells = Cells(
        tuple(names),
        stations[row_of],
        dates.ravel()[real],
        given.ravel()[real],
        lambda at: f"row {rows.index[row_of[at]]}",
    )
    return to_records(cells, table.name, table.options)


def _dates(table: CsvTable, layout: Layout, rows: pd.DataFrame) -> tuple[Dates, str]:
    if len(layout.when) == 1:
        cells = rows[layout.when[0]]
        dates, spelling = table.dates(cells)
        if ":" in cells.iloc[0] and cells.nunique() > 1.9 * len(np.unique(dates)):
            raise look_alike(table.name, "a table of hourly or other sub-daily values")
        return dates, spelling

    def error(problem: str, at: int) -> InputError:
        return table.error(problem, rows.index[at])

    parts = []
    for column in layout.when:
        codes, texts = pd.factorize(rows[column])
        known = [
            MONTHS.get(plain(text)) or numbers.meanings(text).get("point", np.nan) for text in texts
        ]
        parts.append(np.array(known, dtype=float)[codes])
    if layout.kind != "monthly" and len(parts) == 2:
        year, day = parts
        # As a date, so that day 366 of a common year is refused below.
        dates = from_parts(year, 1, 1) + np.nan_to_num(day - 1, nan=-1).clip(-1, 366).astype(int)
        month = dates.astype("datetime64[M]")
        inside = month.astype("datetime64[Y]") == from_parts(year, 1, 1).astype("datetime64[Y]")
        parts = [
            year,
            np.where(inside, month.astype(int) % 12 + 1, 0),
            (dates - month).astype(int) + 1.0,
        ]
    firsts = from_parts(parts[0], parts[1], parts[2] if len(parts) == 3 else 1)
    if np.isnat(firsts).any():
        at = int(np.isnat(firsts).argmax())
        raise error(f"{'-'.join(rows[layout.when].iloc[at])} is not a date. Correct it.", at)
    checked(firsts, error)
    dates = (
        firsts
        if len(parts) == 3
        else from_parts(parts[0][:, None], parts[1][:, None], np.arange(1, 32))
    )
    return dates, "dates from separate columns"


def _finite(table: CsvTable, rows: pd.DataFrame, columns: list[int]) -> Floats:
    given = rows[columns].to_numpy(dtype=float)
    infinite = np.isinf(given)
    if infinite.any():
        row, at = np.argwhere(infinite)[0]
        problem = f"the value in the column {quoted(table.header[columns[at]])} is infinite."
        raise table.error(f"{problem} Correct it or leave it empty.", rows.index[row])
    return given


def _check_other_columns(table: CsvTable, layout: Layout, rows: pd.DataFrame) -> None:
    for at, title in enumerate(table.header):
        if at in layout.when or (
            title and plain(title) not in vocabulary.VARIABLE + vocabulary.CLOCK
        ):
            continue
        distinct = list(rows[at].unique())
        if plain(title) in vocabulary.VARIABLE and len(distinct) > 1:
            raise table.error(
                f"it holds several variables ({listed(distinct)}). Keep the rows of one."
            )
        if (
            plain(title) in vocabulary.CLOCK
            and len(distinct) >= 4
            and rows.duplicated(layout.when).mean() > 0.7
            and layout.station is None
        ):
            raise look_alike(table.name, "a table of hourly or other sub-daily values")
        counts_rows = len(distinct) == len(rows) and all(text.isdecimal() for text in distinct)
        if not title and layout.kind == "wide" and any(distinct) and not (at == 0 and counts_rows):
            raise table.error(f"column {at + 1} has no heading. Give it a station id or remove it.")


def _stated_unit(table: CsvTable, layout: Layout, rows: pd.DataFrame) -> str | None:
    """From the titles, a row of units or a column of them."""
    texts = {table.units[at] for at in layout.values if at < len(table.units)}
    if layout.kind in ("long", "single"):
        title = table.header[layout.values[0]]
        texts |= {split_unit(title)[1] or (title if unit_named(title) else "")}
    else:
        stated = {split_unit(table.header[at])[1] for at in layout.values}
        texts |= stated if any(map(unit_named, stated)) else set()
    if (unit_at := table.column(vocabulary.UNIT)) is not None:
        texts |= set(rows[unit_at].unique())
    units = {unit_named(text) for text in texts if text.strip("-–[]() ")}
    if len(units) > 1:
        raise table.error(f"it mixes units ({listed(sorted(texts))}). Convert all to one.")
    if units == {None}:
        taken = f"taken for {table.options.unit}" if table.options.unit else "as they stand"
        text = f"the unit {quoted(max(texts))} is not known, so the values are {taken}."
        table.notes.append(Note("unknown-unit", text))
    hint = re.search(_OTHER_UNIT, table.preamble)
    if hint and not any(units) and table.options.unit is None:
        problem = (
            f"the lines above the table mention {quoted(hint[0])}. Which unit are the values in?"
        )
        raise Question(f"{table.name}: {problem}", "unit")
    return next(iter(units), None)


def _cautions(table: CsvTable, layout: Layout, records: Records) -> Iterator[Note]:
    """What was read as it stands, but may have been meant otherwise."""
    code = re.search(r"(?i)(?:missing|no ?data|fehl)[^\d\n-]{0,30}(-?\d+\.?\d*)", table.preamble)
    if code and float(code[1]) != 0 and (records.values == float(code[1])).any():
        yield Note(
            "stated-code",
            f"its title calls {code[1]} missing, but it is read as a value. Add it to the "
            "missing-value codes.",
        )
    years = np.unique(records.dates.astype("datetime64[Y]").astype(str)).tolist()
    if layout.kind == "single" and years == [table.stem]:
        yield Note(
            "year-as-id",
            "it is named after its year, and read as a station of that name. Add a station "
            "column to join the years.",
        )
    if layout.kind == "wide" and len(records.dates) > 20:
        for at in np.flatnonzero((np.diff(records.values[:, :21]) == 1).all(axis=1)):
            yield Note(
                "row-counter",
                f"the column {quoted(records.ids[at])} counts the rows, yet is read as a "
                "station. Leave it out.",
            )
