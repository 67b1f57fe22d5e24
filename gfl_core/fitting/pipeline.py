"""The pipeline.

    records → season → sample → family's curves ─┐
              season → χ → graph ────────────────┴→ fusion → levels

For levels as of a stated year, the trend is taken out of the sample before its curves are found.
Each stage is cached on just what it depends on, so a new cut-off or λ never touches daily data.
"""

from dataclasses import replace

from gfl_core.families.family import Family
from gfl_core.families.gev import Gev
from gfl_core.families.gpd import Gpd
from gfl_core.fitting.climate_choice import climate_of
from gfl_core.fitting.fit import Fit
from gfl_core.fitting.graph_choice import GraphChoice, build_graphs
from gfl_core.fitting.grouping import Tuning, find_groups
from gfl_core.fitting.maxima_tuning import settled_for_maxima
from gfl_core.fitting.model_choice import model_of
from gfl_core.fitting.picking import pick_maxima, pick_peaks, season_of
from gfl_core.fitting.threshold_choice import ThresholdChoice, threshold_rule
from gfl_core.graphs.link_edits import NamedEdits, link_edits
from gfl_core.inference.estimates import Estimates
from gfl_core.records.durations import Sliding
from gfl_core.records.exclusions import Exclusions, after_exclusions
from gfl_core.records.model import Records
from gfl_core.sampling.depths import at_duration, overlapping_days
from gfl_core.sampling.maxima import Maxima
from gfl_core.sampling.peaks import Peaks
from gfl_core.sampling.sample import Sample
from gfl_core.settings import Settings, part_of
from gfl_core.support.caching import cached
from gfl_core.support.progress import Progress

_FAMILIES: dict[str, type[Family]] = {"peaks": Gpd, "maxima": Gev}


def fit_network(
    records: Records,
    settings: Settings,
    progress: Progress | None = None,
    distribution: type[Family] | None = None,
) -> Fit:
    model = model_of(records, settings)
    source = after_exclusions(records, part_of(settings, Exclusions))
    records = at_duration(source, settings.duration, part_of(settings, Sliding))
    season = season_of(records, settings.months, settings.year_start)
    distribution = distribution or _FAMILIES[model]
    picked: Peaks | Maxima
    if model == "maxima":
        rule, picked = None, pick_maxima(records, season, settings.min_years, settings.least_share)
    else:
        decluster = max(settings.decluster, overlapping_days(records))
        choice = replace(part_of(settings, ThresholdChoice), decluster=decluster)
        rule = threshold_rule(season, choice, distribution)
        picked = pick_peaks(records, season, rule, decluster, settings.min_exceedances)
    climate = climate_of(source, season, picked.sample, settings)
    climate.check()
    family = _family(distribution, climate.sample_to_fit)
    graph = part_of(settings, GraphChoice)
    graphs = build_graphs(records, season, family, graph)
    edits = link_edits(part_of(settings, NamedEdits), records.ids, picked.sample.fitted)
    tuning = part_of(settings, Tuning)
    if model == "maxima":
        tuning = settled_for_maxima(family, graphs, edits, tuning, progress)
    grouping = find_groups(family.curves, graphs, edits, tuning, progress)
    grouped = _estimates(family, grouping.fusion, graph.is_from_shapes)
    single = _estimates(family)
    return _fit(source, records, settings, season, rule, picked, family, grouping, grouped, single)


def under_settings(fit: Fit, settings: Settings) -> Fit:
    """The very fit that these settings gave, if they gave these stages: its tables are cached."""
    stages = fit.season, fit.rule, fit.picked, fit.family, fit.grouping, fit.grouped, fit.single
    return _fit(fit.source, fit.records, settings, *stages)


_estimates = cached(Estimates)
_fit = cached(Fit)


@cached
def _family(distribution: type[Family], sample: Sample) -> Family:
    return distribution.of(sample)
