import json

import geopandas
import pytest

from gfl_core import InputError, Question, read_records
from tests.reading.readers.test_own_tables import zipped

RAIN = "date,007,B\n2001-03-01,1,2\n"
POINTS = geopandas.GeoDataFrame(
    {"station": ["B", "007"], "name": ["Ulm", "Tölz"]},
    geometry=geopandas.points_from_xy([10, 11.5], [48.4, 47.75]),
    crs=4326,
)


def assert_placed(records):
    assert (*records.lon, *records.lat) == pytest.approx((11.5, 10, 47.75, 48.4), abs=1e-6)


@pytest.mark.parametrize("epsg", [4326, 25832])
@pytest.mark.parametrize("ending", ["geojson", "gpkg", "shp"])
def test_points_in_any_crs(write, tmp_path, ending, epsg):
    path = tmp_path / f"sites.{ending}"
    POINTS.to_crs(epsg).to_file(path)
    if ending == "shp":
        path = write(
            "all.zip", zipped({f"map/{p.name}": p.read_bytes() for p in tmp_path.glob("sites.*")})
        )
    records = read_records(write("rain.csv", RAIN), path)
    assert_placed(records)
    assert records.names == ("Tölz", "Ulm")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_geojson_as_windows_saves_it(write, encoding):
    sites = write("sites.geojson", POINTS.to_json(ensure_ascii=False).encode(encoding))
    assert read_records(write("rain.csv", RAIN), sites).names == ("Tölz", "Ulm")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (POINTS.to_json(ensure_ascii=False).encode("cp1252"), "must be UTF-8"),
        ('{"type": "FeatureCollection",\n"features": [,]}', "line 2, column 14: this is not valid"),
    ],
)
def test_damaged_geojson_is_refused_with_its_cause(write, content, cause):
    with pytest.raises(InputError, match=cause):
        read_records(write("rain.csv", RAIN), write("sites.geojson", content))


def test_projected_coordinates_ask_for_their_code(write):
    table = POINTS.to_crs(25832).get_coordinates().assign(id=POINTS["station"])
    files = write("rain.csv", RAIN), write("sites.csv", table.to_csv(index=False))
    with pytest.raises(Question, match="--epsg"):
        read_records(*files)
    assert_placed(read_records(*files, epsg=25832))


@pytest.mark.parametrize(
    "table",
    [
        "id;lon;lat\n007;11°30'E;47°45′00″N\nB;10:00:00;N 48 24\n",
        "id,lon_deg,lon_min,lat_deg,lat_min\n007,11,30,47,45\nB,10,0,48,24\n",
        "Gauges\n\nID;Longitude;Latitude;Opened\n007;11,500;47,750;1950-01-01\nb;10;48,4;1960-01-01\n",
    ],
)
def test_spellings_of_coordinates(write, table):
    assert_placed(read_records([write("rain.csv", RAIN), write("sites.csv", table)]))


@pytest.mark.parametrize(
    "table", ["id,Lat (°N),Lon (°W)\n007,40.5,105.6\n", "id,lat,NS,lon,EW\n007,40.5,N,105.6,W\n"]
)
def test_west_in_a_title_or_a_column(write, table):
    records = read_records(write("rain.csv", RAIN), write("sites.csv", table))
    assert (records.lon[0], records.lat[0]) == (-105.6, 40.5)


def test_coordinates_inside_the_observations(write):
    table = "station,lat,lon,date,value\n007,47.75,11.5,2001-03-01,1\nB,48.4,10,2001-03-01,2\n"
    assert_placed(read_records(write("rain.csv", table)))


def test_swapped_coordinates_are_pointed_out_and_can_be_put_right(write):
    rain = write("rain.csv", RAIN)
    florida = write("a.csv", "id,lon,lat\n007,28,-82\nB,27,-81\n")
    assert [note.code for note in read_records(rain, florida).notes] == ["swapped"]
    assert read_records(rain, florida, swap_coordinates=True).notes == ()
    with pytest.raises(Question, match="--swap-coordinates"):
        read_records(rain, write("b.csv", "id,lon,lat\n007,35,139\nB,36,140\n"))


def test_one_swapped_station_among_many(write):
    rain = write("rain.csv", "date,A,B,C,D,E\n2001-03-01,1,1,1,1,1\n")
    sites = write("a.csv", "id,lon,lat\nA,8,48\nB,9,49\nC,10,48\nD,9,47\nE,48.5,9.5\n")
    assert "swapped for 'E'" in read_records(rain, sites).notes[0].text


def test_a_map_file_never_makes_another_file_be_read(write):
    rain, other = write("rain.csv", RAIN), write("other.geojson", POINTS.to_json())
    layer = f'<OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    redirect = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"
    linked = {
        **json.loads(POINTS.to_json()),
        "crs": {"type": "link", "properties": {"href": str(other)}},
    }
    for path in (
        write("a.gpkg", redirect),
        write("b.zip", zipped({"a.shp": redirect, "a.shx": "", "a.dbf": ""})),
        write("c.geojson", json.dumps(linked)),
    ):
        with pytest.raises(InputError):
            read_records(rain, path)
