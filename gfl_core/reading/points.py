"""A list of places at which levels are wanted, read as a station table is."""

import re
from pathlib import Path

import pandas as pd

from gfl_core.reading.batches import FilePath
from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.csv_table import CsvTable, NoRows
from gfl_core.reading.readers.framing import find_table, sheet_of
from gfl_core.reading.readers.geodata import open_map
from gfl_core.reading.readers.map_points import ID_TITLES, attribute, points_in
from gfl_core.reading.readers.outcome import Unrecognised
from gfl_core.reading.readers.recognition import options_for, texts_in
from gfl_core.reading.readers.sources import Budget, File, sources_in
from gfl_core.reading.readers.stations import coordinate_columns, sites_in, station_roles
from gfl_core.reading.readers.text import NotText
from gfl_core.records.places import Places
from gfl_core.support.messages import InputError, listed, quoted

_POINT_TITLES = ("point", "pointid", "pointname")
_LAST_TITLES = ("place", "label", "town", "city", "ort")
# A closing sentence alone in its row. A point named Max, or left unfinished, must not pass for one.
_REMARK = re.compile(rb"(?=[#*`]|.*:|.*\.\W*$|(?:\S+ ){3})[^,;\t|]+[,;\t|]*$")


def read_points(path: FilePath, options: ReadOptions | None = None) -> Places:
    """Read a table with lon and lat, or a map file of points. Without ids, they are numbered."""
    points = read_point_list(File.at(Path(path)), options or ReadOptions())
    lon, lat = (points[name].to_numpy(dtype=float) for name in ("lon", "lat"))
    return Places(tuple(points["station"]), lon, lat)


def read_point_list(file: File, options: ReadOptions) -> pd.DataFrame:
    """The columns station (distinct ids), name, lon and lat. Sheets of remarks are passed over."""
    budget, lists = Budget(), {}
    refusals: list[InputError] = []
    for source in sources_in(file, budget):
        if map_file := open_map(source, "points"):
            id_column = attribute(map_file, (*_POINT_TITLES, *ID_TITLES, *_LAST_TITLES))
            lists[source.name] = points_in(map_file, id_column, options, "point")
            continue
        try:
            texts = list(texts_in(source, options, budget))
        except NotText as refusal:
            texts, refusals = [], [*refusals, refusal]
        for text in texts:
            try:
                sheet = sheet_of(text, options.header_row)
                own = options_for(sheet, options, lists_stations=True)
                lists[text.name] = _from_table(find_table(sheet, own, _REMARK))
            except (Unrecognised, NoRows) as refusal:
                refusals.append(refusal)
    if len(lists) > 1:
        raise InputError(f"{file.name}: it holds several lists: {listed(list(lists))}. Keep one.")
    if not lists:
        raise refusals[0] if refusals else _empty(file.name)
    ((name, points),) = lists.items()
    return _checked(points, name)


def _from_table(table: CsvTable) -> pd.DataFrame:
    if coordinate_columns(table) is None:
        titles = listed([quoted(title) for title in table.header if title], 6) or "no titles"
        raise Unrecognised(
            f"{table.name}: a list of points needs the columns lon and lat; this has {titles}. "
            "Rename them, or put a header above them."
        )
    columns = {role: at for at, role in station_roles(table).items()}
    pointed = "id" in table.pointed.values()
    likely = (
        None if pointed else table.column(_POINT_TITLES),
        columns.get("id"),
        table.column(_LAST_TITLES),
    )
    id_at = next((at for at in likely if at is not None), None)
    for note in table.notes:
        if note.code == "ignored-rows":
            raise table.error(f"{note.text} It has no coordinates. Fill them in or remove the row.")
    rows = table.rows()
    numbers = pd.Series(range(1, len(rows) + 1), rows.index).astype(str)
    ids = numbers if id_at is None else rows[id_at]
    name_at = columns.get("name", table.column(vocabulary.NAME))
    return sites_in(table, rows, ids, name_at, located=True, noun="point")


def _checked(points: pd.DataFrame, source: str) -> pd.DataFrame:
    points = points.drop_duplicates(["station", "lon", "lat"])
    if points.empty:
        raise _empty(source)
    for faulty, problem in (
        (points["lon"].isna(), "has no coordinates. Fill them in or remove the row"),
        (points["station"].duplicated(), "is listed at two places. Give each its own name"),
    ):
        if faulty.any():
            row, point = next(iter(points["station"][faulty].items()))
            raise InputError(f"{source}, row {row}: point {quoted(point)} {problem}.")
    return points


def _empty(name: str) -> InputError:
    return InputError(f"{name}: it lists no points. Choose a file with some.")
