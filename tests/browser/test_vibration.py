import re

from browsing import settle, visit
from playwright.sync_api import expect
from support.bearings import snapshots, zipped


def test_a_zip_goes_from_upload_to_a_forecast_that_can_be_tuned(empty_server, page):
    visit(page, empty_server.url + "vibration")
    archive = zipped([*snapshots(range(40)), ("acc_040.csv", b"")])
    file = {"name": "run.zip", "mimeType": "application/zip", "buffer": archive}
    page.set_input_files("#vibration-files input", file)
    expect(page.locator("#vibration-files-chosen")).to_contain_text("run.zip")
    page.click("#vibration-import")
    result = page.locator("#vibration-import-result")
    expect(result).to_contain_text("State the interval")
    page.fill("#vibration-add-interval", "3600")
    page.click("#vibration-import")
    expect(result).to_contain_text("Added 40 snapshots")
    expect(result).to_contain_text("acc_040.csv")

    page.get_by_text("See the forecast").click()
    expect(page.locator("#vibration-answer")).to_contain_text("only a rule of thumb")
    page.fill("#vibration-level", "5")
    page.click("#vibration-save-limit")
    expect(page.locator("#vibration-limit-text")).to_contain_text("an RMS of about 5 g")
    expect(page.locator("#vibration-answer")).to_contain_text(re.compile(r"points at [45]\d"))
    expect(page.locator("#vibration-models")).to_contain_text(re.compile(r"Geometric[45]\d"))

    page.get_by_role("link", name="Features").click()
    page.click("#vibration-chosen")
    page.get_by_role("option", name="RMS").click()
    page.keyboard.press("Escape")
    page.click("#vibration-learn")
    expect(page.locator("#message")).to_contain_text("an RMS of about 5 g")
    expect(page.locator("#vibration-features")).to_contain_text("It is RMS.")

    page.get_by_role("link", name="Spectra").click()
    expect(page.locator("#vibration-snapshot-answer")).to_contain_text("do not give their sample")
    page.fill("#vibration-rate", "8000")
    page.fill("#vibration-rpm", "1500")
    for label, value in {
        "Rolling elements": 10,
        "Element diameter": 1,
        "Pitch diameter": 5,
    }.items():
        page.get_by_label(label).fill(str(value))
    page.click("#vibration-save-machine")
    expect(page.locator("#vibration-envelope")).to_contain_text("Outer race 100 Hz")


def test_the_pronostia_folder_goes_from_upload_to_a_forecast(public_data, empty_server, page):
    visit(page, empty_server.url + "vibration")
    page.set_input_files("#vibration-folder input", public_data / "bearing/bearing1_1")
    expect(page.locator("#vibration-files-chosen")).to_contain_text("114 files")
    page.click("#vibration-import")
    expect(page.locator("#vibration-import-result")).to_contain_text("Added 114 snapshots")
    page.get_by_text("See the forecast").click()
    expect(page.locator("#vibration-answer")).to_contain_text("past limit since age 7.")
    models = page.locator("#vibration-models")
    expect(models).to_contain_text("Replayed at 6.")
    expect(models).to_contain_text(re.compile(r"Exponential[\d.]+ hours"))
    settle(page)
