"""Every choice that an analysis depends on."""

import datetime
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from functools import partial
from numbers import Real
from typing import Any, Literal

from gfl_core.support.messages import InputError, quoted

DEFAULT_CHI_LEVEL = 0.98
DEFAULT_NEIGHBOURS = 4
EVERY_STATION = "*"
GRAPHS = ("partners", "chi", "nearest", "distance", "homogeneity")
WEIGHTS = ("scad", "mcp", "adaptive", "none")
SOLVERS = ("cuts", "admm")
INTERVALS = ("adjusted", "paper")
Choice = float | Literal["auto"]
_CHOICES = {"graph": GRAPHS, "weights": WEIGHTS, "solver": SOLVERS, "interval": INTERVALS}
# Settings that act only with one graph, and would otherwise be ignored unseen.
_OWN_GRAPH = {
    "neighbours": "nearest",
    "distance": "distance",
    "delta": "homogeneity",
    "links": "homogeneity",
}
_RULES = ("events_per_year", "quantile", "exceedances", "threshold")
_REPLACES = {
    _RULES: _RULES,
    ("graph",): (*_OWN_GRAPH, "edges"),
    ("delta", "links"): ("delta", "links"),
    ("weights",): ("a",),
}
# These change neither the fit nor its held-out scores.
AFTER_THE_FIT = ("return_period", "interval", "confidence")
EDITS = {"leave_out", "leave_out_values", "cut_links", "add_links", "keep_alone"}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Frozen and validated; derive a variant with `dataclasses.replace`.

    Attributes:
        events_per_year, quantile, exceedances, threshold: How each station's threshold is set.
            Give at most one; none is the same as `events_per_year="auto"`.
        months: The season, as month numbers. None is every month that has data.
        years: The first and last calendar year to use.
        leave_out: Ids of stations not to use.
        leave_out_values: Pairs of id and "YYYY-MM-DD"; the id "*" is every station.
        decluster: Days not above the threshold that end an event. 0 counts every day.
        min_exceedances: A station with fewer is left out.
        graph: How stations are linked.
        cutoff: Stations are linked where χ exceeds it. "auto" chooses it by BIC.
        chi_level: The quantile above which χ counts a day as extreme.
        neighbours: For the "nearest" graph; 4 if None.
        distance: In km, for the "distance" graph; if None, what gives 4 links a station.
        delta, links: For the "homogeneity" graph, at most one; if neither, 3 links a station.
        edges: Pairs of station ids. If given they are the graph, and `graph` and `cutoff`
            are not used.
        cut_links, add_links: Pairs of ids to take out of the graph, and to put in.
        keep_alone: Ids of stations that get no link, and so join no group.
        penalty: λ. "auto" chooses it by BIC.
        weights: How links between unlike stations are weakened.
        a: SCAD and MCP weights reach 0 at a gap of aλ; 3.7 and 3 if None.
        reweight: Renew the weights from the fused shapes until they are stable.
        solver: "cuts" is exact; "admm" is the paper's.
        interval, confidence: The method and level of the intervals.
        return_period: In years.
    """

    events_per_year: Choice | None = None
    quantile: float | None = None
    exceedances: int | None = None
    threshold: float | None = None
    months: tuple[int, ...] | None = None
    years: tuple[int, int] | None = None
    leave_out: tuple[str, ...] = ()
    leave_out_values: tuple[tuple[str, str], ...] = ()
    decluster: int = 0
    min_exceedances: int = 20
    graph: str = "partners"
    cutoff: Choice = "auto"
    chi_level: float = DEFAULT_CHI_LEVEL
    neighbours: int | None = None
    distance: float | None = None
    delta: float | None = None
    links: int | None = None
    edges: tuple[tuple[str, str], ...] | None = None
    cut_links: tuple[tuple[str, str], ...] = ()
    add_links: tuple[tuple[str, str], ...] = ()
    keep_alone: tuple[str, ...] = ()
    penalty: Choice = "auto"
    weights: str = "scad"
    a: float | None = None
    reweight: bool = False
    solver: str = "cuts"
    interval: str = "adjusted"
    confidence: float = 0.95
    return_period: float = 50.0

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if field.name in _CHOICES and value not in _CHOICES[field.name]:
                choices = ", ".join(_CHOICES[field.name])
                raise InputError(f"The {field.name} must be one of {choices}, not {value!r}.")
            unset = value is None and field.default is None
            automatic = field.name in _AUTOMATIC and isinstance(value, str) and value == "auto"
            if field.name in _CHECKS and not unset and not automatic:
                object.__setattr__(self, field.name, _CHECKS[field.name](value))
        self._check_combination()
        self._check_link_edits()

    @property
    def threshold_is_automatic(self) -> bool:
        others = self.quantile, self.exceedances, self.threshold
        return self.events_per_year in ("auto", None) and others == (None, None, None)

    def _check_combination(self) -> None:
        if sum(getattr(self, rule) is not None for rule in _RULES) > 1:
            raise InputError("Set the threshold one way only: by rate, quantile, count or value.")
        for name, graph in _OWN_GRAPH.items():
            if getattr(self, name) is not None and self.graph != graph:
                raise InputError(
                    f"The setting {name} is for the {graph} graph. Choose that graph too."
                )
        if self.delta is not None and self.links is not None:
            raise InputError("Give the homogeneity graph either δ or a number of links, not both.")
        if self.a is not None:
            least = {"scad": 1, "mcp": 0}.get(self.weights)
            if least is None:
                raise InputError(f"The weights {self.weights!r} have no a. Use scad or mcp.")
            if self.a <= least:
                raise InputError(
                    f"For {self.weights} weights a must be above {least}, not {self.a:g}."
                )

    def _check_link_edits(self) -> None:
        cut = set(map(frozenset, self.cut_links))
        for first, second in (*self.add_links, *self.cut_links):
            if first == second:
                raise InputError(f"A link needs two stations, not {quoted(first)} twice.")
        for pair in self.add_links:
            link = f"The link from {quoted(pair[0])} to {quoted(pair[1])}"
            if frozenset(pair) in cut:
                raise InputError(f"{link} is both cut and added. Choose one.")
            if not set(pair).isdisjoint(self.keep_alone):
                raise InputError(f"{link} cannot be added while one of them is kept alone.")


def overridden(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """A new rule, graph or kind of weights drops what belonged to the old one. Edits add up."""
    cleared: list[str] = []
    for replaced, dependents in _REPLACES.items():
        if not changes.keys().isdisjoint(replaced):
            cleared += dependents
    edits = {name: (*getattr(settings, name), *changes[name]) for name in changes.keys() & EDITS}
    return replace(settings, **{**dict.fromkeys(cleared), **changes, **edits})


def checked_value(value: object) -> float:
    return _number("The value whose rarity is asked", value)


def checked_return_period(value: object) -> float:
    years = _number("The return period", value)
    if not 0 < years <= 100_000:
        raise InputError(
            f"The return period must be above 0 and at most 100,000 years, not {years:g}."
        )
    return years


def _number(what: str, value: object) -> float:
    if isinstance(value, str) and not value:
        raise InputError(f"{what} is empty. Enter a number.")
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{what} must be a number, not {value!r}.")
    return float(value)


def _between(what: str, value: object, low: float, high: float) -> float:
    number = _number(what, value)
    if not low <= number <= high:
        raise InputError(f"{what} must be from {low:g} to {high:g}, not {number:g}.")
    return number


def _fraction(what: str, value: object) -> float:
    number = _number(what, value)
    if not 0 < number < 1:
        raise InputError(f"{what} must lie between 0 and 1, such as 0.95, not {number:g}.")
    return number


def _whole(what: str, value: object, low: int, high: int) -> int:
    number = _between(what, value, low, high)
    if not number.is_integer():
        raise InputError(f"{what} must be a whole number, not {number:g}.")
    return int(number)


def _months(months: object) -> tuple[int, ...]:
    if isinstance(months, str) or not isinstance(months, Iterable):
        raise InputError(f"The months must be numbers, such as (5, 6, 7), not {months!r}.")
    season = tuple(sorted({_whole("A month", month, 1, 12) for month in months}))
    if not season:
        raise InputError("The season has no months. Choose at least one.")
    return season


def _pair(edge: object) -> tuple[str, str]:
    if not isinstance(edge, tuple | list) or len(edge) != 2:
        raise InputError(f"An edge must be a pair of station ids, not {edge!r}.")
    return str(edge[0]), str(edge[1])


def _pairs(edges: object) -> tuple[tuple[str, str], ...]:
    if not isinstance(edges, Iterable):
        raise InputError(f"The edges must be pairs of station ids, not {edges!r}.")
    return tuple(_pair(edge) for edge in edges)


def _years(years: object) -> tuple[int, int]:
    if not isinstance(years, tuple | list) or len(years) != 2:
        raise InputError(f"The years must be a first and a last, not {years!r}.")
    first, last = (_whole("A year", year, 0, 9999) for year in years)
    if first > last:
        raise InputError(f"The first year, {first}, lies after the last, {last}.")
    return first, last


def _ids(ids: object) -> tuple[str, ...]:
    if isinstance(ids, str) or not isinstance(ids, Iterable):
        raise InputError(f"Stations must be given as a list of ids, not {ids!r}.")
    return tuple(map(str, ids))


def _dated(pairs: object) -> tuple[tuple[str, str], ...]:
    try:
        return tuple(
            (station, datetime.date.fromisoformat(day).isoformat())
            for station, day in _pairs(pairs)
        )
    except ValueError:
        raise InputError(
            "A value to leave out needs a station's id and a date as YYYY-MM-DD."
        ) from None


def _switch(value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"Re-weighting must be True or False, not {value!r}.")
    return value


_AUTOMATIC = ("events_per_year", "cutoff", "penalty")
_CHECKS: dict[str, Callable[[object], object]] = {
    "events_per_year": partial(_between, "The events a year", low=0.01, high=366),
    "quantile": partial(_fraction, "The quantile"),
    "exceedances": partial(_whole, "The count of exceedances", low=1, high=10**6),
    "threshold": partial(_number, "The threshold"),
    "months": _months,
    "years": _years,
    "leave_out": _ids,
    "leave_out_values": _dated,
    "decluster": partial(_whole, "The declustering window", low=0, high=365),
    "min_exceedances": partial(_whole, "The minimum of exceedances", low=5, high=10**6),
    "cutoff": partial(_between, "The χ cut-off", low=0, high=1),
    "chi_level": partial(_fraction, "The level of χ"),
    "neighbours": partial(_whole, "The number of neighbours", low=1, high=10**6),
    "distance": partial(_between, "The distance in km", low=0, high=10**6),
    "delta": partial(_between, "δ", low=0, high=2),
    "links": partial(_whole, "The number of links", low=0, high=10**9),
    "edges": _pairs,
    "cut_links": _pairs,
    "add_links": _pairs,
    "keep_alone": _ids,
    "penalty": partial(_between, "λ", low=0, high=1e12),
    "a": partial(_number, "a"),
    "reweight": _switch,
    "confidence": partial(_fraction, "The confidence level"),
    "return_period": checked_return_period,
}
