from playwright.sync_api import expect


def pick(dashboard, label, option):
    dashboard.page.locator(f"#pointer input[aria-label='{label}']").click()
    dashboard.click(f"role=option[name='{option}']")


def test_an_unclear_table_is_pointed_at_read_kept_and_read_differently(dashboard, write):
    page = dashboard.page
    rows = [f"2003,{day},{kind},{day * kind},Pos" for day in range(1, 41) for kind in (1, 2)]
    rows[4] = "2003,3,1,oups,Pos"
    dashboard.upload(write("odd.csv", "\n".join(["p,q,k,<b>z</b>,w", *rows])))
    assert "several rows for one day" in dashboard.text("#question")
    dashboard.click("#point-instead")
    expect(page.locator("#pointer")).to_contain_text("How is odd.csv laid out?")
    expect(page.locator("#pointer-grid")).to_contain_text("<b>z</b>")

    expect(page.locator("input[aria-label='Role of q']")).to_have_value("Day of the year")
    pick(dashboard, "Role of k", "Only 1")
    pick(dashboard, "Role of w", "Station id")
    assert "'oups'" in dashboard.text("#pointer-outcome")
    expect(page.locator("#read-pointed")).to_be_disabled()
    page.get_by_label("Codes for missing").fill("oups")
    page.keyboard.press("Enter")
    dashboard.settle()
    pick(dashboard, "Unit", "mm")
    assert "Largest value 40 mm on 2003-02-09" in dashboard.text("#pointer-outcome")
    assert "--where=k=1" in dashboard.text("#pointer-options")
    assert "1 station (Pos)" in dashboard.text("#pointer-outcome")

    dashboard.click("#read-pointed")
    expect(page.locator("#pointer")).to_be_hidden()
    dashboard.tab("Data")
    assert "40 mm on 2003-02-09" in dashboard.text("#loaded")

    dashboard.click("text=Read this differently")
    expect(page.get_by_label("Codes for missing")).to_have_value("oups")
    pick(dashboard, "Role of k", "Only 2")
    dashboard.click("#read-pointed")
    dashboard.tab("Data")
    assert "80 mm on 2003-02-09" in dashboard.text("#loaded")
