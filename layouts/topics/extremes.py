"""Diagnostics of the thresholds, or of the annual maxima."""

from dash import html

from layouts.figures import (
    maxima_charts,
    threshold_charts,
)
from layouts.figures.style import Figure
from layouts.topics.subject import CLICK, Subject, card


def extremes_cards(subject: Subject) -> list[html.Section]:
    return _maxima(subject) if subject.result.model == "maxima" else _threshold(subject)


def _maxima(subject: Subject) -> list[html.Section]:
    diagnostics, kind = subject.result.diagnostics, subject.result.records.kind
    return [
        card(
            "lmoments",
            "L-moment ratios",
            "Stations scatter widely, but if the GEV suits them, their mean (the cross) lies "
            "near its curve.",
            maxima_charts.lmoment_chart(*diagnostics.lmoment_ratios()),
        ),
        card(
            "months",
            "When the maxima fall",
            "Start the year in a quiet month, or one wet season can give two." + CLICK,
            maxima_charts.months_chart(*diagnostics.month_shares())
            if kind == "daily"
            else "This needs daily records.",
        ),
    ]


def _threshold(subject: Subject) -> list[html.Section]:
    result, unit, diagnostics = subject.result, subject.unit, subject.result.diagnostics
    scan, path = diagnostics.threshold_scan(subject.station), diagnostics.risk_table()
    rate = result.events_per_year or subject.table["events_per_year"].median()
    period, band = f"{result.settings.return_period:g}-year level", result.interval_name

    def against_threshold(column: str, title: str) -> Figure:
        return threshold_charts.scan_chart(scan, column, title, unit, subject.row["threshold"])

    return [
        card(
            "risk",
            "QQ risk R of the network",
            "R falls as events are added, and turns up where the GPD stops fitting. Auto stops at "
            "the dotted line, or at the turn." + CLICK,
            threshold_charts.risk_chart(path, float(rate), diagnostics.stable_risk)
            if len(path)
            else "This needs daily records, and long enough ones.",
        ),
        card(
            "mean-excess",
            f"Mean residual life: {subject.title}",
            "Above a good threshold this is a straight line, within its band. A click gives every "
            "station that point's events a year.",
            against_threshold("mean_excess", f"Mean excess ({unit})"),
        ),
        card(
            "shape",
            f"Own shape: {subject.title}",
            f"Above a good threshold the shape stays level, within its {band}." + CLICK,
            against_threshold("shape", "Shape"),
        ),
        card(
            "level",
            f"Own {period}: {subject.title}",
            f"A level that drifts with the threshold by more than its {band} is not safe." + CLICK,
            against_threshold("level", f"{period} ({unit})"),
        ),
    ]
