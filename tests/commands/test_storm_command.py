"""`tailfuse storm`, and the durations of `tailfuse atlas`."""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray
from swmm.toolkit import solver

from gfl_core import Settings, analyse, read_records
from gfl_core.cli import main
from tests.networks import network, save, save_hourly

FIT = ["--unit", "mm", "--events-per-year", "4", "--cutoff", "0.3", "--lambda", "0.1"]
HERE = (8.3, 48.1)
SWMM_MODEL = """[OPTIONS]
FLOW_UNITS {flow}
START_DATE 01/01/2000
END_DATE 01/03/2000
WET_STEP 0:01:00
[RAINGAGES]
{gauge}
[SUBCATCHMENTS]
Roof G1 Out 1 100 100 1 0
[SUBAREAS]
Roof 0.01 0.1 0 0 100 OUTLET
[INFILTRATION]
Roof 3 0.5 4 7 0
[OUTFALLS]
Out 0 FREE
"""


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return save_hourly(tmp_path_factory.mktemp("hours"))


@pytest.fixture(scope="module")
def twin(files):
    settings = Settings(events_per_year=4, cutoff=0.3, penalty=0.1, ratios="10min/1h=0.5")
    return analyse(read_records(*files, unit="mm"), settings).atlas()


@pytest.fixture
def tailfuse(capsys, tmp_path, monkeypatch, files):
    monkeypatch.chdir(tmp_path)

    def tailfuse(command, options):
        place = ["--at", "8.3,48.1"] * ("--cell" not in options and "--date" not in options)
        status = main([command, *map(str, files), *FIT, *place, *options.split()])
        out, said = capsys.readouterr()
        return status, pd.read_csv(io.StringIO(out)) if out else None, said

    return tailfuse


@pytest.mark.parametrize(
    ("choice", "peak"), [({}, 18), ({"peak": 0.25}, 9), ({"pattern": "euler"}, 11)]
)
def test_the_total_and_the_nested_windows_give_back_the_curve(twin, choice, peak):
    blocks = twin.storm(HERE, 100, "6h", "10min", **choice).table["depth"]
    spans = [f"{10 * count}min" for count in range(1, 37)]
    curve = twin.at(HERE, 100, durations=spans)["return_level"]
    assert blocks.argmax() == peak
    assert blocks.sum() == pytest.approx(curve.iloc[-1])
    for count, depth in enumerate(curve, 1):
        windows = blocks.rolling(count).sum()
        assert np.isclose(windows[peak : peak + count], depth).any()
        assert windows.max() < 1.005 * depth


@pytest.mark.parametrize(("unit", "flow"), [("mm", "CMS"), ("in", "CFS")])
def test_swmm_reads_the_same_depth(tailfuse, twin, unit, flow):
    options = "--ratios 10min/1h=0.5 --duration 24h --step 10min --return-period 100"
    status, _, said = tailfuse("storm", f"{options} --out-unit {unit} --out storm.dat")
    assert status == 0
    assert "no reduction for the area" in said
    assert "your own ratios" in said
    gauge = re.search(r"G1 VOLUME .*", said)[0]
    Path("model.inp").write_text(SWMM_MODEL.format(flow=flow, gauge=gauge))
    solver.swmm_run("model.inp", "model.rpt", "model.out")
    reported = re.search(r"Total Precipitation \.+ +\S+ +(\S+)", Path("model.rpt").read_text())
    depth = twin.at(HERE, 100, durations="24h", unit=unit)["return_level"][0]
    assert float(reported[1]) == pytest.approx(depth, abs=0.001)


