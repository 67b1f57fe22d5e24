from dataclasses import replace

import numpy as np
from playwright.sync_api import expect

from gfl_core import Settings, analyse, read_records
from gfl_core.support.messages import level_with_interval


def test_pin_edit_links_on_the_map_compare_and_restore(dashboard, files):
    page, records = dashboard.page, read_records(*files, unit="mm")
    dashboard.upload(*files)
    dashboard.pin("Base")
    base_headline = dashboard.text("#headline")
    dashboard.enter("scenario-name", "Base")
    assert "already" in dashboard.text("#notice")

    dashboard.tab("Map")
    dashboard.click_marker("G11")
    dashboard.click("#panel-part >> text=What if")
    dashboard.click("#station-links tr:has-text('Gauge 12') >> text=Cut")
    dashboard.click("text=Add a link")
    dashboard.click_marker("G2")
    expect(page.locator("#panel h2")).to_have_text("Gauge 11")
    dashboard.click("text=Keep out of all groups")
    dashboard.click("#notice-undo")
    dashboard.click("#station-storms >> text=everywhere >> nth=0")
    dashboard.click_marker("G18")
    dashboard.click("text=Keep out of all groups")
    dashboard.enter("penalty", 0.05)
    storm = records.dates[np.nanargmax(records.values[11]) + np.arange(-1, 2)]
    edited = Settings(
        cut_links=[("G11", "G12")],
        add_links=[("G11", "G2")],
        keep_alone=["G18"],
        leave_out_values=[("*", str(day)) for day in storm],
        penalty=0.05,
    )
    before, after = (analyse(records, s).to_frame() for s in (Settings(), edited))
    np.testing.assert_allclose(dashboard.markers()["value"], after["return_level"], atol=1e-3)

    dashboard.tab("Scenarios")
    differing = page.locator("#settings-compared tbody th").all_inner_texts()
    assert {
        "Penalty λ",
        "Links cut",
        "Links added",
        "Kept out of groups",
        "Values left out",
    } <= set(differing)
    assert "Season" not in differing
    assert f"{storm[0]} to {storm[-1]} everywhere" in dashboard.text("#settings-compared")
    change = 100 * (after["return_level"] / before["return_level"] - 1)
    top = change.abs().idxmax()
    cells = page.locator("#movers tbody tr >> nth=0").locator("th, td").all_inner_texts()
    bounded = [
        level_with_interval(*t.loc[top, ["return_level", "lower", "upper"]])
        for t in (before, after)
    ]
    assert cells[:3] == [f"Gauge {top} · G{top}", *bounded]
    drawn = page.evaluate(
        "document.querySelector('#change-map .js-plotly-plot').data[1].marker.color"
    )
    np.testing.assert_allclose(sorted(drawn), sorted(change), atol=1e-3)
    expect(page.locator("#regrouped")).to_contain_text("alone")

    dashboard.pin("Edited")
    dashboard.click("#scenario-list li:has-text('Base') >> text=Restore")
    assert dashboard.text("#headline") == base_headline
    expect(page.locator("#penalty-auto")).to_be_checked()
    dashboard.click("#notice-undo")
    dashboard.click("#scenario-edits tr:has-text('kept out') >> text=Undo")
    assert dashboard.text("#headline") == analyse(records, replace(edited, keep_alone=[])).summary
    dashboard.click("#scenario-list li:has-text('Base') >> text=Delete")
    expect(page.locator("#scenario-list li")).to_have_count(1)
    dashboard.click("#notice-undo")
    expect(page.locator("#scenario-list li")).to_have_count(2)


def test_design_tables_rarity_and_a_table_that_sorts_filters_and_selects(dashboard, files):
    page, result = dashboard.page, analyse(read_records(*files, unit="mm"))
    dashboard.upload(*files)
    dashboard.search("Gauge 15")
    dashboard.click("#panel-part >> text=Design table")
    row = result.to_frame(100).iloc[15]
    cells = page.locator("#design-table tr:has-text('100 years') td").all_inner_texts()
    assert cells == [
        "1.0 %",
        f"{row['return_level']:.0f}",
        f"{row['lower']:.0f} to {row['upper']:.0f}",
    ]
    assert "mean time between events" in dashboard.text("#panel")
    dashboard.enter("rare-here", round(row["return_level"], 2))
    assert "once in 100 years" in dashboard.text("#rarity")
    dashboard.enter("rare-here", 1)
    assert "not above the threshold" in dashboard.text("#rarity")

    dashboard.tab("Stations")
    dashboard.click("#table-kind >> text=Design table")
    first = result.to_frame(2).iloc[0][["return_level", "lower", "upper"]]
    assert dashboard.text(".ag-row[row-index='0'] [col-id=level2]") == level_with_interval(*first)
    np.testing.assert_allclose(dashboard.download()["upper"], result.design_table()["upper"])
    dashboard.click("#table-kind >> text=How rare")
    dashboard.enter("rare-everywhere", 80)
    np.testing.assert_allclose(
        dashboard.download()["period_lower"], result.how_rare(80)["period_lower"]
    )

    dashboard.click("#close-panel")
    dashboard.click("#table-kind >> text=Results")
    dashboard.click(".ag-header-cell[col-id=return_level] .ag-header-cell-text")
    dashboard.enter("table-filter", "G1")
    table = dashboard.download()
    assert sorted(table["station"]) == sorted(["G1", *(f"G{j}" for j in range(10, 20))])
    assert table["return_level"].is_monotonic_increasing
    dashboard.click(".ag-row[row-index='0'] [col-id=name]")
    expect(page.locator("#panel h2")).to_have_text(table["name"][0])
    dashboard.click("#close-panel")
    expect(page.locator("#panel")).to_be_hidden()
    dashboard.click(".ag-row[row-index='0'] [col-id=name]")
    expect(page.locator("#panel")).to_be_visible()
