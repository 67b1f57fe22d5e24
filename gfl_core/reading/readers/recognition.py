"""Tell by content what a file is, and hand it to its reader."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers import workbooks
from gfl_core.reading.readers.agencies import (
    bom,
    dwd,
    ecad,
    eccc,
    ghcn,
    grdc,
    jma,
    knmi,
    lcd,
    meteofrance,
    usgs,
)
from gfl_core.reading.readers.agencies.presets import read_preset
from gfl_core.reading.readers.cf.netcdf import read_large_netcdf, read_netcdf
from gfl_core.reading.readers.csv_table import CsvTable, NoRows
from gfl_core.reading.readers.extremes.frame import yearly_table
from gfl_core.reading.readers.extremes.reader import read_yearly
from gfl_core.reading.readers.framing import Sheet, find_table, sheet_of
from gfl_core.reading.readers.geodata import open_map
from gfl_core.reading.readers.geotiff import GeoTiff, geotiff_at, geotiff_in
from gfl_core.reading.readers.map_areas import boundary_in, holds_only_areas
from gfl_core.reading.readers.map_points import read_map_stations
from gfl_core.reading.readers.outcome import BOUNDARY, COVARIATE, Reading, Unrecognised
from gfl_core.reading.readers.own_table import is_edge_list, read_table
from gfl_core.reading.readers.pointing import (
    as_far_as_they_fit,
    is_pointed,
    pointed_titles,
    unpointed,
)
from gfl_core.reading.readers.sources import Budget, File, Source, sources_in
from gfl_core.reading.readers.stations import coordinate_columns
from gfl_core.reading.readers.streaming import opening_of
from gfl_core.reading.readers.tables.layout import DATE_ROLES, Layout
from gfl_core.reading.readers.tables.yearbook import is_yearbook, read_yearbook
from gfl_core.reading.readers.text import NotText, Text, decode
from gfl_core.reading.readers.vocabulary import DATE, YEAR, plain
from gfl_core.support.messages import InputError, Note

_AGENCIES = (jma, ghcn, ecad, dwd, meteofrance, knmi, usgs, bom, grdc, eccc)
_AGENCY_TITLES = (
    *("prcpattributes", "messdatum", "qrr", "qrr1", "agencycd", "品質情報"),
    *("productcode", "bureauofmeteorologystationnumber"),
)


def read_file(file: File, options: ReadOptions, budget: Budget) -> list[Reading]:
    """A read-me in an archive, or a sheet of remarks, is passed over with a note."""
    if not file.lists_stations and (geotiff := geotiff_at(file)):
        return [_covariate(geotiff)]
    if not file.lists_stations and (large := _read_in_parts(file, options, budget)):
        return [large]
    readings: list[Reading] = []
    refusals: list[tuple[str, InputError]] = []
    geotiffs: list[GeoTiff] = []
    by_year: dict[str, Reading | InputError] = {}
    for source in _each_let_go(sources_in(file, budget), readings, budget):
        if not file.lists_stations and (geotiff := geotiff_in(source)):
            geotiffs.append(geotiff)
            continue
        if binary := _read_map(source, options, file) or read_netcdf(source, options, budget):
            readings.append(binary)
            continue
        try:
            texts = list(texts_in(source, options, budget))
        except NotText as refusal:
            refusals.append((source.name, refusal))
            continue
        for text in texts:
            among_others, layout = source.in_archive or len(texts) > 1, Layout()
            try:
                reading = read_text(text, options, layout, file.lists_stations, among_others)
            except (Unrecognised, NoRows) as refusal:
                refusals.append((text.name, refusal))
            except InputError as refusal:
                if layout.kind != "years":
                    raise
                by_year[text.name] = refusal
            else:
                if layout.kind == "years":
                    by_year[text.name] = reading
                else:
                    readings.append(reading)
    readings += _unless_summaries(by_year, readings)
    # Among a download's tables, a TIFF is more likely a picture than a covariate.
    alone = all(reading.boundary for reading in readings)
    readings += map(_covariate if alone else _packed_with_data, geotiffs)
    if not readings:
        raise (
            refusals[0][1]
            if refusals
            else NoRows(f"{file.name}: the file is empty. Choose one with data.")
        )
    return readings + [passed_over(name, refusal) for name, refusal in refusals]


def _read_in_parts(file: File, options: ReadOptions, budget: Budget) -> Reading | None:
    """None unless it is large and finer than a day."""
    if large := read_large_netcdf(file, options, budget):
        return large
    with ExitStack() as stack:
        text = opening_of(file, options, budget, stack)
        if text is None or text.rest is None:
            return None
        try:
            reading = read_text(text, options, Layout())
        except InputError:
            if text.rest.claims:
                raise
            return None
        return reading if text.rest.claims else None


def _each_let_go(
    sources: Iterator[Source], readings: list[Reading], budget: Budget
) -> Iterator[Source]:
    """One that adds values finer than a day to `readings` no longer counts as held in memory."""
    spent, count = budget.spent, len(readings)
    for source in sources:
        yield source
        if any(reading.series for reading in readings[count:]):
            budget.move_to_steps(spent, source.name)
        spent, count = budget.spent, len(readings)


def _unless_summaries(
    by_year: dict[str, Reading | InputError], others: list[Reading]
) -> Iterator[Reading]:
    """Tables with a column a year. Packed with daily values, they only sum those up."""
    beside_days = any(other.records and other.records.kind == "daily" for other in others)
    for name, outcome in by_year.items():
        if beside_days:
            text = "passed over, since it has a column a year, and is packed with daily values."
            yield Reading(name, "passed over", notes=(Note("passed-over", text),))
        elif isinstance(outcome, InputError):
            raise outcome
        else:
            yield outcome


def _read_map(source: Source, options: ReadOptions, file: File) -> Reading | None:
    if (map_file := open_map(source, "points" if file.lists_stations else "either")) is None:
        return None
    if not file.lists_stations and holds_only_areas(map_file):
        return Reading(source.name, BOUNDARY, boundary=boundary_in(map_file, options))
    return read_map_stations(map_file, options)


def _covariate(geotiff: GeoTiff) -> Reading:
    return Reading(geotiff.name, COVARIATE, geotiff=geotiff)


def _packed_with_data(geotiff: GeoTiff) -> Reading:
    text = "passed over, since it is packed with data. Give a covariate as a file of its own."
    return Reading(geotiff.name, "passed over", notes=(Note("passed-over", text),))


def passed_over(name: str, refusal: InputError) -> Reading:
    cause = (
        "it has no rows"
        if isinstance(refusal, NoRows)
        else "it holds neither dates nor coordinates"
    )
    return Reading(
        name, "passed over", notes=(Note("passed-over", f"passed over, since {cause}."),)
    )


def read_tables(file: File, options: ReadOptions) -> list[CsvTable]:
    budget = Budget()
    texts = [
        text for source in sources_in(file, budget) for text in texts_in(source, options, budget)
    ]
    if not texts:
        raise InputError(f"{file.name}: the file is empty. Choose one with data.")
    return [find_table(sheet_of(text), unpointed(options)) for text in texts]


def texts_in(source: Source, options: ReadOptions, budget: Budget) -> Iterator[Text]:
    if workbooks.is_workbook(source):
        yield from workbooks.sheets(source)
    elif workbooks.is_parquet(source):
        yield workbooks.parquet_text(source, budget)
    else:
        yield decode(source, options)


def read_text(
    text: Text,
    options: ReadOptions,
    layout: Layout,
    lists_stations: bool = False,
    among_others: bool = False,
) -> Reading:
    """`layout` is filled in with what was made of a user's table, also if it is refused."""
    sheet = sheet_of(text, options.header_row)
    with _missing_columns(text):
        for agency in _AGENCIES:
            reading: Reading | None = agency.read(text, options)
            if reading:
                return replace(
                    reading, notes=tuple(n for n in reading.notes if n.code != "encoding")
                )
    try:
        return _read_own(sheet, options, layout, lists_stations, among_others)
    except InputError as error:
        error.table = None if isinstance(error, NoRows) else text.name
        raise


