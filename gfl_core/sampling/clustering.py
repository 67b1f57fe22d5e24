"""The extremal index: about 1 over the mean number of peaks that one storm or flood brings."""

from dataclasses import dataclass

import numpy as np

from gfl_core.sampling.sample import Sample
from gfl_core.support.arrays import Floats

CLUSTERED_BELOW = 0.5


@dataclass(frozen=True, eq=False)
class Clustering:
    """Attributes:
    extremal_index: (fitted,) of the events in use, so after any declustering.
    window: A declustering window in days that would leave independent events.
    """

    extremal_index: Floats
    window: int

    @property
    def typical(self) -> float:
        return float(np.median(self.extremal_index))


def measure_clustering(sample: Sample) -> Clustering:
    """The intervals estimator of Ferro and Segers (2003). Time runs on valid days alone."""
    extremes, steps = sample.extremes, len(sample.dates)
    cells = np.sort(sample.fitted.repeat(extremes.counts) * steps + extremes.times)
    clock = cells - np.flatnonzero(~sample.observed).searchsorted(cells)
    waits = np.delete(np.diff(clock), extremes.starts[1:] - 1)
    counts = extremes.counts - 1
    starts = counts.cumsum() - counts
    # Unless a station's waits are all short, the estimator without bias is used.
    less = (np.maximum.reduceat(waits, starts) > 2).repeat(counts)
    first, second = (
        np.add.reduceat(terms, starts) / counts
        for terms in (waits - less, (waits - less) * (waits - 2 * less))
    )
    indices = np.minimum(2 * first**2 / second, 1)
    # The longest waits, as many as the index implies, lie between clusters.
    between = np.minimum((indices * extremes.counts).astype(np.int64), counts - 1)
    rising = np.sort(np.arange(len(counts)).repeat(counts) * steps + waits) % steps
    windows = rising[starts + counts - 1 - between]
    return Clustering(indices, int(min(np.median(windows), 365)))
