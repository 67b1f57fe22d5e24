"""Values that would give a confident, wrong level if they were taken at face value."""

import numpy as np

from gfl_core.arrays import Bools, Floats
from gfl_core.messages import Note, counted, listed, quoted
from gfl_core.records.model import Records

MISSING_CODES = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -99999)
_POSSIBLE_CODES = (999, 999.9, 999.99, 9999, 9999.9, 99999, 999999)


def blank_missing_codes(values: Floats, file_name: str) -> tuple[Note, ...]:
    """Turn codes such as -999 into missing days, in place, and say so."""
    negative = values < 0
    candidates = values[negative]
    is_code = np.isin(candidates, MISSING_CODES)
    if not is_code.any():
        return ()
    codes = listed([f"{code:g}" for code in np.unique(candidates[is_code])])
    values[negative] = np.where(is_code, np.nan, candidates)
    text = f"{file_name}: {counted(int(is_code.sum()), 'value')} of {codes} read as missing."
    return (Note("missing-codes", text, "info"),)


def quality_notes(records: Records) -> tuple[Note, ...]:
    """Warnings about values that are kept but doubtful."""
    values = records.values
    largest, smallest = np.fmax.reduce(values, axis=1), np.fmin.reduce(values, axis=1)
    findings = {
        "negative": (
            smallest < 0,
            "Negative values count as observed days at {}. If they mark missing days, leave "
            "those cells empty.",
        ),
        "possible-code": (
            np.isin(largest, _POSSIBLE_CODES),
            "The largest value is all nines, like a missing-value code, at {}. It is fitted as "
            "a real value; if it is a code, leave those cells empty.",
        ),
        "no-dry-days": (
            _full_of_holes(records, smallest > 0),
            "There are many missing days and no zeros at {}. Missing days do not count as time, so "
            "if they were dry the levels are too high: write dry days as 0.",
        ),
    }
    return tuple(
        Note(code, text.format(_stations(records, found)))
        for code, (found, text) in findings.items()
        if found.any()
    )


def _full_of_holes(records: Records, candidates: Bools) -> Bools:
    """Candidates at which more than a fifth of the values are followed by a missing day."""
    found = np.zeros_like(candidates)
    for station in np.flatnonzero(candidates):
        steps = np.diff(records.dates[~np.isnan(records.values[station])]).astype(int)
        found[station] = len(steps) >= 100 and np.mean(steps > 1) > 0.2
    return found


def _stations(records: Records, found: Bools) -> str:
    ids = [quoted(records.ids[station]) for station in np.flatnonzero(found)]
    return f"{counted(len(ids), 'station')} ({listed(ids)})"
