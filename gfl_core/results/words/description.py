"""A result's settings in words, with how each was chosen."""

from gfl_core.fitting.fit import Fit
from gfl_core.fusion.weights import DEFAULT_A
from gfl_core.graphs.chi import ChiGraphs
from gfl_core.records.units import unit_label
from gfl_core.sampling.season import describe_months
from gfl_core.settings import DECLARED, EDITS, INTERVALS, WEIGHTS, Section, Settings


def describe_settings(fit: Fit) -> dict[str, str]:
    """Edits that were not made are absent."""
    settings, graphs, (first, last) = fit.settings, fit.grouping.graphs, _years(fit)

    def by_bic(value: float | None, setting: object) -> str:
        return f"{value:g}, {'chosen by BIC' if setting == 'auto' else 'set by hand'}"

    if isinstance(graphs, ChiGraphs):
        partners = f", and each station's {graphs.partners} strongest" if graphs.partners else ""
        graph = {
            "Graph": f"Pairs with χ (u = {graphs.level:g}) above the cut-off{partners}",
            "χ cut-off": by_bic(fit.grouping.cutoff, settings.cutoff),
        }
    else:
        graph = {"Graph": f"Links {graphs.rule}"}
    weights = WEIGHTS[settings.weights]
    if settings.weights in DEFAULT_A:
        weights += f", a = {settings.a or DEFAULT_A[settings.weights]:g}"
    return {
        "Years": f"{first} to {last}",
        "Season": describe_months(fit.season.months),
        **_titled(settings, "what to use"),
        "Threshold": _threshold(fit),
        **_titled(settings, "threshold"),
        **graph,
        **_titled(settings, "graph"),
        "Penalty λ": by_bic(fit.fusion.penalty, settings.penalty),
        "Weights": weights + ", renewed until stable" * settings.reweight,
        **_titled(settings, "grouping"),
        **_titled(settings, "return level"),
        "Interval": f"{INTERVALS[settings.interval]}, {100 * settings.confidence:g} %",
        **_titled(settings, None),
    }


def _titled(settings: Settings, section: Section | None) -> dict[str, str]:
    """The lines that a section's declarations give; with None, those of the edits."""
    return {
        declared.title: declared.kind.words(value)
        for name, declared in DECLARED.items()
        if declared.title
        and section == (None if name in EDITS else declared.section)
        and (value := getattr(settings, name)) not in (None, ())
    }


def _years(fit: Fit) -> tuple[int, int]:
    return fit.records.dates[0].item().year, fit.records.dates[-1].item().year


def _threshold(fit: Fit) -> str:
    kind, value = fit.rule
    rule = {
        "events_per_year": f"{value:g} events a year",
        "quantile": f"The {value:g} quantile",
        "exceedances": f"The {value:g} largest days",
        "threshold": f"{value:g} {unit_label(fit.records.unit)}".strip(),
    }[kind]
    automatic = fit.settings.threshold_is_automatic
    return f"{rule}, {'chosen where the QQ risk settles' if automatic else 'set by hand'}"
