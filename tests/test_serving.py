import json
import subprocess
import sys

import pytest
import requests

import app
from gfl_core.workspace.store import save_dataset
from gfl_core.workspace.uploads import read_plan
from tests.networks import network, save
from tests.servers import GUNICORN, ROOT, serving


def upload(url, paths):
    files = [("files", (path.name, path.read_bytes())) for path in paths]
    return requests.post(f"{url}/upload", files=files, headers={"X-TailFuse-Upload": "1"})


def download(url, dataset_id):
    fit = {"dataset": dataset_id, "unit": "mm", "use_edges": False, "months": [1, 12]}
    call = {
        "output": "download.data",
        "outputs": {"id": "download", "property": "data"},
        "inputs": [{"id": "rows-to-save", "property": "data", "value": list(range(24))}],
        "state": [
            {"id": "fit", "property": "data", "value": {**fit, "settings": {}, "chosen": {}}}
        ],
    }
    answer = requests.post(f"{url}/_dash-update-component", json=call).json()
    return answer["response"]["download"]["data"]["content"]


def test_a_worker_that_never_saw_the_upload_gives_the_same_result(tmp_path, data_dir):
    with serving(GUNICORN, data_dir) as first, serving(GUNICORN, data_dir) as second:
        stored = upload(first, save(network(0), tmp_path)).json()["id"]
        dataset_id = save_dataset(read_plan([{"upload": stored, "options": {}}]))
        table = download(second, dataset_id)
        assert table == download(first, dataset_id)
    assert table.count(",fitted,") == 24


def test_an_upload_needs_the_pages_own_header():
    assert app.server.test_client().post("/upload").status_code == 403


def test_an_upload_past_the_limit_gets_a_sentence(monkeypatch):
    monkeypatch.setenv("TAILFUSE_MAX_UPLOAD_MB", "0")
    answer = app.server.test_client().post(
        "/upload", data={"x": "y" * 99}, headers={"X-TailFuse-Upload": "1"}
    )
    assert "past the limit of 0 MB" in answer.json["error"]


def test_the_app_refuses_a_bad_file_before_it_serves(write, capsys):
    assert app.main([str(write("rain.csv", "a,b,c\n1,2,3\n"))]) == 2
    assert "rain.csv: no column is headed 'date'" in capsys.readouterr().err


def test_the_core_imports_neither_dash_nor_plotly():
    script = (
        "import importlib, pkgutil, sys, gfl_core\n"
        "for module in pkgutil.walk_packages(gfl_core.__path__, 'gfl_core.'):\n"
        "    importlib.import_module(module.name)\n"
        "print(sorted({'dash', 'plotly', 'flask', 'layouts', 'callbacks'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True) == "[]\n"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    target = tmp_path_factory.mktemp("site")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps"]
    subprocess.run([*pip, "--no-build-isolation", "--target", target, ROOT], check=True)
    return target


def test_the_installed_commands_work_outside_the_checkout(installed, tmp_path, data_dir):
    observations, _ = save(network(0), tmp_path)
    path = {"PYTHONPATH": str(installed)}
    command = [installed / "bin/tailfuse", "fit", observations]
    assert subprocess.check_output(command, cwd=tmp_path, env=path).count(b",fitted,") == 24

    command = [installed / "bin/tailfuse-app", "--port", "{port}"]
    with serving(command, data_dir, cwd=tmp_path, **path) as url:
        assert "assets/map.js" in requests.get(url).text
        assert json.loads(requests.get(f"{url}/assets/basemap/countries.json").text)["geometry"]
        assert "Shikoku" in requests.get(f"{url}/examples/example_stations.csv").text