def test_the_command_and_python_write_the_same(tailfuse, twin):
    storm = twin.storm(HERE, 10, "12h", "1h", pattern="euler")
    options = "--duration 12h --return-period 10 --pattern euler"
    pd.testing.assert_frame_equal(tailfuse("storm", options)[1], storm.table)
    tailfuse("storm", f"{options} --out hms.txt")
    table = pd.read_csv("hms.txt", sep="\t", index_col="Duration")["Depth (MM)"]
    assert table.index.tolist() == ["1 Hour", "2 Hours", "3 Hours", "6 Hours", "12 Hours"]
    curve = twin.at(HERE, 10, durations="1h,2h,3h,6h,12h")
    np.testing.assert_allclose(table, curve["return_level"], atol=5e-4)
    status, found, said = tailfuse("atlas", "--return-periods 10 --durations 12h,1h,2h,3h,6h")
    assert status == 0
    assert "1h × 1.14, 2h × 1.07, 3h × 1.04 at gauges read every 1h" in said
    pd.testing.assert_frame_equal(found.drop(columns="flags"), curve.drop(columns="flags"))
    rare = tailfuse("atlas", "--how-rare 60 --durations 6h")[1]
    assert rare["return_period"][0] == twin.how_rare(60, HERE, durations="6h")["return_period"][0]
    dated = tailfuse("atlas", "--date 2003-06-01")[1]
    np.testing.assert_allclose(dated["depth"], twin.how_rare(date="2003-06-01")["depth"])


def test_a_grid_holds_each_duration(tailfuse, twin):
    options = "--cell 40 --return-periods 10,100 --durations 1h,2d --out grid"
    assert tailfuse("atlas", f"{options}.nc")[0] == tailfuse("atlas", f"{options}.tif")[0] == 0
    with xarray.open_dataset("grid.nc") as grid, rasterio.open("grid.tif") as raster:
        cell = grid.sel(lon=HERE[0], lat=HERE[1], method="nearest")
        place = float(cell["lon"]), float(cell["lat"])
        expected = twin.at(place, [10, 100], durations="1h,2d")["upper"]
        assert grid["duration_min"].values.tolist() == [60, 2880]
        np.testing.assert_allclose(cell["upper"].values.ravel(), expected)
        band = raster.descriptions.index("upper 10 years 2d")
        assert next(raster.sample([place]))[band] == pytest.approx(expected[2])


@pytest.mark.parametrize(
    ("command", "options", "cause"),
    [
        ("storm", "--duration 6h --step 30min", "no duration under 1h"),
        ("storm", "--duration 5h --step 2h", "not a whole number of steps"),
        ("storm", "--duration 1d --step 1h", "write 24h"),
        ("storm", "--pattern euler --peak 0.3", "Give no position"),
        ("storm", "--peak 40", "from 0 to 1"),
        ("storm", "--out storm.xlsx", ".dat"),
        ("atlas", "--durations 300h", "longest duration that these data give is 240h"),
        ("atlas", "--durations 1h,soon", "'soon' is not understood"),
        ("atlas", "--how-rare 40 --return-period 10", "Leave out --return-period"),
        ("atlas", "--cell 40 --durations 1d,24h --out grid.nc", "not both"),
    ],
)
def test_refusals_name_the_cause(tailfuse, command, options, cause):
    status, table, said = tailfuse(command, options)
    assert (status, table) == (2, None)
    assert cause in said
    assert not list(Path().glob("*.*"))


def test_the_summary_is_of_what_was_asked_and_a_storm_warns_of_an_unknown_unit(
    tailfuse, files, capsys
):
    said = tailfuse("atlas", "--return-periods 10,100 --durations 1h,6h")[2]
    assert re.match(r"The atlas pools 6 gauges; its 100-year levels there .* mm in 6h", said)
    assert main(["storm", *map(str, files), *FIT[2:], "--gauge", "G1"]) == 0
    assert "state no unit, and are taken as mm" in capsys.readouterr().err


def test_a_days_storm_at_a_single_daily_gauge_names_its_factors(tmp_path, capsys):
    observations = save(network(0, stations=1), tmp_path)[0]
    assert main(["atlas", str(observations), "--unit", "mm", "--date", "2003-06-01"]) == 0
    table, said = capsys.readouterr()
    assert pd.read_csv(io.StringIO(table))["duration"].tolist()[:2] == ["24h", "48h"]
    assert "24h × 1.14, 48h × 1.07" in said
