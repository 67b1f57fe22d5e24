"""Numba, for the few loops that NumPy cannot express."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.extending import intrinsic

from gfl_core.support.source_digest import source_digest

Function = TypeVar("Function", bound=Callable[..., Any])


class _LenientCache(FunctionCache):
    def save_overload(self, *arguments: Any) -> None:
        with suppress(OSError):  # On a full disk the kernel still works, and is compiled again.
            super().save_overload(*arguments)  # type: ignore[no-untyped-call]


def compiled(function: Function) -> Function:
    """Compiled at the first call, and kept on disk for later runs where a folder can be written."""
    # Numba names its files after the function, and notices changes in that one source file only.
    # But it builds in the kernels and constants of other files too.
    function.__qualname__ += f"_{source_digest(function.__module__)}"
    kernel: Any = numba.njit(function, nogil=True, error_model="numpy")
    with suppress(RuntimeError):  # No folder can be written.
        kernel._cache = _LenientCache(function)  # type: ignore[no-untyped-call]  # noqa: SLF001
    return cast(Function, kernel)


def _count_ones(_typing: Any, _word: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return numba.int64(numba.uint64), generate


# The processor's own count of the bits set in a word, for compiled functions.
count_ones: Callable[[Any], int] = cast(Any, intrinsic)(_count_ones)
