import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from pydantic import ValidationError

from gfl_core import InputError, cli
from gfl_core.reading.readers.sources import File
from gfl_core.workspace import deletion
from gfl_core.workspace.datasets import Dataset
from gfl_core.workspace.documents import MOST_SITES, Project, Site, State
from gfl_core.workspace.home import Home
from gfl_core.workspace.importing import import_project, project_maker
from gfl_core.workspace.project_file import read_project_file, write_project
from gfl_core.workspace.projects import load_project, project_ids, save_project
from gfl_core.workspace.sites import site_levels, with_listed_sites
from gfl_core.workspace.states import atlas_for
from gfl_core.workspace.store import dataset_of, save_dataset
from gfl_core.workspace.uploads import correctable_step, plan_of, read_plan, save_upload
from tests.map_files import slope, write_areas, write_field
from tests.networks import network, save

# Never write these anew: they stand for what users have saved.
VERSION_2 = Path(__file__).parents[1] / "data" / "version2.tailfuse"
FOLDER_3 = VERSION_2.with_name("data-folder-3.zip")
SITES = (Site(name="Weir Süd", lon=8.2, lat=48.1), Site(name="=1+1", lon=8.7, lat=47.9))
SETTINGS = {"quantile": 0.95, "cutoff": 0.4, "penalty": 0.1}


@pytest.fixture
def tables(tmp_path):
    return save(network(0, stations=8, days=1100), tmp_path)


@pytest.fixture
def raster(tmp_path):
    return write_field(tmp_path / "height.tif")


@pytest.fixture
def area(tmp_path):
    return write_areas(tmp_path / "basin.geojson", shapely.box(7.9, 47.5, 8.5, 48.5))


def added(plan, *paths, **more):
    files = [(path.name, io.BytesIO(path.read_bytes())) for path in paths]
    step = {"upload": save_upload(Home.of(), files), "options": {}}
    return read_plan(Home.of(), [*plan, step], replacing=True, **more)


def project_file(path, project, dataset):
    with path.open("wb") as stream:
        write_project(stream, project, {project.current.dataset: dataset})
    return path


def rewritten(path, ending, change):
    with zipfile.ZipFile(VERSION_2) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith(ending) else old.read(name))
    return path


def assert_is_the_kept_project(project, dataset):
    (without,) = project.scenarios
    assert project.sites == SITES
    assert (project.current.use_boundary, project.current.use_covariate) == (True, True)
    assert (without.state.use_boundary, without.state.use_covariate) == (False, False)
    assert (dataset.boundary.name, dataset.covariate.name) == ("basin.geojson", "height.tif")
    assert dataset.boundary.shape.equals(shapely.box(7.9, 47.5, 8.5, 48.5))
    assert dataset.covariate.sample(8.2, 48.1) == pytest.approx(slope(8.2, 48.1))


def test_a_project_file_of_format_2_opens_whole():
    opened = read_project_file(VERSION_2, "")
    (dataset,) = opened.datasets.values()
    assert_is_the_kept_project(opened.project, dataset)
    assert [len(levels) for levels in opened.levels_at_sites.values()] == [14, 14]
    assert not any("station" in note.text for note in opened.drift(0))


def test_a_data_folder_of_format_3_opens_reads_again_and_is_deleted_whole(data_dir):
    with zipfile.ZipFile(FOLDER_3) as stored:
        stored.extractall(data_dir)
    home = Home.of()
    saved = load_project(home, project_ids(home)[0])
    dataset = dataset_of(home, saved.project.current.dataset)
    assert_is_the_kept_project(saved.project, dataset)
    assert_is_the_kept_project(saved.project, read_plan(home, list(dataset.plan)))
    deletion.delete_project(home, saved.id)
    assert [path.name for path in data_dir.rglob("*") if path.is_file()] in ([], ["lock"])


def test_sites_reopen_with_the_same_levels_and_others_get_a_warning(tmp_path, tables, raster, area):
    dataset, state = added([], *tables, raster, area), State(dataset="a" * 32, settings=SETTINGS)
    before = site_levels(dataset, state, SITES)
    assert before.groupby("point", sort=False)["flags"].first().str.contains(
        "boundary"
    ).tolist() == [
        False,
        True,
    ]
    path = project_file(
        tmp_path / "p.tailfuse", Project(name="P", current=state, sites=SITES), dataset
    )
    opened = read_project_file(path, "")
    saved, notes = import_project(Home.of(), opened)
    project = load_project(Home.of(), saved.id).project
    stored = dataset_of(Home.of(), project.current.dataset)
    pd.testing.assert_frame_equal(site_levels(stored, project.current, project.sites), before)
    assert notes == []

    opened.levels_at_sites[0].loc[0, "upper"] *= 1.01
    (warning,) = opened.drift(0)
    assert "At 1 site the levels of the project differ" in warning.text


@pytest.mark.parametrize(
    ("of_project", "of_state", "has_files", "formats"),
    [
        ({"format": 2}, {}, False, (1, 1, 1)),
        ({"sites": SITES}, {}, False, (2, 2, 1)),
        ({}, {"use_covariate": False}, False, (2, 2, 1)),
        ({}, {}, True, (1, 2, 3)),
    ],
)
def test_new_formats_are_written_only_where_needed(
    tmp_path, data_dir, of_project, of_state, has_files, formats
):
    home, (dataset,) = Home.of(), read_project_file(VERSION_2, "").datasets.values()
    dataset = dataset if has_files else Dataset(dataset.records)
    state = State(dataset=save_dataset(home, dataset), settings=SETTINGS, **of_state)
    project = save_project(home, Project(name="P", current=state, **of_project)).project
    with zipfile.ZipFile(project_file(tmp_path / "p.tailfuse", project, dataset)) as file:
        texts = [
            next(data_dir.glob("projects/*.json")).read_text(),
            file.read("project.json").decode(),
            file.read(f"data/{state.dataset}/dataset.json").decode(),
        ]
    assert tuple(json.loads(text)["format"] for text in texts) == formats
    # Release 0.1.0 refuses a field that it does not know.
    for text, version in zip(texts, formats, strict=True):
        assert version > 1 or not any(word in text for word in ("sites", "boundary", "covariate"))


