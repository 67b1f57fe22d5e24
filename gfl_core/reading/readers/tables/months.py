"""Values that come as 31 days of each month."""

import numpy as np

from gfl_core.reading.grid import Cells
from gfl_core.reading.readers import numbers
from gfl_core.reading.readers.coded import Coded
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.support.arrays import Dates, Floats, Ints


def month_cells(
    table: CsvTable, stations: Coded, months: Dates, values: Floats, row_numbers: Ints
) -> tuple[Cells, list[float]]:
    """`values` is (months, 31). Also the codes with which days that a month lacks are filled."""
    first = months.astype("datetime64[M]")
    lengths = ((first + 1).astype("datetime64[D]") - first.astype("datetime64[D]")).astype(int)
    lacking = np.arange(31) >= lengths[:, None]
    fillers = [value for value in np.unique(values[lacking]).tolist() if value == value and value]
    for value in fillers:
        # A real value there means a shift.
        if not (numbers.looks_like_code(value) or value >= 999 or value in table.options.missing):
            month, day = np.argwhere(lacking & (values == value))[0]
            problem = f"{first[month]} has no day {day + 1}, yet it has the value {value:g}."
            row = row_numbers[month, day] if row_numbers.ndim == 2 else row_numbers[month]
            raise table.error(
                f"{problem} If that is a filler, name it as a missing-value code.", row
            )
    # Days that do not exist become the month's first, without a value.
    calendar, month_of = np.unique(first, return_inverse=True)
    dates = calendar.astype("datetime64[D]")[:, None] + np.arange(31)
    dates = np.where(dates.astype("datetime64[M]") == calendar[:, None], dates, dates[:, :1])
    values[lacking] = np.nan
    days = np.add.outer(31 * month_of, np.arange(31), dtype=np.int32, casting="unsafe")

    def place(at: int) -> str:
        return f"row {row_numbers.flat[at if row_numbers.ndim == 2 else at // 31]}"

    ids = tuple(stations.texts)
    return Cells(
        ids, stations.codes.repeat(31), dates.ravel(), values.ravel(), place, days.ravel()
    ), fillers
