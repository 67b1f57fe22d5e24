"""Data sets on disk, each under an unguessable id, so that every worker sees the same ones."""

from gfl_core.support.caching import cached
from gfl_core.support.held_files import patiently
from gfl_core.support.messages import InputError
from gfl_core.workspace.dataset_format import read_dataset, write_dataset
from gfl_core.workspace.datasets import Dataset
from gfl_core.workspace.files import IN_USE, new_file, new_folder, storing
from gfl_core.workspace.home import Home, is_token, new_token
from gfl_core.workspace.quota import check_room

DEMO = "demo"
_GONE = "The stored data are missing or damaged. Upload the files again."


def save_dataset(home: Home, dataset: Dataset) -> str:
    covariate_bytes = dataset.covariate.values.nbytes if dataset.covariate else 0
    check_room(home, dataset.records.values.nbytes + covariate_bytes)
    dataset_id = new_token()
    with storing(), new_folder(home.place("datasets", dataset_id)) as folder:
        write_dataset(dataset, lambda name: new_file(folder / name))
    return dataset_id


def has_dataset(home: Home, dataset_id: str) -> bool:
    return dataset_id == DEMO or (
        is_token(dataset_id) and home.find("datasets", dataset_id).is_dir()
    )


def dataset_of(home: Home, dataset_id: str) -> Dataset:
    # Asked of the disk each time: what was deleted through one worker is gone for all.
    if not has_dataset(home, dataset_id):
        raise InputError(_GONE)
    return _demo() if dataset_id == DEMO else _load(home, dataset_id)


@cached
def _demo() -> Dataset:
    from gfl_core.workspace.kept_demo import kept_demo  # Slow to import, and commands need none.

    return Dataset(kept_demo().records, synthetic=True)


@cached
def _load(home: Home, dataset_id: str) -> Dataset:
    try:
        folder = home.find("datasets", dataset_id)
        return read_dataset(lambda name: patiently(lambda: (folder / name).open("rb")))
    except InputError:
        raise
    except PermissionError:
        raise InputError(f"A file of the stored data {IN_USE}. Try again later.") from None
    except (OSError, ValueError, TypeError, EOFError):
        raise InputError(_GONE) from None