def _read_own(
    sheet: Sheet, options: ReadOptions, layout: Layout, lists_stations: bool, among_others: bool
) -> Reading:
    options = options_for(sheet, options, lists_stations)
    if not lists_stations and is_yearbook(sheet, options):
        layout.kind = "yearbook"
        return read_yearbook(sheet, options)
    table = find_table(sheet, options)
    if not table.pointed and not table.filters:
        with _missing_columns(sheet.text):
            download = lcd.read_table(table) or ghcn.read_table(sheet.text, table)
            if reading := download or read_preset(table):
                return reading
    _check_not_an_agencys(table)
    if not lists_stations and (yearly := yearly_table(sheet, table)):
        table, layout.kind, layout.roles = yearly[0], yearly[1].kind, yearly[1].roles
        reading = read_yearly(table, layout)
    else:
        reading = read_table(table, layout, lists_stations, among_others)
    named = (
        title for title in (*options.roles, *options.filters) if table.named(title) is not None
    )
    return replace(reading, columns=frozenset(named))


def options_for(sheet: Sheet, options: ReadOptions, lists_stations: bool = False) -> ReadOptions:
    """Pointers that name no title are not for tables whose own titles say what they are."""
    if not is_pointed(options) or pointed_titles(options):
        return as_far_as_they_fit(options, sheet.rows)
    plain_table = find_table(sheet, unpointed(options))
    dated = plain_table.column(DATE + YEAR) is not None
    if set(options.roles.values()) & {"lon", "lat"} and not set(options.roles.values()) & {
        *DATE_ROLES,
        "value",
    }:
        return unpointed(options) if dated else options
    other = (
        lists_stations
        or is_edge_list(plain_table)
        or (coordinate_columns(plain_table) and not dated)
    )
    return unpointed(options) if other or (dated and options.header_row == 0) else options


def _check_not_an_agencys(table: CsvTable) -> None:
    """Read as a plain table, such a file loses its unit and its flags."""
    signs = [title for title in table.header if plain(title) in _AGENCY_TITLES]
    if not signs:
        return
    options = table.options
    if options.unit is None or not (options.column or "value" in table.pointed.values()):
        raise InputError(
            f"{table.name}: the column {signs[0]} shows an agency's download, but its layout has "
            "been changed. Use the file as it was downloaded, or name its column of values and "
            "their unit."
        )
    table.notes.append(
        Note("agency-flags", "an agency's download is read as a plain table, without its flags.")
    )


@contextmanager
def _missing_columns(text: Text) -> Iterator[None]:
    try:
        yield
    except KeyError as error:
        raise InputError(
            f"{text.name}: the column {error} is missing. Download the file again."
        ) from None
