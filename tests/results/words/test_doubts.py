from dataclasses import replace

import numpy as np
import pytest

from gfl_core import Settings, analyse
from gfl_core.results.words.doubts import find_doubts
from gfl_core.sampling.season import select_season
from tests.networks import network

RECORDS = network(0, stations=10)
DAY, MONTH = np.arange(4000), RECORDS.dates.astype("datetime64[M]").astype(int) % 12 + 1
FAULTS = {
    "negative values": lambda v: np.where(DAY == 9, -2, v),
    "repeated values": lambda v: np.where((DAY >= 50) & (DAY < 62), 3.3, v),
    "all-zero years": lambda v: np.where((DAY >= 366) & (DAY < 731), 0, v),
    "maximum far beyond its neighbours'": lambda v: np.where(DAY == 70, 1800, v),
    "another unit": lambda v: v / 25.4,
    "shifted by a day": lambda v: np.roll(v, 1),
    "part of the season": lambda v: np.where(np.isin(MONTH, [11, 12, 1, 2]), np.nan, v),
    "no dry days": lambda v: np.where(v == 0, np.nan, v),
}


def doubts(values):
    records = replace(RECORDS, values=values)
    return find_doubts(records, select_season(records, None))


def test_sound_records_raise_no_doubt():
    assert doubts(RECORDS.values) == ()


@pytest.mark.parametrize("kind", FAULTS)
def test_each_fault_is_found_at_its_station_alone_and_can_be_left_out(kind):
    values = RECORDS.values.copy()
    values[2] = FAULTS[kind](values[2])
    (found,) = doubts(values)
    assert (found.station, found.kind) == ("G2", kind)
    remedy = Settings(
        leave_out_values=[("G2", d) for d in found.dates], leave_out=[] if found.dates else ["G2"]
    )
    before, after = (analyse(replace(RECORDS, values=values), s).notes for s in (None, remedy))
    assert [any(note.code == "doubtful-data" for note in notes) for notes in (before, after)] == [
        True,
        False,
    ]


@pytest.mark.parametrize(("runs", "ending"), [(2, "1 more such run."), (3, "2 more such runs.")])
def test_further_runs_of_repeated_values_are_counted(runs, ending):
    values = RECORDS.values.copy()
    values[2, (runs > DAY // 100) & (DAY % 100 < 12)] = 3.35  # No sound value is this.
    (found,) = doubts(values)
    assert found.text.endswith(ending)
    assert len(found.dates) == 12 * runs


@pytest.mark.parametrize(("largest", "flagged"), [(1825, False), (1826, True)])
def test_rain_beyond_the_world_record_is_never_fitted_without_a_word(largest, flagged):
    values = RECORDS.values.copy()
    values[2, 70] = largest
    notes = analyse(replace(RECORDS, values=values)).notes
    assert any(note.code == "beyond-world-record" for note in notes) == flagged
