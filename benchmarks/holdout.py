"""Held-out gain of each graph, on the demo and on the networks in TAILFUSE_REFERENCE_DATA."""

import argparse
import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from gfl_core import Records, Settings, read_records
from gfl_core.fitting.pipeline import fit_network
from gfl_core.simulation.demo import demo_network
from gfl_core.validation.holdout import score_halvings
from gfl_core.validation.report import HALVINGS, method_table

_REAL = {"germany_south": 0, "florida": 0, "colorado": 0, "danube": 7, "france_flow": 7}


def networks() -> Iterator[tuple[str, Records, Settings]]:
    if folder := os.environ.get("TAILFUSE_REFERENCE_DATA"):
        for name, decluster in _REAL.items():
            records = read_records(Path(folder) / name / "observations.csv.gz")
            yield name, records, Settings(quantile=0.98, decluster=decluster)
    yield "demo", demo_network().records, Settings(quantile=0.98)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--halvings", type=int, default=HALVINGS)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print("| Network | `partners` | `chi` | One shape | L-moments | `partners` ÷ one shape |")
    print("|---" * 6 + "|")
    for name, records, settings in networks():
        fits = (fit_network(records, replace(settings, graph=g)) for g in ("partners", "chi"))
        partners, chi = (
            method_table(score_halvings(fit, options.halvings, options.seed)) for fit in fits
        )
        rows = partners.iloc[0], chi.iloc[0], partners.iloc[2], partners.iloc[3]
        cells = [f"{row['gain']:.2f} ± {row['gain_upper'] - row['gain']:.1f}" for row in rows]
        ratio = f"{rows[0]['gain'] / rows[2]['gain']:.2f}" if rows[2]["gain"] > 0 else "–"
        print("|", " | ".join([name, *cells, ratio]), "|", flush=True)


if __name__ == "__main__":
    main()
