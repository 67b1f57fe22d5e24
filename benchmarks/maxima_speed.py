"""Times for annual maxima at 1,000 stations of 50 years, beside SciPy, R and the fit to peaks."""

import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import sync_playwright
from scipy import stats

from benchmarks import screen
from benchmarks.maxima_coverage import maxima_trial
from benchmarks.networks import SIZES, rain_network, write_files
from benchmarks.rivals import in_r
from benchmarks.timing import seconds
from gfl_core import Records, Settings, analyse
from gfl_core.families.gev import SHAPE_BOUNDS, Gev, GevTails
from gfl_core.fitting.pipeline import fit_network
from gfl_core.inference.estimates import Estimates
from gfl_core.support.caching import clear_cache

_STATIONS, _YEARS = 1000, 50
# Each gives a station's shape; and how many stations are timed.
_IN_R = {
    "R, evd": ("evd", 'fgev(y, std.err = FALSE)$estimate[["shape"]]', 200),
    "R, extRemes": ("extRemes", 'fevd(y)$results$par[["shape"]]', 200),
    "R, extRemes with a profile interval": (
        "extRemes",
        '{f <- fevd(y); try(ci(f, return.period = 50, method = "proflik", xrange = max(y) * '
        'c(0.5, 4), nint = 100), silent = TRUE); f$results$par[["shape"]]}',
        20,
    ),
}


def station_wise_rows(records: Records) -> list[str]:
    fit = fit_network(records, Settings())
    own = fit.single.tails
    assert isinstance(own, GevTails)
    start = time.perf_counter()
    theirs = np.array([stats.genextreme.fit(row) for row in records.values]).T
    loop = time.perf_counter() - start
    ours = -own.shape, own.location, own.scale
    mine, other = (np.sum(stats.genextreme.logpdf(records.values.T, *p), 0) for p in (ours, theirs))
    inside = (SHAPE_BOUNDS[0] <= -theirs[0]) & (-theirs[0] <= SHAPE_BOUNDS[1])
    lead = (mine - other)[inside]
    print(f"Log-likelihood less SciPy's, at {inside.sum():,} stations: {lead.min():.1e} or more;")
    print(f"above 0.01 at {np.sum(lead > 0.01)}.\n")

    def with_intervals(_: int) -> None:
        Estimates(Gev.of(fit.sample)).levels_everywhere(50, fit.method)

    times = {
        "SciPy loop": loop,
        "TailFuse": seconds(lambda _: Gev.of(fit.sample).own_tails, 7),
        "TailFuse with profile intervals": seconds(with_intervals, 7),
    }
    for name, (package, shape, count) in _IN_R.items():
        if fits := in_r(package, shape, list(records.values[:count])):
            times[name] = fits[0] * _STATIONS / count
    return [f"| {name} | {taken:.3g} s | {loop / taken:,.3g} |" for name, taken in times.items()]


def fused_rows(records: Records) -> list[str]:
    def automatic(_: int) -> object:
        clear_cache()
        return analyse(records).to_frame()

    whole, settings = seconds(automatic, 3), Settings(cutoff=analyse(records).cutoff or 0)
    refit = seconds(
        lambda n: analyse(records, replace(settings, penalty=0.1 + n / 25)).to_frame(), 7
    )
    return [f"| Whole automatic analysis | {whole:.3g} s | |", f"| New λ | {refit:.3g} s | |"]


def slider_rows(records: Records) -> list[str]:
    stations, years, months, exceedances = next(iter(SIZES.values()))
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        daily = write_files(rain_network(stations, years, months), folder)
        table = pd.DataFrame(records.values, records.ids, 1970 + np.arange(_YEARS)).round(1).stack()
        files = folder / "maxima.csv", folder / "sites.csv"
        table.to_csv(files[0], index_label=["station", "year"], header=["depth_mm"])
        sites = {"station": records.ids, "lon": records.lon + 8, "lat": records.lat + 48}
        pd.DataFrame(sites).to_csv(files[1], index=False)
        peaks = screen.session(
            playwright, folder / "peaks", daily, exceedances, 20, sliders_only=True
        )
        maxima = screen.session(playwright, folder / "maxima", files, None, 20, sliders_only=True)
    return [
        f"| {name} | {maxima[name]:.2f} s | {maxima[name] / peaks[name]:.2f} of that for peaks |"
        for name in ("penalty gauges", "penalty 95th", "cutoff gauges", "cutoff 95th")
    ]


def main() -> None:
    records = maxima_trial(np.random.default_rng(0), _YEARS, True, "two regions", _STATIONS).records
    rows = [*station_wise_rows(records), *fused_rows(records), *slider_rows(records)]
    print("| Work | Time | Times as fast as SciPy |", "|---|---|---|", *rows, sep="\n")


if __name__ == "__main__":
    main()
