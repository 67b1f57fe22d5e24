import numpy as np
import pytest
from scipy.spatial import ConvexHull

from gfl_core.atlas.durations.envelope import envelope_of

MINUTES = np.array([10, 40, 90, 360, 1440])


@pytest.mark.parametrize("direction", [1, -1])
def test_it_is_the_upper_hull_of_the_depths_and_their_power_laws(direction):
    depths = np.array([12.0, 20, 20.5, 45, 60])
    points = np.array([MINUTES, depths])
    points = np.hstack([points, np.sqrt(points[:, 1:] * points[:, :-1]), [[1440], [0]]])
    corners = points[:, ConvexHull(points.T).vertices]
    corners = corners[:, corners[1] > 0]
    found = envelope_of(MINUTES[::direction].tolist(), list(depths[::direction]))
    asked = np.arange(10, 1441, 10)
    expected = np.interp(asked, *corners[:, corners[0].argsort()])
    np.testing.assert_allclose([found.at(minutes) for minutes in asked], expected)
    assert found.at(90) > depths[2] + 3


def test_where_the_short_durations_are_unknown_the_others_stay():
    found = envelope_of([1440, 360, 90], list(np.array([60, 45, np.nan])))
    np.testing.assert_array_equal([found.at(each) for each in (1440, 360, 300)], [60, 45, np.nan])
