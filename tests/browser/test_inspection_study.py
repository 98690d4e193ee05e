from browsing import visit
from playwright.sync_api import expect


def enter(page, label, text):
    page.get_by_label(label).fill(text)
    page.keyboard.press("Enter")


def test_a_study_runs_downloads_and_can_be_cancelled(page, empty_server):
    visit(page, empty_server.url + "inspection-study?model=markov")
    enter(page, "Their rates", "1, 2")
    expect(page.get_by_role("alert")).to_contain_text("Give 5 rates")
    enter(page, "States, from best", "New, Worn, Failed")
    expect(page.locator("#study-answer")).to_contain_text("the truth is 1.23 years")

    with page.expect_download() as download:
        page.get_by_role("button", name="Download", exact=True).click()
    assert download.value.path().read_text().startswith("asset,years,state\nSimulated 1,0,New")

    page.get_by_label("Repeats").fill("2000")
    page.get_by_role("button", name="Compare the plans").click()
    expect(page.locator("#study-progress")).to_contain_text("%")
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#study-progress")).to_contain_text("cancelled")

    page.get_by_label("Repeats").fill("10")
    page.get_by_role("button", name="Compare the plans").click()
    expect(page.locator("#study-answer")).to_contain_text("9 times in 10")
    expect(page.locator("#study-plans")).to_contain_text("Quick")

    page.get_by_label("Within (%)").fill("150")
    page.get_by_role("button", name="Find the longest interval").click()
    expect(page.locator("#study-answer")).to_contain_text("Inspect at least every")
