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
    indices, windows = [], []
    for position, station in enumerate(sample.fitted):
        days = np.sort(sample.extremes.times[sample.extremes.of(position)])
        waits = np.diff(np.flatnonzero(sample.observed[station]).searchsorted(days))
        if waits.max() > 2:
            index = 2 * (waits - 1).mean() ** 2 / ((waits - 1) * (waits - 2)).mean()
        else:
            index = 2 * waits.mean() ** 2 / (waits**2).mean()
        indices.append(min(index, 1))
        # The longest waits, as many as the index implies, lie between clusters.
        between = min(int(indices[-1] * len(days)), len(waits) - 1)
        windows.append(np.sort(waits)[::-1][between])
    return Clustering(np.array(indices, dtype=float), int(min(np.median(windows), 365)))
