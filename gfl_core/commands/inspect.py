"""Say how files are understood, and write one row a station."""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from gfl_core.commands.options import add_file_options, names_a_project, read_options
from gfl_core.commands.output import check_destination, say, say_notes, write_table
from gfl_core.reading.batches import batch_of, combine, plain_questions, read_batch
from gfl_core.reading.extremes import check_one_kind
from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers.sources import Budget
from gfl_core.records.model import Records
from gfl_core.results.quality import quality_of
from gfl_core.support.arrays import Ints
from gfl_core.support.messages import counted, listed, quoted
from gfl_core.workspace.datasets import atlas_files, described_atlas_files
from gfl_core.workspace.project_file import read_project_file
from gfl_core.workspace.states import records_in

add_options = add_file_options


def run(options: argparse.Namespace) -> None:
    check_destination(options.out, [*options.files, options.stations])
    if names_a_project(options):
        _inspect_project(options.files[0], options.out)
        return
    batches = [batch_of(options.files, options.stations, ReadOptions(**read_options(options)))]
    with plain_questions():
        readings = read_batch(batches[0], 0, Budget())
        # Rain and flow cannot be merged, but can be listed together.
        check_one_kind([reading for _, reading in readings])
        units = dict.fromkeys(reading.records.unit for _, reading in readings if reading.records)
        networks = [
            combine(
                [(at, r) for at, r in readings if not r.records or r.records.unit == unit],
                batches,
                allow_empty=True,
            )
            for unit in units or [None]
        ]
    described = [(r.source, r.how) for _, r in readings if not r.is_for_the_atlas]
    described += described_atlas_files(*atlas_files(readings, networks[0]), networks[0])
    write_table(options.out, pd.concat(map(overview, networks)))
    say(*(f"{name}: {how}." for name, how in described))
    for records in networks:
        say_notes(records.notes)
        if np.isfinite(records.values).any():
            for found in quality_of(records).doubts:
                say(f"Check {found.station} ({found.kind}): {found.text}")


def _inspect_project(path: Path, out: Path | None) -> None:
    opened = read_project_file(path, path.name)
    state, sites = opened.project.current, opened.project.sites
    dataset = opened.datasets[state.dataset]
    write_table(out, overview(records_in(dataset, state.unit)))
    for name, how in described_atlas_files(dataset.boundary, dataset.covariate, dataset.records):
        say(f"{name}: {how}.")
    if sites:
        say(f"{counted(len(sites), 'site')}: {listed([quoted(site.name) for site in sites])}.")


def overview(records: Records) -> pd.DataFrame:
    """For maxima, a row a station and duration, in which the columns of days count years."""
    if records.windows:
        steps = map(records.windows.steps_of, range(len(records.ids)))
        return _by_station(records).assign(
            step_min=[" ".join(map(str, own)) for own in steps],
            observed_days=records.windows.shares.sum(axis=1).round(3),
        )
    if records.kind == "daily":
        return _by_station(records)
    tables = []
    for minutes, values in records.layers.items():
        table = _by_station(replace(records, values=values, by_duration=()))
        table = table.assign(kind=records.kind, duration_min=minutes or None)
        years = table["valid_days"] if records.record_years is None else records.record_years
        tables.append(table.assign(years=years))
    return pd.concat(tables).sort_index(kind="stable")


def _by_station(records: Records) -> pd.DataFrame:
    valid = np.isfinite(records.values)
    dates = records.dates.astype(str)

    def date_at(days: Ints) -> list[str]:
        return list(np.where(valid.any(axis=1), dates[days], ""))

    dropped = dict.fromkeys(records.ids, 0)
    for entry in records.dropped:
        dropped[entry.station] += entry.days
    return pd.DataFrame({
        "station": records.ids,
        "unit": records.unit or "",
        "first_date": date_at(valid.argmax(axis=1)),
        "last_date": date_at(-1 - valid[:, ::-1].argmax(axis=1)),
        "valid_days": valid.sum(axis=1),
        "maximum": np.fmax.reduce(records.values, axis=1).round(3),
        "date_of_maximum": date_at(np.where(valid, records.values, -np.inf).argmax(axis=1)),
        "dropped_days": list(dropped.values()),
        **{"name": records.names, "lon": records.lon, "lat": records.lat},
    })  # fmt: skip
