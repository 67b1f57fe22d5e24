"""The times in Python alone, without a server or a browser. `benchmarks.speed` includes them."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.networks import SIZES, rain_network
from benchmarks.rivals import by_scipy, yardstick
from benchmarks.timing import seconds
from gfl_core import Records, Settings, analyse
from gfl_core.families.gpd import Gpd
from gfl_core.fitting.pipeline import fit_network
from gfl_core.graphs.chi import PARTNERS, ChiGraphs, strongest_pairs
from gfl_core.graphs.tail_dependence import tail_dependence
from gfl_core.results.atlas import atlas_of
from gfl_core.results.result import result_of
from gfl_core.support.arrays import Floats
from gfl_core.support.caching import clear_cache

_TURNS = 7


def core_times(records: Records, exceedances: int, repeats: int) -> dict[str, float]:
    fit = fit_network(records, Settings(exceedances=exceedances, penalty=0.1))
    graphs = fit.grouping.graphs
    assert isinstance(graphs, ChiGraphs)
    cutoff = graphs.candidates[0]
    settings = replace(fit.settings, cutoff=cutoff)
    # Loads the kernels.
    first = result_of(records, settings)
    _ = first.stations, first.notes, atlas_of(first).summary

    def station_wise(_: int) -> None:
        family = Gpd.of(fit.sample)
        family.tails(family.curves.minimisers)

    def refit(penalty: float, cutoff: float, solver: str = "cuts") -> None:
        analyse(
            records, replace(settings, penalty=penalty, cutoff=cutoff, solver=solver)
        ).to_frame()

    def chi(_: int) -> None:
        strongest_pairs(tail_dependence(fit.season, 0.98, fit.sample.fitted), PARTNERS, 0.98)

    def with_atlas(_: int) -> None:
        _automatic(records)
        atlas_of(result_of(records, Settings())).levels(lon, lat, [50])

    lon, lat = _grid_over(records, 100_000)
    return {
        "links": len(graphs.edges(cutoff)) / len(records.ids),
        "station-wise": seconds(station_wise, 7),
        "new penalty": seconds(lambda step: refit(0.11 + step / 25, cutoff), 7),
        "new cutoff": seconds(lambda step: refit(0.2, cutoff + (step + 1) / 1000), 7),
        "admm": seconds(lambda step: refit(0.2 + step / 25, cutoff, "admm"), 1),
        "chi": seconds(chi, repeats),
        "with atlas": seconds(with_atlas, repeats),
    }


def automatic_times(networks: Sequence[Records]) -> list[float]:
    """In turns: a shared machine's speed drifts, which would pass for growth with the size."""
    turns = [[seconds(partial(_automatic, each), 1) for each in networks] for _ in range(_TURNS)]
    return [float(median) for median in np.median(turns, axis=0)]


def _automatic(records: Records, _repeat: int = 0) -> tuple[object, ...]:
    clear_cache()
    result = analyse(records)
    return result.to_frame(), result.notes


def surface_times(records: Records, exceedances: int) -> dict[str, float]:
    """Beyond the fit. Other thresholds leave nothing of the atlas in the cache."""
    lon, lat = _grid_over(records, 20_000)

    def surface(exceedances: int, penalty: float) -> float:
        result = result_of(records, Settings(exceedances=exceedances, cutoff=0.6, penalty=penalty))
        return seconds(lambda _: atlas_of(result).levels(lon, lat, [50]), 1)

    first = [surface(exceedances + more, 0.1) for more in (2, 1, 0)]
    later = [surface(exceedances, penalty) for penalty in (0.2, 0.3, 0.4)]
    return {"first surface": float(np.median(first)), "next surface": float(np.median(later))}


def _grid_over(records: Records, cells: int) -> tuple[Floats, Floats]:
    side = int(np.ceil(np.sqrt(cells)))
    east, north = (np.linspace(own.min(), own.max(), side) for own in (records.lon, records.lat))
    lon, lat = np.meshgrid(east, north)
    return lon.ravel(), lat.ravel()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", choices=list(SIZES), default=next(iter(SIZES)))
    stations, years, months, exceedances = SIZES[parser.parse_args().size]
    loop, records = by_scipy(yardstick()[0])[0], rain_network(stations, years, months)
    found = core_times(records, exceedances, 3) | surface_times(records, exceedances)
    found["automatic"] = automatic_times([records])[0]
    print(f"S is {loop:.3g} s. The refits have {found.pop('links'):.1f} links a station.")
    for name, taken in found.items():
        print(f"{name}: {taken:.3g} s, S/{loop / taken:.3g}")


if __name__ == "__main__":
    main()
