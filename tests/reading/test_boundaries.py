import json

import pytest
import shapely

from gfl_core import InputError, Question, read_records
from gfl_core.reading.boundaries import read_boundary
from gfl_core.reading.options import ReadOptions
from tests.map_files import write_areas, write_field
from tests.reading.readers.test_own_tables import zipped
from tests.reading.readers.test_stations import POINTS, RAIN, assert_placed

RING = shapely.box(8, 47, 10, 49).difference(shapely.box(8.8, 47.8, 9.2, 48.2))
ISLAND = shapely.box(11, 47, 12, 48)


def assert_is_ring_and_island(boundary):
    inside = boundary.contains([8.5, 9, 10.5, 11.5, 368.5, -351.5], 47.9)
    assert inside.tolist() == [True, False, False, True, True, True]


def zipped_shapefile(write, tmp_path, without=""):
    parts = [part for part in tmp_path.glob("area.*") if part.suffix != without]
    return write("all.zip", zipped({part.name: part.read_bytes() for part in parts}))


@pytest.mark.parametrize("crs", [4326, 25832])
@pytest.mark.parametrize("ending", ["geojson", "gpkg", "shp"])
def test_polygons_in_any_crs(write, tmp_path, ending, crs):
    path = write_areas(tmp_path / f"area.{ending}", RING, ISLAND, crs=crs)
    path = zipped_shapefile(write, tmp_path) if ending == "shp" else path
    assert_is_ring_and_island(read_boundary(path))


def test_projected_polygons_without_their_crs_ask_for_it(write, tmp_path):
    write_areas(tmp_path / "area.shp", RING, ISLAND, crs=25832)
    path = zipped_shapefile(write, tmp_path, without=".prj")
    with pytest.raises(Question, match="--epsg"):
        read_boundary(path)
    assert_is_ring_and_island(read_boundary(path, ReadOptions(epsg=25832)))


def test_a_bare_geometry_that_crosses_itself_and_has_an_outlet(write):
    bow_tie = shapely.Polygon([(0, 0, 5), (2, 2, 5), (2, 0, 5), (0, 2, 5)])
    shapes = shapely.GeometryCollection([shapely.Point(3, 3), shapely.MultiPolygon([bow_tie])])
    boundary = read_boundary(write("a.json", json.dumps(shapes.__geo_interface__)))
    assert boundary.contains([0.2, 1.8, 1, 3], [1, 1, 0.2, 3]).tolist() == [
        True,
        True,
        False,
        False,
    ]


@pytest.mark.parametrize(
    ("shapes", "crs"),
    [
        ([shapely.box(177, -19, 180, -16), shapely.box(-180, -19, -178, -16)], 4326),
        ([shapely.box(177, -19, 182, -16)], 4326),
        ([shapely.Polygon([(177, -19), (-178, -19), (-178, -16), (177, -16)])], 4326),
        ([shapely.box(177, -19, 182, -16)], 3460),
    ],
)
def test_across_the_date_line(tmp_path, shapes, crs):
    boundary = read_boundary(write_areas(tmp_path / "a.gpkg", *shapes, crs=crs))
    assert boundary.contains([178, 180, -180, -179, 181], -17).all()
    assert not boundary.contains([176, -177, 0, float("nan")], -17).any()


def test_a_belt_round_the_world_stays_one(tmp_path):
    belt = read_boundary(write_areas(tmp_path / "a.geojson", shapely.box(-180, -20, 180, 20)))
    assert belt.contains([0, 179, -179, 0], [0, 0, 0, 30]).tolist() == [True, True, True, False]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (POINTS.to_json(), "holds no polygons"),
        ('{"type": "FeatureCollection", "features": []}', "holds no polygons"),
        ('{"type": "Topology"}', "this GeoJSON cannot be read"),
        (shapely.to_geojson(shapely.box(35, 139, 36, 140)), "impossible coordinates: lon 36, lat"),
        (shapely.to_geojson(shapely.Polygon([(0, 0), (1, 1), (2, 2)])), "have no area"),
        ('{"type": "Polygon", "coordinates": [[[0, 0], [1, null], [1, 1]]]}', "not all numbers"),
        ("lon,lat\n8,47\n", "not GeoJSON, a GeoPackage or a zipped shapefile"),
    ],
)
def test_what_is_no_boundary_is_refused_with_its_cause(write, content, cause):
    with pytest.raises(InputError, match=cause):
        read_boundary(write("a.geojson", content))


def test_a_geopackage_gives_each_reader_its_layer(write, tmp_path):
    path = write_areas(tmp_path / "both.gpkg", RING, ISLAND, layer="catchment")
    POINTS.to_file(path, layer="gauges")
    assert_is_ring_and_island(read_boundary(path))
    assert_placed(read_records([write("rain.csv", RAIN), path]))
    write_areas(path, ISLAND, layer="lakes")
    with pytest.raises(InputError, match="one named boundary; it has catchment, lakes"):
        read_boundary(path)


def test_a_fit_never_takes_files_for_the_atlas_unseen(write, tmp_path):
    rain, raster = write("rain.csv", RAIN), write_field(tmp_path / "dem.tif")
    area = write_areas(tmp_path / "area.geojson", RING)
    for path, flag in ((raster, "--covariate"), (area, "--boundary")):
        with pytest.raises(InputError, match=f"{path.name}: .* tailfuse atlas {flag}"):
            read_records([rain, path])
    with pytest.raises(InputError, match="Stations must be points"):
        read_records(rain, area)
    packed = write("all.zip", zipped({"rain.csv": RAIN, "dem.tif": raster.read_bytes()}))
    assert "all.zip/dem.tif: passed over" in read_records(packed).notes[0].text
