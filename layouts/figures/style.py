"""What all figures share."""

import html
from typing import Any

from gfl_core.results.maps.palette import FRAME, INK

Figure = dict[str, Any]

FONT = {"family": "-apple-system, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif", "color": INK}
HOVER_LABEL = {
    "align": "left",
    "bgcolor": "white",
    "bordercolor": FRAME,
    "font": {**FONT, "size": 12},
}
GRAPH_CONFIG: Any = {"displaylogo": False, "showSendToCloud": False, "responsive": True}


def as_text(text: str) -> str:
    """Plotly reads labels as markup."""
    return html.escape(text, quote=False)
