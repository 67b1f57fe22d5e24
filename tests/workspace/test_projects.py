import os
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from gfl_core import InputError
from gfl_core.workspace import deletion
from gfl_core.workspace.datasets import Dataset
from gfl_core.workspace.documents import Project, State
from gfl_core.workspace.files import new_file
from gfl_core.workspace.home import Home, new_token
from gfl_core.workspace.projects import load_project, project_ids, save_project
from gfl_core.workspace.store import dataset_of, has_dataset, save_dataset
from tests.networks import network


def project(penalty=0.1, dataset="demo"):
    return Project(name="P", current=State(dataset=dataset, settings={"penalty": penalty}))


def small_dataset(home):
    return save_dataset(home, Dataset(network(0, stations=2)))


def age(path, days):
    os.utime(path, (0, time.time() - days * deletion.DAY))


def test_of_many_tabs_that_save_at_once_one_keeps_the_project_and_none_is_lost():
    home = Home.of()
    first = save_project(home, project(0))
    with ThreadPoolExecutor(8) as tabs:
        saves = list(
            tabs.map(
                lambda n: save_project(home, project(n), first.id, None, [first.revision]),
                range(1, 9),
            )
        )
    assert sum(saved.id == first.id for saved in saves) == 1
    stored = [load_project(home, saved.id).project.current.settings["penalty"] for saved in saves]
    assert stored == list(range(1, 9))


def test_a_save_that_is_sent_twice_makes_one_copy():
    home, revision = Home.of(), new_token()
    first = save_project(home, project())
    for _ in range(2):
        copy = save_project(home, project(2), first.id, revision)
    assert (copy.project.name, len(project_ids(home))) == ("P (copy)", 2)


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(write, tmp_path):
    path = write("file", "old")

    def write_half():
        with new_file(path) as stream:
            stream.write(b"ne")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_half()
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_data_are_deleted_with_the_last_project_that_uses_them():
    home = Home.of()
    dataset = small_dataset(home)
    first, second = (save_project(home, project(dataset=dataset)) for _ in range(2))
    deletion.delete_project(home, first.id)
    assert dataset_of(home, dataset).records.ids == ("G0", "G1")
    deletion.delete_project(home, second.id)
    assert not list(home.root.glob("*/*"))
    with pytest.raises(InputError, match="have been deleted"):
        save_project(home, second.project, second.id)


def test_only_old_leftovers_are_swept_and_none_beside_a_project_that_cannot_be_read():
    home = Home.of()
    used, old, fresh = (small_dataset(home) for _ in range(3))
    save_project(home, project(dataset=used))
    for dataset in (used, old):
        age(home.find("datasets", dataset), 400)
    newer = home.place("projects", new_token(), ".json")
    newer.write_text('{"format": 4}')
    deletion.sweep(home)
    assert has_dataset(home, old)
    newer.unlink()
    deletion.sweep(home)
    assert [has_dataset(home, dataset) for dataset in (used, old, fresh)] == [True, False, True]


@pytest.mark.parametrize("limit", ["VISITOR_MB", "DISK_MB", "PROJECTS"])
def test_hosted_storage_is_bounded_but_a_saved_project_can_still_be_changed(monkeypatch, limit):
    home = Home.of(new_token())
    saved = save_project(home, project())
    monkeypatch.setenv(f"TAILFUSE_MAX_{limit}", "0")
    with pytest.raises(InputError, match=f"TAILFUSE_MAX_{limit}"):
        save_project(home, project())
    assert save_project(home, project(2), saved.id, None, [saved.revision]).id == saved.id
    save_project(Home.of(), project(dataset=small_dataset(Home.of())))


def test_a_project_stored_in_format_1_opens():
    home, project_id = Home.of(), new_token()
    home.place("projects", project_id, ".json").write_text(
        '{"format":1,"revision":"r","project":{"format":1,"name":"P","current":{"dataset":"demo",'
        '"unit":"mm","use_edges":false,"months":[1,12],"settings":{"penalty":0.1},"edits":[],'
        '"chosen":{}},"scenarios":[],"report_stations":[],"validation":null}}'
    )
    assert load_project(home, project_id).project == project()
