"""The Validation tab: do grouping and the atlas help on these data?"""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from gfl_core.support.messages import counted, rounded, station_title
from gfl_core.validation.atlas_tests import AT_RANDOM, ATLAS_PERIODS, IN_BLOCKS, YEARS, lead_rows
from gfl_core.validation.checks import POOR_FIT_LEVEL
from gfl_core.validation.holdout import PERIODS
from layouts.controls import help_text, numbers_table, still_graph
from layouts.figures.gains import gains
from layouts.grid import grid, number, text
from layouts.job_status import job_error, job_progress

Rows = list[dict[str, Any]]
_ATLAS_TESTS = {
    YEARS: "At the gauges. Index flood is the agencies' method, here with one region.",
    AT_RANDOM: "A tenth of the gauges at a time is hidden from the whole fit: a site among gauges.",
    IN_BLOCKS: "A whole district at a time is hidden: a site far from gauges.",
}


def validation_view() -> html.Div:
    about = (
        "Fits half of the years, choosing the links and whatever is on Auto from them "
        "alone, and tests on the other half. The atlas is also tested at hidden gauges, which "
        "takes a minute or more."
    )
    progress = job_progress("validation")
    start = dmc.Button("Validate these settings", id="validate", size="xs")
    both = dmc.Button("Validate the atlas too", id="validate-atlas", size="xs", variant="default")
    stale = "The data or settings have changed since this was run."
    return html.Div(
        [
            html.Div(
                [start, both, progress, html.P(about, className="help grow")], className="row"
            ),
            job_error("validation"),
            html.Div(stale, id="validation-stale", className="banner error", hidden=True),
            html.Div(id="validation-result"),
            dcc.Store(id="validation-job"),  # The job under way, and the state that it tests.
            dcc.Store(id="validated"),  # The state behind the result on screen.
        ],
        className="scrolling",
    )


def validation_result(result: dict[str, Any]) -> list[Any]:
    methods, stations = result["methods"], result["stations"]
    discordant, poor = (sum(row[flag] for row in stations) for flag in ("discordant", "poor_fit"))
    advice = " Check their records." if discordant or poor else ""
    cards = [
        _card(
            "Error on held-out years",
            "Right of 0, a method predicts large events better than each station's own fit.",
            still_graph("gains", gains(methods), style={"height": 50 + 35 * len(methods)}),
        ),
        _card(
            "Held-out events above each level",
            "All stations, in the average halving. Levels that are too low are exceeded more "
            "often than expected; shared storms make the counts vary widely.",
            _exceedances(methods),
        ),
        _card(
            "Are the groups homogeneous?",
            "Hosking and Wallis's H: below 1 acceptably so, above 2 definitely not. A mixed group "
            "can still predict better on average, as the verdict tells. At one gauge in it, hold "
            "the level against the station-wise one, or lower λ.",
            _groups(result["groups"]),
        ),
        _card(
            "Do the stations fit?",
            f"Discordant, by unusual L-moments: {counted(discordant, 'station')}. Poor fit, by the "
            f"Anderson–Darling test: {poor:,}, where chance would give about "
            f"{rounded(POOR_FIT_LEVEL * len(stations), 1)}.{advice}",
            _stations(stations),
        ),
    ]
    grouping = [html.P(result["verdict"], id="verdict"), html.Div(cards, className="cards")]
    return _atlas_result(result["atlas"]) + grouping if "atlas" in result else grouping


def _atlas_result(result: dict[str, Any]) -> list[Any]:
    cards = []
    for test, reading in _ATLAS_TESTS.items():
        if rows := [row for row in result["table"] if row["test"] == test]:
            head = ["The atlas's lead over", *(f"{period}-year" for period in ATLAS_PERIODS)]
            table = numbers_table(head, lead_rows(rows))
            gauges = (
                f"{rows[0]['gauges']:,.0f} are tested in each of {rows[0]['halvings']} halvings."
            )
            cards.append(_card(test.capitalize(), f"{reading} {gauges}", table))
    about = (
        "A lead is in points of gain: per cent less error on held-out annual maxima, ± its "
        "standard error. Most of that error is the weather's own, so one point is a lot."
    )
    return [
        html.P(result["verdict"], id="atlas-verdict"),
        html.Div(cards, id="atlas-tests", className="cards"),
        help_text(about),
    ]


def _card(title: str, reading: str, content: Any) -> html.Section:
    return html.Section([html.H3(title), html.P(reading, className="help"), content])


def _exceedances(methods: Rows) -> html.Table:
    def row(name: str, counts: dict[str, float], kind: str) -> html.Tr:
        cells = [html.Td(rounded(counts[f"{kind}_{period}"])) for period in PERIODS]
        return html.Tr([html.Th(name, scope="row"), *cells], className=kind)

    head = html.Tr([html.Td(), *(html.Th(f"{period}-year") for period in PERIODS)])
    body = [row("Expected", methods[0], "expected")]
    body += [row(f"Observed, {method['method']}", method, "observed") for method in methods]
    return html.Table([html.Thead(head), html.Tbody(body)], className="numbers roomy")


def _groups(groups: Rows) -> Any:
    columns = [
        number("group", "Group", "whole", 58),
        number("group_size", "Stations", "whole", 70),
        number("effective_stations", "Worth, if independent", "tenths", 94),
        number("heterogeneity", "H", "tenths", 52),
        text("reading", "Reading", 170, flex=1, minWidth=170),
    ]
    plain = [{**column, "filter": False} for column in columns]
    return grid("group-checks", columnDefs=plain, rowData=groups)


def _stations(stations: Rows) -> Any:
    rows = []
    for row in sorted(stations, key=lambda r: (-r["discordant"] - r["poor_fit"], r["fit_p_value"])):
        flags = [flag.replace("_", " ") for flag in ("discordant", "poor_fit") if row[flag]]
        title = station_title(row["station"], row["name"])
        rows.append({**row, "station": title, "flags": ", ".join(flags)})
    columns = [
        text("station", "Station", 140, flex=1, minWidth=130),
        number("group", "Group", "whole", 64, filter=False),
        number("discordancy", "D", "tenths", 52, filter=False),
        number("fit_p_value", "Fit, p", "shape", 70, filter=False),
        text("flags", "Flags", 135),
    ]
    return grid("station-checks", columnDefs=columns, rowData=rows)
