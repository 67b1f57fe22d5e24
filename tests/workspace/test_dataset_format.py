import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

from gfl_core.workspace.home import Home
from gfl_core.workspace.store import dataset_of, save_dataset
from gfl_core.workspace.uploads import read_plan, save_upload


def test_a_data_folder_of_format_2_opens_and_its_upload_reads_again_as_it_was_pointed(data_dir):
    with zipfile.ZipFile(Path(__file__).parents[1] / "data" / "data-folder-2.zip") as stored:
        stored.extractall(data_dir)
    (description,) = data_dir.rglob("dataset.json")
    assert json.loads(description.read_text())["format"] == 2
    dataset = dataset_of(Home.of(), description.parent.name)
    for records in (dataset.records, read_plan(Home.of(), list(dataset.plan)).records):
        np.testing.assert_array_equal(records.values, [[2, 4, np.nan, 8, 10]])
        assert (records.ids, records.unit) == (("odd",), "mm")


@pytest.mark.parametrize(
    ("options", "version"),
    [({"missing": [-1]}, 1), ({"missing": ["gap"]}, 2), ({"trace": ["s"]}, 2)],
)
def test_format_2_is_written_only_where_format_1_would_not_do(options, version, data_dir):
    home = Home.of()
    upload = save_upload(home, [("a.csv", io.BytesIO(b"date,A\n2003-01-01,1\n2003-01-02,2\n"))])
    save_dataset(home, read_plan(home, [{"upload": upload, "options": {"unit": "mm", **options}}]))
    (description,) = data_dir.rglob("dataset.json")
    assert json.loads(description.read_text())["format"] == version
