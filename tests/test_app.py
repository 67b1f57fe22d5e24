import json
import subprocess
import sys

import pytest
import requests

import app
from tests.networks import network, save
from tests.servers import GUNICORN, ROOT, serving
from tests.visitor import Visitor


@pytest.mark.slow
def test_a_replica_that_never_saw_the_upload_gives_the_same_result(tmp_path, data_dir):
    with serving(GUNICORN, data_dir) as first, serving(GUNICORN, data_dir) as second:
        visitor = Visitor(first)
        state = {"dataset": visitor.load(*save(network(0), tmp_path))}
        table = visitor.table(state)
        visitor.url = second
        assert table.equals(visitor.table(state))
    assert (table["status"] == "fitted").sum() == 24


def test_the_app_refuses_a_bad_file_before_it_serves(write, capsys):
    assert app.main([str(write("rain.csv", "a,b,c\n1,2,3\n"))]) == 2
    assert "rain.csv: no column is headed 'date'" in capsys.readouterr().err


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    target = tmp_path_factory.mktemp("site")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps"]
    subprocess.run([*pip, "--no-build-isolation", "--target", target, ROOT], check=True)
    return target


@pytest.mark.slow
def test_the_installed_commands_work_outside_the_checkout(installed, tmp_path, data_dir):
    observations, _ = save(network(0), tmp_path)
    path = {"PYTHONPATH": str(installed)}
    command = [installed / "bin/tailfuse", "fit", observations]
    assert subprocess.check_output(command, cwd=tmp_path, env=path).count(b",fitted,") == 24

    command = [installed / "bin/tailfuse-app", "--no-browser", "--port", "{port}"]
    with serving(command, data_dir, cwd=tmp_path, **path) as url:
        assert "assets/map.js" in requests.get(url).text
        assert json.loads(requests.get(f"{url}/assets/basemap/countries.json").text)["geometry"]
        assert "Shikoku" in requests.get(f"{url}/examples/example_stations.csv").text
