"""Which station each value belongs to, in all five layouts; and a long variable in blocks."""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.cf.values import unpacked
from gfl_core.support.arrays import Ints

# A slice for each of a variable's dimensions.
Block = dict[str, slice]
BLOCK_VALUES = 2**20


class Owners(NamedTuple):
    """`of` gives the station of each value in a block, or −1 for padding."""

    stations: int
    of: Callable[[Block], Ints]


def whole(variable: Any) -> Block:
    return {name: slice(0, size) for name, size in variable.sizes.items()}


def blocks_of(variable: Any, time: Any) -> Iterator[Block]:
    """Of whole chunks, since each is unpacked whole. Those of the same times follow each other."""
    chunks = variable.encoding.get("preferred_chunks", {})
    sizes = {name: min(chunks.get(name, 1), size) for name, size in variable.sizes.items()}
    for name in variable.dims[::-1]:
        sizes[name] *= max(BLOCK_VALUES // max(math.prod(sizes.values()), 1), 1)
        sizes[name] = max(min(sizes[name], variable.sizes[name]), 1)
    names = sorted(variable.dims, key=lambda name: name not in time.dims)
    for starts in itertools.product(*(range(0, variable.sizes[n], sizes[n]) for n in names)):
        ends = (min(at + sizes[n], variable.sizes[n]) for n, at in zip(names, starts, strict=True))
        yield dict(zip(names, map(slice, starts, ends), strict=True))


def part_of(variable: Any, block: Block) -> Any:
    return variable.isel(block, missing_dims="ignore")


def spread(values: Any, dims: tuple[str, ...], over: Any) -> Any:
    """Flat, with one for each value of `over`, which has these dimensions and perhaps more."""
    shaped = values.reshape([over.sizes[name] for name in dims])
    ordered = shaped.transpose([dims.index(name) for name in over.dims if name in dims])
    index = tuple(slice(None) if name in dims else None for name in over.dims)
    return np.broadcast_to(ordered[index], over.shape).ravel()


def owners_of(data: Any, variable: Any, time: Any) -> Owners:
    for other in data.variables.values():
        if (sample := other.attrs.get("sample_dimension")) in variable.dims:
            return _one_after_the_other(np.nan_to_num(unpacked(other)).astype(np.int64), sample)
        if "instance_dimension" in other.attrs and other.dims == variable.dims:
            return _by_index(other, data.sizes[other.attrs["instance_dimension"]])
    if variable.ndim == 1:
        return Owners(1, lambda block: np.zeros(part_of(variable, block).size, dtype=np.int64))
    own = {
        v.dims[0]
        for n, v in data.variables.items()
        if v.ndim == 1 and ("cf_role" in v.attrs or str(n).lower() in vocabulary.LON)
    }
    across = (
        [d for d in variable.dims if d not in time.dims]
        or [d for d in variable.dims if d in own]
        or variable.dims
    )[0]
    stations = np.arange(variable.sizes[across])
    return Owners(
        len(stations),
        lambda block: spread(stations[block[across]], (across,), part_of(variable, block)),
    )


def _one_after_the_other(counts: Ints, sample: str) -> Owners:
    def of(block: Block) -> Ints:
        places = np.arange(block[sample].start, block[sample].stop)
        owners = np.cumsum(counts).searchsorted(places, side="right")
        return np.where(owners < len(counts), owners, -1)

    return Owners(len(counts), of)


def _by_index(index: Any, count: int) -> Owners:
    def of(block: Block) -> Ints:
        owners: Ints = np.nan_to_num(unpacked(part_of(index, block)), nan=-1).astype(np.int64)
        return owners

    return Owners(count, of)
