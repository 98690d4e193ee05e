import re

import pytest
from browsing import settle, visit
from playwright.sync_api import expect
from support.plants import add_pumps, add_readings

from wearline.pages.page import all_pages
from wearline.services.forecasts import outlook


@pytest.mark.parametrize("server", ["demo_server", "empty_server"])
def test_every_page_loads_cleanly(page, request, server):
    visit(page, request.getfixturevalue(server).url)
    for one in all_pages().values():
        page.locator("#menu").get_by_role("link", name=one.title, exact=True).click()
        expect(page.locator("h1")).to_have_text(one.title)
        settle(page)
        text = page.locator("#page").inner_text()
        assert len(text) > 40 and not re.search(r"\b(NaN|nan|None|inf)\b|went wrong", text), (
            one.title
        )
        assert (
            page.get_by_text("Simulated", exact=True).first.is_visible() or server != "demo_server"
        )


def test_from_fleet_to_the_cause_and_back_in_time(page, demo_server, demo):
    visit(page, demo_server.url)
    page.locator(".overview").get_by_title("Motor 3").click()
    today = outlook(demo.view(), "Motor 3").sentence
    expect(page.locator(".answer-main")).to_have_text(today)

    earlier = demo.today().replace(year=demo.today().year - 3, day=1)
    page.fill("#as-of", str(earlier))
    expect(page.locator(".answer-main")).not_to_have_text(today)
    assert f"as_of={earlier}" in page.url
    page.go_back()
    expect(page.locator(".answer-main")).to_have_text(today)
    expect(page.locator("#as-of")).to_have_value(str(demo.today()))

    page.select_option("#query-asset", "Motor 4")
    expect(page.locator(".answer-main")).to_contain_text("Motor 4")
    page.goto(f"{demo_server.url}degradation?asset=Motor+9")
    expect(page.locator("#page")).to_contain_text('"Motor 9", which is not in this plant')


def test_an_engineer_excludes_a_reading_overrides_the_model_and_tries_a_limit(
    page, workspace, empty_server
):
    add_pumps(workspace)
    add_readings(workspace, "Pump 1", [750], [9.0])
    visit(page, f"{empty_server.url}degradation?asset=Pump+1")
    expect(page.locator(".answer-main")).to_contain_text("past limit since 20 Jan 2026")
    page.get_by_text("Readings (26)").click()
    page.locator("#readings").get_by_text("20 Jan 2026").click()
    page.click("#degradation-exclude")
    expect(page.locator(".answer-main")).to_contain_text("reach")

    page.click("#degradation-fit summary")
    page.select_option("#degradation-model", "wiener")
    page.click("#degradation-save-model")
    expect(page.locator("#degradation-fit summary")).to_contain_text("Wiener")

    page.locator("#page").get_by_role("link", name="Remaining life").click()
    settle(page)
    saved = workspace.store.revisions()
    limit = page.get_by_role("group", name="Limit (mm)").locator("input")
    limit.fill("6")
    limit.press("Enter")
    expect(page.locator("#life-what-if")).to_contain_text("6 mm")
    page.select_option("#life-compare", "methods")
    expect(page.locator("#remaining-life")).to_contain_text("Monte Carlo")
    page.select_option("#life-compare", "assets")
    expect(page.locator("#remaining-life")).to_contain_text("Pump 3")
    page.get_by_text("Hazard", exact=True).click()
    expect(page.locator("#life-chart .ytitle")).to_have_text("Hazard (per year)")
    page.click("#life-reset")
    expect(page.locator("#life-what-if")).to_be_empty()
    assert workspace.store.revisions() == saved


def test_names_stay_text_and_an_open_page_sees_new_data(page, workspace, empty_server):
    add_pumps(workspace, ["<b>x</b>", "=1+1", "%{y} & co"])
    visit(page, empty_server.url)
    with page.expect_download() as download:
        page.locator("[data-table=fleet]").click()
    exported = download.value.path().read_text(encoding="utf-8-sig")
    assert '"\'=1+1"' in exported and '"<b>x</b>"' in exported, exported

    add_readings(workspace, "<b>x</b>", [750], [9.0])
    expect(page.locator(".answer")).to_contain_text("<b>x</b> is past limit")
    visit(page, f"{empty_server.url}remaining-life?asset=%3D1%2B1")
    page.select_option("#life-compare", "assets")
    expect(page.locator("#life-chart .legend")).to_contain_text("%{y} & co")
    assert page.locator("#page b").count() == 0
