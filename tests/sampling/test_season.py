import numpy as np
import pytest

from gfl_core import InputError
from gfl_core.sampling.season import describe_months, parse_months, select_season
from tests.networks import records_of


def test_years_count_valid_days_not_the_span():
    values = np.ones((2, 1461))
    values[1, 100:1000] = np.nan
    assert select_season(records_of(values), None).years == pytest.approx([4, 561 / 365.25])


def test_a_winter_season_has_february_of_28_and_a_quarter_days():
    assert select_season(records_of(np.ones(1461)), (12, 1, 2)).years == pytest.approx([4])


def test_months_without_any_value_are_outside_the_season():
    values = np.ones(365)
    values[:120] = np.nan
    season = select_season(records_of(values, "2001-01-01"), None)
    assert describe_months(season.months) == "May to December"
    assert season.years == pytest.approx([1])


def test_a_season_without_data_is_refused():
    with pytest.raises(InputError, match="No station has a value in July. .* within January"):
        select_season(records_of(np.ones(20)), (7,))


@pytest.mark.parametrize(
    ("text", "months"), [("5-7", (5, 6, 7)), ("11-2", (11, 12, 1, 2)), ("1, 06-7", (1, 6, 7))]
)
def test_months_are_parsed(text, months):
    assert parse_months(text) == months


@pytest.mark.parametrize("text", ["", "0", "5-13", "May", "1-2-3"])
def test_other_months_are_refused(text):
    with pytest.raises(InputError, match="not understood"):
        parse_months(text)
