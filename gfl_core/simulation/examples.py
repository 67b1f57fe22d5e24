"""Small example files in each input format, cut from the demo."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from gfl_core.simulation.demo import REGIONS, demo_network

EXAMPLE_FILES = {
    "example_wide.csv": "Observations, wide: a date column, then one column a station.",
    "example_long.csv": "The same observations, long: station, date, value.",
    "example_stations.csv": "Station table: station, name, lon, lat in decimal degrees.",
    "example_edges.csv": "Optional edge list, used in place of χ: two station ids a row.",
    "example_maxima.csv": "Annual maxima, in place of daily values: station, year, value.",
}


def example_table(name: str) -> pd.DataFrame:
    demo = demo_network()
    records = demo.records
    chosen = np.flatnonzero(demo.regions == REGIONS.index("Shikoku"))
    ids = np.array(records.ids)[chosen]
    lon, lat = records.lon[chosen], records.lat[chosen]
    wide = pd.DataFrame(records.values[chosen].T, columns=ids)
    wide.insert(0, "date", records.dates.astype(str))
    if name == "example_wide.csv":
        return wide
    if name == "example_long.csv":
        return wide.melt("date", var_name="station")[["station", "date", "value"]].dropna()
    if name == "example_maxima.csv":
        maxima = wide.groupby(wide.pop("date").str[:4].rename("year")).max()
        long = maxima.reset_index().melt("year", var_name="station", value_name="max_mm")
        return long[["station", "year", "max_mm"]].dropna()
    if name == "example_stations.csv":
        names = [f"{records.names[station]} (synthetic)" for station in chosen]
        return pd.DataFrame({"station": ids, "name": names, "lon": lon, "lat": lat})
    neighbours = KDTree(np.column_stack([lon, lat])).query_pairs(0.25, output_type="ndarray")
    return pd.DataFrame(ids[np.unique(neighbours, axis=0)], columns=["from", "to"])
