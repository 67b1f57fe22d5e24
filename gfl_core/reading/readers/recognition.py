"""Tell by content what a file is, and hand it to its reader."""

from collections.abc import Iterator
from dataclasses import replace

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers import workbooks
from gfl_core.reading.readers.agencies import (
    bom,
    dwd,
    ecad,
    ghcn,
    grdc,
    jma,
    knmi,
    meteofrance,
    usgs,
)
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.framing import find_table
from gfl_core.reading.readers.geodata import read_points
from gfl_core.reading.readers.layout import find_layout
from gfl_core.reading.readers.netcdf import read_netcdf
from gfl_core.reading.readers.observations import read_observations
from gfl_core.reading.readers.outcome import Reading, Unrecognised
from gfl_core.reading.readers.sources import Budget, File, Source, sources_in
from gfl_core.reading.readers.stations import coordinate_columns, read_station_table
from gfl_core.reading.readers.text import NotText, Text, decode
from gfl_core.reading.readers.vocabulary import DATE, YEAR, plain
from gfl_core.support.messages import InputError, Note

_AGENCIES = (jma, ghcn, ecad, dwd, meteofrance, knmi, usgs, bom, grdc)
_AGENCY_TITLES = (
    *("prcpattributes", "messdatum", "qrr", "agencycd", "品質情報"),
    *("productcode", "bureauofmeteorologystationnumber"),
)
_EDGE_TITLES = {"from", "to", "source", "target", "upstream", "downstream", "station1", "station2"}


def read_file(file: File, options: ReadOptions, budget: Budget) -> list[Reading]:
    """A read-me in an archive, or a sheet of remarks, is passed over with a note."""
    readings: list[Reading] = []
    refusals: list[tuple[str, InputError]] = []
    for source in sources_in(file, budget):
        if binary := read_points(source, options) or read_netcdf(source, options, budget):
            readings.append(binary)
            continue
        try:
            texts = list(_texts(source, options, budget))
        except NotText as refusal:
            refusals.append((source.name, refusal))
            continue
        for text in texts:
            try:
                readings.append(
                    _read_text(
                        text, options, file.lists_stations, source.in_archive or len(texts) > 1
                    )
                )
            except Unrecognised as refusal:
                refusals.append((text.name, refusal))
    if not readings:
        raise (
            refusals[0][1]
            if refusals
            else InputError(f"{file.name}: the file is empty. Choose one with data.")
        )
    passed_over = Note("passed-over", "passed over, since it holds neither dates nor coordinates.")
    return readings + [Reading(name, "passed over", notes=(passed_over,)) for name, _ in refusals]


def read_tables(file: File, options: ReadOptions) -> list[CsvTable]:
    budget = Budget()
    texts = [
        text for source in sources_in(file, budget) for text in _texts(source, options, budget)
    ]
    if not texts:
        raise InputError(f"{file.name}: the file is empty. Choose one with data.")
    return [find_table(text, options) for text in texts]


def _texts(source: Source, options: ReadOptions, budget: Budget) -> Iterator[Text]:
    if workbooks.is_workbook(source):
        yield from workbooks.sheets(source)
    elif workbooks.is_parquet(source):
        yield workbooks.parquet_text(source, budget)
    else:
        yield decode(source, options)


def _read_text(
    text: Text, options: ReadOptions, lists_stations: bool, among_others: bool
) -> Reading:
    if not any(line.strip(" \t,;") for line in text.head):
        raise Unrecognised(f"{text.name}: the file is empty. Choose a file with a header and data.")
    try:
        for agency in _AGENCIES:
            reading: Reading | None = agency.read(text, options)
            if reading:
                return replace(
                    reading, notes=tuple(n for n in reading.notes if n.code != "encoding")
                )
        table = find_table(text, options)
        if reading := ghcn.read_table(text, table):
            return reading
    except KeyError as error:
        raise InputError(
            f"{text.name}: the column {error} is missing. Download the file again."
        ) from None
    # Read as a plain table, such a file would lose its unit and its flags.
    if signs := [title for title in table.header if plain(title) in _AGENCY_TITLES]:
        raise InputError(
            f"{text.name}: the column {signs[0]} shows an agency's download, but its layout has "
            "been changed. Use the file as it was downloaded."
        )
    # A sheet of remarks may well hold a date or two.
    remarks = among_others and table.body.count(b"\n") < 5 and table.column(DATE + YEAR) is None
    remarks |= among_others and not table.body.strip()
    if not lists_stations and not remarks and (layout := find_layout(table)):
        return read_observations(table, layout)
    if coordinate_columns(table) or (lists_stations and not among_others):
        return read_station_table(table)
    titles = [plain(title) for title in table.header if title]
    if len(titles) == 2 and (_EDGE_TITLES.issuperset(titles) or not among_others):
        return Reading(table.name, "edge list", edges=table)
    raise Unrecognised(
        f"{text.name}: no column is headed 'date' (observations), or 'lon' and 'lat' (stations), "
        "and it is no agency's download. Compare it with the example files."
    )
