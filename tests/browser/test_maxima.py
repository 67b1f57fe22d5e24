import pandas as pd
import pytest
from playwright.sync_api import expect

from gfl_core import Settings, analyse, read_project
from tests.networks import maxima_network, network, save


def test_maxima_from_daily_records_and_from_a_table_with_durations(dashboard, tmp_path):
    page, daily = dashboard.page, network(0, stations=8, days=5000)
    dashboard.upload(*save(daily, tmp_path))
    dashboard.choose("threshold-rule", "Quantile")
    dashboard.layer("Threshold")
    dashboard.choose("model", "Maxima")
    expect(page.locator("#threshold-rule")).to_be_hidden()
    expect(page.locator("#map-caption")).to_contain_text("annual probability of 1/50")
    dashboard.choose("year-start", "From October")
    dashboard.open()
    expect(page.locator("#year-start")).to_have_value("From October")
    dashboard.search("Gauge 3")
    expect(page.locator("#other-model")).to_contain_text("Peaks over a threshold give")
    expected = analyse(daily, Settings(model="maxima", year_start=10)).to_frame()["return_level"]
    assert dashboard.markers()["value"].tolist() == pytest.approx(expected.tolist(), rel=1e-3)
    dashboard.pin("Maxima")
    dashboard.choose("model", "Peaks")
    expect(page.locator("#settings-compared")).to_contain_text("mean time between events")

    records = maxima_network(0, stations=8, years=9, gaps=0.2)
    table = pd.DataFrame(records.values, records.ids, range(1970, 1979)).stack()
    depths = pd.concat({60: table / 2, 1440: table}, names=["duration_min", "station", "year"])
    depths.rename("depth_mm").dropna().to_csv(tmp_path / "maxima.csv")
    dashboard.upload(tmp_path / "maxima.csv", tmp_path / "stations.csv")
    expect(page.locator("#failure")).to_contain_text("lower the fewest years")
    expect(page.locator("#model")).to_be_hidden()
    dashboard.click("#duration-settings summary")
    dashboard.choose("fitted-duration", "1 h")
    dashboard.click("summary:has-text('Fewest years')")
    dashboard.enter("min-years", 7)
    dashboard.open()
    expected = analyse(records, Settings(min_years=7)).to_frame()["return_level"] / 2
    assert 0 < expected.isna().sum() < 8
    dashboard.tab("Export")
    saved = analyse(*read_project(dashboard.file_from("[data-export*='.tailfuse']")))
    pd.testing.assert_series_equal(saved.to_frame()["return_level"], expected)
    assert "50-year 1h levels" in saved.summary == dashboard.text("#headline")
