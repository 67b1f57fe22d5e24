import io
from dataclasses import replace

import numpy as np
import pytest

from gfl_core import InputError
from gfl_core.reading.batches import BatchQuestion
from gfl_core.workspace.home import Home
from gfl_core.workspace.store import dataset_of, save_dataset
from gfl_core.workspace.uploads import answered, first_lines, plan_of, read_plan, save_upload
from tests.networks import network, save


def step(*paths, **options):
    return {
        "upload": save_upload(Home.of(), ((p.name, io.BytesIO(p.read_bytes())) for p in paths)),
        "options": options,
    }


@pytest.fixture
def paths(tmp_path, write):
    return *save(network(0, stations=3), tmp_path), write("links.csv", "from,to\nG0,G2\n")


def test_files_are_told_apart_in_any_order_and_stored_whole(paths):
    dataset = dataset_of(
        Home.of(), save_dataset(Home.of(), read_plan(Home.of(), [step(*paths[::-1])]))
    )
    expected = network(0, stations=3)
    np.testing.assert_array_equal(dataset.records.values, expected.values)
    np.testing.assert_array_equal(dataset.records.dates, expected.dates)
    assert (dataset.records.names, dataset.edges) == (expected.names, (("G0", "G2"),))


def test_a_station_table_can_follow_but_not_lead(paths):
    assert read_plan(
        Home.of(), [step(paths[0]), step(paths[1])], replacing=True
    ).records.located.all()
    with pytest.raises(InputError, match="stations.csv: .* no observations"):
        read_plan(Home.of(), [step(paths[1])], replacing=True)


def test_an_answer_holds_only_for_the_upload_that_it_was_given_for(write):
    first, second = (write(f"{name}.csv", f"date,{name}\n01/02/2003,0\n") for name in "AB")
    plan = [step(first, date_order="dmy", unit="in"), step(second, unit="mm")]
    with pytest.raises(BatchQuestion) as asked:
        read_plan(Home.of(), plan)
    dataset = read_plan(Home.of(), answered(plan, asked.value.batch, "date_order", "mdy"))
    assert dataset.records.dates.astype(str).tolist() == ["2003-01-02", "2003-02-01"]


def test_an_id_is_never_a_path(paths, data_dir):
    dataset_id = save_dataset(Home.of(), read_plan(Home.of(), [step(*paths)]))
    for wrong in (f"../datasets/{dataset_id}", str(data_dir / "datasets" / dataset_id), "0" * 32):
        with pytest.raises(InputError, match="Upload the files again"):
            dataset_of(Home.of(), wrong)


def test_a_folder_that_cannot_be_written_gives_a_sentence(paths, data_dir):
    data_dir.write_text("a file, not a folder")
    with pytest.raises(InputError, match="could not be stored"):
        save_dataset(Home.of(), read_plan(Home.of(), [step(*paths)]))


def test_a_question_previews_the_file_that_it_is_about(write):
    clear, unclear = (
        write("rain.csv", "date,A\n2003-01-02,0\n"),
        write("rain.csv2", "date,B\n01/02/2003,0\n"),
    )
    with pytest.raises(BatchQuestion) as asked:
        read_plan(Home.of(), [step(clear, unclear)])
    assert first_lines(asked.value.file).startswith("date,B")


def test_files_can_be_added_to_data_that_came_without_their_uploads(paths, write):
    home = Home.of()
    bare = save_dataset(home, replace(read_plan(home, [step(*paths)]), plan=()))
    more = step(write("more.csv", "date,New\n2003-01-02,7\n"))
    dataset = read_plan(home, [*plan_of(home, bare), more])
    assert dataset.records.names == ("Gauge 0", "Gauge 1", "Gauge 2", "")
    assert dataset.edges == (("G0", "G2"),)
    np.testing.assert_array_equal(dataset.records.values[:3], network(0, stations=3).values)
