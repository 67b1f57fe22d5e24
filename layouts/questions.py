"""The card that asks what an ambiguous file means."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from gfl_core import Question


def question_card() -> html.Div:
    label: Any = {"aria-label": "Answer"}
    answer = [
        html.Div(
            dmc.Select(
                id="answer-choice", data=[], placeholder="Choose", size="xs", w=340, **label
            ),
            id="answer-choice-box",
        ),
        html.Div(dmc.TextInput(id="answer-text", size="xs", w=160, **label), id="answer-text-box"),
        dmc.Button("Continue", id="answer-question", size="xs", flex="none"),
        html.Div(
            dmc.Button("Point at the columns", id="point-instead", size="xs", variant="default"),
            id="point-instead-box",
        ),
        dmc.Button("Cancel", id="drop-question", size="xs", flex="none", variant="default"),
        html.Span("Until you answer, the page shows the earlier data.", className="help"),
    ]
    parts = [
        html.P(id="question-text"),
        html.Pre(id="question-preview"),
        html.Div(answer, className="row"),
    ]
    return html.Div(parts, id="question", role="alert", hidden=True)


def choices(question: Question) -> list[dict[str, str]]:
    return [
        {"value": value, "label": value if meaning == value else f"{value}: {meaning}"}
        for value, meaning in question.choices.items()
    ]
