import base64
import io
from dataclasses import replace

import numpy as np
import pytest
import shapely
from PIL import Image
from plotly.colors import sample_colorscale, unlabel_rgb

from gfl_core import Settings
from gfl_core.records.boundary import Boundary
from gfl_core.results.atlas import atlas_of
from gfl_core.results.maps.layers import ColourTicks
from gfl_core.results.maps.projection import to_plane
from gfl_core.results.maps.surface_cells import surface_cells
from gfl_core.results.maps.surface_mask import surface_mask
from gfl_core.results.result import result_of
from layouts.figures.colour_scales import SEQUENTIAL
from layouts.figures.surface import surface_picture
from tests.networks import network

RECORDS = network(0)


def atlas(records=RECORDS, penalty=0.05):
    return atlas_of(result_of(records, Settings(penalty=penalty)))


def pixel(cells, lon, lat):
    (left, bottom), (right, top) = to_plane(*np.reshape(cells.box, (2, 2)).T)
    x, y = to_plane(np.atleast_1d(lon), np.atleast_1d(lat)).T
    rows, columns = cells.shown.shape
    down, across = rows * (top - y) / (top - bottom), columns * (x - left) / (right - left)
    return down.astype(int), across.astype(int)


def is_seen(mask, lon, lat):
    return sum(shapely.contains_xy(shapely.Polygon(ring), lon, lat) for ring in mask) % 2 == 1


def test_the_surface_is_full_at_the_gauges_and_gone_before_the_limit():
    cells, reach = surface_cells(atlas(), None), atlas().reach
    assert 18_000 < len(cells.lon) < 22_000
    own = pixel(cells, cells.lon, cells.lat)
    np.testing.assert_array_equal(cells.shown[own], np.arange(len(cells.lon)))
    assert cells.strength[pixel(cells, RECORDS.lon, RECORDS.lat)].min() > 0.95
    km = reach.distance_km(cells.lon, cells.lat)
    assert km.max() < reach.limit_km
    assert cells.strength[own][km > 0.98 * km.max()].max() < 0.02


def test_a_refit_keeps_the_cells():
    assert surface_cells(atlas(penalty=0.5), None) is surface_cells(atlas(), None)


def test_the_picture_has_the_markers_colours_and_is_clear_where_there_is_no_value():
    cells = surface_cells(atlas(), None)
    values = np.where(cells.lon < 11, 10 * cells.lon, np.nan)
    address = surface_picture(cells, values, ColourTicks([85, 105], [], centred=False))
    image = np.asarray(Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2]))))
    drawn, defined = image[pixel(cells, RECORDS.lon, RECORDS.lat)], RECORDS.lon < 10.95
    shares = ((10 * RECORDS.lon[defined] - 85) / 20).clip(0, 1)
    expected = [unlabel_rgb(colour) for colour in sample_colorscale(SEQUENTIAL, list(shares))]
    np.testing.assert_allclose(drawn[defined, :3], expected, atol=3)
    assert not drawn[RECORDS.lon > 11.05, 3].any()


def test_across_the_date_line_the_surface_is_one_piece_that_stops_at_the_coast():
    fiji = replace(RECORDS, lon=(RECORDS.lon + 349.6) % 360 - 180, lat=RECORDS.lat - 64.8)
    cells = surface_cells(atlas(fiji), None)
    assert 175 < cells.box[0] < cells.lon.min() < 180 < cells.lon.max() < cells.box[2] < 185
    mask = surface_mask(cells.box, None)
    assert is_seen(mask, 179.3, -16.6)  # Vanua Levu.
    assert is_seen(mask, 180.07, -16.8)  # Taveuni.
    assert not is_seen(mask, 179.9, -17.2)


def test_lakes_show_through_but_no_sea_between_two_countries():
    assert len(surface_mask((10.0, 48.2, 14.0, 50.0), None)) == 1
    mask = surface_mask((6.0, 46.0, 14.0, 50.0), None)
    assert is_seen(mask, 7.5, 46.5)
    assert not is_seen(mask, 6.55, 46.45)  # Lake Geneva.


def test_a_boundary_takes_the_coasts_place():
    boundary = Boundary("Gulf", shapely.box(8.5, 44, 9.5, 48))
    cells = surface_cells(atlas(), boundary)
    assert boundary.contains(cells.lon, cells.lat).all()
    mask = surface_mask((8.0, 43.5, 10.0, 48.5), boundary)
    places = (9, 47), (9, 44.1), (9.51, 47), (9, 43.9)
    assert [is_seen(mask, *place) for place in places] == [True, True, False, False]


@pytest.mark.parametrize(
    ("records", "boundary"),
    [
        (RECORDS, Boundary("Elsewhere", shapely.box(0, 0, 1, 1))),
        (replace(RECORDS, lon=RECORDS.lon - 50), None),
    ],
)
def test_there_are_no_cells_without_ground_near_a_gauge(records, boundary):
    assert surface_cells(atlas(records), boundary) is None
