"""The JavaScript linter has no new file to look at until one is written, so it is tried here."""

import subprocess

import pytest

from tests.servers import ROOT

ESLINT = ROOT / "node_modules/.bin/eslint"
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not ESLINT.exists(), reason="Run `make lint`")]


@pytest.mark.parametrize(
    ("name", "source", "rule"),
    [
        ("new.mjs", "export const title = document.title;", None),
        ("new.js", "{ const title = document.title; dash_clientside.page = { title }; }", None),
        ("new.js", "const title = document.title; alert(title);", "no-implicit-globals"),
        ("new.mjs", "window.title = 1;", "no-restricted-syntax"),
        ("new.mjs", "Object.assign(globalThis, { title: 1 });", "no-restricted-syntax"),
    ],
)
def test_a_new_script_may_add_no_global(name, source, rule):
    command = [ESLINT, "--stdin", "--stdin-filename", f"assets/{name}"]
    run = subprocess.run(command, input=source, cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == bool(rule)
    assert rule in run.stdout if rule else not run.stdout
