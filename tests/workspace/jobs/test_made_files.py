"""Grids, downloads and reports, run in this process: their files, bounds and a full disk."""

import errno
import io
import json
import os

import numpy as np
import pytest
import rasterio

import app
from callbacks.routes import exports
from callbacks.visitors import HOSTED, home
from gfl_core import InputError
from gfl_core.exports.report import held_out
from gfl_core.workspace import reporting
from gfl_core.workspace.datasets import Dataset
from gfl_core.workspace.documents import Project
from gfl_core.workspace.home import new_token
from gfl_core.workspace.jobs import runner
from gfl_core.workspace.jobs.kinds import FETCH, GRID, REPORT
from gfl_core.workspace.jobs.made_files import keep_file, take_file
from gfl_core.workspace.jobs.progress import Job
from gfl_core.workspace.jobs.queue import _take_a_place, outcome
from gfl_core.workspace.projects import save_project
from gfl_core.workspace.store import save_dataset
from tests.fetching.mirror import Mirror
from tests.fetching.small_archive import ONE, small_bucket
from tests.networks import network


@pytest.fixture
def client(monkeypatch):
    """Of a hosted visitor, who has `home` and the `wanted` part of each request."""
    monkeypatch.setitem(app.server.config, HOSTED, True)
    client, secret = app.server.test_client(), new_token()
    client.set_cookie("tailfuse_visitor", secret)
    with app.server.test_request_context(headers={"Cookie": f"tailfuse_visitor={secret}"}):
        client.home = home()
    settings = {"events_per_year": 6, "cutoff": 0.5, "penalty": 0.1}
    fit = {"dataset": save_dataset(client.home, Dataset(network(0, 12))), "settings": settings}
    client.wanted = {"project": {"name": "Town", "current": fit}, "fit": fit}
    client.grid = client.wanted | {"atlas": "grid", "ending": ".tif", "cell": 20}
    return client


def run(home, kind, request):
    job = Job(home, new_token(), runner.QUEUE)
    _take_a_place(job)
    runner._work(job, kind.work, json.dumps(request))
    job.end()
    return job.id


def test_a_jobs_grid_is_the_routes_and_only_its_owner_gets_it_once(client):
    direct, job = client.post("/export", json=client.grid), run(client.home, GRID, client.grid)
    assert "no longer here" in app.server.test_client().post(f"/grid/{job}").json["error"]
    made = client.post(f"/grid/{job}")
    assert made.headers["Content-Disposition"] == "attachment; filename=Town_atlas_grid.tif"
    assert made.content_length == len(made.data)
    with rasterio.open(io.BytesIO(made.data)) as one, rasterio.open(io.BytesIO(direct.data)) as two:
        assert np.isfinite(one.read()).any()
        np.testing.assert_array_equal(one.read(), two.read())
    assert "no longer here" in client.post(f"/grid/{job}").json["error"]


def test_a_file_outlasts_a_broken_download_and_counts_towards_the_quota(client, monkeypatch):
    job, content = Job(client.home, new_token()), os.urandom(3 * 2**20)
    runner.finish(job, keep_file(client.home, "a", content))
    next(take_file(client.home, job.id)[2])
    monkeypatch.setenv("TAILFUSE_MAX_VISITOR_MB", "5")
    with pytest.raises(InputError, match="5 MB a visitor"):
        keep_file(client.home, "b", content)
    assert b"".join(take_file(client.home, job.id)[2]) == content


def test_a_hosted_request_makes_only_a_small_grid_and_one_at_a_time(client, monkeypatch):
    assert "makes it as a job" in client.post("/export", json=client.grid | {"cell": 0.3}).text
    with exports._slow_export:
        for wanted in (client.grid, client.wanted | {"ending": ".pdf"}):
            assert "another grid or report" in client.post("/export", json=wanted).json["error"]
        assert (
            "return_level" in client.post("/export", json=client.wanted | {"ending": ".csv"}).text
        )


@pytest.mark.parametrize("kind", [GRID, FETCH, REPORT], ids=lambda kind: kind.name)
@pytest.mark.parametrize("room", [1000, 0], ids=["for the message", "for nothing"])
def test_a_disk_that_fills_during_a_job_gives_a_message(client, monkeypatch, kind, room):
    def write_through(descriptor):
        if os.fstat(descriptor).st_size > room:
            raise OSError(errno.ENOSPC, "No space left on device")

    def saved():
        files = client.home.root.rglob("*")
        return {path: path.read_bytes() for path in files if path.is_file() and path.stem != job}

    requests = {
        GRID: client.grid,
        FETCH: {"box": ONE, "min_years": 3},
        REPORT: client.wanted | {"ending": ".pdf", "covers": "network"},
    }
    monkeypatch.setattr(held_out, "held_out_test", lambda *_: {})
    monkeypatch.setattr(reporting, "export", lambda *_: bytes(5000))
    save_project(client.home, Project(**client.wanted["project"]))
    job = None
    before = saved()
    monkeypatch.setattr(os, "fsync", write_through)
    with Mirror(small_bucket()) as mirror:
        monkeypatch.setenv("TAILFUSE_GHCN_URL", mirror.url)
        job = run(client.home, kind, requests[kind])
    cause = "No space left" if room else f"{kind.name} could not be stored. The server's disk"
    assert cause in outcome(client.home, kind, job)["error"]
    assert saved() == before
