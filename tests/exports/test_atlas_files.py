import json
from dataclasses import replace
from xml.etree import ElementTree

import geopandas
import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import rasterio
import shapely
import xarray
from PIL import Image

import gfl_core
from gfl_core import InputError, Settings, analyse
from gfl_core.exports import workbook
from gfl_core.exports.atlas import workbook as atlas_workbook
from gfl_core.results import atlas_grid
from tests.networks import HOSTILE_NAMES, network

SETTINGS = Settings(quantile=0.97, cutoff=0.5, penalty=0.1)
PERIODS = (10, 100)
LEVELS = ["return_level", "lower", "upper"]


def atlas_moved_by(east, north):
    records = network(0)
    lon = (records.lon + east + 180) % 360 - 180
    return analyse(replace(records, lon=lon, lat=records.lat + north), SETTINGS).atlas()


@pytest.fixture(scope="module")
def atlas():
    return atlas_moved_by(0, 0)


@pytest.fixture(scope="module")
def on_the_date_line():
    """In Chukotka."""
    return atlas_moved_by(170.3, 19.5)


def boundary_file(write, shape):
    return write("area.geojson", shapely.to_geojson(shape))


def at_centres(atlas, lon, lat):
    """(3 × periods, places), in the order of a GeoTIFF's bands."""
    table = atlas.at(zip(lon, lat, strict=True), PERIODS)
    return table[LEVELS].to_numpy().reshape(len(lon), len(PERIODS), 3).T.reshape(-1, len(lon))


def assert_recorded(metadata):
    assert Settings(**json.loads(metadata["settings"])) == SETTINGS
    assert "kriged" in metadata["method"]
    assert (metadata["unit"], metadata["crs"]) == ("mm", "EPSG:4326")
    assert metadata["tailfuse_version"] == gfl_core.__version__


@pytest.mark.parametrize("which", ["atlas", "on_the_date_line"])
def test_in_gdal_a_cell_equals_the_point_at_its_centre(which, request, tmp_path):
    atlas = request.getfixturevalue(which)
    for name in ("grid.tif", "grid.nc"):
        atlas.export(tmp_path / name, cell=20, return_periods=PERIODS)
    with rasterio.open(tmp_path / "grid.tif") as tiff:
        bands, transform = tiff.read(), tiff.transform
        assert tiff.crs.to_epsg() == 4326
        assert np.isnan(tiff.nodata)
        assert tiff.descriptions == (
            *(f"{name} {period} years" for name in LEVELS for period in PERIODS),
            "nearest_km",
        )
        assert tiff.units == (*["mm"] * 6, "km")
        assert tiff.tags(4)["return_period"] == "100"
        assert tiff.bounds.right - tiff.bounds.left < 10
        assert_recorded(tiff.tags())
        known = np.isfinite(bands[0])
        lon, lat = tiff.xy(*np.nonzero(known))
    assert 100 < known.sum() < known.size
    assert np.isnan(bands[:, ~known]).all()
    np.testing.assert_allclose(bands[:6, known], at_centres(atlas, lon, lat), rtol=1e-9)
    with rasterio.open(f"netcdf:{tmp_path / 'grid.nc'}:upper") as upper:
        np.testing.assert_array_equal(upper.read(), bands[4:6])
        assert upper.transform.almost_equals(transform, 1e-9)
        assert upper.crs.to_epsg() == 4326


def test_netcdf_follows_cf_and_is_the_python_grid(atlas, tmp_path):
    atlas.export(tmp_path / "grid.nc", cell=20, return_periods=PERIODS)
    grid = xarray.load_dataset(tmp_path / "grid.nc", engine="h5netcdf")
    xarray.testing.assert_identical(grid, atlas.grid(20, return_periods=PERIODS))
    assert_recorded(grid.attrs)
    assert grid.attrs["Conventions"] == "CF-1.8"
    assert grid["crs"].attrs["grid_mapping_name"] == "latitude_longitude"
    assert (grid["lon"].units, grid["lat"].units) == ("degrees_east", "degrees_north")
    for name in LEVELS:
        assert grid[name].dims == ("return_period", "lat", "lon")
        assert (grid[name].units, grid[name].grid_mapping) == ("mm", "crs")
        assert np.isnan(grid[name].encoding["_FillValue"])
    cell = grid.sel(lon=9.5, lat=48.3, method="nearest").drop_vars("crs").to_dataframe()
    point = atlas.at((cell["lon"].iloc[0], cell["lat"].iloc[0]), PERIODS)
    columns = [*LEVELS, "nearest_km", "annual_probability", "duration_min"]
    np.testing.assert_allclose(cell[columns], point[columns], rtol=1e-9)


def test_a_grid_has_a_number_just_where_a_point_has_one(atlas, monkeypatch):
    monkeypatch.setattr(atlas_grid, "_CELLS_AT_ONCE", 50)
    cells = atlas.grid(25, return_periods=10).to_dataframe().reset_index()
    points = atlas.at(cells[["lon", "lat"]], 10)
    np.testing.assert_allclose(cells["return_level"], points["return_level"], rtol=1e-9)
    assert np.diff(cells["lat"].unique()) * 111.195 == pytest.approx(25, rel=1e-4)


