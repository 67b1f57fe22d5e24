import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

from gfl_core import Settings, read_project
from gfl_core.reading.batches import BatchQuestion
from gfl_core.workspace.dataset_format import read_dataset
from gfl_core.workspace.documents import Project, State
from gfl_core.workspace.home import Home
from gfl_core.workspace.project_file import write_project
from gfl_core.workspace.provenance import arguments_of
from gfl_core.workspace.store import dataset_of, save_dataset
from gfl_core.workspace.uploads import answered, read_plan, save_upload
from tests.reading.subdaily.rain import as_csv, assert_windows, rain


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
    [
        ({"missing": [-1]}, 1),
        ({"missing": ["gap"]}, 2),
        ({"trace": ["s"]}, 2),
        ({"holds": "daily"}, 4),
        ({"stamps": "end"}, 5),
    ],
)
def test_a_later_format_is_written_only_where_format_1_would_not_do(options, version, data_dir):
    home = Home.of()
    upload = save_upload(home, [("a.csv", io.BytesIO(b"date,A\n2003-01-01,1\n2003-01-02,2\n"))])
    save_dataset(home, read_plan(home, [{"upload": upload, "options": {"unit": "mm", **options}}]))
    (description,) = data_dir.rglob("dataset.json")
    assert json.loads(description.read_text())["format"] == version


MAXIMA = b"station,year,1 h,24 h\nA,1990,10,30\nA,1991,12,\nB,1991,14,50\n"
PEAKS = b"station,date,value\nA,1990-03-01,3.1\nA,1990-11-05,3.4\nB,1991-02-01,2.9\n"


def step(content, **options):
    return {"upload": save_upload(Home.of(), [("a.csv", io.BytesIO(content))]), "options": options}


def test_a_data_folder_of_format_4_opens_and_its_uploads_read_again(data_dir):
    with zipfile.ZipFile(Path(__file__).parents[1] / "data" / "data-folder-4.zip") as stored:
        stored.extractall(data_dir)
    datasets = [dataset_of(Home.of(), path.parent.name) for path in data_dir.rglob("dataset.json")]
    for read in (lambda own: own, lambda own: read_plan(Home.of(), list(own.plan))):
        maxima, peaks = sorted((read(own).records for own in datasets), key=lambda own: own.kind)
        assert (maxima.kind, maxima.unit, maxima.duration) == ("maxima", "mm", 1440)
        np.testing.assert_array_equal(maxima.layers[60], [[10, 12], [np.nan, 14]])
        assert (peaks.kind, peaks.unit, peaks.record_years.tolist()) == ("peaks", "m", [2, 3.5])


def test_a_project_file_of_maxima_has_format_3_and_keeps_every_duration(tmp_path):
    dataset, name = read_plan(Home.of(), [step(MAXIMA, unit="in")]), "a" * 32
    with (path := tmp_path / "a.tailfuse").open("wb") as stream:
        write_project(stream, Project(name="A", current=State(dataset=name)), {name: dataset})
    with zipfile.ZipFile(path) as archive:
        assert json.loads(archive.read("project.json"))["format"] == 3
    np.testing.assert_equal(read_project(path)[0].layers, dataset.records.layers)


def test_the_page_asks_for_years_and_unit_and_adds_to_stored_peaks():
    plan = [step(PEAKS, holds="peaks")]
    for option, answer in (("record_years", "A=2, B=3,5"), ("unit", "m")):
        with pytest.raises(BatchQuestion) as asked:
            read_plan(Home.of(), plan)
        assert asked.value.question.option == option
        plan = answered(plan, asked.value.batch, option, answer)
    stored = {"dataset": save_dataset(Home.of(), read_plan(Home.of(), plan)), "options": {}}
    more = step(b"station,date,value\nC,1990-03-01,3\n", unit="m", record_years=["7"])
    assert read_plan(Home.of(), [stored, more]).records.record_years.tolist() == [2, 3.5, 7]


