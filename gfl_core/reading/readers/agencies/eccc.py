"""Canada's IDF text files, whose first table holds the annual maxima."""

import re

import numpy as np

from gfl_core.reading.entries import Entries, maxima_of
from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers.agencies.common import dates_of
from gfl_core.reading.readers.extremes.durations import minutes_in
from gfl_core.reading.readers.outcome import Reading
from gfl_core.reading.readers.stations import site_list
from gfl_core.reading.readers.text import Text
from gfl_core.support.messages import InputError

_MISSING = -99.9
_STATION = re.compile(r"(?m)^=+\s+(\S.*?)\s+[A-Z]{2}\s+([0-9][0-9A-Z]{6})\s*$")
_PLACE = re.compile(r"Latitude:\s*(\d+)\s+(\d+)'N\s+Longitude:\s*(\d+)\s+(\d+)'W")


def read(text: Text, options: ReadOptions) -> Reading | None:
    if not text.mentions("Short Duration Rainfall Intensity-Duration-Frequency Data"):
        return None
    content = text.content.decode()
    station, header = _STATION.search(content), text.line_matching(r"\s*Year\s+\d+ (min|h)\b")
    if not station or header is None or not re.search(r"Annual Maximum \(mm\)", content):
        raise _damaged(text.name, "its station or its table of annual maxima in mm is missing")
    if len(re.findall(r"Table 1\s*:", content)) > 1:
        raise _damaged(text.name, "several IDF files were joined into this one")
    lines = content.split("\n")
    minutes = [minutes_in(title) or 0 for title in re.findall(r"\d+ (?:min|h)", lines[header])]
    rows = _rows(text.name, lines, header, 1 + len(minutes))
    table, numbers = np.array(list(rows.values())), np.array(list(rows))
    values = np.where(table[:, 1:] == _MISSING, np.nan, table[:, 1:])
    ones = np.ones(len(table))
    entries = Entries(
        (station[2],),
        np.zeros(values.size, dtype=np.int64),
        dates_of(text.name, table[:, 0], ones, ones, numbers).repeat(len(minutes)),
        values.ravel(),
        np.tile(minutes, len(table)),
        numbers.repeat(len(minutes)),
    )
    records = maxima_of(entries, 1, text.name, options, options.missing_numbers)
    place = _PLACE.search(content)
    lat, lon = np.array(place.groups() if place else [np.nan] * 4, float).reshape(2, 2) @ (
        1,
        1 / 60,
    )
    sites = site_list([station[2]], [station[1]], [-lon], [lat])
    return Reading(text.name, "ECCC IDF file, its annual maxima", records, "mm", sites)


def _rows(source: str, lines: list[str], header: int, width: int) -> dict[int, list[float]]:
    """By their number in the file. A rule ends the table."""
    rows: dict[int, list[float]] = {}
    for number, line in enumerate(lines[header + 1 :], header + 2):
        if line.strip().startswith("---") and rows:
            return rows
        if re.search(r"\d", line):
            cells = line.split()
            if len(cells) != width or not all(re.fullmatch(r"-?\d+(\.\d+)?", c) for c in cells):
                raise _damaged(f"{source}, row {number}", "this is not a year with its maxima")
            rows[number] = list(map(float, cells))
    raise _damaged(source, "its table of annual maxima is cut off")


def _damaged(place: str, problem: str) -> InputError:
    return InputError(f"{place}: {problem}. Use the IDF file as it was downloaded.")
