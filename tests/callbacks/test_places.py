"""The routes behind the search, the surface and the place's panel."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

import app
from callbacks.station_panel import show_station
from callbacks.visitors import HOSTED
from gfl_core.results.atlas_table import atlas_table
from gfl_core.support.messages import rounded
from gfl_core.workspace.documents import State
from gfl_core.workspace.home import Home
from gfl_core.workspace.importing import project_maker
from gfl_core.workspace.projects import load_project, project_ids
from gfl_core.workspace.states import atlas_for
from gfl_core.workspace.store import dataset_of
from tests.networks import network, save


def post(route, **message):
    return app.server.test_client().post(f"/{route}", json=message).json


def words(content):
    if isinstance(content, dict):
        return words(content["props"].get("children"))
    return " ".join(map(words, content)) if isinstance(content, list) else str(content or "")


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.setitem(app.server.config, HOSTED, False)

    def load(records, unit="mm"):
        observations, stations = save(records, tmp_path)
        project_maker([observations], stations, {"unit": unit})(Home.of())
        state = load_project(Home.of(), project_ids(Home.of())[0]).project.current
        return {"dataset": state.dataset, "settings": {"penalty": 0.05}}

    return load


def atlas_in(state):
    return atlas_for(dataset_of(Home.of(), state["dataset"]), State(**state))


def test_a_places_panel_has_the_atlass_numbers_and_the_gauges_that_it_leans_on(load):
    state = load(network(0))
    answer = post("place", state=state, place={"lon": 9.3, "lat": 48.1, "name": "Dam"})
    levels = atlas_in(state).levels(np.array([9.3]), np.array([48.1]), [50, 100])
    level, lower, upper = (
        [*map(rounded, each[0])] for each in (levels.estimate, levels.lower, levels.upper)
    )
    head, body = words(answer["head"]), words(answer["body"])
    assert re.match(r"Dam 48.1° N, 9.3° E · \d+ km \S+ of Sigmaringen, Germany", head)
    assert f"{level[0]} mm  50-year level, atlas {lower[0]} to {upper[0]} mm, 95 %" in head
    assert f"100 years 1.0 % {level[1]} {lower[1]} to {upper[1]}" in body
    heaviest = atlas_in(state).leans_on(9.3, 48.1).iloc[0]
    assert f"Weight {heaviest['name']} " in body
    assert answer["leanedOn"][0] == dict(heaviest[["lon", "lat", "weight"]])


def test_a_far_place_is_flagged_and_one_beyond_the_limit_gets_the_reason_alone(load):
    state = load(network(0))
    reach = atlas_in(state).reach
    far, beyond = (
        post("place", state=state, place={"lon": 9.2, "lat": 48.3 + km / 111})
        for km in (1.5 * reach.flagged_km, 1.1 * reach.limit_km)
    )
    assert "Far from any gauge" in words(far["head"])
    assert f"no number beyond {reach.limit_km:g} km" in words(beyond["head"])
    assert " mm" not in words(beyond["head"])
    assert beyond["body"] == beyond["leanedOn"] == []


@pytest.mark.parametrize(
    ("stations", "unit", "reason"), [(24, "m3/s", "River flow"), (3, "mm", "An atlas needs")]
)
def test_without_an_atlas_the_map_is_plain_and_a_place_says_why(load, stations, unit, reason):
    state = load(network(0, stations), unit)
    assert post("map", state=state, map={"atlas": True}) == post("map", state=state, map={})
    assert reason in words(post("place", state=state, place={"lon": 8.1, "lat": 48})["head"])
    assert reason in post("surface", state=state, layer="level")["error"]
    assert post("gauge-atlas", state=state, station="G1")["line"] == ""


def test_a_gauge_gains_the_atlas_as_a_further_estimate(load):
    records = network(0)
    unknown = np.where(np.arange(24) == 5, np.nan, 0)
    state = load(replace(records, lon=records.lon + unknown, lat=records.lat + unknown))
    level = atlas_table(atlas_in(state), None, [50]).set_index("point")["return_level"]["G3"]
    line = post("gauge-atlas", state=state, station="G3")["line"]
    assert line.startswith(f"Atlas: {rounded(level)} mm (")
    assert post("gauge-atlas", state=state, station="G5")["line"] == ""
    with app.server.test_request_context():
        located, unlocated = (
            json.dumps(show_station(state, station, "Atlas", ""), default=vars)
            for station in ("G3", "G5")
        )
    assert "50-year level, grouped" in located
    assert f'"{rounded(level)}"' in located
    assert "has no coordinates" in unlocated


def test_each_layer_has_its_own_surface_and_the_mask_is_sent_once(load):
    state = load(network(0))
    first = post("surface", state=state, layer="level")
    others = [
        post("surface", state=state, layer=layer, mask=first["maskName"])
        for layer in ("lower", "upper", "width")
    ]
    assert len({answer["pictures"][0] for answer in (first, *others)}) == 4
    assert ["mask" in answer for answer in (first, *others)] == [True, False, False, False]
    station_wise, grouped = post("surface", state=state, layer="level", side_by_side=True)[
        "pictures"
    ]
    assert station_wise is None
    assert grouped.startswith("data:image/png")
    assert post("surface", state=state, layer="shape")["pictures"] == [None]


@pytest.mark.parametrize(
    ("route", "message"),
    [
        ("place", {"state": {"dataset": "demo"}, "place": {"lon": 0, "lat": 91}}),
        ("search", {"dataset": "demo", "text": "x" * 201}),
        ("towns", {"box": [1, 2, 3]}),
    ],
)
def test_a_faulty_request_is_refused_in_words(route, message):
    assert post(route, **message)["error"].startswith("This is not valid")