@pytest.mark.parametrize(
    ("ending", "change", "cause"),
    [
        ("covariate.npy", lambda content: content[:-4], "damaged"),
        ("covariate.npy", lambda c: c.replace(b"(4, 8)", b"(32, )"), "no grid of numbers"),
        ("dataset.json", lambda c: c.replace(b'width":0.25', b'width":0'), "cell_width"),
        ("boundary.geojson", lambda content: content[:30], "boundary is not GeoJSON"),
        ("boundary.geojson", lambda _: '{"type": "Point", "coordinates": [8, 48]}', "no area"),
        ("project.json", lambda c: c.replace(b"=1+1", "Weir Süd".encode()), "two sites have one"),
        ("project.json", lambda c: c.replace(b"47.9", b"97.9"), "sites.1.lat"),
    ],
)
def test_damage_to_the_new_parts_is_refused(tmp_path, ending, change, cause):
    with pytest.raises(InputError, match=cause):
        read_project_file(rewritten(tmp_path / "p.tailfuse", ending, change), "p")


def test_files_join_the_data_and_a_later_one_replaces_its_kind(tmp_path, tables, raster, area):
    plain = added([], *tables)
    both = added(added(plain.plan, raster).plan, area)
    other = added(both.plan, write_field(tmp_path / "rain.tif"))
    np.testing.assert_array_equal(other.records.values, plain.records.values)
    assert (other.boundary.name, other.covariate.name) == ("basin.geojson", "rain.tif")
    assert correctable_step(other.plan) == 0

    from_a_project_file = save_dataset(Home.of(), replace(both, plan=()))
    joined = added(plan_of(Home.of(), from_a_project_file), tmp_path / "rain.tif")
    assert (joined.boundary.name, joined.covariate.name) == ("basin.geojson", "rain.tif")
    assert added(other.plan, *tables).covariate is None


def test_the_demo_takes_a_boundary(tmp_path):
    path = write_areas(tmp_path / "kanto.geojson", shapely.box(138, 35, 141, 37))
    dataset = added([], path, on_demo=True)
    assert (dataset.synthetic, dataset.boundary.name) == (True, "kanto.geojson")


def test_files_that_cannot_join_say_why(tmp_path, tables, raster):
    plan = added([], *tables).plan
    swapped = write_areas(tmp_path / "swapped.geojson", shapely.box(47, 8, 49, 9))
    for before, paths, cause in (
        (plan, [swapped], "far from every gauge. It spans lon 47 to 49"),
        (plan, [raster, raster], "second covariate"),
        ([], [tables[0], raster], "no gauge has coordinates"),
        ([], [raster], "holds no observations"),
    ):
        with pytest.raises(InputError, match=cause):
            added(before, *paths)


def test_a_switch_keeps_the_covariate_from_the_atlas(tables, raster):
    dataset, state = added([], *tables, raster), State(dataset="a" * 32, settings=SETTINGS)
    assert "height.tif" in atlas_for(dataset, state).description["Covariate"]
    off = state.model_copy(update={"use_covariate": False})
    assert atlas_for(dataset, off).description["Covariate"] == "none"


def test_the_app_and_inspect_take_such_files(tables, raster, area, capsys):
    saved = project_maker([raster, *tables, area], None, {})(Home.of())
    dataset = dataset_of(Home.of(), saved.project.current.dataset)
    assert (dataset.boundary.name, dataset.covariate.name) == ("basin.geojson", "height.tif")
    assert saved.project.name == "observations, 8 stations"

    assert cli.main(["inspect", *map(str, (*tables, raster, area))]) == 0
    said = capsys.readouterr().err
    assert "basin.geojson: boundary: it holds 4 of 8 gauges." in said
    assert "height.tif: covariate: 140 × 80 cells" in said
    assert cli.main(["inspect", str(VERSION_2)]) == 0
    assert "2 sites: 'Weir Süd', '=1+1'." in capsys.readouterr().err


def test_a_list_adds_sites_by_name_and_never_moves_one(write):
    def with_list(text):
        return with_listed_sites(SITES, File.at(write("sites.csv", text)))

    dam = Site(name="Dam", lon=-170, lat=48)
    assert with_list("id,name,lon,lat\n1,Weir Süd,8.2,48.1\n2,Dam,190,48\n") == [*SITES, dam]
    too_many = "lon,lat\n" + "8,48\n" * (MOST_SITES - 1)
    for text, cause in (
        ("name,lon,lat\nWeir Süd,8.3,48.1\n", "has a site 'Weir Süd' at another place"),
        (f"name,lon,lat\n{'x' * 121},8,48\n", "has over 120 letters"),
        ("name,x,y\nDam,500000,5300000\n", r"are not degrees\. Save the list"),
        (too_many, "a project holds 1,000 in all"),
    ):
        with pytest.raises(InputError, match=cause):
            with_list(text)
    sites = [Site(name=str(number), lon=0, lat=0) for number in range(MOST_SITES + 1)]
    with pytest.raises(ValidationError, match="at most 1000"):
        Project(name="P", current=State(dataset="demo"), sites=sites)
