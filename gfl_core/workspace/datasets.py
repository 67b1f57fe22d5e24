"""A data set: records as their files gave them, with an optional edge list."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from gfl_core.records.model import Records
from gfl_core.records.readers.csv_table import CsvTable
from gfl_core.records.readers.edges import read_edge_table
from gfl_core.records.readers.observations import date_column
from gfl_core.records.readers.stations import has_coordinates, with_stations
from gfl_core.records.reading import records_from_tables


@dataclass(frozen=True, eq=False)
class Dataset:
    """The values are not yet converted to a standard unit, so that the unit can be corrected."""

    records: Records
    observation_files: tuple[str, ...]
    station_file: str | None = None
    edge_file: str | None = None
    edges: tuple[tuple[str, str], ...] | None = None


def assemble(tables: Sequence[CsvTable], current: Dataset | None) -> Dataset:
    """Tell the files apart by content. Without observations, they are added to `current`."""
    observations: list[CsvTable] = []
    station_tables: list[CsvTable] = []
    edge_lists: list[CsvTable] = []
    for table in tables:
        if _holds_observations(table):
            observations.append(table)
        else:
            (station_tables if has_coordinates(table) else edge_lists).append(table)
    for found, kind in ((station_tables, "station table"), (edge_lists, "edge list")):
        if len(found) > 1:
            raise found[1].error(f"this is a second {kind}, beside {found[0].name}. Keep one.")

    if observations:
        dataset = Dataset(records_from_tables(observations), tuple(t.name for t in observations))
    elif current:
        dataset = current
    else:
        raise tables[0].error(
            "this has no 'date' column, so it holds no observations. Add the file of daily "
            "values, first or together with it."
        )
    for table in station_tables:
        records = with_stations(dataset.records, table)
        dataset = replace(dataset, records=records, station_file=table.name)
    for table in edge_lists:
        edges = read_edge_table(table, dataset.records.ids)
        dataset = replace(dataset, edges=edges, edge_file=table.name)
    return dataset


def _holds_observations(table: CsvTable) -> bool:
    if has_coordinates(table):
        return table.column(("date",)) is not None
    if date_column(table) is None and (len(table.header) < 2 or any(table.header[2:])):
        raise table.error(
            "its first row has neither a 'date' column (observations) nor 'lon' and 'lat' "
            "(stations). Compare it with the example files on the Data tab."
        )
    return date_column(table) is not None
