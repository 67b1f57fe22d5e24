"""NOAA's Local Climatological Data, in its old layout and its new one."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from gfl_core.reading.options import Question
from gfl_core.reading.readers.agencies.common import one_site
from gfl_core.reading.readers.agencies.steps import as_published, has_column, positions
from gfl_core.reading.readers.coded import Coded
from gfl_core.reading.readers.csv_table import CsvTable, Rows
from gfl_core.reading.readers.gatherer import Gatherer
from gfl_core.reading.readers.numbers import any_number
from gfl_core.reading.readers.outcome import Reading
from gfl_core.reading.readers.parts import rows_in_parts
from gfl_core.reading.readers.stamped_rows import Stamps
from gfl_core.support.arrays import Floats
from gfl_core.support.messages import Note, counted

_NEEDED = ("STATION", "DATE", "REPORT_TYPE", "HourlyPrecipitation")
_ROUTINE = "FM-15"
_PLACE = ("NAME", "LONGITUDE", "LATITUDE")
_PRESSURES = ("HourlyAltimeterSetting", "HourlyStationPressure", "HourlySeaLevelPressure")
# Between any pressure in inches of mercury and any in hPa.
_HIGHEST_IN_INCHES = 100
_SUSPECT = re.compile(r"(?<=[\dT])s$")


def read_table(table: CsvTable) -> Reading | None:
    """Special and synoptic reports repeat the rain of the routine ones."""
    if not all(has_column(table, title) for title in _NEEDED):
        return None
    station, date, report, rain = positions(table, _NEEDED)
    place = positions(table, _PLACE) if all(has_column(table, t) for t in _PLACE) else []
    pressures = positions(table, [title for title in _PRESSURES if has_column(table, title)])
    table = replace(table, options=replace(table.options, dash="missing"))
    stamps, reports, sites, units, suspect = Stamps(date), [], {}, set(), 0
    for rows in rows_in_parts(table, [station, date, report, rain, *place, *pressures]):
        ids, cells = rows.texts[station], rows.texts[rain]
        routine = rows.texts[report].is_(_ROUTINE)
        depths = _depths(table, rows, rain)
        columns = {"station": _cells(ids), "time": stamps.minutes(table, rows), "depth": depths}
        reports.append(pd.DataFrame(columns)[routine])
        marked = np.array([bool(_SUSPECT.search(text)) for text in cells.texts])
        suspect += int(np.count_nonzero(marked[cells.codes] & routine))
        units |= _units_shown([rows.texts[at] for at in pressures])
        for code, name in enumerate(ids.texts if place else ()):
            row = ids.first_row_of(code)
            sites[name] = one_site(name, *(rows.texts[at].text_in(row) for at in place))
    hours = pd.concat(reports).sort_values("time", kind="stable")
    if hours.empty:
        raise table.error(f"it has no routine hourly reports ({_ROUTINE}). Download those.")
    hours["time"] = -(-hours["time"] // 60) * 60
    # A station that reports several times an hour gives the hour's rain so far.
    hours = hours.groupby(["station", "time"], as_index=False).last()
    codes, names = pd.factorize(hours["station"])
    gatherer = Gatherer(table.name)
    gatherer.add(list(names), codes, hours["time"].to_numpy(), hours["depth"].to_numpy(), 60)
    reading = gatherer.reading(
        "NOAA LCD, routine reports moved to the next full hour; local standard time",
        as_published(table.options, dry_steps=table.options.dry_steps),
        _unit(table, units),
    )
    text = f"NOAA marks {counted(suspect, 'hour')} as suspect. They are read as they stand."
    notes = (*dict.fromkeys(table.notes), *[Note("suspect-hours", text)] * bool(suspect))
    return replace(reading, sites=pd.concat(sites.values()) if sites else None, notes=notes)


def _cells(column: Coded) -> np.ndarray:
    return np.array(column.texts, dtype=object)[column.codes]


def _depths(table: CsvTable, rows: Rows, rain: int) -> Floats:
    cells = rows.texts[rain]
    depths = table.meanings(
        [_SUSPECT.sub("", text) for text in cells.texts],
        lambda code: (rows.numbers[cells.first_row_of(code)], rain),
    )
    return depths[cells.codes]


def _units_shown(pressures: list[Coded]) -> set[str]:
    """The file states none, but gives rain in mm if it gives pressure in hPa."""
    numbers = [any_number(text) for column in pressures for text in column.texts]
    known = [number for number in numbers if number > 0]
    return {"in" if np.median(known) < _HIGHEST_IN_INCHES else "mm"} if known else set()


def _unit(table: CsvTable, shown: set[str]) -> str | None:
    if len(shown) > 1:
        raise table.error("it mixes inches and mm. Use the files as they were downloaded.")
    if not shown and table.options.unit is None:
        problem = "NOAA's LCD comes in inches or in mm, and this file does not show which."
        raise Question(f"{table.name}: {problem}", "unit", {"in": "in", "mm": "mm"})
    return next(iter(shown), None)
