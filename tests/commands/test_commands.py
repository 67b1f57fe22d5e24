import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from gfl_core import Settings, analyse, read_records
from gfl_core.cli import main
from gfl_core.simulation.study import STUDY_DESIGNS
from tests.networks import network, save

COLUMNS = (
    "station name lon lat status years threshold exceedances events_per_year group group_size "
    "shape scale return_level lower upper single_shape single_scale single_return_level "
    "single_lower single_upper"
)


def read_exactly(text):
    """The parser of pandas 3.0 can miss the last digit."""
    return pd.read_csv(io.StringIO(text), converters={"upper": float})


@pytest.fixture
def fit(capsys):
    def fit(*arguments):
        status = main(["fit", *map(str, arguments)])
        return status, *capsys.readouterr()

    return fit


def test_the_command_prints_the_python_result_in_full(fit, tmp_path):
    records = network(0)
    observations, stations = save(records, tmp_path)
    options = "--exceedances 70 --months 11-8 --decluster 2 --cutoff 0.4 --lambda 0.1"
    options += " --confidence 0.9 --return-period 100"
    status, out, err = fit(observations, "--stations", stations, *options.split())
    table = read_exactly(out)
    settings = Settings(
        exceedances=70,
        months=(11, 12, *range(1, 9)),
        decluster=2,
        cutoff=0.4,
        penalty=0.1,
        confidence=0.9,
        return_period=100,
    )
    expected = analyse(records, settings)
    assert status == 0
    assert list(table.columns[:21]) == COLUMNS.split()
    np.testing.assert_array_equal(table["upper"], expected.to_frame()["upper"])
    assert f"{expected.link_count} links" in err


