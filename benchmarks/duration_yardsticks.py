"""The durations beside published tables: Görlitz and KOSTRA. Nothing is tuned to them."""

import os
from pathlib import Path

import numpy as np
import pandas as pd

from gfl_core import Atlas, Records, Settings, analyse, read_records

# The authors keep two years that are only 43 % complete, and their maxima carry no factor.
_THEIR_YEARS = Settings(model="maxima", complete_share=0.4)
_KEYS = ["point", "duration_min", "return_period"]


def series_of(folder: Path) -> Records:
    return read_records(folder / "observations.csv.gz", folder / "stations.csv", unit="mm")


def beside(atlas: Atlas, published: Path, is_annual: bool = False) -> pd.DataFrame:
    """Their periods are mean times between events, as those of peaks are."""
    theirs = pd.read_csv(published).rename(columns={"station": "point"})
    durations = sorted({f"{minutes}min" for minutes in theirs["duration_min"]})
    shortest = atlas.at(None, 2, durations=atlas.durations[0])["duration_min"][0]
    times = np.sort(theirs["return_period"].unique())
    periods = -1 / np.expm1(-1 / times) if is_annual else times
    ours = atlas.at(None, periods, durations=[d for d in durations if int(d[:-3]) >= shortest])
    ours["return_period"] = np.resize(times, len(ours))
    both = ours.merge(theirs, on=_KEYS)
    inside = (both["lower"] <= both["depth_mm"]) & (both["depth_mm"] <= both["upper"])
    return both.assign(ratio=both["return_level"] / both["depth_mm"], inside=inside)


def largest_miss(records: Records, published: Path, settings: Settings) -> str:
    """Of the annual maxima, without factors."""
    theirs, found = pd.read_csv(published), []
    for minutes in theirs["duration_min"].unique():
        as_read = {**vars(settings), "duration": f"{minutes}min", "sliding_factors": (1,)}
        found.append(analyse(records, Settings(**as_read)).annual_maxima().query("counted"))
    ours = pd.concat(found).assign(year=lambda table: table["year_start"].str[:4].astype(int))
    both = theirs.merge(ours, "outer", ["station", "year", "duration_min"])
    misses = (both["maximum"] - both["depth_mm"]).abs()
    return (
        f"{misses.count():,} of {len(theirs):,} maxima within {misses.max():.0e} mm; "
        f"{both['depth_mm'].isna().sum()} more of ours."
    )


def goerlitz(folder: Path) -> None:
    records = series_of(folder)
    print("Görlitz:", largest_miss(records, folder / "maxima.csv", _THEIR_YEARS))
    theirs = beside(analyse(records, _THEIR_YEARS).atlas(), folder / "published.csv", True)
    usual = beside(analyse(records).atlas(), folder / "published.csv")
    for name, table in (("Their years, by maxima", theirs), ("Defaults", usual)):
        spread = table["ratio"].quantile([0, 0.5, 1]).round(3).tolist()
        print(f"{name}: ratios {spread}; {table['inside'].sum()} of {len(table)} in our interval.")
    cells = theirs.assign(
        cell=[
            f"{published:.1f} / {first:.1f} / {second:.1f}"
            for published, first, second in zip(
                theirs["depth_mm"], theirs["return_level"], usual["return_level"], strict=True
            )
        ]
    )
    show(
        cells[cells["return_period"].isin([2, 10, 100])].pivot(
            index=_KEYS[1], columns=_KEYS[2], values="cell"
        )
    )
    print("Shapes:", theirs.groupby("duration_min")["shape"].first().round(2).to_dict())


def kostra(data: Path, name: str) -> Atlas:
    atlas = analyse(series_of(data / name)).atlas()
    table = beside(atlas, data / "atlas_values" / f"kostra2010r_{name}.csv")
    table = table[table["return_period"].isin([2, 10, 50, 100])]
    by_cell = table.groupby(_KEYS[1:])["ratio"]
    cells = by_cell.agg(
        lambda own: "{:.2f} ({:.2f} to {:.2f})".format(*own.quantile([0.5, 0.1, 0.9]))
    )
    print(f"\n{name}, {table['point'].nunique()} gauges: median (10 % to 90 %) of ours over KOSTRA")
    show(cells.unstack())
    print(f"24 h, 50 years: {by_cell.median()[1440, 50]:.3f}")
    return atlas


def why_above_kostra(records: Records, published: Path) -> None:
    """At 24 hours and 50 years: without the flood of 2021, and by the gauges' own count."""
    for name, settings in (
        ("To 2020", Settings(years=(1995, 2020))),
        ("By maxima", Settings(model="maxima")),
    ):
        table = beside(analyse(records, settings).atlas(), published, settings.model == "maxima")
        ratios = table.query("duration_min == 1440 and return_period == 50")["ratio"]
        print(f"{name}: {ratios.median():.3f}")
    levels = table.query("duration_min == 1440 and return_period == 50").rename(
        columns={"point": "station"}
    )
    years = analyse(records, settings).annual_maxima().query("counted").merge(levels, on="station")
    passed = years[years["maximum"] > years["depth_mm"]]["year_start"]
    most = passed.str[:4].value_counts().head(3).to_dict()
    print(f"KOSTRA's depth is passed in {len(passed)} of {len(years):,} years, most in {most}.")


def storm_excess(atlas: Atlas, gauges: list[str], step: str) -> float:
    """How far any window of a 24-hour storm exceeds the curve, at most."""
    worst = 0.0
    for gauge in gauges:
        first_in_peak = atlas.storm(None, 100, "24h", step, gauge=gauge, peak=0).table["cumulative"]
        blocks = atlas.storm(None, 100, "24h", step, gauge=gauge).table["depth"]
        windows = [blocks.rolling(count).sum().max() for count in range(1, len(blocks) + 1)]
        worst = max(worst, float((windows / first_in_peak).max()) - 1)
    return worst


def show(table: pd.DataFrame) -> None:
    print(f"| Minutes | {' | '.join(f'{period:g} years' for period in table.columns)} |")
    print("|---" * (len(table.columns) + 1) + "|")
    for minutes, cells in table.iterrows():
        print(f"| {minutes} | {' | '.join(cells)} |")


def main() -> None:
    data = Path(os.environ["TAILFUSE_REFERENCE_DATA"])
    goerlitz(data / "goerlitz_5min")
    hourly = series_of(data / "germany_nrw_hourly")
    published = data / "germany_nrw_hourly" / "maxima.csv"
    print("\nNorth Rhine-Westphalia:", largest_miss(hourly, published, Settings(model="maxima")))
    excess = storm_excess(kostra(data, "germany_nrw_hourly"), list(hourly.ids), "1h")
    why_above_kostra(hourly, data / "atlas_values" / "kostra2010r_germany_nrw_hourly.csv")
    kostra(data, "germany_south")
    canada = read_records(
        data / "canada_eccc" / "maxima.csv.gz", data / "canada_eccc" / "stations.csv"
    )
    finer = storm_excess(analyse(canada).atlas(), list(canada.ids[::10]), "15min")
    print(f"\nA storm's window over the curve: {excess:.2%} hourly, {finer:.2%} in Canada.")


if __name__ == "__main__":
    main()
