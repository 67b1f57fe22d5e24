"""The time of each row of a table, which may come in several parts."""

import numpy as np
import pyarrow

from gfl_core.reading.readers.clocks import (
    DAY_SECONDS,
    Clock,
    clock_alone,
    number_style,
    split_stamps,
)
from gfl_core.reading.readers.coded import Coded
from gfl_core.reading.readers.csv_table import CsvTable, Rows
from gfl_core.reading.readers.dates import parse_dates
from gfl_core.reading.readers.gatherer import whole_minutes
from gfl_core.reading.readers.numbers import any_number
from gfl_core.support.arrays import Codes, Dates, Floats, Ints
from gfl_core.support.messages import InputError, quoted

# Standard and summer time, and one change of zone.
_MOST_OFFSETS = 3


class Stamps:
    """Attributes:
    spelling: Of the dates, in words.
    has_hour_24: Which only the end of a step can have.
    offsets: The minutes ahead of UTC that times state. Those times are given in UTC.
    """

    def __init__(self, date: int | None, time: int | None = None, minute: int | None = None):
        """Takes the columns of each."""
        self._date, self._time, self._minute = date, time, minute
        self._days: dict[str, int] = {}
        self._style: str | None = None
        self._some_lack_offsets = False
        self.spelling, self.has_hour_24, self.offsets = "", False, set[int]()

    def minutes(self, table: CsvTable, rows: Rows, dates: Dates | None = None) -> Ints:
        """Since 1970. `dates` are the rows', if no column holds them."""
        seconds = self.seconds(table, rows, dates)
        if len(unknown := np.flatnonzero(np.isnan(seconds))):
            columns = (self._date,) if self._time is None else (self._time, self._minute)
            cells = (rows.texts[at] for at in columns if at is not None)
            text = ":".join(own.text_in(unknown[0]) for own in cells)
            problem = f"{quoted(text)} gives no time of day. Correct it; 14:05 is safest."
            raise table.error(problem, rows.numbers[unknown[0]])
        if len(self.offsets) > _MOST_OFFSETS or (self.offsets and self._some_lack_offsets):
            raise table.error(
                "its times must all state their offset from UTC, or none. Write one time a row, "
                "all alike."
            )
        return whole_minutes(seconds.astype(np.int64), table.name)

    def seconds(self, table: CsvTable, rows: Rows, dates: Dates | None = None) -> Floats:
        """NaN where the time of day is not understood."""
        if self._date is None:
            assert dates is not None
            days, clocks, which = dates.astype(np.int64), [Clock(0)], np.zeros(len(dates), int)
        else:
            cells = rows.texts[self._date]
            texts, clocks, which = split_stamps(cells.distinct)
            days, which = self._parsed(table, rows, cells, texts)[cells.codes], which[cells.codes]
        if self._time is not None:
            cells = rows.texts[self._time]
            self._style = self._style or number_style(cells.texts)
            clocks, which = [clock_alone(text, self._style) for text in cells.texts], cells.codes
        seconds: Floats = days * DAY_SECONDS + self._in_utc(clocks)[which]
        if self._minute is not None:
            minutes = np.array([any_number(text) for text in rows.texts[self._minute].texts])
            minutes[~((minutes >= 0) & (minutes <= 60))] = np.nan
            seconds += 60 * minutes[rows.texts[self._minute].codes]
        return seconds

    def _in_utc(self, clocks: list[Clock]) -> Floats:
        seconds, offsets = np.array(clocks, dtype=float).T
        self.has_hour_24 |= bool((seconds == DAY_SECONDS).any())
        self.offsets |= set(offsets[~np.isnan(offsets)].astype(int).tolist())
        self._some_lack_offsets |= bool(np.isnan(offsets).any())
        in_utc: Floats = seconds - 60 * np.nan_to_num(offsets)
        return in_utc

    def _parsed(
        self, table: CsvTable, rows: Rows, cells: Coded, texts: pyarrow.DictionaryArray
    ) -> Codes:
        """Together with the dates of earlier parts, which may show the order of day and month."""
        own = texts.dictionary.to_pylist()
        if new := [text for text in own if text not in self._days]:
            every = [*self._days, *new]

            def error(problem: str, at: int) -> InputError:
                if every[at] not in own:
                    return table.error(problem)
                code = int(np.argmax(texts.indices.to_numpy() == own.index(every[at])))
                return table.error(problem, rows.numbers[cells.first_row_of(code)])

            dates, self.spelling = parse_dates(
                pyarrow.array(every, pyarrow.string()), table.options.date_order, table.name, error
            )
            self._days = dict(zip(every, dates.astype(np.int64).tolist(), strict=True))
        days: Codes = np.array([self._days[text] for text in own])[texts.indices.to_numpy()]
        return days
