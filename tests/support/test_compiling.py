import numba
from numba.extending import overload

from gfl_core.support.compiling import kernel_in_work


def test_a_kernel_has_one_number_while_it_is_compiled_and_none_afterwards():
    seen = []

    def inner():
        pass

    @overload(inner)
    def _():
        seen.append(kernel_in_work())
        return lambda: 1

    assert numba.njit(lambda: inner())() == 1
    assert len(set(seen)) == 1
    assert seen[0] >= 1
    assert kernel_in_work() is None
