"""What the lines above a table state: the unit, codes for a missing day, the name and place."""

import math
import re

import pandas as pd

from gfl_core.reading.options import Question
from gfl_core.reading.readers import numbers, vocabulary
from gfl_core.reading.readers.blocks import cells_of
from gfl_core.reading.readers.coordinates import angle
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.stations import site_list
from gfl_core.reading.readers.vocabulary import plain
from gfl_core.records.units import unit_named
from gfl_core.support.messages import quoted

_OTHER_UNIT = r"(?i)\binch(es)?\b|\(in\)|0[.,]1 ?mm|tenths|\bcfs\b|ft.?3.?s|cubic feet"
_STANDARD_UNIT = re.compile(r"(?i)(?<![\w./^])(?<!\d )(mm(?:/d(?:ay)?)?|m(?:3|³|\^3)/s)(?![\w/])")
_CODE = re.compile(r"(?i)(?:missing|no ?data|fehl|fill)[^\d\n-]{0,60}(-?\d+(?:[.,]\d+)?)")
_ANGLE = (
    r"""[ \t:=,;"]+([-−]?\d+(?:[.,]\d+)?(?:°(?:\s*\d+['′](?:\s*[\d.]+["″])?)?)?(?: ?[NSEW]\b)?)"""
)
_LAT, _LON = (
    re.compile(rf"(?i)\b(?:{'|'.join(names)}){_ANGLE}")
    for names in (vocabulary.LAT, vocabulary.LON)
)
_NAME = re.compile(
    rf"""(?im)^[#\s]*(?:station[ ,;_]?s?)?(?:{"|".join(vocabulary.NAME)})"""
    r"""\s*[:=,;\t]\s*"?([^,;\t"\n]+)"?[,;\t ]*$"""
)


def lines_about(table: CsvTable, title: str) -> list[str]:
    """Each without the title itself."""
    pattern = re.compile(rf"(?<!\w){re.escape(title)}(?!\w)")
    found = filter(pattern.search, table.preamble.splitlines() if title else ())
    return [pattern.sub(" ", line) for line in found]


def stated_unit(table: CsvTable, title: str) -> str | None:
    """Only mm and m³/s are taken on trust, since they change no number. Others are asked about."""
    if table.options.unit is not None:
        return None
    if hint := re.search(_OTHER_UNIT, table.preamble):
        problem = (
            f"the lines above the table mention {quoted(hint[0])}. Which unit are the values in?"
        )
        raise Question(f"{table.name}: {problem}", "unit")
    lines = lines_about(table, title) or [
        line
        for line in table.preamble.splitlines()
        if vocabulary.mentions_water(line)
        or not set(vocabulary.words(line)).isdisjoint(vocabulary.UNIT)
    ]
    units = {unit_named(text) for line in lines for text in _STANDARD_UNIT.findall(line)}
    return units.pop() if len(units) == 1 else None


def stated_codes(table: CsvTable) -> list[float]:
    codes = (numbers.any_number(text) for text in _CODE.findall(table.preamble))
    return [code for code in codes if code]


def stated_site(table: CsvTable, station: str) -> pd.DataFrame | None:
    lon, lat = _in_a_small_table(table) or _after_labels(table.preamble)
    name = _NAME.search(table.preamble)
    if lon is None or lat is None or not (abs(lon) <= 180 and abs(lat) <= 90):
        lon = lat = math.nan
    if name is None and math.isnan(lon):
        return None
    return site_list([station], [name[1].strip() if name else ""], [lon], [lat])


def _after_labels(preamble: str) -> tuple[float | None, float | None]:
    east, north = _LON.findall(preamble), _LAT.findall(preamble)
    return (angle(east[0]), angle(north[0])) if len(east) == len(north) == 1 else (None, None)


def _in_a_small_table(table: CsvTable) -> tuple[float | None, float | None] | None:
    rows = [cells_of(line, table.body.separator) for line in table.preamble.splitlines()]
    for titles, cells, below in zip(rows, rows[1:], [*rows[2:], []], strict=False):
        found = dict(zip(map(plain, titles), cells, strict=False))
        east, north = (
            [found[n] for n in names if n in found] for names in (vocabulary.LON, vocabulary.LAT)
        )
        if east and north:
            # With a second row it describes several places.
            return (
                (None, None)
                if len(below) == len(cells) and any(below)
                else (angle(east[0]), angle(north[0]))
            )
    return None
