"""Real replicas, a real worker and a real Redis, and what happens when each is killed."""

import http.client
import json
import secrets

import psutil
import pytest
import redis

from gfl_core import read_records, validate
from tests.fetching.small_archive import BOX
from tests.long_jobs import KINDS, LongJob, job_processes
from tests.networks import network, save
from tests.servers import wait_until
from tests.visitor import Visitor

DEMO = {"dataset": "demo"}


@pytest.fixture
def owner(team, tmp_path):
    """A visitor with a saved project, which must be whole at the end whatever has happened."""
    visitor = Visitor(team.first.url)
    visitor.files = save(network(0), tmp_path)
    visitor.state = {"dataset": visitor.load(*visitor.files), "settings": {"quantile": 0.97}}
    visitor.project = visitor.save(secrets.token_hex(16), visitor.state)["id"]
    before = visitor.table(visitor.state)
    wait_until(lambda: listeners(team), "the worker listens")
    yield visitor
    visitor.url = team.second.url
    assert visitor.table(visitor.open()["saved"]["project"]["current"]).equals(before)


def listeners(team):
    with redis.Redis("127.0.0.1", team.redis.port) as broker:
        return [client for client in broker.client_list() if client["cmd"] == "brpop"]


def start(visitor, name, state=DEMO):
    order = {"box": BOX, "min_years": 3} if name == "download" else {}
    return LongJob(visitor, name, state, **order)


def ending(visitor, job):
    wait_until(lambda: visitor.validation(job)[0] in ("done", "failed"), "the job ends", 180)
    return visitor.validation(job)


def test_one_visitor_can_neither_list_open_change_nor_delete_anothers_data(team, owner):
    stranger, upload = Visitor(team.first.url), owner.upload(*owner.files)["id"]
    assert "saved" not in stranger.open()
    assert "not here" in stranger.open(owner.project)["problem"]
    listing = stranger.call(
        "project-list.children", {"tab.value": "data", "data-part.value": "Projects"}
    )
    assert "None yet" in json.dumps(listing)
    assert "summary" in owner.fit(owner.state)
    for answer in (
        stranger.fit(owner.state),
        stranger.ask("POST", "map", json={"state": owner.state, "map": {}}).json(),
        stranger.export(owner.state, ".csv").json(),
        stranger.export(owner.state, ".tailfuse").json(),
    ):
        assert "missing" in answer["error"]
    assert stranger.call("table.rowData", {"stations-fit.data": owner.state}) == {}
    assert "gone" in stranger.read(upload)["error"]
    stranger.save(owner.project, DEMO)
    stranger.ask("DELETE", f"projects/{owner.project}")
    stranger.ask("DELETE", "projects/all")


def test_a_validation_runs_on_the_worker_and_any_replica_reports_it(team, owner):
    job = owner.start_validation(owner.state | {"settings": {}})
    wait_until(lambda: job_processes(team.worker), "the worker runs it")
    assert not job_processes(team.first)
    assert Visitor(team.first.url).validation(job)[0] == "failed"
    owner.url = team.second.url
    assert ending(owner, job) == ("done", None)
    shown = owner.call("validated.data", {"validation-job.data": job})["validation-result"]
    assert shown["children"][0]["props"]["children"] == validate(read_records(*owner.files)).verdict


def test_a_killed_job_or_worker_gives_a_message_and_the_queue_is_bounded(team, owner):
    for name, words in KINDS.items():
        job = start(owner, name)
        wait_until(lambda: job_processes(team.worker), "the worker runs it")[0].kill()
        assert f"The {words} stopped unexpectedly" in job.ending()["error"]

    grid = start(owner, "grid")
    wait_until(lambda: job_processes(team.worker), "the worker runs it")[0].suspend()
    waiting, other = owner.start_validation(DEMO), Visitor(team.second.url)
    assert owner.validation(waiting)[0] == "waiting"
    assert "Too many" in start(owner, "report").ending()["error"]
    download = start(other, "download")
    assert "Too many" in start(other, "grid").ending()["error"]
    with redis.Redis("127.0.0.1", team.redis.port) as broker:
        assert broker.llen("tailfuse") == 2  # The busy worker holds none back from others.
    team.worker.kill()
    try:
        assert "worker stopped during the export" in grid.ending()["error"]
        assert "No worker took" in ending(owner, waiting)[1]
        assert "No worker took the download" in download.ending()["error"]
    finally:
        team.worker.start()


def test_a_full_disk_keeps_each_job_from_starting(team, owner):
    replica, unlimited = team.first.children()[0], psutil.RLIM_INFINITY
    replica.rlimit(psutil.RLIMIT_FSIZE, (0, unlimited))
    try:
        for name in KINDS:
            assert "could not be stored" in start(owner, name).ending()["error"]
    finally:
        replica.rlimit(psutil.RLIMIT_FSIZE, (unlimited, unlimited))


def test_a_lost_broker_gives_a_message_and_all_else_goes_on(team, owner):
    team.redis.kill()
    try:
        assert "lost its job queue" in owner.start_validation(owner.state)["error"]
        for name, words in KINDS.items():
            assert f"The {words} cannot start" in start(owner, name).ending()["error"]
        assert owner.ask("GET", "health").json()["broker"] == "lost"
        assert "summary" in owner.fit(owner.state)
    finally:
        team.redis.start()
    wait_until(lambda: listeners(team), "the worker is back")
    assert owner.ask("GET", "health").json()["broker"] == "ok"
    newcomer = Visitor(team.first.url)
    fetched = start(newcomer, "download").ending()
    assert newcomer.open(fetched["project"])["saved"]["project"]["name"].endswith("8 gauges")


def test_a_replica_killed_in_the_middle_of_an_upload_stores_none_of_it(team, owner):
    uploads = set(team.folder.glob("visitors/*/uploads/*"))
    connection = http.client.HTTPConnection("127.0.0.1", team.first.port)
    headers = {
        "Content-Type": "multipart/form-data; boundary=b",
        "Content-Length": 2**26,
        "Cookie": f"tailfuse_visitor={owner.http.cookies['tailfuse_visitor']}",
        "X-TailFuse-Upload": 1,
    }
    start = b'--b\r\nContent-Disposition: form-data; name="files"; filename="x.csv"\r\n\r\n'
    # More than any socket buffers, so the worker is reading when this returns.
    connection.request("POST", "/upload", start + bytes(2**25), headers)
    team.first.children()[0].kill()
    with pytest.raises(ConnectionError):
        connection.getresponse()
    assert set(team.folder.glob("visitors/*/uploads/*")) == uploads
    owner.http.close()  # Its idle connection died with the worker.
    assert "id" in owner.upload(*owner.files)
