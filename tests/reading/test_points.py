import pandas as pd
import pytest

from gfl_core import InputError, Question
from gfl_core.reading.options import ReadOptions
from gfl_core.reading.points import read_points
from tests.reading.readers.test_stations import POINTS


def assert_points(places, *ids):
    assert places.ids == ids
    assert (*places.lon, *places.lat) == pytest.approx((10, 11.5, 48.4, 47.75), abs=1e-6)


@pytest.mark.parametrize(
    ("table", "ids"),
    [
        ("point,name,lon,lat\nA,Dam,10,48.4\n007,Weir,11.5,47.75\n", ("A", "007")),
        ("Site;Latitude;Longitude\nDam;48,4;10\nWeir;47°45′N;11°30′E\n", ("Dam", "Weir")),
        ("Our sites\n\nname\tlon\tlat\nDam\t10\t48.4\nWeir\t11.5\t47.75\n", ("Dam", "Weir")),
        ("name,lon,lat\nA,10,48.4\nMax,11.5,47.75\nSource: our survey\n", ("A", "Max")),
        ("lat,lon\n48.4,10\n\n47.75,11.5\n", ("1", "2")),
        ("name,x,y,built\nA,10,48.4,2001-01-05\nA,10,48.4,\nB,11.5,47.75,\n", ("A", "B")),
    ],
)
def test_a_table_of_points(write, table, ids):
    assert_points(read_points(write("points.csv", table)), *ids)


def test_points_in_a_map_file_and_in_a_workbook_with_remarks(tmp_path):
    POINTS.to_crs(25832).to_file(tmp_path / "a.gpkg")
    assert_points(read_points(tmp_path / "a.gpkg"), "B", "007")
    POINTS.geometry.to_file(tmp_path / "b.geojson")
    assert_points(read_points(tmp_path / "b.geojson"), "1", "2")
    with pd.ExcelWriter(tmp_path / "c.xlsx") as book:
        pd.DataFrame({"Remarks": ["Surveyed in May"]}).to_excel(book, sheet_name="About")
        POINTS.get_coordinates().assign(site=["Dam", "Weir"]).to_excel(book, index=False)
    assert_points(read_points(tmp_path / "c.xlsx"), "Dam", "Weir")


def test_projected_points_ask_for_their_code(write):
    path = write("a.csv", POINTS.to_crs(25832).get_coordinates().to_csv(index=False))
    with pytest.raises(Question, match="--epsg"):
        read_points(path)
    assert_points(read_points(path, ReadOptions(epsg=25832)), "1", "2")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("name,height\nA,5\n", "needs the columns lon and lat; this has 'name', 'height'"),
        ("10,48.4\n11.5,47.75\n", "needs the columns lon and lat"),
        ("name,lon,lat\nA,10,48\nA,11,48\n", "row 3: point 'A' is listed at two places"),
        ("name,lon,lat\nA,10,48\nB,,\n", "row 3: point 'B' has no coordinates"),
        ("name,lon,lat\nA,,\nB,10,48\n", "'A'.* has no coordinates"),
        ("name,lon,lat\nA,10,48\n,11,48\n", "row 3: the point id is empty"),
        ("name,lon,lat\nA,10,48\nB,11,98\n", "row 3: point 'B' has impossible coordinates"),
        ("name,lon,lat\n", "no rows"),
        ('{"type": "FeatureCollection", "features": []}', "lists no points"),
        ('{"type": "LineString", "coordinates": [[0, 0], [1, 1]]}', "holds lines or areas"),
    ],
)
def test_what_is_no_list_of_points_is_refused_with_its_cause(write, content, cause):
    with pytest.raises(InputError, match=cause):
        read_points(write("points.csv", content))
