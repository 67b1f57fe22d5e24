import numpy as np
import pytest

from gfl_core.atlas.durations.hyetograph import alternating_blocks, euler_ii

DEPTHS = np.cumsum([9.0, 8, 7, 6, 5, 4, 3, 2, 1])


@pytest.mark.parametrize(
    ("peak", "blocks"),
    [
        (0.5, [1, 3, 5, 7, 9, 8, 6, 4, 2]),
        (0, [9, 8, 7, 6, 5, 4, 3, 2, 1]),
        (1, [1, 2, 3, 4, 5, 6, 7, 8, 9]),
        (0.25, [2, 6, 9, 8, 7, 5, 4, 3, 1]),
    ],
)
def test_alternating_blocks(peak, blocks):
    assert alternating_blocks(DEPTHS, peak).tolist() == blocks


def test_euler_ii_turns_the_first_third_around():
    assert euler_ii(DEPTHS).tolist() == [7, 8, 9, 6, 5, 4, 3, 2, 1]
    assert euler_ii(DEPTHS[:1]).tolist() == [9]


@pytest.mark.parametrize("arrange", [euler_ii, lambda depths: alternating_blocks(depths, 0.4)])
def test_the_wettest_window_of_each_length_is_the_curve_where_that_flattens(arrange):
    depths = 20 * np.arange(1, 49) ** 0.3
    wettest = [
        np.convolve(arrange(depths), np.ones(count), "valid").max() for count in range(1, 49)
    ]
    np.testing.assert_allclose(wettest, depths)
