import queue
import socket
import subprocess
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

import app
from gfl_core.commands import local_start

ADDRESS = "http://127.0.0.1:8050/"


@pytest.fixture
def events(monkeypatch):
    """`tailfuse-app` without a server or a browser."""
    events = []

    def listen(*_, **__):
        events.append("listens")
        return SimpleNamespace(run=lambda: events.append("serves"), task_dispatcher=Mock())

    monkeypatch.setattr(app, "create_server", listen)
    monkeypatch.setattr(app, "open_browser", events.append)
    monkeypatch.setattr(app, "_take_over", lambda *_: None)
    monkeypatch.setattr(app, "_log_at", lambda _: None)
    return events


def test_only_a_local_start_opens_the_browser(events, monkeypatch):
    app.main([])
    assert events == ["listens", ADDRESS, "serves"]
    app.main(["--no-browser"])
    monkeypatch.setenv("TAILFUSE_HOSTS", "rain.example")
    app.main([])
    assert events[3:] == ["listens", "serves"] * 2


def test_a_port_that_windows_would_share_is_refused(events, monkeypatch, capsys):
    monkeypatch.setattr(local_start, "sys", SimpleNamespace(platform="win32"))
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = str(other.getsockname()[1])
        assert (app.main(["--port", port]), events) == (2, [])
    assert "Try --port" in capsys.readouterr().err
    assert app.main(["--port", port]) == 0


@pytest.mark.parametrize(
    ("platform", "variable", "expected"),
    [
        ("win32", "OTHER", ADDRESS),
        ("darwin", "OTHER", ADDRESS),
        ("darwin", "SSH_CONNECTION", None),
        ("linux", "WAYLAND_DISPLAY", (["xdg-open", ADDRESS], subprocess.DEVNULL)),
        ("linux", "TERM", None),
    ],
)
def test_a_browser_needs_a_display_and_never_gets_the_terminal(
    monkeypatch, platform, variable, expected
):
    opened = queue.Queue()
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "SSH_CONNECTION"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv(variable, "1")
    monkeypatch.setattr(local_start, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr("webbrowser.open", opened.put)
    monkeypatch.setattr(subprocess, "run", lambda words, stdin, **_: opened.put((words, stdin)))
    local_start.open_browser(ADDRESS)
    if expected:
        assert opened.get(timeout=10) == expected
    else:
        with pytest.raises(queue.Empty):
            opened.get(timeout=0.05)
