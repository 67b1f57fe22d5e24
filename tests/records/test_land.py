import numpy as np
import pytest

from gfl_core.records.land import on_land

PLACES = {
    "Stuttgart": (9.18, 48.78, True),
    "Orlando": (-81.4, 28.5, True),
    "Orlando, counted eastward": (278.6, 28.5, True),
    "Miami Beach": (-80.13, 25.79, True),
    "Lake Victoria": (33, -1, True),
    "Chukotka, west of the date line": (179.5, 67, True),
    "Chukotka, east of it": (-178, 67, True),
    "Chukotka, beyond 180": (182, 67, True),
    "Viti Levu": (178, -17.8, True),
    "the South Pole": (0, -90, True),
    "the Gulf of Mexico": (-85, 27, False),
    "the Pacific on the date line": (180, 10, False),
    "nowhere": (np.nan, np.nan, False),
}


@pytest.mark.parametrize("name", PLACES)
def test_known_places(name):
    lon, lat, land = PLACES[name]
    assert on_land([lon], [lat]).tolist() == [land]


def test_borders_leave_no_gaps_and_a_grid_keeps_its_shape():
    lon, lat = np.linspace(6, 16, 500), np.linspace(46.2, 50, 300)[:, None]
    land = on_land(lon, lat)
    assert land.shape == (300, 500)
    assert land.all()
