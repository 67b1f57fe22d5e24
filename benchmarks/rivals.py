"""Other tools beside TailFuse's own steps, on the very same data. R's are timed inside R."""

import os
import shutil
import subprocess
import time
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np
import pandas as pd
from pyextremes import EVA
from scipy import stats
from scipy.spatial import KDTree

from benchmarks.networks import SIZES, rain_network
from benchmarks.timing import seconds
from gfl_core import Settings
from gfl_core.atlas.errors import Errors
from gfl_core.atlas.fields import fields_of
from gfl_core.atlas.kriging import Field, fit_field, interpolate
from gfl_core.atlas.patches import patches_of
from gfl_core.families.gpd import SHAPE_BOUNDS, Gpd
from gfl_core.fitting.fit import Fit
from gfl_core.fitting.pipeline import fit_network
from gfl_core.graphs.madogram import maxima_dependence
from gfl_core.records.globe import in_space
from gfl_core.support.arrays import Floats

# Seconds, and the numbers found.
Fits = tuple[float, Floats]
_SAMPLED = 100
_PLACES = 10_000
# Gauges, and from how many of them gstat predicts each place, if not from all.
_KRIGED = (160, None), (1000, None), (1000, 60)
_SHAPES_IN_R = {
    "evd": 'fpot(y, 0, std.err = FALSE)$estimate[["shape"]]',
    "extRemes": 'fevd(y, threshold = 0, type = "GP")$results$par[["shape"]]',
    "SpatialExtremes": 'gpdmle(y, 0)[["shape"]]',
}
_R_SCRIPT = """
suppressMessages(library({package}))
rows <- lapply(strsplit(readLines(file("stdin")), " "), as.numeric)
{prepare}
taken <- system.time(found <- {work})[["elapsed"]]
cat(format(c(taken, found), digits = 15))
"""
# The same variogram and errors. 1 / weights is each gauge's error variance.
_GSTAT = """
sills <- rows[[1]]
gauges <- setNames(data.frame(rows[2:5]), c("x", "y", "z", "value"))
places <- setNames(data.frame(rows[7:9]), c("x", "y", "z"))
model <- vgm(sills[1], "Exp", 1)
for (k in 1:4) {{p <- c(0.5, 1, 1.5, 1.9)[k]; model <- vgm(sills[k + 1] / 100^p, "Pow", p,
add.to = model)}}
g <- gstat(formula = value ~ 1, locations = ~x + y + z, data = gauges, model = model,
weights = 1 / rows[[6]], nmax = {nearest})
"""


def rival_rows() -> tuple[float, list[str]]:
    """S, and the Markdown table of the other tools."""
    fit, (samples, own) = _network(), yardstick()
    loop = by_scipy(samples)
    tools = {
        "SciPy loop (S)": loop,
        "pyextremes": by_pyextremes(samples[:_SAMPLED]),
        **{f"R, {name}": in_r(name, shape, samples) for name, shape in _SHAPES_IN_R.items()},
    }
    ours = seconds(lambda _: Gpd.of(fit.sample).own_tails, 7)
    rows = ["| Step | By | Seconds | TailFuse's | Times as fast | Largest gap |", "|---" * 6 + "|"]
    for name, fits in tools.items():
        if fits is not None:
            # A sample's time is scaled up to all stations.
            fits = fits[0] * len(samples) / len(fits[1]), fits[1].clip(*SHAPE_BOUNDS)
        rows.append(_row("Shapes of 1,000 stations", name, fits, (ours, own)))
    return loop[0], [*rows, _madogram_row(fit), *(_kriging_row(fit, *each) for each in _KRIGED)]


def yardstick() -> tuple[list[Floats], Floats]:
    """The excesses over which S is taken, and TailFuse's own shapes for them."""
    fit = _network()
    excesses, own = fit.sample.extremes, fit.single.tails.shape
    return [excesses.values[excesses.of(station)] for station in range(len(own))], own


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


def in_r(package: str, shape: str, samples: Sequence[Floats]) -> Fits | None:
    """`shape` is R's expression for that of the sample y. None without R or the package."""
    prepare = f"fit <- function(y) {shape}\ninvisible(fit(rows[[1]]))"
    return _run_r(package, prepare, "sapply(rows, fit)", samples)


