import io
import logging
import re

import pytest
from waitress.server import create_server
from werkzeug.test import Client

import app
from gfl_core.hosting.exposure import exposure_warning
from gfl_core.hosting.waitress_options import FOR_A_TEAM

UPLOAD = {"X-TailFuse-Upload": "1"}


@pytest.fixture
def client():
    return app.server.test_client()


def upload(client, **headers):
    return client.post("/upload", data={"files": (io.BytesIO(b"x"), "x.csv")}, headers=headers)


@pytest.mark.parametrize(
    "headers",
    [
        {},
        {**UPLOAD, "Origin": "http://other.example"},
        {**UPLOAD, "Origin": "http://localhost:1"},
        {**UPLOAD, "Origin": "null"},
        {**UPLOAD, "Sec-Fetch-Site": "same-site"},
        {**UPLOAD, "Host": "other.example", "Origin": "http://other.example"},
    ],
)
def test_an_upload_from_elsewhere_is_refused_and_not_stored(client, headers, data_dir):
    assert upload(client, **headers).status_code == 403
    assert not data_dir.exists()
    assert upload(client, **UPLOAD, Origin="http://localhost").json["id"]


@pytest.mark.parametrize(("limit", "sentence"), [("UPLOAD", "an upload"), ("VISITOR", "a visitor")])
def test_an_upload_past_a_limit_gets_a_sentence(client, monkeypatch, limit, sentence):
    monkeypatch.setenv(f"TAILFUSE_MAX_{limit}_MB", "0")
    assert f"past the limit of 0 MB {sentence}" in upload(client, **UPLOAD).json["error"]


def test_a_foreign_host_is_refused_on_loopback_and_wherever_hosts_are_named(client, monkeypatch):
    def status(host, peer="127.0.0.1"):
        return client.get(
            "/health", headers={"Host": host}, environ_base={"REMOTE_ADDR": peer}
        ).status_code

    assert [status(host) for host in ("localhost:8050", "127.0.0.1", "[::1]:80")] == [200] * 3
    assert [status(host) for host in ("rain.example", "localhost.rain.example", "[")] == [403] * 3
    assert status("rain.example", "192.0.2.7") == 200
    monkeypatch.setenv("TAILFUSE_HOSTS", "Rain.example")
    assert [status("rain.example"), status("other.example", "192.0.2.7")] == [200, 403]


def test_the_password_guards_every_route(client, monkeypatch):
    monkeypatch.setenv("TAILFUSE_PASSWORD", "régen")
    routes = [
        (m, re.sub("<.*?>", "x", rule.rule))
        for rule in app.server.url_map.iter_rules()
        for m in rule.methods
    ]
    assert len(routes) > 40
    for method, path in routes:
        for auth in (None, ("a", "wrong"), ("régen", "")):
            assert client.open(path, method=method, auth=auth).status_code == 401
    assert client.get("/health", auth=("anyone", "régen")).json["storage"] == "ok"


def test_serving_beyond_loopback_without_a_password_warns(monkeypatch):
    assert exposure_warning("127.0.0.1") is None
    assert "TAILFUSE_PASSWORD" in exposure_warning("0.0.0.0")
    monkeypatch.setenv("TAILFUSE_HOSTS", "rain.example")
    assert exposure_warning("127.0.0.1")
    monkeypatch.setenv("TAILFUSE_PASSWORD", "x")
    assert exposure_warning("0.0.0.0") is None


def test_the_page_allows_only_its_own_scripts_and_hides_its_cookie(client):
    page = client.get("/")
    policy = dict(
        part.split(" ", 1) for part in page.headers["Content-Security-Policy"].split("; ")
    )
    assert re.fullmatch(r"'self'( 'sha256-\S+')+", policy["script-src"])
    assert policy["frame-ancestors"] == "'none'"
    assert {"HttpOnly", "SameSite=Lax"} <= set(page.headers["Set-Cookie"].split("; "))
    assert '"ui":false' in page.text
    assert not app.server.debug


@pytest.mark.parametrize("name", ["../../x", "/etc/passwd", "..", "a" * 31 + "\n", "a" * 32 + "\n"])
def test_ids_from_the_browser_never_become_paths(client, name, data_dir):
    client.set_cookie("tailfuse_visitor", name.replace("\n", "%0A"))
    assert (
        "not here" in client.get("/projects/open", query_string={"project": name}).json["problem"]
    )
    assert "not valid" in client.post("/fit", json={"state": {"dataset": name}}).json["error"]
    sent = {"project": {"name": "P", "current": {"dataset": "demo"}}, "known": [], "revision": name}
    assert "not valid" in client.put(f"/projects/{'a' * 32}", json=sent).json["error"]
    assert "error" in client.put("/projects/..", json=sent | {"revision": "a" * 32}).json
    assert {path.name for path in data_dir.parent.rglob("*") if path.is_file()} <= {"lock"}


def test_a_browser_keeps_only_scripts_whose_address_changes_with_them(client):
    page = client.get("/")
    own, plotly = (
        re.search(pattern, page.text)[1]
        for pattern in (r'src="(/assets/map.js\?m=.*?)"', r'"plotly-script" content="(.*?)"')
    )
    for address in (own, f"/{plotly}"):
        assert client.get(address).cache_control.max_age >= 24 * 3600
    for address in ("/", "/assets/map.js", "/projects/open?m=1", "/assets/none.js?m=1"):
        assert not client.get(address).cache_control.max_age


def test_health_fails_with_the_storage(client, data_dir):
    data_dir.write_text("a file, not a folder")
    assert client.get("/health").status_code == 503


def test_the_log_names_route_status_and_visitor_but_no_secret(client, caplog):
    client.get("/")
    with caplog.at_level(logging.INFO, "tailfuse"):
        client.delete(f"/projects/{'b' * 32}")
    assert re.search(
        r"DELETE /projects/<project_id> 200 in \d+ ms, visitor \w{8} at 127", caplog.text
    )
    assert client.get_cookie("tailfuse_visitor").value[:8] not in caplog.text


def test_behind_a_proxy_with_tls_waitress_lets_the_cookie_be_marked_secure():
    web = create_server(app.server, listen="127.0.0.1:0", threads=0, **FOR_A_TEAM)
    try:
        page = Client(web.application).get(
            "/", headers={"X-Forwarded-Proto": "https"}, environ_base={"REMOTE_ADDR": "127.0.0.1"}
        )
    finally:
        web.close()
    assert "Secure" in page.headers["Set-Cookie"].split("; ")
