import io
import math
import threading
from contextlib import contextmanager

import pandas as pd
import pytest
import shapely

from gfl_core import InputError, Settings, analyse
from gfl_core.exports import workbook
from gfl_core.fetching.cache import Cache, Version
from gfl_core.reading.boundaries import read_boundary
from gfl_core.reading.options import ReadOptions
from gfl_core.support import limits
from gfl_core.workspace import deletion
from gfl_core.workspace.documents import Project, State
from gfl_core.workspace.files import write_atomically
from gfl_core.workspace.home import Home, new_token
from gfl_core.workspace.jobs.kinds import VALIDATION
from gfl_core.workspace.jobs.progress import Cancelled, Job, tracked
from gfl_core.workspace.jobs.queue import outcome
from gfl_core.workspace.jobs.runner import QUEUE, finish
from gfl_core.workspace.projects import load_project, project_ids, save_project
from gfl_core.workspace.store import dataset_of, save_dataset
from gfl_core.workspace.uploads import files_of, read_plan, save_upload
from tests.map_files import write_areas
from tests.networks import network
from tests.servers import wait_until

pytestmark = pytest.mark.usefixtures("sharing")
RAIN = b"date,A\n2003-01-02,7\n2003-01-03,0\n"


def new_project(home):
    upload = save_upload(home, [("rain.csv", io.BytesIO(RAIN))])
    dataset = save_dataset(home, read_plan(home, [{"upload": upload, "options": {"unit": "mm"}}]))
    return save_project(home, Project(name="Old", current=State(dataset=dataset)))


def rename(home, saved):
    project = saved.project.model_copy(update={"name": "New"})
    return save_project(home, project, saved.id, known_revisions=[saved.revision])


def files_in(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file() and path.name != "lock")


@contextmanager
def read_until_it_hinders(sharing, path):
    before, stream = sharing.refused[path], path.open("rb")

    def read():
        with stream:
            wait_until(lambda: sharing.refused[path] > before, "the reader is in the way", 10)

    reader = threading.Thread(target=read)
    reader.start()
    yield
    reader.join()
    assert sharing.refused[path] > before


def test_a_scanner_of_every_file_stops_no_saving_or_deleting(sharing, data_dir):
    sharing.scans, home = 2, Home.of()
    saved = rename(home, new_project(home))
    assert load_project(home, saved.id).project.name == "New"
    assert dataset_of(home, saved.project.current.dataset).records.values.tolist() == [[7, 0]]
    assert not list(data_dir.rglob(".*"))
    deletion.delete_project(home, saved.id)
    assert files_in(data_dir) == []
    new_project(home)
    deletion.delete_everything(home)
    assert files_in(data_dir) == []


def test_saving_waits_for_a_thread_that_reads(sharing):
    saved = new_project(home := Home.of())
    with read_until_it_hinders(sharing, home.find("projects", saved.id, ".json")):
        rename(home, saved)
    assert [load_project(home, each).project.name for each in project_ids(home)] == ["New"]


def test_reading_waits_for_a_file_that_is_being_replaced(sharing, data_dir):
    saved, job = new_project(home := Home.of()), Job(home, new_token(), QUEUE)
    finish(job, {"verdict": "good"})
    sharing.sealed.update(2 * files_in(data_dir))
    dataset = dataset_of(home, load_project(home, saved.id).project.current.dataset)
    assert files_of(home, dataset.plan[0]["upload"])[0].name == "rain.csv"
    assert outcome(home, VALIDATION, job.id) == {"verdict": "good"}


def test_a_project_that_stays_open_is_neither_lost_nor_called_deleted(impatient, data_dir):
    saved = new_project(home := Home.of())
    before = files_in(data_dir)
    with home.find("projects", saved.id, ".json").open("rb"):
        with pytest.raises(InputError, match="another program has the file open"):
            rename(home, saved)
        with pytest.raises(InputError, match="Not all could be deleted"):
            deletion.delete_project(home, saved.id)
        with pytest.raises(InputError, match="Not all could be deleted"):
            deletion.delete_everything(home)
    assert (files_in(data_dir), load_project(home, saved.id)) == (before, saved)


