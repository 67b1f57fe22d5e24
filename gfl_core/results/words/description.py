"""A result's settings in words, with how each was chosen."""

from collections.abc import Iterable, Iterator
from datetime import date
from itertools import groupby

from gfl_core.fitting.fit import Model
from gfl_core.fusion.weights import DEFAULT_A
from gfl_core.graphs.chi import ChiGraphs
from gfl_core.records.units import unit_label
from gfl_core.sampling.season import describe_months
from gfl_core.settings import EVERY_STATION
from gfl_core.support.messages import counted

WEIGHT_NAMES = {"scad": "SCAD", "mcp": "MCP", "adaptive": "Adaptive", "none": "None"}
SOLVER_NAMES = {"cuts": "Exact (minimum cuts)", "admm": "ADMM"}
INTERVAL_NAMES = {"adjusted": "Adjusted profile likelihood", "paper": "Paper (Yoshida et al.)"}
FORMULA = (
    "level = threshold + scale / shape × ((return_period × events_per_year)^shape − 1); at shape "
    "0, threshold + scale × ln(return_period × events_per_year)"
)
SIGN_CONVENTION = (
    "A positive shape is a heavy tail, as in SciPy's genpareto and Coles (2001); Hosking's k has "
    "the opposite sign. The scale is the classical one."
)


def describe_settings(model: Model) -> dict[str, str]:
    """Edits that were not made are absent."""
    settings, graphs, (first, last) = model.settings, model.grouping.graphs, _years(model)

    def by_bic(value: float | None, setting: object) -> str:
        return f"{value:g}, {'chosen by BIC' if setting == 'auto' else 'set by hand'}"

    if isinstance(graphs, ChiGraphs):
        partners = f", and each station's {graphs.partners} strongest" if graphs.partners else ""
        graph = {
            "Graph": f"Pairs with χ (u = {graphs.level:g}) above the cut-off{partners}",
            "χ cut-off": by_bic(model.grouping.cutoff, settings.cutoff),
        }
    else:
        graph = {"Graph": f"Links {graphs.rule}"}
    weights = WEIGHT_NAMES[settings.weights]
    if settings.weights in DEFAULT_A:
        weights += f", a = {settings.a or DEFAULT_A[settings.weights]:g}"
    edits = {
        "Stations left out": _joined(settings.leave_out),
        "Values left out": _joined(_spans(settings.leave_out_values)),
        "Links cut": _joined(" – ".join(sorted(pair)) for pair in settings.cut_links),
        "Links added": _joined(" – ".join(sorted(pair)) for pair in settings.add_links),
        "Kept out of groups": _joined(settings.keep_alone),
    }
    return {
        "Years": f"{first} to {last}",
        "Season": describe_months(model.season.months),
        "Threshold": _threshold(model),
        "Declustering": f"{counted(settings.decluster, 'quiet day')} between events"
        if settings.decluster
        else "none",
        "Fewest exceedances": str(settings.min_exceedances),
        **graph,
        "Penalty λ": by_bic(model.fusion.penalty, settings.penalty),
        "Weights": weights + ", renewed until stable" * settings.reweight,
        "Solver": SOLVER_NAMES[settings.solver],
        "Return period": f"{settings.return_period:g} years",
        "Interval": f"{INTERVAL_NAMES[settings.interval]}, {100 * settings.confidence:g} %",
        **{name: text for name, text in edits.items() if text},
    }


def _years(model: Model) -> tuple[int, int]:
    return model.records.dates[0].item().year, model.records.dates[-1].item().year


def _joined(items: Iterable[str]) -> str:
    return "; ".join(sorted(set(items)))


def _spans(values: Iterable[tuple[str, str]]) -> Iterator[str]:
    """Days in a row at one station are named together."""
    days = sorted({(station, date.fromisoformat(day).toordinal()) for station, day in values})
    for (station, _), run in groupby(enumerate(days), lambda at: (at[1][0], at[1][1] - at[0])):
        first, *rest = (date.fromordinal(day) for _, (_, day) in run)
        place = "everywhere" if station == EVERY_STATION else f"at {station}"
        yield f"{first} to {rest[-1]} {place}" if rest else f"{first} {place}"


def _threshold(model: Model) -> str:
    kind, value = model.rule
    rule = {
        "events_per_year": f"{value:g} events a year",
        "quantile": f"The {value:g} quantile",
        "exceedances": f"The {value:g} largest days",
        "threshold": f"{value:g} {unit_label(model.records.unit)}".strip(),
    }[kind]
    automatic = model.settings.threshold_is_automatic
    return f"{rule}, {'chosen where the QQ risk settles' if automatic else 'set by hand'}"
