import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
import rasterio

from gfl_core import InputError
from gfl_core.reading import rasters
from gfl_core.reading.rasters import read_raster
from gfl_core.records.raster import Raster
from tests.map_files import from_bounds, slope, write_field, write_geotiff
from tests.networks import network
from tests.reading.readers.test_own_tables import zipped

GAUGES = network(0, days=10)
ON_THE_DATE_LINE = replace(GAUGES, lon=(GAUGES.lon + 350.2) % 360 - 180, lat=GAUGES.lat - 65)
AROUND = from_bounds(6, 46, 13, 50, 14, 8)
FLAT = np.full((8, 14), 500, np.int16)


def at_gauges(path, gauges=GAUGES):
    return read_raster(path, gauges).sample(gauges.lon, gauges.lat)


def test_a_raster_is_bilinear_between_known_cells_and_unknown_elsewhere():
    raster = Raster("r", np.array([[0, 10, np.nan], [20, 30, 40]]), 179, 2, 1, 1)
    lon = [179.5, 180, -179.5, -179.01, -178.9, 179.1, 178.9, 179.5, np.nan, np.inf]
    lat = [1.5, 1, 0.5, 1.5, 1.5, 1.9, 1, 2.1, 1, 1]
    np.testing.assert_allclose(raster.sample(lon, lat), [0, 15, 30, 10, np.nan, 0, *[np.nan] * 4])
    assert raster.sample([[179.5], [-179.5]], [0.5, 1.5]).tolist() == [[20, 0], [30, 10]]


@pytest.mark.parametrize(
    ("gauges", "crs", "box"),
    [
        (GAUGES, 4326, (6, 46, 13, 50)),
        (GAUGES, 4326, (6, 50, 13, 46)),
        (GAUGES, 25832, (3e5, 5.2e6, 8e5, 5.5e6)),
        (GAUGES, 3035, (4.1e6, 2.6e6, 4.6e6, 2.9e6)),
        (ON_THE_DATE_LINE, 4326, (176, -19, 184, -15)),
        (ON_THE_DATE_LINE, 4326, (-184, -19, -176, -15)),
        (ON_THE_DATE_LINE, 3460, (1.8e6, 3.8e6, 2.5e6, 4.2e6)),
    ],
)
def test_any_crs_gives_the_values_at_the_gauges(tmp_path, gauges, crs, box):
    found = at_gauges(write_field(tmp_path / "r.tif", box=box, crs=crs), gauges)
    np.testing.assert_allclose(found, slope(gauges.lon, gauges.lat), atol=1.5)


@pytest.mark.parametrize(
    ("crs", "box"),
    [
        (4326, (-180, -90, 180, 90)),
        (4326, (0, -90, 360, 90)),
        (3857, (-20037508.34, -8e6, 20037508.34, 8e6)),
    ],
)
@pytest.mark.parametrize("gauges", [ON_THE_DATE_LINE, replace(GAUGES, lon=GAUGES.lon - 9.7)])
def test_a_map_of_the_world_is_cut_and_has_no_seam(tmp_path, crs, box, gauges):
    def waves(lon, lat):
        return 1000 * np.sin(np.radians(lon)) + lat

    raster = read_raster(write_field(tmp_path / "r.tif", waves, box, crs, (720, 360)), gauges)
    found = raster.sample(gauges.lon, gauges.lat)
    np.testing.assert_allclose(found, waves(gauges.lon, gauges.lat), atol=1.5)
    # 280 km and 400 km north of the gauges.
    near, far = raster.sample(gauges.lon[0], gauges.lat.max() + np.array([2.5, 3.6]))
    assert (np.isnan(near), np.isnan(far)) == (False, True)
    assert raster.values.size < 600


