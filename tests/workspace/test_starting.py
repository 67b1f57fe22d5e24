import numpy as np
import pytest

from gfl_core import read_records
from gfl_core.fitting import grouping
from gfl_core.simulation.demo import demo_network
from gfl_core.support.caching import clear_cache
from gfl_core.workspace import kept_demo as keeping
from gfl_core.workspace.datasets import Dataset
from gfl_core.workspace.documents import Project, State
from gfl_core.workspace.home import Home
from gfl_core.workspace.projects import save_project
from gfl_core.workspace.states import result_for
from gfl_core.workspace.store import dataset_of, save_dataset
from gfl_core.workspace.warming import fit_first_project
from tests.networks import network, save


@pytest.fixture
def made(tmp_path, monkeypatch):
    """Gets an item each time that the demo is made anew."""
    calls = []
    monkeypatch.setattr(keeping, "user_cache_path", lambda *_, **__: tmp_path / "cache")
    monkeypatch.setattr(keeping, "demo_network", lambda: calls.append(1) or demo_network())
    return calls


def assert_a_start_gives_the_demo():
    kept, demo = keeping.kept_demo.__wrapped__(), demo_network()
    np.testing.assert_equal(vars(kept.records), vars(demo.records))
    np.testing.assert_equal((kept.regions, kept.true_shapes), (demo.regions, demo.true_shapes))


def test_the_demo_is_made_once_and_again_for_other_code(made, monkeypatch):
    assert_a_start_gives_the_demo()
    assert_a_start_gives_the_demo()
    assert len(made) == 1
    monkeypatch.setattr(keeping, "__version__", "later")
    assert_a_start_gives_the_demo()
    assert len(made) == 2


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[:-99],
        lambda content: content[:9_000_000] + b"\x7f" * 4 + content[9_000_004:],
    ],
)
def test_a_damaged_copy_of_the_demo_is_replaced(made, tmp_path, damage):
    assert_a_start_gives_the_demo()
    copy = tmp_path / "cache" / "demo.npz"
    copy.write_bytes(damage(copy.read_bytes()))
    assert_a_start_gives_the_demo()
    assert_a_start_gives_the_demo()
    assert len(made) == 2


def test_the_demo_needs_no_cache_folder(made, write):
    write("cache", "a file, not a folder")
    assert_a_start_gives_the_demo()


def test_the_last_project_is_fitted_before_the_page_asks(tmp_path, monkeypatch):
    home, records = Home.of(), read_records(*save(network(0), tmp_path))
    state = State(dataset=save_dataset(home, Dataset(records)), settings={"quantile": 0.97})
    save_project(home, Project(name="Last", current=state))
    clear_cache()
    fit_first_project(home)
    monkeypatch.setattr(grouping, "select_by_bic", lambda *_: pytest.fail("It searched again"))
    assert (
        result_for(dataset_of(home, state.dataset), state)
        .description["Threshold"]
        .startswith("The 0.97 quantile")
    )
