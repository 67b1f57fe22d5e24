"""What all figures share."""

import html
from typing import Any

Figure = dict[str, Any]

INK = "#1f2a37"
MUTED = "#5b6675"
ACCENT = "#0b6e8a"
FONT = {"family": "-apple-system, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif", "color": INK}
HOVER_LABEL = {
    "align": "left",
    "bgcolor": "white",
    "bordercolor": "#c9d0d8",
    "font": {**FONT, "size": 12},
}
GRAPH_CONFIG: Any = {"displaylogo": False, "showSendToCloud": False, "responsive": True}


def as_text(text: str) -> str:
    """Plotly reads labels as markup."""
    return html.escape(text, quote=False)