@pytest.mark.parametrize("pattern", ["projects/*.json", "datasets/*/dataset.json"])
def test_what_cannot_be_read_is_not_swept_or_called_damaged(
    sharing, impatient, data_dir, monkeypatch, pattern
):
    saved, before = new_project(home := Home.of()), files_in(data_dir)
    monkeypatch.setattr(deletion, "_LEFTOVER_SECONDS", -1)
    sharing.sealed[next(data_dir.glob(pattern))] = math.inf
    deletion.sweep(home)
    assert files_in(data_dir) == before
    with pytest.raises(InputError, match="open in another program"):
        dataset_of(home, load_project(home, saved.id).project.current.dataset)


def test_a_sweep_passes_over_a_held_file_and_gets_it_later(data_dir, monkeypatch):
    home = Home.of()
    monkeypatch.setattr(deletion, "_LEFTOVER_SECONDS", -1)
    for _ in range(3):
        finish(Job(home, new_token()), {})
    held = next((data_dir / "jobs").glob("*"))
    with held.open("rb"):
        deletion.sweep(home)
    assert files_in(data_dir) == [held]
    deletion.sweep(home)
    assert files_in(data_dir) == []


def test_cancelling_is_not_lost_on_a_file_that_is_being_read(sharing):
    job = Job(Home.of(), new_token())
    with tracked(job) as progress:
        with read_until_it_hinders(sharing, job.path):
            job.end()
        wait_until(lambda: not job.path.exists(), "the file goes", 10)
        with pytest.raises(Cancelled):
            progress(1, 2)


def test_a_job_whose_file_cannot_be_opened_runs_on(sharing, request):
    job = Job(Home.of(), new_token(), QUEUE)
    with tracked(job) as progress:
        progress(1, 4)
        sharing.sealed[job.path] = 3
        progress(2, 4)
        assert job.share_done() == 0.25
        sharing.sealed[job.path] = math.inf
        request.getfixturevalue("impatient")
        assert outcome(job.home, VALIDATION, job.id) == {"done": 0}


def download(entry, content):
    with entry.writing(Version(length=len(content))) as stream:
        stream.write(content)


def test_downloads_are_kept_and_forgotten_under_a_scanner(sharing):
    sharing.scans, entry = 2, Cache().entry("gauge")
    download(entry, b"old")
    download(entry, b"new")
    assert (entry.whole().content, entry.part()) == (b"new", None)
    sharing.refused.clear()
    entry.forget()
    assert entry.whole() is None


def test_a_held_download_fails_no_fetch_and_lets_others_make_room(impatient, data_dir, monkeypatch):
    monkeypatch.setenv("TAILFUSE_MAX_DOWNLOADS_MB", "1")
    cache, large = Cache(), bytes(int(0.6 * limits.MB))
    download(held := cache.entry("held"), large)
    with files_in(data_dir)[0].open("rb"):
        download(held, b"new")
        download(other := cache.entry("other"), large)
        cache.trim()
    assert (held.whole().content, held.part(), other.whole()) == (large, None, None)


def test_an_output_that_stays_open_is_named_and_kept(impatient, write, tmp_path):
    path = write("levels.xlsx", "old")
    with path.open("rb"), pytest.raises(InputError, match="levels.xlsx: .* open in another prog"):
        write_atomically(path, b"new")
    assert (files_in(tmp_path), path.read_bytes()) == ([path], b"old")


def test_the_temporary_files_of_gdal_hdf5_and_sqlite_are_closed_and_removed(sharing, tmp_path):
    result = analyse(network(0, 8, 2000), Settings(quantile=0.97, cutoff=0.5, penalty=0.1))
    land = write_areas(tmp_path / "land.gpkg", shapely.box(7, 47, 10, 49))
    sharing.scans = 2
    result.export(tmp_path / "fit.gpkg")
    result.atlas().export(tmp_path / "grid.nc", cell=20)
    assert read_boundary(land, ReadOptions()).name == "land.gpkg"
    assert (tmp_path / "grid.nc").read_bytes().startswith(b"\x89HDF")
    scanned = {path.name for path in sharing.refused}
    assert scanned >= {"result.gpkg", "atlas.nc", "points.gpkg"}
    assert not list((tmp_path / "temp").iterdir())


def test_a_long_workbook_outlasts_the_scanner(sharing, monkeypatch, tmp_path):
    monkeypatch.setattr(workbook, "_MOST_ROWS_IN_MEMORY", 1)
    sharing.scans, table = 2, pd.DataFrame({"level": [1.5, 2.5]})
    content = io.BytesIO(workbook.workbook_of({"cells": table}))
    assert pd.read_excel(content, engine="calamine").equals(table)
    assert sharing.refused
    assert not list((tmp_path / "temp").iterdir())
