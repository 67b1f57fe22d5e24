"""A column of text as its distinct cells, and a small number for each row."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow
import pyarrow.compute

from gfl_core.reading.readers.vocabulary import clean
from gfl_core.support.arrays import Bools, Codes


@dataclass(frozen=True, eq=False)
class Coded:
    """`distinct` is in the order of first appearance, and each occurs."""

    codes: Codes
    distinct: pyarrow.Array

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Coded":
        return cls.joined([pyarrow.array(texts, pyarrow.string()).dictionary_encode()])

    @classmethod
    def joined(cls, parts: list[pyarrow.DictionaryArray]) -> "Coded":
        """Cells that differ only in what cannot be seen become one."""
        distinct = pyarrow.concat_arrays([part.dictionary for part in parts])
        code_of = np.arange(len(distinct))
        if len(parts) > 1:
            encoded = distinct.dictionary_encode()
            distinct, code_of = encoded.dictionary, encoded.indices.to_numpy()
        if _any_untidy(distinct):
            cleaned = pyarrow.array(map(clean, distinct.to_pylist()), pyarrow.string())
            encoded = cleaned.dictionary_encode()
            distinct, code_of = encoded.dictionary, encoded.indices.to_numpy()[code_of]
        code_of = _compact(code_of, len(distinct))
        codes, row, first = np.empty(sum(map(len, parts)), code_of.dtype), 0, 0
        for part in parts:
            codes[row : row + len(part)] = code_of[first:][part.indices.to_numpy()]
            row, first = row + len(part), first + len(part.dictionary)
        return cls(codes, distinct)

    @cached_property
    def texts(self) -> list[str]:
        return list(self.distinct.to_pylist())

    def is_(self, text: str) -> Bools:
        found: Bools = self.codes == pyarrow.compute.index(self.distinct, text).as_py()
        return found

    def text_in(self, row: int) -> str:
        return str(self.distinct[self.codes[row]].as_py())

    def first_row_of(self, code: int) -> int:
        return int(np.argmax(self.codes == code))

    def kept(self, rows: Bools) -> "Coded":
        codes, order = pd.factorize(self.codes[rows])
        return Coded(_compact(codes, len(order)), self.distinct.take(order))


def combinations(columns: Sequence[Coded]) -> tuple[Codes, list[Codes]]:
    """A code for each row's cells together; and for each column, its codes in those."""
    codes = columns[0].codes
    parts: list[Codes] = [np.arange(len(columns[0].distinct))]
    for column in columns[1:]:
        size = len(column.distinct)
        key = codes.astype(np.min_scalar_type(-len(parts[0]) * size - 1))
        key *= size
        key += column.codes
        encoded = pyarrow.array(key).dictionary_encode()
        before, own = np.divmod(encoded.dictionary.to_numpy(), size)
        codes = _compact(encoded.indices.to_numpy(), len(own))
        parts = [*(part[before] for part in parts), own]
    return codes, parts


def _any_untidy(texts: pyarrow.Array) -> bool:
    # Most columns have no blank or unusual byte at all, which is much quicker to see.
    letters = np.frombuffer(texts.buffers()[2] or b"", np.uint8)
    if ((letters > ord(" ")) & (letters <= ord("~"))).all():
        return False
    if ((letters >= ord(" ")) & (letters <= ord("~"))).all():
        return not texts.equals(pyarrow.compute.ascii_trim(texts, " "))
    untidy = pyarrow.compute.match_substring_regex(texts, r"^ | $|[^ -~]")
    return bool(pyarrow.compute.any(untidy).as_py())


def _compact(codes: Codes, count: int) -> Codes:
    return codes.astype(np.min_scalar_type(-max(count, 1)), copy=False)
