"""The routes at another duration than the fitted one."""

import io
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import app
from callbacks.stations_view import fill_table
from callbacks.visitors import HOSTED
from gfl_core import Settings, analyse, read_project, read_records
from gfl_core.exports.report.subject import subject_of
from gfl_core.fitting import pipeline
from gfl_core.support.messages import rounded
from gfl_core.workspace.atlas_orders import atlas_handout_of
from gfl_core.workspace.documents import Project, State
from gfl_core.workspace.home import Home
from gfl_core.workspace.importing import project_maker
from gfl_core.workspace.project_file import read_project_file
from gfl_core.workspace.projects import load_project, project_ids
from gfl_core.workspace.reporting import ReportRequest, report_handout
from gfl_core.workspace.store import dataset_of
from layouts.comparison_view import Side, comparison
from layouts.duration_controls import duration_offers
from layouts.stations_view import DESIGN
from tests.callbacks.test_places import post, words
from tests.networks import maxima_network, save_hourly, with_durations

SETTINGS = {"events_per_year": 4, "cutoff": 0.3, "penalty": 0.1}
HERE = {"lon": 8.3, "lat": 48.1}
# Never write it anew: it stands for what users have saved.
VERSION_4 = Path(__file__).parents[1] / "data" / "version4.tailfuse"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return save_hourly(tmp_path_factory.mktemp("hours"))


@pytest.fixture(scope="module")
def twin(files):
    return analyse(read_records(*files, unit="mm"), Settings(**SETTINGS)).atlas()


@pytest.fixture
def state(files, monkeypatch):
    monkeypatch.setitem(app.server.config, HOSTED, False)
    project_maker([files[0]], files[1], {"unit": "mm"})(Home.of())
    dataset = load_project(Home.of(), project_ids(Home.of())[0]).project.current.dataset
    return {"dataset": dataset, "settings": SETTINGS, "duration": "2h"}


def dots(answer):
    colours = answer["map"]["scene"]["panes"][0]["fill"]
    return answer["map"]["parts"][colours["part"]] if isinstance(colours, dict) else colours


def test_another_duration_needs_no_new_fit_and_every_view_follows(state, twin, monkeypatch):
    post("fit", state=state | {"duration": None})
    monkeypatch.setattr(pipeline.Gpd, "of", None)
    answer = post("fit", state=state, map={})
    at_gauges, here = (twin.at(at, 50, durations="2h") for at in (None, tuple(HERE.values())))
    np.testing.assert_allclose(dots(answer), at_gauges["return_level"], atol=1e-4)
    assert "50-year 2h atlas levels" in answer["summary"]
    assert "2h × 1.07" in str(answer["texts"]["notes"])
    assert (
        "fit, which is at 24h" in post("map", state=state, map={"layer": "shape"})["map"]["caption"]
    )
    head = words(post("place", state=state, place=HERE)["head"])
    assert f"{rounded(here['return_level'][0])} mm  50-year 2h level" in head
    with app.server.test_request_context():
        rows = fill_table(state, None, DESIGN, None)[0]
    assert [row["level50"] for row in rows] == pytest.approx(
        at_gauges["return_level"].tolist(), 1e-3
    )


def test_a_duration_that_the_data_lack_is_refused_and_can_be_taken_back(state):
    answer = post("fit", state=state | {"duration": "10min"})
    assert "no duration under 1h" in answer["error"]
    assert {"10min", "usual", "1h"} <= {each["value"] for each in answer["records"]["durations"]}


def test_a_table_of_flows_offers_its_durations_to_the_fit_alone():
    flows = replace(with_durations(maxima_network(0, stations=3)), unit="m3/s")
    offers = duration_offers(flows, State(dataset="demo"))
    assert [each["label"] for each in offers["fittedDurations"]] == ["1 h", "24 h"]
    assert [each["label"] for each in offers["durations"]] == ["24 h"]
    assert offers["hasDurations"]


def test_a_storm_that_is_no_longer_in_the_data_leaves_the_map_and_not_the_fit(state, twin):
    layer = post("durations", state=state, spot=HERE, part="rarity", asked="2003-06-01")["layer"]
    answer = post("fit", state=state, map={"layer": layer["value"]})
    periods = twin.how_rare(date="2003-06-01", durations="2h")["return_period"].clip(lower=1)
    np.testing.assert_allclose(dots(answer), np.log10(periods), atol=1e-4)
    assert layer in answer["layers"]
    earlier = state | {"settings": SETTINGS | {"years": [2004, 2008]}}
    assert layer not in post("fit", state=earlier, map={"layer": layer["value"]})["layers"]


def test_exports_the_report_and_scenarios_have_the_durations(state, twin):
    fit = State(**state)
    project = Project(name="Pond", current=fit, sites=[{"name": "Pond", **HERE}])
    assert project.in_oldest_format().format == 4
    grid, sites = (
        atlas_handout_of(Home.of(), project, fit, part, ending, None)
        for part, ending in (("grid", ".tif"), ("sites", ".csv"))
    )
    assert "--durations=2h " in grid.fit.command
    expected = twin.at(tuple(HERE.values()))
    np.testing.assert_allclose(sites.table["upper"], expected["upper"])
    request = ReportRequest(project=project, fit=fit, ending=".pdf", covers="sites")
    report = subject_of(report_handout(Home.of(), request))
    assert (str(report.duration), report.level_name) == ("2h", "50-year depth in 2 h")
    np.testing.assert_allclose(report.table["upper"], expected["upper"])
    wanted = {"project": project.model_dump(), "fit": state, "ending": ".csv", "table": "design"}
    file = app.server.test_client().post("/export", json=wanted)
    assert "Pond_2h_design.csv" in file.headers["Content-Disposition"]
    design = pd.read_csv(io.BytesIO(file.data))
    np.testing.assert_allclose(design["upper"], twin.at(None, durations="2h")["upper"])
    dataset = dataset_of(Home.of(), fit.dataset)
    sides = Side("A", dataset, fit), Side("B", dataset, fit.model_copy(update={"duration": None}))
    sentence, settings, *_ = comparison(*sides, project.sites, {})
    assert "Levels change by +" in sentence.children
    assert "Duration shown" in str(settings)


def test_a_project_of_format_4_opens_with_its_settings_and_levels():
    opened = read_project_file(VERSION_4, VERSION_4.name)
    assert [state.duration for state in opened.project.states] == ["30min", "3h"]
    assert len(opened.levels) == len(opened.levels_at_sites) == 2
    assert opened.drift(0) == opened.drift(1) == []
    records, settings = read_project(VERSION_4)
    assert min(records.windows.sums) == 60
    assert (settings.sliding_factors, settings.ratios) == ((1.12, 1.04), "10min/1h=0.5")
