"""Station-wise fits by other tools, on the very excesses that TailFuse fits."""

import shutil
import subprocess
import time
from collections.abc import Sequence

import numpy as np
import pandas as pd
from pyextremes import EVA
from scipy import stats

from gfl_core.support.arrays import Floats

# Seconds, and the shapes found.
Fits = tuple[float, Floats]
_R_SCRIPT = """
suppressMessages(library({package}))
samples <- lapply(strsplit(readLines(file("stdin")), " "), as.numeric)
fit <- function(y) {shape}
invisible(fit(samples[[1]]))
taken <- system.time(shapes <- sapply(samples, fit))[["elapsed"]]
cat(taken, shapes)
"""


def by_scipy(samples: Sequence[Floats]) -> Fits:
    start = time.perf_counter()
    shapes = [stats.genpareto.fit(sample, floc=0)[0] for sample in samples]
    return time.perf_counter() - start, np.array(shapes)


def by_pyextremes(samples: Sequence[Floats]) -> Fits:
    """Only the fit is timed, not the search for peaks."""
    taken, shapes = 0.0, []
    for sample in samples:
        peaks = pd.Series(sample, pd.date_range("2000", periods=len(sample), freq="30D"), name="y")
        model = EVA.from_extremes(peaks, method="POT", threshold=0)
        start = time.perf_counter()
        model.fit_model(distribution="genpareto")
        taken += time.perf_counter() - start
        shapes.append(model.distribution.mle_parameters["c"])
    return taken, np.array(shapes)


def by_evd(samples: Sequence[Floats]) -> Fits | None:
    return in_r("evd", 'fpot(y, 0, std.err = FALSE)$estimate[["shape"]]', samples)


def in_r(package: str, shape: str, samples: Sequence[Floats]) -> Fits | None:
    """`shape` is R's expression for that of the sample y. None without R or the package."""
    if not shutil.which("Rscript"):
        return None
    lines = "\n".join(" ".join(map(repr, sample.tolist())) for sample in samples) + "\n"
    run = subprocess.run(
        [
            "Rscript",
            "-e",
            _R_SCRIPT.format(package=package, shape=shape).strip().replace("\n", ";"),
        ],
        input=lines,
        capture_output=True,
        text=True,
    )
    if run.returncode:
        return None
    taken, *shapes = map(float, run.stdout.split())
    return taken, np.array(shapes)
