"""Raw values wait here, compressed, until all pieces of their gauge have been read."""

import tempfile
import threading
import weakref
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow
from numpy.typing import NDArray

from gfl_core.support import limits
from gfl_core.support.messages import InputError

_IN_MEMORY = 16 * limits.MB
_CODEC = "lz4"
_of_thread = threading.local()


class _Shelf:
    """Beyond a few MB it is a temporary file without a name, which goes with its last user."""

    def __init__(self) -> None:
        self.file = tempfile.SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self.file.close)


@dataclass(frozen=True, eq=False, slots=True)
class Shelved:
    """Arrays of one length. `places` has each one's type, start and packed size."""

    shelf: _Shelf
    length: int
    places: tuple[tuple[np.dtype[Any], int, int], ...]

    def arrays(self) -> list[NDArray[Any]]:
        arrays = []
        for kind, start, size in self.places:
            self.shelf.file.seek(start)
            packed = self.shelf.file.read(size)
            content = pyarrow.decompress(packed, self.length * kind.itemsize, _CODEC, asbytes=True)
            arrays.append(np.frombuffer(content, kind))
        return arrays


def shelved(*arrays: NDArray[Any]) -> Shelved:
    shelf = _of_thread.shelf() if hasattr(_of_thread, "shelf") else None
    if shelf is None:
        shelf = _Shelf()
        _of_thread.shelf = weakref.ref(shelf)
    places = []
    try:
        for array in arrays:
            packed = pyarrow.compress(np.ascontiguousarray(array).data, _CODEC, asbytes=True)
            places.append((array.dtype, shelf.file.seek(0, 2), shelf.file.write(packed)))
    except OSError as error:
        raise InputError(
            f"The raw values cannot be kept in a temporary file ({error.strerror}). Free some "
            "space there, or name another folder with TMPDIR."
        ) from None
    return Shelved(shelf, len(arrays[0]), tuple(places))
