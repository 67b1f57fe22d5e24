"""Downloads that are plain tables, but whose codes only their agency explains."""

from dataclasses import replace
from typing import Any

from gfl_core.reading.readers.agencies.common import DAILY_MEANS
from gfl_core.reading.readers.coded import combinations
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.outcome import Reading, look_alike
from gfl_core.reading.readers.tables.layout import Layout
from gfl_core.reading.readers.tables.observations import read_observations
from gfl_core.reading.readers.vocabulary import plain

_USGS_TITLES = {"monitoring_location_id", "parameter_code", "statistic_id", "time", "value"}
# Parameter and statistic.
_USGS_SERIES = {("60", "3"): "daily mean discharge", ("45", "6"): "daily rain"}
_HYDAT_FLOW = "1"


def read_preset(table: CsvTable) -> Reading | None:
    if set(table.header) >= _USGS_TITLES:
        return _usgs_service(table)
    titles = [plain(title) for title in table.header]
    if titles[:3] == ["id", "param", "date"] and titles[4:] == ["sym"]:
        return _hydat(table)
    return None


def _usgs_service(table: CsvTable) -> Reading:
    at = {title: position for position, title in enumerate(table.header)}
    codes = list(table.read([at["parameter_code"], at["statistic_id"]]).texts.values())
    parts = combinations(codes)[1]
    if at["parameter_code"] > at["statistic_id"]:
        codes, parts = codes[::-1], parts[::-1]
    held = {
        (codes[0].texts[a].lstrip("0"), codes[1].texts[b].lstrip("0"))
        for a, b in zip(*parts, strict=True)
    }
    series = next((series for series in _USGS_SERIES if series in held), None)
    if series is None:
        raise table.error(
            "no site has daily mean discharge (00060, statistic 00003) or daily rain "
            "(00045, statistic 00006). Download that."
        )
    roles = {
        "monitoring_location_id": "id",
        "time": "date",
        "value": "value",
        "unit_of_measure": "unit",
        "x": "lon",
        "y": "lat",
    }
    where = dict(
        zip(("parameter_code", "statistic_id"), (code.zfill(5) for code in series), strict=True)
    )
    reading = _read(table, roles, where)
    notes = reading.notes + (DAILY_MEANS,) * (series[0] == "60")
    return replace(reading, how=f"USGS {_USGS_SERIES[series]}", notes=notes)


def _hydat(table: CsvTable) -> Reading:
    station, parameter, date, value, _ = table.header
    if _HYDAT_FLOW not in table.read([1]).texts[1].texts:
        raise look_alike(table.name, "a HYDAT file without flows (PARAM 1)")
    reading = _read(table, {station: "id", date: "date", value: "value"}, {parameter: _HYDAT_FLOW})
    how = "HYDAT daily mean flow (PARAM 1)"
    return replace(reading, how=how, unit="m3/s", notes=(*reading.notes, DAILY_MEANS))


def _read(table: CsvTable, roles: dict[str, str], where: dict[str, str]) -> Reading:
    pointers: Any = {
        "role": {
            title: roles.get(title, "ignore")
            for title in table.header
            if title and title not in where
        },
        "where": where,
    }
    table = replace(table, options=replace(table.options, **pointers), preamble="")
    return read_observations(table, Layout("long", dict(table.pointed)))