@pytest.mark.parametrize(("hole", "stated"), [(-5, -5), (-9999, None), (32767, None)])
def test_scale_offset_and_no_data(tmp_path, monkeypatch, hole, stated):
    values = FLAT.copy()
    values[:, :6] = values[3, 9] = hole
    path = write_geotiff(tmp_path / "r.tif", values, AROUND, nodata=stated)
    with rasterio.open(path, "r+") as file:
        file.scales, file.offsets = [0.1], [7]
    monkeypatch.setattr(rasters, "MOST_CELLS", 30)
    raster = read_raster(path, GAUGES)
    found = raster.sample(GAUGES.lon, GAUGES.lat)
    np.testing.assert_allclose(found, np.where(GAUGES.lon < 9, np.nan, 57))
    assert "known at 17 of 24 gauges" in raster.how
    assert (f"{hole} is taken for no data" in raster.how) == (stated is None)


def test_a_large_raster_is_averaged_without_being_loaded(tmp_path, monkeypatch):
    stripes = np.tile(np.int16([0, 100]), (2000, 1500))
    path = write_geotiff(
        tmp_path / "r.tif", stripes, from_bounds(7, 47, 13, 49, 3000, 2000), nodata=-1
    )
    monkeypatch.setattr(rasters, "MOST_CELLS", 15_000)
    at_gauges(write_field(tmp_path / "imports.tif"))
    tracemalloc.start()
    raster = read_raster(path, GAUGES)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < stripes.nbytes / 4
    np.testing.assert_allclose(raster.values, np.full((100, 150), 50), atol=1e-3)
    assert "coarsened by averaging 20 × 20" in raster.how


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize(
    ("values", "transform", "more", "cause"),
    [
        (FLAT, AROUND, {"crs": None}, "does not state its coordinate system"),
        (FLAT, rasterio.Affine.identity(), {}, "does not state its coordinate system and position"),
        ([FLAT] * 3, AROUND, {}, "it has 3 bands"),
        (FLAT.astype(np.complex64), AROUND, {}, "complex numbers"),
        (FLAT, from_bounds(46, 6, 50, 13, 14, 8), {}, "spans lon 46 to 50.*gauges lon 8 to 11.45"),
        (FLAT, AROUND, {"nodata": 500}, "no value at any gauge"),
        (FLAT, from_bounds(3e5, 5.2e6, 8e5, 5.5e6, 14, 8), {}, "no value at any gauge"),
    ],
)
def test_what_is_no_covariate_is_refused_with_its_cause(tmp_path, values, transform, more, cause):
    with pytest.raises(InputError, match=cause):
        at_gauges(write_geotiff(tmp_path / "r.tif", values, transform, **more))


def test_a_raster_may_be_zipped_but_not_cut_off(tmp_path, write):
    whole = write_field(tmp_path / "r.tif", compress="deflate").read_bytes()
    packed = write("r.zip", zipped({"dem/r.tif": whole, "read me.txt": "Heights"}))
    np.testing.assert_array_equal(at_gauges(packed), at_gauges(tmp_path / "r.tif"))
    for end in (4, 100, len(whole) // 2):
        with pytest.raises(InputError, match="cut.tif: this GeoTIFF is damaged or cut off"):
            at_gauges(write("cut.tif", whole[:end]))


def test_a_raster_never_makes_another_file_be_read(tmp_path, write):
    other = write_field(tmp_path / "other.tif")
    band = f"<SimpleSource><SourceFilename>{other}</SourceFilename></SimpleSource>"
    redirect = f'<VRTDataset rasterXSize="9" rasterYSize="9"><VRTRasterBand>{band}</VRTRasterBand>'
    with pytest.raises(InputError, match="not a GeoTIFF"):
        at_gauges(write("vrt.tif", f"{redirect}</VRTDataset>"))

    path = write_geotiff(tmp_path / "r.tif", FLAT, AROUND)
    with rasterio.open(path, "r+") as file, rasterio.Env(GDAL_TIFF_INTERNAL_MASK=False):
        file.write_mask(False)
    scaled = '<PAMRasterBand band="1"><Scale>2</Scale></PAMRasterBand>'
    write("r.tif.aux.xml", f"<PAMDataset>{scaled}</PAMDataset>")
    assert (tmp_path / "r.tif.msk").exists()
    np.testing.assert_allclose(at_gauges(path), 500)

    with rasterio.open(path, "r+") as file:
        file.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=str(other))
    with pytest.raises(InputError, match="links to other files"):
        at_gauges(path)
