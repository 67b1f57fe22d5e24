"""The order in which a design storm's blocks fall."""

import numpy as np

from gfl_core.support.arrays import Floats, Ints


def alternating_blocks(depths: Floats, peak: float) -> Floats:
    """`depths` are those of 1, 2, 3 … steps. Each further block joins the side that lags behind."""
    count = len(depths)
    top = min(int(peak * count), count - 1)
    before, after = np.arange(top)[::-1], np.arange(top + 1, count)
    turns = np.concatenate(
        [(np.arange(len(side)) + 0.5) / max(len(side), 1) for side in (after, before)]
    )
    return _placed(depths, np.append(top, np.append(after, before)[turns.argsort(kind="stable")]))


def euler_ii(depths: Floats) -> Floats:
    """The first third rises to the peak; the rest follow in falling order."""
    third = max(len(depths) // 3, 1)
    return _placed(depths, np.append(np.arange(third)[::-1], np.arange(third, len(depths))))


def _placed(depths: Floats, positions: Ints) -> Floats:
    """Each block borders on those before it, so the first n together hold the depth of n steps."""
    blocks = np.empty(len(depths))
    blocks[positions] = np.diff(depths, prepend=0)
    return blocks
