"""Real replicas, a real worker and a real Redis, and what happens when each is killed."""

import http.client
import json
import secrets

import pytest
import redis

from gfl_core import read_records, validate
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


def validations_under(server):
    return [child for child in server.children() if "jobs.runner" in " ".join(child.cmdline())]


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
    wait_until(lambda: validations_under(team.worker), "the worker runs it")
    assert not validations_under(team.first)
    assert Visitor(team.first.url).validation(job)[0] == "failed"
    owner.url = team.second.url
    assert ending(owner, job) == ("done", None)
    shown = owner.call("validated.data", {"validation-job.data": job})["validation-result"]
    assert shown["children"][0]["props"]["children"] == validate(read_records(*owner.files)).verdict


def test_a_killed_job_or_worker_gives_a_message_and_the_queue_is_bounded(team, owner):
    job = owner.start_validation(DEMO)
    wait_until(lambda: validations_under(team.worker), "the worker runs it")[0].kill()
    assert "stopped unexpectedly" in ending(owner, job)[1]

    job = owner.start_validation(DEMO)
    wait_until(lambda: validations_under(team.worker), "the worker runs it")
    waiting, other = owner.start_validation(DEMO), Visitor(team.second.url)
    assert owner.validation(waiting)[0] == "waiting"
    assert "Too many" in owner.start_validation(DEMO)["error"]
    others_job = other.start_validation(DEMO)
    assert "Too many" in other.start_validation(DEMO)["error"]
    team.worker.kill()
    try:
        assert "worker stopped" in ending(owner, job)[1]
        assert "No worker took" in ending(owner, waiting)[1]
        assert "No worker took" in ending(other, others_job)[1]
    finally:
        team.worker.start()


def test_a_lost_broker_gives_a_message_and_all_else_goes_on(team, owner):
    team.redis.kill()
    try:
        assert "lost its job queue" in owner.start_validation(owner.state)["error"]
        assert owner.ask("GET", "health").json()["broker"] == "lost"
        assert "summary" in owner.fit(owner.state)
    finally:
        team.redis.start()
    wait_until(lambda: listeners(team), "the worker is back")
    assert owner.ask("GET", "health").json()["broker"] == "ok"
    assert ending(owner, owner.start_validation(owner.state)) == ("done", None)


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