def test_the_sea_is_empty_but_for_gauges_unless_a_boundary_takes_the_coasts_place(write):
    # From the Gulf of Mexico to the middle of Florida.
    atlas = atlas_moved_by(-93.4, -20)
    sea, land, gauge = (-84, 27.3), (-82, 27.9), atlas.at().iloc[0][["lon", "lat"]]

    def known(grid):
        level = grid["return_level"].isel(return_period=0)
        found = (level.sel(lon=x, lat=y, method="nearest") for x, y in (sea, land, gauge))
        return [bool(each.notnull()) for each in found]

    by_coast = atlas.grid(10)
    assert known(by_coast) == [False, True, True]
    assert "Give a boundary" in by_coast.attrs["notes"]
    boundary = boundary_file(write, shapely.box(-84.5, 27, -83, 29))
    assert known(atlas.grid(10, boundary)) == [True, False, False]
    flags = atlas.at([sea, land, gauge], 10)["flags"]
    assert flags.str.contains("at sea").tolist() == [True, False, False]
    flags = atlas.at([sea, land], 10, boundary=boundary)["flags"]
    assert "at sea" not in flags[0]
    assert flags.str.contains("outside the boundary").tolist() == [False, True]


def test_a_boundary_cut_at_the_date_line_gives_one_grid(on_the_date_line, write):
    halves = [shapely.box(179, 67, 180, 68), shapely.box(-180, 67, -179, 68)]
    grid = on_the_date_line.grid(10, boundary_file(write, shapely.multipolygons(halves)), 10)
    assert grid["lon"].values[[0, -1]] == pytest.approx([179, 181], abs=0.4)
    inside = grid["return_level"].sel(lon=slice(179, 181), lat=slice(67, 68))
    assert inside.notnull().all()
    assert inside.size == grid["return_level"].count()


@pytest.mark.parametrize("long", [False, True])
def test_tables_of_points_keep_numbers_and_text(atlas, long, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "_MOST_ROWS_IN_MEMORY", 0 if long else 1000)
    points = {name: (8.5 + 0.3 * at, 48.1) for at, name in enumerate(HOSTILE_NAMES)}
    expected = atlas.at(points, PERIODS)
    for ending in (".csv", ".xlsx", ".gpkg"):
        atlas.export(tmp_path / f"points{ending}", points=points, return_periods=PERIODS)
    csv, layer = pd.read_csv(tmp_path / "points.csv"), geopandas.read_file(tmp_path / "points.gpkg")
    sheets = pd.read_excel(tmp_path / "points.xlsx", None, engine="calamine")
    for table in (csv, layer, sheets["atlas"]):
        np.testing.assert_allclose(table[LEVELS], expected[LEVELS], rtol=1e-14)
    assert csv["point"][0] == "'=1+1"
    assert sheets["atlas"]["point"].tolist() == layer["point"].tolist() == list(expected["point"])
    names = openpyxl.load_workbook(tmp_path / "points.xlsx")["atlas"]["A"]
    assert {(cell.data_type, cell.hyperlink) for cell in names} == {("s", None)}
    assert "kriged" in dict(sheets["settings"].to_numpy())["method"]
    assert layer.crs.to_epsg() == 4326
    np.testing.assert_array_equal(layer.geometry.x, expected["lon"])
    assert_recorded(pyogrio.read_info(tmp_path / "points.gpkg")["dataset_metadata"])


def test_a_table_with_a_cell_size_has_the_grids_cells(on_the_date_line, tmp_path, monkeypatch):
    on_the_date_line.export(tmp_path / "cells.csv", cell=30, return_periods=10)
    table, grid = pd.read_csv(tmp_path / "cells.csv"), on_the_date_line.grid(30, return_periods=10)
    cells = grid.to_dataframe(["return_period", "lat", "lon"]).dropna().reset_index()
    np.testing.assert_allclose(table[LEVELS], cells[LEVELS], rtol=1e-9)
    np.testing.assert_allclose(table["lon"] % 360, cells["lon"])
    assert table["lon"].between(-180, 180).all()
    assert table["point"].is_unique
    monkeypatch.setattr(atlas_workbook, "_MOST_ROWS", len(table))
    with pytest.raises(InputError, match=f"{2 * len(table)} rows, and Excel holds"):
        on_the_date_line.export(tmp_path / "cells.xlsx", cell=30, return_periods=PERIODS)


def test_a_picture_shows_the_surface_and_names_points_as_text(atlas, tmp_path):
    atlas.export(tmp_path / "atlas.png", cell=10)
    with Image.open(tmp_path / "atlas.png") as image:
        assert json.loads(image.info["Description"])["cell_km"] == 10
        assert (np.asarray(image.convert("HSV"))[..., 1] > 100).mean() > 0.1
    points = {HOSTILE_NAMES[1]: (9, 48.2), HOSTILE_NAMES[5]: (10, 47.8)}
    atlas.export(tmp_path / "atlas.svg", points=points, cell=10, figure="width", return_periods=20)
    words = " ".join(ElementTree.parse(tmp_path / "atlas.svg").getroot().itertext())
    assert "Atlas: Interval width (mm)" in words
    assert "20-year level" in words
