"""Guesses of the password are slowed, and the guesser holds up nobody else."""

import secrets
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

import app
from gfl_core.hosting import guesses
from gfl_core.hosting.exposure import forwarded_address

RIGHT, PAGE = "drizzle", "/jobs/none"


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    monkeypatch.setenv("TAILFUSE_PASSWORD", RIGHT)
    monkeypatch.setattr(guesses, "_own_slots", {})
    # Always the same key, so that no two budgets of a test share a slot by chance.
    monkeypatch.setattr(guesses, "secrets", SimpleNamespace(token_bytes=lambda size: b"k" * size))
    monkeypatch.setattr("callbacks.password.new_token", map(str, range(999)).__next__)
    clock = SimpleNamespace(now=time.time(), time=lambda: clock.now)
    monkeypatch.setattr(guesses, "time", clock)
    return clock


def program():
    return app.server.test_client(use_cookies=False)


def browser():
    client = app.server.test_client()
    assert client.get(PAGE).status_code == 401
    return client


def ask(client, password=None, page=PAGE, **more):
    return client.get(page, auth=("", password or secrets.token_hex()), **more)


def statuses(client, count, password=None):
    return [ask(client, password).status_code for _ in range(count)]


def test_a_guess_past_the_budget_tells_nothing_and_waiting_earns_one_more(clock):
    guesser = program()
    assert statuses(guesser, 7) == [401] * 5 + [429] * 2
    guesses._own_slots.clear()  # As another replica sees it.
    right, wrong = (ask(guesser, password) for password in (RIGHT, "wrong"))
    assert (right.status, right.data, right.headers) == (wrong.status, wrong.data, wrong.headers)
    assert right.headers["Retry-After"] == "30"
    clock.now += 30
    assert statuses(guesser, 2, RIGHT) + statuses(guesser, 2) == [200, 200, 401, 429]


def test_no_password_or_the_same_old_one_is_no_further_guess():
    monitor = program()
    assert {monitor.get(PAGE).status_code for _ in range(9)} == {401}
    assert statuses(monitor, 9, "old") + statuses(monitor, 1, RIGHT) == [401] * 9 + [200]


def test_guesses_sent_at_once_are_all_paid_for():
    with ThreadPoolExecutor(8) as threads:
        judged = list(threads.map(lambda _: ask(program()).status_code, range(60))).count(401)
    assert 5 <= judged < 5 + 8
    assert ask(program()).headers["Retry-After"] == str(30 * (judged - 4))


def test_a_guesser_at_the_same_address_keeps_no_new_browser_out():
    assert statuses(program(), 30)[-1] == statuses(browser(), 30)[-1] == 429
    assert statuses(browser(), 1) + statuses(browser(), 1, RIGHT) == [401, 200]


def test_one_who_takes_ever_new_cookies_is_slowed_but_known_and_invited_browsers_get_in():
    known = browser()
    assert ask(known, RIGHT).status_code == 200
    assert [ask(browser()).status_code for _ in range(22)] == [401] * 20 + [429] * 2
    newcomer, link = browser(), ask(known, RIGHT, "/invitation").text
    assert ask(newcomer, RIGHT).status_code == 429
    assert ask(newcomer, RIGHT, link + "0").status_code == 429
    assert [ask(newcomer, each, link).status_code for each in (None, RIGHT)] == [401, 200]
    assert ask(newcomer, RIGHT).status_code == 200
    assert statuses(newcomer, 6) + statuses(known, 1, RIGHT) == [401] * 5 + [429, 200]


def test_a_pass_ends_with_its_password(monkeypatch):
    known = browser()
    ask(known, RIGHT)
    monkeypatch.setenv("TAILFUSE_PASSWORD", "new")
    for _ in range(20):
        ask(browser())
    assert ask(known, "new").status_code == 429


@pytest.mark.parametrize(("proxies", "others_get"), [("0", 429), ("1", 200)])
def test_only_the_proxys_own_word_on_the_address_counts(monkeypatch, proxies, others_get):
    monkeypatch.setenv("TAILFUSE_PROXIES", proxies)
    forged = [{"X-Forwarded-For": f"192.0.2.{n}, 2001:db8::{n}"} for n in range(1, 7)]
    assert [ask(program(), headers=each).status_code for each in forged] == [401] * 5 + [429]
    other = {"X-Forwarded-For": "2001:db8:1::1"}
    assert ask(program(), RIGHT, headers=other).status_code == others_get


def test_a_forwarded_address_may_have_a_port_or_be_nonsense(monkeypatch):
    monkeypatch.setenv("TAILFUSE_PROXIES", "2")
    headers = ("192.0.2.1:80, b", "a, [2001:db8::1]:80, b", "192.0.2.1", "unknown, b")
    assert list(map(forwarded_address, headers)) == ["192.0.2.1", "2001:db8::1", None, None]


def test_guesses_count_and_users_get_in_where_nothing_can_be_written(data_dir):
    data_dir.write_text("a file, not a folder")
    assert statuses(program(), 6) + statuses(browser(), 1, RIGHT) == [401] * 5 + [429, 200]
