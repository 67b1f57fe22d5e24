"""The result as tables, with one row a station, a group or a link."""

import numpy as np
import pandas as pd

from gfl_core.fitting.fit import Model
from gfl_core.graphs.chi import ChiGraphs
from gfl_core.inference.estimates import Estimates
from gfl_core.results.words.flags import station_flags
from gfl_core.support.arrays import Floats
from gfl_core.support.caching import cached

_MAIN_COLUMNS = ("shape", "scale", "return_level", "lower", "upper")


@cached
def current_table(model: Model) -> pd.DataFrame:
    """For the period in the settings. It is shared, so leave it as it is."""
    return station_table(model, model.settings.return_period)


def station_table(model: Model, period: float) -> pd.DataFrame:
    records, peaks, years = model.records, model.peaks, model.season.years
    left_out = set(model.settings.leave_out)
    observed = pd.DataFrame({
        "station": records.ids,
        "name": records.names,
        "lon": records.lon,
        "lat": records.lat,
        "status": [
            "left out by choice" if station in left_out else status
            for station, status in zip(records.ids, peaks.status, strict=True)
        ],
        "years": years,
        "threshold": peaks.thresholds,
        "exceedances": peaks.counts,
        "events_per_year": peaks.counts / np.where(years > 0, years, np.nan),
    })  # fmt: skip
    flags, settings = station_flags(model, period), model.settings
    grouped, single = (
        _estimates(fit, period, settings.interval, settings.confidence)
        for fit in (model.grouped, model.single)
    )
    words = np.full(len(peaks.fitted), "", dtype=object)
    for flag, raised in flags.items():
        words[raised] = [f"{before}; {flag}" if before else flag for before in words[raised]]
    estimated = pd.DataFrame(
        {
            "group": pd.array(model.fusion.groups + 1, dtype="Int64"),
            "group_size": pd.array(model.fusion.group_sizes, dtype="Int64"),
            **{
                prefix + name: columns[name]
                for names in (_MAIN_COLUMNS, ("shape_lower", "shape_upper"))
                for prefix, columns in (("", grouped), ("single_", single))
                for name in names
            },
            "effective_stations": model.grouped.dependence.effective_stations,
            "extremal_index": model.clustering.extremal_index,
            "flags": words.tolist(),
        },
        index=peaks.fitted,
    )
    table = observed.join(estimated).fillna({"flags": ""})
    return table.assign(
        unit=records.unit or "",
        return_period=period,
        interval=model.settings.interval,
        confidence=model.settings.confidence,
    )


def group_table(stations: pd.DataFrame) -> pd.DataFrame:
    """From `station_table`. The largest group comes first."""
    groups = stations.groupby("group").agg(
        group_size=("group_size", "first"),
        effective_stations=("effective_stations", "first"),
        shape=("shape", "first"),
        years=("years", "sum"),
        exceedances=("exceedances", "sum"),
        lowest_level=("return_level", "min"),
        median_level=("return_level", "median"),
        highest_level=("return_level", "max"),
        unit=("unit", "first"),
        return_period=("return_period", "first"),
    )
    return groups.reset_index()


def link_table(model: Model) -> pd.DataFrame:
    """`chi` is NaN unless the graph comes from χ."""
    fusion, graphs = model.fusion, model.grouping.graphs
    first, second = fusion.edges.T
    ids, added = np.array(model.records.ids)[model.peaks.fitted], set(model.grouping.edits.added)
    return pd.DataFrame({
        "from": ids[first],
        "to": ids[second],
        "chi": graphs.chi.between(first, second) if isinstance(graphs, ChiGraphs) else np.nan,
        "weight": fusion.weights,
        "same_group": fusion.groups[first] == fusion.groups[second],
        "added": np.array([tuple(pair) in added for pair in fusion.edges.tolist()], dtype=bool),
    })  # fmt: skip


@cached
def _estimates(
    fit: Estimates, period: float, interval: str, confidence: float
) -> dict[str, Floats]:
    """Cached, since the station-wise ones outlast a new cut-off or λ."""
    size, shapes = len(fit.tails.shape), fit.shapes(interval, confidence)
    levels = fit.levels(np.arange(size), np.full(size, period), interval, confidence)
    return {
        "shape": fit.tails.shape,
        "scale": fit.tails.scale,
        "return_level": levels.estimate,
        "lower": levels.lower,
        "upper": levels.upper,
        "shape_lower": shapes.lower,
        "shape_upper": shapes.upper,
    }
