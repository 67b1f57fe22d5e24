"""The least that starts like TailFuse: Dash, pandas, SciPy and a map of 1,000 points. No fit."""

import logging
import sys

import pandas as pd
from dash import Dash, dcc, html
from scipy.special import ndtri
from waitress import serve

if __name__ == "__main__":
    steps = pd.Series(range(1, 1001))
    points = {
        "type": "scattermap",
        "lon": (steps % 40).tolist(),
        "lat": ndtri(steps / 1001).tolist(),
    }
    figure = {"data": [points], "layout": {"map": {"style": "white-bg"}}}
    app = Dash(__name__, include_assets_files=False)
    app.layout = [html.P("No fitted stations", id="headline"), dcc.Graph("map", figure=figure)]
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    serve(app.server, listen=f"127.0.0.1:{sys.argv[1]}")
