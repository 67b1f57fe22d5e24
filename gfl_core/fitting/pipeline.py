"""The pipeline.

    records → season → peaks → profile curves ─┐
              season → χ → graph ──────────────┴→ fusion → return levels

Each stage is cached on just what it depends on, so a new cut-off or λ never touches daily data.
"""

import numpy as np

from gfl_core.api import Result
from gfl_core.families.gpd import profile_likelihood
from gfl_core.fitting.fit import Model
from gfl_core.fitting.graph_choice import build_graphs
from gfl_core.fitting.grouping import find_groups
from gfl_core.fusion.fit import Progress
from gfl_core.graphs.link_edits import link_edits
from gfl_core.inference.estimates import Estimates
from gfl_core.records.exclusions import after_exclusions
from gfl_core.records.model import Records
from gfl_core.sampling.peaks import Peaks
from gfl_core.sampling.season import Season, select_season
from gfl_core.sampling.threshold_rule import peaks_over, threshold_rule
from gfl_core.settings import Settings
from gfl_core.support.caching import cached
from gfl_core.support.messages import InputError, counted, quoted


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
    records = after_exclusions(records, settings)
    season = _season(records, settings.months)
    rule = threshold_rule(season, settings)
    peaks = peaks_over(season, rule, settings.decluster, settings.min_exceedances)
    if not len(peaks.fitted):
        raise _nothing_to_fit(records, season, peaks, settings)
    profile = _profile(peaks.excesses)
    graphs = build_graphs(records, season, peaks, profile.curves, settings)
    edits = link_edits(settings, records.ids, peaks.fitted)
    grouping = find_groups(profile.curves, graphs, edits, settings, progress)
    graph_from_shapes = settings.graph == "homogeneity" and settings.edges is None
    grouped = _estimates(season, peaks, profile, grouping.fusion, graph_from_shapes)
    single = _estimates(season, peaks, profile, None)
    return _model(records, settings, season, rule, peaks, profile, grouping, grouped, single)


_season = cached(select_season)
_profile = cached(profile_likelihood)
_estimates = cached(Estimates)
_model = cached(Model)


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
