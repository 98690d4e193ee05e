from browsing import settle, visit
from playwright.sync_api import expect
from support.browser_import import import_file


def test_from_uploading_motors_to_rates_and_a_forecast(page, empty_server, public_data):
    visit(page, empty_server.url + "data")
    import_file(page, public_data / "condition-states/motors.csv")
    page.get_by_role("link", name="Condition states").first.click()
    for rate in ("0.495", "0.617", "1.14", "2.04", "3.17"):
        expect(page.locator("#states-rates")).to_contain_text(rate)
    expect(page.locator(".answer")).to_contain_text("A new one will probably last 4.8")

    page.get_by_label("It finds the state").select_option(label="2")
    page.get_by_label("Years from new").fill("3")
    expect(page.locator("#states-what-if")).to_contain_text("would probably follow at 3.67 years")
    first_age = "graph => graph.data[0].x[0]"
    assert page.locator("#states-what-if .js-plotly-plot").evaluate(first_age) == 0

    page.get_by_role("group", name="1 → 0").get_by_label("Rate").fill("2")
    page.get_by_role("button", name="Save states").click()
    expect(page.locator("#states-rates")).to_contain_text("typed")
    settle(page)
    expect(page.locator("#states-results")).not_to_contain_text("was guessed")


def test_bands_and_the_discharge_preset_from_the_forms(page, demo_server):
    visit(page, demo_server.url + "states?asset=Inlet+filter+B")
    page.get_by_label("States, between commas").fill("Blocked, Loaded, Clean")
    page.get_by_text("Failed first").click()
    page.get_by_label("Band edges").fill("600, 300")
    page.get_by_role("button", name="Save states").click()
    expect(page.locator("#states-rates")).to_contain_text("Clean → Loaded")

    page.get_by_label("Component").select_option("Motor 3")
    expect(page.locator("#states-discharge")).to_contain_text("10–12 kV")
    page.get_by_text("Partial-discharge preset").click()
    page.get_by_label("Rated voltage").fill("6.6")
    page.locator("#states-preset").click()
    expect(page.locator("#states-discharge")).to_contain_text("in the highest 10 %, 6–8 kV")
