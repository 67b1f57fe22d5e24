import pytest
from playwright.sync_api import sync_playwright

from tests.browser import chromium
from tests.browser.dashboard import Dashboard
from tests.networks import network, save
from tests.servers import GUNICORN, serving


@pytest.fixture(scope="session")
def url(tmp_path_factory):
    with serving([*GUNICORN, "--workers", "3"], tmp_path_factory.mktemp("data")) as url:
        yield url


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield chromium.launch(playwright)


@pytest.fixture
def dashboard(browser, url):
    with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        dashboard = Dashboard(context.new_page(), url)
        yield dashboard
    assert dashboard.problems == []


@pytest.fixture
def files(tmp_path):
    return save(network(0), tmp_path)
