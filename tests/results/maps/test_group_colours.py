import numpy as np

from gfl_core.results.maps.group_colours import NO_COLOUR, colour_groups

GRID = np.mgrid[:20, :20].reshape(2, -1).T.astype(float)


def test_neighbouring_groups_differ_and_lone_stations_have_no_colour():
    groups = (GRID[:, 0] // 2 * 10 + GRID[:, 1] // 2).astype(int)
    groups[0] = 100
    colours = colour_groups(groups, GRID, None)
    touching = np.abs(GRID[:, None] - GRID).sum(axis=2) == 1
    assert not (touching & (groups[:, None] != groups) & (colours[:, None] == colours)).any()
    assert np.flatnonzero(colours == NO_COLOUR).tolist() == [0]


def test_a_group_keeps_its_colour_when_it_is_renumbered_and_sheds_a_part():
    before = colour_groups((GRID[:, 0] >= 11).astype(int), GRID, None)
    after = colour_groups(np.select([GRID[:, 0] >= 11, GRID[:, 0] >= 3], [0, 1], 2), GRID, before)
    np.testing.assert_array_equal(after[60:], before[60:])
    assert after[0] != before[0]
