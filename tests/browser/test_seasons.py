import pytest
from browsing import settle, visit
from playwright.sync_api import expect
from support.season_plants import add_trains
from support.tree_files import TWO_OF_THREE, open_psa

from wearline.services.seasons.risks import WhatIf, headline, season_risks
from wearline.services.seasons.tree_files import solve_file


def test_renewing_the_demos_worst_motor_lowers_the_winter_risk(page, demo_server, demo):
    first = headline(demo.view())
    renewal = WhatIf(renew=("Motor 3",), day=first.season.start)
    before = first.season.p_shortfall
    after = season_risks(demo.view(), renewal).season(first.season.key).p_shortfall
    assert after < before / 3

    visit(page, f"{demo_server.url}seasons")
    expect(page.locator(".answer-main")).to_have_text(first.sentence)
    page.get_by_role("button", name="Try renewing Motor 3").click()
    result = page.locator(".what-if-result")
    expect(result).to_contain_text(f"{100 * before:.1f} % → {100 * after:.1f} %")
    expect(page.locator("#seasons-curve .legend")).to_contain_text("What-if")
    page.locator("#seasons-out").click()
    page.get_by_role("option", name="Train 1").click()
    page.keyboard.press("Escape")
    expect(result).to_contain_text("→ 100 %")
    page.select_option("#seasons-needs", "4")
    expect(result).to_contain_text("lower")
    expect(page.locator(".variant")).to_have_count(3)

    with page.expect_download() as download:
        page.click("#seasons-export")
    exported = solve_file("export", download.value.path().read_bytes())
    assert exported.probability == pytest.approx(before, abs=0.01)

    tree = page.locator("#seasons-tree")
    expect(tree.locator("a:visible")).to_have_count(24)
    assert tree.locator(".ft-scroll").evaluate("one => one.scrollWidth <= one.clientWidth")
    tree.locator("summary", has_text="Train 1").press("Enter")
    expect(tree.locator("a:visible")).to_have_count(20)
    tree.locator(".ft-marked > a").click()
    expect(page.locator("h1")).to_have_text("Remaining life")
    expect(page.locator(".answer-main")).to_contain_text("Motor 3")


def test_an_engineer_sets_up_seasons_and_imports_a_tree(page, workspace, empty_server):
    add_trains(workspace, trains=8, summer=None)
    visit(page, f"{empty_server.url}seasons")
    page.click("#seasons-usual")
    expect(page.locator(".season-card", has_text="Needs 4 of 8 trains").first).to_be_visible()
    settle(page)

    page.select_option("#seasons-end-month", "10")
    page.click("#seasons-save-season")
    expect(page.locator("#message")).to_contain_text("overlap")
    page.select_option("#seasons-end-month", "09")
    page.fill("#seasons-season-needs", "7")
    page.click("#seasons-save-season")
    expect(page.locator(".season-card", has_text="Needs 7 of 8 trains").first).to_be_visible()

    page.get_by_text("Fault trees from Open-PSA files").click()
    file = {"name": "vote.xml", "mimeType": "text/xml", "buffer": open_psa(TWO_OF_THREE).encode()}
    page.set_input_files("#seasons-upload input", file)
    expect(page.locator("#message")).to_contain_text("0.104")
    page.select_option("#seasons-component", "Pump 2")
    page.click("#seasons-bind")
    expect(page.locator("#seasons-bindings")).to_contain_text("Pump 2")
    page.select_option("#seasons-season-tree", "vote")
    page.click("#seasons-save-season")
    page.locator(".season-card", has_text="vote").first.click()
    expect(page.locator("#seasons-tree .ft-symbol")).to_have_text(["2/3"])
    expect(page.locator("#seasons-tree a")).to_contain_text("Pump 2")
