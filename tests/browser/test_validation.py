from browsing import settle, visit
from playwright.sync_api import expect
from support.browser_import import confirm, drop
from support.fused_lives import as_csv, cut, engines
from support.plants import add_pumps

POINTS = "#validation-chart .scatterlayer .point"


def test_an_engineer_backtests_to_a_level_of_their_choice(workspace, serve, page, tmp_path):
    add_pumps(workspace, ["Pump 1", "<b>Pump 2</b>"], limit=40.0)
    visit(page, serve("--db", tmp_path / "plant.db").url + "validation")
    expect(page.locator(".answer")).to_contain_text("no track record yet")
    page.fill("#validation-level", "2")
    page.press("#validation-level", "Enter")
    expect(page.locator(".answer")).to_contain_text("times of 8.")
    expect(page.locator("#validation-models")).to_contain_text("(in use)")
    settle(page)
    expect(page.locator(POINTS)).to_have_count(18)
    page.select_option("#validation-life", label="<b>Pump 2</b>")
    expect(page.locator(POINTS)).to_have_count(9)
    page.go_back()
    expect(page.locator(".answer")).to_contain_text("no track record yet")


def test_two_files_give_forecasts_from_fused_signals(empty_server, page, tmp_path):
    running, ended = tmp_path / "engines.csv", tmp_path / "rig.csv"
    running.write_text(as_csv(cut(engines(1, 2, "N"))[0]))
    ended.write_text(as_csv(engines(0, 3)))
    visit(page, empty_server.url + "data")
    drop(page, running)
    page.get_by_label("The file holds").select_option("signals")
    settle(page)
    confirm(page)

    page.get_by_role("link", name="Validation").click()
    expect(page.locator("#validation-learning")).to_be_visible()
    expect(page.locator(".answer")).to_contain_text("has no wear signal yet")
    page.click("#validation-fuse")
    expect(page.locator("#message")).to_contain_text("needs an earlier life")
    page.locator("#validation-upload input[type=file]").set_input_files(ended)
    expect(page.locator("#validation-learning")).to_contain_text("rig.csv: 3 lives")
    page.click("#validation-fuse")
    expect(page.locator(".answer")).to_contain_text("fused signals, in 2 operating regimes")
    page.get_by_role("link", name="See the forecasts").click()
    expect(page.locator(".answer")).to_contain_text("cycles after its last reading")
