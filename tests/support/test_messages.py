import pytest

from gfl_core.support.messages import rounded


@pytest.mark.parametrize(
    ("value", "text"), [(131.8472, "132"), (8.254, "8.25"), (7290.4, "7,290"), (99.97, "100")]
)
def test_numbers_have_sensible_digits(value, text):
    assert rounded(value) == text
