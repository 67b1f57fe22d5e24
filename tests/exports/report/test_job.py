"""The report that the Export tab asks for."""

import pytest

from gfl_core import InputError
from gfl_core.exports.report import contents, held_out
from gfl_core.exports.report.subject import subject_of
from gfl_core.workspace import reporting
from gfl_core.workspace.datasets import Dataset
from gfl_core.workspace.documents import Project, State
from gfl_core.workspace.home import Home, new_token
from gfl_core.workspace.jobs.made_files import take_file
from gfl_core.workspace.jobs.progress import Job
from gfl_core.workspace.jobs.runner import QUEUE, finish
from gfl_core.workspace.reporting import ReportRequest, make_report, report_handout
from gfl_core.workspace.store import save_dataset
from tests.networks import network

POND = {"name": "Pond", "lon": 8.4, "lat": 48.1}


@pytest.fixture
def fit():
    settings = {"events_per_year": 6, "cutoff": 0.5, "penalty": 0.1, "return_period": 25}
    return State(
        dataset=save_dataset(Home.of(), Dataset(network(0, stations=6))), settings=settings
    )


def request_for(fit, kept=None, **wanted):
    project = Project(name="Town", current=fit, **kept or {})
    return ReportRequest(project=project, fit=fit, ending=".pdf", **wanted)


def test_it_covers_what_is_chosen_at_the_period_and_duration_on_the_screen(fit):
    kept = {"sites": [POND], "report_stations": ["G1", "G2"]}
    shown = fit.model_copy(update={"duration": "24h"})
    for state, wanted, sites, command in (
        (fit, {"covers": "open", "station": "G3"}, ["G3"], "fit Town.tailfuse --show-station=G3"),
        (shown, {"covers": "open", "station": "G3"}, ["G3"], "--show-station=G3 --durations=24h"),
        (shown, {"covers": "open", "place": POND}, ["Pond"], '"--at=8.4,48.1" --durations=24h'),
        (fit, {"covers": "sites"}, ["Pond"], "atlas Town.tailfuse --sites"),
        (fit, {"covers": "gauges"}, ["G1", "G2"], "--show-station=G1 --show-station=G2"),
        (shown, {"covers": "network"}, [f"G{at}" for at in range(6)], "atlas Town.tailfuse --dur"),
    ):
        subject = subject_of(report_handout(Home.of(), request_for(state, kept, **wanted)))
        assert [site.key for site in subject.sites] == sites
        assert (subject.period, str(subject.duration)) == (25, state.duration or "1d")
        assert command in subject.handout.command
    for covers, cause in {"open": "No place", "sites": "No site", "gauges": "Choose the"}.items():
        with pytest.raises(InputError, match=cause):
            report_handout(Home.of(), request_for(fit, covers=covers))


def test_its_test_is_kept_for_the_next_report_and_its_file_is_not(fit, monkeypatch):
    monkeypatch.setattr(reporting, "export", lambda own, _: own.validation["verdict"].encode())
    home, job, shares = Home.of(), new_token(), []
    request = request_for(fit, covers="network").model_dump_json()
    found = make_report(home, request, lambda done, total: shares.append(done / total))
    assert shares == sorted(shares)
    assert 0 < shares[-1] <= contents.TESTED
    finish(Job(home, job, QUEUE), found)
    name, _, parts = take_file(home, job)
    assert (name, b"".join(parts)) == ("Town_report.pdf", found["verdict"].encode())
    with pytest.raises(InputError, match="no longer here"):
        take_file(home, job)
    monkeypatch.delattr(held_out, "validate_fit")
    again = request_for(fit, {"validation": {"job": job, "state": fit}}, covers="network")
    finish(Job(home, later := new_token()), make_report(home, again.model_dump_json(), print))
    assert b"".join(take_file(home, later)[2]) == found["verdict"].encode()
