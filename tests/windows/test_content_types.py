import mimetypes
import re

import pytest

import app
from tests.servers import ROOT

RIGHT = {
    "css": "text/css",
    "csv": "text/csv",
    "js": "text/javascript",
    "json": "application/json",
    "mjs": "text/javascript",
    "png": "image/png",
    "svg": "image/svg+xml",
    "txt": "text/plain",
}


@pytest.fixture
def client(monkeypatch):
    """Python copies the registry into this table, over its own."""
    mimetypes.guess_type("any.js")
    for ending in RIGHT:
        monkeypatch.setitem(mimetypes.types_map, f".{ending}", "application/vnd.ms-excel")
    monkeypatch.setitem(mimetypes.types_map, ".js", "text/plain")
    assert mimetypes.guess_type("any.js")[0] == "text/plain"
    return app.server.test_client()


def test_no_type_comes_from_the_registry(client):
    page = client.get("/")
    linked = re.findall(r'(?:src|href)="(/[^"?]+\.(?:m?js|css))', page.text)
    assets = [f"/{path.relative_to(ROOT)}" for path in (ROOT / "assets").rglob("*.*")]
    assert sum("_dash-component-suites" in address for address in linked) > 4
    for address in {*linked, *assets, "/examples/example_stations.csv"}:
        with client.head(address) as answer:
            expected = 200, RIGHT[address.rpartition(".")[2]]
            assert (answer.status_code, answer.mimetype) == expected, address
    assert page.mimetype == "text/html"
    assert client.get("/_favicon.ico").mimetype == "image/x-icon"


def test_a_page_of_refusal_is_never_called_a_script(client):
    missing = client.get("/assets/absent.js")
    assert (missing.status_code, missing.mimetype) == (404, "text/html")
