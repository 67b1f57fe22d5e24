"""The pipeline.

    records → season → peaks → profile curves ─┐
              season → χ → graph ──────────────┴→ fusion → return levels

Each stage is cached on just what it depends on, so a new cut-off or λ never touches daily data.
"""

from functools import lru_cache

import numpy as np

from gfl_core.extremes import thresholds
from gfl_core.extremes.gpd import profile_likelihood
from gfl_core.extremes.peaks import Peaks, find_peaks
from gfl_core.fusion.selection import Progress
from gfl_core.graphs.chi import PARTNERS, ChiGraphs, tail_dependence
from gfl_core.graphs.edge_list import ListedGraph, listed_edges
from gfl_core.grouping import find_groups
from gfl_core.inference.estimates import Estimates
from gfl_core.messages import InputError, counted, quoted
from gfl_core.model import Model
from gfl_core.records.model import Records
from gfl_core.records.season import Season, select_season
from gfl_core.result import Result
from gfl_core.settings import DEFAULT_QUANTILE, Settings


def analyse(
    records: Records, settings: Settings | None = None, *, progress: Progress | None = None
) -> Result:
    """Fit a GPD to every station, group the shapes, and give return levels.

    Args:
        progress: Called with (done, total) while BIC searches. What it raises ends the analysis.

    Raises:
        InputError: No station can be fitted, or the graph cannot be built.
    """
    return Result(fit_model(records, settings or Settings(), progress))


def fit_model(records: Records, settings: Settings, progress: Progress | None = None) -> Model:
    season = _season(records, settings.months)
    peaks = _peaks(
        season,
        (settings.quantile, settings.exceedances, settings.threshold),
        settings.decluster,
        settings.min_exceedances,
    )
    if not len(peaks.fitted):
        raise _nothing_to_fit(records, season, peaks, settings)
    profile = _profile(peaks.excesses)
    graphs: ChiGraphs | ListedGraph
    if settings.edges is None:
        graphs = _chi_graphs(season, peaks, PARTNERS if settings.graph == "partners" else 0)
    else:
        graphs = _listed_graph(settings.edges, records.ids, peaks)
    grouping = find_groups(profile.curves, graphs, settings.cutoff, settings.penalty, progress)
    grouped = _estimates(season, peaks, profile, grouping.fusion)
    single = _estimates(season, peaks, profile, None)
    return _model(records, settings, season, peaks, profile, grouping, grouped, single)


_season = lru_cache(maxsize=3)(select_season)
_chi = lru_cache(maxsize=3)(tail_dependence)
_profile = lru_cache(maxsize=4)(profile_likelihood)
_estimates = lru_cache(maxsize=4)(Estimates)
_model = lru_cache(maxsize=3)(Model)


@lru_cache(maxsize=4)
def _peaks(
    season: Season,
    rule: tuple[float | None, int | None, float | None],
    decluster: int,
    minimum: int,
) -> Peaks:
    quantile, count, value = rule
    if value is not None:
        levels = thresholds.by_value(season, value)
    elif count is not None:
        levels = thresholds.by_count(season, count)
    else:
        levels = thresholds.by_quantile(season, quantile or DEFAULT_QUANTILE)
    return find_peaks(season, levels, decluster, minimum)


@lru_cache(maxsize=3)
def _chi_graphs(season: Season, peaks: Peaks, partners: int) -> ChiGraphs:
    return ChiGraphs(_chi(season)[np.ix_(peaks.fitted, peaks.fitted)], partners)


@lru_cache(maxsize=3)
def _listed_graph(
    pairs: tuple[tuple[str, str], ...], ids: tuple[str, ...], peaks: Peaks
) -> ListedGraph:
    return ListedGraph(listed_edges(pairs, ids, peaks.fitted))


def _nothing_to_fit(
    records: Records, season: Season, peaks: Peaks, settings: Settings
) -> InputError:
    wettest = int(np.nanargmax(season.descending[:, 0]))
    largest = season.descending[wettest, 0]
    if settings.threshold is not None and settings.threshold >= largest:
        return InputError(
            f"No value is above the threshold {settings.threshold:g}: the largest is {largest:g}, "
            f"at station {quoted(records.ids[wettest])}. Lower the threshold."
        )
    closest = int(np.argmax(peaks.counts))
    return InputError(
        f"No station can be fitted; the nearest is {quoted(records.ids[closest])} "
        f"({peaks.status[closest]}). Lower the threshold or the minimum of "
        f"{counted(settings.min_exceedances, 'exceedance')}, or supply longer records."
    )
