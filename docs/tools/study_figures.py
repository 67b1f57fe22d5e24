"""Draw the table of `tailfuse study`: `python -m docs.tools.study_figures STUDY.csv`."""

import sys

import pandas as pd
from playwright.sync_api import sync_playwright
from plotly.subplots import make_subplots

from gfl_core.results.maps.group_colours import LONE
from gfl_core.results.maps.palette import ACCENT, INK
from layouts.figures.style import FONT
from tests.browser import chromium
from tests.servers import ROOT

_COLOURS = {"single": "#c25400", "grouped": ACCENT}
_NAMES = {"single": "Station-wise", "grouped": "Grouped"}
_PANELS = (
    "Shape: 5 %, median, 95 %",
    "MSE, grouped ÷ station-wise",
    "Coverage",
    "Length, grouped ÷ station-wise",
)


def page(study: pd.DataFrame) -> str:
    designs = list(study["design"].unique())
    figure = make_subplots(
        len(designs),
        4,
        column_titles=_PANELS,
        row_titles=designs,
        horizontal_spacing=0.04,
        vertical_spacing=0.05,
    )
    for row, design in enumerate(designs, 1):
        table = study[study["design"] == design]
        lines = [(1, "true_shape", INK, 1.0, "True shape"), (2, "mse_ratio", ACCENT, 1.4, None)]
        for fit, colour in _COLOURS.items():
            lines += [(1, f"{fit}_{name}", colour, 1.2, None) for name in ("q05", "median", "q95")]
            lines.append(
                (
                    3,
                    f"{fit}_adjusted_coverage",
                    colour,
                    2.4,
                    f"{_NAMES[fit]} (thick: adjusted interval)",
                )
            )
            lines.append(
                (3, f"{fit}_paper_coverage", colour, 0.8, f"{_NAMES[fit]} (thin: paper interval)")
            )
        lines += [
            (4, "adjusted_length_ratio", ACCENT, 2.4, None),
            (4, "paper_length_ratio", ACCENT, 0.8, None),
        ]
        for column, name, colour, width, label in lines:
            style = {
                "line": {"color": colour, "width": width},
                "showlegend": bool(label) and row == 1,
            }
            figure.add_scatter(
                x=table["station"], y=table[name], name=label, row=row, col=column, **style
            )
        for column, level in ((2, 1), (3, 0.95), (4, 1)):
            figure.add_hline(level, row=row, col=column, line_color=LONE)
    figure.update_xaxes(title_text="Station", row=len(designs))
    figure.update_layout(
        template="plotly_white",
        font=FONT,
        margin={"l": 40, "r": 10, "t": 40, "b": 10},
        legend={"orientation": "h", "y": -0.06},
    )
    return str(figure.to_html(config={"displayModeBar": False}, default_height="97vh"))


def main(path: str) -> None:
    with sync_playwright() as playwright:
        tab = chromium.launch(playwright).new_page(viewport={"width": 1400, "height": 1050})
        tab.set_content(page(pd.read_csv(path)))
        tab.wait_for_selector(".scatterlayer .trace")
        tab.screenshot(path=ROOT / "docs/study.png")


if __name__ == "__main__":
    main(sys.argv[1])
