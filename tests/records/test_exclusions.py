import numpy as np
import pandas as pd
import pytest

from gfl_core import InputError, Settings, analyse
from tests.networks import network, records_of

RECORDS = network(0, stations=10)


def test_leaving_out_is_the_same_as_never_having_had_it():
    settings = Settings(
        years=(2001, 2009),
        leave_out=["G1"],
        leave_out_values=[("G3", "2002-01-01"), ("*", "2002-01-02")],
    )
    values = RECORDS.values.copy()
    values[1] = values[3, 731] = values[:, 732] = np.nan
    expected = analyse(records_of(values[:, 366:3653], "2001-01-01")).to_frame()
    found = analyse(RECORDS, settings).to_frame()
    pd.testing.assert_frame_equal(
        found.loc[:, "years":"single_upper"], expected.loc[:, "years":"single_upper"]
    )
    assert found["status"][1] == "left out by choice"


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"leave_out": ["X"]}, "'X' cannot be left out"),
        ({"years": (1900, 1950)}, "run from 2000 to 2010"),
        ({"leave_out_values": [("G0", "1950-01-01")]}, "lack that day"),
    ],
)
def test_leaving_out_what_is_not_there_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        analyse(RECORDS, Settings(**settings))
