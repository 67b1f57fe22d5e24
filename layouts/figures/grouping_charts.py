"""Charts for choosing λ."""

import numpy as np

from gfl_core.results.maps.palette import ACCENT, INK
from gfl_core.results.result import FitResult
from gfl_core.support.arrays import Ints
from layouts.figures.charts import CURRENT, axis, chart, line, listed
from layouts.figures.style import Figure

_MOST_PATHS = 300


def bic_chart(current: FitResult, by_groups: bool) -> Figure:
    path = current.diagnostics.penalty_path()
    penalties, counts = path.penalties, path.group_counts
    above = path.bics - path.bics.min()
    labels = [f"λ = {p:g}, {n:,} groups" for p, n in zip(penalties, counts, strict=True)]
    trace = line(
        counts if by_groups else penalties,
        above,
        "%{text}: %{y:,.1f}",
        ("penalty", penalties),
        text=labels,
    )
    x = axis("Groups" if by_groups else "Penalty λ", type="log")
    at = current.group_count if by_groups else current.penalty or None
    return chart([trace], x, axis("BIC above its minimum"), at)


def paths_chart(current: FitResult, station: int) -> Figure:
    path = current.diagnostics.penalty_path()
    penalties, shapes = path.penalties, path.shapes
    some = shapes[np.argsort(shapes[:, 0])][
        np.unique(np.linspace(0, len(shapes) - 1, _MOST_PATHS).astype(int))
    ]
    # One trace, with a gap after each station.
    faint = {
        "x": listed(np.tile(np.append(penalties, np.nan), len(some))),
        "y": listed(np.column_stack([some.round(4), np.full(len(some), np.nan)]).ravel()),
        "mode": "lines",
        "line": {"color": "rgba(11,110,138,0.3)", "width": 0.7},
        "hoverinfo": "skip",
    }
    dark = {"mode": "lines", "line": {"color": INK, "width": 2.2}}
    own = line(penalties, shapes[station], "λ = %{x}: %{y:.3f}", ("penalty", penalties), **dark)
    return chart(
        [faint, own], axis("Penalty λ", type="log"), axis("Shape"), current.penalty or None
    )


def sizes_chart(groups: Ints, station: int) -> Figure:
    """`groups` count from 1."""
    sizes = np.bincount(groups)[1:]
    colours = np.where(np.arange(len(sizes)) == groups[station] - 1, CURRENT, ACCENT)
    bars = {
        "type": "bar",
        "x": listed(np.arange(1, len(sizes) + 1)),
        "y": listed(sizes),
        "marker": {"color": listed(colours)},
        "hovertemplate": "Group %{x}: %{y} stations<extra></extra>",
    }
    by_size = axis("Group, from the largest", **({"dtick": 1} if len(sizes) <= 12 else {}))
    return chart([bars], by_size, axis("Stations"))
