"""What annual maxima and lists of peaks need beyond their own file."""

import calendar
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gfl_core.reading.options import FIRST_MONTHS, Question, ReadOptions
from gfl_core.reading.readers.outcome import Reading
from gfl_core.reading.record_years import with_years_checked
from gfl_core.records.model import KINDS, Records, time_phrase, with_layers
from gfl_core.records.units import OWN_UNITS, RATES, UNITS, any_unit_named
from gfl_core.support.messages import InputError, quoted


def settled(records: Records, source: str, unit: str | None, options: ReadOptions) -> Records:
    """One file's records, held against the options of its batch. `unit` is that of the file."""
    said = "peaks" if options.lists_peaks else options.holds
    if said not in (None, records.kind):
        raise InputError(
            f"{source}: it holds {KINDS[records.kind]}, but the reading options are for "
            f"{KINDS[said]}. Analyse the two kinds separately."
        )
    if options.record_years and records.kind != "peaks":
        raise InputError(f"{source}: years of record are only for a list of peaks. Leave them out.")
    if records.kind != "daily" and any_unit_named(unit or "") in (*UNITS, *RATES):
        _check_not_negative(records, source)
    if records.record_years is None:
        return records
    for_all = options.years_by_station.get("", np.nan)
    years = np.where(np.isnan(records.record_years), for_all, records.record_years)
    return replace(records, record_years=years)


def _check_not_negative(records: Records, source: str) -> None:
    for values in records.layers.values():
        for station, at in np.argwhere(values < 0)[:1].tolist():
            value = f"{values[station, at]:.10g}"
            raise Question(
                f"{source}: station {quoted(records.ids[station])} has {value} "
                f"{time_phrase(records, at)}, but rain and flow are never negative. Is it a code? "
                "If this is another variable, give it in a unit of its own, such as m.",
                "missing",
                {value: "It means missing"},
            )


def unit_question(problem: str, records: Records) -> Question:
    if records.kind == "daily":
        return Question(problem, "unit")
    units = (*UNITS, *(RATES if records.duration else ()), *OWN_UNITS)
    return Question(problem, "unit", {unit: unit for unit in units}, takes_others=True)


def check_one_kind(readings: Sequence[Reading]) -> None:
    sources = {r.records.kind: r.source for r in reversed(readings) if r.records}
    if len(sources) > 1:
        both = " and ".join(f"{sources[k]} holds {KINDS[k]}" for k in KINDS if k in sources)
        raise InputError(
            f"{both}. They are different samples of the extremes, and cannot be joined. Analyse "
            "them separately."
        )


def first_month_question(
    readings: Sequence[tuple[int, Reading]], options: Sequence[ReadOptions | None]
) -> tuple[Question, int] | None:
    """With its batch, if tables of maxima differ. `options` has None for stored data."""
    months = [
        (r.records.dates[0].item().month, at, r.source)
        for at, r in readings
        if r.records and r.records.kind == "maxima"
    ]
    sources = {month: source for month, _, source in reversed(months)}
    if len(sources) < 2:
        return None
    problem = " and ".join(
        f"in {source} the years start in {calendar.month_name[month]}"
        for month, source in sorted(sources.items())
    )
    problem = f"The tables of maxima differ: {problem}."
    # January is also what is assumed where nothing is known, so it is the one to give way.
    for _, at, _ in sorted(months, key=lambda each: (each[0] > 1, -each[1])):
        if (own := options[at]) and own.first_month is None:
            choices = {str(month): FIRST_MONTHS[str(month)] for month in sorted(sources)}
            return Question(f"{problem} Which holds for all?", "first_month", choices), at
    raise InputError(f"{problem} Analyse them separately.")


def finished_extremes(records: Records, options: Sequence[ReadOptions]) -> Records:
    """The merged records of all batches."""
    if records.kind == "peaks":
        given = {station: n for own in options for station, n in own.years_by_station.items()}
        given.pop("", None)
        return with_years_checked(records, given)
    return _with_every_year(records) if records.kind == "maxima" else records


def _with_every_year(records: Records) -> Records:
    """From the first with a value to the last."""
    held = np.any([~np.isnan(own).all(axis=0) for own in records.layers.values()], axis=0)
    if not held.any():
        return records
    months = records.dates[held].astype("datetime64[M]")
    every = np.arange(months[0], months[-1] + 1, 12)
    layers = {}
    for minutes, values in records.layers.items():
        layers[minutes] = np.full((len(records.ids), len(every)), np.nan)
        layers[minutes][:, every.searchsorted(months)] = values[:, held]
    return replace(with_layers(records, layers), dates=every.astype("datetime64[D]"))
