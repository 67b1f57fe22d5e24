"""What the user changes by hand: buttons that do it, and the list that undoes it."""

import json
from collections.abc import Sequence
from typing import Any

from dash import html

from gfl_core.records.exclusions import EVERY_STATION
from gfl_core.support.messages import counted
from layouts.controls import action, facts_table, help_text


def edit_button(
    text: str, kind: str, station: str, other: str = "", dates: Sequence[str] = (), why: str = ""
) -> html.Button:
    """assets/edits.js acts on it. The fields are those of `documents.Edit`."""
    edit = {"kind": kind, "station": station, "other": other, "dates": dates, "why": why}
    return action(text, edit=json.dumps(edit))


def undo_button(text: str, kind: str, station: str, other: str = "") -> html.Button:
    return action(text, unedit=json.dumps({"kind": kind, "station": station, "other": other}))


def edit_list(edits: Sequence[dict[str, Any]]) -> Any:
    if not edits:
        return help_text("Nothing yet.")
    return facts_table([
        (
            "Every station" if edit["station"] == EVERY_STATION else edit["station"],
            [f"{_in_words(edit)} ", action("Undo", undo=position)],
        )
        for position, edit in enumerate(edits)
    ])  # fmt: skip


def _in_words(edit: dict[str, Any]) -> str:
    dates = edit["dates"]
    days = (
        dates[0]
        if len(dates) == 1
        else f"{counted(len(dates), 'day')} from {min(dates, default='')}"
    )
    words = {
        "station": "left out",
        "values": f"{days} left out",
        "cut": f"link to {edit['other']} cut",
        "add": f"link to {edit['other']} added",
        "alone": "kept out of all groups",
    }[edit["kind"]]
    return f"{words} ({edit['why']})" if edit["why"] else words