@pytest.mark.parametrize(
    "change",
    [{"unit": "<b>"}, {"kind": "daily"}, {"record_years": [2, None]}, {"record_years": [2, -1]}],
)
def test_a_description_that_does_not_fit_its_kind_is_refused(change, data_dir):
    save_dataset(Home.of(), read_plan(Home.of(), [step(PEAKS, unit="m", record_years=["2"])]))
    (description,) = data_dir.rglob("dataset.json")
    description.write_text(json.dumps(json.loads(description.read_text()) | change))
    with pytest.raises(ValueError, match=r"unit|record"):
        read_dataset(lambda name: (description.parent / name).open("rb"))


def hours(depths, **options):
    return step(as_csv(depths).encode(), **options)


def test_a_data_folder_of_format_5_opens_and_its_upload_reads_again(data_dir):
    with zipfile.ZipFile(Path(__file__).parents[1] / "data" / "data-folder-5.zip") as stored:
        stored.extractall(data_dir)
    (description,) = data_dir.rglob("dataset.json")
    assert json.loads(description.read_text())["format"] == 5
    dataset = dataset_of(Home.of(), description.parent.name)
    for records in (dataset.records, read_plan(Home.of(), list(dataset.plan)).records):
        assert (records.values.tolist(), records.windows.steps_of(0)) == ([[3, 4]], [60])
        assert [records.windows.sums[m].tolist() for m in (60, 120)] == [[[2, 4]], [[3, 6]]]


@pytest.mark.parametrize("from_project", [False, True])
@pytest.mark.parametrize("cuts", [(0, 700, 700, None), (700, None, 0, 700), (0, 900, 300, None)])
def test_files_added_to_stored_windows_join_them_across_the_seam(from_project, cuts):
    depths, other = rain(60), hours(rain(9, 10).rename("B"), unit="mm")
    first, second = (hours(depths[a:b], unit="mm") for a, b in (cuts[:2], cuts[2:]))
    if from_project:
        first = {"dataset": save_dataset(Home.of(), read_plan(Home.of(), [first])), "options": {}}
    records = read_plan(Home.of(), [first, second, other]).records
    assert_windows(records, depths)
    assert_windows(records, rain(9, 10), 10, "B")


def test_a_day_that_differs_from_stored_windows_is_asked_about():
    stored = save_dataset(Home.of(), read_plan(Home.of(), [hours(rain(60), unit="mm")]))
    changed = rain(60)
    changed.iloc[730] += 5
    plan = [{"dataset": stored, "options": {}}, hours(changed, unit="mm")]
    with pytest.raises(BatchQuestion) as asked:
        read_plan(Home.of(), plan)
    assert "on 2001-03-31" in asked.value.question.problem
    assert_windows(read_plan(Home.of(), answered(plan, 1, "conflicts", "last")).records, changed)


def test_the_page_asks_about_dry_steps_and_the_command_repeats_the_answer():
    plan = [hours(rain().loc[lambda own: own > 0], unit="mm")]
    with pytest.raises(BatchQuestion) as asked:
        read_plan(Home.of(), plan)
    plan = answered(plan, asked.value.batch, asked.value.question.option, "unlisted")
    stored = save_dataset(Home.of(), read_plan(Home.of(), plan))
    assert_windows(dataset_of(Home.of(), stored).records, rain())
    command = arguments_of(Home.of(), State(dataset=stored), Settings()).command("fit")
    assert command == "tailfuse fit a.csv --unit=mm --dry-steps=unlisted"


@pytest.mark.parametrize(
    ("member", "change"),
    [
        ("steps", lambda steps: steps * 0),
        ("shares", lambda shares: shares + 1),
        ("sums-60", lambda sums: sums[:, 1:]),
        ("sums-60", lambda sums: sums - 1000),
        ("margins", lambda margins: margins + 1),
    ],
)
def test_windows_that_do_not_fit_their_records_are_refused(member, change, data_dir):
    save_dataset(Home.of(), read_plan(Home.of(), [hours(rain(3), unit="mm")]))
    (path,) = data_dir.rglob(f"{member}.npy")
    np.save(path, change(np.load(path)))
    with pytest.raises(ValueError, match=r"steps|shares|windows"):
        read_dataset(lambda name: (path.parent / name).open("rb"))
