import pytest
from playwright.sync_api import sync_playwright

from tests.browser import chromium
from tests.browser.dashboard import Dashboard
from tests.networks import network, save
from tests.servers import GUNICORN, serving


@pytest.fixture(scope="session")
def hold_file(tmp_path_factory):
    """Long work on the server stands still while this file exists."""
    return tmp_path_factory.mktemp("hold") / "hold"


@pytest.fixture(scope="session")
def url(tmp_path_factory, hold_file):
    command = [*GUNICORN, "--workers", "2", "--config", "python:tests.browser.gunicorn_config"]
    with serving(command, tmp_path_factory.mktemp("data"), HOLD_FILE=str(hold_file)) as url:
        yield url


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield chromium.launch(playwright)


@pytest.fixture
def dashboard(browser, url, request):
    atlas = request.node.get_closest_marker("atlas") is not None
    with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        dashboard = Dashboard(context.new_page(), url, atlas=atlas)
        yield dashboard
    assert dashboard.problems == []


@pytest.fixture
def files(tmp_path):
    return save(network(0), tmp_path)
