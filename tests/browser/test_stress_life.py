import re

from browsing import settle, visit
from playwright.sync_api import expect


def drop(page, text):
    file = {"name": "<b>rig</b>.csv", "mimeType": "text/csv", "buffer": text.encode()}
    page.set_input_files("#stress-upload input", file)


def test_a_life_test_gives_a_kind_the_law_that_moves_its_forecast(demo_server, page):
    visit(page, demo_server.url + "stress-life")
    answer = page.locator("#stress-answer")
    expect(answer).to_contain_text("Simulated insulation test")
    drop(page, "kV,Hours,Failed\n10,5,0\n20,5,0\n")
    expect(answer).to_contain_text("No unit failed")

    # Lives of 10⁶ / V², times 1/2 and 2: the lognormal median is the law itself.
    rows = "".join(f"{v},{1e6 / v**2 * k},3\n" for v in (10, 20) for k in (0.5, 2))
    drop(page, f"Setting,Hours,Count\n{rows}")
    expect(answer).to_contain_text("not clear which column holds the stress")
    page.get_by_role("combobox", name="Voltage or load").select_option(label="Setting")
    page.get_by_text("Lognormal").click()
    page.fill("#stress-service-stress", "1")
    expect(answer).to_contain_text("the median life is 1,000,000 hours")
    expect(answer).to_contain_text("Far extrapolation")
    expect(answer).to_contain_text("<b>rig</b>.csv")
    expect(page.locator("#stress-acceleration")).to_contain_text("Setting 20400")

    page.select_option("#stress-kind", "Motor")
    page.click("#stress-adopt")
    page.get_by_text("Plan a load").click()
    page.select_option("#query-asset", "Motor 3")
    answer = page.locator("#stress-load-answer")
    expect(answer).to_contain_text("No change of load is planned for Motor 3")
    expect(page.locator("#stress-load-n")).to_have_value("2")
    page.get_by_label("Planned: Temperature").fill("80")
    expect(answer).to_contain_text("Not saved")
    moved = re.search(r"10 °C cooler moves the date from .*?\.", answer.inner_text())[0]
    page.click("#stress-load-save")
    answer.get_by_text("Remaining life", exact=True).click()
    expect(page.locator("#page")).to_contain_text(f"planned load. {moved}")

    page.go_back()
    page.click("#stress-load-clear")
    expect(answer).to_contain_text("Not saved")
    page.click("#stress-load-save")
    expect(answer).to_contain_text("For example")
    settle(page)
