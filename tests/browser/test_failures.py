"""What the page says, and keeps, when the server fails under it."""

import resource
import sys
from contextlib import suppress

import psutil
import pytest
from playwright.sync_api import expect

from gfl_core import Settings, analyse, read_project, read_records
from tests.browser.dashboard import DRAWN, PLOT, Dashboard
from tests.servers import GUNICORN, Server, wait_until

PREFIX, PASSWORD = "/water/tailfuse", "drizzle"


@pytest.fixture
def hosted(browser, data_dir, tmp_path, files):
    """A dashboard behind a password and a prefix, with a saved scenario that must survive."""
    command = [*GUNICORN, "--config", "python:tests.browser.gunicorn_config"]
    environment = {"TAILFUSE_URL_PREFIX": PREFIX, "TAILFUSE_PASSWORD": PASSWORD}
    credentials = {"username": "", "password": PASSWORD, "send": "always"}
    with (
        Server(command, data_dir, HOLD_FILE=str(tmp_path / "hold"), **environment) as server,
        browser.new_context(http_credentials=credentials) as context,
    ):
        dashboard = Dashboard(context.new_page(), server.url + PREFIX, f"{server.url}{PREFIX}/")
        dashboard.upload(*files)
        dashboard.pin("Saved before")
        expect(dashboard.page.locator("#save-status")).to_have_text("Saved, kept 30 days")
        assert dashboard.problems == []
        yield dashboard, server
        dashboard.open(f"{server.url}{PREFIX}/")
        dashboard.tab("Scenarios")
        assert "Saved before" in dashboard.text("#scenario-list")


def test_a_worker_killed_during_a_fit_or_an_upload(hosted, files, tmp_path):
    (dashboard, server), hold = hosted, tmp_path / "hold"
    page, headline = dashboard.page, dashboard.text("#headline")
    hold.touch()
    dashboard.choose("threshold-rule", "Quantile", settle=False)
    expect(page.locator("#progress")).to_contain_text("Searching for the best", timeout=30_000)

    # A browser may send the request again by itself, so each worker that takes it up is killed.
    def kill_the_fit():
        for worker in server.children():
            if hold.with_suffix(f".{worker.pid}").exists():
                with suppress(psutil.NoSuchProcess):
                    worker.kill()
        return page.locator("#failure").is_visible()

    wait_until(kill_the_fit, "the page says that the fit failed")
    hold.unlink()
    assert "The fit was lost" in dashboard.text("#failure")
    assert dashboard.text("#headline") == f"Last good result{headline}"
    dashboard.click("#retry")
    expected = analyse(read_records(*files, unit="mm"), Settings(quantile=0.98)).summary
    assert dashboard.text("#headline") == expected

    for route, sentence in (
        ("upload", "did not get through"),
        ("_dash-update-component*", "were not read"),
    ):
        page.route(f"**/{route}", lambda request: (server.kill(), request.continue_()), times=1)
        page.set_input_files("#file-picker", files)
        expect(page.locator("#notice")).to_contain_text(sentence, timeout=30_000)
        assert dashboard.text("#headline") == expected
        server.start()


@pytest.mark.skipif(sys.platform != "linux", reason="It limits another process's files")
def test_a_disk_that_takes_no_more(hosted, files):
    dashboard, server = hosted
    worker, unlimited = server.children()[0], resource.RLIM_INFINITY
    worker.rlimit(psutil.RLIMIT_FSIZE, (0, unlimited))
    dashboard.enter("penalty", 0.03)
    expect(dashboard.page.locator("#failure")).to_be_hidden()
    expect(dashboard.page.locator("#unsaved")).to_contain_text("could not be stored")
    dashboard.upload(*files)
    assert "The loaded data are unchanged" in dashboard.text("#notice")
    dashboard.tab("Validation")
    dashboard.click("#validate")
    assert "could not be stored" in dashboard.text("#validation-error")
    dashboard.tab("Export")
    assert read_project(dashboard.file_from("role=button[name='Project file']"))[1].penalty == 0.03
    worker.rlimit(psutil.RLIMIT_FSIZE, (unlimited, unlimited))
    expect(dashboard.page.locator("#unsaved")).to_be_hidden(timeout=30_000)


def test_the_ground_is_drawn_during_the_first_fit_and_never_over_its_result(dashboard, files):
    page, held = dashboard.page, []
    dashboard.upload(*files)
    expect(page.locator("#save-status")).to_contain_text("Saved")
    view, levels = dashboard.view(), dashboard.markers()["value"]
    for slow, drawn in (("fit", 0), ("ground", 24)):
        page.route(f"**/{slow}", lambda route: held.append(route), times=1)
        page.reload()
        page.wait_for_function(f"() => {PLOT}?._fullLayout?.map?._subplot?.map?.loaded()")
        assert page.evaluate(f"{DRAWN}.gauges().length") == drawn
        assert dashboard.view() == pytest.approx(view, abs=0.3)
        held.pop().continue_()
        dashboard.settle()
        assert dashboard.markers()["value"].equals(levels)


def test_a_late_answer_never_overwrites_a_newer_one(dashboard, files):
    page, late = dashboard.page, []
    dashboard.upload(*files)
    page.route("**/fit", lambda route: late.append((route, route.fetch())), times=1)
    page.locator("#penalty").fill("0.01")
    page.keyboard.press("Enter")
    while not late:
        page.wait_for_timeout(50)
    page.locator("#penalty").fill("5")
    page.keyboard.press("Enter")
    newer = analyse(read_records(*files, unit="mm"), Settings(penalty=5))
    expect(page.locator("#headline")).to_contain_text(newer.summary)
    route, answer = late[0]
    assert answer.json()["summary"] != newer.summary
    route.fulfill(response=answer)
    dashboard.settle()
    assert dashboard.text("#headline") == newer.summary
    assert dashboard.markers()["value"].tolist() == pytest.approx(
        newer.to_frame()["return_level"], abs=1e-3
    )
