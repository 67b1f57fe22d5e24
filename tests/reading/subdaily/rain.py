"""Rain finer than a day, and its windows by pandas' rolling sums."""

import numpy as np
import pandas as pd


def rain(days=30, minutes=60, start="2001-03-01", seed=1):
    """Indexed by the end of each step, over whole days."""
    random, count = np.random.default_rng(seed), days * 1440 // minutes
    depths = (random.gamma(0.7, 2, count) * (random.random(count) < 0.2)).round(1)
    ends = pd.date_range(start, periods=count + 1, freq=f"{minutes}min")[1:]
    return pd.Series(depths, ends, name="A").rename_axis("time")


def as_csv(depths, spelling="%Y-%m-%d %H:%M", **options):
    return depths.to_csv(date_format=spelling, **options)


def assert_windows(records, depths, minutes=60, station="A"):
    """`depths` has every step, with NaN for those that are missing."""
    at, windows = records.ids.index(station), records.windows
    day = (depths.index - pd.Timedelta(seconds=1)).floor("D")
    counts = depths.groupby(day).count()

    def assert_days(found, wanted, otherwise=np.nan):
        wanted = wanted[counts > 0]
        assert wanted.index.isin(records.dates).all()
        np.testing.assert_allclose(
            found[at], wanted.reindex(records.dates, fill_value=otherwise), rtol=0, atol=1e-6
        )

    assert_days(records.values, depths.groupby(day).sum())
    assert_days(windows.shares, counts * minutes / 1440, 0)
    assert_days(windows.step_minutes, counts * 0 + minutes, 0)
    for duration, sums in windows.sums.items():
        if duration < minutes:
            assert np.isnan(sums[at]).all()
        elif duration % minutes == 0:
            sliding = depths.fillna(0).rolling(duration // minutes, min_periods=1).sum()
            assert_days(sums, sliding.groupby(day).max())


def assert_same(records, other):
    assert records.ids == other.ids
    np.testing.assert_array_equal(records.dates, other.dates)
    np.testing.assert_array_equal(records.values, other.values)
    np.testing.assert_equal(vars(records.windows), vars(other.windows))


def note_codes(records):
    return {note.code for note in records.notes}
