"""The pipeline.

    records → season → sample → family's curves ─┐
              season → χ → graph ────────────────┴→ fusion → levels

Each stage is cached on just what it depends on, so a new cut-off or λ never touches daily data.
"""

import numpy as np

from gfl_core.families.family import Family
from gfl_core.families.gpd import Gpd
from gfl_core.fitting.fit import Fit
from gfl_core.fitting.graph_choice import GraphChoice, build_graphs
from gfl_core.fitting.grouping import Tuning, find_groups
from gfl_core.fitting.threshold_choice import ThresholdChoice, threshold_rule
from gfl_core.graphs.link_edits import NamedEdits, link_edits
from gfl_core.inference.estimates import Estimates
from gfl_core.records.exclusions import Exclusions, after_exclusions
from gfl_core.records.model import Records
from gfl_core.sampling.peaks import Peaks
from gfl_core.sampling.sample import Sample
from gfl_core.sampling.season import Season, select_season
from gfl_core.sampling.threshold_rule import Rule, peaks_over
from gfl_core.settings import Settings, part_of
from gfl_core.support.caching import cached
from gfl_core.support.messages import InputError, counted, quoted
from gfl_core.support.progress import Progress


def fit_network(
    records: Records,
    settings: Settings,
    progress: Progress | None = None,
    distribution: type[Family] = Gpd,
) -> Fit:
    records = after_exclusions(records, part_of(settings, Exclusions))
    season = _season(records, settings.months)
    rule = threshold_rule(season, part_of(settings, ThresholdChoice), distribution)
    peaks = peaks_over(season, rule, settings.decluster, settings.min_exceedances)
    if not len(peaks.sample):
        raise _nothing_to_fit(records, season, peaks, rule, settings.min_exceedances)
    family = _family(distribution, peaks.sample)
    graph = part_of(settings, GraphChoice)
    graphs = build_graphs(records, season, family, graph)
    edits = link_edits(part_of(settings, NamedEdits), records.ids, peaks.sample.fitted)
    grouping = find_groups(family.curves, graphs, edits, part_of(settings, Tuning), progress)
    grouped = _estimates(family, grouping.fusion, graph.is_from_shapes)
    return _fit(
        records, settings, season, rule, peaks, family, grouping, grouped, _estimates(family)
    )


_season = cached(select_season)
_estimates = cached(Estimates)
_fit = cached(Fit)


@cached
def _family(distribution: type[Family], sample: Sample) -> Family:
    return distribution.of(sample)


def _nothing_to_fit(
    records: Records, season: Season, peaks: Peaks, rule: Rule, minimum: int
) -> InputError:
    wettest = int(np.nanargmax(season.descending[:, 0]))
    largest = season.descending[wettest, 0]
    if rule.kind == "threshold" and rule.value >= largest:
        return InputError(
            f"No value is above the threshold {rule.value:g}: the largest is {largest:g}, "
            f"at station {quoted(records.ids[wettest])}. Lower the threshold."
        )
    closest = int(np.argmax(peaks.counts))
    return InputError(
        f"No station can be fitted; the nearest is {quoted(records.ids[closest])} "
        f"({peaks.status[closest]}). Lower the threshold or the minimum of "
        f"{counted(minimum, 'exceedance')}, or supply longer records."
    )
