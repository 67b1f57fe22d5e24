import numpy as np
import pytest

from gfl_core import InputError
from gfl_core.records.readers.csv_table import open_table
from gfl_core.workspace import jobs
from gfl_core.workspace.datasets import assemble
from gfl_core.workspace.store import load_dataset, save_dataset
from tests.networks import network, save


@pytest.fixture
def tables(tmp_path, write):
    paths = *save(network(0, stations=3), tmp_path), write("links.csv", "from,to\nG0,G2\n")
    return [open_table(path) for path in paths]


def test_files_are_told_apart_in_any_order_and_stored_whole(tables):
    dataset = load_dataset(save_dataset(assemble(tables[::-1], None)))
    expected = network(0, stations=3)
    np.testing.assert_array_equal(dataset.records.values, expected.values)
    np.testing.assert_array_equal(dataset.records.dates, expected.dates)
    assert dataset.records.names == expected.names
    assert (dataset.station_file, dataset.edges) == ("stations.csv", (("G0", "G2"),))


def test_a_station_table_can_follow_but_not_lead(tables):
    first = assemble(tables[:1], None)
    assert assemble(tables[1:2], first).records.located.all()
    assert not first.records.located.any()
    with pytest.raises(InputError, match="stations.csv: .* holds no observations"):
        assemble(tables[1:2], None)


def test_an_id_is_never_a_path(tables, data_dir):
    dataset_id = save_dataset(assemble(tables, None))
    for wrong in (f"../datasets/{dataset_id}", str(data_dir / "datasets" / dataset_id), "0" * 32):
        with pytest.raises(InputError, match="Upload the files again"):
            load_dataset(wrong)


def test_a_folder_that_cannot_be_written_gives_a_sentence(tables, data_dir):
    data_dir.write_text("a file, not a folder")
    with pytest.raises(InputError, match="could not be stored"):
        save_dataset(assemble(tables, None))


def test_a_job_reports_progress_until_it_is_cancelled():
    job = "a" * 32
    with jobs.tracked(job) as progress:
        progress(1, 4)
        assert jobs.share_done(job) == 0.25
        jobs.cancel(job)
        with pytest.raises(jobs.Cancelled):
            progress(2, 4)
    assert jobs.share_done(job) is None
