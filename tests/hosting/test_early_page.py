from concurrent.futures import ThreadPoolExecutor

import pytest
from werkzeug.test import Client
from werkzeug.wrappers import Response

from gfl_core.hosting import early_page
from gfl_core.hosting.early_page import EarlyPage

OPENED = {"Sec-Fetch-Site": "none"}
DASHBOARD = Response("χ page", headers={"Content-Security-Policy": "default-src 'self'"})


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(early_page, "user_cache_path", lambda *_, **__: tmp_path)
    return tmp_path / "page.json"


def opened():
    return Client(EarlyPage(is_offered=True)).get("/", headers=OPENED)


def test_a_browser_is_told_to_wait_at_the_first_start_and_gets_the_page_at_the_next():
    assert "Starting TailFuse" in opened().text
    assert "Refresh" in opened().headers
    EarlyPage(is_offered=True).hand_over(DASHBOARD)
    assert (opened().text, opened().headers) == ("χ page", DASHBOARD.headers)


def test_a_page_that_is_damaged_or_of_other_variables_is_not_used(cache, monkeypatch):
    EarlyPage(is_offered=True).hand_over(DASHBOARD)
    with monkeypatch.context() as patch:
        patch.setenv("TAILFUSE_MAX_UPLOAD_MB", "5")
        assert "Starting TailFuse" in opened().text
    cache.write_bytes(cache.read_bytes()[:-5])
    assert "Starting TailFuse" in opened().text


@pytest.mark.parametrize(
    ("is_offered", "path", "headers"),
    [
        (False, "/", OPENED),
        (True, "/health", OPENED),
        (True, "/", {}),
        (True, "/", {"Sec-Fetch-Site": "same-origin"}),
    ],
)
def test_all_else_waits_for_the_dashboard(is_offered, path, headers):
    front = EarlyPage(is_offered)
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(Client(front).get, path, headers=headers)
        with pytest.raises(TimeoutError):
            answer.result(0.05)
        front.hand_over(DASHBOARD)
        assert answer.result(30).text == "χ page"
