from dataclasses import replace

import numpy as np
import pytest

from gfl_core import Settings, analyse
from gfl_core.diagnostics.graphs import cutoff_scan
from gfl_core.diagnostics.quantiles import quantile_table
from gfl_core.diagnostics.thresholds import threshold_scan
from gfl_core.fitting.pipeline import fit_network
from gfl_core.results.result import result_of
from tests.networks import network, records_of


def test_a_point_of_the_threshold_scan_is_the_fit_at_that_threshold():
    records = network(0)
    point = threshold_scan(fit_network(records, Settings(decluster=2)), 3).iloc[8]
    settings = Settings(threshold=point["threshold"], decluster=2)
    row = analyse(records_of(records.values[3]), settings).to_frame().iloc[0]
    assert (point["shape"], point["level"]) == pytest.approx(
        (row["shape"], row["return_level"]), rel=1e-5
    )


def test_a_point_of_the_cutoff_scan_is_the_fit_at_that_cutoff():
    fit = fit_network(network(0), Settings(graph="chi"))
    point = cutoff_scan(fit, "auto").iloc[-2]
    other = result_of(fit.records, replace(fit.settings, cutoff=point["cutoff"]))
    expected = other.link_count, other.unlinked_count, other.bic
    assert (point["links"], point["stranded"], point["bic"]) == pytest.approx(expected)


def test_the_qq_band_holds_most_peaks_of_a_true_gpd():
    fit = fit_network(records_of(np.random.default_rng(0).exponential(size=(1, 9000))), Settings())
    peaks = quantile_table(fit, 0)
    assert peaks["observed"].between(peaks["lower"], peaks["upper"]).mean() > 0.9
    assert np.median(peaks["upper"] - peaks["lower"]) < 0.5
