"""Dash does not promise the hook by which app.py chooses React. An upgrade may remove it."""

import re

from dash import _dash_renderer


def test_dash_still_lets_the_page_choose_react_19():
    assert hasattr(_dash_renderer, "_set_react_version"), (
        "Dash has dropped _dash_renderer._set_react_version, by which app.py asks for the React 19 "
        "that Mantine needs. Find this Dash's way to choose React."
    )
    import app  # Only now, since it would fail less clearly.

    scripts = re.findall(r'src="[^"]*/(react@[\d.]+)', app.server.test_client().get("/").text)
    assert [script.partition(".")[0] for script in scripts] == ["react@19"], (
        f"app.py asks for React 19 by _set_react_version, but the page loads {scripts}."
    )