def test_a_name_stays_text_in_a_spreadsheet_and_a_number_a_number(fit, tmp_path):
    records = replace(network(0, stations=3), names=("=1+1", "-5", "@x"), lon=np.full(3, -8.5))
    observations, stations = save(records, tmp_path)
    assert fit(observations, "--stations", stations, "--out", tmp_path / "o.csv")[:2] == (0, "")
    table = pd.read_csv(tmp_path / "o.csv", dtype=str)
    assert table["name"].tolist() == ["'=1+1", "-5", "'@x"]
    assert table["lon"][0] == "-8.5"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--threshold 1e6", "No value is above the threshold"),
        ("--min-exceedances 999", "No station can be fitted"),
        ("--months 13", "not understood"),
        ("--out observations.csv", "one of the input files"),
        ("--out result.txt", "End the name with .csv"),
        ("--out absent/result.csv", "cannot be written"),
    ],
)
def test_bad_input_exits_2_with_a_sentence(fit, tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    observations, _ = save(network(0, stations=2), tmp_path)
    before = observations.read_bytes()
    status, out, err = fit(observations, *options.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert observations.read_bytes() == before


@pytest.mark.parametrize(
    ("name", "options", "links", "groups", "bic"),
    [
        ("germany_south", "--quantile 0.98 --cutoff 0.513 --lambda 0.1", 703, 33, "190450.17"),
        ("florida", "--quantile 0.985 --cutoff 0.263 --lambda 0.08", 278, 34, "310342.53"),
        ("colorado", "--quantile 0.97 --cutoff 0.373 --lambda 0.1", 116, 24, "73236.90"),
    ],
)
def test_reference_results(fit, reference_data, name, options, links, groups, bic):
    folder = reference_data / name
    options += " --min-exceedances 30 --decluster 0 --graph chi --weights scad --interval paper"
    files = folder / "observations.csv.gz", "--stations", folder / "stations.csv"
    _, out, err = fit(*files, *options.split(), "--return-period", 50)
    found = pd.read_csv(io.StringIO(out), index_col="station").dropna(subset="shape")
    expected = pd.read_csv(folder / "reference.csv", index_col="station")
    assert list(found.index) == list(expected.index)
    assert f": {links} links" in err
    assert f": {groups} groups. BIC {bic}" in err
    for column in expected:
        exact = column in ("threshold", "exceedances", "group_size")
        rtol, atol = (0, 0) if exact else (0, 1e-4) if "shape" in column else (1e-3, 0)
        np.testing.assert_allclose(found[column], expected[column], rtol, atol, err_msg=column)


def test_the_textbook_series(fit, reference_data):
    observations = reference_data / "coles_rain/observations.csv.gz"
    out = fit(observations, "--threshold", 30, "--return-period", 100)[1]
    row = pd.read_csv(io.StringIO(out)).iloc[0]
    assert row["exceedances"] == 152
    assert row["shape"] == pytest.approx(0.1845, abs=1e-4)
    assert (row["scale"], row["return_level"]) == pytest.approx((7.440, 106.3), rel=1e-3)


def test_the_textbook_profile_interval_is_widened_a_little_by_the_rate(fit, reference_data):
    observations = reference_data / "coles_rain/observations.csv.gz"
    out = fit(observations, "--threshold", 30, "--return-period", 100)[1]
    row = pd.read_csv(io.StringIO(out)).iloc[0]
    assert 0.98 * 80.9 < row["lower"] < 80.9
    assert 185.0 < row["upper"] < 1.02 * 185.0


def test_the_wild_german_level_is_flagged_by_the_papers_graph_and_tamed_by_default(
    fit, reference_data
):
    observations = reference_data / "germany_south/observations.csv.gz"
    paper, default = (
        pd.read_csv(io.StringIO(fit(observations, *options)[1]), index_col="station").loc["DE079"]
        for options in (
            ["--quantile", 0.98, "--graph", "chi", "--cutoff", 0.513, "--lambda", 0.1],
            [],
        )
    )
    assert paper["return_level"] > 590
    assert "short lone record" in paper["flags"]
    assert 0 < default["lower"] < default["return_level"] < 200


@pytest.mark.parametrize(("table", "rows"), [("methods", 4), ("stations", 24)])
def test_validate_writes_a_table_and_a_verdict(tmp_path, capsys, table, rows):
    observations, _ = save(network(0), tmp_path)
    assert main(["validate", str(observations), "--table", table, "--halvings", "3"]) == 0
    out, err = capsys.readouterr()
    assert len(pd.read_csv(io.StringIO(out))) == rows
    assert err.startswith("Grouping ")


@pytest.mark.parametrize(
    ("options", "settings"),
    [
        (
            "--graph nearest --neighbours 2 --weights mcp --a 4",
            {"graph": "nearest", "neighbours": 2, "weights": "mcp", "a": 4},
        ),
        (
            "--graph distance --distance 40 --reweight",
            {"graph": "distance", "distance": 40, "reweight": True},
        ),
        (
            "--graph homogeneity --links 9 --solver admm",
            {"graph": "homogeneity", "links": 9, "solver": "admm"},
        ),
        ("--chi-level 0.95 --events-per-year 4", {"chi_level": 0.95, "events_per_year": 4}),
        ("--threshold auto", {}),
    ],
)
def test_options_reach_the_settings(fit, tmp_path, options, settings):
    observations, stations = save(network(0), tmp_path)
    out = fit(observations, "--stations", stations, *options.split())[1]
    expected = analyse(network(0), Settings(**settings)).to_frame()
    np.testing.assert_array_equal(read_exactly(out)["upper"], expected["upper"])


@pytest.mark.slow
def test_study_writes_every_design_station_by_station(capsys):
    assert main(["study", "--replications", "2", "--workers", "1"]) == 0
    out, err = capsys.readouterr()
    table = pd.read_csv(io.StringIO(out))
    assert table.groupby("design").size().to_dict() == dict.fromkeys(STUDY_DESIGNS, 1100)
    assert table.notna().all().all()
    assert table["true_shape"][[0, 599, 600, 699, 1099]].tolist() == pytest.approx(
        [0.3, 0.05, 0, 0, -0.2]
    )
    large = table[table["design"] == "large"]
    assert np.abs(large["single_median"] - large["true_shape"]).mean() < 0.06
    assert "mixed: 2 of 2" in err


@pytest.mark.parametrize("name", ["germany_south", "florida", "colorado", "danube", "france_flow"])
def test_admm_on_real_networks(reference_data, name):
    records = read_records(reference_data / name / "observations.csv.gz")
    for settings in (Settings(), Settings(quantile=0.98, graph="chi", penalty=0.1)):
        exact, admm = (
            analyse(records, replace(settings, solver=s)).to_frame() for s in ("cuts", "admm")
        )
        assert admm["group"].equals(exact["group"])
        np.testing.assert_allclose(admm["shape"], exact["shape"], atol=1e-5)


def test_the_danube_with_its_river_links(fit, reference_data):
    folder = reference_data / "danube"
    options = "--edges", folder / "edges.csv", "--decluster", 7, "--lambda", 100
    status, _, err = fit(folder / "observations.csv.gz", *options)
    assert status == 0
    assert "Edge list: 30 links. Lambda 100: 1 group." in err
