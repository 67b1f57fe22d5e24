import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

from benchmarks.rain_fields import Design, rain_field
from gfl_core import InputError, Settings, analyse, validate_atlas
from gfl_core.cli import main
from gfl_core.fitting.pipeline import fit_network
from gfl_core.validation import atlas_scores
from gfl_core.validation.holdout import training_days
from tests.networks import save

SETTINGS = Settings(events_per_year=6, cutoff=0.3, penalty=1)
OPTIONS = ["--events-per-year", "6", "--cutoff", "0.3", "--lambda", "1"]


@pytest.fixture(scope="module")
def records():
    return rain_field(Design(gauges=20, side_km=150, years=24, storm_km=60), 0).records


def gev_by_lmoments(first, second, skewness):
    """By Hosking's formulas."""
    k = optimize.brentq(lambda k: 2 * (1 - 3**-k) / (1 - 2**-k) - 3 - skewness, -0.5, 0.6)
    scale = second * k / ((1 - 2**-k) * special.gamma(1 + k))
    return stats.genextreme(k, first - scale * (1 - special.gamma(1 + k)) / k, scale)


def test_the_losses_are_those_of_a_plain_calculation(records):
    found = validate_atlas(records, SETTINGS, halvings=2, hidden_gauges=0).table
    frame = pd.DataFrame(records.values.T, pd.DatetimeIndex(records.dates), list(records.ids))
    by_year, losses = frame.groupby(frame.index.year), []
    maxima = by_year.max().where(by_year.count() >= 0.9 * 184)
    for days in training_days(fit_network(records, SETTINGS).season, 2, 0):
        seen = maxima.index.isin(frame.index.year[days])
        known = maxima[seen].loc[:, maxima[seen].count() >= 5]
        moments = known.apply(lambda own: stats.lmoment(own.dropna(), [1, 2, 3])).to_numpy()
        ratios = np.average([moments[1] / moments[0], moments[2]], axis=1, weights=known.count())
        flood = known.mean() * gev_by_lmoments(1, *ratios).ppf(0.98)
        half = replace(records, dates=records.dates[days], values=records.values[:, days])
        atlas = analyse(half, SETTINGS).atlas().at(None, -1 / np.log(0.98)).set_index("point")
        unseen = maxima[~seen][known.columns]
        misses = unseen - atlas["return_level"][known.columns], unseen - flood
        losses.append(
            [(np.maximum(0.98 * m, -0.02 * m).mean() / unseen.mean()).mean() for m in misses]
        )
    own = found[found["return_period"] == 50].set_index("method")
    assert own["loss"][["atlas", "index flood"]].tolist() == pytest.approx(np.mean(losses, 0), 1e-3)
    assert own["atlas_lead"].tolist() == pytest.approx(
        (own["gain"]["atlas"] - own["gain"]).tolist()
    )
    assert own["gain"]["station-wise GEV"] == own["lead_error"]["atlas"] == 0


def test_every_gauge_is_hidden_once_from_the_whole_fit(records, monkeypatch):
    hidden, atlases = [], atlas_scores._atlases

    def watched(trained, covariate, rows):
        if len(rows) < 10:
            assert np.isnan(trained.records.values[rows]).all()
            assert len(trained.season.dates) == len(records.dates) // 2
            hidden.extend(rows)
        return atlases(trained, covariate, rows)

    monkeypatch.setattr(atlas_scores, "_atlases", watched)
    fit = fit_network(records, replace(SETTINGS, min_exceedances=5))
    scores = list(atlas_scores.score_atlas(fit, None, 1, 0, hidden_gauges=20))
    assert sorted(hidden) == sorted([*range(20)] * 2)
    assert [score.gauges for score in scores[1:]] == [20, 20]


@pytest.mark.slow
def test_the_command_gives_the_same_table_and_the_report_the_verdict(records, tmp_path, capsys):
    observations, stations = map(str, save(records, tmp_path))
    command = ["validate", observations, "--stations", stations, *OPTIONS, "--halvings", "2"]
    assert main([*command, "--table", "atlas"]) == 0
    out, err = capsys.readouterr()
    expected = validate_atlas(records, SETTINGS, halvings=2)
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(out)), expected.table, atol=1e-6)
    assert expected.verdict in err
    assert expected.table["test"].nunique() == 3
    assert main([*command, "--table", "atlas", "--out", str(tmp_path / "report.html")]) == 0
    assert "At gauges hidden in blocks" in (tmp_path / "report.html").read_text()
    assert main([*command, "--covariate", "heights.tif"]) == 2


def test_flow_and_records_without_complete_years_are_refused(records):
    with pytest.raises(InputError, match="River flow"):
        validate_atlas(replace(records, unit="m3/s"), SETTINGS)
    gappy = np.where(np.arange(len(records.dates)) % 5, records.values, np.nan)
    with pytest.raises(InputError, match="complete years"):
        validate_atlas(replace(records, values=gappy), SETTINGS, halvings=2, hidden_gauges=0)