def _run_r(package: str, prepare: str, work: str, rows: Iterable[Floats]) -> Fits | None:
    """None if it is not installed. Any other failure is an error."""
    if not (rscript := _r_with(package)):
        return None
    script = _R_SCRIPT.format(package=package, prepare=prepare.strip(), work=work)
    run = subprocess.run(
        [rscript, "-e", script.strip().replace(",\n", ", ").replace("\n", ";")],
        input="".join(" ".join(map(repr, row.tolist())) + "\n" for row in rows),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    taken, *found = map(float, run.stdout.split())
    return taken, np.array(found)


def _r_with(package: str) -> str | None:
    """The first R on the path that has it. Not all packages are built for one version of R."""
    for folder in os.get_exec_path():
        if rscript := shutil.which("Rscript", path=folder):
            probe = subprocess.run([rscript, "-e", f"library({package})"], capture_output=True)
            if not probe.returncode:
                return rscript
    return None


def _madogram_row(fit: Fit) -> str:
    """From the annual maxima. SpatialExtremes divides the ranks by n + 1, and the sum by n."""
    years = np.unique(fit.season.year_of_day, return_index=True)[1]
    maxima = np.fmax.reduceat(fit.season.values, years, axis=1)
    points, pairs = in_space(fit.records.lon, fit.records.lat), np.triu_indices(len(maxima), 1)

    def ours(_: int) -> Floats:
        return maxima_dependence(maxima, points).between(pairs[0], pairs[1])

    prepare = "data <- do.call(cbind, rows)\nplaces <- cbind(seq_along(rows), 0)\npdf(NULL)"
    found = _run_r("SpatialExtremes", prepare, "fmadogram(data, places, which = NULL)[, 2]", maxima)
    if found is not None:
        madogram = found[1] * len(years) / (len(years) - 1)
        found = found[0], (2 - (1 + 2 * madogram) / (1 - 2 * madogram)).clip(0)
    step = "χ of all their pairs, by the F-madogram"
    return _row(step, "R, SpatialExtremes", found, (seconds(ours, 3), ours(0)))


def _kriging_row(fit: Fit, gauges: int, nearest: int | None) -> str:
    """The log of the base level, with its variance. gstat knows independent errors only.

    Up to 160 gauges are one patch, and both solve the same system. TailFuse's time includes
    learning the variogram, which gstat is given.
    """
    base, rng = fields_of(fit.records, fit.family, None).base, np.random.default_rng(0)
    own, some = base.errors, slice(gauges)
    errors = Errors(
        own.points[some], own.variance[some], own.influence[some], own.exposure[some], np.zeros(5)
    )
    degrees = fit.records.lon[some], fit.records.lat[some]
    places = in_space(*(rng.uniform(each.min(), each.max(), _PLACES) for each in degrees))

    def ours(_: int) -> tuple[Field, Floats]:
        field = fit_field(patches_of(KDTree(errors.points)), base.values[some], errors, 0.2)
        return field, interpolate([field], places, field.patches.near(places))[0].values

    (field, values), taken = ours(0), seconds(ours, 3)
    given = field.variogram.sills, *errors.points.T, field.values, errors.variance, *places.T
    work = "predict(g, places, debug.level = 0)$var1.pred"
    return _row(
        f"Kriging {gauges:,} gauges to {_PLACES:,} places",
        f"R, gstat, from {f'the nearest {nearest}' if nearest else 'all'}",
        _run_r("gstat", _GSTAT.format(nearest=nearest or "Inf"), work, given),
        (taken, values),
    )


def _row(step: str, tool: str, theirs: Fits | None, ours: Fits) -> str:
    if theirs is None:
        return f"| {step} | {tool} | not installed | {ours[0]:.3g} | | |"
    taken, found = theirs
    gap = np.abs(found - ours[1][: len(found)]).max()
    times = f"{taken:.3g} | {ours[0]:.3g} | {float(f'{taken / ours[0]:.2g}'):,g}"
    return f"| {step} | {tool} | {times} | {gap:.0e} |"


@cache
def _network() -> Fit:
    stations, years, months, exceedances = next(iter(SIZES.values()))
    return fit_network(rain_network(stations, years, months), Settings(exceedances=exceedances))


if __name__ == "__main__":
    print(*rival_rows()[1], sep="\n")
